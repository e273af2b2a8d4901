"""A drift or displacement history: a measured channel, or an OpenSees recorder."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.numeric_text import read_numeric_text
from crackcost.inputs.schema import fold
from crackcost.inputs.text import decode_text, read_bytes
from crackcost.models.arrays import Floats
from crackcost.resources import config

_LEADING_LINES, _JUMP = 4, 3


@dataclass(frozen=True)
class ReadHistory:
    values: Floats
    dt_s: float | None


def read_history(path: Path, column: str | None, skip_rows: int | None) -> ReadHistory:
    """`column` is a number from 1, or a header."""

    def error(problem: str, value: str | None = None) -> InputError:
        return InputError(Fault(path.name, problem, value=value))

    lines = decode_text(read_bytes(path, config("limits")["record_megabytes"]), path.name).splitlines()
    table = read_numeric_text(lines, path.name, skip_rows or 0)
    width, names = table.values.shape[1], [fold(name) for name in table.names]
    choices = f"{1 + table.has_time} to {width}" + (f", or one of {', '.join(table.names)}" if names else "")
    if column is None:
        if width > 1 + table.has_time:
            raise error(f"the file has {width} columns. Say in `column` which is the history: {choices}.")
        at = width - 1
    elif fold(column) in names:
        at = names.index(fold(column))
    elif column.isdecimal() and 1 <= int(column) <= width:
        at = int(column) - 1
    else:
        raise error(f"the file has no such column. Give {choices}.", column)
    if at == 0 and table.has_time:
        raise error(f"this column is time; columns count from 1. Give {choices}.", column)
    values = table.values[:, at]
    # Kinks, not steps: a smooth history moves as far in one step as a header line lies off.
    steps = np.abs(np.diff(values, 2))
    if (
        width == 1
        and skip_rows is None
        and len(values) > 200
        and steps[:_LEADING_LINES].max() > _JUMP * np.median(np.sort(steps)[-20:])
    ):
        raise error(
            "the first lines do not fit the rest, and look like a header. Give skip_rows, or 0 if they are data."
        )
    return ReadHistory(values, float(np.median(table.steps)) if table.has_time else None)
