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
from crackcost.outputs.documents import file_stems, safe_stem
from crackcost.outputs.inspection_form import phone_form, printed_form
from crackcost.outputs.reports.render import Document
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
    """The files go beside the study's own, and are read with them. No file of the user's is changed."""
    study = Study(source)
    first = f"-{safe_stem(buildings[0])}" if buildings else ""
    sheet = InspectionSheet(study, buildings, lang)
    if form:
        page = sheet.to_print()
        for warning in page.warnings:
            console.warn(warning)
        stem = sheet.say("form_file") + first
        files = {
            f"{stem}.html": sheet.for_phone(),
            f"{stem}-{sheet.say('form_file_to_print')}{page.suffix}": page.content,
        }
        return write_new({study.folder / name: content for name, content in files.items()}, [])
    # A sheet for further buildings is added to those that are there.
    is_taken = {table: table in study.tables or bool(files_named(study.folder, table)) for table in INSPECTIONS}
    stems = {table: table_name(table, lang) + (first if any(is_taken.values()) else "") for table in INSPECTIONS}
    if xlsx:
        files = {f"{stems['survey']}.xlsx": workbook_form(sheet.tables, lang)}
    else:
        wanted = [table for table in INSPECTIONS if table == "survey" or buildings or not is_taken[table]]
        files = {f"{stems[table]}.csv": csv_form(table, sheet.tables[table], lang) for table in wanted}
    taken = [] if buildings else files_named(study.folder, "survey")
    return write_new({study.folder / name: content for name, content in files.items()}, taken)


class InspectionSheet:
    """Where the study has one earthquake scenario, the sheet is for its last event, and so sharpens its estimate."""

    def __init__(self, study: Study, buildings: list[str] | None, lang: str, case: str | None = None) -> None:
        """`case` chooses among several."""
        self.say, self._study_name = Wording(lang, "JPY"), study.name
        self.name_end = "-" + next(iter(file_stems(buildings or [study.name]).values()))
        scenario, event = looked_up("examples", "inspection", lang), "1"
        case = next(iter(study.earthquakes.runs)) if len(study.earthquakes.runs) == 1 else case
        of_case = ([each for each in own if each.site.group == case] for own in study.earthquakes.events.values())
        if events := max(of_case, key=len, default=[]):
            scenario, event = events[-1].site.group, events[-1].site.event
        rows = pd.concat(
            [_members_to_inspect(each, self.say) for each in stocks_of(study, buildings)], ignore_index=True
        )
        self._rows = rows.assign(scenario=scenario, event=event)
        has_ids = any("building" in raw.headers for raw in study.tables.values())
        self.tables = {
            table: frame.reindex(columns=[name for name in _COLUMNS[table] if has_ids or name != "building"])
            for table, frame in (("survey", self._rows), ("crack_log", self._rows.assign(count=1)))
        }

    def to_print(self) -> Document:
        return printed_form(self._rows, self._study_name, self.say)

    def for_phone(self) -> bytes:
        lang = self.say.lang
        headers = {
            table: {name: header_of(table, name, lang) for name in frame} for table, frame in self.tables.items()
        }
        return phone_form(self._rows, self._study_name, self.name_end, headers, self.say)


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
