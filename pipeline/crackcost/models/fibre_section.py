"""Moment and curvature of a rectangular section without axial load, from fibres."""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

_FIBRES = 60
_BISECTIONS = 16


class Curve(NamedTuple):
    curvature_per_mm: Floats
    moment_nmm: Floats
    neutral_axis_mm: Floats


def cracked_curve(
    curvature_per_mm: Floats,
    width_mm: float,
    depth_mm: float,
    bar_depths_mm: Floats,
    bar_areas_mm2: Floats,
    concrete: tuple[float, float],
    steel: tuple[float, float],
) -> Curve:
    """Materials are (modulus, strength) in MPa, and bar depths are from the compressed face.

    Concrete follows a parabola and a plateau, and takes no tension. Steel is elastic, then plastic.
    """
    share = (np.arange(_FIBRES) + 0.5) / _FIBRES
    peak_strain = 2 * concrete[1] / concrete[0]
    curvature = curvature_per_mm[:, None]
    low, high = np.zeros_like(curvature), np.full_like(curvature, depth_mm)
    for _ in range(_BISECTIONS):
        axis = (low + high) / 2
        # The fibres span the compression zone alone, however shallow it is.
        strained = np.minimum(curvature * axis * (1 - share) / peak_strain, 1)
        concrete_n = concrete[1] * strained * (2 - strained) * width_mm * axis / _FIBRES
        steel_n = np.clip(steel[0] * curvature * (axis - bar_depths_mm), -steel[1], steel[1]) * bar_areas_mm2
        pushes = concrete_n.sum(axis=1, keepdims=True) + steel_n.sum(axis=1, keepdims=True) > 0
        low, high = np.where(pushes, low, axis), np.where(pushes, axis, high)
    moment = (concrete_n * axis * (1 - share)).sum(axis=1) + (steel_n * (axis - bar_depths_mm)).sum(axis=1)
    return Curve(curvature_per_mm, moment, axis[:, 0])
