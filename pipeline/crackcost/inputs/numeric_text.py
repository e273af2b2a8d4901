"""Columns of numbers in a text file, under any lines of heading."""

import re
from dataclasses import dataclass

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.schema import plain
from crackcost.models.arrays import Floats
from crackcost.resources import config

_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|nan(\(ind\))?|inf)", re.I | re.ASCII)
_STEP_JITTER = 0.02


@dataclass(frozen=True)
class NumericText:
    heading: list[str]
    names: list[str]  # of the columns, if the last line of heading gives them
    values: Floats  # [row, column]

    @property
    def steps(self) -> Floats:
        return np.diff(self.values[:, 0])

    @property
    def has_time(self) -> bool:
        """Whether the first of several columns only ever rises, but for restarts of an analysis."""
        if self.values.shape[1] < 2:
            return False
        named = bool(self.names and re.match(r"(?i)(time|t\b|t_|sec|時刻|時間)", self.names[0]))
        return named or bool((self.steps > 0).mean() > 0.98)

    @property
    def is_even(self) -> bool:
        step = self.steps.mean()
        return bool(step > 0 and np.abs(self.steps - step).max() <= _STEP_JITTER * step)


def _fields(line: str, decimal_comma: bool) -> list[str]:
    line = line.replace('"', "")
    return (line.replace(",", ".").replace(";", " ") if decimal_comma else re.sub("[,;]", " ", line)).split()


def read_numeric_text(lines: list[str], file: str, skip: int = 0) -> NumericText:
    def error(problem: str, at: int | None = None) -> InputError:
        return InputError(Fault(file, problem, *(() if at is None else (at + 1, None, lines[at].strip()))))

    limit = config("limits")["record_points"]
    if len(lines) > limit + 1000:
        raise error(f"the file has {len(lines):,} lines and the limit is {limit:,}. Cut it to the shaking.")
    lines = [line if line.isascii() else plain(line) for line in lines]
    last = [line.strip() for line in lines[-50:] if re.search(r"\d", line)]
    decimal_comma = any(re.search(r"\d,\d", line) and re.search(r'[;\t]|\d +[-\d]|^"', line) for line in last)
    decimal_comma &= not any("." in line for line in last)
    rows: list[list[str]] = []
    numbers: list[int] = []
    heading = lines[:skip]
    for at, line in enumerate(lines[skip:], skip):
        fields = _fields(line, decimal_comma)
        if fields and all(map(_NUMBER.fullmatch, fields)):
            rows.append(fields)
            numbers.append(at)
        elif fields and not rows:
            heading.append(line)
        elif fields and not line.startswith("#"):
            raise error("this line should hold numbers only. Correct or remove it.", at)
    if len(rows) < 2:
        raise error("no known format and no columns of numbers were found here. Check that it is the right file.")
    width = len(rows[len(rows) // 2])
    if (before := numbers[0] - 1) >= skip and width > 1:
        # A first row with one bad cell would otherwise pass for a heading.
        fields = _fields(lines[before], decimal_comma)
        if len(fields) == width and re.fullmatch(r"0|0?\.\d+", fields[0]):
            raise error("this line should hold numbers only. Correct or remove it.", before)
    for fields, at in zip(rows, numbers, strict=True):
        if len(fields) != width:
            advice = "The file is cut off: get it again." if at == numbers[-1] else "Correct it, or pass over it."
            raise error(f"this line has {len(fields)} values and the others {width}. {advice}", at)
    values = np.array([[float(field.lower().replace("(ind)", "").replace("d", "e")) for field in row] for row in rows])
    if not (sound := (np.abs(values) < 1e100).all(axis=1)).all():
        raise error(
            "this is not a finite number: did the analysis diverge? Give a sound history.",
            numbers[sound.argmin()],
        )
    return NumericText(heading, _names(heading, width), values)


def _names(heading: list[str], width: int) -> list[str]:
    last = heading[-1].lstrip("#% ") if heading else ""
    for separator in (r"[,;\t]", r"\s{2,}", r"\s+(?![(\[])"):
        names = [name.strip('" ') for name in re.split(separator, last.strip(", ;\t"))]
        if len(names) == width and all(names):
            return names
    return []
