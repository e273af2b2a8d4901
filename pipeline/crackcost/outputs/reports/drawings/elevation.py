"""A member's elevation in true proportion, with its cracks and spalling."""

import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from crackcost.models.arrays import Floats
from crackcost.outputs.reports.drawings import crack_pattern
from crackcost.outputs.reports.drawings.crack_pattern import Amount, Crack
from crackcost.outputs.reports.drawings.face import Face
from crackcost.outputs.reports.drawings.sketch import CONCRETE, INK, PALE, Sketch, rectangle
from crackcost.resources import config

SPALLING = "#8a7b6a"
WIDTH = 310
_TALLEST, _STUB, _LEFT, _BELOW = 150, 8, 34, 14
_NEIGHBOUR = "#dcdfe3"


class Pen(NamedTuple):
    colour: str
    weight: float


class Damage(NamedTuple):
    cracks: list[Crack]
    patches: list[Floats]


def damage_of(member: dict[str, Any], amounts: Mapping[str, Sequence[Amount]]) -> Damage:
    """`member` is its row of `members` with that of `sections`, and `amounts` its cracks by mode."""
    face = Face.of(member)
    random = np.random.default_rng(zlib.crc32(f"{member['member']} {member['direction']}".encode(errors="replace")))
    far_share = 0.0 if face.kind == "wall" else 1.0
    if face.kind == "column" and member["peak_drift"] > 0:
        far_share = float(np.nan_to_num(member.get("lesser_end_drift", np.nan) / member["peak_drift"], nan=1))
    in_flexure = member["failure_mode"] == "flexure"
    reach_mm = float(np.fmax(face.end_depth_mm - member["neutral_axis_mm"], face.end_depth_mm / 10))
    at_hinges = in_flexure and not face.is_panel
    cracks = crack_pattern.flexural_cracks(
        face, amounts["flexure"], member["flexural_spacing_mm"], reach_mm, far_share, random
    ) + crack_pattern.shear_cracks(
        face, amounts["shear"], member["shear_spacing_mm"], member["crack_angle_deg"], at_hinges, random
    )
    return Damage(cracks, crack_pattern.spalling(face, _spalled_share(member, face), in_flexure, far_share, random))


def _spalled_share(member: dict[str, Any], face: Face) -> float:
    """Of the faces that can be reached: the two sides first, and then the edges."""
    faces = member.get("faces", config("members")["defaults"]["faces"][face.kind])
    girth_mm = min(faces, 2) * face.depth_mm + max(faces - 2, 0) * member["width_mm"]
    girth_mm *= np.pi / 4 if member["is_round"] else 1
    return float(member["spalled_area_m2"] * 1e6 / (member["count"] * girth_mm * face.length_mm)) if girth_mm else 0.0


def elevation(member: dict[str, Any], damage: Damage, pens: Mapping[str, Pen]) -> Sketch:
    """`pens` come narrowest first, so that the widest cracks lie on top."""
    face = Face.of(member)
    wide_mm, high_mm = (face.depth_mm, face.length_mm) if face.is_upright else (face.length_mm, face.depth_mm)
    scale = min((WIDTH - _LEFT - 3 * _STUB) / wide_mm, _TALLEST / high_mm)
    wide, high = wide_mm * scale, high_mm * scale
    left, top = _LEFT + (WIDTH - _LEFT - _STUB - wide) / 2, _STUB + 1
    sketch = Sketch(WIDTH, round(top + high + _STUB + _BELOW, 1))

    def placed(points: Floats) -> Floats:
        right_and_up = points[:, ::-1] if face.is_upright else points
        return np.asarray(right_and_up * [scale, -scale] + [left, top + high])

    if face.is_upright:
        neighbours = [rectangle(left - _STUB, y, wide + 2 * _STUB, _STUB) for y in (top - _STUB, top + high)]
    else:
        neighbours = [rectangle(x, top - _STUB, _STUB, high + 2 * _STUB) for x in (left - _STUB, left + wide)]
    sketch.areas(neighbours, _NEIGHBOUR, PALE, 0.4)
    sketch.areas([rectangle(left, top, wide, high)], CONCRETE)
    edges_mm = (face.edge_mm, face.depth_mm - face.edge_mm) if face.edge_mm > 0 else ()
    sketch.lines([placed(np.array([[0, at_mm], [face.length_mm, at_mm]])) for at_mm in edges_mm], INK, 0.5)
    for method, pen in pens.items():
        sketch.lines([placed(crack.points) for crack in damage.cracks if crack.method == method], *pen)
    sketch.areas(map(placed, damage.patches), SPALLING, INK, 0.3)
    sketch.areas([rectangle(left, top, wide, high)], "none", INK, 0.7)
    sketch.areas(map(placed, face.voids()), "white", INK, 0.7)
    _dimension(sketch, (left, top, wide, high), wide_mm, high_mm)
    return sketch


def _dimension(sketch: Sketch, box: tuple[float, float, float, float], wide_mm: float, high_mm: float) -> None:
    left, top, wide, high = box
    x, y = left - _STUB - 4, top + high + _STUB + 4
    lines = [[[left, y], [left + wide, y]], [[x, top], [x, top + high]]]
    lines += [[[at, y - 2], [at, y + 2]] for at in (left, left + wide)]
    lines += [[[x - 2, at], [x + 2, at]] for at in (top, top + high)]
    sketch.lines(map(np.array, lines), INK, 0.3)
    sketch.text(left + wide / 2, y + 8, f"{wide_mm:,.0f}", "middle")
    sketch.text(x - 2, top + high / 2 + 2.5, f"{high_mm:,.0f}", "end")
