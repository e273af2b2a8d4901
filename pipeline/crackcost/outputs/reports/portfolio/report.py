"""The portfolio report's first page, and the order of its parts."""

from decimal import ROUND_DOWN
from typing import Any

import pandas as pd

from crackcost.budget import Budget, candidates, costliest, last_states, ranked
from crackcost.outputs.case_totals import case_totals
from crackcost.outputs.left_out import LeftOut, named_left_out
from crackcost.outputs.ranges import CostRange, case_ranges, state_ranges, total_range
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import Card
from crackcost.outputs.reports.portfolio import breakdowns, first_page, inspection, ranking, totals
from crackcost.outputs.reports.portfolio.site_map import site_map
from crackcost.outputs.reports.render import Document, render
from crackcost.outputs.screening import is_screening, screening_lines
from crackcost.outputs.stock import is_placed, stock
from crackcost.outputs.wording import Wording, count_text, engineer_count, plain_notice, significant
from crackcost.results import Results, is_lower_bound
from crackcost.translation import translate

_NAMED, _LEFT_OUT_NAMED, _SENTENCES = 5, 48, 3


def portfolio_report(results: Results, lang: str, budget: Budget | None = None) -> Document:
    say, left_out = common.wording_for(results, lang), LeftOut.of(results.run)
    table = ranked(budget.table if budget else candidates(results))
    states = state_ranges(results, _states_behind(results, table))
    paid_for = states[states["building"].isin(table["building"][table["funded"]])] if budget else states
    bill = results.table("bill", columns=["building", "scenario", "event", "item", "quantity", "cost"])
    flags = [" ・ ".join(left_out.flags(say))] if results.run["buildings_missing"] else []
    of_cases = case_totals(results)
    unpriced = states["building"][is_lower_bound(states)].nunique()
    assumed = list(table["building"][table["area_assumed"]])
    has_screening = bool(is_screening(table).any())
    errs_together = set(of_cases["case"][of_cases["errs_together"]])
    context = common.page(results, say, "budget_title" if budget else "portfolio_title", results.run["study"], bill)
    undecided = first_page.for_the_engineer(results, states)
    ranges, cost_range = case_ranges(states), total_range(results, paid_for)
    context |= (
        _budget_answer(table, budget, cost_range, flags, say)
        if budget
        else _answer(table, states, cost_range, flags, say)
    )
    context |= _for_the_engineer(results, undecided, context["cards"], say)
    context |= _unfunded(table, states, ranges, say) if budget else {"unfunded": None}
    context["cautions"] += common.range_note(
        [cost_range, *map(CostRange, ranges["low"], ranges["high"], ranges["basis"])], say
    )
    context["cautions"] += _nonstructural(results, states, say)
    context |= {
        "screening": say("screening_many") if has_screening else "",
        "alerts": left_out.sentences(say)
        + [say("lower_bounds", f"{unpriced:,}")] * bool(unpriced)
        + ([say("budget_gap", f"{100 * budget.gap:.2g}")] if budget and budget.gap else []),
        "notices": _notices(results, lang),
        "overview": None if budget else _overview(results, states, flags, say),
        "costliest": None if budget else first_page.costliest_buildings(table, ranges, say),
        "totals": totals.by_case(of_cases, flags, say),
        "totals_note": say("errs_together") if errs_together else "",
        "exact_sums": [say("exact_need", say.money(table["total_cost"].sum())), *screening_lines(table, say)],
        "ranking": ranking.ranking(table, say),
        "ranking_notes": [say("benefit_note")]
        + [say("group_note")] * bool((table["scenarios"] > 1).any())
        + [say("screening_mark")] * has_screening
        + [say("area_assumed", _some(assumed))] * bool(assumed),
        "curve": ranking.curve(table, budget, say) if budget else None,
        "methods": totals.by_method(
            results,
            bill,
            paid_for,
            table["total_cost"][table["funded"]].sum() if budget else table["total_cost"].sum(),
            flags + [say("funded")] * bool(budget),
            say,
        ),
        "left_out": [(title, _some(names, _LEFT_OUT_NAMED)) for title, names in named_left_out(results, say)],
    }
    return render("portfolio.html", context)


