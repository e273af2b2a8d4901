"""A raw table's cells as arrays, with each fault tied to its row and its building."""

import copy
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crackcost.case.columns import combine, first_rows
from crackcost.case.tables import Texts
from crackcost.errors import FAULTS_LISTED, NO_PROBLEM, UNNAMED_BUILDING, Fault
from crackcost.inputs.tables import cells
from crackcost.inputs.tables.bars import parse_bars, parse_mesh
from crackcost.inputs.tables.schema import TABLES, Column
from crackcost.inputs.tables.storey_names import storey
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, cause_of
from crackcost.models.arrays import Flags, Floats, Ints

_PARSERS: dict[str, tuple[Callable[[str], Any], int]] = {
    "bars": (parse_bars, 7),
    "mesh": (parse_mesh, 5),
    "storey": (storey, 2),
}


def read_texts(column: pa.ChunkedArray, change: Callable[[str], str] = cells.identifier) -> tuple[Texts, Ints]:
    """The distinct texts of a column, and each row's index into them."""
    coded = pc.dictionary_encode(pc.fill_null(column.cast(pa.string()), "")).combine_chunks()
    return np.array([change(text) for text in coded.dictionary.to_pylist()], object), coded.indices.to_numpy()


def column_texts(raw: RawTable, column: str) -> list[str]:
    """Each row's text; empty where the table lacks the column."""
    if column not in raw.headers:
        return [""] * len(raw)
    texts, codes = read_texts(raw.cells[column])
    return list(texts[codes])


