"""A storey's plan, with its members coloured by damage class."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.case.member_kinds import KINDS, TRAITS, for_each_kind
from crackcost.models.arrays import Floats
from crackcost.outputs.member_roles import LESSER_WALLS
from crackcost.outputs.reports.drawings.sketch import INK, PALE, Sketch, rectangle

_HALF_PAGE, _PAGE, _TALLEST, _MARGIN = 250, 505, 230, 26
_LEAST_SCALE = 0.0045  # points per mm, below which a plan takes the page's width
_LARGEST_SCALE = 0.02
_ON_A_LINE_MM = 700  # members stand off their grid line by up to this
_LONGEST_NAME = 6
# The place in the order of drawing, and the least thickness in points. A beam lies over the wall that carries it, and
# a joint shows as a rim around its column.
_OF_KINDS = for_each_kind(
    {"wall": (0, 6.0), "wall_girder": (1, 4.2), "beam": (3, 2.2), "joint": (4, 8.0), "column": (5, 5.0)}
)
_LOOKS = dict(zip(KINDS, _OF_KINDS, strict=True)) | dict.fromkeys(LESSER_WALLS, (2, 3.2))


class GridLine(NamedTuple):
    name: str
    axis: int  # 0 for a line of constant x
    at_mm: float


def grid_lines(members: pd.DataFrame) -> list[GridLine]:
    """From names such as X1/Y2 and Y2/X1-X2. A line that is skew or curved is left out."""
    places, axes = defaultdict(list), {}
    for row in members.dropna(subset="grid").drop_duplicates(["grid", "x_mm", "y_mm"]).to_dict("records"):
        is_at_crossing = row["kind"] in ("column", "joint")
        names = re.split("/" if "/" in row["grid"] or not is_at_crossing else r"[-,\s]+", row["grid"])
        for name in (name.strip() for name in names if name.strip() and "-" not in name):
            places[name].append((row["x_mm"], row["y_mm"]))
            if not is_at_crossing:
                axes[name] = int(row["direction"] == "x")
    lines = []
    for name, points in sorted(places.items()):
        straight = np.flatnonzero(np.ptp(points, axis=0) <= _ON_A_LINE_MM).tolist()
        axis = straight[0] if len(straight) == 1 else axes.get(name, "XY".find(name[0].upper()))
        if axis in straight:
            lines.append(GridLine(name, axis, float(np.median(np.array(points)[:, axis]))))
    return lines


def _sizes_mm(members: pd.DataFrame) -> Floats:
    """[member, along x or y]"""
    is_upright = members["kind"].isin([kind for kind in KINDS if TRAITS[kind].is_upright])
    sizes_mm = np.column_stack([members["depth_mm"].where(is_upright, members["length_mm"]), members["width_mm"]])
    return np.where((members["direction"] == "x").to_numpy()[:, None], sizes_mm, sizes_mm[:, ::-1])


class PlanFrame:
    """The scale and the grid that all of a building's plans share."""

    def __init__(self, members: pd.DataFrame, fills_page: bool = False) -> None:
        centres_mm, halves_mm = members[["x_mm", "y_mm"]].to_numpy(), _sizes_mm(members) / 2
        self._low_mm = (centres_mm - halves_mm).min(axis=0)
        extent_mm = (centres_mm + halves_mm).max(axis=0) - self._low_mm
        fits_half = (_HALF_PAGE - 2 * _MARGIN) / extent_mm[0] >= _LEAST_SCALE
        self.width = _HALF_PAGE if fits_half and not fills_page else _PAGE
        self._scale = min(
            (self.width - 2 * _MARGIN) / extent_mm[0], (_TALLEST - _MARGIN) / extent_mm[1], _LARGEST_SCALE
        )
        self._wide, self._high = extent_mm * self._scale
        self._grid = grid_lines(members)
        self.across = _PAGE // self.width

    def placed(self, points_mm: Floats) -> Floats:
        return np.asarray((points_mm - self._low_mm) * [self._scale, -self._scale] + [_MARGIN + 8, 6 + self._high])

    def plan(self, members: pd.DataFrame, colours: Sequence[str]) -> Sketch:
        sketch = Sketch(self.width, round(self._high + _MARGIN, 1))
        self._draw_grid(sketch)
        for role, (_, thickness) in sorted(_LOOKS.items(), key=lambda look: look[1]):
            # Where members share a place, the worst is on top.
            for level, alike in members[members["role"] == role].groupby("damage_class"):
                sizes = np.maximum(_sizes_mm(alike) * self._scale, thickness)
                corners = self.placed(alike[["x_mm", "y_mm"]].to_numpy()) - sizes / 2
                boxes = np.unique(np.hstack([corners, sizes]).round(1), axis=0)
                sketch.areas([rectangle(*box) for box in boxes], colours[int(level)], INK, 0.25)
        return sketch

    def _draw_grid(self, sketch: Sketch) -> None:
        lines, free_from = [], [-np.inf, -np.inf]
        for name, axis, at_mm in sorted(self._grid, key=lambda line: line.at_mm):
            x, y = self.placed(np.array([at_mm, at_mm]))
            label = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
            lines.append([[_MARGIN, y], [_MARGIN + self._wide + 12, y]] if axis else [[x, 2], [x, self._high + 13]])
            # A name that would run into the one before it is left out.
            along, half = (-y, 3.5) if axis else (x, 2.4 * len(label))
            if along - half >= free_from[axis]:
                free_from[axis] = along + half
                if axis:
                    sketch.text(_MARGIN - 2, y + 2.5, label, "end")
                else:
                    sketch.text(x, self._high + 21, label, "middle")
        sketch.lines(map(np.array, lines), PALE, 0.4)
