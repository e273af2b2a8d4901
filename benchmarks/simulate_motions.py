"""Write inventories/motions/: seeded motions fitted to the Japanese design spectrum."""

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


def simulate(seed: int) -> NDArray[np.float64]:
    time_s, frequency = np.arange(POINTS) * DT_S, np.fft.rfftfreq(POINTS, DT_S)
    envelope = np.minimum(np.minimum((time_s / 2.5) ** 2, 1), np.exp(-0.2 * (time_s - 14)))
    series = (
        np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequency))) * (frequency > 0.15) * (frequency < 15)
    )
    # Two slow shapes take out the final velocity and displacement.
    shapes, moments = np.array([envelope, envelope * time_s]), np.array([np.ones(POINTS), time_s])
    best_error, best = np.inf, time_s
    for _ in range(60):
        motion = envelope * np.fft.irfft(series, POINTS)
        motion -= np.linalg.solve(moments @ shapes.T, moments @ motion) @ shapes
        ratio = design_spectrum_gal(PERIODS_S) / _spectrum_gal(motion)
        if (error := np.abs(np.log(ratio)).max()) < best_error:
            best_error, best = error, motion
        series = series * np.interp(frequency, 1 / PERIODS_S[::-1], ratio[::-1])
    return best


if __name__ == "__main__":
    for seed, name in enumerate("ab", 1):
        rows = "".join(f"{at * DT_S:.2f},{value:.2f}\n" for at, value in enumerate(simulate(seed)))
        label = f"# Simulated, not recorded: fitted to the Japanese design spectrum at bedrock, seed {seed}\n"
        path = Path(__file__).parents[1] / "inventories" / "motions" / f"simulated_{name}.csv"
        path.write_text(f"{label}time_s,acceleration_gal\n{rows}")
