"""The buildings that the first page names, with their costs to an estimate's precision."""

import pandas as pd

from crackcost.groups import HEAVY_RATINGS
from crackcost.outputs.ranges import range_of
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable, styled
from crackcost.outputs.stock import worst_first
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_COSTLIEST_SHOWN, _UNFUNDED_SHOWN, _UNFUNDED_NAMED = 8, 12, 200


def costliest_buildings(table: pd.DataFrame, ranges: pd.DataFrame, say: Wording) -> DataTable:
    return _buildings(table[table["total_cost"] > 0].nlargest(_COSTLIEST_SHOWN, "total_cost"), ranges, say)


def for_the_engineer(results: Results, states: pd.DataFrame) -> pd.Series:
    """By building, the likeliest first: the share of its states that leave repair or rebuilding to the engineer."""
    if "engineer_decides" not in results.columns("scenarios"):
        return pd.Series(dtype=float)
    states = states.merge(results.table("scenarios", columns=["building", "scenario", "engineer_decides"]))
    shares = states.groupby("building", sort=False)["engineer_decides"].mean()
    return shares[shares > 0].sort_values(ascending=False, kind="stable")


def unfunded_heavy(table: pd.DataFrame, states: pd.DataFrame) -> pd.DataFrame:
    """Those that are heavily damaged or to be replaced, in any of their scenarios; the worst first."""
    is_heavy = states["rating"].isin(HEAVY_RATINGS) | (states["verdict"] == "replace")
    table = table.assign(heavy_share=table["building"].map(is_heavy.groupby(states["building"]).mean()))
    return worst_first(table[~table["funded"] & (table["heavy_share"] > 0) & (table["total_cost"] > 0)])


def unfunded_table(unfunded: pd.DataFrame, ranges: pd.DataFrame, say: Wording) -> DataTable:
    """Those that the table has no room for are named under it."""
    rest = [common.building_label(row) for row in unfunded[_UNFUNDED_SHOWN:_UNFUNDED_NAMED].itertuples()]
    notes = [say("unfunded_also", say.listed(rest))] * bool(rest)
    notes += [say("unfunded_more", f"{len(unfunded) - _UNFUNDED_NAMED:,}")] * (len(unfunded) > _UNFUNDED_NAMED)
    return _buildings(unfunded.head(_UNFUNDED_SHOWN), ranges, say)._replace(more=" ".join(notes))


def _buildings(table: pd.DataFrame, ranges: pd.DataFrame, say: Wording) -> DataTable:
    rows = []
    for row in table.itertuples():
        rating, heavy_share = say.term(row.rating), getattr(row, "heavy_share", 0)
        if row.scenarios > 1 and heavy_share:
            rating = say("bracketed", rating, say("heavy_in", round(heavy_share * row.scenarios), row.scenarios))
        cost_range = range_of(ranges.loc[row.building, row.case])
        verdict = say.term(f"verdict_{row.verdict}")
        rows.append([common.building_label(row), rating, verdict, say.about(row.total_cost), cost_range.cell(say)])
    heads = [*styled("text", say("building"), say("rating")), (say("verdict"), "word")]
    return DataTable(heads + styled("number", say("total"), say("cost_range")), rows)
