"""A grid to a table with known columns: headers matched, and empty, unit and totals rows taken out."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.grid import Grid
from crackcost.inputs.files.spelling import fold, plain
from crackcost.inputs.tables.headers import Header, is_unit, likely_meaning, match_header
from crackcost.inputs.tables.schema import TABLES
from crackcost.models.arrays import Flags, Ints

_TOTAL_WORDS = r"(?i)^((sub|grand ?)?totals?|sum|(合|小|総|総合)?[\s　]*計)[:：]?$"
_ONLY_A_NUMBER = re.compile(r"[-+¥$\d.,%eE\s]*")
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

    @classmethod
    def absent(cls, name: str) -> "RawTable":
        return cls(name, name, pa.table({}), {}, {}, np.array([], int), ".")

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Ints) -> "RawTable":
        if not len(rows):
            return replace(self, cells=self.cells.schema.empty_table(), rows=self.rows[:0])
        # Taking from the slice alone spares Arrow joining all the chunks of a large table each time.
        low = rows.min()
        cells = self.cells.slice(low, rows.max() - low + 1).take(rows - low)
        return replace(self, cells=cells, rows=self.rows[rows])


def tidy(name: str, grid: Grid, notices: list[Notice]) -> RawTable:
    columns = [_trimmed(cells) for cells in grid.columns]
    filled = [_is_filled(cells) for cells in columns]
    kept = np.logical_or.reduce(filled)
    headers = list(grid.headers)
    for at in np.flatnonzero(kept)[:2].tolist():
        kept[at] = not _is_second_header_row(name, headers, _row(columns, at))
    if _is_text(columns[0]):
        kept &= ~(pc.starts_with(columns[0], "#").to_numpy() & _is_comment(name, filled))
    totals = _totals_rows(name, headers, columns, kept)
    if totals:
        kept[totals] = False
        places = [f"{grid.file}: {row}" for row in grid.row_numbers[totals]]
        notices.append(make_notice(WHOLE_STUDY, "totals_row", places))
    used = [bool((flags & kept).any()) for flags in filled]
    matched = _match(name, headers, used, grid, notices)
    cells = pa.table({header.column: columns[at] for at, header in matched.items()})
    return RawTable(
        name,
        grid.file,
        cells if kept.all() else cells.filter(kept),
        {header.column: headers[at].strip() for at, header in matched.items()},
        {header.column: header.scale for header in matched.values()},
        grid.row_numbers[kept],
        _decimal_mark(name, cells, grid.decimal_mark),
    )


def _is_text(cells: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_string(cells.type))


def _trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Most columns are printable ASCII without a space, which is quicker to see than to trim."""
    buffers = [chunk.buffers()[2] or b"" for chunk in cells.chunks] if _is_text(cells) else []
    spaced = any(np.frombuffer(buffer, np.int8).min(initial=127) <= ord(" ") for buffer in buffers)
    return pc.utf8_trim_whitespace(cells) if spaced else cells


def _is_filled(cells: pa.ChunkedArray) -> Flags:
    flags = pc.not_equal(cells, "") if _is_text(cells) else pc.invert(pc.is_null(cells, nan_is_null=True))
    return flags.to_numpy()


def _is_comment(name: str, filled: list[Flags]) -> Flags:
    """A line that starts with # may also be member #1, but then it has the cells of a row."""
    return np.add.reduce(filled, dtype=np.int16) == 1 if name != "buildings" else np.zeros_like(filled[0])


def _row(columns: list[pa.ChunkedArray], at: int) -> list[str]:
    return ["" if (value := cells[at].as_py()) is None else str(value) for cells in columns]


def _is_second_header_row(name: str, headers: list[str], row: list[str]) -> bool:
    """The header again (merged cells), or units under it, which are then added to `headers`."""
    typed = {at: cell for at, cell in enumerate(row) if cell not in ("", "-", headers[at].strip())}
    units = {at: plain(cell).strip("()[]") for at, cell in typed.items()}
    if not all(map(is_unit, units.values())):
        return False
    known = [found.column for at in units if (found := match_header(name, headers[at]))]
    if any(TABLES[name][column].type not in ("number", "integer", "drift") for column in known):
        return False
    for at, unit in units.items():
        headers[at] = f"{headers[at]} ({unit})"
    return True


def _totals_rows(name: str, headers: list[str], columns: list[pa.ChunkedArray], kept: Flags) -> list[int]:
    """Rows of nothing but a word for "total" and sums."""
    matches = [match_header(name, header) for header in headers]
    labelled = np.zeros(len(kept), bool)
    for cells in columns[:4]:
        if _is_text(cells):
            labels = pc.unique(cells)
            words = labels.filter(pc.match_substring_regex(labels, _TOTAL_WORDS))
            labelled |= pc.is_in(cells, words).to_numpy() if len(words) else False
    is_sequence = "scenario" in TABLES[name]
    keys = [at for at, found in enumerate(matches) if is_sequence and found and found.column == "event"]
    totals = []
    for at in np.flatnonzero(labelled & kept).tolist():
        row = _row(columns, at)
        is_label = [bool(re.match(_TOTAL_WORDS, cell)) for cell in row]
        only_sums = all(
            label or _ONLY_A_NUMBER.fullmatch(plain(cell)) for label, cell in zip(is_label, row, strict=True)
        )
        # A scenario may be called "total", but then its rows go on to name an event.
        if only_sums and not any(row[key] and not is_label[key] for key in keys):
            totals.append(at)
    return totals


def _match(name: str, headers: list[str], used: list[bool], grid: Grid, notices: list[Notice]) -> dict[int, Header]:
    matched: dict[int, Header] = {}
    faults, ignored = [], []
    header_row = grid.first_row - 1
    for at, text in enumerate(headers):
        if found := match_header(name, text):
            if all(found.column != other.column for other in matched.values()):
                matched[at] = found
            elif found.column != "note":
                faults.append(Fault(grid.file, f"{found.column} is given twice. Keep one.", header_row, text))
    absent = set(TABLES[name]) - {found.column for found in matched.values()}
    for at, text in enumerate(headers):
        if match_header(name, text) or not used[at]:
            continue
        if meant := likely_meaning(name, text, absent):
            problem = (
                f"this column is not known, but looks like {meant}. "
                "Rename it to that, or to something unlike it if it is to be ignored."
            )
            faults.append(Fault(grid.file, problem, header_row, text))
            absent.discard(meant)
        else:
            ignored.append(f"{grid.file}: {text.strip() if fold(text) else f'({at + 1})'}")
    for column in TABLES[name].values():
        if column.required and column.name in absent:
            faults.append(Fault(grid.file, f"this column is missing. Add it. {column.note}", header_row, column.name))
    if faults:
        raise InputError(faults)
    if ignored:
        notices.append(make_notice(WHOLE_STUDY, "ignored_column", ignored))
    return matched


def _decimal_mark(name: str, cells: pa.Table, assumed: str | None) -> str | None:
    numeric = [
        cells[column]
        for column in cells.column_names
        if TABLES[name][column].type in ("number", "drift") and _is_text(cells[column])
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
