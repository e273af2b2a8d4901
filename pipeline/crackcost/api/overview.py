"""What a terminal and a notebook show of a result."""

import html
import io
from itertools import islice
from typing import NamedTuple

import pandas as pd

from crackcost.api.words import word
from crackcost.outputs.case_totals import case_totals
from crackcost.outputs.figures import case_figures, cost_range
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.ranges import CostRange
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording, cautions
from crackcost.results import RISK_TABLES, TABLES, Results

_ROWS_SHOWN, _TOTALS_SHOWN = 10, 5
_TEXT_COLUMNS = 4  # the first ones


class _Overview(NamedTuple):
    cautions: list[str]
    heading: str
    table: pd.DataFrame
    notes: list[str]


def _damage(case: pd.Series, say: Wording) -> list[str]:
    """A group has chances, and no one rating or verdict."""
    if case["is_integrated"] or case["scenarios"] > 1:
        return [word(name, say.lang, say.share(case[name])) for name in ("heavy_share", "replace_share")]
    return [say.term(case["rating"]), say.term(f"verdict_{case['verdict']}")]


def _figures(rows: pd.DataFrame, of_cost: CostRange, say: Wording) -> list[str]:
    """The sum of these rows of case_figures, its range, and the sum with non-structural parts."""
    marks = ("≥ " if rows["lower_bound"].any() else "") + ("* " if is_screening(rows).any() else "")
    is_exact = of_cost.basis != "rough" and pd.notna(of_cost.high)
    spread = f"{say.amount(of_cost.low)} – {say.amount(of_cost.high)}" if is_exact else of_cost.cell(say)
    with_parts = say.amount(rows["budget_cost"].sum()) if rows["nonstructural_cost"].notna().any() else ""
    return [marks + say.amount(rows["total_cost"].sum()), spread, with_parts]


def _overview(results: Results) -> _Overview:
    lang, run = results.lang, results.run
    say, cases = Wording(lang, run["prices"]["currency"]), case_figures(results)
    shown = cases if len(cases) <= _ROWS_SHOWN else cases.nlargest(_ROWS_SHOWN, "total_cost")
    states = results.table("scenarios", list(shown["building"]), ["building", "scenario", "rating", "verdict"])
    shown = shown.merge(states.rename(columns={"scenario": "example"}))
    rows = [
        [
            case["building"],
            case["case"],
            *_damage(case, say),
            *_figures(shown[shown.index == at], cost_range(case), say),
        ]
        for at, case in shown.iterrows()
    ]
    if run["buildings"] > 1:
        rows += [
            [word("all", lang), total.case, "", "", *_figures(total.buildings, total.sums.cost_range, say)]
            for total in islice(case_totals(results, cases), _TOTALS_SHOWN)
        ]
    keys = ("building", "case", "rating", "verdict", "total", "range", "with_parts")
    table = pd.DataFrame(rows, columns=[word(key, lang, say.term(say.currency)) for key in keys])
    has_parts = (cases["nonstructural_cost"] > 0).any()
    notices = len(results.notices)
    remarks = {
        word("costliest", lang, len(shown), f"{len(cases):,}"): len(shown) < len(cases),
        word("means", lang): (cases["group"] != "").any(),
        word("parts", lang): has_parts,
        word("screening", lang): is_screening(cases).any(),
        word("lower_bound", lang): cases["lower_bound"].any(),
        word("notices", lang, f"{notices:,}"): notices > 0,
    }
    items = set(results.table("bill", columns=["item"])["item"].unique())
    notes = [text for text, holds in remarks.items() if holds] + LeftOut.of(run).sentences(say)
    notes += [*cautions(run, items, say), word("tables", lang, ", ".join(sorted(TABLES)))]
    return _Overview(
        leading_cautions(results, say),
        word("heading", lang, run["study"], f"{run['buildings']:,}"),
        table if has_parts else table.iloc[:, :-1],
        notes,
    )


def _risk_lines(results: Results) -> list[str]:
    from crackcost.outputs.risk.summary import summary_lines

    say, run = Wording(results.lang, results.run["prices"]["currency"]), results.run
    heading = word("heading", say.lang, run["study"], f"{run['buildings']:,}")
    notices = [word("notices", say.lang, f"{len(results.notices):,}")] if len(results.notices) else []
    closing = [*cautions(run, set(), say), word("tables", say.lang, ", ".join(sorted(RISK_TABLES)))]
    return [*leading_cautions(results, say), heading, *summary_lines(results, say), *notices, *closing]


def as_text(results: Results) -> str:
    if results.is_of_risk:
        return "\n".join(_risk_lines(results))
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    leading, heading, frame, notes = _overview(results)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for at, head in enumerate(frame):
        table.add_column(Text(head), justify="right" if at >= _TEXT_COLUMNS else "left", overflow="fold")
    for row in frame.to_numpy():
        table.add_row(*map(Text, row))
    Console(file=(stream := io.StringIO()), width=180, force_jupyter=False, color_system=None).print(table)
    return "\n".join([*leading, heading, *map(str.rstrip, stream.getvalue().splitlines()), *notes])


def as_html(results: Results) -> str:
    if results.is_of_risk:
        return f"<p>{'<br>'.join(map(html.escape, _risk_lines(results)))}</p>"
    leading, heading, frame, notes = _overview(results)
    with pd.option_context("display.max_colwidth", None):
        table = frame.to_html(index=False, escape=True)
    opening = "".join(f"<p><b>{html.escape(line)}</b></p>" for line in (*leading, heading))
    return f"{opening}{table}<p><small>{'<br>'.join(map(html.escape, notes))}</small></p>"
