"""What `crackcost assess` prints of its result."""

import sys
from typing import Any

import pandas as pd

from crackcost.commands import console
from crackcost.commands.language import say, spoken
from crackcost.errors import Fault
from crackcost.groups import with_cases
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.case_totals import case_totals
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import engineer_count, engineer_limit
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
    if is_small:
        _print_buildings(results)
    if several:
        totals = case_totals(results).sort_values("group", key=lambda names: names == "", kind="stable")
        lines = [_total_lines(row, results) for row in totals.head(console.ROWS_PRINTED).to_dict("records")]
        console.print_some(lines + [""] * (len(totals) - len(lines)), "… and {:,} more in {}.", "portfolio.parquet")
    errors = results.errors.head(console.ROWS_PRINTED)
    for row in errors.astype(object).where(errors.notna(), None).to_dict("records"):
        fault = Fault(**(row | {"row": row["row"] and int(row["row"])}))
        print(say("Left out, {}: {}", fault.building, fault_text(fault, spoken())), file=sys.stderr)


def _amount(row: dict[str, Any], results: Results) -> str:
    text = console.money(row["total_cost"], results)
    if pd.notna(row.get("total_cost_p10")):
        text += say(" (P10 {:,.0f}, P90 {:,.0f})", row["total_cost_p10"], row["total_cost_p90"])
    if row.get("total_cost_with_nonstructural", 0) > row["total_cost"]:
        text += say(", {:,.0f} with non-structural parts", row["total_cost_with_nonstructural"])
    return text


def _term(word: str, results: Results, prefix: str = "") -> str:
    """In English, the word that the result tables have."""
    return word if spoken() == "en" else console.wording(results).term(prefix + word)


def _print_buildings(results: Results) -> None:
    scenarios = results.scenarios[results.scenarios["group"] == ""]
    lines = console.group_lines(results) + [
        say(
            "{}, {}: {}; damage {}, verdict {}{}",
            *(row["building"], row["scenario"], _amount(row, results)),
            *(_term(row["rating"], results), _term(row["verdict"], results, "verdict_")),
            console.screening_note(row.get("inventory")),
        )
        for row in scenarios.head(console.ROWS_PRINTED).to_dict("records")
    ]
    shares = [*results.groups["engineer_share"].head(console.ROWS_PRINTED), *scenarios["engineer_decides"]]
    lines = [line + _engineer_note(share, results) for line, share in zip(lines, shares, strict=False)]
    console.print_some(
        lines + [""] * (len(scenarios) + len(results.groups) - len(lines)), "… and {:,} more in the result tables."
    )


def _engineer_note(share: float, results: Results) -> str:
    """To stand under a building's line. `share` is of its scenarios."""
    if not share:
        return ""
    words = console.wording(results)
    limit = engineer_limit(results.run, words)
    note = words("engineer", limit) if share == 1 else words("engineer_in_share", limit, share_text(share, 1, words))
    return f"\n  {note}"


def _total_lines(row: dict[str, Any], results: Results) -> str:
    """A case's total, and under it what a reader must know before using it."""
    words, everyone = console.wording(results), results.run["buildings"]
    total = "Total, group {}: a mean of {}{}" if row["group"] else "Total, {}: {}{}"
    lines = [say(total, row["case"], _amount(row, results), console.missing_note(results))]
    if row["buildings"] < everyone:
        lines.append(say("Only {:,} of the {:,} buildings have this case.", row["buildings"], everyone))
    if everyone > _BUILDINGS_LISTED_UP_TO:
        lines.append(_ratings(row, results))
    if row["engineer_buildings"] > 0:
        lines.append(engineer_count(row["engineer_buildings"], bool(row["group"]), results.run, words))
    if row["screening_buildings"]:
        cost, share = row["screening_cost"], share_text(row["screening_cost"], row["total_cost"], words)
        lines.append(words("screening_share", f"{row['screening_buildings']:,}", words.money(cost), share) + say("."))
    if row["errs_together"]:
        lines.append(
            say("The range takes all buildings to err together. The total is surer than one building's figure.")
        )
    if row["nonstructural_cost"] > 0:
        lines.append(words("nonstructural_besides", words.money(row["nonstructural_cost"])))
    return "\n  ".join(lines)


def _ratings(row: dict[str, Any], results: Results) -> str:
    scenarios = with_cases(results.scenarios)
    own = scenarios[scenarios["case"] == row["case"]]
    counts = (1 / own.groupby("building")["scenario"].transform("size")).groupby(own["rating"]).sum()
    decimals = 1 if row["group"] else 0
    listed = say(", ").join(
        f"{_term(rating, results)} {counts[rating]:,.{decimals}f}" for rating in RATINGS if rating in counts
    )
    line = "Damage of {:,} buildings, as expected numbers: {}." if row["group"] else "Damage of {:,} buildings: {}."
    return say(line, row["buildings"], listed)
