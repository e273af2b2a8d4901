"""Files for a user to fill in: a first study, and a set of motions."""

import io
import json
from pathlib import Path

import pandas as pd
import xlsxwriter

from crackcost.commands.new_files import write_new
from crackcost.errors import Fault, InputError
from crackcost.inputs.tables.schema import CHOICES, TABLES
from crackcost.outputs.csv_text import csv_bytes
from crackcost.resources import INVENTORIES, config_entries

_DESIGN_PGV_CMS = 50
_ROWS_WITH_LISTS = 10_000
_LEDGER_TABLES = ("buildings", "places", "earthquakes")


def write_starter(study: Path, xlsx: bool, ledger: bool = False) -> list[Path]:
    example = INVENTORIES / ("starter_ledger" if ledger else "starter")
    tables = {file.stem: pd.read_csv(file, dtype=str) for file in sorted(example.glob("*.csv"))}
    is_book = study.suffix.lower() == ".xlsx"
    folder = study.parent if is_book else study
    if xlsx or is_book:
        names = _LEDGER_TABLES if ledger else TABLES
        sheets = {name: tables.get(name, pd.DataFrame()).reindex(columns=_offered(name)) for name in names}
        files = {study if is_book else study / "study.xlsx": blank_workbook(sheets)}
    else:
        files = {study / f"{name}.csv": csv_bytes(frame) for name, frame in tables.items()}
    if not (folder / "settings.toml").exists():
        files[folder / "settings.toml"] = _settings().encode()
    taken = [] if is_book else [*study.glob("buildings.*" if ledger else "members.*"), *study.glob("study.xlsx")]
    return write_new(files, taken)


def write_motions(study: Path) -> list[Path]:
    """Every shipped record in both polarities, as one group at the level of the very rare earthquake."""
    folder = study.parent if study.is_file() else study
    if study.is_file() or not folder.is_dir():
        raise InputError(Fault(str(study), "records need the study's folder. Make one first with `crackcost init`."))
    records = sorted((INVENTORIES / "motions").glob("*.csv"))
    rows = [
        {
            "group": f"{_DESIGN_PGV_CMS} cm/s",
            "scenario": f"{record.stem.removeprefix('simulated_')} {sign}",
            "direction": "xy",
            "file": f"records/{record.name}",
            "polarity": polarity,
            "target_pgv_cms": _DESIGN_PGV_CMS,
        }
        for record in records
        for sign, polarity in (("+", 1), ("-", -1))
    ]
    files = {folder / "records" / record.name: record.read_bytes() for record in records}
    table = folder / "motions.csv"
    # An import leaves a header to fill in, which holds nothing of the user's.
    if table.is_file() and len(table.read_bytes().strip().splitlines()) < 2:
        table.unlink()
    return write_new(files | {table: csv_bytes(pd.DataFrame(rows))}, list(folder.glob("motions.*")))


def _offered(table: str) -> list[str]:
    return [name for name in TABLES[table] if name not in ("estimated", "caution")]


def _settings() -> str:
    lines = ["# Remove the # before a setting to change it. What is shown is the default."]
    for section, entries in config_entries("settings").items():
        lines += ["", f"[{section}]"]
        for key, entry in entries.items():
            value, note = (
                (json.dumps(entry["value"]), entry["unit"])
                if "value" in entry
                else ("", f"{entry['unit']}; {entry['source']}")
            )
            lines.append(f"# {key} = {value}  # {note}")
    return "\n".join(lines) + "\n"


def blank_workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        heads = [book.add_format({"bold": True, "bg_color": colour}) for colour in ("#eef3f8", "#fbd3a0")]
        # As text, so that Excel leaves 007 and 1/50 as typed.
        text = book.add_format({"num_format": "@"})
        for table, frame in sheets.items():
            sheet = book.add_worksheet(table)
            sheet.freeze_panes(1, 0)
            for at, (name, cells) in enumerate(frame.items()):
                column = TABLES[table][str(name)]
                is_number = column.type in ("number", "integer")
                sheet.set_column(at, at, max(len(column.name) + 3, 12), None if is_number else text)
                sheet.write_string(0, at, column.name, heads[column.required])
                sheet.write_comment(0, at, "Required. " * column.required + column.note, {"x_scale": 2})
                if choices := CHOICES.get(column.choices or column.name):
                    sheet.data_validation(1, at, _ROWS_WITH_LISTS, at, {"validate": "list", "source": list(choices)})
                for row, cell in enumerate(cells, 1):
                    if pd.notna(cell) and is_number:
                        sheet.write_number(row, at, float(cell))
                    elif pd.notna(cell):
                        sheet.write_string(row, at, str(cell))
    return stream.getvalue()
