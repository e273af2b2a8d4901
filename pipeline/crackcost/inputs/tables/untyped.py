"""A grid to a table with known columns: headers matched, rows that hold no data taken out, and shorthand spelt out."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.case.tables import Texts
from crackcost.errors import FAULTS_LISTED, Fault, InputError
from crackcost.inputs.files.grid import NO_VALUE, Grid
from crackcost.inputs.files.spelling import plain
from crackcost.inputs.tables.corrections import Corrections
from crackcost.inputs.tables.degrees import with_degrees_joined
from crackcost.inputs.tables.header_rows import is_lower_row, is_upper_row, join_rows, with_units_of_title
from crackcost.inputs.tables.headers import Header, match_header, unit_in
from crackcost.inputs.tables.ledger_headers import with_like_columns_joined
from crackcost.inputs.tables.ledger_rows import one_row_a_building
from crackcost.inputs.tables.matching import matched_columns
from crackcost.inputs.tables.other_rows import other_rows
from crackcost.inputs.tables.schema import TABLES
from crackcost.inputs.tables.sheet import Sheet, is_text, may_hold, row_of, text_column
from crackcost.inputs.tables.shorthand import fill_dittos, split_sizes, spread_floors
from crackcost.messages import Message
from crackcost.models.arrays import Flags, Ints

_FURTHER_HEADER_ROWS = 2  # on each side of the one that names most columns
# A separator that cannot be one of thousands shows the file's decimal mark.
_SHOWS_MARK = r"^[-+]?(0{0}\d+|\d+{0}(\d{{1,2}}|\d{{4,}})|\d{{4,}}{0}\d+|[\d{1}]+{1}\d{{3}}{0}\d+)\s*%?$"


@dataclass(frozen=True)
class RawTable:
    """Cells still as typed, under the names of the schema."""

    name: str
    file: str
    cells: pa.Table
    headers: dict[str, str]  # as typed
    scales: dict[str, float]  # from the header's unit to the column's
    rows: Ints
    decimal_mark: str | None
    files: Texts | None = None  # by row, where it was joined from several
    made: tuple[str, ...] = ()  # the columns that we added

    @classmethod
    def absent(cls, name: str) -> "RawTable":
        return cls(name, name, pa.table({}), {}, {}, np.array([], int), ".")

    @classmethod
    def of_rows(cls, name: str, file: str, rows: list[dict[str, Any]], numbers: list[int]) -> "RawTable":
        """Rows that we made, under the schema's names. `numbers` are those of the user's rows that they came from."""
        columns = {}
        filled = set().union(*rows)
        for column in (column for column in TABLES[name] if column in filled):
            cells = pa.array([row.get(column) for row in rows])
            columns[column] = pc.fill_null(cells, "") if is_text(cells) else cells
        headers = {column: column for column in columns}
        return cls(name, file, pa.table(columns), headers, dict.fromkeys(columns, 1.0), np.array(numbers, int), ".")

    def with_texts(self, column: str, texts: list[str]) -> "RawTable":
        cells = self.cells.drop_columns([column] * (column in self.headers)).append_column(column, text_column(texts))
        made = self.made if column in self.headers else (*self.made, column)
        return replace(self, cells=cells, headers={column: column} | self.headers, made=made)

    def file_of(self, at: int) -> str:
        return self.file if self.files is None else self.files[at]

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Ints) -> "RawTable":
        if not len(rows):
            return replace(self, cells=self.cells.schema.empty_table(), rows=self.rows[:0])
        # Taking from the slice alone spares Arrow joining all the chunks of a large table each time.
        low = rows.min()
        cells = self.cells.slice(low, rows.max() - low + 1).take(rows - low)
        return replace(self, cells=cells, rows=self.rows[rows], files=None if self.files is None else self.files[rows])


def tidy(name: str, grid: Grid, notices: list[Notice], corrections: Corrections | None = None) -> RawTable:
    grid = with_degrees_joined(grid) if name in ("buildings", "places") else grid
    columns = [_trimmed(cells) for cells in grid.columns]
    filled = [_is_filled(cells) for cells in columns]
    kept = np.logical_or.reduce(filled)
    headers, header_rows = _whole_header(name, grid, columns, kept)
    if is_text(columns[0]):
        kept &= ~(pc.starts_with(columns[0], "#").to_numpy() & _is_comment(name, filled))
    sheet = Sheet(name, grid.file, headers, columns, grid.row_numbers)
    as_typed: dict[str, str] = {}
    if corrections:
        sheet, left_out = corrections.applied(sheet)
        as_typed, headers = dict(zip(sheet.headers[::-1], headers[::-1], strict=True)), sheet.headers
        filled = [
            own if new is old else _is_filled(new) for own, old, new in zip(filled, columns, sheet.columns, strict=True)
        ]
        kept[np.array(left_out, int) - grid.first_row] = False
    for code, rows in other_rows(sheet, header_rows, filled, kept).items():
        kept[rows] = False
        _note_rows(code, grid.file, sheet.rows[rows], notices)
    sheet = split_sizes(fill_dittos(sheet if kept.all() else sheet.take(np.flatnonzero(kept))))
    titled = with_units_of_title(name, sheet.headers, grid.above)
    borrowed = [
        text for at, text in enumerate(headers) if not any(unit_in(text) in plain(row[at]) for row in header_rows)
    ]
    _note_borrowed_units(sheet, [*borrowed, *(text for text in titled if text not in sheet.headers)], notices)
    sheet = replace(sheet, headers=titled)
    sheet = _as_ledger(sheet, grid, notices) if name == "buildings" else sheet
    matched = matched_columns(
        name, sheet.headers, [bool(_is_filled(cells).any()) for cells in sheet.columns], grid, notices
    )
    _refuse_cells_without_value(sheet, matched)
    for code, marked in (("hidden_rows", grid.hidden_rows), ("struck_rows", grid.struck_rows)):
        _note_rows(code, grid.file, np.intersect1d(sheet.rows, marked) if marked else sheet.rows[:0], notices)
    if grid.is_hidden and len(sheet.rows):
        notices.append(make_notice(WHOLE_STUDY, "hidden_sheet", [grid.file]))
    sheet, spread_rows = spread_floors(sheet)
    _note_rows("floor_ranges", grid.file, spread_rows, notices)
    cells = pa.table({header.column: sheet.columns[at] for at, header in matched.items()})
    return RawTable(
        name,
        grid.file,
        cells,
        {header.column: as_typed.get(sheet.headers[at], sheet.headers[at]).strip() for at, header in matched.items()},
        {header.column: header.scale for header in matched.values()},
        sheet.rows,
        _decimal_mark(name, cells, grid.decimal_mark),
    )


def _as_ledger(sheet: Sheet, grid: Grid, notices: list[Notice]) -> Sheet:
    sheet, changed = one_row_a_building(sheet, grid.merged)
    for code, rows in changed.items():
        _note_rows(code, grid.file, np.array(rows), notices)
    sheet, joined = with_like_columns_joined(sheet)
    if joined:
        notices.append(make_notice(WHOLE_STUDY, "columns_joined", [f"{grid.file}: {headers}" for headers in joined]))
    return sheet


def _note_rows(code: str, file: str, rows: Ints, notices: list[Notice]) -> None:
    if len(rows):
        notices.append(make_notice(WHOLE_STUDY, code, [f"{file}: {row}" for row in rows]))


def _note_borrowed_units(sheet: Sheet, headers: list[str], notices: list[Notice]) -> None:
    """How far a title's unit reaches, or that of a heading to the left, is our reading."""
    scaled = [text for text in headers if (found := match_header(sheet.name, text)) and found.scale != 1]
    if scaled:
        notices.append(make_notice(WHOLE_STUDY, "borrowed_unit", [f"{sheet.file}: {text}" for text in scaled]))


