"""The seismic intensity of the Japan Meteorological Agency: from a record, from PGV, and as a class."""

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from crackcost.models.arrays import Floats

CLASSES = ("0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")
EXCEEDED_FOR_S = 0.3
_STARTS_IN_TENTHS = (5, 15, 25, 35, 45, 50, 55, 60, 65)  # of the classes from 1 up
# Ours: classes 0 and 7 are open at one end, and are taken to be as wide as their neighbours.
_MIDDLES = dict(zip(CLASSES, (0.0, 1.0, 2.0, 3.0, 4.0, 4.75, 5.25, 5.75, 6.25, 6.75), strict=True))
_INTERCEPT, _SLOPE = 2.68, 1.72
_HIGH_CUT = (1, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)  # of (f / 10 Hz)², in rising powers


def intensity_of_pgv(pgv_cms: Floats | float) -> Floats:
    """I = 2.68 + 1.72 log10 PGV (Midorikawa et al. 1999)."""
    return _INTERCEPT + _SLOPE * np.log10(pgv_cms)


def pgv_of_intensity(intensity: Floats | float) -> Floats:
    """The inverse of `intensity_of_pgv`, in cm/s."""
    return np.power(10.0, np.subtract(intensity, _INTERCEPT) / _SLOPE)


def filter_gain(frequency_hz: Floats) -> Floats:
    """The product of JMA's period, high-cut and low-cut filters, for frequencies above zero."""
    period = frequency_hz**-0.5
    high_cut = np.polynomial.polynomial.polyval((frequency_hz / 10) ** 2, _HIGH_CUT) ** -0.5
    low_cut = np.sqrt(1 - np.exp(-((frequency_hz / 0.5) ** 3)))
    return period * high_cut * low_cut


def instrumental_intensity(components_gal: Sequence[Floats], dt_s: float) -> float:
    """I = 2 log10 a + 0.94, where the vector sum of the filtered components exceeds a for 0.3 s in all.

    The components start together, and shorter ones are padded. Fewer than three give a lower bound.
    NaN for a record that is shorter than 0.3 s or does not move.
    """
    points = max(len(component) for component in components_gal)
    exceeding = max(math.ceil(EXCEEDED_FOR_S / dt_s - 1e-6), 1)
    if points < exceeding:
        return math.nan
    gain = np.append(0, filter_gain(np.fft.rfftfreq(points, dt_s)[1:]))
    squares = np.zeros(points)
    for component in components_gal:
        squares += np.fft.irfft(np.fft.rfft(component - np.mean(component), points) * gain, points) ** 2
    level_gal = math.sqrt(np.partition(squares, -exceeding)[-exceeding])
    return 2 * math.log10(level_gal) + 0.94 if level_gal else math.nan


def intensity_class(intensity: float) -> str:
    """One of `CLASSES`. JMA rounds to two decimals and then drops the second, so 4.495 is 5-."""
    hundredths = math.floor(intensity * 100 + 0.5 + 1e-9)
    return CLASSES[bisect_right(_STARTS_IN_TENTHS, hundredths // 10)]


def class_middle(name: str) -> float:
    """The instrumental intensity in the middle of one of `CLASSES`."""
    return _MIDDLES[name]
