"""Write inventories/motions/: two seeded motions fitted to the Japanese design spectrum, and four of other kinds."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DT_S, POINTS = 0.02, 1500
PERIODS_S = np.geomspace(0.08, 4, 50)
_PADDED = 8192


def design_spectrum_gal(period_s: NDArray[np.float64]) -> NDArray[np.float64]:
    """Very rare earthquake at engineering bedrock, 5 % damping (Notification 1457 of 2000; second-hand)."""
    return np.minimum(np.minimum(320 + 3000 * period_s, 800), 512 / period_s)


def _spectrum_gal(acceleration_gal: NDArray[np.float64]) -> NDArray[np.float64]:
    forcing, natural = 2 * np.pi * np.fft.rfftfreq(_PADDED, DT_S), 2 * np.pi / PERIODS_S[:, None]
    gain = natural**2 / (natural**2 - forcing**2 + 0.1j * natural * forcing)
    return np.abs(np.fft.irfft(gain * np.fft.rfft(acceleration_gal, _PADDED))).max(axis=1)


def _at_rest(
    motion: NDArray[np.float64], envelope: NDArray[np.float64], time_s: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Two slow shapes take out the final velocity and displacement."""
    shapes, moments = np.array([envelope, envelope * time_s]), np.array([np.ones(len(time_s)), time_s])
    return motion - np.linalg.solve(moments @ shapes.T, moments @ motion) @ shapes


def simulate(seed: int) -> NDArray[np.float64]:
    time_s, frequency = np.arange(POINTS) * DT_S, np.fft.rfftfreq(POINTS, DT_S)
    envelope = np.minimum(np.minimum((time_s / 2.5) ** 2, 1), np.exp(-0.2 * (time_s - 14)))
    series = (
        np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequency))) * (frequency > 0.15) * (frequency < 15)
    )
    best_error, best = np.inf, time_s
    for _ in range(60):
        motion = _at_rest(envelope * np.fft.irfft(series, POINTS), envelope, time_s)
        ratio = design_spectrum_gal(PERIODS_S) / _spectrum_gal(motion)
        if (error := np.abs(np.log(ratio)).max()) < best_error:
            best_error, best = error, motion
        series = series * np.interp(frequency, 1 / PERIODS_S[::-1], ratio[::-1])
    return best


def filtered_noise(
    seed: int, seconds: float, rise_s: float, strong_s: float, period_s: float, damping: float
) -> NDArray[np.float64]:
    """White noise through a soil layer of this period and damping (Kanai-Tajimi), cut below 0.15 Hz, in an envelope."""
    time_s = np.arange(round(seconds / DT_S)) * DT_S
    frequency = np.fft.rfftfreq(len(time_s), DT_S)
    ratio, low = frequency * period_s, frequency / 0.15
    gain = (
        (1 + 2j * damping * ratio)
        / (1 - ratio**2 + 2j * damping * ratio)
        * low**2
        / np.hypot(1, low**2)
        * (frequency < 15)
    )
    noise = np.fft.irfft(gain * np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequency))), len(time_s))
    decay = np.exp(-4 * (time_s - rise_s - strong_s) / (seconds - rise_s - strong_s))
    envelope = np.minimum(np.minimum((time_s / rise_s) ** 2, 1), decay)
    return _at_rest(envelope * noise, envelope, time_s)


def near_fault(seed: int) -> NDArray[np.float64]:
    """A velocity pulse of 1.2 s, as the fault's directivity gives, over a short burst of a third of its velocity."""
    burst = filtered_noise(seed, 16, 1.5, 3, 0.35, 0.6)
    phase = np.clip((np.arange(len(burst)) * DT_S - 3.5) / 1.2, -1, 1)
    velocity = np.cos(np.pi * phase / 2) ** 2 * np.sin(2 * np.pi * phase + 0.6)
    return np.gradient(velocity, DT_S) / np.abs(velocity).max() + burst / _pgv_cms(burst) / 3


def _pgv_cms(motion: NDArray[np.float64]) -> float:
    return float(np.abs(np.cumsum(motion)).max() * DT_S)


def write(name: str, about: str, motion: NDArray[np.float64]) -> None:
    rows = "".join(f"{at * DT_S:.2f},{value:.2f}\n" for at, value in enumerate(motion))
    path = Path(__file__).parents[1] / "inventories" / "motions" / f"simulated_{name}.csv"
    path.write_text(f"# Simulated, not recorded: {about}\ntime_s,acceleration_gal\n{rows}")


if __name__ == "__main__":
    for seed, name in enumerate("ab", 1):
        write(name, f"fitted to the Japanese design spectrum at bedrock, seed {seed}", simulate(seed))
    for name, about, motion in (
        ("near_fault", "a pulse near a fault", near_fault(3)),
        ("subduction", "long shaking far from a great earthquake", filtered_noise(4, 100, 15, 35, 0.7, 0.6)),
        ("soft_soil", "soft soil that resonates near one second", filtered_noise(5, 40, 4, 10, 1.1, 0.25)),
        ("stiff_soil", "short, sharp shaking on stiff soil", filtered_noise(6, 16, 1, 4, 0.25, 0.4)),
    ):
        write(name, about, 50 * motion / _pgv_cms(motion))
