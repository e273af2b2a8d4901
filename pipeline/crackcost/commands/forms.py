"""A study's tables as files to fill in, in the user's language: CSV, or a workbook with notes and lists."""

import io
import unicodedata
from collections.abc import Iterable
from typing import Any

import pandas as pd
import xlsxwriter

from crackcost.commands.settings_form import setting_rows
from crackcost.inputs.study.settings_sheet import HEADERS
from crackcost.inputs.tables.headers import unit_of
from crackcost.inputs.tables.schema import CHOICES, TABLES, USUAL_COLUMNS, Column
from crackcost.messages import Message, choice_name, column_name, looked_up, table_name
from crackcost.outputs.csv_text import csv_bytes

_ROWS_WITH_LISTS = 10_000
_WIDEST, _COLUMNS_ON_A_PAGE = 48, 16
_UNITS_WRITTEN = {"mpa": "N/mm2", "kn": "kN", "cms": "cm/s", "ms": "m/s", "deg": "度"}
# A ledger's cells are free text, of which these are the usual words.
_LEDGER_WORDS = {
    "structure": {word: word for word in ("RC", "SRC", "S", "W", "CB")},
    "system": {"frame": "ラーメン", "wall": "壁式"},
    "standard": {"old": "旧基準", "new": "新基準"},
    "retrofitted": {"no": "未", "yes": "済"},
    "intensity": {"4": "4", "5-": "5弱", "5+": "5強", "6-": "6弱", "6+": "6強", "7": "7"},
}
# The reader knows many more spellings than a list can offer, so a list refuses nothing.
_LIST = {"validate": "list", "show_error": False}


def csv_form(table: str, frame: pd.DataFrame, lang: str) -> bytes:
    return csv_bytes(_worded(table, frame, lang).rename(columns=lambda name: header_of(table, name, lang)))


def with_all_columns(table: str, frame: pd.DataFrame, lang: str) -> pd.DataFrame:
    """The usual ones first."""
    others = [name for name in TABLES[table] if name not in ("estimated", "caution")]
    return frame.reindex(columns=list(dict.fromkeys([*_usual(table, lang), *others])))


def workbook_form(sheets: dict[str, pd.DataFrame], lang: str, with_settings: bool = False) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for table, frame in sheets.items():
            _add_table(book, table, _worded(table, frame, lang), lang)
        if with_settings:
            _add_settings(book, lang)
    return stream.getvalue()


def _usual(table: str, lang: str) -> list[str]:
    names = USUAL_COLUMNS.get(table, TABLES[table])
    return ["label_ja" if (name, lang) == ("label", "ja") else name for name in names]


def header_of(table: str, name: str, lang: str) -> str:
    unit = unit_of(TABLES[table][name]) if lang == "ja" else ""
    return column_name(table, name, lang) + (f"({_UNITS_WRITTEN.get(unit, unit)})" if unit else "")


def _words(column: Column, lang: str) -> dict[str, str]:
    """What a column's list offers, by the English word."""
    if column.name in _LEDGER_WORDS:
        return {word: japanese if lang == "ja" else word for word, japanese in _LEDGER_WORDS[column.name].items()}
    return {word: choice_name(word, lang) for word in CHOICES.get(column.choices or column.name, ())}


def _worded(table: str, frame: pd.DataFrame, lang: str) -> pd.DataFrame:
    listed = {name: words for name in frame.columns if (words := _words(TABLES[table][name], lang))}
    return frame.assign(**{name: frame[name].map(lambda c, w=words: w.get(c, c)) for name, words in listed.items()})


def _width(texts: Iterable[object]) -> int:
    widths = (sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in str(text)) for text in texts)
    return min(max(*widths, 6) + 3, _WIDEST)


def _add_sheet(book: Any, table: str, lang: str) -> Any:
    sheet = book.add_worksheet(table_name(table, lang))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.set_paper(9)
    return sheet


def _add_table(book: Any, table: str, frame: pd.DataFrame, lang: str) -> None:
    sheet = _add_sheet(book, table, lang)
    if len(frame.columns) <= _COLUMNS_ON_A_PAGE:
        sheet.fit_to_pages(1, 0)
    # As text, so that Excel leaves 007 and 1/50 as typed.
    text = book.add_format({"num_format": "@"})
    for at, (name, cells) in enumerate(frame.items()):
        column, header = TABLES[table][str(name)], header_of(table, str(name), lang)
        is_number, is_rare = column.type in ("number", "integer"), name not in _usual(table, lang)
        width = _width([header, *cells.dropna().head(100)])
        sheet.set_column(at, at, width, None if is_number else text, {"level": int(is_rare)})
        colour = "#fbd3a0" if column.required else "#f2f2f2" if is_rare else "#dce8f5"
        sheet.write_string(0, at, header, book.add_format({"bold": not is_rare, "bg_color": colour}))
        sheet.write_comment(0, at, _note(table, column, lang), {"x_scale": 2.5, "y_scale": 1.3})
        if words := _words(column, lang):
            sheet.data_validation(1, at, _ROWS_WITH_LISTS, at, _LIST | {"source": list(words.values())})
        for row, cell in enumerate(cells, 1):
            if pd.notna(cell) and is_number:
                sheet.write_number(row, at, float(cell))
            elif pd.notna(cell):
                sheet.write_string(row, at, str(cell))


def _note(table: str, column: Column, lang: str) -> str:
    note = looked_up("column_notes", column.note, lang)
    if (table, column.name) == ("prices", "unit_price"):
        note += "\n" + Message("type_over_price").worded(lang)
    return Message("required_note", note=note).worded(lang) if column.required else note


def _add_settings(book: Any, lang: str) -> None:
    sheet = _add_sheet(book, "settings", lang)
    sheet.fit_to_pages(1, 0)
    plain = book.add_format({"text_wrap": True, "valign": "top"})
    to_fill = book.add_format({"num_format": "@", "valign": "top", "bg_color": "#fffbe6", "border": 7})
    for at, width in enumerate((32, 16, 36, 90)):
        sheet.set_column(at, at, width)
    sheet.write_row(0, 0, HEADERS[lang], book.add_format({"bold": True, "bg_color": "#dce8f5"}))
    sheet.write_comment(0, 1, Message("empty_for_default").worded(lang), {"x_scale": 2})
    for row, setting in enumerate(setting_rows(lang), 1):
        sheet.write_row(row, 0, (setting.name, "", setting.unit, setting.explanation), plain)
        sheet.write_blank(row, 1, None, to_fill)
        if setting.choices:
            sheet.data_validation(row, 1, row, 1, _LIST | {"source": setting.choices})
