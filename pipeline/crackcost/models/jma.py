"""The seismic intensity of the Japan Meteorological Agency: from a record, from PGV, and as a class."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from crackcost.models.arrays import Floats

Relation = Literal[2005, 1999]  # between intensity and PGV, by the year of its paper

CLASSES = ("0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")
EXCEEDED_FOR_S = 0.3
_STARTS_IN_TENTHS = (5, 15, 25, 35, 45, 50, 55, 60, 65)  # of the classes from 1 up
# Ours: classes 0 and 7 are open at one end, and are taken to be as wide as their neighbours.
_MIDDLES = dict(zip(CLASSES, (0.0, 1.0, 2.0, 3.0, 4.0, 4.75, 5.25, 5.75, 6.25, 6.75), strict=True))
_INTERCEPT, _SLOPE = 2.68, 1.72
_WEAK_INTERCEPT, _WEAK_SLOPE = 2.165, 2.262
_STRONG_INTERCEPT, _STRONG_SLOPE, _BEND = 2.002, 2.603, 0.213
_HIGH_CUT = (1, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)  # of (f / 10 Hz)², in rising powers


def intensity_of_pgv(pgv_cms: Floats | float, relation: Relation = 1999) -> Floats:
    """With L = log10 PGV in cm/s, for a PGV above zero and up to 1,000 cm/s. Both relations are second-hand.

    1999: I = 2.68 + 1.72 L (Midorikawa et al.).
    2005: I = 2.002 + 2.603 L − 0.213 L², and 2.165 + 2.262 L below intensity 4 (Fujimoto & Midorikawa).
    """
    log_pgv = np.log10(pgv_cms)
    if not _is_curve(relation):
        return _INTERCEPT + _SLOPE * log_pgv
    return np.select(
        [log_pgv < _JOIN_LOG_PGV[0], log_pgv > _JOIN_LOG_PGV[1]],
        [_WEAK_INTERCEPT + _WEAK_SLOPE * log_pgv, _STRONG_INTERCEPT + _STRONG_SLOPE * log_pgv - _BEND * log_pgv**2],
        np.interp(log_pgv, _JOIN_LOG_PGV, _JOIN_INTENSITY),
    )[()]


def pgv_of_intensity(intensity: Floats | float, relation: Relation = 1999) -> Floats:
    """The inverse of `intensity_of_pgv`, in cm/s."""
    if not _is_curve(relation):
        return np.power(10.0, np.subtract(intensity, _INTERCEPT) / _SLOPE)
    log_pgv = np.select(
        [np.less(intensity, _JOIN_INTENSITY[0]), np.greater(intensity, _JOIN_INTENSITY[1])],
        [_weak_log_pgv(intensity), _strong_log_pgv(intensity)],
        np.interp(intensity, _JOIN_INTENSITY, _JOIN_LOG_PGV),
    )
    return np.power(10.0, log_pgv)


def _is_curve(relation: Relation) -> bool:
    if relation not in get_args(Relation):
        raise ValueError("give the year 2005 or 1999")
    return relation == 2005


def _weak_log_pgv(intensity: Floats | float) -> Floats:
    return np.subtract(intensity, _WEAK_INTERCEPT) / _WEAK_SLOPE


def _strong_log_pgv(intensity: Floats | float) -> Floats:
    """The root on the parabola's rising side."""
    discriminant = _STRONG_SLOPE**2 - 4 * _BEND * np.subtract(intensity, _STRONG_INTERCEPT)
    return (_STRONG_SLOPE - np.sqrt(discriminant)) / (2 * _BEND)


# The branches of 2005 never meet: at intensity 4 they give 6.48 and 6.65 cm/s. Ours: a straight piece joins them.
_JOIN_INTENSITY = (3.9, 4.0)
_JOIN_LOG_PGV = (float(_weak_log_pgv(_JOIN_INTENSITY[0])), float(_strong_log_pgv(_JOIN_INTENSITY[1])))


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


def class_start(name: str) -> float:
    """The instrumental intensity from which one of `CLASSES` but the first holds."""
    return _STARTS_IN_TENTHS[CLASSES.index(name) - 1] / 10


def class_middle(name: str) -> float:
    """The instrumental intensity in the middle of one of `CLASSES`."""
    return _MIDDLES[name]
