"""Damage classes and ratings of the JBDPA post-earthquake guideline (2001)."""

from collections.abc import Sequence

import numpy as np

from crackcost.models.arrays import Flags, Floats, Ints

SPALLED, CRUSHED = 4, 5
RATINGS = ("none", "slight", "light", "moderate", "heavy", "collapse")


def damage_class(width_mm: Floats, cracked: Flags, crushed: Flags, limits_mm: Sequence[float]) -> Ints:
    """0 uncracked; I below the first limit, II and III up to the next two, IV beyond; V if crushed."""
    first, second, third = limits_mm
    by_width = 1 + (width_mm >= first).astype(np.int8) + (width_mm > second) + (width_mm > third)
    return np.where(crushed, CRUSHED, by_width * cracked)


def rating(capacity_pct: Floats, collapsed: Flags, limits_pct: Sequence[float]) -> Ints:
    """Index into RATINGS, from the residual capacity of the worst storey."""
    damaged = (capacity_pct < 100) + sum((capacity_pct < limit).astype(int) for limit in limits_pct)
    return np.where(collapsed, RATINGS.index("collapse"), damaged)
