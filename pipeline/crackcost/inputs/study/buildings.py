"""The buildings table: names, sizes, ages, places, and what a replacement would cost."""

from collections.abc import Mapping

import numpy as np

from crackcost.case.columns import find, given_or, pick
from crackcost.case.journal import Journal
from crackcost.case.tables import ERAS, USES, Buildings
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.study.ledger import Ledger
from crackcost.inputs.study.places import municipalities_of
from crackcost.inputs.tables import ledger_cells
from crackcost.inputs.tables.schema import CHOICE_CODES
from crackcost.inputs.tables.typed import Table
from crackcost.models.arrays import Flags, Ints

ERA_WITHOUT_YEAR = ERAS.index("to_1981")


def rows_of_buildings(table: Table) -> Ints:
    """By building: its row, or -1."""
    return find((np.arange(len(table.buildings)),), (table.building,))


def read_buildings(
    table: Table,
    ledger: Ledger,
    is_generated: bool,
    is_screening: Flags,
    places: Mapping[str, tuple[float, float]],
    journal: Journal,
) -> Buildings:
    ids = np.array(table.buildings, object)
    everywhere = np.arange(len(table))
    table.refuse_repeats((), everywhere, "building", "building_repeated")
    rows = rows_of_buildings(table)
    parts = zip(table["name"], table["block"], table["block_name"], strict=True)
    names = pick(np.array([" ".join(filter(None, each)) for each in parts], object), rows, "")
    facilities = pick(table["name"], rows, "")
    towns = [town.name if town else "" for town in municipalities_of(table.raw)]
    floor_area_m2, replacement_cost = (pick(table[name], rows) for name in ("floor_area_m2", "replacement_cost"))
    use = pick(_uses(table, is_generated, journal), rows, USES.index("other"))
    era = pick(ledger.era, rows, -1)
    undated = np.flatnonzero((era < 0) & is_screening)
    journal.notice("no_year", undated, ids[undated])
    era[undated] = ERA_WITHOUT_YEAR
    latitude, longitude = np.array([places.get(name, (np.nan, np.nan)) for name in ids]).T
    return Buildings(
        building=ids,
        name=np.where(names == "", ids, names),
        facility=np.where(facilities == "", ids, facilities),
        municipality=pick(np.array(towns, object), rows, ""),
        use=use,
        floor_area_m2=floor_area_m2,
        replacement_cost=replacement_cost,
        priority=given_or(pick(table["priority"], rows), 1),
        is_generated=np.full(len(ids), is_generated),
        is_screening=is_screening,
        year=pick(ledger.year, rows),
        era=era,
        retrofitted=pick(ledger.retrofitted, rows, False),
        latitude=latitude,
        longitude=longitude,
    )


def _uses(table: Table, is_generated: bool, journal: Journal) -> Ints:
    """By row. A ledger's use is also told from words in it, or else in the building's name or its sheet's."""
    typed = table["use"]
    use = np.array([CHOICE_CODES["use"].get(fold(text), -1) for text in typed], int)
    for at in np.flatnonzero((use < 0) & table.has("storeys")).tolist():
        texts = typed[at], table["block_name"][at], table["name"][at], table.raw.headers.get("name", "")
        sheet = table.place(at, None).file.partition(" [")[2].removesuffix("]")
        if found := ledger_cells.use(*texts, sheet):
            use[at] = USES.index(found)
            journal.default("buildings", "use", table.building[[at]], found, "told from the ledger's words")
    matters = is_generated | (np.isnan(table["replacement_cost"]) & ~np.isnan(table["floor_area_m2"]))
    unknown = (use < 0) & (typed != "") & matters
    journal.notice("unknown_use", table.building[unknown], typed[unknown])
    journal.default(
        "buildings", "use", table.building[(use < 0) & (typed == "") & is_generated], "other", "our assumption"
    )
    return np.where(use < 0, USES.index("other"), use)
