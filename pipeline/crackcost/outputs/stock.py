"""A row per building and case, with all that the portfolio report and the maps say of it."""

import numpy as np
import pandas as pd

from crackcost import chances
from crackcost.budget import case_means, last_states
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.figures import case_figures
from crackcost.outputs.member_roles import is_structural, role_columns
from crackcost.results import Results

# With what stands for each in a result that was stored without it.
_FACTS = {"use": "", "year": np.nan, "era": "", "retrofitted": False, "latitude": np.nan, "longitude": np.nan}
_KEYS = ["building", "case"]
_OF_LAST_STATES = ["name", "floor_area_m2", "priority", "replacement_cost", "verdict", "paid_between_cost"]
# The classes of the chance of moderate damage or worse, by their lower limits.
CHANCE_CLASSES = {"under_1": 0, "from_1": 0.01, "from_5": 0.05, "from_20": 0.2, "from_50": 0.5}


def facts(results: Results) -> pd.DataFrame:
    """What the ledger says of each building."""
    stored = [name for name in _FACTS if name in results.columns("buildings")]
    table = results.table("buildings", columns=["building", *stored]).drop_duplicates("building")
    return table.assign(**{name: value for name, value in _FACTS.items() if name not in stored})


def is_placed(table: pd.DataFrame) -> pd.Series:
    return table["latitude"].notna() & table["longitude"].notna()


def billed_items(results: Results) -> set[int]:
    """The price items that some case uses."""
    items = {item for name in ("bill", "group_bill") for item in results.table(name, columns=["item"])["item"].unique()}
    return items - {-1}


def stock(results: Results, figures: pd.DataFrame | None = None) -> pd.DataFrame:
    """The rows of `case_figures`, with the chance of each rating as `rating_…`. A group has its median grades."""
    states = last_states(results)
    figures = case_figures(results) if figures is None else figures
    table = figures.merge(case_means(states)[[*_KEYS, *_OF_LAST_STATES]], on=_KEYS)
    table = table.merge(facts(results), on="building")
    table = table.merge(_strongest_shaking(results), on=["building", "group"], how="left")
    shares = chances.grade_shares(results, table)
    moderate_share = chances.share_from(shares, "moderate")
    classes = np.searchsorted(list(CHANCE_CLASSES.values()), moderate_share + 1e-9, side="right") - 1
    table = table.assign(
        **shares.add_prefix("rating_"),
        rating=chances.median_grade(shares),
        visible_damage=chances.median_grade(chances.grade_shares(results, table, "visible_damage")),
        damage_share=chances.share_from(shares, "slight"),
        moderate_share=moderate_share,
        chance_class=np.array(list(CHANCE_CLASSES))[classes],
        residual_capacity_pct=table["residual_capacity_pct_mean"],
    )
    table = table.merge(_inspected(results, states), on=_KEYS, how="left")
    table["needs_repair"] = chances.needs_repair(table, table["total_cost"], table["total_cost_p50"])
    return table.assign(verdict=chances.verdict(table))


def has_one_outcome(table: pd.DataFrame) -> pd.Series:
    """A single scenario has, and so has a group whose scenarios all end in one rating and verdict."""
    is_rated = table[[f"rating_{grade}" for grade in RATINGS]].max(axis=1) > 1 - 1e-9
    return is_rated & table["replace_share"].round(9).isin([0, 1]) & ~table["is_integrated"]


def shaded_by(table: pd.DataFrame) -> str:
    """The column that colours a map. Of a group, one rating would hide the chances that make its expected cost."""
    return "rating" if has_one_outcome(table).all() else "chance_class"


def worst_first(table: pd.DataFrame) -> pd.DataFrame:
    """By colour on the map, then by the capacity expected to be lost times priority."""
    column = shaded_by(table)
    severity = pd.Index(RATINGS if column == "rating" else list(CHANCE_CLASSES)).get_indexer(table[column])
    lost = (100 - table["residual_capacity_pct"].fillna(100)) * table["priority"]
    return table.iloc[np.lexsort((-lost.to_numpy(), -severity))]


def replacement_part(table: pd.DataFrame) -> pd.Series:
    """The part of the structure's expected cost that comes from the outcomes in which it is replaced."""
    repair_part = (1 - table["replace_share"]) * table["repair_cost_if_standing_mean"].fillna(0)
    return (table["total_cost"] - repair_part).clip(lower=0)


def is_long_shot(table: pd.DataFrame) -> pd.Series:
    """Whether replacement is unlikely, and yet most of the structure's expected cost."""
    return (table["replace_share"] < 0.5) & (replacement_part(table) > table["total_cost"] / 2)


def _strongest_shaking(results: Results) -> pd.DataFrame:
    """Of the events of each group."""
    return results.sites.groupby(["building", "group"], as_index=False)[["intensity", "pgv_cms"]].max()


def _inspected(results: Results, states: pd.DataFrame) -> pd.DataFrame:
    """By case: how much was seen since its last event, and whether the building was `inspected` enough in any case."""
    cases = states[_KEYS].drop_duplicates()
    if "is_inspected" not in results.columns("buildings"):
        return cases.assign(inspected=cases["building"].isin(_visited(results, states)), inspected_share=0.0)
    events = results.table("buildings", columns=["building", "scenario", "event", "is_inspected", "inspected_share"])
    last = states[[*_KEYS, "scenario", "last_event"]].merge(events.rename(columns={"event": "last_event"}))
    cases = last.groupby(_KEYS, as_index=False, sort=False)["inspected_share"].max()
    return cases.assign(inspected=cases["building"].isin(last["building"][last["is_inspected"]]))


def _visited(results: Results, states: pd.DataFrame) -> set[str]:
    """Of a result that was stored without the share: where anyone has looked at the structure since the last event."""
    keys = ["building", "scenario", "event"]
    last = states.rename(columns={"last_event": "event"})
    events = results.table("buildings", columns=[*keys, "source"])
    # `members` is the long table, so one scenario speaks for its group: a surveyed one, if there is any.
    speaking = pd.concat([last.merge(events[events["source"] == "survey"]), last]).drop_duplicates(["building", "case"])
    scenarios = list(speaking["scenario"].unique())
    sources = results.table("members", columns=["building", "source"], scenarios=scenarios)
    visited = list(sources["building"][sources["source"] == "inspected"].unique())
    members = results.table("members", visited, [*keys, "source", *role_columns(results)], scenarios)
    seen = members[(members["source"] == "inspected") & is_structural(members)]
    return set(seen[keys].drop_duplicates().merge(last[keys])["building"])
