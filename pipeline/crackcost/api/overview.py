"""What a terminal and a notebook show of a result."""

import html
import io
from typing import NamedTuple

import pandas as pd

from crackcost.api.words import word
from crackcost.groups import summarise, typical, with_cases
from crackcost.outputs.case_totals import case_totals
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording, cautions
from crackcost.results import TABLES, Results, is_lower_bound

_ROWS_SHOWN, _TOTALS_SHOWN = 10, 5
_FIGURE_COLUMNS = 2  # the last ones


class _Overview(NamedTuple):
    heading: str
    table: pd.DataFrame
    notes: list[str]


def cases_of(results: Results, buildings: list[str] | None = None) -> pd.DataFrame:
    """A row per building and case. The range is a group's, or that of a scenario's samples; else NaN."""
    scenarios = with_cases(results.table("scenarios", buildings))
    middle = typical(scenarios).reindex(
        columns=["building", "case", "rating", "verdict", "total_cost_p10", "total_cost_p90"]
    )
    cases = summarise(scenarios).merge(middle, on=["building", "case"], suffixes=("", "_sampled"))
    for name in ("total_cost_p10", "total_cost_p90"):
        cases[name] = cases[name].where(cases["scenarios"] > 1, cases[f"{name}_sampled"])
    return cases.rename(columns={"total_cost_mean": "total_cost"})


def _overview(results: Results) -> _Overview:
    lang, run = results.lang, results.run
    say, cases = Wording(lang, run["prices"]["currency"]), cases_of(results)
    events = results.table("buildings", columns=["building", "verdict", "cost_basis"])
    unpriced = set(events["building"][is_lower_bound(events)])
    shown = cases if len(cases) <= _ROWS_SHOWN else cases.nlargest(_ROWS_SHOWN, "total_cost")

    def figures(row: pd.Series, is_bound: bool, is_marked: bool) -> list[str]:
        low, high = (row.get(f"total_cost_{level}") for level in ("p10", "p90"))
        spread = "" if pd.isna(low) or low == high else f"{say.amount(low)} – {say.amount(high)}"
        return ["≥ " * is_bound + "* " * is_marked + say.amount(row["total_cost"]), spread]

    rows = [
        [
            row["building"],
            row["case"],
            say.term(row["rating"]),
            say.term(f"verdict_{row['verdict']}"),
            *figures(row, row["building"] in unpriced, bool(is_marked)),
        ]
        for (_, row), is_marked in zip(shown.iterrows(), is_screening(shown), strict=True)
    ]
    if run["buildings"] > 1:
        rows += [
            [word("all", lang), row["case"], "", "", *figures(row, bool(unpriced), row["screening_buildings"] > 0)]
            for _, row in case_totals(results).head(_TOTALS_SHOWN).iterrows()
        ]
    heads = [
        word(key, lang, say.term(say.currency)) for key in ("building", "case", "rating", "verdict", "total", "range")
    ]
    notices = len(results.notices)
    remarks = {
        word("costliest", lang, len(shown), f"{len(cases):,}"): len(shown) < len(cases),
        word("means", lang): (cases["scenarios"] > 1).any(),
        word("screening", lang): is_screening(cases).any(),
        word("lower_bound", lang): bool(unpriced),
        word("notices", lang, f"{notices:,}"): notices > 0,
    }
    items = set(results.table("bill", columns=["item"])["item"].unique())
    notes = [text for text, holds in remarks.items() if holds] + LeftOut.of(run).sentences(say)
    notes += [*cautions(run, items, say), word("tables", lang, ", ".join(sorted(TABLES)))]
    return _Overview(
        word("heading", lang, run["study"], f"{run['buildings']:,}"), pd.DataFrame(rows, columns=heads), notes
    )


def as_text(results: Results) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    heading, frame, notes = _overview(results)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for at, head in enumerate(frame):
        table.add_column(
            Text(head), justify="right" if at >= frame.shape[1] - _FIGURE_COLUMNS else "left", overflow="fold"
        )
    for row in frame.to_numpy():
        table.add_row(*map(Text, row))
    Console(file=(stream := io.StringIO()), width=140, force_jupyter=False, color_system=None).print(table)
    return "\n".join([heading, *map(str.rstrip, stream.getvalue().splitlines()), *notes])


def as_html(results: Results) -> str:
    heading, frame, notes = _overview(results)
    with pd.option_context("display.max_colwidth", None):
        table = frame.to_html(index=False, escape=True)
    return f"<p><b>{html.escape(heading)}</b></p>{table}<p><small>{'<br>'.join(map(html.escape, notes))}</small></p>"
