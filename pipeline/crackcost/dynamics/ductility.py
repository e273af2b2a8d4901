"""The factor on a record that brings a building to a target ductility."""

import numpy as np

from crackcost.dynamics.shear_building import Analysis, ShearBuilding, shake
from crackcost.models.arrays import Floats

_FIRST_GAL, _LAST_GAL, _GROWTH = 1.0, 20_000.0, 1.15
_TOLERANCE, _JUMP_TOLERANCE = 1e-4, 0.02


def scale_for_ductility(
    building: ShearBuilding, acceleration_gal: Floats, dt_s: float, analysis: Analysis, target: float
) -> float:
    """Ductility does not grow steadily with the factor, so it is stepped up from below to the first crossing."""

    def ductility(factor: float) -> float:
        shaking = shake(building, factor * acceleration_gal, dt_s, analysis)
        return float((shaking.peak_drift / building.yield_drift).max()) if shaking.status == "ok" else np.inf

    pga_gal = float(np.abs(acceleration_gal).max())
    low, high = 0.0, _FIRST_GAL / pga_gal
    while (reached := ductility(high)) < target:
        low, high = high, high * (2 if reached < target / 8 else _GROWTH)
        if high * pga_gal > _LAST_GAL:
            raise ValueError("no plausible scale brings the building to this ductility. Check its weights and strength.")
    while reached > target * (1 + _TOLERANCE) and high - low > 1e-9 * high:
        middle = (low + high) / 2
        if (value := ductility(middle)) < target:
            low = middle
        else:
            high, reached = middle, value
    if reached > target * (1 + _JUMP_TOLERANCE):
        raise ValueError("the building collapses before it reaches this ductility. Lower it, or give a scale.")
    return high
