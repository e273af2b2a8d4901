"""Columns and girders as rows, with their clear lengths."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackcost.inputs.imports.stbridge.document import number_of
from crackcost.inputs.imports.stbridge.elements import Model, Placed, Spot, spot
from crackcost.inputs.imports.stbridge.levels import parts_of, stacked
from crackcost.inputs.imports.stbridge.sections import Cells
from crackcost.models.arrays import Floats
from crackcost.resources import config

_TURNED = (("depth_mm", "width_mm"), ("tension_bars", "tension_bars_y"), ("hoops", "hoops_y"))


class Frame:
    """Rows carry their `tier`, which becomes a storey once it is known which tiers are of RC."""

    def __init__(self, model: Model, levels_mm: Floats) -> None:
        self.model, self.levels_mm = model, levels_mm
        self._near_mm, self._skew_deg = (config("stbridge")[name] for name in ("level_tolerance_mm", "skew_deg"))
        self._girders_at: dict[Spot, list[tuple[float, Placed]]] = defaultdict(list)
        for girder in model.girders:
            for point in girder.points:
                self._girders_at[spot(point)].append((point[2], girder))
        self._columns: dict[tuple[Spot, int], Placed] = {}
        self.rows = [*self._column_rows(), *self._girder_rows()]

    def column_at(self, point: Floats, tier: int) -> Placed | None:
        return self._columns.get((spot(point), tier))

    def run(self, name: str, ends: Floats, tier: int) -> tuple[str, float]:
        """The nearer direction, and the length between the faces of the columns."""
        along = ends[1] - ends[0]
        axis = int(abs(along[1]) > abs(along[0]))
        if np.degrees(np.arctan2(abs(along[1 - axis]), abs(along[axis]))) > self._skew_deg:
            self.model.remarks["members are skew, and count in the nearer direction"].append(name)
        clear_mm = float(np.linalg.norm(along))
        for point, inward in zip(ends, np.sign(along[axis]) * np.array([1, -1]), strict=True):
            if column := self.column_at(point, tier):
                offset_mm = number_of([column.element], f"offset_top_{'XY'[axis]}", f"offset_{'XY'[axis]}")
                clear_mm -= column.cells[("depth_mm", "width_mm")[axis]] / 2 + inward * offset_mm
        return "xy"[axis], clear_mm

    def _column_rows(self) -> Iterator[Cells]:
        model = self.model
        for column in stacked(model, model.columns, self.levels_mm, "column", lambda _, point: spot(point)):
            self._turn(column)
            foot, head = column.bottom, (column, *column.pieces)[-1].top
            for part in parts_of(model, column, self.levels_mm, "column"):
                slope = (head - foot) / (head[2] - foot[2])
                top = foot + slope * (part.top_mm - foot[2])
                self._columns[spot(top), part.tier] = column
                meeting = [each for z, each in self._girders_at[spot(top)] if abs(z - top[2]) <= self._near_mm]
                clear_mm = part.top_mm - part.bottom_mm - max((each.cells["depth_mm"] for each in meeting), default=0)
                if np.degrees(np.arctan(np.hypot(*slope[:2]))) > self._skew_deg:
                    model.remarks["columns slope, and count as upright ones of their length"].append(part.name)
                place = {"member": part.name, "tier": part.tier, "length_mm": clear_mm * float(np.linalg.norm(slope))}
                yield column.cells | place | {"kind": "column", "direction": "xy"}

    def _turn(self, column: Placed) -> None:
        angle_deg, cells = number_of([column.element], "rotate") % 180, column.cells
        if cells.get("shape") == "round":
            return
        if self._skew_deg < angle_deg % 90 < 90 - self._skew_deg:
            self.model.remarks["columns are turned to the nearer axis"].append(column.name)
        if 45 < angle_deg < 135:
            for along_x, along_y in _TURNED:
                cells[along_x], cells[along_y] = cells[along_y], cells[along_x]

    def _girder_rows(self) -> Iterator[Cells]:
        levels, lowest_mm = self.levels_mm, config("stbridge")["lowest_storey_mm"]
        for girder in self._joined_girders():
            height_mm = girder.points[:, 2].mean()
            if len(levels) > 1 and height_mm < levels[0] + lowest_mm:
                self.model.skipped["foundation girders"].append(girder.name)
                continue
            tier = int(np.abs(levels[1:] - height_mm).argmin()) if len(levels) > 1 else 0
            direction, clear_mm = self.run(girder.name, girder.points, tier)
            place = {"member": girder.name, "tier": tier, "direction": direction, "length_mm": clear_mm}
            yield girder.cells | place | {"kind": "beam"}

    def _joined_girders(self) -> Iterator[Placed]:
        """Pieces in line that meet away from any column are one girder."""
        posts = defaultdict(list)
        for points in self.model.shapes("StbColumn"):
            for point in points:
                posts[spot(point)].append((points[:, 2].min() - self._near_mm, points[:, 2].max() + self._near_mm))
        taken: set[str] = set()
        for girder in self.model.girders:
            if girder.name in taken:
                continue
            taken.add(girder.name)
            ends = girder.points.copy()
            for end in (0, 1):
                while not any(low <= ends[end, 2] <= high for low, high in posts[spot(ends[end])]):
                    onward = [
                        (other, far)
                        for z, other in self._girders_at[spot(ends[end])]
                        if abs(z - ends[end, 2]) < 1 and other.name not in taken
                        for far in other.points
                        if spot(far) != spot(ends[end]) and _in_line(ends[end] - ends[1 - end], far - ends[end])
                    ]
                    if not onward:
                        break
                    other, ends[end] = onward[0]
                    taken.add(other.name)
                    self.model.skipped["girder pieces, joined to the piece beside them"].append(other.name)
            yield replace(girder, points=ends)


def _in_line(one: Floats, other: Floats) -> bool:
    return bool(one @ other > 0.99 * np.linalg.norm(one) * np.linalg.norm(other))
