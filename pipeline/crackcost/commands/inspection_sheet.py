"""`crackcost init --survey`: what an inspector takes on site, as tables, as a page to print, or as a form."""

from pathlib import Path

import numpy as np
import pandas as pd

from crackcost.case.columns import combine, group_max
from crackcost.case.member_kinds import COLUMN, KINDS
from crackcost.case.tables import DIRECTIONS, Members
from crackcost.commands import console
from crackcost.commands.forms import csv_form, header_of, workbook_form
from crackcost.commands.inventories import stocks_of
from crackcost.commands.new_files import files_named, write_new
from crackcost.inputs.study.inspection_sheets import INSPECTIONS
from crackcost.inputs.study.stock import Stock
from crackcost.inputs.study.study import Study
from crackcost.inputs.study.survey import AMOUNTS, TALLIES, WIDTHS
from crackcost.messages import looked_up, table_name
from crackcost.outputs.documents import safe_stem
from crackcost.outputs.wording import Wording

_KEYS = ["building", "scenario", "event", "member", "storey"]
_REMARKS = ["place", "photo", "note"]
_COLUMNS = {
    "survey": [
        *(*_KEYS, "kind", "direction", "description", "total_count", *TALLIES),
        *(*WIDTHS, "damage_class", "count", *AMOUNTS, "residual_drift", *_REMARKS),
    ],
    "crack_log": [*_KEYS, "direction", "description", "width_mm", "length_m", "count", "mode", *_REMARKS],
}
_SHORT_SHARE = 0.7  # of the storey's longest column


def write_inspection_sheet(source: Path, xlsx: bool, form: bool, buildings: list[str] | None, lang: str) -> list[Path]:
    """Where the study has one earthquake scenario, the sheet is for its last event, and so sharpens its estimate.

    The files go beside the study's own, and are read with them. No file of the user's is changed.
    """
    study, say = Study(source), Wording(lang, "JPY")
    scenario, event = looked_up("examples", "inspection", lang), "1"
    if len(study.earthquakes.runs) == 1 and (events := max(study.earthquakes.events.values(), key=len, default=[])):
        scenario, event = events[-1].site.group, events[-1].site.event
    rows = pd.concat([_members_to_inspect(stock, say) for stock in stocks_of(study, buildings)], ignore_index=True)
    rows = rows.assign(scenario=scenario, event=event)
    has_ids = any("building" in raw.headers for raw in study.tables.values())
    columns = {table: [name for name in names if has_ids or name != "building"] for table, names in _COLUMNS.items()}
    first = f"-{safe_stem(buildings[0])}" if buildings else ""
    if form:
        return _write_forms(study, rows, columns, first, say)
    sheets = {"survey": rows, "crack_log": rows.assign(count=1)}
    sheets = {table: frame.reindex(columns=columns[table]) for table, frame in sheets.items()}
    # A sheet for further buildings is added to those that are there.
    is_taken = {table: table in study.tables or bool(files_named(study.folder, table)) for table in INSPECTIONS}
    stems = {table: table_name(table, lang) + (first if any(is_taken.values()) else "") for table in INSPECTIONS}
    if xlsx:
        files = {study.folder / f"{stems['survey']}.xlsx": workbook_form(sheets, lang)}
    else:
        wanted = [table for table in INSPECTIONS if table == "survey" or buildings or not is_taken[table]]
        files = {study.folder / f"{stems[table]}.csv": csv_form(table, sheets[table], lang) for table in wanted}
    return write_new(files, [] if buildings else files_named(study.folder, "survey"))


def _write_forms(study: Study, rows: pd.DataFrame, columns: dict[str, list[str]], end: str, say: Wording) -> list[Path]:
    from crackcost.outputs.inspection_form import phone_form, printed_form

    headers = {table: {name: header_of(table, name, say.lang) for name in names} for table, names in columns.items()}
    page, stem = printed_form(rows, study.name, say), say("form_file") + end
    for warning in page.warnings:
        console.warn(warning)
    files = {
        study.folder / f"{stem}.html": phone_form(rows, study.name, end or f"-{safe_stem(study.name)}", headers, say),
        study.folder / f"{stem}-{say('form_file_to_print')}{page.suffix}": page.content,
    }
    return write_new(files, [])


def _members_to_inspect(stock: Stock, say: Wording) -> pd.DataFrame:
    members, buildings = stock.members, stock.buildings.take(stock.members.building)
    names = stock.floors.names(members.building, members.storey)
    storeys = [name or say("storey_number", storey) for name, storey in zip(names, members.storey, strict=True)]
    sizes = np.column_stack([members.width_mm, members.depth_mm, members.length_mm, members.count])
    descriptions = [
        say(
            "row_of_panels" if is_panel else "row_of_members",
            storey,
            say.term(role),
            *(f"{each:,.0f}" for each in size),
        )
        + (say("row_is_generated") if is_generated else "")
        for storey, role, size, is_panel, is_generated in zip(
            storeys, _roles(members), sizes, members.is_panel, buildings.is_screening, strict=True
        )
    ]
    return pd.DataFrame(
        {
            "building": buildings.building,
            "name": buildings.name,
            "member": members.member,
            "storey": np.where(names == "", members.storey, names),
            "storey_label": storeys,
            "kind": np.array(KINDS)[members.kind],
            "direction": np.array(DIRECTIONS)[members.direction],
            "description": descriptions,
            "total_count": members.count.astype(int),
        }
    )


def _roles(members: Members) -> list[str]:
    is_column, level = members.kind == COLUMN, combine(members.building, members.storey)
    longest_mm = group_max(level, members.length_mm * is_column, len(level))[level]
    kinds = np.array(KINDS)[members.kind]
    is_short = is_column & (members.length_mm < _SHORT_SHARE * longest_mm)
    conditions = [is_short, members.secondary, (kinds == "wall") & ~members.structural]
    return list(np.select(conditions, ["short_column", "secondary_wall", "non_structural_wall"], kinds))
