"""One building's cases side by side, from its rows of case_figures."""

import pandas as pd

from crackcost.outputs.figures import cost_range
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import BLUE, PALE_BLUE, Bar, BarChart, DataTable, segments
from crackcost.outputs.wording import Wording

_ESTIMATES_LISTED, _CASES_LISTED = 12, 30
_Column = tuple[str, str, list[str]]  # head, style and cells


def estimates_table(figures: pd.DataFrame, scenarios: pd.DataFrame, say: Wording) -> DataTable:
    """For page one. The exact sums follow later."""
    shown = figures.head(_ESTIMATES_LISTED)
    columns = [
        *_damage(shown, scenarios, say),
        (say("structure"), "number", list(shown["total_cost"].map(say.about))),
        (say("cost_range"), "number", [cost_range(row).cell(say) for _, row in shown.iterrows()]),
    ]
    if (figures["nonstructural_cost"] > 0).any():
        columns.append((say("with_parts"), "number", list(shown["budget_cost"].map(say.about))))
    return _table(columns, len(figures), say)


def cases_table(figures: pd.DataFrame, scenarios: pd.DataFrame, say: Wording) -> DataTable:
    """The first is the one that the others are set against."""
    shown, base = figures.head(_CASES_LISTED), figures.iloc[0]

    def amounts(head: str, values: pd.Series) -> _Column:
        return head, "number", list(values.map(say.amount))

    changes = (shown["total_cost"].round(say.decimals) - round(base["total_cost"], say.decimals)).map(say.change)
    columns = [
        *_damage(shown, scenarios, say),
        amounts(say.in_currency("structure"), shown["total_cost"]),
        (say("against", base["case"][:24]), "number", list(changes)),
    ]
    if not _has_groups(shown):
        unloading = scenarios.set_index("scenario")["total_cost_unloading"]
        columns.append(amounts(say("at_unloading"), shown["example"].map(unloading)))
    columns.append(amounts(say("repaired_between"), shown["total_cost_repaired_between_mean"]))
    if (figures["nonstructural_cost"] > 0).any():
        columns.append(amounts(say("with_parts"), shown["budget_cost"]))
    return _table(columns, len(figures), say)


def cost_bars(rows: pd.DataFrame, labels: str, say: Wording) -> BarChart:
    """Each row's `budget_cost`, in its two parts."""
    parts, dearest, colours = rows["budget_cost"] - rows["total_cost"], rows["budget_cost"].max(), (BLUE, PALE_BLUE)
    bars = [
        Bar(label, segments([total, besides], colours, dearest), say.about(total + besides))
        for label, total, besides in zip(rows[labels], rows["total_cost"], parts, strict=True)
    ]
    legend = list(zip((say("structure"), say("nonstructural_parts")), colours, strict=True))
    return BarChart(bars, legend if (parts > 0).any() else [])


def _has_groups(figures: pd.DataFrame) -> bool:
    return bool((figures["is_integrated"] | (figures["scenarios"] > 1)).any())


def _damage(figures: pd.DataFrame, scenarios: pd.DataFrame, say: Wording) -> list[_Column]:
    """A group has chances, and no one rating or verdict."""
    names = (say("case"), "text", list(figures["case"]))
    if _has_groups(figures):
        shares = (("heavy_share", figures["heavy_share"]), ("replaced", figures["replace_share"]))
        return [names, *((say(key), "number", [say.share(each) for each in own]) for key, own in shares)]
    last = scenarios.set_index("scenario").loc[figures["example"]]
    return [
        names,
        (say("rating"), "word", [say.term(rating) for rating in last["rating"]]),
        (say("verdict"), "word", [say.term(f"verdict_{verdict}") for verdict in last["verdict"]]),
    ]


def _table(columns: list[_Column], cases: int, say: Wording) -> DataTable:
    rows = list(zip(*(cells for _, _, cells in columns), strict=True))
    return DataTable([(head, style) for head, style, _ in columns], rows, [0], common.more(cases, len(rows), say))
