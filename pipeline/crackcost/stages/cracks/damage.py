"""Each member's damage class, and its damage beyond cracks."""

from typing import NamedTuple

import numpy as np

from crackcost.case.columns import given_or
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.crack_model.base import Ruin, graded_exactly
from crackcost.stages.cracks.observed import COMPUTED, Observed
from crackcost.stages.cracks.widths import Widths
from crackcost.stages.response.states import Response
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.surface import Surface


class Damage(NamedTuple):
    damage_class: Ints
    capacity_share: Floats
    crushed: Flags
    spalled_m2: Floats
    hinges: Floats | float  # these four as in Ruin
    shored: Floats | float
    opened_up: Floats | float
    class_iv_ratio: Floats | float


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
    classes, capacity_share = model.grading(capacity, drift, widest_mm, by_width)
    ruin = model.ruin(capacity, drift, response.lesser_share, widest_mm)
    if observed is not None:
        is_seen = observed.source != COMPUTED
        computed = ~is_seen | observed.is_floor
        seen_class = np.maximum(by_width, observed.damage_class.astype(by_width.dtype)) * is_seen
        seen_drift = observed.implied_drift * (is_seen & ~observed.rules_out_spalling)
        seen = model.seen_ruin(capacity, seen_drift, response.lesser_share, seen_class)
        ruin = Ruin(*(np.maximum(one * computed, other) for one, other in zip(ruin, seen, strict=True)))
        # Where a stronger event has followed, a class that it has not worsened is still the one that was seen.
        is_exact = is_seen & (~computed | (seen_class >= classes))
        classes = np.maximum(classes * computed, seen_class)
        as_seen = graded_exactly(capacity, seen_class).capacity_share
        capacity_share = np.where(is_exact, as_seen, np.minimum(capacity_share, as_seen))
    crushed = classes == jbdpa.CRUSHED
    spalled_m2 = ruin.spalled * surface.spalling_share * surface.face_m2
    if observed is not None:
        spalled_m2 = np.maximum(given_or(observed.spalled_m2, spalled_m2), spalled_m2 * observed.is_floor)
    opened_up = np.maximum(ruin.opened_up, crushed) if model.repairs_hinges else 0.0
    return Damage(
        classes, capacity_share, crushed, spalled_m2, ruin.hinges, ruin.shored, opened_up, ruin.class_iv_ratio
    )
