"""A drift or displacement history: a measured channel, or an OpenSees recorder."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.number_shapes import numeric_heading_lines
from crackcost.inputs.files.numeric_text import NumericText, read_numeric_text
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.files.text import decode_text, read_bytes
from crackcost.models.arrays import Floats
from crackcost.resources import config

_SHORTEST_RAMP = 10


@dataclass(frozen=True)
class History:
    values: Floats
    dt_s: float | None  # the median step, where the file has a time column


def read_history(path: Path, column: str | None, skip_rows: int | None) -> History:
    """`column` is a number from 1, or a header. `skip_rows` of 0 vouches that the first lines are data."""
    text = decode_text(read_bytes(path, config("limits")["record_megabytes"]), path.name)
    table = read_numeric_text(text, path.name, skip_rows or 0)
    values = table.values[:, _place(table, column, path.name)]
    may_hide_heading = table.values.shape[1] == 1 and skip_rows != 0
    if may_hide_heading and (lines := numeric_heading_lines(table.first_fields, values)):
        problem = (
            f"the first {lines} number(s) do not fit the rest, and look like a header. "
            "Pass over them with skip_rows, or give skip_rows 0 if the file starts with data."
        )
        raise InputError(Fault(path.name, problem, value=table.first_fields[0]))
    step_s = 0.0 if table.time_s is None else float(np.median(np.diff(table.time_s)))
    return History(values, float(f"{step_s:.9g}") if step_s > 0 else None)


def _place(table: NumericText, column: str | None, file: str) -> int:
    data = table.data_columns
    if column is None and len(data) == 1:
        return data[0]

    def error(problem: str) -> InputError:
        numbers = f"{data[0] + 1} to {data[-1] + 1}" if len(data) > 1 else f"{data[0] + 1}"
        names = ", ".join(table.names[at] for at in data) if table.names else ""
        choices = f"{numbers}, or one of {names}" if names else numbers
        return InputError(Fault(file, f"{problem} Give {choices}.", value=column))

    if not data:
        raise InputError(Fault(file, "the file holds only time or row numbers. Give the history's file."))
    if column is None:
        raise error(f"the file has {table.values.shape[1]} columns: say in `column` which is the history.")
    typed = fold(column)
    found = [at for at, name in enumerate(table.names) if fold(name) == typed]
    found = found or [at for at, name in enumerate(table.names) if fold(name.partition("(")[0]) == typed]
    numbered = [at for at in range(table.values.shape[1]) if column.strip() == str(at + 1)]
    if len({*found, *numbered}) > 1:
        raise error("this could mean more than one column: rename the headers, or use another name.")
    if not (found or numbered):
        raise error("the file has no such column.")
    at = (found or numbered)[0]
    if at not in data or _is_ramp(table.values[:, at]):
        raise error("this column is time, or rises as steadily; columns count from 1.")
    return at


def _is_ramp(values: Floats) -> bool:
    steps = np.diff(values)
    return len(values) >= _SHORTEST_RAMP and bool(steps.min() > 0 and np.ptp(steps) < 0.01 * steps.mean())
