"""ST-Bridge 1.x, 2.0 and 2.1 models to the members, storeys and buildings tables."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.errors import Fault, InputError
from crackcost.inputs.members import read_members
from crackcost.inputs.schema import TABLES
from crackcost.inputs.sources import from_frames
from crackcost.inputs.stbridge.document import node_ids, parse, text_of
from crackcost.inputs.stbridge.model import Model, Placed
from crackcost.inputs.stbridge.sections import Cells
from crackcost.inputs.table import Table
from crackcost.journal import Journal
from crackcost.models.arrays import Floats
from crackcost.resources import config

_NARROWEST_PLAN_M = 5  # a plane frame still carries a strip of floor


class Imported(NamedTuple):
    tables: dict[str, pd.DataFrame]
    summary: list[str]
    lists: dict[str, list[str]]


def read_stbridge(text: str, file: str) -> Imported:
    model = Model(parse(text, file))
    placed = list(model.rows())
    areas_m2 = _floor_areas_m2(model)
    weights_kn = _weights_kn([row for _, row in placed], areas_m2)
    _estimate_axial_loads(placed, weights_kn)
    members = _sound_members([row for _, row in placed], model)
    lists = {f"Skipped {len(names)} {reason}": names for reason, names in model.skipped.items()}
    if members.empty:
        counts = "; ".join(lists) or "it has no members"
        raise InputError(
            Fault(
                file,
                f"the model has no RC member above its foundation to assess. {counts}.",
            )
        )
    lists |= {f"{len(names)} {remark}": names for remark, names in model.remarks.items()}
    storeys = pd.DataFrame(
        {
            "storey": np.arange(len(areas_m2)) + 1,
            "height_mm": np.diff(model.levels_mm).round(1),
            "weight_kn": weights_kn.round(1),
        }
    )
    name = text_of(list(model.root.iter("StbCommon")), "project_name")
    buildings = pd.DataFrame([{"name": name, "floor_area_m2": areas_m2.sum().round(1), "estimated": "floor_area_m2"}])
    kinds = ", ".join(f"{count} {kind}s" for kind, count in Counter(members["kind"]).items())
    summary = [
        f"Imported {kinds}, in {len(storeys)} storeys.",
        "Floor areas, weights and axial loads are estimates: check them.",
    ]
    if any(reason.startswith(("steel columns", "columns of")) for reason in model.skipped):
        summary.append(
            "Columns that are not RC add no strength here, and their storeys no weight: correct storeys.csv."
        )
    empty = [
        f"{name} ({gaps})"
        for name in ("fc_mpa", "fy_mpa", "cover_mm", "tension_bars", "hoops")
        if (gaps := members[name].isna().sum())
    ]
    if empty:
        summary.append(f"The file gives no usable value for {', '.join(empty)}: stated defaults will be used.")
    members = members.dropna(axis="columns", how="all")
    return Imported(
        {"members": members, "storeys": storeys.assign(estimated="weight_kn"), "buildings": buildings},
        summary,
        lists,
    )


def _floor_areas_m2(model: Model) -> Floats:
    """Of the floor on top of each storey: its slabs, or where these are few the outline of its columns and walls."""
    from scipy.spatial import ConvexHull, QhullError

    levels = model.levels_mm
    slabs, outlines = np.zeros((2, len(levels)))
    for slab in model.root.iter("StbSlab") if len(levels) else ():
        if len(points := np.array([model.nodes[node] for node in node_ids(slab) if node in model.nodes])) > 2:
            x, y = points[:, :2].T / 1000
            slabs[np.abs(levels - points[:, 2].mean()).argmin()] += abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    for at in range(1, len(levels)):
        upright = [
            each.points
            for each in (*model.columns, *model.walls)
            if each.points[:, 2].min() < levels[at] - 1 and each.points[:, 2].max() > levels[at - 1] + 1
        ]
        plan = np.vstack(upright)[:, :2] / 1000
        try:
            outlines[at] = ConvexHull(plan).volume
        except QhullError:
            outlines[at] = np.prod(np.ptp(plan, axis=0).clip(_NARROWEST_PLAN_M))
    return np.where(slabs > outlines / 2, slabs, outlines)[1:]


def _weights_kn(rows: list[Cells], areas_m2: Floats) -> Floats:
    """By floor area, unless the members are so heavy that they and the slab weigh more."""
    assumed, volumes_m3 = config("stbridge"), np.zeros(len(areas_m2))
    for row in rows:
        volumes_m3[row["storey"] - 1] += max(row["width_mm"] * row["depth_mm"] * row["length_mm"], 0) / 1e9
    itemised_kn = volumes_m3 * assumed["concrete_kn_m3"] + areas_m2 * assumed["slab_load_kn_m2"]
    return np.maximum(areas_m2 * assumed["floor_load_kn_m2"], itemised_kn)


def _estimate_axial_loads(placed: list[tuple[Placed, Cells]], weights_kn: Floats) -> None:
    """The weight above a storey, shared by the areas of its columns and walls."""
    above_kn = np.cumsum(weights_kn[::-1])[::-1]
    upright = [
        (row, row["width_mm"] * max(row["depth_mm"], 0)) for _, row in placed if row["kind"] in ("column", "wall")
    ]
    areas = (
        np.bincount([row["storey"] for row, _ in upright], [area for _, area in upright]) if upright else np.zeros(0)
    )
    for row, area in upright:
        row |= {
            "axial_kn": above_kn[row["storey"] - 1] * area / max(areas[row["storey"]], 1),
            "estimated": "axial_kn",
        }


def _sound_members(rows: list[Cells], model: Model) -> pd.DataFrame:
    """What our own check would refuse is emptied, to take its default; without a usable size a member is skipped."""
    tidy = [{name: round(v, 1) if isinstance(v, float) else v for name, v in row.items() if v} for row in rows]
    members = pd.DataFrame(tidy, columns=list(TABLES["members"])[1:], dtype=object)
    while not members.empty:
        faults: list[Fault] = []
        read_members(Table(from_frames({"members": members}).tables["members"], [""], faults), Journal([""]))
        if not faults:
            break
        dropped = {}
        for fault in faults:
            if fault.row is None or fault.column is None:
                continue
            at = members.index[fault.row - 1]
            if TABLES["members"][fault.column].required or pd.isna(members.loc[at, fault.column]):
                dropped[at] = fault.column
            else:
                model.remarks[f"had an unusable {fault.column}, which was left empty"].append(
                    f"{members.loc[at, 'member']} ({fault.value})"
                )
                members.loc[at, fault.column] = None
        for at, column in dropped.items():
            model.skipped[f"{members.loc[at, 'kind']}s with an unusable {column}"].append(members.loc[at, "member"])
        members = members.drop(index=list(dropped))
    return members
