"""Crack widths and lengths from drift (Takahashi & Nakano).

Functions that split cracks into classes return the class as the first axis, narrowest first.
"""

from functools import cache

import numpy as np
from scipy.special import ndtr

from crackcost.models.arrays import Floats, Ints

LARGEST_OVER_MEAN = 1.7  # eq. 4; eq. 5 multiplies it by κ_w for shear cracks
WIDTH_LOG_STD = 1.1
_NO_WIDTH_MM = 1e-12


def flexural_width_mm(flexural_drift: Floats, crack_mm: Floats, n_f: Floats | float) -> Floats:
    """Eq. 6: the largest flexural width, for cracks of length D − x_n (eq. 14)."""
    return flexural_drift * crack_mm / n_f


def shear_width_mm(shear_drift: Floats, length_mm: Floats, cos_angle: Floats, n_s: Floats | float) -> Floats:
    """Eq. 6: the largest shear width."""
    return shear_drift * (length_mm / (2 * cos_angle)) / n_s


def cracked_fraction(cracking_over_peak_stress: Floats, beta1: Floats, beta2: float) -> Floats:
    """Eq. 10: ζ."""
    return 1 - beta1 * beta2 * cracking_over_peak_stress**2


def flexural_cracks(fraction: Floats, length_mm: Floats, spacing_mm: Floats) -> Floats:
    """Eq. 9 over eq. 14: the length of one flexural pattern, in cracks."""
    return fraction * (length_mm / spacing_mm)


def shear_pattern_mm(
    depth_mm: Floats, length_mm: Floats, angle_rad: Floats, spacing_mm: Floats
) -> tuple[Floats, Floats]:
    """Eq. 12 and 15: the length of one shear pattern, and of its longest crack.

    In a squat member a crack spans the length and not the depth, so sides and angle are swapped.
    """
    squat = length_mm * np.sin(angle_rad) < depth_mm * np.cos(angle_rad)
    across, along = np.where(squat, length_mm, depth_mm), np.where(squat, depth_mm, length_mm)
    angle = np.where(squat, np.pi / 2 - angle_rad, angle_rad)
    sin, cos = np.sin(angle), np.cos(angle)
    short_cracks = np.floor(across * cos / spacing_mm)
    full = across / sin * ((across * cos + along * sin) / spacing_mm - 2 * short_cracks)
    return full + short_cracks * (short_cracks + 1) * spacing_mm / (sin * cos), across / sin


def _standard_score(width_mm: Floats, mean_mm: Floats | float) -> Floats:
    """Eq. 3 solved for μ, as a score of the normal distribution."""
    ratio = np.maximum(width_mm, _NO_WIDTH_MM) / np.maximum(mean_mm, _NO_WIDTH_MM**2)
    return np.log(ratio) / WIDTH_LOG_STD + WIDTH_LOG_STD / 2


def share_below(width_mm: Floats, mean_mm: Floats) -> Floats:
    """The share of crack length narrower than a width (the integral of eq. 8)."""
    return ndtr(_standard_score(width_mm, mean_mm))


def class_sum(classes: int, mean_over_largest: float) -> int:
    """Eq. 13: the length, in cracks, that this many classes stand for."""
    widths = np.arange(1, 2 * classes, 2) / (2 * classes - 1)
    density = np.exp(-(_standard_score(widths, mean_over_largest) ** 2) / 2) / widths
    return int(np.floor(density / density[-1] + 0.5).sum())


@cache
def _class_sums(up_to: int, mean_over_largest: float) -> Ints:
    return np.maximum.accumulate([class_sum(n, mean_over_largest) for n in range(1, up_to + 1)])


def class_count(cracks: Floats, mean_over_largest: float) -> Ints:
    """The smallest number of classes whose eq. 13 sum reaches the number of cracks."""
    # A pattern of 8 cracks must not get another class from 8.000000001.
    needed = cracks * (1 - 1e-6)
    up_to = 8
    while _class_sums(up_to, mean_over_largest)[-1] < needed.max(initial=0):
        up_to *= 2
    return np.searchsorted(_class_sums(up_to, mean_over_largest), needed) + 1


def class_edges_mm(largest_mm: Floats, classes: Ints) -> Floats:
    """Edges 2 i w_max / (2n − 1). A pattern with fewer classes than others repeats its last edge."""
    index = np.arange(classes.max(initial=1) + 1).reshape(-1, *[1] * classes.ndim)
    return 2 * np.minimum(index, classes) * (largest_mm / (2 * classes - 1))


def cracks_by_class(cracks: Floats, largest_mm: Floats, mean_mm: Floats, classes: Ints) -> Floats:
    """The lognormal mass of each class times the cracks; the top class is filled to one from those below."""
    relative_mean = mean_mm / np.maximum(largest_mm, _NO_WIDTH_MM)
    below = share_below(class_edges_mm(np.ones_like(relative_mean), classes)[1:], relative_mean)
    index = np.arange(1, len(below) + 1).reshape(-1, *[1] * classes.ndim)
    wider = np.maximum(cracks * (1 - below / below[-1]), np.minimum(cracks, 1)) * (index < classes)
    return -np.diff(wider, axis=0, prepend=np.broadcast_to(cracks, wider.shape[1:])[None])


def cracks_by_band(cracks: Floats, largest_mm: Floats, mean_mm: Floats, limits_mm: Floats, taper: float = 0) -> Floats:
    """The same distribution cut at w_max and split at fixed limits, the widest crack being kept.

    With a taper, that crack's width runs from (1 − taper) w_max to w_max, so it changes band gradually.
    """
    cracks, largest_mm, mean_mm = np.broadcast_arrays(cracks, largest_mm, mean_mm)
    bands = np.zeros((len(limits_mm) + 1, cracks.size), largest_mm.dtype)
    bands[0] = cracks.ravel()
    # Each limit concerns only the patterns that reach it, which saves most of the lognormal integrals.
    reach = np.flatnonzero((largest_mm >= limits_mm[0]) & (cracks > 0)) if len(limits_mm) else np.array([], int)
    number, largest, mean = (values.ravel()[reach] for values in (cracks, largest_mm, mean_mm))
    # A width's score is that of 1 mm plus its logarithm, so each pattern needs the logarithm of its mean once.
    score = _standard_score(np.ones(1, bands.dtype), mean)
    below_largest = ndtr(score + np.log(largest) * (1 / WIDTH_LOG_STD))
    for band, limit in enumerate(limits_mm.astype(bands.dtype), start=1):
        if band > 1:
            kept = np.flatnonzero(largest >= limit)
            reach, number, largest, score, below_largest = (
                values[kept] for values in (reach, number, largest, score, below_largest)
            )
        widest = np.minimum(number, 1) * (np.minimum((1 - limit / largest) / taper, 1) if taper else 1)
        below_limit = ndtr(score + np.log(limit) * (1 / WIDTH_LOG_STD))
        bands[band][reach] = np.maximum(number * (1 - below_limit / below_largest), widest)
    bands[:-1] -= bands[1:].copy()
    return bands.reshape(-1, *cracks.shape)
