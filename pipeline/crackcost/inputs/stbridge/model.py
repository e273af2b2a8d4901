"""The RC columns, girders and walls of an ST-Bridge model, placed in storeys."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crackcost.inputs.stbridge import sections
from crackcost.inputs.stbridge.document import Element, node_ids, nodes_of, number_of, text_of
from crackcost.inputs.stbridge.sections import Cells
from crackcost.models.arrays import Floats
from crackcost.resources import config

_NEVER_IMPORTED = {
    "StbBeam": "secondary beams",
    "StbPost": "posts",
    "StbBrace": "braces",
    "StbSlab": "slabs",
    "StbParapet": "parapets",
    **dict.fromkeys(
        ("StbFooting", "StbStripFooting", "StbStrip_Footing", "StbPile", "StbFoundationColumn"), "foundations"
    ),
}
_NOUNS = {"StbColumn": "columns", "StbGirder": "girders", "StbWall": "walls"}
_SKEW_DEG = 10
_SIDES = ("upper", "bottom", "left", "right")


@dataclass
class Placed:
    element: Element
    nodes: list[str]
    points: Floats
    cells: Cells


def label_of(element: Element) -> str:
    return f"{element.get('name') or element.tag.removeprefix('Stb')}_{element.get('id')}"


def _place(point: Floats) -> tuple[float, ...]:
    return tuple((point / 10).round())


class Model:
    """`skipped` and `remarks` list elements by what is to be said of them."""

    def __init__(self, root: Element) -> None:
        self.root, self.nodes = root, nodes_of(root)
        self.skipped: dict[str, list[str]] = defaultdict(list)
        self.remarks: dict[str, list[str]] = defaultdict(list)
        self._tolerance_mm = config("stbridge")["level_tolerance_mm"]
        listed = root.iter("StbReinforcementStrength", "StbReinforcement_Strength")
        self._grades = {each.get("d", "").upper(): text_of([each], "strength", "SD") for each in listed}
        for element in root.iter(*_NEVER_IMPORTED):
            self.skipped[_NEVER_IMPORTED[element.tag]].append(label_of(element))
        self.columns = list(self._placed("StbColumn", "StbSecColumn_RC", sections.column_cells))
        self.girders = list(self._placed("StbGirder", "StbSecBeam_RC", sections.girder_cells))
        self.walls = list(self._placed("StbWall", "StbSecWall_RC", sections.wall_cells))
        self.levels_mm = self._levels()
        self.columns = self._joined_columns()
        self._depth_at: dict[tuple[float, ...], float] = defaultdict(float)
        for girder in self.girders:
            for point in girder.points:
                self._depth_at[_place(point)] = max(self._depth_at[_place(point)], girder.cells["depth_mm"])
        for column in self.columns:
            _turn(column)
        self._column_under = {_place(max(column.points, key=lambda point: point[2])): column for column in self.columns}

    def _placed(self, tag: str, section_tag: str, read: Callable[[Element, dict[str, str]], Cells]) -> Iterator[Placed]:
        by_id, noun = {section.get("id"): section for section in self.root.iter(section_tag)}, _NOUNS[tag]
        for element in self.root.iter(tag):
            structure, nodes = element.get("kindstructure", "RC").upper(), node_ids(element)
            section = by_id.get(element.get("idsection"))
            if element.get("isfoundation", "").lower() == "true":
                reason = f"foundation {noun}"
            elif structure != "RC":
                reason = f"steel {noun}" if structure == "S" else f"{noun} of {structure}, not RC"
            elif section is None or len(nodes) < 2 or any(node not in self.nodes for node in nodes):
                reason = f"{noun} without a section or nodes"
            else:
                cells = read(section, self._grades)
                cells["fc_mpa"] = sections.strength_of(text_of([element, section], "strength_concrete"))
                yield Placed(element, nodes, np.array([self.nodes[node] for node in nodes]), cells)
                continue
            self.skipped[reason].append(label_of(element))

    def _levels(self) -> Floats:
        """The floor levels that bound storeys with an RC column or wall."""
        upright = [(each.points[:, 2].min(), each.points[:, 2].max()) for each in (*self.columns, *self.walls)]
        heights = [number_of([story], "height") for story in self.root.iter("StbStory")]
        if len(heights) < 2:
            heights += [z for span in upright for z in span]
        levels: list[float] = []
        for height in sorted(heights):
            if not levels or height - levels[-1] > 3 * self._tolerance_mm:
                levels.append(height)
        used = [(low, high) for low, high in pairwise(levels) if any(a < (low + high) / 2 < b for a, b in upright)]
        return np.array([used[0][0], *(high for _, high in used)] if used else [])

    def _joined_columns(self) -> list[Placed]:
        """Pieces that meet between two floors are one column, with the section of the lowest."""
        whole: list[Placed] = []
        ending_at: dict[tuple[float, ...], Placed] = {}
        for piece in sorted(self.columns, key=lambda column: column.points[:, 2].min()):
            bottom, top = piece.points = piece.points[piece.points[:, 2].argsort()][[0, -1]]
            column = ending_at.get(_place(bottom))
            if column and (np.abs(self.levels_mm - bottom[2]) > self._tolerance_mm).all():
                column.points[1] = top
                self.skipped["column pieces, joined to the piece below"].append(label_of(piece.element))
            else:
                whole.append(column := piece)
            ending_at[_place(top)] = column
        return whole

    def rows(self) -> Iterator[tuple[Placed, Cells]]:
        for column in self.columns:
            yield from self._upright(column, {"kind": "column", "direction": "xy"})
        for girder in self._joined_girders():
            storey = int(np.abs(self.levels_mm - girder.points[:, 2].mean()).argmin()) if len(self.levels_mm) else 0
            if storey == 0 or girder.points[:, 2].min() > self.levels_mm[-1] + 5 * self._tolerance_mm:
                self.skipped["foundation girders" if storey == 0 else "girders above the RC storeys"].append(
                    label_of(girder.element)
                )
                continue
            direction, clear_mm = self._run(girder, *girder.points)
            yield (
                girder,
                self._row(girder, storey, {"kind": "beam", "direction": direction, "length_mm": clear_mm}),
            )
        for wall in self.walls:
            yield from self._wall(wall)

    def _row(self, placed: Placed, storey: int, cells: Cells) -> Cells:
        at_level = [
            s
            for s in self.root.iter("StbStory")
            if abs(number_of([s], "height") - self.levels_mm[storey]) <= self._tolerance_mm
        ]
        fallback = text_of([*at_level, *self.root.iter("StbCommon")], "strength_concrete", "concrete_strength")
        strength = placed.cells["fc_mpa"] or sections.strength_of(fallback)
        return {"member": label_of(placed.element), "storey": storey} | placed.cells | cells | {"fc_mpa": strength}

    def _upright(self, placed: Placed, cells: Cells) -> Iterator[tuple[Placed, Cells]]:
        """A row for each storey that it stands in, with the height below the girders."""
        bottom, top = placed.points[:, 2].min(), placed.points[:, 2].max()
        heights = np.minimum(self.levels_mm[1:], top) - np.maximum(self.levels_mm[:-1], bottom)
        storeys = np.flatnonzero(heights > self._tolerance_mm)
        if not len(storeys):
            self.skipped[f"{_NOUNS[placed.element.tag]} outside the storeys"].append(label_of(placed.element))
        girder_mm = max(self._depth_at[_place(point)] for point in placed.points if point[2] > top - self._tolerance_mm)
        for at in storeys.tolist():
            row = self._row(placed, at + 1, cells | {"length_mm": heights[at] - girder_mm * (at == storeys[-1])})
            if len(storeys) > 1:
                row["member"] += f"_{at + 1}"
                self.remarks["span several storeys, and have a row in each"].append(row["member"])
            yield placed, row

    def _run(self, placed: Placed, start: Floats, end: Floats) -> tuple[str, float]:
        """The nearer direction, and the length between the faces of the columns."""
        along = np.abs(end - start)[:2]
        direction = int(along[1] > along[0])
        if np.degrees(np.arctan2(along.min(), along.max())) > _SKEW_DEG:
            self.remarks["are skew, and count in the nearer direction"].append(label_of(placed.element))
        columns = [self._column_under.get(_place(point)) for point in (start, end)]
        faces_mm = sum(column.cells[("depth_mm", "width_mm")[direction]] / 2 for column in columns if column)
        return "xy"[direction], float(np.linalg.norm(end - start)) - faces_mm

    def _joined_girders(self) -> Iterator[Placed]:
        """Pieces in line that meet away from any column are one girder."""
        supports = {
            _place(self.nodes[n]) for column in self.root.iter("StbColumn") for n in node_ids(column) if n in self.nodes
        }
        meeting = defaultdict(list)
        for girder in self.girders:
            for point in girder.points:
                meeting[_place(point)].append(girder)
        taken: set[int] = set()
        for girder in self.girders:
            if id(girder) in taken:
                continue
            taken.add(id(girder))
            ends = girder.points.copy()
            for end in (0, 1):
                while _place(ends[end]) not in supports:
                    onward = [(o, far) for o in meeting[_place(ends[end])] if id(o) not in taken for far in o.points
                              if _in_line(ends[end] - ends[1 - end], far - ends[end])]  # fmt: skip
                    if not onward:
                        break
                    other, ends[end] = onward[0]
                    taken.add(id(other))
                    self.skipped["girder pieces, joined to the piece beside them"].append(label_of(other.element))
            yield Placed(girder.element, girder.nodes, ends, girder.cells)

    def _wall(self, wall: Placed) -> Iterator[tuple[Placed, Cells]]:
        plan = wall.points[:, :2]
        order = plan[:, np.ptp(plan, axis=0).argmax()].argsort()
        ends = [np.append(plan[at], wall.points[:, 2].max()) for at in order[[0, -1]]]
        direction, clear_mm = self._run(wall, *ends)
        cells = {"kind": "wall", "direction": direction, "depth_mm": clear_mm}
        slits = {side: text_of([wall.element], f"slit_{side}").lower() not in ("", "false") for side in _SIDES}
        columns = [self._column_under.get(_place(end)) for end in ends]
        if all(columns) and not any(slits.values()) and columns[0]:
            column = columns[0].cells
            size = column["tension_bars"].partition("+")[0].partition("-")[2]
            if size and column["total_bars"]:
                cells |= {"tension_bars": f"{column['total_bars']:g}-{size}", "fy_mpa": column["fy_mpa"]}
        length_mm, height_mm = self._openings(wall.element)
        if wall.element.get("kindwall", "").upper() == "WALL_NORMAL":
            self.remarks["walls are not marked as shear walls, but count as such"].append(label_of(wall.element))
        for _, row in self._upright(wall, cells):
            if slits["upper"] or slits["bottom"]:
                row = _hung(row, slits["left"] or slits["right"], length_mm, height_mm)
                self.remarks["walls are slit from a floor, and are wall girders"].append(row["member"])
            else:
                row |= {"opening_length_mm": length_mm, "opening_height_mm": min(height_mm, row["length_mm"])}
                if any(slits.values()):
                    self.remarks["walls are slit from their columns, and have no end bars from them"].append(
                        row["member"]
                    )
            if length_mm > 0.9 * clear_mm and row["kind"] == "wall":
                self.skipped["walls that are nearly all opening"].append(row["member"])
            else:
                yield wall, row

    def _openings(self, wall: Element) -> tuple[float, float]:
        """The length of wall that has an opening, and the greatest height."""
        ids = {each.get("id") for each in wall.iter("StbOpenId", "StbOpenid")}
        openings = [
            *wall.iter("StbOpen"),
            *(each for each in self.root.iter("StbOpen") if each.get("id") in ids),
        ]
        arranged = self.root.iter("StbOpenArrangement")
        openings += [
            a for a in arranged if a.get("idmember") == wall.get("id") and a.get("kindmember", "").upper() == "WALL"
        ]
        length_mm = height_mm = 0.0
        reached_mm = -np.inf
        for opening in sorted(openings, key=lambda each: number_of([each], "position_X")):
            section = [s for s in self.root.iter("StbSecOpen_RC") if s.get("id") == opening.get("idsection")]
            start_mm = number_of([opening], "position_X")
            end_mm = start_mm + number_of([opening, *section], "length_X")
            length_mm += max(end_mm - max(start_mm, reached_mm), 0)
            reached_mm, height_mm = max(reached_mm, end_mm), max(height_mm, number_of([opening, *section], "length_Y"))
        return length_mm, height_mm


def _in_line(one: Floats, other: Floats) -> bool:
    return bool(one @ other > 0.99 * np.linalg.norm(one) * np.linalg.norm(other))


def _turn(column: Placed) -> None:
    if 45 < number_of([column.element], "rotate") % 180 < 135:
        cells = column.cells
        for along_x, along_y in (
            ("depth_mm", "width_mm"),
            ("tension_bars", "tension_bars_y"),
            ("hoops", "hoops_y"),
        ):
            if along_y in cells:
                cells[along_x], cells[along_y] = cells[along_y], cells[along_x]


def _hung(wall: Cells, side_slit: bool, opening_length_mm: float, opening_height_mm: float) -> Cells:
    """A wall that is free of one floor spans between the columns, so its axis and its bars change places."""
    height_mm, span_mm, assumed = wall["length_mm"], wall["depth_mm"], config("stbridge")
    turned = {
        "kind": "wall_girder",
        "depth_mm": height_mm,
        "length_mm": span_mm,
        "hoops": wall["vertical_bars"],
        "vertical_bars": wall["hoops"],
    }
    cut_mm = min(opening_height_mm, 0.8 * height_mm) or side_slit * assumed["slit_share"] * height_mm
    if cut_mm:
        end_mm = min(opening_length_mm, 0.45 * span_mm) or assumed["slit_mm"]
        turned |= {
            "end_depth_mm": height_mm - cut_mm,
            "end_length_mm": end_mm,
            "estimated": "end_depth_mm end_length_mm",
        }
    return wall | turned
