"""Notices on what a shaken building has, and lacks, beside the members that were listed for it."""

import numpy as np

from crackcost.case.columns import given_or, group_max
from crackcost.case.journal import Journal
from crackcost.case.tables import Case
from crackcost.models.arrays import Flags, Floats
from crackcost.resources import config


def note_shaken_buildings(case: Case, journal: Journal) -> None:
    buildings, storeys, size = case.buildings, case.storeys, len(case.buildings.building)

    def note(code: str, holds: Flags, factors: Floats | None = None) -> None:
        which = np.flatnonzero(holds)
        journal.notice(code, which, ["" if factors is None else f"{factors[at]:g}" for at in which])

    is_shaken = np.isin(np.arange(size), case.events.building[[motion.event for motion in case.motions]])
    is_given = is_shaken & ~buildings.is_generated
    factor = given_or(group_max(storeys.building, storeys.overstrength, size, np.nan), 1)
    fitted = np.full(size, config("archetypes")["real_building"]["overstrength"])
    is_high = factor > config("limits")["doubtful"]["overstrength"]
    is_as_exported = buildings.is_screening & (factor == fitted)
    note("overstrength_high", is_shaken & is_high, factor)
    note("overstrength_stated", is_given & (factor != 1) & ~is_high & ~is_as_exported, factor)
    note("members_alone", is_given & (factor == 1) & ~is_as_exported, fitted)
    note("no_secondary_walls", is_given & (group_max(case.members.building, case.members.secondary, size) == 0))
    note("fixed_base", is_given & (group_max(storeys.building, storeys.vs30_ms, size) == 0))
