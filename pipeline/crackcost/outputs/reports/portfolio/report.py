"""The order of the portfolio report's parts, with or without a budget."""

from typing import Any

import pandas as pd

from crackcost import chances
from crackcost.budget import Budget, candidates
from crackcost.outputs import stock_words
from crackcost.outputs.figures import case_figures, costliest, stock_figures
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.reports import common
from crackcost.outputs.reports.portfolio import breakdowns, budget_page, first_page, inspection, ranking, totals
from crackcost.outputs.reports.portfolio.site_map import site_map
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.screening import is_screening, screening_lines
from crackcost.outputs.stock import billed_items, is_placed, stock
from crackcost.outputs.wording import Wording
from crackcost.results import Results


def portfolio_report(results: Results, lang: str, budget: Budget | None = None) -> Document:
    return render(*portfolio_page(results, lang, budget))


def portfolio_page(results: Results, lang: str, budget: Budget | None = None) -> Page:
    say, left_out = common.wording_for(results, lang), LeftOut.of(results.run)
    flags = [" ・ ".join(left_out.flags(say))] if results.run["buildings_missing"] else []
    billed = pd.DataFrame({"item": sorted(billed_items(results))})
    context = common.page(
        results, say, "budget_title" if budget else "portfolio_title", None, results.run["study"], billed
    )
    table, parts = _of_budget(results, budget, flags, say) if budget else _of_stock(results, flags, say)
    context["cautions"] += parts.pop("cautions")
    context |= parts | first_page.for_the_engineer(table, parts["cards"], results.run, say)

    alerts = left_out.sentences(say)
    if unpriced := table["lower_bound"].sum():
        alerts.append(say("lower_bounds", f"{unpriced:,}"))
    if budget and budget.gap:
        alerts.append(say("budget_gap", f"{100 * budget.gap:.2g}"))
    needs = budget.table if budget else candidates(results)
    counted = needs.assign(total_cost=needs["counted_cost"])
    need = "exact_need_with_parts" if budget and budget.with_nonstructural else "exact_need"
    context |= {
        "screening": say("screening_many") if is_screening(table).any() else "",
        "alerts": alerts,
        "exact_sums": [say(need, say.money(counted["total_cost"].sum())), *screening_lines(counted, say)],
        "ranking": ranking.ranking(needs, budget, say),
        "ranking_notes": ranking.notes(needs, say),
        "methods_note": say("methods_expected") if chances.is_uncertain(table).any() else "",
        "left_out": common.left_out(results, say),
    }
    return Page("portfolio.html", context)


def _of_stock(results: Results, flags: list[str], say: Wording) -> tuple[pd.DataFrame, dict[str, Any]]:
    """A row for each building, and the parts that a budget has not."""
    cases = stock(results)
    table = costliest(cases)
    total, dearest = stock_figures(results, table), first_page.costliest_buildings(table)
    parts = first_page.answer(table, total, flags, say) | {
        "overview": _overview(results, table, flags, say),
        "costliest": first_page.priced_buildings(dearest, "stock_sum", say),
        "cautions": first_page.range_note(total.budget_range, dearest, say) + stock_words.nonstructural(table, say),
        "totals": totals.by_case(results, cases, flags, say),
        "methods": totals.by_method(results, table, False, flags, say),
    }
    return table, parts | dict.fromkeys(("unfunded", "curve"))


def _of_budget(results: Results, budget: Budget, flags: list[str], say: Wording) -> tuple[pd.DataFrame, dict[str, Any]]:
    table = budget_page.figures_of(results, budget)
    cost_range = budget_page.spent_range(results, table)
    parts = budget_page.answer(table, budget, cost_range, flags, say)
    parts |= budget_page.unfunded(table, budget, cost_range, say)
    parts |= {
        "curve": ranking.curve(budget, say),
        "totals": totals.by_case(results, case_figures(results), flags, say),
        "methods": totals.by_method(results, table[table["funded"]], True, [*flags, say("funded")], say),
    }
    return table, parts | dict.fromkeys(("overview", "costliest", "grades"))


def _overview(results: Results, table: pd.DataFrame, flags: list[str], say: Wording) -> dict[str, Any]:
    """Where the damage is, of what kind, and where to go first."""
    waiting, unplaced = inspection.waiting(table), (~is_placed(table)).sum()
    breakdown_notes = [say("expected_note")] if chances.is_uncertain(table).any() else []
    if without_area := table["floor_area_m2"].isna().sum():
        breakdown_notes.append(say("area_unknown", f"{without_area:,}"))
    return {
        "map": site_map(results, table, waiting, say) if unplaced < len(table) else None,
        "map_notes": [say("map_note"), *([say("map_unplaced_note", f"{unplaced:,}")] if unplaced else [])],
        "breakdowns": breakdowns.breakdowns(table, flags, say),
        "breakdown_notes": breakdown_notes,
        "inspect": inspection.first_to_inspect(table, waiting, say),
        "inspect_notes": inspection.notes(table, waiting, say),
    }
