"""The figures and the range that every document gives: of each building and case, and of their sum."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.groups import PERCENTILES, SCENARIO_COLUMNS, summarise, typical, with_cases
from crackcost.outputs.ranges import CostRange, rough_ranges, rough_sum
from crackcost.resources import config
from crackcost.results import Results, is_lower_bound

_KEYS = ["building", "case"]
_WITH_PARTS = "total_cost_with_nonstructural"
_OF_SCENARIOS = [*SCENARIO_COLUMNS, "verdict", "last_event", "total_cost_p10", "total_cost_p90"]
_OF_EVENTS = [
    *("total_cost", "cost_basis", "source", "near_limit"),
    *("repair_cost", "replacement_cost", "nonstructural_drift_cost", "inspected_cost_share"),
]
# What stands for a column in a result that was stored without it.
_IF_LACKING = {
    "inventory": "given",
    "engineer_decides": False,
    "near_limit": "",
    **dict.fromkeys((_WITH_PARTS, "total_cost_repaired_between", "total_cost_p10", "total_cost_p90"), np.nan),
    **dict.fromkeys(("repair_cost", "replacement_cost", "nonstructural_drift_cost", "inspected_cost_share"), np.nan),
}
_LOW, _HIGH = PERCENTILES[0] / 100, PERCENTILES[-1] / 100
_NEGLIGIBLE_SHARE = 1e-4


class StockFigures(NamedTuple):
    buildings: int
    total_cost: float
    nonstructural_cost: float  # of the buildings for which it is known; NaN if that is none
    budget_cost: float
    cost_range: CostRange  # of total_cost
    budget_range: CostRange


def case_figures(results: Results, buildings: Sequence[str] | None = None, alone: str | None = None) -> pd.DataFrame:
    """A row per building and case, with the columns of `groups` whatever the release, and these:

    `budget_cost`, the sum of `total_cost` and `nonstructural_cost`, which is NaN where unknown;
    `low`, `high` and `basis`, the range of `total_cost`, and the same with `budget_` in front;
    `lower_bound`, if a replacement of unknown cost is in the figure; and `example`, the scenario to draw.

    Costs include the repairs paid on the way. The scenario `alone` is taken out of its group, as a case of its own.
    """
    runs = _runs(results, buildings)
    runs.loc[runs["scenario"] == alone, ["group", "case"]] = ("", alone)
    cases = summarise(runs, results.table("groups", buildings))
    of_runs = runs.groupby(_KEYS, sort=False).agg(
        **{name: (name, "mean") for name in ("low", "high", "replacement_cost")},
        basis=("basis", "first"),
        lower_bound=("lower_bound", "any"),
        known=("has_nonstructural", "all"),
    )
    cases = cases.join(of_runs, on=_KEYS).merge(typical(runs, cases)[[*_KEYS, "scenario"]])
    is_integrated, total = cases["is_integrated"], cases["total_cost_mean"]
    parts = (cases[f"{_WITH_PARTS}_mean"] - total).clip(lower=0)
    parts = parts.where(cases["known"] | (parts > 0))
    is_unpriced = cases["replacement_cost"].isna() & (cases["replace_share"] > _NEGLIGIBLE_SHARE)
    cases = cases.assign(
        total_cost=total,
        nonstructural_cost=parts,
        budget_cost=total + parts.fillna(0),
        lower_bound=is_unpriced.where(is_integrated, cases["lower_bound"]),
    )
    cases = cases.assign(**_cost_ranges(cases))
    cases = cases.assign(**_budget_ranges(cases))
    return cases.drop(columns=["known", "replacement_cost"]).rename(columns={"scenario": "example"})


def costliest(figures: pd.DataFrame) -> pd.DataFrame:
    """Of each building, the row of its costliest case."""
    return figures.loc[figures.groupby("building", sort=False)["total_cost"].idxmax()]


def cost_range(row: pd.Series) -> CostRange:
    return CostRange(row["low"], row["high"], row["basis"])


def budget_range(row: pd.Series) -> CostRange:
    return CostRange(row["budget_low"], row["budget_high"], row["budget_basis"])


def _stored(results: Results, table: str, buildings: Sequence[str] | None, columns: list[str]) -> pd.DataFrame:
    stored = set(results.columns(table))
    rows = results.table(table, buildings, [name for name in columns if name in stored])
    return rows.assign(**{name: _IF_LACKING[name] for name in columns if name not in stored and name in _IF_LACKING})


def _runs(results: Results, buildings: Sequence[str] | None) -> pd.DataFrame:
    """The scenarios, each with the range that it has by itself: that of its samples, or else the rough one."""
    runs = with_cases(_stored(results, "scenarios", buildings, _OF_SCENARIOS))
    events = _stored(results, "buildings", buildings, ["building", "scenario", "event", *_OF_EVENTS])
    last = runs[["building", "scenario", "last_event", "inventory", "verdict"]].merge(
        events.rename(columns={"event": "last_event"}), how="left"
    )
    rough, paid_before = rough_ranges(last), runs["total_cost"] - last["total_cost"]
    low, high = config("ranges")["repair"]["given"]
    return runs.assign(
        low=runs["total_cost_p10"].fillna(rough["low"] + low * paid_before),
        high=runs["total_cost_p90"].fillna(rough["high"] + high * paid_before),
        basis=np.where(runs["total_cost_p90"].notna(), "samples", "rough"),
        lower_bound=is_lower_bound(last),
        replacement_cost=last["replacement_cost"],
        has_nonstructural=last["nonstructural_drift_cost"].notna(),
    )


def _cost_ranges(cases: pd.DataFrame) -> dict[str, pd.Series]:
    """A group whose scenarios cost the same, as those of an inspected building do, has the range of one scenario."""
    is_integrated = cases["is_integrated"]
    is_spread = is_integrated | (cases["total_cost_p90"] > cases["total_cost_p10"])
    is_open = cases["lower_bound"] & (~is_integrated | (cases["replace_share"] > 1 - _HIGH))
    return {
        "low": cases["low"].mask(is_spread, cases["total_cost_p10"]),
        "high": cases["high"].mask(is_spread, cases["total_cost_p90"]).mask(is_open),
        "basis": cases["basis"].mask(is_spread, "scenarios").mask(is_integrated, "integrated"),
    }


def _budget_ranges(cases: pd.DataFrame) -> dict[str, pd.Series]:
    """Samples are not kept with their non-structural parts, so those get the rough rule there too."""
    rule, parts = config("ranges"), cases["nonstructural_cost"].fillna(0)
    low, high = cases["low"] + rule["nonstructural"][0] * parts, cases["high"] + rule["nonstructural"][1] * parts
    rebuilt = (cases["replacement_cost"] * rule["replacement"][1]).fillna(np.inf)
    high = high.clip(upper=np.fmax(rebuilt, cases["high"] + parts))
    p10, p90 = cases[f"{_WITH_PARTS}_p10"], cases[f"{_WITH_PARTS}_p90"]
    is_spread = (parts > 0) & (cases["is_integrated"] | (p90 > p10))
    basis = cases["basis"].mask(parts > 0, "rough").mask(is_spread, "scenarios")
    return {
        "budget_low": low.mask(is_spread, p10),
        "budget_high": high.mask(is_spread, p90).where(cases["high"].notna()),
        "budget_basis": basis.mask(cases["is_integrated"], "integrated"),
    }


def stock_figures(results: Results, figures: pd.DataFrame) -> StockFigures:
    """The sum of rows of `case_figures`, one for each building."""
    total, parts = math.fsum(figures["total_cost"]), figures["nonstructural_cost"]
    of_cost = _range_of_sum(results, figures, "total_cost", "")
    of_budget = _range_of_sum(results, figures, _WITH_PARTS, "budget_") if (parts > 0).any() else of_cost
    return StockFigures(
        len(figures), total, parts.sum(min_count=1), math.fsum(figures["budget_cost"]), of_cost, of_budget
    )


def _range_of_sum(results: Results, figures: pd.DataFrame, column: str, prefix: str) -> CostRange:
    """`column` is the cost's name in the result's tables, and `prefix` that of its range in `figures`."""
    own = figures[["building", "case", "is_integrated", "replace_share", "repair_cost_if_standing_mean"]].assign(
        total_cost=figures["budget_cost" if prefix else "total_cost"],
        structural_cost=figures["total_cost"],
        **{name: figures[prefix + name] for name in ("low", "high", "basis")},
    )
    if len(own) == 1:
        return cost_range(own.iloc[0])
    if own["is_integrated"].any():
        found = _of_whole_group(results, own, column) or _of_loss_curves(results, own)
    else:
        found = _of_common_scenarios(results, own, column) or rough_sum(own, common_share(results))
    return found._replace(high=math.nan) if own["high"].isna().any() else found


def common_share(results: Results) -> float:
    """Of the variance of buildings' rough ranges. One map errs to the same side for all of them."""
    if len(results.table("sites", columns=["group"])):
        return 1.0
    return float(results.run["settings"]["scatter"]["portfolio_share"])


