"""The tables that the app writes into a study. One that was there is kept among the replaced files."""

from pathlib import Path

import pandas as pd

from crackcost.app.places import Place
from crackcost.app.uploads import set_aside
from crackcost.commands.forms import csv_form
from crackcost.commands.new_files import files_named, write_new
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.sources import table_files
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, table_name


def check_plain_numbers(raw: RawTable) -> None:
    """Its texts can then be copied into a table of ours."""
    if raw.decimal_mark == "," or any(scale != 1 for scale in raw.scales.values()):
        raise InputError(Fault(raw.file, Message("table_in_other_units")))


def replace_table(place: Place, table: str, rows: pd.DataFrame, lang: str) -> list[Path]:
    """Returns the files that were set aside. Without rows, no file takes their place."""
    earlier, holder = files_named(place.folder, table), table_files(place.folder).get(table)
    if place.path.is_file() or (holder and holder not in earlier):
        raise InputError(Fault((holder or place.path).name, Message("table_in_workbook")))
    new = {place.folder / f"{table_name(table, lang)}.csv": csv_form(table, rows, lang)} if len(rows) else {}
    for path in earlier:
        set_aside(place, path)
    write_new(new, [])
    return earlier
