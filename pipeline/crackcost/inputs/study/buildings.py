"""The buildings table: names, sizes and what a replacement would cost."""

import numpy as np

from crackcost.case.columns import find, given_or, pick
from crackcost.case.journal import Journal
from crackcost.case.tables import USES, Buildings
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.tables.schema import CHOICE_CODES
from crackcost.inputs.tables.typed import Table


def read_buildings(table: Table, journal: Journal) -> Buildings:
    ids = np.array(table.buildings, object)
    everywhere = np.arange(len(table))
    table.refuse_repeats((), everywhere, "building", "this building is also in row {row}. Keep one row for each.")
    rows = find((np.arange(len(ids)),), (table.building,))
    names = pick(table["name"], rows, "")
    typed_use = pick(table["use"], rows, "")
    use = np.array([CHOICE_CODES["use"].get(fold(text), -1) for text in typed_use], int)
    floor_area_m2, replacement_cost = (pick(table[name], rows) for name in ("floor_area_m2", "replacement_cost"))
    unknown = np.flatnonzero((use < 0) & (typed_use != "") & np.isnan(replacement_cost) & ~np.isnan(floor_area_m2))
    journal.notice("unknown_use", unknown, typed_use[unknown])
    return Buildings(
        building=ids,
        name=np.where(names == "", ids, names),
        use=np.where(use < 0, USES.index("other"), use),
        floor_area_m2=floor_area_m2,
        replacement_cost=replacement_cost,
        priority=given_or(pick(table["priority"], rows), 1),
    )
