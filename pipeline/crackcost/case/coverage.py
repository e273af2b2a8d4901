"""How much of a building has to be seen for it to count as inspected."""

import numpy as np

from crackcost.case.columns import divide, group_max, group_sum
from crackcost.case.tables import Members, Texts
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config


def in_first_storey(members: Members, storey_names: Texts) -> Flags:
    """The columns and walls of the lowest storey above ground; in an inventory without any, all its members."""
    size = members.building.max(initial=0) + 1
    stands = members.carries_floor & ~np.array([name.startswith("B") for name in storey_names], bool)
    lowest = -group_max(members.building[stands], -members.storey[stands], size, -np.inf)[members.building]
    return np.where(np.isinf(lowest), True, stands & (members.storey == lowest))


def share_seen(group: Ints, seen: Floats, count: Floats, twin_step: Ints, size: int) -> Floats:
    """By group, of `count` members a row. A column that is loaded both ways is one member, seen in either."""
    seen = np.minimum(np.maximum(seen, seen[np.arange(len(seen)) + twin_step]), count)
    is_lead = twin_step >= 0
    return divide(group_sum(group, seen * is_lead, size), group_sum(group, count * is_lead, size))


def is_enough(first_storey_share: Floats) -> Flags:
    """Upper storeys mostly suffer less, so they cannot speak for the building."""
    return first_storey_share >= config("inspection")["enough_share"]
