"""What `crackcost assess` prints of its result."""

import sys
from itertools import islice

import pandas as pd

from crackcost.chances import grade_shares
from crackcost.commands import console
from crackcost.commands.language import say, spoken
from crackcost.errors import Fault
from crackcost.outputs.case_totals import CaseTotal, case_totals
from crackcost.outputs.figures import case_figures, cost_range
from crackcost.outputs.ranges import CostRange
from crackcost.outputs.screening import screening_lines
from crackcost.outputs.wording import count_text, engineer_count, engineer_sentence
from crackcost.results import Results
from crackcost.translation import fault_text

_BUILDINGS_LISTED_UP_TO = 10


def summarise(results: Results) -> None:
    several = results.run["buildings"] > 1 or bool(results.run["buildings_missing"])
    is_small = results.run["buildings"] <= _BUILDINGS_LISTED_UP_TO
    notices = console.notice_lines(results.notices, several, 3 if is_small else 1)
    console.print_some(notices, "… and {:,} more in {}.", "notices.parquet")
    if defaults := len(results.table("defaults", columns=["cases"])):
        print(say("{:,} defaults stand in for empty cells: see the report, or `crackcost check`.", defaults))
    figures = case_figures(results)
    if is_small:
        console.print_some(case_lines(results, figures), "… and {:,} more in the result tables.")
    if several:
        lines = [_total_lines(total, results) for total in islice(case_totals(results, figures), console.ROWS_PRINTED)]
        lines += [""] * (figures["case"].nunique() - len(lines))
        console.print_some(lines, "… and {:,} more in the result tables.")
    errors = results.errors.head(console.ROWS_PRINTED)
    for row in errors.astype(object).where(errors.notna(), None).to_dict("records"):
        fault = Fault(**(row | {"row": row["row"] and int(row["row"])}))
        print(say("Left out, {}: {}", fault.building, fault_text(fault, spoken())), file=sys.stderr)


def _amount(cost: float, of_cost: CostRange, results: Results) -> str:
    words = console.wording(results)
    if of_cost.basis == "rough" or pd.isna(of_cost.high):
        return words.money(cost) + "".join(say(" ({})", line) for line in of_cost.lines(words))
    return words.money(cost) + say(" (P10 {:,.0f}, P90 {:,.0f})", of_cost.low, of_cost.high)


def _term(word: str, results: Results, prefix: str = "") -> str:
    """In English, the word that the result tables have."""
    return word if spoken() == "en" else console.wording(results).term(prefix + word)


def case_lines(results: Results, figures: pd.DataFrame) -> list[str]:
    """For rows of case_figures, groups first. Those that will not be printed are left empty."""
    shown = figures.sort_values("group", key=lambda names: names == "", kind="stable").head(console.ROWS_PRINTED)
    states = results.table("scenarios", list(shown["building"]), ["building", "scenario", "rating", "verdict"])
    shown = shown.merge(states.rename(columns={"scenario": "example"}))
    return [_case_line(case, results) for _, case in shown.iterrows()] + [""] * (len(figures) - len(shown))


def _case_line(case: pd.Series, results: Results) -> str:
    words, amount = console.wording(results), _amount(case["total_cost"], cost_range(case), results)
    if case["nonstructural_cost"] > 0:
        amount += say(", {:,.0f} with non-structural parts", case["budget_cost"])
    heavy, replaced = (words.share(case[name]) for name in ("heavy_share", "replace_share"))
    if case["is_integrated"]:
        line = "{}, group {}: an expected {}; chance of heavy damage or worse {}, of replacement {}{}"
        facts = [heavy, replaced]
    elif case["group"]:
        line = "{}, group {}: a mean of {}; {:,} scenarios, replaced in {}{}"
        facts = [case["scenarios"], replaced]
    else:
        line = "{}, {}: {}; damage {}, verdict {}{}"
        facts = [_term(case["rating"], results), _term(case["verdict"], results, "verdict_")]
    lines = [say(line, case["building"], case["case"], amount, *facts, console.screening_note(case["inventory"]))]
    if case["lower_bound"]:
        lines.append(words("group_lower_bound", replaced) if case["group"] else words("lower_bound"))
    return "\n  ".join(filter(None, [*lines, engineer_sentence(case, results.run, words)]))


def _total_lines(total: CaseTotal, results: Results) -> str:
    """A case's total, and under it what a reader must know before using it."""
    words, everyone, own, sums = console.wording(results), results.run["buildings"], total.buildings, total.sums
    line = "Total, group {}: a mean of {}{}" if total.is_group else "Total, {}: {}{}"
    lines = [say(line, total.case, _amount(sums.total_cost, sums.cost_range, results), console.missing_note(results))]
    if sums.nonstructural_cost > 0:
        amount = _amount(sums.budget_cost, sums.budget_range, results)
        lines.append(say("With non-structural parts, by Hazus where it is known: {}.", amount))
    if sums.buildings < everyone:
        lines.append(say("Only {:,} of the {:,} buildings have this case.", sums.buildings, everyone))
    if everyone > _BUILDINGS_LISTED_UP_TO:
        lines.append(_ratings(total, results))
    if own["lower_bound"].any():
        lines.append(words("lower_bounds", f"{own['lower_bound'].sum():,}"))
    if (undecided := own["engineer_share"].sum()) > 0:
        lines.append(engineer_count(undecided, total.is_group, results.run, words))
    lines += [line + say(".") for line in screening_lines(own, words)]
    if sums.cost_range.basis == "together":
        lines.append(
            say("The range takes all buildings to err together. The total is surer than one building's figure.")
        )
    if own["is_integrated"].any() and sums.total_cost > sums.cost_range.high:
        lines.append(words("above_range"))
    return "\n  ".join(lines)


def _ratings(total: CaseTotal, results: Results) -> str:
    counts, words = grade_shares(results, total.buildings).sum(), console.wording(results)
    listed = say(", ").join(
        f"{_term(str(rating), results)} {count_text(count, total.is_group, words)}"
        for rating, count in counts[counts > 0].items()
    )
    line = "Damage of {:,} buildings, as expected numbers: {}." if total.is_group else "Damage of {:,} buildings: {}."
    return say(line, total.sums.buildings, listed)
