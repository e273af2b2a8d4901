"""What the report's map has under and beside its marks, as SVG paths and texts. Sizes are in points."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats
from crackcost.outputs.maps.layers import COAST_UP_TO_PX_PER_KM, Label, Layers
from crackcost.outputs.maps.symbols import SEA
from crackcost.outputs.reports.common import shortened
from crackcost.outputs.tables.backdrop import thinned

_FINEST = 0.8
_FONT_SIZE, _LONGEST_NAME = 6, 20
_MOST_STATIONS, _MOST_NAMES = 300, 25

Box = tuple[float, float, float, float]


class Ground(NamedTuple):
    fills: list[tuple[str, str]]  # path and colour, from the lowest
    boundaries: list[str]
    stations: str
    names: list[tuple[float, float, float, str, str]]  # left, middle, width, text and colour
    legend: list[tuple[str, str]]
    has_sea: bool


class Frame(NamedTuple):
    width: int
    height: int
    place: Callable[[Floats], Floats]  # of [point, longitude and latitude]
    km_per_point: float

    def path(self, ring: Floats) -> str:
        """What lies outside runs along the edge, which the frame's own line covers."""
        points = thinned(self.place(ring).clip(0, (self.width, self.height)), _FINEST)
        is_inside = ((points > 0) & (points < (self.width, self.height))).any(axis=1)
        is_drawn = len(points) > 1 and (is_inside.any() or np.ptp(points, axis=0).all())
        return "M" + "L".join(f"{x:g} {y:g}" for x, y in points.tolist()) if is_drawn else ""

    def within(self, labels: list[Label]) -> list[tuple[str, float, float]]:
        points = self.place(np.array([label[1:] for label in labels]).reshape(-1, 2)).tolist()
        placed = ((label.text, x, y) for label, (x, y) in zip(labels, points, strict=True))
        return [(text, x, y) for text, x, y in placed if 4 < x < self.width - 4 and 6 < y < self.height - 12]


def ground(
    layers: Layers, group: str | None, frame: Frame, buildings: list[tuple[str, float, float, float]], taken: list[Box]
) -> Ground:
    """`buildings` have a name, a place and a radius, the first to be named first. No name covers what is `taken`."""
    areas = [(area, path) for area in layers.areas(group) if (path := "".join(map(frame.path, area.rings)))]
    has_coast = 1 / frame.km_per_point <= COAST_UP_TO_PX_PER_KM
    sea = "".join(map(frame.path, layers.sea())) if has_coast else ""
    stations = frame.within(layers.stations(group))
    stations = stations if len(stations) <= _MOST_STATIONS else []
    wanted: list[tuple[list[tuple[str, float, float, float]], str]] = [
        ([(*each, 2.5) for each in stations] if len(stations) <= _MOST_NAMES else [], "#2f6b4f"),
        (buildings, "#1c2430"),
        ([(*each, 0) for each in frame.within(layers.boundary_names())], "#69727e"),
    ]
    names = [(*name, colour) for labels, colour in wanted for name in _named(labels[:_MOST_NAMES], taken, frame.width)]
    return Ground(
        [(path, area.colour) for area, path in areas] + ([(sea, SEA)] if sea else []),
        list(filter(None, map(frame.path, layers.boundaries()))),
        "".join(f"M{x:g} {y - 2.5:g}l2.5 4.5h-5z" for _, x, y in stations),
        names,
        [(area.label, area.colour) for area, _ in areas],
        bool(sea),
    )


def _named(
    labels: list[tuple[str, float, float, float]], taken: list[Box], right: float
) -> list[tuple[float, float, float, str]]:
    names = []
    for whole, x, y, radius in labels:
        text = shortened(whole, _LONGEST_NAME)
        width = _FONT_SIZE * sum(1 if unicodedata.east_asian_width(each) in "WFA" else 0.58 for each in text)
        for left in (x + radius + 1.5, x - radius - 1.5 - width):
            box = left, y - _FONT_SIZE / 2 - 0.5, left + width, y + _FONT_SIZE / 2 + 0.5
            is_covering = any(
                box[0] < east and box[2] > west and box[1] < foot and box[3] > top for west, top, east, foot in taken
            )
            if left > 0 and box[2] < right and not is_covering:
                taken.append(box)
                names.append((round(left, 1), y, round(width, 1), text))
                break
    return names
