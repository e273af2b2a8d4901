"""The portfolio report's map: marks over their ground, in Mercator's projection. Sizes are in points."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.models.arrays import Floats
from crackcost.outputs.maps.layers import Layers
from crackcost.outputs.maps.symbols import SCALES, legend, sizes
from crackcost.outputs.reports.portfolio.map_ground import Frame, Ground, ground
from crackcost.outputs.screening import is_screening
from crackcost.outputs.stock import is_placed, shaded_by, worst_first
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_WIDTH, _HEIGHT, _MARGIN = 510, 275, 26
_KM_PER_DEGREE = 111.32  # of longitude, on the equator
_SMALLEST_SPAN_DEGREES = 0.01
_CELL = 2  # marks in a cell this wide cover each other
_MARKS_IN_A_PATH = 100  # WeasyPrint's time grows with the square of a path's length
_NUMBERED, _NUMBER_GAP = 10, 11
_OUTLINE = 1.2


class Marks(NamedTuple):
    """Strokes of next to no length, whose caps are the marks: the shortest way to write thousands."""

    path: str
    cap: str
    strokes: list[tuple[str, float]]  # colour and width, of the outline and then the filling


class SiteMap(NamedTuple):
    width: int
    height: int
    grid: list[tuple[float, float, float, float]]
    texts: list[tuple[float, float, str, str]]
    marks: list[Marks]
    numbers: list[tuple[float, float, int]]
    furniture: str  # the path of the scale bar and the north arrow
    legend_title: str
    legend: list[tuple[str, str]]
    has_screening: bool
    ground: Ground
    notes: list[str]


class _Projection:
    def __init__(self, longitude: Floats, latitude: Floats) -> None:
        x, y = longitude, _mercator(latitude)
        self._x, self._y = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        self.per_degree = min(
            (size - 2 * _MARGIN) / max(np.ptp(along), _SMALLEST_SPAN_DEGREES)
            for size, along in ((_WIDTH, x), (_HEIGHT, y))
        )

    def across(self, longitude: Floats) -> Floats:
        return (_WIDTH / 2 + (longitude - self._x) * self.per_degree).round(1)

    def down(self, latitude: Floats) -> Floats:
        return (_HEIGHT / 2 - (_mercator(latitude) - self._y) * self.per_degree).round(1)

    def place(self, points: Floats) -> Floats:
        return np.column_stack([self.across(points[:, 0]), self.down(points[:, 1])])

    def longitude(self, across: float) -> float:
        return float(self._x + (across - _WIDTH / 2) / self.per_degree)

    def latitude(self, down: float) -> float:
        return float(np.degrees(np.arctan(np.sinh(np.radians(self._y - (down - _HEIGHT / 2) / self.per_degree)))))


def _mercator(latitude: Floats) -> Floats:
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -85, 85)))))


def _round_below(value: float) -> float:
    power = 10.0 ** np.floor(np.log10(value))
    return float(max((step * power for step in (2, 5) if step * power <= value), default=power))


def site_map(results: Results, table: pd.DataFrame, to_inspect: pd.DataFrame, say: Wording) -> SiteMap:
    scale, table = shaded_by(table), worst_first(table)
    placed = table[is_placed(table)]
    longitude, latitude = placed["longitude"].to_numpy(), placed["latitude"].to_numpy()
    projection = _Projection(longitude, latitude)
    placed = placed.assign(
        x=projection.across(longitude), y=projection.down(latitude), size=sizes(placed["budget_cost"])
    )
    grid, texts = _graticule(projection)
    km_per_point = _KM_PER_DEGREE * np.cos(np.radians(projection.latitude(_HEIGHT / 2))) / projection.per_degree
    bar_km = _round_below(110 * km_per_point)
    bar, right = round(bar_km / km_per_point, 1), _WIDTH - 10
    texts += [(right, _HEIGHT - 20, "end", f"{bar_km:g} km" if bar_km >= 1 else f"{1000 * bar_km:g} m")]
    texts += [(right - 5, 12, "middle", "N")]
    furniture = f"M{right} {_HEIGHT - 17}h-{bar}v2h{bar}z M{right - 5} 15l5 15l-5 -4l-5 4z"
    title = say("rating" if scale == "rating" else "chance_of_moderate")
    numbers, has_screening = _numbers(placed, to_inspect), bool(is_screening(placed).any())
    visible = _visible(placed)
    named = visible.sort_values("budget_cost", ascending=False, kind="stable").drop_duplicates(["x", "y"])
    buildings = list(zip(named["name"], named["x"], named["y"], named["width"] / 2, strict=True))
    taken = [(x - half, y - half, x + half, y + half) for _, x, y, half in buildings]
    taken += [(x - 5, y - 5, x + 5, y + 5) for x, y, _ in numbers] + [(right - bar, _HEIGHT - 28, right, _HEIGHT)]
    layers, frame = Layers(results, placed, say), Frame(_WIDTH, _HEIGHT, projection.place, km_per_point)
    under = ground(layers, layers.group_of(list(placed["case"].unique())), frame, buildings, taken)
    notes = [say("map_sizes", say.about(placed["budget_cost"].max()))]
    notes += [say("map_shaking_note")] if under.legend or under.stations else []
    notes += [say("map_coast_note")] if under.has_sea else []
    marks, symbols = _marks(visible, scale), legend(scale, say)
    return SiteMap(_WIDTH, _HEIGHT, grid, texts, marks, numbers, furniture, title, symbols, has_screening, under, notes)


def _graticule(
    projection: _Projection,
) -> tuple[list[tuple[float, float, float, float]], list[tuple[float, float, str, str]]]:
    step = _round_below(150 / projection.per_degree)
    decimals = max(0, -int(np.floor(np.log10(step) + 1e-9)))

    def between(low: float, high: float) -> Floats:
        return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step

    def label(degrees: float, sides: str) -> str:
        return f"{abs(degrees):.{decimals}f}°{sides[int(degrees < 0)]}"

    # Not so near an edge that a label would be cut or meet another.
    meridians = between(projection.longitude(5), projection.longitude(_WIDTH - 36))
    parallels = between(projection.latitude(_HEIGHT - 12), projection.latitude(10))
    xs, ys = projection.across(meridians), projection.down(parallels)
    grid = [(x, 0.0, x, float(_HEIGHT)) for x in xs] + [(0.0, y, float(_WIDTH), y) for y in ys]
    texts = [(x + 2, _HEIGHT - 3.0, "start", label(at, "EW")) for x, at in zip(xs, meridians, strict=True)]
    return grid, texts + [(2.0, y - 2, "start", label(at, "NS")) for y, at in zip(ys, parallels, strict=True)]


def _visible(placed: pd.DataFrame) -> pd.DataFrame:
    """With each mark's `width`. `placed` comes worst first, and a mark under one as large is not seen."""
    cells = [placed["x"] // _CELL, placed["y"] // _CELL]
    largest_above = placed["size"].groupby(cells).cummax().groupby(cells).shift(fill_value=0)
    visible = placed[placed["size"] > largest_above]
    return visible.assign(width=visible["size"] * np.interp(np.log10(len(visible)), [1.5, 3.7], [5, 1.6]))


def _marks(visible: pd.DataFrame, scale: str) -> list[Marks]:
    """The worst are drawn last, on top; and of one colour the smallest."""
    outline, marks = _OUTLINE * min(visible["width"].min() / 4, 1), []
    for name, colour in SCALES[scale].items():
        own = visible[visible[scale] == name]
        for (width, is_round), points in reversed(list(own.groupby(["width", is_screening(own)]))):
            strokes = [("#39424e", round(width + outline, 2)), (colour, round(width, 2))]
            steps = [f"M{x} {y}h.05" for x, y in points[["x", "y"]].to_numpy().tolist()]
            for at in range(0, len(steps), _MARKS_IN_A_PATH):
                marks.append(
                    Marks("".join(steps[at : at + _MARKS_IN_A_PATH]), "round" if is_round else "square", strokes)
                )
    return marks


def _numbers(placed: pd.DataFrame, to_inspect: pd.DataFrame) -> list[tuple[float, float, int]]:
    """The ranks of the first to inspect, but for those that would cover an earlier one."""
    points = placed.set_index("building")[["x", "y"]].reindex(to_inspect["building"].head(_NUMBERED))
    numbers: list[tuple[float, float, int]] = []
    for rank, (x, y) in enumerate((points.to_numpy() + np.array([8, -8])).round(1).tolist(), 1):
        if not np.isnan(x) and all(np.hypot(x - left, y - top) >= _NUMBER_GAP for left, top, _ in numbers):
            numbers.append((x, y, rank))
    return numbers
