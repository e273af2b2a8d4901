"""Peak ground velocity from an earthquake's magnitude and distance: Si & Midorikawa 1999 (second-hand)."""

import numpy as np

from crackcost.models.arrays import Floats

KINDS = ("crust", "interface", "slab")
LARGEST_MAGNITUDE = 8.3  # a greater one shakes no harder
_OF_KIND = dict(zip(KINDS, (0.0, -0.02, 0.12), strict=True))
_TO_400_MS = 1.41  # from the equation's own ground of 600 m/s


def bedrock_pgv_cms(magnitude: float, depth_km: float, distance_km: Floats, kind: str) -> Floats:
    """On bedrock of 400 m/s, for a moment magnitude and the shortest distance to the fault."""
    magnitude = min(magnitude, LARGEST_MAGNITUDE)
    source = 0.58 * magnitude + 0.0038 * depth_km + _OF_KIND[kind] - 1.29
    path = np.log10(distance_km + 0.0028 * 10 ** (0.5 * magnitude)) + 0.002 * distance_km
    return _TO_400_MS * 10 ** (source - path)


def log_std(pgv_cms: Floats, distance_km: Floats, kind: str) -> Floats:
    """Of ln PGV. In the crust it falls with the distance, and otherwise with the PGV on ground of 600 m/s."""
    if kind == "crust":
        return np.log(10) * np.interp(np.log(np.maximum(distance_km, 1)), np.log([20, 30]), [0.23, 0.20])
    return np.log(10) * np.interp(pgv_cms / _TO_400_MS, [25, 50], [0.20, 0.15])
