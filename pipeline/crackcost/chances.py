"""The chance of each grade of damage in a building's case, and what may be said of it in one word."""

import numpy as np
import pandas as pd

from crackcost.models.jbdpa import RATINGS
from crackcost.resources import config
from crackcost.results import Results

_HALF = 0.5 - 1e-9  # of two equally likely outcomes, the worse is the median


def grade_shares(results: Results, cases: pd.DataFrame, scale: str = "rating") -> pd.DataFrame:
    """A column per grade, for rows with `building` and `case`. NaN where the result was stored without the scale."""
    keys = ["building", "case"]
    if scale not in results.columns("scenarios"):
        return pd.DataFrame(np.nan, cases.index, list(RATINGS))
    grades = results.grades[results.grades["scale"] == scale].rename(columns={"group": "case"})
    shares = grades.pivot(index=keys, columns="grade", values="share").reindex(columns=list(RATINGS))
    shares = cases[keys].join(shares.astype(float), on=keys)[list(RATINGS)]
    if (is_single := shares["none"].isna()).any():
        scenarios = results.table("scenarios", columns=["building", "scenario", scale])
        reached = cases.loc[is_single, keys].merge(scenarios.rename(columns={"scenario": "case"}), how="left")[scale]
        shares.loc[is_single] = np.column_stack([reached == grade for grade in RATINGS]).astype(float)
    return shares


def share_from(shares: pd.DataFrame, grade: str) -> pd.Series:
    """The chance of this grade or a worse one."""
    return shares[list(RATINGS[RATINGS.index(grade) :])].sum(axis=1).clip(upper=1)


def median_grade(shares: pd.DataFrame) -> pd.Series:
    """The worst that is reached with a chance of a half or more; empty where the shares are unknown."""
    reached = sum(share_from(shares, grade) >= _HALF for grade in RATINGS)
    return pd.Series(np.array(["", *RATINGS])[reached], shares.index)


def may_be_lost(cases: pd.DataFrame) -> pd.Series:
    """Whether heavy damage or replacement is likely enough to be named."""
    return cases[["heavy_share", "replace_share"]].max(axis=1) >= config("budget")["heavy_share"]


def may_be_damaged(cases: pd.DataFrame) -> pd.Series:
    """Of rows with `damage_share` too."""
    return (cases["damage_share"] >= config("budget")["damage_share"] - 1e-9) | may_be_lost(cases)


def needs_repair(cases: pd.DataFrame, mean_cost: pd.Series, median_cost: pd.Series) -> pd.Series:
    """Not if damage is unlikely and the median cost is nothing. On a loss curve that is seldom nothing at all."""
    trifle = (config("budget")["median_cost_share"] * cases["replacement_cost"]).where(cases["is_integrated"])
    return (mean_cost > 0) & (may_be_damaged(cases) | (median_cost > trifle.fillna(0)))


def verdict(cases: pd.DataFrame) -> pd.Series:
    """Of rows with `needs_repair`. A single scenario keeps its own."""
    of_group = np.select([cases["replace_share"] >= _HALF, cases["needs_repair"]], ["replace", "repair"], "none")
    return cases["verdict"].mask(is_uncertain(cases), pd.Series(of_group, cases.index))


def is_uncertain(cases: pd.DataFrame) -> pd.Series:
    """Whether a case has chances, and not one outcome."""
    return (cases["scenarios"] > 1) | cases["is_integrated"]
