"""A row per building and case, with all that the portfolio report and the maps say of it."""

import numpy as np
import pandas as pd

from crackcost.budget import case_means, last_states
from crackcost.groups import HEAVY_RATINGS
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.member_roles import is_structural, role_columns
from crackcost.results import Results, is_lower_bound

# With what stands for each in a result that was stored without it.
_FACTS = {"use": "", "year": np.nan, "era": "", "retrofitted": False, "latitude": np.nan, "longitude": np.nan}
_RANGE = {"total_cost_p10": 0.1, "total_cost_p90": 0.9}


def facts(results: Results) -> pd.DataFrame:
    """What the ledger says of each building."""
    stored = [name for name in _FACTS if name in results.columns("buildings")]
    table = results.table("buildings", columns=["building", *stored]).drop_duplicates("building")
    return table.assign(**{name: value for name, value in _FACTS.items() if name not in stored})


def is_placed(table: pd.DataFrame) -> pd.Series:
    return table["latitude"].notna() & table["longitude"].notna()


def stock(results: Results) -> pd.DataFrame:
    """The state after the last event. A group has its mean cost and capacity, and the rating of its middle scenario."""
    states = last_states(results)
    table = case_means(states)
    table = table.merge(_spread(results, states), on=["building", "case"]).merge(facts(results), on="building")
    table = table.merge(_strongest_shaking(results), on=["building", "group"], how="left")
    table = table.merge(_visible_damage(results), on=["building", "scenario"])
    return table.assign(inspected=table["building"].isin(_inspected(results, states)))


def worst_first(table: pd.DataFrame) -> pd.DataFrame:
    """By rating, then by the share of scenarios with heavy damage, then by capacity lost times priority."""
    severity = table["rating"].map({rating: at for at, rating in enumerate(RATINGS)}).to_numpy(int)
    lost = (100 - table["residual_capacity_pct"].fillna(100)) * table["priority"]
    return table.iloc[np.lexsort((-lost.to_numpy(), -table["heavy_share"].to_numpy(), -severity))]


def _spread(results: Results, states: pd.DataFrame) -> pd.DataFrame:
    """The range is over a group's scenarios; for a scenario on its own it is that of the samples, if there are any."""
    states = states.assign(heavy=states["rating"].isin(HEAVY_RATINGS), lower_bound=is_lower_bound(states))
    sampled = [name for name in _RANGE if name in results.columns("buildings")]
    events = results.table("buildings", columns=["building", "scenario", "event", *sampled])
    events = events.reindex(columns=["building", "scenario", "event", *_RANGE]).rename(columns={"event": "last_event"})
    cases = states.merge(events).groupby(["building", "case"], sort=False)
    ranges = {
        name: cases["total_cost"].quantile(level).where(cases.size() > 1, cases[name].first())
        for name, level in _RANGE.items()
    }
    shares = {"heavy_share": cases["heavy"].mean(), "lower_bound": cases["lower_bound"].any()}
    return pd.DataFrame(ranges | shares).reset_index()


def _visible_damage(results: Results) -> pd.DataFrame:
    """Empty in a result that was stored without it."""
    if "visible_damage" not in results.columns("scenarios"):
        return results.table("scenarios", columns=["building", "scenario"]).assign(visible_damage="")
    return results.table("scenarios", columns=["building", "scenario", "visible_damage"])


def _strongest_shaking(results: Results) -> pd.DataFrame:
    """Of the events of each group."""
    return results.sites.groupby(["building", "group"], as_index=False)[["intensity", "pgv_cms"]].max()


def _inspected(results: Results, states: pd.DataFrame) -> set[str]:
    """The buildings whose structure someone has looked at since the last event of one of their cases."""
    keys = ["building", "scenario", "event"]
    last = states.rename(columns={"last_event": "event"})
    events = results.table("buildings", columns=[*keys, "source"])
    # `members` is the long table, so one scenario speaks for its group: a surveyed one, if there is any.
    speaking = pd.concat([last.merge(events[events["source"] == "survey"]), last]).drop_duplicates(["building", "case"])
    columns = [*keys, "source", *role_columns(results)]
    members = results.table("members", columns=columns, scenarios=list(speaking["scenario"].unique()))
    seen = members[(members["source"] == "inspected") & is_structural(members)]
    return set(seen[keys].drop_duplicates().merge(last[keys])["building"])
