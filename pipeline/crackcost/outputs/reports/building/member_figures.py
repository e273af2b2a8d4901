"""The costliest members, each with its elevation beside its crack length by width class."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.members import member_label
from crackcost.outputs.reports.drawings.crack_pattern import Amount
from crackcost.outputs.reports.drawings.elevation import SPALLING, Pen, damage_of, elevation
from crackcost.outputs.reports.drawings.face import DIMENSIONS
from crackcost.outputs.reports.drawings.sketch import Sketch, rectangle
from crackcost.outputs.reports.figures import CLASS_NAMES
from crackcost.outputs.wording import Wording, band_label
from crackcost.results import Results

_COSTLIEST, _DRAWN = 2, 5
_ALIKE = ["role", "count", "damage_class", "flexural_width_mm", "shear_width_mm", "crack_length_m"]
_NOT_REPAIRED = Pen("#a3a9b1", 0.3)
_COLOURS = ("#1f6fb5", "#e08a00", "#c4161c", "#7b2d8e", "#1b7f5c", "#111111")
_CHART_WIDTH, _LABEL_WIDTH, _BAR_WIDTH, _ROW = 195, 88, 66, 11


class MemberFigure(NamedTuple):
    title: str
    facts: str
    elevation: Sketch | None
    lengths: Sketch


def member_figures(
    results: Results,
    ranked: pd.DataFrame,
    members: pd.DataFrame,
    sections: pd.DataFrame,
    cracks: pd.DataFrame,
    repairs: pd.DataFrame,
    names: dict[int, str],
    say: Wording,
) -> dict[str, Any]:
    """`ranked` comes from `ranked_members`. All tables but `sections` are of one state."""
    items = results.run["prices"]["items"]
    labels = {item["method"]: say.item_name(item) for item in reversed(items)}
    pens, can_draw = _pens(items), set(DIMENSIONS) <= set(sections)
    if results.run["settings"]["cracks"]["basis"] == "unloading":
        cracks = cracks.assign(cracks=cracks["cracks_unloading"], length_m=cracks["length_unloading_m"])
    # A column that is loaded both ways has half of its spalling on each row.
    chosen = _chosen(ranked)
    chosen = chosen.assign(spalled_area_m2=chosen["member"].map(members.groupby("member")["spalled_area_m2"].sum()))
    keys = ["member", "direction"]
    figures, used = [], set()
    for row in chosen.merge(sections[[*keys, *sections.columns.difference(chosen.columns)]], on=keys).to_dict(
        "records"
    ):
        own = cracks[(cracks["member"] == row["member"]) & (cracks["direction"] == row["direction"])]
        own = own[own["length_m"] > 0]
        used |= set(own["method"])
        work = [labels[method] for method in repairs["method"][repairs["member"] == row["member"]].unique()]
        drawing = elevation(row, damage_of(row, _amounts(own)), pens) if can_draw else None
        title = say("dotted").join([member_label(row), *_place(row, names, say)])
        figures.append(MemberFigure(title, _facts(row, work, say), drawing, _lengths(results, row, own, pens, say)))
    legend = [(labels.get(method, say("left_as_is")), pen.colour) for method, pen in pens.items() if method in used]
    has_spalling = bool((chosen["spalled_area_m2"] > 0).any())
    return {
        "member_figures": figures,
        "figures_title": say("crack_drawings" if can_draw else "member_lengths"),
        "crack_legend": legend + [(say("spalling"), SPALLING)] * has_spalling,
        "figures_notes": [say("schematic_note" if can_draw else "no_elevations_stored"), say("lengths_note")],
    }


def _chosen(ranked: pd.DataFrame) -> pd.DataFrame:
    """The first few, the most damaged, and the first of each kind. Of members that are alike, one is enough."""
    ranked = ranked.drop_duplicates("member")
    ranked = ranked[~ranked[_ALIKE].round(2).duplicated()].reset_index(drop=True)
    worst, kinds = ranked["damage_class"].nlargest(1).index, ranked.drop_duplicates("role").index
    wanted = dict.fromkeys([*ranked.index[:_COSTLIEST], *worst, *kinds, *ranked.index[:_DRAWN]])
    return ranked.loc[sorted(list(wanted)[:_DRAWN])]


def _pens(items: list[dict[str, Any]]) -> dict[str, Pen]:
    """By method, from the narrowest cracks to the widest."""
    for_cracks = sorted((item for item in items if item["width_from_mm"] is not None), key=lambda i: i["width_from_mm"])
    methods = dict.fromkeys(item["method"] for item in for_cracks)
    return {"none": _NOT_REPAIRED} | {
        method: Pen(_COLOURS[at % len(_COLOURS)], (0.45, 0.9, 1.4)[min(at, 2)]) for at, method in enumerate(methods)
    }


def _amounts(cracks: pd.DataFrame) -> dict[str, list[Amount]]:
    rows = list(zip(*(cracks[name].tolist() for name in ("mode", *Amount._fields)), strict=True))
    return {mode: [Amount(*row[1:]) for row in rows if row[0] == mode] for mode in ("flexure", "shear")}


def _place(row: dict[str, Any], names: dict[int, str], say: Wording) -> list[str]:
    grid = row.get("grid")
    storey = names.get(row["storey"], say("storey_number", row["storey"]))
    return [storey, *([grid] if isinstance(grid, str) and grid else []), say.term(row["role"])]


def _facts(row: dict[str, Any], work: list[str], say: Wording) -> str:
    widths = (f"{row[f'{mode}_width_mm']:.2f}" for mode in ("flexural", "shear"))
    facts = say("member_facts", CLASS_NAMES[row["damage_class"]], say.term(row["failure_mode"]), *widths)
    return say("sentence_gap").join([facts, *[say("member_work", say.listed(work))] * bool(work)])


def _lengths(results: Results, row: dict[str, Any], cracks: pd.DataFrame, pens: dict[str, Pen], say: Wording) -> Sketch:
    limits_mm = common.band_limits_mm(results)
    lengths_m = common.length_by_band_m(results, cracks, "length_m")
    methods = dict(zip(np.searchsorted(limits_mm, cracks["width_mm"], side="right"), cracks["method"], strict=True))
    sketch = Sketch(_CHART_WIDTH, _ROW * (len(lengths_m) + 2) + 6)
    sketch.text(0, _ROW, say("length_of_count", f"{row['count']:,}"))
    for at, (low_mm, high_mm) in enumerate(zip([0, *limits_mm], [*limits_mm, None], strict=True)):
        y = _ROW * (at + 2)
        sketch.text(0, y, band_label(low_mm, high_mm, say.lang))
        sketch.text(_CHART_WIDTH, y, f"{say.number(lengths_m[at], 1)} m", "end")
        if at in methods:
            bar = rectangle(_LABEL_WIDTH + 8, y - 6.5, _BAR_WIDTH * lengths_m[at] / lengths_m.max(), 7.5)
            sketch.areas([bar], pens[methods[at]].colour)
    sketch.text(0, sketch.height - 4, say("spalling"))
    sketch.text(_CHART_WIDTH, sketch.height - 4, f"{say.number(row['spalled_area_m2'], 2)} m²", "end")
    return sketch
