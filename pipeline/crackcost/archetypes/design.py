"""The strength that a building of its era needs in each direction, and how walls and frames share it.

The numbers of walls that come of this decide the marks and counts of the members. Users' inspection sheets refer to
those, so they must stay as released.
"""

import math
from typing import NamedTuple

import numpy as np

from crackcost.archetypes.brief import Brief
from crackcost.archetypes.layout import Layout, unrounded_frame_bays
from crackcost.models import building_law
from crackcost.models.arrays import Floats
from crackcost.resources import config

_THINNEST_WALL_MM = 100


class Design(NamedTuple):
    """One direction. The arrays are by storey."""

    frame_kn: Floats
    wall_kn: Floats
    walls: int
    wall_thickness_mm: Floats
    secondary_wall_ratio: float
    follows_is: bool = False

    def scaled(self, factor: float, keeps_secondary_walls: bool) -> "Design":
        """The same members, sized for this share of the strength. A weak building has fewer secondary walls too."""
        return self._replace(
            frame_kn=factor * self.frame_kn,
            wall_kn=factor * self.wall_kn,
            wall_thickness_mm=np.maximum(factor * self.wall_thickness_mm, _THINNEST_WALL_MM),
            secondary_wall_ratio=self.secondary_wall_ratio * (1 if keeps_secondary_walls else min(factor, 1)),
        )


def design(brief: Brief, layout: Layout, direction: int) -> Design:
    if not math.isnan(brief.target_is) and (assessed := _to_index(brief, layout, direction)):
        return assessed
    return _as_built(brief, layout, direction, _even_thickness_mm(brief, layout, direction))


def _period_s(layout: Layout) -> float:
    return building_law.design_period_s(layout.height_mm.sum() / 1000)


def _unit_shear_kn(layout: Layout) -> Floats:
    """W Ai: the storey shears of a base shear coefficient of 1."""
    above_kn = layout.weight_above_kn
    return above_kn * building_law.shear_distribution(above_kn / above_kn[0], _period_s(layout))


def _wall_kn_per_mm(brief: Brief, layout: Layout, direction: int) -> float:
    """What one wall carries for each millimetre of its thickness."""
    return float(building_law.route_strength_kn(layout.span_mm[direction], 0, brief.fc_mpa))


def _walled_share(brief: Brief, direction: int) -> float:
    share = 0 if brief.system == "frame" else brief.of_use["walled_bays"][direction]
    return float(max(share, config("archetypes")["sizes"]["wall_system_bays"]) if brief.system == "wall" else share)


def _usual_walls(brief: Brief, layout: Layout, direction: int) -> int:
    return math.ceil(_walled_share(brief, direction) * layout.frame_bays(direction))


def _even_thickness_mm(brief: Brief, layout: Layout, direction: int) -> float:
    """It takes up the rounding of bays and walls. Else a few m² more could add a wall, and double the strength."""
    thinnest_mm, thickest_mm = config("archetypes")["sizes"]["wall_thickness_mm"]
    bays, span_mm = unrounded_frame_bays(brief, direction)
    # Walls are rounded up, which on average adds half of one.
    wanted_mm = min(_walled_share(brief, direction) * bays + 0.5, bays) * span_mm
    built_mm = max(_usual_walls(brief, layout, direction), 1) * layout.span_mm[direction]
    return float(min(max(thinnest_mm * wanted_mm / built_mm, _THINNEST_WALL_MM), thickest_mm))


def _walls_for(shear_kn: Floats, least: int, brief: Brief, layout: Layout, direction: int) -> tuple[int, Floats]:
    """As many as the first storey needs, and their thickness by storey."""
    thinnest_mm, thickest_mm = config("archetypes")["sizes"]["wall_thickness_mm"]
    total_mm = shear_kn / _wall_kn_per_mm(brief, layout, direction)
    walls = min(max(least, math.ceil(total_mm.max() / thickest_mm)), layout.frame_bays(direction))
    return walls, np.maximum(total_mm / max(walls, 1), thinnest_mm)


def _as_built(brief: Brief, layout: Layout, direction: int, usual_thickness_mm: float) -> Design:
    law, sizes = config("archetypes")["law"], config("archetypes")["sizes"]
    walls, thickness_mm = _usual_walls(brief, layout, direction), np.full(brief.storeys, usual_thickness_mm)
    per_mm = _wall_kn_per_mm(brief, layout, direction)
    if brief.is_modern:
        unit_kn = law["zone_factor"] * brief.of_use["importance"] * _unit_shear_kn(layout)
        unit_kn = unit_kn * building_law.vibration_factor(_period_s(layout), law["corner_period_s"])
        wall_share = min(walls * thickness_mm[0] * per_mm / (law["ds"][1] * unit_kn[0]), 1)
        needed_kn = float(np.interp(wall_share, (0, 1), law["ds"])) * unit_kn
        if brief.system == "wall":
            needed_kn = law["route_coefficient"] * unit_kn
    else:
        coefficient = law["zone_factor"] * law["allowable_stress_coefficient"] * law["strength_over_allowable"]
        needed_kn = coefficient * layout.weight_above_kn
    largest_share = sizes["largest_wall_shares"][brief.system == "wall"]
    if brief.system == "wall":
        walls, thickness_mm = _walls_for(largest_share * needed_kn, walls, brief, layout, direction)
    wall_share = min(walls * thickness_mm[0] * per_mm / needed_kn[0], largest_share)
    usual_ratio = brief.of_use["secondary_wall_ratios"][direction]
    secondary_ratio = usual_ratio if math.isnan(brief.secondary_wall_ratio) else brief.secondary_wall_ratio
    return Design((1 - wall_share) * needed_kn, wall_share * needed_kn, walls, thickness_mm, secondary_ratio)


def _to_index(brief: Brief, layout: Layout, direction: int) -> Design | None:
    """Is = C F. It is that of the weaker direction, which we take to be x; y is at least as strong.

    Frames give what they were built for, or less if Is is low. Walls make up the rest, as a retrofit would.
    None if the building is strong enough as it is.
    """
    built = _as_built(brief, layout, direction, config("archetypes")["sizes"]["wall_thickness_mm"][0])
    needed_kn = brief.target_is / brief.of_era["ductility_index"] * _unit_shear_kn(layout)
    per_mm = _wall_kn_per_mm(brief, layout, direction)
    built_kn = built.frame_kn[0] + built.walls * built.wall_thickness_mm[0] * per_mm
    if direction == 1 and built_kn >= needed_kn[0]:
        return None
    rest_kn = (1 - built.frame_kn[0] / needed_kn[0]) * needed_kn
    # Too little for even one wall is left to the frames.
    if rest_kn[0] < _THINNEST_WALL_MM * per_mm:
        return Design(needed_kn, 0 * needed_kn, 0, built.wall_thickness_mm, built.secondary_wall_ratio, True)
    least = min(built.walls, int(rest_kn[0] / (built.wall_thickness_mm[0] * per_mm)))
    walls, thickness_mm = _walls_for(rest_kn, max(least, 1), brief, layout, direction)
    return Design(needed_kn - rest_kn, rest_kn, walls, thickness_mm, built.secondary_wall_ratio, True)
