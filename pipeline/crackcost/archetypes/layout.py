"""The plan, heights and weights of a generated building. Its length lies along x."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crackcost.archetypes.brief import Brief
from crackcost.models.arrays import Floats
from crackcost.resources import config


@dataclass(frozen=True)
class Layout:
    """Pairs are along x and y; arrays are by storey, lowest first."""

    bays: tuple[int, int]
    span_mm: tuple[float, float]
    height_mm: Floats
    weight_kn: Floats

    @property
    def columns(self) -> int:
        return (self.bays[0] + 1) * (self.bays[1] + 1)

    @cached_property
    def weight_above_kn(self) -> Floats:
        return sum_from_top(self.weight_kn)

    def frame_bays(self, direction: int) -> int:
        """Of all the frames that run in this direction, on one storey."""
        return self.bays[direction] * (self.bays[1 - direction] + 1)


def sum_from_top(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]


def unrounded_frame_bays(brief: Brief, direction: int) -> tuple[float, float]:
    """How many bays the frames of this direction would have if there could be part of one, and their span in mm."""
    use, area_mm2 = brief.of_use, 1e6 * brief.floor_m2
    spans_mm = use["span_x_mm"][brief.era], min(use["span_y_mm"], math.sqrt(area_mm2))
    depth_mm = math.sqrt(area_mm2 / config("archetypes")["sizes"]["plan_aspect"])
    bays_y = min(max(depth_mm / spans_mm[1], 1), use["most_bays_y"])
    bays = area_mm2 / (bays_y * spans_mm[0] * spans_mm[1]), bays_y
    return bays[direction] * (bays[1 - direction] + 1), spans_mm[direction]


def layout_of(brief: Brief) -> Layout:
    use, sizes = brief.of_use, config("archetypes")["sizes"]
    area_mm2 = 1e6 * brief.floor_m2
    span_y_mm = min(use["span_y_mm"], math.sqrt(area_mm2))
    bays_y = min(max(round(math.sqrt(area_mm2 / sizes["plan_aspect"]) / span_y_mm), 1), use["most_bays_y"])
    length_mm = area_mm2 / (bays_y * span_y_mm)
    bays_x = max(round(length_mm / use["span_x_mm"][brief.era]), 1)
    spans_mm = np.clip([length_mm / bays_x, span_y_mm], *sizes["span_limits_mm"]).round(-1)
    numbers = range(1, brief.storeys + 1)
    usual_kn = round(use["weight_kn_m2"] * brief.floor_m2, 1)
    return Layout(
        (bays_x, bays_y),
        (float(spans_mm[0]), float(spans_mm[1])),
        np.array([brief.heights_mm.get(number, use["storey_height_mm"]) for number in numbers], float),
        np.array([brief.weights_kn.get(number, usual_kn) for number in numbers], float),
    )
