"""A drawing as the few paths and texts that an SVG needs. Sizes are in points."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

INK, CONCRETE, PALE = "#39424e", "#f1f0ec", "#b9c0c8"
_PIECES_IN_A_PATH = 40  # WeasyPrint's time grows with the square of a path's length


class Stroke(NamedTuple):
    path: str
    fill: str
    colour: str
    weight: float


class Text(NamedTuple):
    x: float
    y: float
    anchor: str
    text: str


def rectangle(left: float, top: float, width: float, height: float) -> Floats:
    return np.array([[left, top], [left + width, top], [left + width, top + height], [left, top + height]])


@dataclass
class Sketch:
    width: float
    height: float
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def lines(self, lines: Iterable[Floats], colour: str, weight: float) -> None:
        self._add([_path(points) for points in lines], "none", colour, weight)

    def areas(self, outlines: Iterable[Floats], fill: str, colour: str = "none", weight: float = 0) -> None:
        self._add([_path(points) + "z" for points in outlines], fill, colour, weight)

    def text(self, x: float, y: float, text: str, anchor: str = "start") -> None:
        self.texts.append(Text(round(x, 1), round(y, 1), anchor, text))

    def _add(self, pieces: list[str], fill: str, colour: str, weight: float) -> None:
        for at in range(0, len(pieces), _PIECES_IN_A_PATH):
            self.strokes.append(Stroke("".join(pieces[at : at + _PIECES_IN_A_PATH]), fill, colour, weight))


def _path(points: Floats) -> str:
    return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points.tolist())