class Table:
    """The rows of some buildings. A table without a building column is repeated for each of them.

    `table[name]` is text ("" where empty) or numbers (NaN where empty or faulty); bars, meshes and
    storeys have several numbers, as the first axis.
    """

    def __init__(self, raw: RawTable, buildings: Sequence[str], faults: list[Fault]) -> None:
        self.raw, self.buildings, self.faults = raw, buildings, faults
        if "building" in raw.headers:
            position = {name: at for at, name in enumerate(buildings)}
            names, codes = read_texts(raw.cells["building"])
            self.building = np.array([position[name] for name in names], int)[codes]
            self._source = np.arange(len(raw))
        else:
            self.building = np.repeat(np.arange(len(buildings)), len(raw))
            self._source = np.tile(np.arange(len(raw)), len(buildings))
        self._faulty: dict[str | None, Flags] = {}
        self._values = {name: self._read(TABLES[raw.name][name]) for name in raw.cells.column_names}
        for column in TABLES[raw.name].values():
            if column.required:
                self.fault(
                    ~self.given(column.name),
                    column.name,
                    Message("cell_empty", note=Message("column_note", note=column.note)),
                )

    def __len__(self) -> int:
        return len(self.building)

    def has(self, column: str) -> bool:
        return column in self._values

    def repeated(self, rows: Ints, **texts: Texts) -> "Table":
        """These rows, each as often as it is listed, with some columns of text replaced."""
        table = copy.copy(self)
        table.building, table._source = self.building[rows], self._source[rows]
        table._values = {name: values[..., rows] for name, values in self._values.items()} | texts
        table._faulty = {name: flags[rows] for name, flags in self._faulty.items()}
        return table

    def __getitem__(self, name: str) -> Any:
        if name in self._values:
            return self._values[name]
        kind = TABLES[self.raw.name][name].type
        if kind in ("id", "text"):
            return np.full(len(self), "", object)
        return np.full((_PARSERS[kind][1], len(self)) if kind in _PARSERS else len(self), np.nan)

    def given(self, name: str) -> Flags:
        """Where something was typed, readable or not."""
        if not self.has(name):
            return np.zeros(len(self), bool)
        values = self[name]
        if values.dtype == object:
            return values != ""
        return ~np.isnan(np.atleast_2d(values)).all(axis=0) | self.faulty(name)

    def typed_like(self, name: str, pattern: str) -> Flags:
        """Where the cell's text has this pattern."""
        if name not in self.raw.headers or not pa.types.is_string(self.raw.cells[name].type):
            return np.zeros(len(self), bool)
        texts, codes = read_texts(self.raw.cells[name])
        return np.array([bool(re.search(pattern, text)) for text in texts], bool)[codes[self._source]]

    def faulty(self, *columns: str) -> Flags:
        """Rows with a fault in one of these columns, or in any if none is named."""
        found = np.zeros(len(self), bool)
        for column, rows in self._faulty.items():
            if not columns or column in columns:
                found |= rows
        return found

    def row_number(self, at: int) -> int:
        return int(self.raw.rows[self._source[at]])

    def place(self, at: int, column: str | None, problem: Message = NO_PROBLEM) -> Fault:
        typed = self.raw.cells[column][self._source[at]].as_py() if column in self.raw.headers else None
        return Fault(
            self.raw.file_of(self._source[at]),
            problem,
            self.row_number(at),
            self.raw.headers.get(column or "", column),
            None if typed in (None, "") else str(typed),
            self.buildings[self.building[at]],
        )

    def fault(self, rows: Flags | Ints, column: str | None, problem: Message | Callable[[int], Message]) -> None:
        """Record a fault in these rows. `problem` says what is wrong and what to do."""
        found = np.flatnonzero(rows) if rows.dtype == bool else np.unique(rows)
        if not len(found):
            return
        self._faulty.setdefault(column, np.zeros(len(self), bool))[found] = True
        seen: Counter[int] = Counter()
        for at, building in zip(found.tolist(), self.building[found].tolist(), strict=True):
            seen[building] += 1
            if seen[building] <= FAULTS_LISTED:
                self.faults.append(self.place(at, column, problem if isinstance(problem, str) else problem(at)))
        for building, count in seen.items():
            if count > FAULTS_LISTED:
                more = Message("more_rows_alike", count=count - FAULTS_LISTED)
                self.faults.append(Fault(self.raw.file, more, column=column, building=self.buildings[building]))

    def building_fault(self, building: int, problem: Message) -> None:
        """Record a fault that lies in no one row."""
        self.faults.append(Fault(self.raw.file, problem, building=self.buildings[building]))

    def refuse_several(self, columns: Sequence[str]) -> None:
        """Fault each row that fills in more than one of these."""
        given = np.array([self.given(name) for name in columns])
        for later, name in enumerate(columns):
            self.fault(
                given[later] & given[:later].any(axis=0), name, Message("give_only_one_of", columns=list(columns))
            )

    def refuse_repeats(self, keys: tuple[Any, ...], rows: Ints, column: str, code: str) -> None:
        """Fault those of `rows` whose keys an earlier one has. The message of this code is given that `row`."""
        codes = combine(self.building[rows], *keys)
        first = rows[first_rows(codes)[codes]]
        earlier = dict(zip(rows[first != rows].tolist(), first[first != rows].tolist(), strict=True))
        self.fault(np.array(list(earlier), int), column, lambda at: Message(code, row=self.row_number(earlier[at])))

    def _read(self, column: Column) -> Any:
        typed = self.raw.cells[column.name]
        if column.type in ("id", "text"):
            texts, codes = read_texts(typed, cells.identifier if column.type == "id" else str.strip)
            return texts[codes[self._source]]
        if column.type in _PARSERS:
            return self._parse_each(column, *_PARSERS[column.type])
        if column.choices:
            return self._parse_each(column, partial(cells.choice, group=column.choices))[0]
        scale, mark = self.raw.scales[column.name], self.raw.decimal_mark
        values = self._plain_numbers(typed)
        if column.type == "drift":
            if values is None or (np.abs(values * scale) >= cells.LARGEST_BARE_DRIFT).any():
                return self._parse_each(column, partial(cells.drift, scale=scale, mark=mark))[0]
            return values * scale
        if values is None:
            values = self._parse_each(column, partial(cells.number, column=column, scale=scale, mark=mark))[0]
        else:
            values = values * scale
        return self._within_range(column, values)

    def _plain_numbers(self, typed: pa.ChunkedArray) -> Floats | None:
        """The whole column at once, if it holds nothing but plain numbers."""
        if pa.types.is_string(typed.type):
            if self.raw.decimal_mark != ".":
                return None
            typed = pc.if_else(pc.equal(typed, ""), None, typed)
        try:
            values = typed.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return None
        return None if np.isinf(values).any() else values[self._source]

    def _parse_each(self, column: Column, parse: Callable[[str], Any], width: int = 1) -> Floats:
        texts, codes = read_texts(self.raw.cells[column.name], str.strip)
        codes = codes[self._source]
        values = np.full((width, len(texts)), np.nan)
        problems = {}
        for code, text in enumerate(texts):
            if not text or (not column.choices and cells.is_nothing(text)):
                continue
            try:
                values[:, code] = parse(text)
            except cells.CellError as error:
                problems[code] = cause_of(error)
        if problems:
            self.fault(np.isin(codes, list(problems)), column.name, lambda at: problems[codes[at]])
        return values[:, codes]

    def _within_range(self, column: Column, values: Floats) -> Floats:
        assert column.range
        outside = (values < column.range[0]) | (values > column.range[1])
        self.fault(outside, column.name, lambda at: cells.range_problem(values[at], column))
        if column.type == "integer":
            broken = ~outside & (values % 1 > 0)
            self.fault(broken, column.name, Message("not_a_whole_number"))
            outside |= broken
        return np.where(outside, np.nan, values)


def as_one_table(raw: RawTable, faults: list[Fault]) -> Table:
    """Each row once, whichever building it names, or none."""
    return Table(raw.with_texts("building", [UNNAMED_BUILDING] * len(raw)), [UNNAMED_BUILDING], faults)
