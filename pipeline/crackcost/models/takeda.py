"""The trilinear backbone, and the drift left on unloading (Takeda, Sozen & Nielsen)."""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

UNLOADING_EXPONENT = 0.4


class Backbone(NamedTuple):
    """Cracking and yield points. The force stays level beyond yield."""

    cracking_force: Floats
    cracking_drift: Floats
    yield_force: Floats
    yield_drift: Floats


def force_at(backbone: Backbone, drift: Floats) -> Floats:
    cracking_force, cracking_drift, yield_force, yield_drift = backbone
    slope = (yield_force - cracking_force) / (yield_drift - cracking_drift)
    cracked = np.minimum(cracking_force + slope * (drift - cracking_drift), yield_force)
    return np.minimum(drift * (cracking_force / cracking_drift), cracked)


def drift_at(backbone: Backbone, force: Floats) -> Floats:
    """The inverse of `force_at`, up to yield."""
    cracking_force, cracking_drift, yield_force, yield_drift = backbone
    flexibility = (yield_drift - cracking_drift) / (yield_force - cracking_force)
    cracked = cracking_drift + flexibility * (force - cracking_force)
    return np.maximum(force * (cracking_drift / cracking_force), cracked)


def post_yield_stiffness(backbone: Backbone, ratio: Floats) -> Floats:
    """`ratio` times the initial stiffness, but no more than that between cracking and yield."""
    cracking_force, cracking_drift, yield_force, yield_drift = backbone
    return np.minimum(
        ratio * cracking_force / cracking_drift, (yield_force - cracking_force) / (yield_drift - cracking_drift)
    )


def unloading_drift(
    backbone: Backbone, peak_drift: Floats, peak_force: Floats, exponent: float = UNLOADING_EXPONENT
) -> Floats:
    """Unloading aims at the opposite cracking point, and after yield softens by (d_m / d_y)^−exponent."""
    cracking_force, cracking_drift, yield_force, yield_drift = backbone
    flexibility = (np.minimum(peak_drift, yield_drift) + cracking_drift) / (
        np.minimum(peak_force, yield_force) + cracking_force
    )
    softening = np.exp(exponent * np.log(np.maximum(peak_drift / yield_drift, 1)))
    return np.maximum(peak_drift - peak_force * flexibility * softening, 0) * (peak_drift > cracking_drift)
