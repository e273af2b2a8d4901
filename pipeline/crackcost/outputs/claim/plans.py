"""A storey's plan with the numbers of its work: to scale where members have coordinates, else on the named grid."""

import re
import unicodedata
from collections import defaultdict

import numpy as np
import pandas as pd

from crackcost.outputs.claim.contents import Mark
from crackcost.outputs.reports.drawings.plan import PlanFrame
from crackcost.outputs.reports.drawings.sketch import CONCRETE, INK, PALE, Sketch, rectangle

_WIDTH, _MARGIN, _LONGEST_BAY, _TALLEST = 505, 40, 70, 200
_MOST_LINES = 60
_RED = "#b3261e"
Point = tuple[float, float]


def plan_of(marks: list[Mark], members: pd.DataFrame, places: list[str]) -> tuple[Sketch | None, list[int]]:
    """Of one storey's marks, and the numbers that it could not place. `places` are all those of the building."""
    placed = members.dropna(subset=["x_mm", "y_mm"])
    own = placed[placed["storey"] == marks[0].storey]
    if len(own):
        frame, centres = PlanFrame(placed, fills_page=True), own.set_index("member")[["x_mm", "y_mm"]]
        sketch = frame.plan(own.assign(damage_class=0), [CONCRETE])
        points = {
            mark.number: [tuple(frame.placed(centres.loc[mark.member].to_numpy()))]
            for mark in marks
            if mark.member in centres.index
        }
    else:
        grid = _Grid(places)
        points = {mark.number: [point for place in mark.places if (point := grid.point(place))] for mark in marks}
        sketch = grid.sketch()
    numbers: dict[Point, list[int]] = defaultdict(list)
    for number, own_points in points.items():
        for point in own_points:
            numbers[point].append(number)
    for (x, y), here in numbers.items():
        label = ", ".join(map(str, dict.fromkeys(here)))
        sketch.areas([rectangle(x - 2.2 * len(label) - 2, y - 4.5, 4.4 * len(label) + 4, 9)], "white", _RED, 0.7)
        sketch.text(x, y + 2.5, label, "middle")
    return sketch if numbers else None, [mark.number for mark in marks if not points.get(mark.number)]


def _lines_in(place: str) -> list[list[int]]:
    """The numbers of the X lines and of the Y lines that a place such as X3-Y1 or Y2/X1-X2 names."""
    text = unicodedata.normalize("NFKC", place).upper()
    found = [[int(number) for number in re.findall(rf"(?<![A-Z]){axis}\s?(\d{{1,2}})(?!\d)", text)] for axis in "XY"]
    return found if all(number <= _MOST_LINES for numbers in found for number in numbers) else [[], []]


class _Grid:
    """At equal spacing, from line 1 or 0 to the last that a place names."""

    def __init__(self, places: list[str]) -> None:
        named = [[number for place in places for number in _lines_in(place)[axis]] for axis in (0, 1)]
        self.lines = [range(min([*numbers, 1]), max([*numbers, 2]) + 1) for numbers in named]
        self.bay = min((_WIDTH - 2 * _MARGIN) / len(self.lines[0]), _TALLEST / len(self.lines[1]), _LONGEST_BAY)

    def _at(self, x: float, y: float) -> Point:
        return _MARGIN + (x - self.lines[0][0]) * self.bay, 14 + (self.lines[1][-1] - y) * self.bay

    def point(self, place: str) -> Point | None:
        """A place on one line alone, as a wall's, is put in its first bay."""
        named = _lines_in(place)
        middles = (float(np.mean(own)) if own else lines[0] + 0.5 for own, lines in zip(named, self.lines, strict=True))
        return self._at(*middles) if any(named) else None

    def sketch(self) -> Sketch:
        xs, ys = self.lines
        (left, bottom), (right, top) = self._at(xs[0], ys[0]), self._at(xs[-1], ys[-1])
        sketch = Sketch(_WIDTH, bottom + 26)
        across, down = [self._at(x, 0)[0] for x in xs], [self._at(0, y)[1] for y in ys]
        sketch.lines((np.array([[x, top - 10], [x, bottom + 10]]) for x in across), PALE, 0.5)
        sketch.lines((np.array([[left - 14, y], [right + 14, y]]) for y in down), PALE, 0.5)
        sketch.areas([rectangle(x - 1, y - 1, 2, 2) for x in across for y in down], INK)
        for number, x in zip(xs, across, strict=True):
            sketch.text(x, bottom + 20, f"X{number}", "middle")
        for number, y in zip(ys, down, strict=True):
            sketch.text(left - 17, y + 2.5, f"Y{number}", "end")
        return sketch
