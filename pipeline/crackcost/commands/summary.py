"""What `crackcost assess` prints of its result."""

from itertools import islice

import pandas as pd

from crackcost.chances import grade_shares
from crackcost.commands import console
from crackcost.commands.language import say, spoken
from crackcost.outputs.case_totals import CaseTotal, case_totals
from crackcost.outputs.documents import is_stock
from crackcost.outputs.figures import case_figures, cost_range
from crackcost.outputs.ranges import CostRange
from crackcost.outputs.screening import screening_lines
from crackcost.outputs.wording import count_text, engineer_count, engineer_sentence
from crackcost.results import Results

_BUILDINGS_LISTED_UP_TO = 10


def summarise(results: Results) -> None:
    several = is_stock(results)
    is_small = results.run["buildings"] <= _BUILDINGS_LISTED_UP_TO
    notices = console.notice_lines(results.notices, several, 3 if is_small else 1)
    console.print_some(notices, "more_in_file", file="notices.parquet")
    if defaults := len(results.table("defaults", columns=["cases"])):
        print(say("defaults_used", count=defaults))
    figures = case_figures(results)
    if is_small:
        console.print_some(case_lines(results, figures), "more_in_tables")
    if several:
        lines = [_total_lines(total, results) for total in islice(case_totals(results, figures), console.ROWS_PRINTED)]
        lines += [""] * (figures["case"].nunique() - len(lines))
        console.print_some(lines, "more_in_tables")
    console.print_left_out(results)


def _amount(cost: float, of_cost: CostRange, results: Results) -> str:
    words = console.wording(results)
    if of_cost.basis == "rough" or pd.isna(of_cost.high):
        return words.money(cost) + "".join(say("in_brackets", text=line) for line in of_cost.lines(words))
    return words.money(cost) + say("sampled_range", p10=of_cost.low, p90=of_cost.high)


def _term(word: str, results: Results, prefix: str = "") -> str:
    """In English, the word that the result tables have."""
    return word if spoken() == "en" else console.wording(results).term(prefix + word)


def case_lines(results: Results, figures: pd.DataFrame) -> list[str]:
    """For rows of case_figures, groups first. Those that will not be printed are left empty."""
    shown = figures.sort_values("group", key=lambda names: names == "", kind="stable").head(console.ROWS_PRINTED)
    states = results.table("scenarios", list(shown["building"]), ["building", "scenario", "rating", "verdict"])
    sources = results.table("buildings", list(shown["building"]), ["building", "source"])
    # The scenarios of a building that only its inspection describes are all one.
    shown = shown.merge(states.rename(columns={"scenario": "example"}))
    shown["is_inspected"] = ~shown["building"].isin(sources["building"][sources["source"] != "survey"].tolist())
    return [_case_line(case, results) for _, case in shown.iterrows()] + [""] * (len(figures) - len(shown))


def _case_line(case: pd.Series, results: Results) -> str:
    words, amount = console.wording(results), _amount(case["total_cost"], cost_range(case), results)
    if case["nonstructural_cost"] > 0:
        amount += say("with_nonstructural", cost=case["budget_cost"])
    heavy, replaced = (words.share(case[name]) for name in ("heavy_share", "replace_share"))
    facts = {"building": case["building"], "cost": amount, "marks": console.screening_note(case["inventory"])}
    if case["is_integrated"]:
        lines = [say("integrated_group_line", group=case["case"], heavy=heavy, replaced=replaced, **facts)]
    elif case["group"] and not case["is_inspected"]:
        lines = [say("group_line", group=case["case"], scenarios=case["scenarios"], replaced=replaced, **facts)]
    else:
        rating, verdict = _term(case["rating"], results), _term(case["verdict"], results, "verdict_")
        lines = [say("scenario_line", scenario=case["case"], rating=rating, verdict=verdict, **facts)]
    if case["lower_bound"]:
        lines.append(words("group_lower_bound", replaced) if case["group"] else words("lower_bound"))
    return "\n  ".join(filter(None, [*lines, engineer_sentence(case, results.run, words)]))


def _total_lines(total: CaseTotal, results: Results) -> str:
    """A case's total, and under it what a reader must know before using it."""
    words, everyone, own, sums = console.wording(results), results.run["buildings"], total.buildings, total.sums
    facts = {"cost": _amount(sums.total_cost, sums.cost_range, results), "marks": console.missing_note(results)}
    lines = [say("group_total_line" if total.is_group else "total_line", case=total.case, **facts)]
    if sums.nonstructural_cost > 0:
        amount = _amount(sums.budget_cost, sums.budget_range, results)
        lines.append(say("total_with_nonstructural", cost=amount))
    if sums.buildings < everyone:
        lines.append(say("case_lacking", count=sums.buildings, buildings=everyone))
    if everyone > _BUILDINGS_LISTED_UP_TO:
        lines.append(_ratings(total, results))
    if own["lower_bound"].any():
        lines.append(words("lower_bounds", f"{own['lower_bound'].sum():,}"))
    if (undecided := own["engineer_share"].sum()) > 0:
        lines.append(engineer_count(undecided, total.is_group, results.run, words))
    lines += [say("full_stop", text=line) for line in screening_lines(own, words)]
    if sums.cost_range.basis == "together":
        lines.append(say("range_errs_together"))
    if own["is_integrated"].any() and sums.total_cost > sums.cost_range.high:
        lines.append(words("above_range"))
    return "\n  ".join(lines)


def _ratings(total: CaseTotal, results: Results) -> str:
    counts, words = grade_shares(results, total.buildings).sum(), console.wording(results)
    listed = [
        f"{_term(str(rating), results)} {count_text(count, total.is_group, words)}"
        for rating, count in counts[counts > 0].items()
    ]
    code = "expected_damage_counts" if total.is_group else "damage_counts"
    return say(code, buildings=total.sums.buildings, counts=listed)
