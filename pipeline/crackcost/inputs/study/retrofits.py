"""The retrofits table. Each option is assessed as a building of its own, which counts in no total."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Journal, Notice, make_notice
from crackcost.errors import UNNAMED_BUILDING, Fault
from crackcost.inputs.study.ledger import read_ledger
from crackcost.inputs.tables.cells import identifier
from crackcost.inputs.tables.typed import as_one_table, column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message
from crackcost.resources import config


class Option(NamedTuple):
    building: str
    name: str
    is_index: float  # NaN for a design
    cost: float
    assessed_as: str


class _Standing(NamedTuple):
    """A ledger row before any option."""

    is_index: float  # NaN where only its year tells its strength
    is_retrofitted: bool


def read_options(
    raw: RawTable, tables: dict[str, RawTable], left_out: set[str], faults: list[Fault], notices: list[Notice]
) -> list[Option]:
    """Gives the `tables` a ledger row for each option that is an Is."""
    own: list[Fault] = []
    table = as_one_table(raw, own)
    ledger, members = (tables.get(name, RawTable.absent(name)) for name in ("buildings", "members"))
    with_members = set(column_texts(members, "building"))
    if len(ledger) == 1 and not (any(column_texts(ledger, "building")) or len(members)):
        ledger = tables["buildings"] = ledger.with_texts("building", [UNNAMED_BUILDING])
    known = (set(column_texts(ledger, "building")) | with_members) - {""}
    buildings = [name or (next(iter(known)) if len(known) == 1 else "") for name in column_texts(raw, "building")]
    table.fault(
        ~(table.given("is_index") | table.given("design")),
        "is_index",
        Message("give_one_of", columns=["is_index", "design"]),
    )
    table.refuse_several(("is_index", "design"))
    options, designs, standing = [], set(table["design"]) - {""}, _as_they_stand(ledger, set(buildings))
    for at, (building, design, is_index) in enumerate(zip(buildings, table["design"], table["is_index"], strict=True)):
        if building in left_out:
            pass  # its option is named among those that are not weighed
        elif problem := _misfit(building, design, known, left_out, designs, bool({building, ""} & with_members)):
            table.fault(np.array([at]), "design" if design and building in known else None, problem)
        elif not design and (problem := _no_strengthening(is_index, standing[building])):
            table.fault(np.array([at]), "is_index", problem)
        name = table["name"][at] or design or f"Is {is_index:g}"
        assessed_as = design or identifier(f"{building} → {name} ({table.row_number(at)})")
        options.append(Option(building, name, is_index, table["cost"][at], assessed_as))
    faults += [replace(fault, building=None) for fault in own]
    if own:
        return []
    if of_ledger := [option for option in options if option.assessed_as not in designs and option.building in known]:
        _add_ledger_rows(tables, of_ledger, standing)
    unassessed = dict.fromkeys(each.building for each in of_ledger if math.isnan(standing[each.building].is_index))
    if unassessed:
        notices.append(make_notice(WHOLE_STUDY, "retrofit_without_is", list(unassessed)))
    return options


def _as_they_stand(ledger: RawTable, wanted: set[str]) -> dict[str, _Standing]:
    """A faulty cell counts as empty here, and is told of when its building is assessed."""
    ids, law = column_texts(ledger, "building"), config("archetypes")["law"]
    rows = [at for at, building in enumerate(ids) if building in wanted]
    read = read_ledger(as_one_table(ledger.take(np.array(rows, int)), []), False, Journal([UNNAMED_BUILDING]))
    is_index = np.where(read.retrofitted & ~(read.is_index >= law["adequate_is"]), law["retrofit_is"], read.is_index)
    return {ids[row]: _Standing(*each) for row, *each in zip(rows, is_index, read.retrofitted, strict=True)}


def _no_strengthening(is_index: float, standing: _Standing) -> Message | None:
    if is_index < standing.is_index:
        return Message("retrofit_weakens", own=standing.is_index)
    is_too_low = math.isnan(standing.is_index) and is_index < config("archetypes")["law"]["adequate_is"]
    return Message("retrofit_needs_own_is") if is_too_low else None


def _misfit(
    building: str, design: str, known: set[str], left_out: set[str], designs: set[str], has_members: bool
) -> Message | None:
    if not building:
        return Message("retrofit_needs_design") if has_members and not known else Message("option_needs_building")
    for name in (building, *filter(None, [design])):
        if name in left_out:
            return Message("left_out_not_rc")
        if name not in known:
            return Message("building_not_in_study", building=name)
    if building in designs:
        return Message("design_is_a_building")
    return Message("retrofit_needs_design") if has_members and not design else None


def _add_ledger_rows(tables: dict[str, RawTable], options: list[Option], standing: dict[str, _Standing]) -> None:
    for name in (name for name in ("buildings", "storeys") if name in tables and "building" in tables[name].headers):
        raw = tables[name]
        rows_of: dict[str, list[int]] = {}
        ids = column_texts(raw, "building")
        for at, building in enumerate(ids):
            rows_of.setdefault(building, []).append(at)
        copies = [(at, option) for option in options for at in rows_of.get(option.building, ())]
        made = raw.take(np.array([*range(len(raw)), *(at for at, _ in copies)], int))
        changes: dict[str, list[str]] = {"building": [option.assessed_as for _, option in copies]}
        if name == "buildings":
            # Only Is changes, so that a small step has a small benefit. A row without one is kept from being weakened.
            before = (standing[option.building] for _, option in copies)
            changes |= {
                "is_index": [f"{option.is_index:.4f}" for _, option in copies],
                "retrofitted": ["yes" if each.is_retrofitted or math.isnan(each.is_index) else "" for each in before],
            }
            outdated = (column for column in ("is_before_retrofit", "retrofit_year") if column in raw.headers)
            changes |= {column: [""] * len(copies) for column in outdated}
        for column, texts in changes.items():
            made = made.with_texts(column, [*column_texts(raw, column), *texts])
        tables[name] = made
