"""Tables, bar charts and plots, worked out so that the templates only lay them out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

BLUE, PALE_BLUE = "#17456e", "#9db8d2"
SERIES = (BLUE, "#d9730d", "#2e8b57", "#8e44ad", "#b3261e", "#666666", "#00a0b0", "#b59a00")
CLASS_NAMES = ("0", "I", "II", "III", "IV", "V")
CLASS_COLOURS = ("#c9ced4", "#5da271", "#e3c229", "#e8862e", "#b3261e", "#4a1942")
_FULL_WIDTH = 99.9  # per cent; rounding must not wrap the last segment
_GAP = 0.5  # points, between lines that run side by side
_LEFT, _RIGHT, _TOP, _BOTTOM = 36, 12, 14, 22


class Card(NamedTuple):
    label: str
    figure: str
    lines: Sequence[str] = ()


class DataTable(NamedTuple):
    heads: Sequence[tuple[str, str]]  # with the style of each column: text, word or number
    rows: Sequence[Sequence[object]]
    strong: Sequence[int] = ()
    more: str = ""
    widths_pct: Sequence[float] = ()  # fixed columns are laid out much faster


def styled(style: str, *heads: str) -> list[tuple[str, str]]:
    return [(head, style) for head in heads]


class Bar(NamedTuple):
    label: str
    segments: list[tuple[float, str]]
    value: str


class BarChart(NamedTuple):
    bars: list[Bar]
    legend: Sequence[tuple[str, str]] = ()


def segments(values: Iterable[float], colours: Iterable[str], full: float) -> list[tuple[float, str]]:
    return [(round(_FULL_WIDTH * v / full, 3), colour) for v, colour in zip(values, colours, strict=False) if v > 0]


def band_colours(bands: int) -> list[str]:
    """From blue for narrow cracks, over amber, to red for wide ones."""
    stops = np.array([(123, 165, 203), (232, 163, 61), (179, 38, 30)])
    channels = [np.interp(np.linspace(0, 2, bands), range(3), channel).astype(int) for channel in stops.T]
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue in zip(*channels, strict=True)]


def money_scale(largest: float) -> int:
    """The power of 1,000 that keeps an axis' figures short."""
    return int(1000 ** (np.log10(max(largest, 10) / 10) // 3))


def _ticks(low: float, high: float) -> Floats:
    """Round values that enclose the range."""
    rough = (high - low) / 4 or 1
    step = min(s for s in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if s >= rough)
    first = np.floor(low / step)
    return np.arange(first, max(np.ceil(high / step), first + 1) + 1) * step + 0.0


def _kept_apart(places: Floats, step: float) -> Floats:
    """The nearest places to these rising ones that are at least a step apart."""
    from scipy.optimize import isotonic_regression

    steps = step * np.arange(len(places))
    return np.asarray(isotonic_regression(places - steps).x + steps)


@dataclass
class Plot:
    """Lines on labelled axes. Sizes are in points."""

    width: int
    height: int
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    x_label: str
    y_label: str
    whole_x: bool = False  # x counts something
    paths: list[tuple[str, str, float]] = field(default_factory=list)
    dots: list[tuple[float, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._xs, self._ys = _ticks(*self.x_range), _ticks(*self.y_range)
        self._xs = self._xs[self._xs % 1 == 0] if self.whole_x else self._xs
        xs, ys = self._place(self._xs, self._ys)
        self.grid = [(x, ys[0], x, ys[-1]) for x in xs] + [(xs[0], y, xs[-1], y) for y in ys]
        self.texts = [(x, ys[0] + 9, "middle", f"{value:,.8g}") for x, value in zip(xs, self._xs, strict=True)]
        self.texts += [(xs[0] - 3, y + 2.5, "end", f"{value:,.8g}") for y, value in zip(ys, self._ys, strict=True)]
        self.texts += [(xs[-1], self.height - 3, "end", self.x_label), (xs[0], 9, "start", self.y_label)]

    def _place(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        across = np.interp(x, self._xs[[0, -1]], [_LEFT, self.width - _RIGHT])
        return across.round(1), np.interp(y, self._ys[[0, -1]], [self.height - _BOTTOM, _TOP]).round(1)

    def line(self, x: Floats, y: Floats, colour: str, weight: float = 0.6) -> None:
        points = np.column_stack(self._place(x, y))
        moved = np.append(True, np.diff(points, axis=0).any(axis=1))
        self.paths.append((" ".join(f"{a},{b}" for a, b in points[moved].tolist()), colour, weight))

    def lines_apart(self, lines: Sequence[Floats], colours: Sequence[str], weight: float) -> None:
        """Each has a value for x = 0, 1, ... Where some would hide each other, they run side by side."""
        downs = np.full((len(lines), max(map(len, lines))), np.nan)
        for at, values in enumerate(lines):
            downs[at, : len(values)] = self._place(np.zeros(1), values)[1]
        for column in downs.T:
            drawn = np.flatnonzero(~np.isnan(column))
            drawn = drawn[np.argsort(column[drawn], kind="stable")]
            column[drawn] = _kept_apart(column[drawn], weight + _GAP)
        across = self._place(np.arange(downs.shape[1]), np.zeros(1))[0]
        for values, down, colour in zip(lines, downs.round(1), colours, strict=False):
            self.paths.append(
                (" ".join(f"{x},{y}" for x, y in zip(across, down[: len(values)], strict=False)), colour, weight)
            )

    def upright(self, x: float, colour: str) -> None:
        self.line(np.array([x, x]), self._ys[[0, -1]], colour, 1.0)

    def dot(self, x: float, y: float) -> None:
        across, down = self._place(np.array([x]), np.array([y]))
        self.dots.append((across[0], down[0]))
