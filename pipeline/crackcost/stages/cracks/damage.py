"""Each member's damage class, and its damage beyond cracks."""

from typing import NamedTuple

import numpy as np

from crackcost.case.columns import given_or
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.crack_model.base import Ruin
from crackcost.stages.cracks.observed import COMPUTED, Observed
from crackcost.stages.cracks.widths import Widths
from crackcost.stages.response.states import Response
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.surface import Surface


class Damage(NamedTuple):
    damage_class: Ints
    crushed: Flags
    spalled_m2: Floats
    hinges: Floats | float  # these three as in Ruin
    shored: Floats | float
    opened_up: Floats | float


def damage_of(
    capacity: Capacity,
    surface: Surface,
    response: Response,
    widths: Widths,
    observed: Observed | None,
    model: CrackModel,
    failure_factor: Floats | float = 1.0,
) -> Damage:
    """`failure_factor` is on the drifts at which members spall and fail."""
    widest_mm = np.maximum(widths.flexure.largest_mm, widths.shear.largest_mm)
    cracked = widths.flexure.cracks + widths.shear.cracks > 0
    by_width = jbdpa.damage_class(widest_mm, cracked, np.zeros(1, bool), config("damage")["class_limits_mm"])
    drift = response.peak_drift / failure_factor
    crushed, ruin = drift >= capacity.crushing_drift, model.ruin(capacity, drift, response.lesser_share, by_width)
    classes = np.maximum(np.minimum(by_width, ruin.most_class), ruin.least_class)
    if observed is not None:
        computed = (observed.source == COMPUTED) | observed.is_floor
        seen_class = np.maximum(by_width, observed.damage_class.astype(by_width.dtype)) * (observed.source != COMPUTED)
        seen_drift = observed.implied_drift * ((observed.source != COMPUTED) & ~observed.rules_out_spalling)
        seen = model.ruin(capacity, seen_drift, response.lesser_share, seen_class)
        ruin = Ruin(*(np.maximum(one * computed, other) for one, other in zip(ruin, seen, strict=True)))
        crushed = (crushed & computed) | (observed.damage_class == jbdpa.CRUSHED)
        classes = np.maximum(classes * computed, seen_class)
    spalled_m2 = ruin.spalled * surface.spalling_share * surface.face_m2
    if observed is not None:
        spalled_m2 = np.maximum(given_or(observed.spalled_m2, spalled_m2), spalled_m2 * observed.is_floor)
    classes = np.maximum(classes, np.int8(jbdpa.CRUSHED) * crushed)
    opened_up = np.maximum(ruin.opened_up, crushed) if model.repairs_hinges else 0.0
    return Damage(classes, crushed, spalled_m2, ruin.hinges, ruin.shored, opened_up)
