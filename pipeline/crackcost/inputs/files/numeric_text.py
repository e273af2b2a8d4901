"""Columns of numbers in a text file, under any lines of heading."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.number_shapes import is_cut_short
from crackcost.inputs.files.spelling import plain
from crackcost.models.arrays import Floats
from crackcost.resources import config

_NOT_FINITE = r"nan(?:\(\w+\))?|inf(?:inity)?|1\.#\w+|\*{3,}"
_NUMBER = re.compile(rf"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|{_NOT_FINITE})", re.I | re.ASCII)
_TIME = re.compile(r"(?i)time(?![a-z])|時刻|時間|経過時間")
# Or the second floor, or a transverse component: such a column is time only if it rises.
_PERHAPS_TIME = re.compile(r"(?i)(t|secs?|seconds?)(?![a-z])")
_COUNTER = re.compile(r"(?i)(step|no|index|sample)\.?|番号|ステップ")
_UNIT_ONLY = re.compile(r"(?i)[(\[]?(m?s|m?sec|rad|%|gal|m?g|(m|cm|mm|in|ft)(/s\S*)?)[)\]]?")
_HEADING_LINES = 1000
_RESTART_SHARE = 0.02


@dataclass(frozen=True)
class NumericText:
    heading: list[str]
    names: list[str]  # of the columns, if the heading gives them
    values: Floats  # [row, column]
    first_fields: list[str]  # the first column's top rows, as written

    @cached_property
    def time_column(self) -> int | None:
        """The column named as time; or the first of several, if it only rises but for restarts."""
        if self.values.shape[1] < 2:
            return None
        named = [at for at, name in enumerate(self.names) if _TIME.match(name)]
        named += [at for at, name in enumerate(self.names) if _PERHAPS_TIME.match(name) and self._mostly_rises(at)]
        if named or (self.names and _COUNTER.fullmatch(self.names[0])):
            return (*named, None)[0]
        rows, restarts = len(self.values), (np.diff(self.values[:, 0]) <= 0).sum()
        return 0 if restarts <= max(_RESTART_SHARE * rows, rows > 10) else None

    def _mostly_rises(self, at: int) -> bool:
        steps = np.diff(self.values[:, at])
        return bool((steps < 0).sum() <= 0.1 * (steps > 0).sum() and steps.any())

    @property
    def data_columns(self) -> list[int]:
        """Those that are neither time nor a row number."""
        counters = [at for at, name in enumerate(self.names) if _COUNTER.fullmatch(name)]
        return [at for at in range(self.values.shape[1]) if at not in (self.time_column, *counters)]

    @property
    def time_s(self) -> Floats | None:
        if (at := self.time_column) is None:
            return None
        in_ms = self.names and re.search(r"(?i)(?<![a-z])(ms|msec|millisec\w*)(?![a-z])", self.names[at])
        return self.values[:, at] / (1000 if in_ms else 1)


def read_numeric_text(text: str, file: str, skip: int = 0) -> NumericText:
    limit = config("limits")["record_points"]
    if (count := max(text.count("\n"), text.count("\r"))) > limit + _HEADING_LINES:
        problem = f"the file has {count:,} lines and the limit is {limit:,}. Cut it to the shaking."
        raise InputError(Fault(file, problem))
    lines = [line if line.isascii() else plain(line) for line in text.rstrip("\x1a").splitlines()]

    def error(problem: str, at: int) -> InputError:
        return InputError(Fault(file, problem, at + 1, value=lines[at].strip()))

    decimal_comma = _has_decimal_comma(lines[-200:])
    heading, rows, places = lines[:skip], [], []
    for at, line in enumerate(lines[skip:], skip):
        fields = _fields(line, decimal_comma)
        if fields and all(map(_NUMBER.fullmatch, fields)):
            rows.append(fields)
            places.append(at)
        elif fields and not rows and (_is_comment(line) or not _is_spoilt_row(fields, heading)):
            heading.append(line)
        elif fields and not _is_comment(line):
            advice = "Is the file cut off?" if at == len(lines) - 1 else "Correct or remove it."
            raise error(f"this line should hold numbers only, and no empty cell. {advice}", at)
    if len(rows) < 2:
        problem = "no known format and no columns of numbers were found. Check the file; remove any column of text."
        raise InputError(Fault(file, problem))
    width = len(rows[(len(rows) - 1) // 2])
    if (before := places[0] - 1) >= skip and width > 1:
        # A first row with one bad cell would otherwise pass for a heading.
        fields = _fields(lines[before], decimal_comma)
        if len(fields) == width and re.fullmatch(r"0|0?\.\d+", fields[0]):
            raise error("this line should hold numbers only. Correct or remove it.", before)
    for fields, at in zip(rows, places, strict=True):
        if len(fields) != width:
            advice = "The file is cut off: get it again." if at == places[-1] else "Correct or remove it."
            raise error(f"this line has {len(fields)} values and the others {width}. {advice}", at)
    values = _as_floats(rows)
    if not (sound := (np.abs(values) < 1e100).all(axis=1)).all():
        problem = "this is not a finite number: did the analysis diverge? Give a sound history."
        raise error(problem, places[sound.argmin()])
    if not text[-1].isspace() and is_cut_short([row[-1] for row in rows[-50:]], values[:, -1]):
        raise error("the file is cut off inside its last number. Get it again.", places[-1])
    return NumericText(heading, _names(heading, width), values, [row[0] for row in rows[:50]])


def _has_decimal_comma(lines: list[str]) -> bool:
    """Where something else parts the columns, or what follows a lone comma starts with a needless zero."""
    numeric = [line.strip() for line in lines if re.fullmatch(r'[-+\d\s.,;"eE]+', line)]
    if any("." in line for line in numeric):
        return False
    parted = r'\d,\d[^,]*[;\t ][-+\d]|[;\t ]-?\d+,\d|"-?\d+,\d|^-?\d+,0\d'
    return any(re.search(parted, line) for line in numeric)


def _fields(line: str, decimal_comma: bool) -> list[str]:
    """An empty cell between two others stays, so that it cannot shift the columns."""
    if decimal_comma:
        line = line.replace('","', ";").replace(",", ".")
    line = line.replace('"', "").replace(";", ",").strip(", \t")
    return [field for cell in line.split(",") for field in cell.split() or [""]] if line else []


def _is_comment(line: str) -> bool:
    """A spreadsheet's #N/A or #DIV/0! is none."""
    return bool(re.match(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))", line))


