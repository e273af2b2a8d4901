"""Write inventories/motions/: the default set, which is as strong as real records, and six motions of release 0.1.

All are seeded. Users' studies name the files, so a file that has been released must come out as it was.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.stats import gmean

DT_S, POINTS = 0.02, 1500
PERIODS_S = np.geomspace(0.08, 4, 50)
_PADDED = 8192
PGV_CMS = 50
# Sa in g by period in s, at 5 % damping and that PGV: the geometric mean of the nine real components of
# record_checks.py, each averaged over ±12 % of the period
REAL_SPECTRUM_G = {
    **{0.07: 0.405, 0.1: 0.441, 0.15: 0.510, 0.2: 0.574, 0.3: 0.758, 0.4: 0.867, 0.5: 0.798},
    **{0.7: 0.726, 1: 0.678, 1.5: 0.368, 2: 0.216, 3: 0.110, 4: 0.070},
}
_GAL_PER_G = 980.665
_FITTING_ROUNDS = 12


class Kind(NamedTuple):
    """All the sizes are ours, chosen so that the kinds differ as the real components do."""

    about: str
    seconds: float
    rise_s: float
    strong_s: float
    soil_period_s: float
    soil_damping: float
    low_cut_hz: float
    pulse_period_s: float = 0
    pulse_share: float = 0  # the pulse's peak velocity over that of the noise


DEFAULT_SET = {
    "crustal": Kind("broad shaking from a crustal earthquake", 24, 1.5, 12, 0.5, 0.7, 0.35),
    "firm_ground": Kind("short, sharp shaking on firm ground", 16, 1, 6, 0.4, 0.5, 0.4),
    "soft_ground": Kind("soft ground that resonates near one second", 22, 2, 8, 0.95, 0.3, 0.6),
    "short_pulse": Kind("a pulse of one second near a fault", 16, 1.5, 5.5, 0.45, 0.5, 0.5, 1.0, 1.0),
    "long_pulse": Kind("a pulse of three seconds near a long fault", 22, 2, 9, 0.45, 0.6, 0.25, 3.0, 1.0),
}
# Of 150 tried, among the closest to the real components in spectrum, PGA and the oscillators of record_checks.py
DEFAULT_SEED = 90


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
    seed: int,
    seconds: float,
    rise_s: float,
    strong_s: float,
    period_s: float,
    damping: float,
    low_cut_hz: float = 0.15,
    correction: NDArray[np.float64] | None = None,
) -> NDArray[np.float64]:
    """White noise through a soil layer of this period and damping (Kanai-Tajimi), in an envelope.

    `correction` is a further gain at each of `PERIODS_S`.
    """
    time_s = np.arange(round(seconds / DT_S)) * DT_S
    frequency = np.fft.rfftfreq(len(time_s), DT_S)
    ratio, low = frequency * period_s, frequency / low_cut_hz
    gain = (
        (1 + 2j * damping * ratio)
        / (1 - ratio**2 + 2j * damping * ratio)
        * low**2
        / np.hypot(1, low**2)
        * (frequency < 15)
    )
    if correction is not None:
        gain *= np.interp(frequency, 1 / PERIODS_S[::-1], correction[::-1])
    noise = np.fft.irfft(gain * np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequency))), len(time_s))
    decay = np.exp(-4 * (time_s - rise_s - strong_s) / (seconds - rise_s - strong_s))
    envelope = np.minimum(np.minimum((time_s / rise_s) ** 2, 1), decay)
    return _at_rest(envelope * noise, envelope, time_s)


def near_fault(seed: int) -> NDArray[np.float64]:
    """A velocity pulse of 1.2 s, as the fault's directivity gives, over a short burst of a third of its velocity."""
    burst = filtered_noise(seed, 16, 1.5, 3, 0.35, 0.6)
    return _pulse(len(burst), 3.5, 1.2) + burst / _pgv_cms(burst) / 3


def _pulse(points: int, middle_s: float, period_s: float) -> NDArray[np.float64]:
    """The acceleration of two swings of velocity, which peak at 1."""
    phase = np.clip((np.arange(points) * DT_S - middle_s) / period_s, -1, 1)
    velocity = np.cos(np.pi * phase / 2) ** 2 * np.sin(2 * np.pi * phase + 0.6)
    return np.gradient(velocity, DT_S) / np.abs(velocity).max()


def _of_kind(kind: Kind, seed: int, correction: NDArray[np.float64]) -> NDArray[np.float64]:
    envelope, soil = (kind.seconds, kind.rise_s, kind.strong_s), (kind.soil_period_s, kind.soil_damping)
    motion = filtered_noise(seed, *envelope, *soil, kind.low_cut_hz, correction)
    if kind.pulse_share:
        pulse = _pulse(len(motion), kind.rise_s + kind.strong_s / 2, kind.pulse_period_s)
        motion = motion + kind.pulse_share * _pgv_cms(motion) * pulse
    return PGV_CMS * motion / _pgv_cms(motion)


def default_set(seed: int = DEFAULT_SEED) -> dict[str, NDArray[np.float64]]:
    """One smooth filter for all five brings their mean to the real spectrum, and leaves each its peaks and troughs."""
    log_periods = np.log(PERIODS_S)
    log_target = np.interp(log_periods, np.log(list(REAL_SPECTRUM_G)), np.log(list(REAL_SPECTRUM_G.values())))
    smoothing = np.exp(-0.5 * ((log_periods[:, None] - log_periods) / 0.15) ** 2)
    correction = np.ones(len(PERIODS_S))
    for _ in range(_FITTING_ROUNDS):
        motions = {
            name: _of_kind(kind, len(DEFAULT_SET) * seed + at, correction)
            for at, (name, kind) in enumerate(DEFAULT_SET.items())
        }
        shortfall = log_target - np.log(gmean([_spectrum_gal(motion) for motion in motions.values()]) / _GAL_PER_G)
        correction = correction * np.exp(smoothing @ shortfall / smoothing.sum(axis=1))
    return motions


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
        write(name, about, PGV_CMS * motion / _pgv_cms(motion))
    for name, motion in default_set().items():
        write(name, DEFAULT_SET[name].about, motion)
