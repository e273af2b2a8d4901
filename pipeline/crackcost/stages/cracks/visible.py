"""Visible damage: the scale of AIJ's report on the 1978 Miyagi-oki earthquake, on which field surveys count buildings.

The scale describes what is seen (second-hand). Reading it off the worst member's damage class is our own rule.
"""

import numpy as np

from crackcost.case.tables import Case
from crackcost.models.arrays import Flags, Ints
from crackcost.models.jbdpa import RATINGS
from crackcost.resources import config
from crackcost.stages.cracks.observed import Observed
from crackcost.stages.cracks.widths import Widths
from crackcost.stages.response.states import event_max

# The grades have the names of the ratings.
NONE, SLIGHT, LIGHT, MODERATE, HEAVY, COLLAPSE = range(len(RATINGS))
# By damage class, 0 to V.
_OF_COLUMN_OR_SHEAR_WALL = np.array([NONE, SLIGHT, LIGHT, MODERATE, HEAVY, HEAVY])
_OF_BEAM = np.array([NONE, SLIGHT, LIGHT, MODERATE, MODERATE, MODERATE])
_OF_SECONDARY_WALL = np.array([NONE, SLIGHT, LIGHT, LIGHT, MODERATE, MODERATE])


def visible_damage(case: Case, classes: Ints, widths: Widths, observed: Observed | None, collapsed: Flags) -> Ints:
    """By event, as an index into RATINGS. `classes` are by member state."""
    members, row = case.members, case.member_states.row
    grades = np.select(
        [members.carries_floor[row], members.structural[row]],
        [_OF_COLUMN_OR_SHEAR_WALL[classes], _OF_BEAM[classes]],
        _OF_SECONDARY_WALL[classes],
    )
    is_found = np.maximum(widths.flexure.largest_mm, widths.shear.largest_mm) >= config("damage")["narrowest_found_mm"]
    if observed is not None:
        is_found |= observed.damage_class > 0
    grades = np.where((grades == SLIGHT) & ~is_found, NONE, grades)
    return np.where(collapsed, COLLAPSE, event_max(case.member_states, grades)).astype(int)
