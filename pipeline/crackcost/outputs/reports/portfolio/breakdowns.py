"""The stock by rating, by use and by era. The three tables add up to the same totals."""

from collections.abc import Mapping

import pandas as pd

from crackcost import chances
from crackcost.case.tables import ERAS, USES
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.reports.portfolio.columns import Column, table_of
from crackcost.outputs.screening import is_screening, share_text
from crackcost.outputs.wording import Wording

_SIZES, _COSTS = ["buildings", "floor_area_m2"], ["total_cost", "budget_cost", "screening_cost"]


def breakdowns(table: pd.DataFrame, flags: list[str], say: Wording) -> list[tuple[str, DataTable]]:
    """`table` has a row of `stock` for each building."""
    table = table.assign(
        buildings=1.0,
        floor_area_m2=table["floor_area_m2"].fillna(0),
        screening_cost=table["budget_cost"].where(is_screening(table), 0),
    )
    sums = {"rating": _by_rating(table)}
    sums |= {key: table.groupby(key)[_SIZES + _COSTS].sum() for key in ("use", "era") if (table[key] != "").any()}
    labels = {
        "rating": {rating: say.term(rating) for rating in RATINGS},
        "use": {use: say.kind("use", use) for use in (*USES, "")},
        "era": {era: say.kind("era", era) for era in (*ERAS, "")},
    }
    return [
        (say(f"by_{key}"), _breakdown(own, key, labels[key], table, say)._replace(more=" ・ ".join(flags)))
        for key, own in sums.items()
    ]


def _by_rating(table: pd.DataFrame) -> pd.DataFrame:
    """A building counts under each rating by its chance. Its expected cost does not divide so, and is left out."""
    amounts = table[_SIZES if chances.is_uncertain(table).any() else _SIZES + _COSTS]
    sums = pd.DataFrame({grade: amounts.mul(table[f"rating_{grade}"], axis=0).sum() for grade in RATINGS}).T
    return sums[sums["buildings"] > 0]


def _breakdown(sums: pd.DataFrame, key: str, labels: Mapping[str, str], table: pd.DataFrame, say: Wording) -> DataTable:
    sums = sums.loc[sorted(sums.index, key=list(labels).index)]

    def added(head: str, name: str, decimals: int) -> Column:
        whole = table[name].sum()
        figures = [*common.rounded_to_add_up(sums[name], whole, decimals), whole]
        return Column(head, "number", [say.number(figure, decimals) for figure in figures])

    def shares(head: str, name: str, wholes: list[float]) -> Column:
        parts = [*sums[name], table[name].sum()]
        return Column(head, "number", [share_text(*pair, say) for pair in zip(parts, wholes, strict=True)])

    columns = [
        Column(say(key), "text", [*sums.index.map(labels), say("total")]),
        added(say("buildings"), "buildings", 0 if "budget_cost" in sums else 1),
        added(say("floor_area"), "floor_area_m2", 0),
    ]
    if "budget_cost" in sums:
        total = table["budget_cost"].sum()
        if (table["nonstructural_cost"] > 0).any():
            columns.append(added(say.in_currency("stock_structure"), "total_cost", say.decimals))
        columns.append(added(say.in_currency("stock_sum"), "budget_cost", say.decimals))
        columns.append(shares(say("share"), "budget_cost", [total] * (len(sums) + 1)))
        if is_screening(table).any():
            columns.append(shares(say("screening_part"), "screening_cost", [*sums["budget_cost"], total]))
    return table_of(columns)._replace(strong=[len(sums)])
