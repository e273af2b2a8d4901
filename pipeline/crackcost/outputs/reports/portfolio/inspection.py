"""The buildings to inspect first."""

from typing import Any

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.stock import worst_first
from crackcost.outputs.wording import Wording, intensity_classes

_BUILDINGS_SHOWN = 30


def waiting(table: pd.DataFrame) -> pd.DataFrame:
    """Those that are damaged in some scenario and have not been inspected, the most urgent first."""
    return worst_first(table[~table["inspected"] & (table["residual_capacity_pct"] < 100)])


def first_to_inspect(waiting: pd.DataFrame, say: Wording) -> DataTable:
    shown = waiting.head(_BUILDINGS_SHOWN)
    rows = list(shown.itertuples())
    columns = [
        ("", "number", [str(rank) for rank in range(1, len(rows) + 1)]),
        (say("building"), "text", [common.building_label(row) for row in rows]),
        (say("use"), "word", [row.use and say.kind("use", row.use) for row in rows]),
        (say("year"), "word", ["" if pd.isna(row.year) else f"{row.year:.0f}" for row in rows]),
        (say("intensity"), "word", list(intensity_classes(shown["intensity"]).map(say.term))),
        (say("rating"), "word", [say.term(row.rating) for row in rows]),
        (say("reason"), "text", [_reason(row, say) for row in rows]),
        (say.in_currency("total"), "number", [say.amount(row.total_cost) for row in rows]),
    ]
    filled = [column for column in columns if any(column[2])]
    cells = list(zip(*(texts for _, _, texts in filled), strict=True))
    return DataTable([(head, style) for head, style, _ in filled], cells)


def _reason(row: Any, say: Wording) -> str:
    """What put the building here, and then what an inspector would want to know of it."""
    is_group, lost_pct = row.scenarios > 1, 100 - row.residual_capacity_pct // 1
    reasons = []
    if is_group and row.heavy_share:
        reasons.append(say("why_heavy", round(row.heavy_share * row.scenarios), row.scenarios))
    reasons.append(say("why_mean_lost" if is_group else "why_lost", say.number(lost_pct)))
    if row.priority != 1:
        reasons.append(say("why_priority", f"{row.priority:g}"))
    if row.retrofitted:
        reasons.append(say("retrofitted"))
    elif row.era in ("to_1971", "to_1981"):
        reasons.append(say(f"why_{row.era}"))
    return say("reason_separator").join(reasons)