def _of_whole_group(results: Results, own: pd.DataFrame, column: str) -> CostRange | None:
    """The stock's samples hold for all the buildings of one group, and for no part of them."""
    totals = results.group_totals
    totals = totals[(totals["group"] == own["case"].iloc[0]) & (totals["buildings"] == len(own))]
    if own["case"].nunique() > 1 or not len(totals) or totals[f"{column}_p90"].isna().any():
        return None
    return CostRange(totals[f"{column}_p10"].iloc[0], totals[f"{column}_p90"].iloc[0], "correlated")


def _of_loss_curves(results: Results, own: pd.DataFrame) -> CostRange:
    """Our rough rule for a sum that was not sampled: a shifted gamma distribution of its mean and variance.

    A rare replacement lies beyond a building's P90, so the variance cannot be told from the ranges alone.
    """
    from scipy.special import gammaincinv, ndtri

    replaced, standing = own["replace_share"], own["repair_cost_if_standing_mean"].fillna(0)
    of_replacement = (own["structural_cost"] - standing) ** 2 * (1 - replaced) / replaced.where(replaced > 0)
    of_range = ((own["high"] - own["low"]) / (2 * ndtri(_HIGH))) ** 2
    variances = np.fmax(of_range, of_replacement).fillna(0).to_numpy()
    shared = results.run["settings"]["scatter"]["portfolio_share"]
    variance = shared * np.sqrt(variances).sum() ** 2 + (1 - shared) * variances.sum()
    # What every building is nearly sure to cost, as an inspected one is, does not scatter.
    floor = np.fmin(own["low"], own["total_cost"]).sum()
    rest = own["total_cost"].sum() - floor
    if not (rest > 0 and variance > 0):
        return CostRange(floor, floor + rest, "rough")
    low, high = floor + gammaincinv(rest**2 / variance, [_LOW, _HIGH]) * variance / rest
    return CostRange(low, high, "rough")


