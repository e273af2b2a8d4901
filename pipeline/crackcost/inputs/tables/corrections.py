"""A study's corrections: what a column means, or a cell should say, in a file that stays as it came."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.delimited import read_delimited
from crackcost.inputs.files.grid import HeaderRule
from crackcost.inputs.files.spelling import fold, plain
from crackcost.inputs.tables.headers import match_header, unit_in, units_of
from crackcost.inputs.tables.ledger_headers import READ_TOGETHER
from crackcost.inputs.tables.schema import TABLE_NAMES, TABLES
from crackcost.inputs.tables.sheet import Sheet, row_of, text_column, texts_of
from crackcost.messages import Message, column_name

FILE_NAMES = {"en": "corrections.csv", "ja": "修正.csv"}
HEADERS = {
    "en": ("file", "row", "column", "value", "was", "row_was"),
    "ja": ("ファイル", "行", "列", "修正後", "修正前", "元の行"),
}
IGNORE = "ignore"
EVERY_ROW = -1  # written as "all"
_FIELD_OF = {fold(text): name for texts in HEADERS.values() for text, name in zip(texts, HEADERS["en"], strict=True)}
_ROW_SHOWN = 100  # characters
_UNREAD = "note"


class Correction(NamedTuple):
    """With a row and a column, a cell's text. With a column alone, its meaning; with neither, the file's table.

    A file, a row or a column whose `value` is IGNORE is not read. With EVERY_ROW, `column` is one of the table's
    own, and is given the value wherever the file has none.
    """

    file: str
    row: int | None
    column: str
    value: str
    was: str = ""
    row_was: str = ""

    @property
    def cells(self) -> list[str]:
        return [self.file, "all" if self.row == EVERY_ROW else str(self.row or ""), *self[2:]]

    @property
    def message(self) -> Message:
        if self.row == EVERY_ROW:
            return Fault(self.file, Message("correction_of_empty", value=self.value), None, self.column).message
        if self.row is None:
            what = (
                Message("correction_ignored")
                if self.value == IGNORE
                else Message("correction_read_as", name=self.value)
            )
        elif self.column:
            what = Message("correction_of_cell", was=self.was, value=self.value)
        else:
            what = Message("correction_row_left_out", starts=self.row_was[:_ROW_SHOWN])
        return Fault(self.file, what, self.row, self.column or None).message


def row_text(cells: list[str]) -> str:
    """It tells a row from the one that has its number in a later version of the file."""
    return " ".join(" ".join(cells).split())


def read_corrections(data: bytes, file: str) -> dict[int, Correction]:
    """By their rows."""
    grid = read_delimited(HeaderRule(lambda text: _FIELD_OF.get(fold(text)), HEADERS["en"]), data, file)
    if grid is None:
        return {}
    columns = {
        _FIELD_OF.get(fold(text)): texts_of(cells) for text, cells in zip(grid.headers, grid.columns, strict=True)
    }
    corrections = {}
    for at, number in enumerate(grid.row_numbers.tolist()):
        named, row, *rest = cells = [_as_typed(columns[name][at]) if name in columns else "" for name in HEADERS["en"]]
        if row not in ("", "all") and not (row.isdecimal() and int(row)):
            raise InputError(Fault(file, Message("correction_row_number"), number, "row", row))
        if any(cells):
            corrections[number] = Correction(named, EVERY_ROW if row == "all" else int(row) if row else None, *rest)
    return corrections


def _as_typed(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return text.strip().removeprefix("'") if text.startswith(("'=", "'+", "'-", "'@")) else text.strip()


@dataclass
class Corrections:
    file: str = FILE_NAMES["en"]
    by_row: dict[int, Correction] = field(default_factory=dict)
    sheets: dict[str, Sheet] | None = None  # if they are to be kept: each that was read, before its corrections
    _used: set[int] = field(default_factory=set)

    def table_of(self, file: str) -> str | None:
        """The table that a file is to be read as, whatever its name."""
        for number, each in self.by_row.items():
            if (each.file, each.row, each.column) == (file, None, "") and fold(each.value) in TABLE_NAMES:
                self._used.add(number)
                return TABLE_NAMES[fold(each.value)]
        return None

    def leaves_out(self, file: str) -> bool:
        """A whole file, or a sheet of one."""
        own = {at for at, each in self.by_row.items() if each[:4] == (file, None, "", IGNORE)}
        self._used |= own
        return bool(own)

    def applied(self, sheet: Sheet) -> tuple[Sheet, list[int]]:
        """Also returns the rows that are left out."""
        if self.sheets is not None:
            self.sheets[sheet.file] = sheet
        own = {
            at: each
            for at, each in self.by_row.items()
            if each.file == sheet.file and (each.row or each.column) and each.row != EVERY_ROW
        }
        self._used |= own.keys()
        if faults := [Fault(self.file, problem, at) for at, each in own.items() if (problem := _misfit(each, sheet))]:
            raise InputError(faults)
        typed, columns = [text.strip() for text in sheet.headers], list(sheet.columns)
        for each in (each for each in own.values() if each.row and each.column):
            texts = texts_of(columns[typed.index(each.column)])
            texts[int(np.flatnonzero(sheet.rows == each.row)[0])] = each.value
            columns[typed.index(each.column)] = text_column(texts)
        meanings = {each.column: each.value for each in own.values() if not each.row}
        left_out = [each.row for each in own.values() if each.row and not each.column]
        return replace(sheet, headers=_headers_meant(sheet, meanings), columns=columns), left_out

    def for_empty_cells(self, table: str, file: str) -> dict[str, str]:
        """By column."""
        own = {
            at: each
            for at, each in self.by_row.items()
            if (each.file, each.row) == (file, EVERY_ROW) and each.column in TABLES[table]
        }
        self._used |= own.keys()
        return {each.column: each.value for each in own.values()}

    def notices(self) -> list[Notice]:
        notices = []
        for code, is_used in (("corrected", True), ("correction_unused", False)):
            if told := [each.message for at, each in self.by_row.items() if (at in self._used) == is_used]:
                notices.append(make_notice(WHOLE_STUDY, code, list(told)))
        return notices


def _misfit(correction: Correction, sheet: Sheet) -> Message | None:
    typed, column = [text.strip() for text in sheet.headers], correction.column
    if column and typed.count(column) != 1:
        return Message("correction_without_column", file=sheet.file, header=column)
    if not correction.row:
        is_known = correction.value == IGNORE or _header_meant(sheet.name, column, correction.value)
        return None if is_known else Message("correction_meaning_unknown", header=column, name=correction.value)
    found = np.flatnonzero(sheet.rows == correction.row)
    cells = row_of(sheet.columns, int(found[0])) if len(found) else None
    if (
        cells is None
        or correction.row_was not in ("", row_text(cells))
        or (cells[typed.index(column)] != correction.was if column else correction.value != IGNORE)
    ):
        return Message("correction_outdated", file=sheet.file, row=correction.row)
    return None


def _header_meant(table: str, typed: str, meaning: str) -> str | None:
    """With the unit that was typed, so that 坪 or 千円 still count. None if that is no unit of the column."""
    if not (found := match_header(table, meaning)):
        return None
    column = TABLES[table][found.column]
    if found.scale != 1 or not (units := units_of(column)):
        return meaning
    unit = unit_in(typed) or max(
        (each for each in units if not each.isascii() and each in plain(typed)), key=len, default=""
    )
    # The Japanese name has no unit in it, and so takes that of the sheet's title.
    header = column_name(table, column.name, "ja") + (f" ({unit})" if unit else "")
    return header if match_header(table, header) else None


def _headers_meant(sheet: Sheet, meanings: dict[str, str]) -> list[str]:
    """A column that had one of the given meanings by its own header gives way, unless the two are read together."""
    meant = {typed: _header_meant(sheet.name, typed, meaning) or _UNREAD for typed, meaning in meanings.items()}
    taken = {found.column for header in meant.values() if (found := match_header(sheet.name, header))}
    taken -= set(READ_TOGETHER)
    return [
        meant.get(text.strip(), _UNREAD if own in taken else text)
        for text, own in zip(sheet.headers, sheet.meanings, strict=True)
    ]
