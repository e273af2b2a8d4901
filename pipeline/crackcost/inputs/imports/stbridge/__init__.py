"""ST-Bridge 1.x, 2.0 and 2.1 models to the members, storeys and buildings tables."""

from collections import Counter

import numpy as np
import pandas as pd

from crackcost.errors import Fault, InputError
from crackcost.inputs.imports.imported import Imported
from crackcost.inputs.imports.stbridge.cautions import with_cautions
from crackcost.inputs.imports.stbridge.columns import column_rows
from crackcost.inputs.imports.stbridge.document import NumberError, parse, text_of
from crackcost.inputs.imports.stbridge.elements import Model
from crackcost.inputs.imports.stbridge.frame import Frame
from crackcost.inputs.imports.stbridge.girders import girder_rows
from crackcost.inputs.imports.stbridge.grid import with_places
from crackcost.inputs.imports.stbridge.levels import concrete_by_level, levels_mm
from crackcost.inputs.imports.stbridge.loads import add_axial_loads, floor_areas_m2, storey_weights_kn
from crackcost.inputs.imports.stbridge.sections import Cells, strength_of
from crackcost.inputs.imports.stbridge.soundness import sound_members
from crackcost.inputs.imports.stbridge.walls import Walls
from crackcost.models.arrays import Floats
from crackcost.resources import config

_UPRIGHT = ("column", "wall")
_NO_MEMBERS = "the model has no RC member above its foundation"
_WITH_DEFAULTS = ("fc_mpa", "fy_mpa", "hoop_fy_mpa", "cover_mm", "tension_bars", "hoops")


def read_stbridge(text: str, file: str) -> Imported:
    try:
        return _imported(Model(parse(text, file)), file)
    except NumberError as error:
        element, name, value = error.args
        problem = f"this attribute of {element.tag} is no usable number. Correct it, or export the model again."
        raise InputError(Fault(file, problem, element.sourceline, name, value)) from None


def _imported(model: Model, file: str) -> Imported:
    levels = levels_mm(model)
    if len(levels) - 1 > (limit := config("limits")["storeys"]):
        raise InputError(Fault(file, f"the model has {len(levels) - 1} storeys and the limit is {limit}. Check it."))
    frame = Frame(model, levels)
    walls = Walls(frame)
    rows = [*column_rows(frame, walls.holds), *girder_rows(frame, walls.piers), *walls.rows]
    if len(levels) < 2:
        return _one_floor(model, rows, levels, file)
    tiers = sorted({row["tier"] for row in rows if row["kind"] in _UPRIGHT})
    rows = _in_storeys(model, rows, tiers, levels)
    if not tiers:
        raise _nothing_to_assess(model, file, _NO_MEMBERS)
    # A storey also carries the floors of any steel storeys that stand on it.
    areas_m2 = np.add.reduceat(floor_areas_m2(model, levels), tiers)
    weights_kn = storey_weights_kn(rows, areas_m2)
    add_axial_loads(rows, weights_kn)
    members = sound_members(rows, model)
    numbers = np.arange(len(tiers)) + 1
    if bare := set(numbers) - set(members["storey"][members["kind"].isin(_UPRIGHT)]):
        raise _nothing_to_assess(model, file, f"storey {min(bare)} has no usable column or wall")
    storeys = {"storey": numbers, "height_mm": np.diff(levels)[tiers].round(1), "weight_kn": weights_kn.round(1)}
    building = {"name": text_of(list(model.root.iter("StbCommon")), "project_name")}
    summary = [*_summary(model, members, levels, tiers), *_gaps(members)]
    tables = {
        "members": _finished(members, rows, model),
        "storeys": pd.DataFrame(storeys).assign(estimated="weight_kn"),
        "buildings": pd.DataFrame([building]).assign(floor_area_m2=areas_m2.sum().round(1), estimated="floor_area_m2"),
    }
    return Imported(tables, summary, _lists(model))


def _one_floor(model: Model, girders: list[Cells], levels: Floats, file: str) -> Imported:
    """A part of a building, with nothing under it from which to tell a storey's height or weight."""
    concrete = strength_of(concrete_by_level(model, levels if len(levels) else np.zeros(1))[0])
    members = sound_members([row | {"storey": 1, "fc_mpa": row["fc_mpa"] or concrete} for row in girders], model)
    if members.empty:
        raise _nothing_to_assess(model, file, _NO_MEMBERS)
    summary = [
        f"Imported {len(members)} beams, as storey 1.",
        "The model is one floor without columns or walls: add those, or give each beam's own drift.",
    ]
    return Imported({"members": _finished(members, girders, model)}, summary + _gaps(members), _lists(model))


def _finished(members: pd.DataFrame, rows: list[Cells], model: Model) -> pd.DataFrame:
    kept = [rows[at] for at in members.index]
    return with_cautions(with_places(members, kept, model), kept, model).dropna(axis="columns", how="all")


def _in_storeys(model: Model, rows: list[Cells], tiers: list[int], levels: Floats) -> list[Cells]:
    storeys = {tier: number for number, tier in enumerate(tiers, 1)}
    concrete = concrete_by_level(model, levels)
    for row in rows:
        if row["tier"] in storeys:
            row |= {"storey": storeys[row["tier"]], "fc_mpa": row["fc_mpa"] or strength_of(concrete[row["tier"] + 1])}
        else:
            model.skipped["girders and wall girders in storeys without an RC column or wall"].append(row["member"])
    return [row for row in rows if "storey" in row]


def _skipped(model: Model) -> dict[str, list[str]]:
    return {f"Skipped {len(names)} {reason}": names for reason, names in model.skipped.items()}


def _lists(model: Model) -> dict[str, list[str]]:
    return _skipped(model) | {f"{len(names)} {remark}": names for remark, names in model.remarks.items()}


def _nothing_to_assess(model: Model, file: str, cause: str) -> InputError:
    counts = "; ".join(_skipped(model)) or "It has no members"
    return InputError(Fault(file, f"{cause}, so there is nothing to assess. {counts}."))


def _summary(model: Model, members: pd.DataFrame, levels: Floats, tiers: list[int]) -> list[str]:
    kinds = ", ".join(f"{count} {kind.replace('_', ' ')}s" for kind, count in Counter(members["kind"]).items())
    lines = [f"Imported {kinds}, in {len(tiers)} storeys; storey 1 stands at Z = {levels[tiers[0]]:g} mm."]
    if any(story.get("kind", "").upper() == "BASEMENT" for story in model.root.iter("StbStory")):
        lines.append("Basements count as storeys, without the soil around them: number your drifts to match.")
    for tier in sorted(set(range(len(levels) - 1)) - set(tiers)):
        fate = "it is taken as rigid ground" if tier < tiers[0] else "its weight is added to the RC storey below"
        lines.append(f"No RC column or wall stands from Z = {levels[tier]:g} to {levels[tier + 1]:g} mm: {fate}.")
        model.doubts.append(lines[-1])
    if any(reason.startswith(("steel columns", "columns of", "braces", "isolators")) for reason in model.skipped):
        lines.append("Skipped columns, braces and devices add no strength: give the storeys' backbones for motions.")
    return [*lines, "Floor areas, weights and axial loads are estimates: check them."]


def _gaps(members: pd.DataFrame) -> list[str]:
    empty = ", ".join(f"{name} ({gaps})" for name in _WITH_DEFAULTS if (gaps := members[name].isna().sum()))
    return [f"The file gives no usable value for {empty}: stated defaults will be used."] if empty else []
