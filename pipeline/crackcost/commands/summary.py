"""What `crackcost assess` prints of its result."""

import sys
from typing import Any

import pandas as pd

from crackcost.commands import console
from crackcost.errors import Fault
from crackcost.groups import with_cases
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.case_totals import case_totals
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_BUILDINGS_LISTED_UP_TO = 10


def summarise(results: Results) -> None:
    several = results.run["buildings"] > 1 or bool(results.run["buildings_missing"])
    is_small = results.run["buildings"] <= _BUILDINGS_LISTED_UP_TO
    console.print_some(console.notice_lines(results.notices, several, 3 if is_small else 1), "in notices.parquet.")
    if defaults := len(results.table("defaults", columns=["cases"])):
        print(f"{defaults:,} defaults stand in for empty cells: see the report, or `crackcost check`.")
    if is_small:
        _print_buildings(results)
    if several:
        totals = case_totals(results).sort_values("group", key=lambda names: names == "", kind="stable")
        lines = [_total_lines(row, results) for row in totals.head(console.ROWS_PRINTED).to_dict("records")]
        console.print_some(lines + [""] * (len(totals) - len(lines)), "in portfolio.parquet.")
    errors = results.errors.head(console.ROWS_PRINTED)
    for row in errors.astype(object).where(errors.notna(), None).to_dict("records"):
        fault = Fault(**(row | {"row": row["row"] and int(row["row"])}))
        print(f"Left out, {fault.building}: {fault}", file=sys.stderr)


def _amount(row: dict[str, Any], results: Results) -> str:
    text = console.money(row["total_cost"], results)
    if pd.notna(row.get("total_cost_p10")):
        text += f" (P10 {row['total_cost_p10']:,.0f}, P90 {row['total_cost_p90']:,.0f})"
    if row.get("total_cost_with_nonstructural", 0) > row["total_cost"]:
        text += f", {row['total_cost_with_nonstructural']:,.0f} with non-structural parts"
    return text


def _print_buildings(results: Results) -> None:
    scenarios = results.scenarios[results.scenarios["group"] == ""]
    lines = console.group_lines(results) + [
        f"{row['building']}, {row['scenario']}: {_amount(row, results)}; damage {row['rating']}, "
        f"verdict {row['verdict']}{console.screening_note(row.get('inventory'))}"
        for row in scenarios.head(console.ROWS_PRINTED).to_dict("records")
    ]
    console.print_some(lines + [""] * (len(scenarios) + len(results.groups) - len(lines)), "in the result tables.")


def _total_lines(row: dict[str, Any], results: Results) -> str:
    """A case's total, and under it what a reader must know before using it."""
    say, everyone = Wording("en", results.run["prices"]["currency"]), results.run["buildings"]
    case = f"group {row['case']}: a mean of" if row["group"] else f"{row['case']}:"
    lines = [f"Total, {case} {_amount(row, results)}{console.missing_note(results)}"]
    if row["buildings"] < everyone:
        lines.append(f"Only {row['buildings']:,} of the {everyone:,} buildings have this case.")
    if everyone > _BUILDINGS_LISTED_UP_TO:
        lines.append(_ratings(row, results))
    if row["screening_buildings"]:
        cost, share = row["screening_cost"], share_text(row["screening_cost"], row["total_cost"], say)
        lines.append(say("screening_share", f"{row['screening_buildings']:,}", say.money(cost), share) + ".")
    if row["errs_together"]:
        lines.append("The range takes all buildings to err together. The total is surer than one building's figure.")
    if row["nonstructural_cost"] > 0:
        lines.append(say("nonstructural_besides", say.money(row["nonstructural_cost"])))
    return "\n  ".join(lines)


def _ratings(row: dict[str, Any], results: Results) -> str:
    scenarios = with_cases(results.scenarios)
    own = scenarios[scenarios["case"] == row["case"]]
    counts = (1 / own.groupby("building")["scenario"].transform("size")).groupby(own["rating"]).sum()
    decimals = 1 if row["group"] else 0
    listed = ", ".join(f"{rating} {counts[rating]:,.{decimals}f}" for rating in RATINGS if rating in counts)
    return f"Damage of {row['buildings']:,} buildings{', as expected numbers' * decimals}: {listed}."
