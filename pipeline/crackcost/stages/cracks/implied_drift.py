"""The peak drift that would leave the widths and the class that were seen."""

from collections.abc import Callable

import numpy as np

from crackcost.case.tables import Survey
from crackcost.models import jbdpa, takahashi_nakano
from crackcost.models.arrays import Flags, Floats
from crackcost.resources import config
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.widths import widths_of
from crackcost.stages.response.states import Response
from crackcost.stages.structure.capacity import Capacity

_BISECTIONS = 40
_SHORT_OF_CRUSHING = 0.99


def implied_drift(capacity: Capacity, seen: Survey, by_class: Flags, model: CrackModel) -> Floats:
    flexural_mm, shear_mm = np.nan_to_num(seen.flexural_width_mm), np.nan_to_num(seen.shear_width_mm)
    if model.widths_follow_eq_6:
        opening = _opening_drift(capacity, flexural_mm, shear_mm, model)

        def is_enough(drift: Floats) -> Flags:
            return model.unloading_drift(capacity, drift) >= opening
    else:
        both_seen = ~np.isnan(seen.flexural_width_mm + seen.shear_width_mm)

        def is_enough(drift: Floats) -> Flags:
            """The two widths together; or, where only one was given, the wider."""
            widths = widths_of(capacity, Response.of_peak(drift, model.unloading_drift(capacity, drift)), None, model)
            modes_mm = np.array([widths.flexure.largest_mm, widths.shear.largest_mm])
            return np.where(both_seen, modes_mm.sum(axis=0), modes_mm.max(axis=0)) >= flexural_mm + shear_mm

    drift = _least_drift(is_enough, _SHORT_OF_CRUSHING * capacity.crushing_drift) * (flexural_mm + shear_mm > 0)
    if model.repairs_hinges:
        # A class IV that no measured width explains has lost strength.
        is_wide = (np.maximum(flexural_mm, shear_mm) > config("damage")["class_limits_mm"][-1]) & ~by_class
        drift = np.maximum(drift, capacity.strength_loss_drift * ((seen.damage_class == jbdpa.SPALLED) & ~is_wide))
    return np.where(seen.damage_class == jbdpa.CRUSHED, capacity.crushing_drift, drift)


def _least_drift(is_enough: Callable[[Floats], Flags], most: Floats) -> Floats:
    low, high = np.zeros(len(most)), most
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def _opening_drift(capacity: Capacity, flexural_mm: Floats, shear_mm: Floats, model: CrackModel) -> Floats:
    """Eq. 6 of Takahashi & Nakano read backwards: the unloading drift that these largest widths stand for."""
    one, settings = np.ones_like(flexural_mm), model.settings
    flexural_mm_per_drift = takahashi_nakano.flexural_width_mm(one, capacity.flexural_crack_mm, settings.n_f)
    shear_mm_per_drift = takahashi_nakano.shear_width_mm(one, capacity.length_mm, capacity.cos_angle, settings.n_s)
    return flexural_mm / flexural_mm_per_drift + shear_mm / shear_mm_per_drift
