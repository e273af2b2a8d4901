"""Floor names (2F, RF) to storey numbers."""

import numpy as np

from crackcost.case.columns import group_max
from crackcost.case.journal import Journal
from crackcost.inputs.tables.cells import ROOF
from crackcost.inputs.tables.typed import Table
from crackcost.models.arrays import Flags, Floats


def member_storeys(table: Table, is_beam: Flags, journal: Journal) -> Floats:
    """Drawings name a beam after the floor that it carries, so the 2F beams close storey 1.

    We read them so where a building has beams on RF (or above its top storey) and none on 1F.
    """
    number, is_floor = table["storey"]
    building = table.building

    def highest(rows: Flags) -> Floats:
        return group_max(building[rows], number[rows], len(table.buildings))[building]

    def anywhere(rows: Flags) -> Flags:
        return np.isin(building, building[rows])

    floor_beam = is_beam & (is_floor == 1)
    roof = number == ROOF
    if not (floor_beam | roof).any():
        return number
    top = highest(~is_beam & ~roof)
    roof_beams, first_floor_beams = anywhere(floor_beam & roof), anywhere(floor_beam & (number == 1))
    by_floor = floor_beam & ~first_floor_beams & (roof_beams | ((top > 0) & (highest(floor_beam) == top + 1)))
    penthouse = anywhere(~is_beam & roof)
    crowded = roof_beams & ~penthouse & (top > 0) & (highest(floor_beam & ~roof) >= top)
    table.fault(
        floor_beam & (number == 1) & crowded,
        "storey",
        "with beams on RF, a beam on 1F is a foundation beam, which is not assessed. "
        "Remove it, or give each beam the plain number of the storey below it.",
    )
    storey = np.where(by_floor, number - 1, number)
    beam_top = np.where(top > 0, top + (penthouse & ~by_floor), highest(~roof) + ~by_floor)
    storey = np.where(roof, np.where(is_beam, np.maximum(beam_top, 1), top + 1), storey)
    read = np.flatnonzero(floor_beam | roof)
    subjects = [f"{'RF' if roof[at] else f'{number[at]:.0f}F'} → {storey[at]:.0f}" for at in read]
    journal.notice("floor_names", building[read], subjects)
    return storey


def storey_numbers(table: Table, top_storey: Floats) -> Floats:
    """In the other tables, RF is the building's top storey."""
    number = table["storey"][0]
    return np.where(number == ROOF, top_storey[table.building], number)
