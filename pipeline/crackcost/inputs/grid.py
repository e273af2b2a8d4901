"""A sheet of cells, before anyone knows what its columns mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from crackcost.errors import Fault, InputError
from crackcost.inputs.headers import match_header
from crackcost.inputs.schema import TABLES
from crackcost.models.arrays import Ints
from crackcost.resources import config

HEADER_WITHIN_ROWS = 50


@dataclass
class Grid:
    file: str
    headers: list[str]
    columns: list[pa.ChunkedArray]  # text, or numbers where the source has typed columns
    first_row: int  # as a spreadsheet numbers the first row under the header
    decimal_mark: str | None = "."  # what to assume where the numbers do not show it

    @property
    def row_numbers(self) -> Ints:
        return np.arange(len(self.columns[0]) if self.columns else 0) + self.first_row


def find_header(table: str, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """Among title rows and data, the row that names most columns: (how many, its index)."""
    scores = [
        len({found.column for cell in row if len(cell) < 80 and (found := match_header(table, cell))})
        for row in rows[:HEADER_WITHIN_ROWS]
    ]
    best = max(scores, default=0)
    return best, scores.index(best) if scores else 0


def no_header_error(table: str, file: str) -> InputError:
    names = ", ".join([name for name in TABLES[table] if name != "building"][:6])
    return InputError(Fault(file, f"no header row was found. Put one on top, with columns such as {names}."))


def check_row_limit(rows: int, file: str) -> None:
    limit = config("limits")["table_rows"]
    if rows > limit:
        raise InputError(Fault(file, f"the table has {rows:,} rows and the limit is {limit:,}. Split the study."))


def text_columns(rows: Sequence[Sequence[str]], width: int) -> list[pa.ChunkedArray]:
    return [
        pa.chunked_array([pa.array([row[at] if at < len(row) else "" for row in rows], pa.string())])
        for at in range(width)
    ]
