"""Page one of the budget report: what is spent, why some is not, and which buildings at risk go without."""

from decimal import ROUND_DOWN
from typing import Any

import pandas as pd

from crackcost import chances
from crackcost.budget import Budget
from crackcost.outputs import budget_words, stock_words
from crackcost.outputs.figures import case_figures, common_share, stock_figures
from crackcost.outputs.ranges import CostRange, rough_ranges, rough_sum
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import Card
from crackcost.outputs.reports.portfolio import first_page
from crackcost.outputs.screening import screening_lines
from crackcost.outputs.wording import Wording, count_text, significant
from crackcost.results import Results

_UNFUNDED_SHOWN, _UNFUNDED_NAMED = 12, 200
_RANGE = ("low", "high", "basis")


def figures_of(results: Results, budget: Budget) -> pd.DataFrame:
    """The budget's table, with the rest of each case's figures. `budget_cost` and its range are of what it counts."""
    table = budget.table
    is_alone = (table["case"] == table["scenario"]) & (table["group"] != "")
    figures = case_figures(results, alone=table["case"][is_alone].iloc[0] if is_alone.any() else None)
    table = table.merge(figures[["building", "case", *figures.columns.difference(table.columns)]])
    table["budget_cost"] = table["counted_cost"]
    if not budget.with_nonstructural:
        table = table.assign(**{f"budget_{name}": table[name] for name in _RANGE}, nonstructural_cost=float("nan"))
    # A case's range holds the repairs paid between its events, which a budget does not pay again.
    is_repaired = table["paid_between_cost"] > 0
    last = table.assign(total_cost=table["counted_cost"], repair_cost=table["counted_cost"], source="", near_limit="")
    rough = rough_ranges(last).assign(basis="rough")
    rough["high"] = rough["high"].where(table["high"].notna())
    for name in _RANGE:
        table[f"budget_{name}"] = table[f"budget_{name}"].mask(is_repaired, rough[name])
    table["repair_cost_if_standing_mean"] = table["repair_cost_if_standing_mean"].mask(is_repaired, table["total_cost"])
    return table


def spent_range(results: Results, table: pd.DataFrame) -> CostRange:
    funded = table[table["funded"]]
    if not len(funded):
        return CostRange(0, 0, "rough")
    if not (funded["paid_between_cost"] > 0).any():
        return stock_figures(results, funded).budget_range
    own = funded.assign(total_cost=funded["budget_cost"], low=funded["budget_low"], high=funded["budget_high"])
    return rough_sum(own, common_share(results))


def answer(
    table: pd.DataFrame, budget: Budget, cost_range: CostRange, flags: list[str], say: Wording
) -> dict[str, Any]:
    counted = table.assign(total_cost=table["counted_cost"])
    funded = counted[counted["funded"]]
    lines = [
        *cost_range.lines(say),
        f"{say('limit')} {say.money(budget.limit)}",
        *screening_lines(funded, say, rounded=True),
        *flags,
    ]
    of_need = [first_page.scope(table, say), *screening_lines(counted, say, rounded=True), *flags]
    covers = say("budget_covers_both" if budget.with_nonstructural else "stock_structure_only")
    in_need = say("budget_in_need", f"{table['needs_repair'].sum():,}")
    paragraphs = [
        budget_words.why_unspent(budget, say, say.about),
        budget_words.what_is_counted(budget, say, say.about),
        stock_words.above_range(budget.spent, cost_range, say)
        + stock_words.mostly_replacement(table[table["funded"]], say),
    ]
    return {
        "headline": Card(say("bracketed", say("spent"), covers), say.about(_within_limit(budget)), lines),
        "cards": [
            Card(say("funded"), f"{len(funded):,} / {len(table):,}", [in_need]),
            Card(say("benefit"), say.per_cent(budget.benefit / (table["benefit"].sum() or 1), 0), [say("of_lost")]),
            Card(say("need"), say.about(table["counted_cost"].sum()), of_need),
        ],
        "explanations": [say("sentence_gap").join(sentences) for sentences in paragraphs if sentences],
    }


def _within_limit(budget: Budget) -> float:
    """What is spent, rounded down where rounding up would seem to exceed the budget."""
    rounded = significant(budget.spent)
    return rounded if rounded <= budget.limit else significant(budget.spent, rounding=ROUND_DOWN)


def unfunded(table: pd.DataFrame, budget: Budget, of_spent: CostRange, say: Wording) -> dict[str, Any]:
    """Those that may be heavily damaged or replaced, the likeliest first. The table's overflow is named under it."""
    rows = table[~table["funded"] & chances.may_be_lost(table) & (table["total_cost"] > 0)]
    rows = rows.assign(chance=rows[["heavy_share", "replace_share"]].max(axis=1))
    rows = rows.sort_values(["chance", "benefit"], ascending=False, kind="stable")
    count, need = f"{len(rows):,}", say.about(rows["counted_cost"].sum())
    if (rows["chance"] < 1).any():
        expected = count_text(rows["heavy_share"].sum(), True, say)
        note = say("unfunded_at_risk", count, budget_words.rule(say)[1], expected, need)
    else:
        note = say("unfunded_note", count, need) if len(rows) else say("none_unfunded")
    shown = rows.head(_UNFUNDED_SHOWN)
    listed = first_page.priced_buildings(shown, "stock_sum" if budget.with_nonstructural else "stock_structure", say)
    rest = [common.building_label(row) for row in rows[_UNFUNDED_SHOWN:_UNFUNDED_NAMED].itertuples()]
    notes = [say("unfunded_also", say.listed(rest))] if rest else []
    if len(rows) > _UNFUNDED_NAMED:
        notes.append(say("unfunded_more", f"{len(rows) - _UNFUNDED_NAMED:,}"))
    return {
        "unfunded": listed._replace(more=" ".join([*notes, listed.more])),
        "unfunded_title": say("unfunded_may_be" if chances.is_uncertain(table).any() else "unfunded"),
        "unfunded_note": note,
        "cautions": first_page.range_note(of_spent, shown, say),
    }
