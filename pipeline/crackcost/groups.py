"""Cases: a group of equally likely scenarios, or a scenario that is in none."""

import numpy as np
import pandas as pd

from crackcost.models.jbdpa import RATINGS

PERCENTILES = (10, 50, 90)
HEAVY_RATINGS = ("heavy", "collapse")
SCALES = ("rating", "visible_damage")  # their grades have the same names
_MEANS = ("total_cost_repaired_between", "total_cost_with_nonstructural", "residual_capacity_pct")
SCENARIO_COLUMNS = [
    *("building", "scenario", "group", "total_cost", "replaced", "engineer_decides", "inventory"),
    *SCALES,
    *_MEANS,
]


def with_cases(table: pd.DataFrame) -> pd.DataFrame:
    """A table of scenarios or events, with each row's `case`. One stored before there were groups has none."""
    group = table["group"] if "group" in table else pd.Series("", table.index, dtype=table["scenario"].dtype)
    return table.assign(group=group, case=group.where(group != "", table["scenario"]))


def summarise(scenarios: pd.DataFrame) -> pd.DataFrame:
    """A row per building and case, in order of appearance."""
    scenarios = with_cases(scenarios)
    replaced = scenarios["replaced"] if "replaced" in scenarios else scenarios["verdict"] == "replace"
    scenarios = scenarios.assign(replaced=replaced, heavy=scenarios["rating"].isin(HEAVY_RATINGS))
    cases = scenarios.groupby(["building", "case"], sort=False)
    totals = cases["total_cost"]
    return pd.DataFrame(
        {
            "group": cases["group"].first(),
            "scenarios": totals.size(),
            "total_cost_mean": totals.mean(),
            **{f"total_cost_p{level}": totals.quantile(level / 100) for level in PERCENTILES},
            "replace_share": cases["replaced"].mean(),
            "heavy_share": cases["heavy"].mean(),
            **{f"{name}_mean": cases[name].mean() for name in _MEANS if name in scenarios},
            **({"inventory": cases["inventory"].first()} if "inventory" in scenarios else {}),
            **({"engineer_share": cases["engineer_decides"].mean()} if "engineer_decides" in scenarios else {}),
        }
    ).reset_index()


def groups_table(scenarios: pd.DataFrame) -> pd.DataFrame:
    return summarise(scenarios[with_cases(scenarios)["group"] != ""]).drop(columns="case")


def grades_table(scenarios: pd.DataFrame) -> pd.DataFrame:
    """The share of each group's scenarios that end in each grade, on the scales that `scenarios` has."""
    scenarios = with_cases(scenarios)
    scenarios = scenarios[scenarios["group"] != ""]
    scales = [scale for scale in SCALES if scale in scenarios]
    grades = pd.MultiIndex.from_product([scales, RATINGS], names=["scale", "grade"]).to_frame(index=False)
    ends_in = pd.DataFrame(np.column_stack([scenarios[scale] == grade for scale, grade in grades.to_numpy()]))
    shares = ends_in.set_axis(scenarios.index).groupby([scenarios["building"], scenarios["group"]], sort=False).mean()
    return shares.index.to_frame(index=False).merge(grades, how="cross").assign(share=shares.to_numpy().ravel())


def typical(table: pd.DataFrame) -> pd.DataFrame:
    """Of each building and case, the row of the middle cost; of two, the dearer."""
    ranked = table.sort_values("total_cost", kind="stable")
    cases = ranked.groupby(["building", "case"], sort=False)
    return ranked[cases.cumcount() == cases["total_cost"].transform("size") // 2].sort_index()


def shown_scenarios(scenarios: pd.DataFrame) -> pd.DataFrame:
    """Of each building, the row that its documents show: the middle scenario of its costliest case."""
    cases = summarise(scenarios)
    costliest = cases.loc[cases.groupby("building", sort=False)["total_cost_mean"].idxmax()]
    return typical(with_cases(scenarios).merge(costliest[["building", "case"]]))
