"""Members that an earlier inspection described, and a later one passed by (ours)."""

import numpy as np

from crackcost.case.columns import divide, group_sum
from crackcost.case.tables import Case, Survey
from crackcost.models.arrays import Flags


def held_to_earlier(case: Case, seen: Survey, inspected: Flags, guessed: Flags) -> Survey:
    """They move from what they were towards their estimate, by the share of the widths seen again that is new."""
    states, held = case.member_states, seen.take(np.arange(len(guessed)))
    event, size = states.event, len(case.events.event)
    weight = case.members.count[states.row] * inspected
    for later, earlier in states.steps:
        now_mm, before_mm = (np.fmax(held.flexural_width_mm[at], held.shear_width_mm[at]) for at in (later, earlier))
        grown_mm, whole_mm = (
            group_sum(event[later], weight[later] * np.nan_to_num(each).clip(0), size)
            for each in (now_mm - np.nan_to_num(before_mm), now_mm)
        )
        is_held = guessed[later] & ~np.isnan(before_mm)
        later, earlier = later[is_held], earlier[is_held]
        new_share = divide(grown_mm, whole_mm)[event[later]]
        for width_mm in (held.flexural_width_mm, held.shear_width_mm):
            was_mm = np.nan_to_num(width_mm[earlier])
            added_mm = new_share * (width_mm[later] - was_mm)
            width_mm[later] = np.where(added_mm > 0, was_mm + added_mm, width_mm[earlier])
        held.damage_class[later[new_share < 0.5]] = np.nan
    return held