def _states_behind(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """The last states of the scenarios behind each building's figure, with how many they are."""
    states = last_states(results)
    in_groups = states.merge(table.loc[table["scenarios"] > 1, ["building", "case", "scenarios"]])
    # A scenario that was asked for on its own is a case of its own, whatever its group.
    alone = states.drop(columns="case").merge(
        table.loc[table["scenarios"] == 1, ["building", "scenario", "case", "scenarios"]]
    )
    return pd.concat([in_groups, alone], ignore_index=True)


def _need(table: pd.DataFrame, lines: list[str], say: Wording) -> Card:
    scope = say("of_case", table["case"].iloc[0]) if table["case"].nunique() == 1 else say("need_costliest")
    return Card(say("need"), say.about(table["total_cost"].sum()), [scope, *lines])


def _answer(
    table: pd.DataFrame, states: pd.DataFrame, cost_range: CostRange, flags: list[str], say: Wording
) -> dict[str, Any]:
    lines = cost_range.lines(say)
    cards = [Card(say("buildings"), f"{len(table):,}")]
    for verdict in ("repair", "replace"):
        expected = ((states["verdict"] == verdict) / states["scenarios"]).sum()
        over_all = [say("expected_count", say.number(expected, 1))] * bool((table["scenarios"] > 1).any())
        cards.append(Card(say(f"to_{verdict}"), f"{(table['verdict'] == verdict).sum():,}", over_all))
    return {"headline": _need(table, [*lines, *screening_lines(table, say, rounded=True), *flags], say), "cards": cards}


def _budget_answer(
    table: pd.DataFrame, budget: Budget, spent_range: CostRange, flags: list[str], say: Wording
) -> dict[str, Any]:
    funded = table[table["funded"]]
    lines = [
        *spent_range.lines(say),
        f"{say('limit')} {say.money(budget.limit)}",
        *screening_lines(funded, say, rounded=True),
        *flags,
    ]
    return {
        "headline": Card(say("spent"), say.about(_within_limit(budget)), lines),
        "cards": [
            Card(say("funded"), f"{len(funded):,} / {len(table):,}"),
            Card(say("benefit"), say.per_cent(budget.benefit / (table["benefit"].sum() or 1), 0)),
            _need(table, [*screening_lines(table, say, rounded=True), *flags], say),
        ],
    }


def _within_limit(budget: Budget) -> float:
    """What is spent, rounded down where rounding up would seem to exceed the budget."""
    rounded = significant(budget.spent)
    return rounded if rounded <= budget.limit else significant(budget.spent, rounding=ROUND_DOWN)


def _unfunded(table: pd.DataFrame, states: pd.DataFrame, ranges: pd.DataFrame, say: Wording) -> dict[str, Any]:
    unfunded = first_page.unfunded_heavy(table, states)
    notes = [say("unfunded_note", f"{len(unfunded):,}", say.about(unfunded["total_cost"].sum()))]
    notes += [say("unfunded_of_groups")] * bool((unfunded["scenarios"] > 1).any())
    notes += [say("screening_mark")] * bool(is_screening(unfunded).any())
    return {
        "unfunded": first_page.unfunded_table(unfunded, ranges, say),
        "unfunded_note": say("sentence_gap").join(notes) if len(unfunded) else say("none_unfunded"),
    }


def _for_the_engineer(results: Results, shares: pd.Series, cards: list[Card], say: Wording) -> dict[str, Any]:
    """A count on the first card, where it takes no room from the map; and the names further on."""
    if not len(shares):
        return {"for_the_engineer": ""}
    count, is_expected = shares.sum(), bool((shares < 1).any())
    first = cards[0]._replace(lines=[*cards[0].lines, say("engineer_card", count_text(count, is_expected, say))])
    sentences = [
        engineer_count(count, is_expected, results.run, say),
        say("engineer_buildings", _some(list(shares.index), _LEFT_OUT_NAMED)),
    ]
    return {"cards": [first, *cards[1:]], "for_the_engineer": say("sentence_gap").join(sentences)}


def _nonstructural(results: Results, states: pd.DataFrame, say: Wording) -> list[str]:
    """The need leaves it out, and after moderate shaking it can be the larger sum."""
    if "total_cost_with_nonstructural" not in results.columns("buildings"):
        return []
    events = results.table("buildings", columns=["building", "scenario", "event", "total_cost_with_nonstructural"])
    states = states.merge(events.rename(columns={"event": "last_event"}))
    besides = ((states["total_cost_with_nonstructural"] - states["total_cost"]) / states["scenarios"]).sum()
    return [say("nonstructural_besides", say.about(besides))] * bool(besides > 0)


def _overview(results: Results, states: pd.DataFrame, flags: list[str], say: Wording) -> dict[str, Any]:
    """Where the damage is, of what kind, and where to go first."""
    table = costliest(stock(results))
    waiting, unplaced = inspection.waiting(table), (~is_placed(table)).sum()
    has_groups = bool((table["scenarios"] > 1).any())
    marks = [say("screening_mark")] * bool(is_screening(waiting).any())
    return {
        "map": site_map(table, waiting, say) if unplaced < len(table) else None,
        "map_notes": [say("map_note")]
        + [say("map_middle")] * has_groups
        + [say("map_unplaced_note", f"{unplaced:,}")] * bool(unplaced),
        "breakdowns": breakdowns.breakdowns(table, states, flags, say),
        "breakdown_notes": [say("expected_note")] * has_groups
        + [say("area_unknown", f"{table['floor_area_m2'].isna().sum():,}")] * bool(table["floor_area_m2"].isna().any()),
        "inspect": inspection.first_to_inspect(waiting, say),
        "inspect_notes": [say("inspect_note", f"{len(waiting):,}", f"{table['inspected'].sum():,}"), *marks],
    }


def _some(names: list[str], limit: int = _NAMED) -> str:
    return ", ".join(names[:limit]) + (f", … ({len(names):,})" if len(names) > limit else "")


def _some_subjects(subjects: list[str], lang: str) -> str:
    """Lists of names are merged. Sentences are kept whole."""
    if subjects[0].endswith((".", "。")):
        return " ".join(translate(each, lang) for each in subjects[:_SENTENCES]) + " …" * (len(subjects) > _SENTENCES)
    return _some([name for name in dict.fromkeys(", ".join(subjects).split(", ")) if name != "…"])


def _notices(results: Results, lang: str) -> list[str]:
    """Each kind of notice once, with the buildings that it concerns."""
    lines = []
    for code, rows in results.notices.groupby("code", sort=False):
        names = [name for name in dict.fromkeys(rows["building"]) if name]
        text = plain_notice(code, rows["cases"].sum(), _some_subjects(list(rows["subjects"].unique()), lang), lang)
        lines.append(f"[{_some(names)}] {text}" if names else text)
    return lines
