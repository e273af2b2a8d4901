"""Which buildings are no more than their ledger rows say, and so may share their shaking with others of their kind."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crackcost.case.columns import arrays_of, given_or, pick
from crackcost.case.journal import Journal
from crackcost.case.sites import Kind
from crackcost.case.tables import ERAS, USES, Case
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.buildings import ERA_WITHOUT_YEAR, rows_of_buildings
from crackcost.inputs.study.earthquakes import Earthquakes
from crackcost.inputs.study.generated import floor_m2_of
from crackcost.inputs.study.parts import Part
from crackcost.inputs.study.soil import with_soil
from crackcost.inputs.study.stock import Listing, read_listing, read_stock
from crackcost.inputs.study.storeys import BACKBONE, one_for_all_storeys, read_storeys, storey_key
from crackcost.inputs.tables.untyped import RawTable
from crackcost.resources import config

_BEYOND_A_LEDGER = ("height_mm", "weight_kn", "plan_x_mm", "plan_y_mm", *BACKBONE)


def listed_kinds(listing: Listing) -> list[Kind | None]:
    """By building. One with members of its own has a kind here if they may be an export: see `confirmed_kinds`."""
    (tables, ledger, buildings), usual = listing, config("archetypes")["real_building"]
    table, storeys, rows = tables["buildings"], tables["storeys"], rows_of_buildings(listing.tables["buildings"])

    def states(*columns: str) -> Any:
        given = np.logical_or.reduce([storeys.given(column) for column in columns])
        return np.isin(np.arange(len(rows)), storeys.building[given])

    floor_m2, (least_m2, most_m2) = pick(floor_m2_of(table, ledger), rows), config("limits")["ledger_floor_m2"]
    has_kind = np.where(buildings.is_generated, ~states(*_BEYOND_A_LEDGER), states("plan_x_mm"))
    has_kind &= (floor_m2 >= least_m2) & (floor_m2 <= most_m2) & ~pick(table.faulty(), rows, True)
    vs30_ms = given_or(
        pick(table["vs30_ms"], rows), given_or(one_for_all_storeys(storeys, "vs30_ms"), usual["vs30_ms"])
    )
    overstrength = given_or(one_for_all_storeys(storeys, "overstrength"), usual["overstrength"])
    era, ratios = np.where(buildings.era < 0, ERA_WITHOUT_YEAR, buildings.era), table["secondary_wall_ratio"]
    return [
        Kind(
            use=int(buildings.use[at]),
            era=int(era[at]),
            year=_or_none(ledger.year[row]),
            storeys=int(ledger.storeys[row]),
            floor_m2=float(floor_m2[at]),
            system=str(ledger.system[row]),
            is_index=_or_none(ledger.is_index[row]),
            retrofitted=bool(ledger.retrofitted[row]),
            secondary_wall_ratio=_or_none(ratios[row]),
            vs30_ms=float(vs30_ms[at]),
            overstrength=float(overstrength[at]),
        )
        if has_kind[at]
        else None
        for at, row in enumerate(rows.tolist())
    ]


def _or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def confirmed_kinds(case: Case, kinds: Sequence[Kind | None]) -> list[Kind | None]:
    """An export keeps its kind for as long as its members and storeys are just those that the kind generates."""
    exported = {at: kind for at, kind in enumerate(kinds) if kind and not case.buildings.is_generated[at]}
    confirmed = list(kinds)
    made = case_of_kinds(list(exported.values())) if exported else case
    for other, at in enumerate(exported):
        if not (
            _are_alike(case.members, at, made.members, other) and _are_alike(case.storeys, at, made.storeys, other)
        ):
            confirmed[at] = None
    return confirmed


def _are_alike(table: Any, building: int, other_table: Any, other_building: int) -> bool:
    rows, other_rows = table.take(table.building == building), other_table.take(other_table.building == other_building)
    pairs = zip(arrays_of(replace(rows, building=None)), arrays_of(replace(other_rows, building=None)), strict=True)
    return all(
        one.shape == other.shape
        and (np.allclose(one, other, 1e-9, 0, True) if one.dtype == float else (one == other).all())
        for one, other in pairs
    )


def case_of_kinds(kinds: Sequence[Kind]) -> Case:
    """A generated building of each kind, which no event has struck."""
    names, numbers = [str(at) for at in range(len(kinds))], list(range(len(kinds)))
    rows = {
        "buildings": [_ledger_row(kind) | {"building": name} for name, kind in zip(names, kinds, strict=True)],
        "storeys": [
            {"building": name, "storey": 1, "overstrength": kind.overstrength}
            for name, kind in zip(names, kinds, strict=True)
        ],
    }
    tables = {name: RawTable.of_rows(name, name, each, numbers) for name, each in rows.items()}
    faults: list[Fault] = []
    journal = Journal(names)
    tables_read, buildings, floors, members = read_stock(
        read_listing(Part(names, tables, {}, {}, Earthquakes()), faults, journal), faults, journal
    )
    keys, member_storey = np.unique(
        storey_key(members.building, members.storey, members.direction), return_inverse=True
    )
    storeys = read_storeys(tables_read["storeys"], tables_read["storeys"]["storey"][0], keys, floors)
    storeys = with_soil(storeys, tables_read["buildings"], buildings, journal)
    if faults:
        raise InputError(faults)
    return Case.before_events(buildings, members, storeys, member_storey)


def _ledger_row(kind: Kind) -> dict[str, Any]:
    cells = {
        "use": USES[kind.use],
        "storeys": str(kind.storeys),
        "floor_area_m2": kind.storeys * kind.floor_m2,
        "year": kind.year and f"{kind.year:.0f}",
        "standard": "new" if kind.era == len(ERAS) - 1 else "old",
        "system": kind.system,
        "is_index": kind.is_index and f"{kind.is_index:.6f}",
        "retrofitted": "yes" if kind.retrofitted else "no",
        "secondary_wall_ratio": kind.secondary_wall_ratio,
        "vs30_ms": kind.vs30_ms,
    }
    return {column: value for column, value in cells.items() if value is not None}
