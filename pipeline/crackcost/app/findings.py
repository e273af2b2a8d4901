"""What a check found, noted in both languages for the study's page; and each sheet as it was read, to correct it."""

import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from crackcost.app import notes, risk_tables, shaking
from crackcost.app.places import Place
from crackcost.app.roles import roles
from crackcost.commands.check import Checked, checked, default_lines
from crackcost.commands.ledger_reading import count_lines, reading_of
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.sources import Sources, from_path
from crackcost.inputs.study.understood import DOUBTS, Understood
from crackcost.inputs.tables.ledger_headers import READ_TOGETHER
from crackcost.inputs.tables.sheet import Sheet, row_of, texts_of
from crackcost.messages import LANGUAGES, Message, worded
from crackcost.outputs.notices import merged_lines, notices_in
from crackcost.outputs.tables.accounts import notices_table

MOST_LISTED = 200
_SAMPLES, _ROWS_SAMPLED, _MOST_ROWS_KEPT = 3, 200, 200_000


def note_check(place: Place, progress: Callable[[int, int], None]) -> None:
    note: dict[str, Any] = {"files": place.state_of_files()}
    sources, found = from_path(place.path, keeps_sheets=True), None
    try:
        found = checked(place.path, progress)
        faults = found.faults
    except InputError as error:
        # The page asks for the shaking in its own way.
        faults = [each for each in error.faults if each.code != "study_without_shaking"]
    distinct = InputError(replace(each, file=place.name) if each.file == str(place.path) else each for each in faults)
    rows = found.ledger.rows if found and found.ledger else {}
    given, of_risk = shaking.described(sources), InputError(found.of_risk if found else faults)
    faulty = len({fault.building for fault in faults})
    note |= {
        "faults": [
            _fault(fault, line, rows) for (fault, _), line in zip(distinct.distinct(), distinct.lines, strict=True)
        ],
        "can_run": bool(found and faulty < found.buildings and given["is_given"]),
        "faulty": faulty,
        "buildings": found.buildings if found else 0,
        "sheets": _sheets(place, sources, found and found.ledger),
        "roles": roles(place, sources),
        "shaking": given,
        "risk": risk_tables.described(sources, rows)
        | {"faults": list(map(notes.in_both_languages, of_risk.lines[:MOST_LISTED]))},
    }
    note |= _told(found or Checked(None, [], notices_table(sources.notices).to_pandas(), Counter(), 0, 0, 0, []))
    for name in ("faults", "doubts"):
        note[f"more_{name}"], note[name] = max(len(note[name]) - MOST_LISTED, 0), note[name][:MOST_LISTED]
    notes.write_note(place.own / "check.json", note)


def _fault(fault: Fault, line: Message, rows: dict[str, tuple[str, int]]) -> dict[str, Any]:
    """One without a row of its own is mended in its building's."""
    file, row = (fault.file, fault.row) if fault.row else rows.get(fault.building or "", (fault.file, None))
    return {"text": notes.in_both_languages(line), "file": file, "row": row, "column": fault.column}


def _told(found: Checked) -> dict[str, Any]:
    notices, rows = notices_in(found.notices), found.ledger.rows if found.ledger else {}
    doubts = [each for each in notices if each.code in DOUBTS and each.building in rows]
    others = [each for each in notices if not (each.code in DOUBTS and each.building in rows)]
    return {
        "doubts": [
            {
                "text": {lang: f"{each.building}: {each.text(lang)}" for lang in LANGUAGES},
                "file": rows[each.building][0],
                "row": rows[each.building][1],
            }
            for each in sorted(doubts, key=lambda each: DOUBTS.index(each.code))
        ],
        "notices": [
            {"severity": severity, "text": dict(zip(LANGUAGES, texts, strict=True))}
            for severity in ("caution", "warning", "note")
            for alike in [[each for each in others if each.message.severity == severity]]
            for texts in zip(*(merged_lines(alike, lang) for lang in LANGUAGES), strict=True)
        ],
        "defaults": [
            dict(zip(LANGUAGES, texts, strict=True))
            for texts in zip(*(default_lines(found.defaults, lang) for lang in LANGUAGES), strict=True)
        ],
        "counts": list(map(notes.in_both_languages, count_lines(found.ledger))) if found.ledger else [],
    }


def _sheets(place: Place, sources: Sources, ledger: Understood | None) -> list[dict[str, Any]]:
    """The ledger first."""
    sheets = sorted((sources.corrections.sheets or {}).values(), key=lambda sheet: sheet.name != "buildings")
    shutil.rmtree(place.own / "sheets", ignore_errors=True)
    (place.own / "sheets").mkdir(exist_ok=True)
    for at, sheet in enumerate(sheets):
        cells = {str(index): column[:_MOST_ROWS_KEPT] for index, column in enumerate(sheet.columns)}
        pyarrow.parquet.write_table(pa.table({"row": sheet.rows[:_MOST_ROWS_KEPT]} | cells), _sheet_file(place, at))
    return [
        {
            "file": sheet.file,
            "table": sheet.name,
            "columns": _columns(sheet, sources.headers.get(sheet.file), ledger if sheet.name == "buildings" else None),
        }
        for sheet in sheets
    ]


def _columns(sheet: Sheet, read: dict[str, str] | None, ledger: Understood | None) -> list[dict[str, Any]]:
    """`read` has the headers that were used, by column; None if the sheet was refused."""
    columns = []
    for header, cells, own in zip(map(str.strip, sheet.headers), sheet.columns, sheet.meanings, strict=True):
        # A title's unit may have been added to the header.
        used = [
            name
            for name, typed in (read or {}).items()
            if header and header in (typed, typed.rpartition("(")[0].strip())
        ]
        meaning = next(iter(used), own if read is None or own in READ_TOGETHER else "")
        reading = reading_of(meaning, ledger.readings[meaning]) if ledger and meaning in ledger.readings else ""
        samples = list(dict.fromkeys(filter(None, texts_of(cells[:_ROWS_SAMPLED]))))[:_SAMPLES]
        columns.append(
            {
                "header": header,
                "is_distinct": bool(header) and [each.strip() for each in sheet.headers].count(header) == 1,
                "meaning": meaning,
                "samples": samples,
                "reading": {lang: worded(reading, lang) for lang in LANGUAGES},
            }
        )
    return columns


def _sheet_file(place: Place, at: int) -> Path:
    return place.own / "sheets" / f"{at}.parquet"


def cells_of_row(place: Place, sheet: int, row: int) -> list[str] | None:
    """As they are in the file."""
    table = pyarrow.parquet.read_table(_sheet_file(place, sheet), filters=[("row", "=", row)])
    return row_of(table.columns[1:], 0) if len(table) else None
