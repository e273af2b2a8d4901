"""The range of a cost: over a group's scenarios, from samples, or else by the rough rule of config/ranges.toml."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording
from crackcost.resources import config
from crackcost.results import Results, is_lower_bound

_OF_EVENTS = ("source", "near_limit", "repair_cost", "replacement_cost", "total_cost_p10", "total_cost_p90")
_ROUGH_FIGURES = 2


class CostRange(NamedTuple):
    low: float
    high: float  # NaN where the cost is a lower bound
    # rough, samples, scenarios or integrated. Of a stock also: correlated, which is sampled from loss curves; and
    # together, the scenarios of many buildings at once.
    basis: str

    def ends(self, say: Wording) -> str:
        if self.high == 0:
            return "–"
        figures = _ROUGH_FIGURES if self.basis == "rough" else 3
        if math.isnan(self.high):
            return say("from_upwards", say.about(self.low, figures))
        return say("from_to", say.about(self.low, figures), say.about(self.high, figures))

    def lines(self, say: Wording) -> list[str]:
        """To stand under the figure; nothing where there is no cost."""
        return [] if self.high == 0 else [say(f"range_{self.basis}", self.ends(say))]

    def cell(self, say: Wording) -> str:
        return say("marked_rough", self.ends(say)) if self.basis == "rough" and self.high != 0 else self.ends(say)


def rough_ranges(states: pd.DataFrame) -> pd.DataFrame:
    """`low` and `high` of the `total_cost` of each row of `buildings`."""
    rule, total = config("ranges"), states["total_cost"]
    kinds = np.where(is_screening(states), "generated", "given") + np.where(states["source"] == "survey", "_seen", "")
    repair_low, repair_high = np.array([rule["repair"][kind] for kind in kinds], float).reshape(-1, 2).T
    rebuild_low, rebuild_high = rule["replacement"]
    is_rebuilt = states["cost_basis"] == "replacement"
    is_close = states["near_limit"].notna() & (states["near_limit"] != "")
    low = (total * repair_low).mask(is_rebuilt, total * rebuild_low)
    # No repair is paid for far above the price of a new building.
    high = np.fmin(total * repair_high, np.fmax(states["replacement_cost"], total) * rebuild_high)
    high = high.where(states["replacement_cost"].notna(), total * repair_high).mask(is_rebuilt, total * rebuild_high)
    # A close verdict may go the other way.
    low = low.mask(is_close & is_rebuilt, np.fmin(low, states["repair_cost"] * repair_low))
    high = high.mask(is_close & ~is_rebuilt, np.fmax(high, states["replacement_cost"]))
    return pd.DataFrame({"low": low, "high": high})


def state_ranges(results: Results, states: pd.DataFrame) -> pd.DataFrame:
    """Rows of budget.last_states, each with `low`, `high` and `basis`."""
    stored = [name for name in _OF_EVENTS if name in results.columns("buildings")]
    buildings = list(states["building"].unique())
    events = results.table("buildings", buildings, ["building", "scenario", "event", *stored])
    events = events.reindex(columns=["building", "scenario", "event", *_OF_EVENTS])
    states = states.drop(columns=list(_OF_EVENTS), errors="ignore").merge(
        events.rename(columns={"event": "last_event"})
    )
    rough, is_sampled = rough_ranges(states), states["total_cost_p90"].notna()
    return states.assign(
        low=states["total_cost_p10"].fillna(rough["low"]),
        high=states["total_cost_p90"].fillna(rough["high"]).mask(is_lower_bound(states)),
        basis=np.where(is_sampled, "samples", "rough"),
    )


def case_ranges(states: pd.DataFrame) -> pd.DataFrame:
    """Of rows of `state_ranges`: the mean `total_cost` and its range, by building and case.

    A group whose scenarios cost the same, as those of an inspected building do, has the range of one scenario.
    """
    cases = states.assign(is_open=states["high"].isna()).groupby(["building", "case"], sort=False)
    table = cases[["total_cost", "low", "high"]].mean().assign(basis=cases["basis"].first())
    p10, p90 = (cases["total_cost"].quantile(level) for level in (0.1, 0.9))
    varies = p90 > p10
    return table.assign(
        low=table["low"].mask(varies, p10),
        high=table["high"].mask(varies, p90).mask(cases["is_open"].any()),
        basis=table["basis"].mask(varies, "scenarios"),
    )


def range_of(row: pd.Series) -> CostRange:
    return CostRange(row["low"], row["high"], row["basis"])


def rough_sum(cases: pd.DataFrame, common_share: float) -> CostRange:
    """The range of a sum of buildings, whose errors have this share of their variance in common."""

    def combined(deviations: pd.Series) -> float:
        each = deviations.to_numpy().clip(0)
        return float(np.sqrt(common_share * each.sum() ** 2 + (1 - common_share) * (each**2).sum()))

    total = cases["total_cost"].sum()
    below, above = combined(cases["total_cost"] - cases["low"]), combined(cases["high"] - cases["total_cost"])
    return CostRange(total - below, total + above, "rough")


def common_share(results: Results) -> float:
    """The scenarios of the earthquakes table are mild or severe for all buildings at once."""
    if len(results.table("sites", columns=["group"])):
        return 1.0
    return float(results.run["settings"]["scatter"]["portfolio_share"])


def total_range(results: Results, states: pd.DataFrame) -> CostRange:
    """Of the sum over buildings. `states` are rows of `state_ranges`, of one case for each building."""
    cases = case_ranges(states)
    if len(cases) == 1:
        return range_of(cases.iloc[0])
    by_scenario, no_upper_end = states.groupby("scenario")["total_cost"], math.nan if cases["high"].isna().any() else 0
    if len(cases) and (by_scenario.size() == len(cases)).all():
        sums = by_scenario.sum()
        low, high = sums.quantile([0.1, 0.9])
        if high > low:
            basis = "together" if set(states["case"]) <= set(results.sites["group"]) else "scenarios"
            return CostRange(low, high + no_upper_end, basis)
        sampled = results.portfolio[results.portfolio["scenario"] == sums.index[0]]
        # Samples were summed over all buildings, with the repairs paid on the way: they hold only for that same sum.
        if "total_cost_p90" in sampled and len(sampled) and math.isclose(sampled["total_cost"].iloc[0], low):
            row = sampled.iloc[0]
            if row["total_cost_p90"] >= row["total_cost_p10"]:
                return CostRange(row["total_cost_p10"], row["total_cost_p90"] + no_upper_end, "samples")
    return rough_sum(cases, common_share(results))


def scenario_ranges(results: Results, building: str, scenarios: pd.DataFrame) -> pd.DataFrame:
    """By case, of one building's rows of `scenarios` with their `case`, which include the repairs paid on the way."""
    events = results.table("buildings", [building]).rename(columns={"event": "last_event"})
    last = state_ranges(results, scenarios[["building", "scenario", "last_event", "case"]].merge(events))
    own = scenarios.set_index("scenario").reindex(last["scenario"]).reset_index()
    paid, (low, high) = own["total_cost"] - last["total_cost"], config("ranges")["repair"]["given"]
    sampled = own.reindex(columns=["total_cost_p10", "total_cost_p90"])
    last = last.assign(
        total_cost=own["total_cost"],
        low=sampled["total_cost_p10"].fillna(last["low"] + low * paid),
        high=sampled["total_cost_p90"].fillna(last["high"] + high * paid).where(last["high"].notna()),
    )
    return case_ranges(last).loc[building]
