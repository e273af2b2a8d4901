"""The columns, girders and walls of a model with their nodes and sections, and the account of all others."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from crackcost.inputs.imports.stbridge import sections
from crackcost.inputs.imports.stbridge.document import Element, is_true, node_ids, number_of, text_of
from crackcost.inputs.imports.stbridge.sections import Cells, Grades
from crackcost.models.arrays import Floats
from crackcost.resources import config

Spot = tuple[int, int]

_NEVER_IMPORTED = {
    "StbBeam": "secondary beams",
    "StbPost": "posts",
    "StbBrace": "braces",
    "StbSlab": "slabs",
    "StbParapet": "parapets",
    **dict.fromkeys(("StbIsolatingDevice", "StbDampingDevice", "StbFrameDampingDevice"), "isolators and dampers"),
    **dict.fromkeys(
        ("StbFooting", "StbStripFooting", "StbStrip_Footing", "StbPile", "StbFoundationColumn"), "foundations"
    ),
}
# Where versions 2.0 and 2.1 keep the project's cover.
_COMMON_COVER = {
    "columns": ("StbColumn_RC_RebarPositionApply", "StbApply_RC_Column"),
    "girders": ("StbBeam_RC_RebarPositionApply", "StbApply_RC_Girder"),
    "walls": ("StbWall_RC_BarPositionApply", "StbApply_RC_Wall"),
}


@dataclass
class Placed:
    element: Element
    name: str
    points: Floats  # [node, xyz]
    cells: Cells
    pieces: list["Placed"] = field(default_factory=list)  # further ones, joined to it

    @property
    def bottom(self) -> Floats:
        return self.points[self.points[:, 2].argmin()]

    @property
    def top(self) -> Floats:
        return self.points[self.points[:, 2].argmax()]


def spot(point: Floats) -> Spot:
    """A place in plan, to the centimetre; shifted so that noise on a round figure cannot tip it."""
    return round((point[0] + 0.01) / 10), round((point[1] + 0.01) / 10)


class Model:
    """`skipped` and `remarks` list names by what is to be said of them."""

    def __init__(self, root: Element) -> None:
        self.root = root
        self.skipped: dict[str, list[str]] = defaultdict(list)
        self.remarks: dict[str, list[str]] = defaultdict(list)
        self._names: set[str] = set()
        self._nodes = {
            node.get("id"): [number_of([node], axis) for axis in "XYZ"]
            for node in root.iter("StbNode")
            if all(node.get(axis) for axis in "xyz")
        }
        listed = root.iter("StbReinforcementStrength", "StbReinforcement_Strength")
        self._grades = {each.get("d", "").upper(): text_of([each], "strength", "SD") for each in listed}
        self.columns = self._placed("StbColumn", "columns", "StbSecColumn_RC", sections.column_cells)
        self.girders = self._placed("StbGirder", "girders", "StbSecBeam_RC", sections.girder_cells)
        self.walls = self._placed("StbWall", "walls", "StbSecWall_RC", sections.wall_cells)
        for element in root.iter(*_NEVER_IMPORTED):
            self.skipped[_NEVER_IMPORTED[element.tag]].append(_label(element))

    def shapes(self, *tags: str) -> list[Floats]:
        """The nodes of all these elements, whatever they are made of."""
        return [points for element in self.root.iter(*tags) if (points := self._points(element)) is not None]

    def unique(self, name: str) -> str:
        """Ids are unique only among elements of one kind."""
        taken, number = name, 1
        while taken.casefold() in self._names:
            number += 1
            taken = f"{name}.{number}"
        self._names.add(taken.casefold())
        return taken

    def _points(self, element: Element) -> Floats | None:
        nodes = node_ids(element)
        if len(nodes) < 2 or any(node not in self._nodes for node in nodes):
            return None
        return np.array([self._nodes[node] for node in nodes])

    def _placed(self, tag: str, noun: str, section_tag: str, read: Callable[[Element, Grades], Cells]) -> list[Placed]:
        by_id = {each.get("id"): (each, read(each, self._grades)) for each in self.root.iter(section_tag)}
        common = [each for each in self.root.iter(*_COMMON_COVER[noun]) if each.get("setdefault") != "false"]
        cover_mm = number_of(common, "depth_cover", "depth_cover_start_X", "depth_cover_top_bottom", "depth_cover_top")
        placed = []
        for element in self.root.iter(tag):
            structure, points = (element.get("kindstructure") or "RC").upper(), self._points(element)
            section, cells = by_id.get(element.get("idsection"), (None, {}))
            if is_true([element], "isFoundation"):
                reason = f"foundation {noun}"
            elif structure != "RC":
                reason = f"steel {noun}" if structure == "S" else f"{noun} of {structure}, not RC"
            elif section is None or points is None or (tag != "StbWall" and len(points) != 2):
                reason = f"{noun} without a section or nodes"
            elif min(cells["width_mm"], cells.get("depth_mm", np.inf)) < config("stbridge")["thinnest_mm"]:
                reason = f"{noun} without a usable size"
            elif is_true([section], "isCanti"):
                reason = "cantilevers, which do not follow the drift"
            else:
                strength = sections.strength_of(text_of([element, section], "strength_concrete"))
                own = cells | {"fc_mpa": strength, "cover_mm": cells["cover_mm"] or cover_mm}
                placed.append(Placed(element, self.unique(_label(element)), points, own))
                if "remark" in own:
                    self.remarks[own.pop("remark")].append(placed[-1].name)
                continue
            self.skipped[reason].append(_label(element))
        return placed


def _label(element: Element) -> str:
    name = " ".join(text_of([element], "name").split()) or element.tag.removeprefix("Stb")
    return f"{name}_{element.get('id', '')}"
