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

_SHORT_OF_FAILURE = 0.99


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
    ruin = model.ruin(capacity, drift, response.lesser_share, widest_mm)
    if observed is None:
        classes, capacity_share = model.grading(capacity, drift, widest_mm, by_width)
    else:
        is_seen = observed.source != COMPUTED
        computed = ~is_seen | observed.is_floor
        # An inspected member has not failed unless that was seen. The model grades only a width that it had to supply.
        unfailed = np.minimum(drift, _SHORT_OF_FAILURE * capacity.strength_loss_drift)
        by_model = model.grading(capacity, np.where(computed, drift, unfailed), widest_mm, by_width)
        seen_class = _seen_class(observed).astype(by_width.dtype) * is_seen
        classes = np.maximum(by_model.damage_class, seen_class)
        as_seen = graded_exactly(capacity, seen_class).capacity_share
        is_exact = is_seen & (classes == seen_class)
        capacity_share = np.where(is_exact, as_seen, np.minimum(by_model.capacity_share, as_seen))
        seen_drift = observed.implied_drift * (is_seen & ~observed.rules_out_spalling)
        seen = model.seen_ruin(capacity, seen_drift, response.lesser_share, np.where(computed, seen_class, classes))
        ruin = Ruin(*(np.maximum(one * computed, other) for one, other in zip(ruin, seen, strict=True)))
    crushed = classes == jbdpa.CRUSHED
    spalled_m2 = ruin.spalled * surface.spalling_share * surface.face_m2
    if observed is not None:
        spalled_m2 = np.maximum(given_or(observed.spalled_m2, spalled_m2), spalled_m2 * observed.is_floor)
    opened_up = np.maximum(ruin.opened_up, crushed) if model.repairs_hinges else 0.0
    return Damage(
        classes, capacity_share, crushed, spalled_m2, ruin.hinges, ruin.shored, opened_up, ruin.class_iv_ratio
    )


def _seen_class(observed: Observed) -> Ints:
    """The inspector's class or that of the widest surveyed crack, whichever is higher."""
    widest_mm = np.nan_to_num(np.fmax(observed.flexural_width_mm, observed.shear_width_mm))
    by_width = jbdpa.damage_class(widest_mm, widest_mm > 0, np.zeros(1, bool), config("damage")["class_limits_mm"])
    return np.maximum(by_width, observed.damage_class.astype(int))
