"""Seismic design by Japan's Building Standard Law (second-hand; the zone factor Z is left to the caller)."""

import numpy as np

from crackcost.models.arrays import Floats

WALL_STRESS_MPA, COLUMN_STRESS_MPA = 2.5, 0.7


def design_period_s(height_m: float) -> float:
    """T = 0.02 H, for reinforced concrete."""
    return 0.02 * height_m


def vibration_factor(period_s: float, corner_period_s: float) -> float:
    """Rt: 1 up to the ground's corner period Tc, 1 − 0.2 (T / Tc − 1)² up to 2 Tc, then 1.6 Tc / T (unchecked)."""
    ratio = period_s / corner_period_s
    return 1 - 0.2 * max(ratio - 1, 0) ** 2 if ratio < 2 else 1.6 / ratio


def shear_distribution(weight_share_above: Floats, period_s: float) -> Floats:
    """Ai = 1 + (1 / √α − α) 2 T / (1 + 3 T), α being the share of the weight at and above the storey."""
    return 1 + (weight_share_above**-0.5 - weight_share_above) * 2 * period_s / (1 + 3 * period_s)


def route_strength_kn(wall_mm2: Floats | float, column_mm2: Floats | float, fc_mpa: float) -> Floats:
    """Σ (2.5 Aw + 0.7 Ac) α, the strength that routes 1 and 2 credit a storey with. α = √(Fc / 18), at most √2."""
    return (WALL_STRESS_MPA * wall_mm2 + COLUMN_STRESS_MPA * column_mm2) * np.sqrt(min(fc_mpa / 18, 2)) / 1000


def stiffness_ratio(drift: Floats) -> Floats:
    """Rs = rs / mean rs, where rs = 1 / drift under the design shears (order, article 82-6; second-hand).

    The storeys above the ground run along the last axis; NaN stands for none.
    """
    rs = 1 / drift
    storeys = np.sum(~np.isnan(rs), axis=-1, keepdims=True)
    return np.asarray(rs * storeys / np.maximum(np.nansum(rs, axis=-1, keepdims=True), np.finfo(float).tiny))


def eccentricity_ratio(eccentricity_mm: Floats, torsional_kn_mm2: Floats, lateral_kn: Floats) -> Floats:
    """Re = e / re, with the elastic radius re = √(KR / K) (order, article 82-6; second-hand).

    e is from the centre of mass to that of rigidity, across the loading; KR = Σ k d² about the latter, both ways.
    """
    return np.abs(eccentricity_mm) / np.sqrt(torsional_kn_mm2 / lateral_kn)