def _of_common_scenarios(results: Results, own: pd.DataFrame, column: str) -> CostRange | None:
    """Where every building has the same scenarios: the range of their sums, or of the samples of the one sum."""
    runs = with_cases(_stored(results, "scenarios", None, ["building", "scenario", "group", "total_cost", _WITH_PARTS]))
    # A scenario that was asked for on its own is a case of its own, whatever its group.
    runs = pd.concat([runs, runs[runs["group"] != ""].assign(case=runs["scenario"])]).merge(own[_KEYS])
    by_scenario = runs[column].fillna(runs["total_cost"]).groupby(runs["scenario"])
    if not len(own) or (by_scenario.size() != len(own)).any():
        return None
    sums = by_scenario.sum()
    low, high = sums.quantile([_LOW, _HIGH])
    if high > low:
        return CostRange(low, high, "together" if set(own["case"]) <= set(results.sites["group"]) else "scenarios")
    sampled = results.portfolio[results.portfolio["scenario"] == sums.index[0]]
    # Samples were summed over all buildings, and without non-structural parts: they hold only for that same sum.
    if "total_cost_p90" in sampled and len(sampled) and math.isclose(sampled["total_cost"].iloc[0], low):
        row = sampled.iloc[0]
        if row["total_cost_p90"] >= row["total_cost_p10"]:
            return CostRange(row["total_cost_p10"], row["total_cost_p90"], "samples")
    return None
