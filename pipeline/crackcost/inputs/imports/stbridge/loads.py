"""Floor areas, weights and axial loads, which ST-Bridge does not hold and we estimate."""

from collections import defaultdict

import numpy as np

from crackcost.inputs.imports.stbridge.elements import Model
from crackcost.inputs.imports.stbridge.sections import Cells
from crackcost.models.arrays import Floats
from crackcost.resources import config


def floor_areas_m2(model: Model, levels_mm: Floats) -> Floats:
    """Of the floor on top of each tier: its slabs, or where these are few the outline of its columns and walls."""
    slabs = np.zeros(len(levels_mm))
    for points in model.shapes("StbSlab"):
        x, y = (points - points[0])[:, :2].T / 1000
        slabs[np.abs(levels_mm - points[:, 2].mean()).argmin()] += abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    uprights = [(points[:, 2].min(), points[:, 2].max(), points) for points in model.shapes("StbColumn", "StbWall")]
    middles = (levels_mm[:-1] + levels_mm[1:]) / 2
    outlines = np.array([_outline_m2([each for low, high, each in uprights if low <= z <= high]) for z in middles])
    return np.where(slabs[1:] > outlines / 2, slabs[1:], outlines)


def _outline_m2(shapes: list[Floats]) -> float:
    from scipy.spatial import ConvexHull, QhullError

    if not shapes:
        return 0.0
    plan = np.vstack(shapes)[:, :2] / 1000
    try:
        area = float(ConvexHull(plan).volume)
    except QhullError:
        area = 0.0
    # A plane frame still carries a strip of floor.
    strip_m = config("stbridge")["frame_spacing_m"]
    return area if area > 1 else float(strip_m * max(np.hypot(*np.ptp(plan, axis=0)), strip_m))


def _section_mm2(row: Cells) -> float:
    return float(row["width_mm"] * max(row["depth_mm"], 1) * (np.pi / 4 if row.get("shape") == "round" else 1))


def storey_weights_kn(rows: list[Cells], areas_m2: Floats) -> Floats:
    """By floor area, unless the members are so heavy that they and the slab weigh more."""
    assumed, volumes_m3 = config("stbridge"), np.zeros(len(areas_m2))
    for row in (row for row in rows if not row.get("repeated")):
        volumes_m3[row["storey"] - 1] += _section_mm2(row) * max(row["length_mm"], 0) / 1e9
    itemised_kn = volumes_m3 * assumed["concrete_kn_m3"] + areas_m2 * assumed["slab_load_kn_m2"]
    return np.maximum(areas_m2 * assumed["floor_load_kn_m2"], itemised_kn)


def add_axial_loads(rows: list[Cells], weights_kn: Floats) -> None:
    """The weight above a storey, shared by the areas of its columns and walls."""
    above_kn = np.cumsum(weights_kn[::-1])[::-1]
    upright = [row for row in rows if row["kind"] in ("column", "wall")]
    areas: dict[int, float] = defaultdict(float)
    for row in upright:
        areas[row["storey"]] += 0 if row.get("repeated") else _section_mm2(row)
    for row in upright:
        share = _section_mm2(row) / areas[row["storey"]]
        row |= {"axial_kn": above_kn[row["storey"] - 1] * share, "estimated": "axial_kn"}
