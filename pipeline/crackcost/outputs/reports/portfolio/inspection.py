"""The buildings to inspect first."""

from typing import Any

import pandas as pd

from crackcost import chances
from crackcost.outputs import budget_words
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.reports.portfolio import columns
from crackcost.outputs.reports.portfolio.columns import Column
from crackcost.outputs.screening import is_screening
from crackcost.outputs.stock import shaded_by, worst_first
from crackcost.outputs.wording import Wording, intensity_classes

_BUILDINGS_SHOWN = 30


def waiting(table: pd.DataFrame) -> pd.DataFrame:
    """Those that may be damaged and have not been inspected, the most urgent first."""
    table = worst_first(table)
    return table[~table["inspected"] & chances.may_be_damaged(table)]


def first_to_inspect(table: pd.DataFrame, waiting: pd.DataFrame, say: Wording) -> DataTable:
    shown, has_chances = waiting.head(_BUILDINGS_SHOWN), shaded_by(table) != "rating"
    rows = list(shown.itertuples())
    damage = [Column(say("rating"), "word", [say.term(row.rating) for row in rows])]
    if has_chances:
        damage = [columns.chance(f"chance_of_{name}", shown[f"{name}_share"], say) for name in ("moderate", "heavy")]
    offered = [
        columns.ranks(shown),
        columns.names(shown, say),
        Column(say("use"), "word", [row.use and say.kind("use", row.use) for row in rows]),
        Column(say("year"), "word", ["" if pd.isna(row.year) else f"{row.year:.0f}" for row in rows]),
        Column(say("intensity"), "word", list(intensity_classes(shown["intensity"]).map(say.term))),
        *damage,
        Column(say("reason"), "text", [_reason(row, has_chances, say) for row in rows]),
        Column(say.in_currency("stock_sum"), "number", [say.amount(row.budget_cost) for row in rows]),
    ]
    return columns.table_of([column for column in offered if any(column.cells)])


def notes(table: pd.DataFrame, waiting: pd.DataFrame, say: Wording) -> list[str]:
    order = (
        say("inspect_by_rating") if shaded_by(table) == "rating" else say("inspect_by_chance", *budget_words.rule(say))
    )
    marks = [say("screening_mark")] if is_screening(waiting).any() else []
    return [say("inspect_note", f"{len(waiting):,}", f"{table['inspected'].sum():,}", order), *marks]


def _reason(row: Any, is_expected: bool, say: Wording) -> str:
    """What put the building here, and then what an inspector would want to know of it."""
    reasons = [say("why_mean_lost" if is_expected else "why_lost", say.number(100 - row.residual_capacity_pct // 1))]
    if row.priority != 1:
        reasons.append(say("why_priority", f"{row.priority:g}"))
    if row.retrofitted:
        reasons.append(say("retrofitted"))
    elif row.era in ("to_1971", "to_1981"):
        reasons.append(say(f"why_{row.era}"))
    return say("reason_separator").join(reasons)
