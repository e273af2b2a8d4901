"""Walls as rows: the clear panel, its openings and its slits."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from crackcost.inputs.imports.stbridge.document import Element, is_true, number_of, text_of
from crackcost.inputs.imports.stbridge.elements import Placed, spot
from crackcost.inputs.imports.stbridge.frame import Frame
from crackcost.inputs.imports.stbridge.levels import Part, parts_of, stacked
from crackcost.inputs.imports.stbridge.sections import Cells, diameter_mm
from crackcost.models.arrays import Floats
from crackcost.resources import config

_LARGEST_OPENING = 0.9  # of the panel's length: what the members table takes
_LARGEST_CUT = (0.45, 0.8)  # of a wall girder's span and depth, so that a section is left


class Walls:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._model = frame, frame.model
        root, girders = self._model.root, self._model.girders
        self._girder_ends = np.array([girder.points for girder in girders]).reshape(-1, 2, 3)
        self._girder_depths_mm = np.array([girder.cells["depth_mm"] for girder in girders])
        self._listed = {each.get("id"): each for each in root.iter("StbOpen")}
        self._sizes = {each.get("id"): each for each in root.iter("StbSecOpen_RC")}
        self._arranged = defaultdict(list)
        for each in root.iter("StbOpenArrangement"):
            if each.get("kindmember", "").upper() == "WALL":
                self._arranged[each.get("idmember")].append(each)

    def rows(self) -> Iterator[Cells]:
        model, levels = self._model, self._frame.levels_mm
        for wall in stacked(model, model.walls, levels, "wall", lambda piece, _: frozenset(map(spot, _ends(piece)))):
            parts = parts_of(model, wall, levels, "wall")
            for part in parts:
                if row := self._row(wall, part, self._openings_mm(wall, part if len(parts) > 1 else None)):
                    yield row

    def _row(self, wall: Placed, part: Part, opening_mm: tuple[float, float]) -> Cells | None:
        model, ends = self._model, _ends(wall)
        direction, clear_mm = self._frame.run(part.name, ends, part.tier)
        above_mm = self._girder_mm(ends, part.top_mm)
        row = wall.cells | {"member": part.name, "tier": part.tier, "kind": "wall", "direction": direction}
        row |= {"depth_mm": clear_mm, "length_mm": part.top_mm - part.bottom_mm - above_mm}
        upper, bottom, left, right = (_slit_mm(wall.element, side) for side in ("upper", "bottom", "left", "right"))
        if upper or bottom:
            carrier_mm = self._girder_mm(ends, part.bottom_mm) if upper else above_mm
            if left and right and ((upper and bottom) or not carrier_mm):
                model.skipped["walls that slits part from the frame"].append(part.name)
                return None
            model.remarks["walls are slit from a floor, and are wall girders"].append(part.name)
            return _hung(row, max(left, right), carrier_mm if left and right else 0, opening_mm)
        if opening_mm[0] > _LARGEST_OPENING * clear_mm > 0:
            model.skipped["walls that are nearly all opening"].append(part.name)
            return None
        if left or right:
            model.remarks["walls are slit from their columns, and have no end bars from them"].append(part.name)
        else:
            row |= _end_bars([self._frame.column_at(end, part.tier) for end in ends])
        if text_of([wall.element], "kind_layout").upper() in ("ON_BEAM", "ON_SLAB"):
            model.remarks["walls stand outside the frames, and count like the others"].append(part.name)
        elif text_of([wall.element], "kind_wall").upper() == "WALL_NORMAL":
            model.remarks["walls are not marked as shear walls, but count as such"].append(part.name)
        return row | {"opening_length_mm": opening_mm[0], "opening_height_mm": min(opening_mm[1], row["length_mm"])}

    def _girder_mm(self, ends: Floats, height_mm: float) -> float:
        """The depth of the girder that runs along the wall at this height; 0 without one."""
        near_mm = config("stbridge")["level_tolerance_mm"]
        level = np.flatnonzero((np.abs(self._girder_ends[:, :, 2] - height_mm) <= near_mm).any(axis=1))
        along = ends[1, :2] - ends[0, :2]
        along = along / max(float(np.linalg.norm(along)), 1)
        from_middle = self._girder_ends[level, :, :2] - ends[:, :2].mean(axis=0)
        ahead, aside = from_middle @ along, from_middle @ np.array([-along[1], along[0]])
        over = (np.abs(aside).max(axis=1) <= near_mm) & (ahead.min(axis=1) <= 0) & (ahead.max(axis=1) > 0)
        return float(self._girder_depths_mm[level[over]].max(initial=0))

    def _openings_mm(self, wall: Placed, within: Part | None) -> tuple[float, float]:
        """The length and the height that the openings take up together."""
        across, up = [], []
        for piece in (wall, *wall.pieces):
            element = piece.element
            listed = [self._listed.get(each.get("id")) for each in element.iter("StbOpenId", "StbOpenid")]
            for opening in (*element.iter("StbOpen"), *listed, *self._arranged[element.get("id")]):
                sources = [] if opening is None else [opening, self._sizes.get(opening.get("idsection"), opening)]
                length, height = (number_of(sources, f"length_{axis}") for axis in "XY")
                if min(length, height) <= 0:
                    self._model.remarks["openings have no size, and are left out of these walls"].append(piece.name)
                    continue
                x, z = number_of(sources, "position_X"), number_of(sources, "position_Y") + piece.bottom[2]
                if within is None or within.bottom_mm <= z + height / 2 < within.top_mm:
                    across.append((x, x + length))
                    up.append((z, z + height))
        return _covered(across), _covered(up)


def _ends(wall: Placed) -> Floats:
    """Its two ends in plan, at one height."""
    plan = wall.points[:, :2]
    order = plan[:, np.ptp(plan, axis=0).argmax()].argsort()
    return np.column_stack([plan[order[[0, -1]]], np.zeros(2)])


def _slit_mm(wall: Element, side: str) -> float:
    name = f"slit_{side}"
    if text_of([wall], name).lower() in ("true", "false"):
        return float(config("stbridge")["slit_mm"] * is_true([wall], name))
    return max(number_of([wall], name), 0)


def _covered(spans: list[tuple[float, float]]) -> float:
    total, reached = 0.0, -np.inf
    for start, end in sorted(spans):
        total += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return total


def _end_bars(columns: list[Placed | None]) -> Cells:
    """All the main bars of the weaker column, where both ends have one."""
    options = []
    for column in columns:
        if not column or not column.cells["tension_bars"] or not column.cells["total_bars"]:
            return {}
        count, size = column.cells["total_bars"], column.cells["tension_bars"].partition("+")[0].partition("-")[2]
        options.append((count * diameter_mm(size) ** 2, f"{count:g}-{size}", column.cells["fy_mpa"]))
    _, bars, strength = min(options)
    return {"tension_bars": bars, "fy_mpa": strength}


def _hung(wall: Cells, slit_mm: float, carrier_mm: float, opening_mm: tuple[float, float]) -> Cells:
    """A wall that is free of one floor spans between the columns, so its axis and its bars change places."""
    height_mm, span_mm = wall["length_mm"], wall["depth_mm"]
    turned = wall | {"kind": "wall_girder", "depth_mm": height_mm, "length_mm": span_mm, "tension_bars": ""}
    turned |= {"hoops": wall["vertical_bars"], "vertical_bars": wall["hoops"]}
    if carrier_mm:  # slit from both columns too: only the girder runs on
        end_mm, end_depth_mm = slit_mm, min(carrier_mm, height_mm)
    elif opening_mm[0]:
        end_mm = min(opening_mm[0], _LARGEST_CUT[0] * span_mm)
        end_depth_mm = height_mm - min(opening_mm[1], _LARGEST_CUT[1] * height_mm)
    elif slit_mm:
        end_mm, end_depth_mm = slit_mm, (1 - config("stbridge")["slit_share"]) * height_mm
    else:
        return turned
    return turned | {"end_depth_mm": end_depth_mm, "end_length_mm": end_mm, "estimated": "end_depth_mm end_length_mm"}
