"""Columns of numbers in a text file: their names, and which of them is time."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crackcost.inputs.files.numeric_lines import TIME
from crackcost.models.arrays import Floats

# Or the second floor, or a transverse component: such a column is time only if it rises.
_PERHAPS_TIME = re.compile(r"(?i)(t|secs?|seconds?)(?![a-z])")
_COUNTER = re.compile(r"(?i)(step|no|index|sample)\.?|番号|ステップ")
_UNIT_ONLY = re.compile(r"(?i)[(\[]?(m?s|m?sec|rad|%|gal|m?g|(m|cm|mm|in|ft)(/s\S*)?)[)\]]?")
_LISTED = re.compile(r"(?i)[#%\s]*(?:order|col(?:umn)?s?|fields|column (?:order|names))\s*[:=]\s*(.+)")
_RESTART_SHARE = 0.02


@dataclass(frozen=True)
class NumericText:
    names: list[str]  # of the columns, if the heading gives them
    values: Floats  # [row, column]

    @cached_property
    def time_column(self) -> int | None:
        """The column named as time; or the first of several, if it only rises but for restarts."""
        if self.values.shape[1] < 2:
            return None
        named = [at for at, name in enumerate(self.names) if TIME.match(name)]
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


def column_names(heading: list[str], width: int) -> list[str]:
    """From a line that lists them; or the last line of heading; or the last two, with units under the names."""
    for line in heading:
        if (listed := _LISTED.match(line)) and (names := _split(listed[1], width)):
            return names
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
