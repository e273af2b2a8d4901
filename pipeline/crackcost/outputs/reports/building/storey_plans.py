"""The plans of the damaged storeys, and what they leave out."""

from typing import Any

import pandas as pd

from crackcost.outputs.member_roles import LESSER_WALLS
from crackcost.outputs.reports.drawings.plan import PlanFrame
from crackcost.outputs.reports.figures import CLASS_COLOURS
from crackcost.outputs.wording import Wording

_PLANS_SHOWN = 12
_OF_SECTIONS = ["member", "direction", "width_mm", "depth_mm", "length_mm", "x_mm", "y_mm", "grid"]


def storey_plans(members: pd.DataFrame, sections: pd.DataFrame, names: dict[int, str], say: Wording) -> dict[str, Any]:
    """`plans` are in rows, as many to a row as fit across the page."""
    if not (members["damage_class"] > 0).any():
        return {"plans": [], "plan_notes": []}
    if "x_mm" not in sections:
        return {"plans": [], "plan_notes": [say("no_plans_stored")]}
    # A column that is loaded both ways has the class of its worse direction.
    members = members.sort_values("damage_class", ascending=False, kind="stable").drop_duplicates("member")
    members = members[["member", "direction", "storey", "kind", "role", "count", "damage_class"]].merge(
        sections[_OF_SECTIONS]
    )
    placed = members.dropna(subset=["x_mm", "y_mm"])
    if not len(placed):
        return {"plans": [], "plan_notes": [say("no_plans")]}
    worst = members.groupby("storey")["damage_class"].max().loc[lambda classes: classes > 0]
    shown = sorted(worst[worst.index.isin(placed["storey"])].nlargest(_PLANS_SHOWN).index)
    frame = PlanFrame(placed)
    plans = [
        (names.get(storey, say("storey_number", storey)), frame.plan(placed[placed["storey"] == storey], CLASS_COLOURS))
        for storey in shown
    ]
    left_out = [names.get(storey, say("storey_number", storey)) for storey in worst.index if storey not in shown]
    unplaced, repeated = members.drop(placed.index), placed[placed["count"] > 1]
    notes = [say("plan_note")] * bool(plans) + [say("plan_storeys", say.listed(left_out))] * bool(left_out)
    if plans and placed["role"].isin(LESSER_WALLS).any():
        notes.append(say("plan_lesser_walls"))
    if len(unplaced):
        damaged = unplaced["count"][unplaced["damage_class"] > 0].sum()
        notes.append(say("plan_unplaced", f"{unplaced['count'].sum():,}", f"{damaged:,}"))
    if len(repeated):
        notes.append(say("plan_repeated", f"{len(repeated):,}", f"{(repeated['count'] - 1).sum():,}"))
    across = frame.across
    return {"plans": [plans[at : at + across] for at in range(0, len(plans), across)], "plan_notes": notes}
