"""The tables of a building's members."""

from typing import Any

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    CLASS_NAMES,
    DataTable,
    styled,
)
from crackcost.outputs.wording import Wording

_MARKS = {"computed": "", "inspected": " †", "estimated": " ‡"}
_MEMBERS_SHOWN, _MEASURED_SHOWN = 12, 60


def ranked_members(members: pd.DataFrame, is_replaced: bool) -> pd.DataFrame:
    """The costliest first. A collapse prices every member as recast, so in a replaced building the damage decides."""
    if is_replaced:
        damaged = members[members["damage_class"] > 0]
        return damaged.sort_values(["damage_class", "direct_repair_cost"], ascending=False, kind="stable")
    return members[members["direct_repair_cost"] > 0].sort_values("direct_repair_cost", ascending=False, kind="stable")


def member_label(row: dict[str, Any]) -> str:
    return f"{row['member']} ({row['direction']}){_MARKS[row['source']]}"


def members_table(members: pd.DataFrame, names: dict[int, str], say: Wording) -> DataTable:
    """`members` come from `ranked_members`."""
    rows = [
        [
            member_label(row),
            *(say.term(row["role"]), say.term(row["failure_mode"]), CLASS_NAMES[row["damage_class"]]),
            *(names.get(row["storey"], row["storey"]), row["count"], say.per_cent(row["peak_drift"])),
            *(f"{row[f'{at}flexural_width_mm']:.2f} / {row[f'{at}shear_width_mm']:.2f}" for at in ("", "peak_")),
            *(
                say.number(row["shear_ratio"], 2),
                say.number(row.get("repaired_length_m", row["crack_length_m"])),
                say.amount(row["direct_repair_cost"]),
            ),
        ]
        for row in members.head(_MEMBERS_SHOWN).to_dict("records")
    ]
    heads = [(say("member"), "text"), *styled("text", *map(say, ("kind", "mode", "damage_class")))]
    heads += styled("number", *map(say, ("storey", "count", "peak_drift", "residual_width", "loaded_width")))
    return DataTable(
        heads + styled("number", say("shear_ratio"), say("repaired_m"), say.in_currency("amount")),
        rows,
        widths_pct=(12, 8, 8, 5.5, 6.5, 6, 8, 10.5, 10.5, 7, 7.5, 10.5),
    )


def side_by_side(members: pd.DataFrame, say: Wording) -> DataTable | None:
    both = members[members.reindex(columns=["predicted_shear_width_mm"]).notna().all(axis=1)]
    if not len(both):
        return None
    rows = []
    for row in both.head(_MEASURED_SHOWN).to_dict("records"):
        pairs = [
            f"{row[f'predicted_{name}']:.{decimals}f} / " + (f"{row[name]:.{decimals}f}" if row[flag] else "–")
            for name, decimals, flag in (
                ("flexural_width_mm", 2, "flexural_width_is_measured"),
                ("shear_width_mm", 2, "shear_width_is_measured"),
                ("repaired_length_m", 1, "length_is_measured"),
                ("spalled_area_m2", 2, "area_is_measured"),
            )
        ]
        rows.append([f"{row['member']} ({row['direction']})", row["count"], *pairs])
    heads = styled("number", *map(say, ("count", "flexural_width", "shear_width", "repaired_m", "spalled_m2")))
    return DataTable([(say("member"), "text"), *heads], rows, more=common.more(len(both), len(rows), say))
