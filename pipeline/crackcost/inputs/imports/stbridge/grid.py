"""Each member's place in plan, and the grid lines that it stands on."""

import numpy as np
import pandas as pd

from crackcost.inputs.imports.stbridge.document import Element, number_of, text_of
from crackcost.inputs.imports.stbridge.elements import Model, Spot, spot
from crackcost.inputs.imports.stbridge.lines import Line
from crackcost.inputs.imports.stbridge.sections import Cells
from crackcost.models.arrays import Floats

_AXES = ("StbX_Axis", "StbY_Axis", "StbParallelAxis", "StbArcAxis", "StbRadialAxis")


def with_places(members: pd.DataFrame, rows: list[Cells], model: Model) -> pd.DataFrame:
    """X1/Y2 for a column; Y2/X1-X2 for what runs along Y2 from X1 to X2."""
    axes = [_Axis(each, model) for each in model.root.iter(*_AXES)]
    points = {spot(node): node for row in rows for node in row["nodes"]}
    names = {at: sorted({axis.name for axis in axes if axis.holds(point)} - {""}) for at, point in points.items()}
    x_mm, y_mm = ([round(float(row["centre"][way])) for row in rows] for way in (0, 1))
    grid = [_label(*(names[spot(row["nodes"][end])] for end in (0, -1))) for row in rows]
    return members.assign(x_mm=x_mm, y_mm=y_mm, grid=grid)


def _label(first: list[str], last: list[str]) -> str | None:
    shared = [name for name in first if name in last]
    ends = ("/".join(name for name in end if name not in shared) for end in (first, last))
    return "/".join(filter(None, [*shared, "-".join(filter(None, ends))])) or None


class _Axis:
    """The nodes that it lists are on it. If it lists none, a straight one holds what lies on its line."""

    def __init__(self, element: Element, model: Model) -> None:
        self.name = text_of([element], "name") or element.get("name", "")
        listed = (model.nodes.get(node.get("id")) for node in element.iter("StbNodeId", "StbNodeid"))
        self._spots: set[Spot] = {spot(np.array(point)) for point in listed if point}
        self._is_straight = element.tag in _AXES[:3]
        group = list(element.iterancestors("StbParallelAxes"))
        angle = np.radians(270 if element.tag == "StbX_Axis" else number_of(group, "angle"))
        self._across = np.array([-np.sin(angle), np.cos(angle)])
        origin = np.array([number_of(group, "X"), number_of(group, "Y")])
        self._distance_mm = number_of([element], "distance") + origin @ self._across

    def holds(self, point: Floats) -> bool:
        if self._spots or not self._is_straight:
            return spot(point) in self._spots
        return bool(abs(point[:2] @ self._across - self._distance_mm) <= Line.ON_MM)
