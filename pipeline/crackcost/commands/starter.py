"""Files for a user to fill in: a first study, and a set of motions."""

from pathlib import Path

import pandas as pd

from crackcost.commands.forms import csv_form, with_all_columns, workbook_form
from crackcost.commands.new_files import files_named, write_new
from crackcost.commands.settings_form import settings_toml
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.prices import SHIPPED_MARKS
from crackcost.messages import Message, choice_name, looked_up, table_name
from crackcost.outputs.plain_words import source_text
from crackcost.resources import CONFIG, INVENTORIES, config

_DESIGN_PGV_CMS = 50
_LEDGER_SHEETS = ("buildings", "earthquakes", "places", "hazard", "retrofits", "prices")
_SHEETS = ("buildings", "storeys", "members", "responses", "motions", "survey", "crack_log", *_LEDGER_SHEETS[1:])
_NAMES = ("name", "scenario", "event")  # the columns of an example that are in the user's language


def write_starter(study: Path, xlsx: bool, ledger: bool = False, lang: str = "en") -> list[Path]:
    example = INVENTORIES / ("starter_ledger" if ledger else "starter")
    tables = {file.stem: _example(file, lang) for file in sorted(example.glob("*.csv"))}
    is_book = study.suffix.lower() == ".xlsx"
    folder = study.parent if is_book else study
    if not files_named(folder, "prices"):
        tables["prices"] = _shipped_prices(lang)
    if xlsx or is_book:
        names = _LEDGER_SHEETS if ledger else _SHEETS
        # An empty cell would make the name the ID, and so the samples, which the ID seeds, would follow the language.
        tables["buildings"] = tables["buildings"].assign(building=tables["buildings"].get("building", "A"))
        sheets = {name: with_all_columns(name, tables.get(name, pd.DataFrame()), lang) for name in names}
        files = {study if is_book else study / "study.xlsx": workbook_form(sheets, lang, with_settings=True)}
    else:
        files = {study / f"{table_name(name, lang)}.csv": csv_form(name, rows, lang) for name, rows in tables.items()}
        if not (folder / "settings.toml").exists():
            files[folder / "settings.toml"] = settings_toml(lang).encode()
    # A table is in the way under any of its names.
    in_the_way = ("buildings" if ledger else "members",) if xlsx else tables
    taken = [*(file for name in in_the_way for file in files_named(study, name)), *study.glob("study.xlsx")]
    return write_new(files, [] if is_book else taken)


def _example(file: Path, lang: str) -> pd.DataFrame:
    frame = pd.read_csv(file, dtype=str)
    return frame.assign(
        **{name: [looked_up("examples", cell, lang) for cell in frame[name]] for name in _NAMES if name in frame}
    )


def _shipped_prices(lang: str) -> pd.DataFrame:
    """The mark in `source` lets the reader tell a price that was left alone from the user's own."""
    prices = pd.read_csv(CONFIG / "prices.csv", dtype=str)
    labels = ["label_ja", "label"] if lang == "ja" else ["label", "label_ja"]
    prices = prices.assign(
        unit=[choice_name(unit, lang) for unit in prices["unit"]],
        source=SHIPPED_MARKS[lang],
        note=[source if lang == "en" else source_text(source, lang) for source in prices["source"]],
    )
    return prices[["method", labels[0], *prices.columns.drop(["method", *labels]), labels[1]]]


def write_motions(study: Path, lang: str = "en") -> list[Path]:
    """The default set and the long record in both polarities, as one group at the level of the very rare earthquake."""
    folder = study.parent if study.is_file() else study
    if study.is_file() or not folder.is_dir():
        raise InputError(Fault(str(study), Message("records_need_folder")))
    shipped = config("records")
    records = [INVENTORIES / "motions" / file for file in (*shipped["default_set"], shipped["long_record"])]
    rows = [
        {
            "group": f"{_DESIGN_PGV_CMS} cm/s",
            "scenario": f"{looked_up('examples', record.stem.removeprefix('simulated_'), lang)} {sign}",
            "direction": "xy",
            "file": f"records/{record.name}",
            "polarity": polarity,
            "target_pgv_cms": _DESIGN_PGV_CMS,
        }
        for record in records
        for sign, polarity in (("+", 1), ("-", -1))
    ]
    files = {folder / "records" / record.name: record.read_bytes() for record in records}
    # An import leaves a header to fill in, which holds nothing of the user's.
    blank = folder / "motions.csv"
    if blank.is_file() and len(blank.read_bytes().strip().splitlines()) < 2:
        blank.unlink()
    table = {folder / f"{table_name('motions', lang)}.csv": csv_form("motions", pd.DataFrame(rows), lang)}
    return write_new(files | table, files_named(folder, "motions"))