def _whole_header(
    name: str, grid: Grid, columns: list[pa.ChunkedArray], kept: Flags
) -> tuple[list[str], list[list[str]]]:
    """The joined header, and the rows that it was made of. Those under the first are taken out of `kept`."""
    headers, rows = list(grid.headers), [[text.strip() for text in grid.headers]]
    for upper in [row for row in grid.above if any(map(str.strip, row))][::-1][:_FURTHER_HEADER_ROWS]:
        if is_upper_row(name, upper, headers):
            headers = join_rows(name, upper, headers, grid.file, grid.first_row - 1)
            rows.append([text.strip() for text in [*upper, *[""] * len(headers)][: len(headers)]])
    for at in np.flatnonzero(kept)[:_FURTHER_HEADER_ROWS].tolist():
        row = row_of(columns, at)
        if not is_lower_row(name, headers, row):
            break
        typed = ["" if cell == text else cell for cell, text in zip(row, rows[0], strict=True)]
        headers, kept[at] = join_rows(name, headers, typed, grid.file, grid.first_row + at), False
        rows.append(row)
    return headers, rows


def _refuse_cells_without_value(sheet: Sheet, matched: dict[int, Header]) -> None:
    problem = Message("formula_without_value")
    faults = [
        Fault(sheet.file, problem, int(row), sheet.headers[at], Message("blank_formula"))
        for at, header in matched.items()
        if header.column != "note" and may_hold(sheet.columns[at], NO_VALUE)
        for row in sheet.rows[pc.equal(sheet.columns[at], NO_VALUE).to_numpy()][:FAULTS_LISTED]
    ]
    if faults:
        raise InputError(faults)


def _trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Most columns are printable ASCII without a space, which is quicker to see than to trim."""
    buffers = [chunk.buffers()[2] or b"" for chunk in cells.chunks] if is_text(cells) else []
    spaced = any(np.frombuffer(buffer, np.int8).min(initial=127) <= ord(" ") for buffer in buffers)
    return pc.utf8_trim_whitespace(cells) if spaced else cells


def _is_filled(cells: pa.ChunkedArray) -> Flags:
    flags = pc.not_equal(cells, "") if is_text(cells) else pc.invert(pc.is_null(cells, nan_is_null=True))
    return flags.to_numpy()


def _is_comment(name: str, filled: list[Flags]) -> Flags:
    """A line that starts with # may also be member #1, but then it has the cells of a row."""
    return (
        np.add.reduce(filled, dtype=np.int16) == 1 if name not in ("buildings", "places") else np.zeros_like(filled[0])
    )


def _decimal_mark(name: str, cells: pa.Table, assumed: str | None) -> str | None:
    numeric = [
        cells[column]
        for column in cells.column_names
        if TABLES[name][column].type in ("number", "drift") and is_text(cells[column])
    ]

    def shows(mark: str, other: str) -> bool:
        pattern = _SHOWS_MARK.format(re.escape(mark), re.escape(other))
        return any(
            pc.any(pc.match_substring_regex(column, pattern)).as_py()
            for column in numeric
            if any(mark.encode() in bytes(chunk.buffers()[2] or b"") for chunk in column.chunks)
        )

    if shows(",", "."):
        return None if shows(".", ",") else ","
    return assumed or ("." if shows(".", ",") else None)
