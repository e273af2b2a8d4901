"""The total of each case over all its buildings, with the repairs paid on the way."""

import numpy as np
import pandas as pd

from crackcost.groups import PERCENTILES, with_cases
from crackcost.outputs.screening import is_screening
from crackcost.results import Results


def case_totals(results: Results) -> pd.DataFrame:
    """A group's total is the sum of its buildings' means; its range needs every building in every scenario.

    `screening_buildings` and `screening_cost` are the part that rests on generated members. `errs_together` marks a
    group of the earthquakes table, whose scenarios are mild or severe for all buildings at once.
    """
    portfolio = with_cases(results.portfolio)
    screening = results.scenarios[is_screening(results.scenarios)].groupby("scenario")["total_cost"]
    totals = portfolio[portfolio["group"] == ""]
    totals = totals.assign(
        screening_buildings=totals["scenario"].map(screening.size()).fillna(0).astype(int),
        screening_cost=totals["scenario"].map(screening.sum()).fillna(0),
        errs_together=False,
    )
    by_place = set(results.sites["group"].unique())
    for name, buildings in results.groups.groupby("group", sort=False):
        own = portfolio[portfolio["group"] == name]
        is_whole = len(own) > 0 and (own["buildings"] == len(buildings)).all()
        spread = {
            f"total_cost_p{level}": own["total_cost"].quantile(level / 100) if is_whole else np.nan
            for level in PERCENTILES
        }
        row = {
            "case": name,
            "group": name,
            "buildings": len(buildings),
            "total_cost": buildings["total_cost_mean"].sum(),
            "screening_buildings": is_screening(buildings).sum(),
            "screening_cost": buildings["total_cost_mean"][is_screening(buildings)].sum(),
            "errs_together": is_whole and name in by_place,
        }
        totals = pd.concat([totals, pd.DataFrame([row | spread])], ignore_index=True)
    return totals.assign(
        nonstructural_cost=totals["case"].map(_nonstructural_costs(results)),
        engineer_buildings=totals["case"].map(_engineer_buildings(results)),
    )


def _engineer_buildings(results: Results) -> pd.Series:
    """By case: the expected number for which repair or rebuilding is the engineer's decision."""
    scenarios = with_cases(results.scenarios)
    decides = scenarios.get("engineer_decides", pd.Series(False, scenarios.index))
    return decides.groupby([scenarios["case"], scenarios["building"]]).mean().groupby("case").sum()


def _nonstructural_costs(results: Results) -> pd.Series:
    """By case, of the buildings for which it is known. No total holds it."""
    scenarios = with_cases(results.scenarios)
    with_them = scenarios.get("total_cost_with_nonstructural", scenarios["total_cost"])
    besides = (with_them - scenarios["total_cost"]).fillna(0)
    return besides.groupby([scenarios["case"], scenarios["building"]]).mean().groupby("case").sum()