def _is_spoilt_row(fields: list[str], heading: list[str]) -> bool:
    """Whether a line with numbers follows the names of the columns, and so is no more heading."""
    above = _fields(heading[-1], False) if heading else []
    are_names = len(above) > 1 and _TIME.match(above[0]) and not any(map(_NUMBER.fullmatch, above))
    return bool(are_names) and any(map(_NUMBER.fullmatch, fields))


def _as_floats(rows: list[list[str]]) -> Floats:
    try:
        return np.array(rows, float)
    except ValueError:  # Fortran's D for E, or a compiler's own way to write NaN
        spelt = [[re.sub(_NOT_FINITE, "nan", cell.lower()).replace("d", "e") for cell in row] for row in rows]
        return np.array(spelt, float)


def _names(heading: list[str], width: int) -> list[str]:
    """From the last line of heading; from the last two, where units stand under the names."""
    above, last = (_split(line, width) for line in ("", "", *heading)[-2:])
    if above and last and all(map(_UNIT_ONLY.fullmatch, last)):
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(above, last, strict=True)]
    return last


def _split(line: str, width: int) -> list[str]:
    for separator in (r"[,;\t]", r"\s{2,}", r"\s+(?![(\[])"):
        names = [name.strip('" ') for name in re.split(separator, line.lstrip("#% ").rstrip(", ;\t"))]
        if len(names) == width + 1 and not names[0]:  # an empty first column
            names.pop(0)
        if len(names) == width and all(names[1:] or names):
            return [names[0] or "index", *names[1:]]  # pandas leaves its row numbers unnamed
    return []
