"""Which buildings a sum repairs, for the most capacity restored."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackcost.errors import Fault, InputError, RunError
from crackcost.groups import typical, with_cases
from crackcost.models.arrays import Flags, Floats
from crackcost.results import Results

_AREA_IF_NONE_GIVEN_M2 = 1000.0
_OF_BUILDINGS = [
    *("building", "scenario", "event", "name", "total_cost", "rating", "verdict", "cost_basis"),
    *("residual_capacity_pct", "floor_area_m2", "priority"),
]


@dataclass(frozen=True)
class Budget:
    limit: float
    table: pd.DataFrame  # the candidates, with `funded`
    spent: float
    benefit: float


def last_states(results: Results) -> pd.DataFrame:
    """A row per building and scenario, with its `case`."""
    keys = [name for name in ("building", "scenario", "group", "last_event") if name in results.columns("scenarios")]
    events = results.table("buildings", columns=_OF_BUILDINGS).rename(columns={"event": "last_event"})
    return with_cases(results.table("scenarios", columns=keys).merge(events))


def candidates(results: Results, scenario: str | None = None) -> pd.DataFrame:
    """A row per building: its last state in the scenario or group, or else in the one that leaves it costliest.

    A group has the mean cost and capacity of its scenarios, and is otherwise described by the one of middle cost.
    """
    states = last_states(results)
    if scenario is not None:
        # A scenario of a group can be asked for on its own.
        states["case"] = states["case"].where(states["scenario"] != scenario, scenario)
        lacking = sorted(set(states["building"]) - set(states["building"][states["case"] == scenario]))
        if lacking:
            choices = ", ".join(list(dict.fromkeys(states["case"]))[:20])
            problem = (
                f"building {lacking[0]} has no such scenario or group. Choose one that all have, among: {choices}."
            )
            raise InputError(Fault("--scenario", problem, value=scenario))
        states = states[states["case"] == scenario]
    cases = states.assign(is_replaced=states["verdict"] == "replace").groupby(["building", "case"], sort=False)
    means = cases[["total_cost", "residual_capacity_pct", "is_replaced"]].transform("mean")
    states = typical(states).assign(
        **means.rename(columns={"is_replaced": "replace_share"}), scenarios=cases["case"].transform("size")
    )
    table = states.loc[states.groupby("building", sort=False)["total_cost"].idxmax()].reset_index(drop=True)
    area = table["floor_area_m2"]
    table["area_assumed"] = area.isna()
    table["floor_area_m2"] = area.fillna(area.median() if area.notna().any() else _AREA_IF_NONE_GIVEN_M2)
    lost = 1 - table["residual_capacity_pct"].fillna(100) / 100
    return table.assign(benefit=lost * table["floor_area_m2"] * table["priority"])


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """By benefit per unit of money, best first."""
    worth = (table["benefit"] / table["total_cost"]).fillna(0).to_numpy()
    return table.iloc[np.argsort(-worth, kind="stable")]


def plan_budget(results: Results, limit: float, scenario: str | None = None) -> Budget:
    if not 0 <= limit < math.inf:
        raise InputError(Fault("--limit", "give an amount of 0 or more.", value=f"{limit:g}"))
    table = candidates(results, scenario)
    table["funded"] = choose(table["total_cost"].to_numpy(), table["benefit"].to_numpy(), limit)
    funded = table[table["funded"]]
    return Budget(limit, table, math.fsum(funded["total_cost"]), math.fsum(funded["benefit"]))


def choose(cost: Floats, benefit: Floats, limit: float) -> Flags:
    """The knapsack problem, solved exactly. Money that is left over goes to repairs of no benefit."""
    funded = np.zeros(len(cost), bool)
    useful = np.flatnonzero((cost > 0) & (cost <= limit) & (benefit > 0))
    funded[useful] = True if math.fsum(cost[useful]) <= limit else _solve(cost[useful], benefit[useful], limit)
    left = limit - math.fsum(cost[funded])
    for at in np.argsort(cost, kind="stable"):
        if not funded[at] and 0 < cost[at] <= left:
            funded[at], left = True, left - cost[at]
    return funded


def _solve(cost: Floats, benefit: Floats, limit: float) -> Flags:
    from scipy.optimize import Bounds, LinearConstraint, milp

    # A building whose other choice cannot beat the greedy plan is settled beforehand, which keeps the solver quick.
    order = np.argsort(-benefit / cost, kind="stable")
    fits = np.cumsum(cost[order]) <= limit
    rate = (benefit / cost)[order[min(fits.sum(), len(order) - 1)]]
    surplus = benefit - rate * cost
    gap = rate * limit + surplus.clip(0).sum() - benefit[order[fits]].sum()
    free = np.abs(surplus) <= gap + 1e-9 * benefit.sum()
    funded = ~free & (surplus > 0)
    scale = 1e6 / limit
    constraints = [LinearConstraint(cost[free] * scale, ub=(limit - math.fsum(cost[funded])) * scale)]
    while True:
        with _quiet():
            solution = milp(
                -benefit[free] * (1e6 / benefit.max()),
                integrality=np.ones(free.sum()),
                bounds=Bounds(0, 1),
                constraints=constraints,
                options={"mip_rel_gap": 0},
            )
        if not solution.success:
            raise RunError(f"the budget could not be solved: {solution.message}")
        funded[free] = solution.x > 0.5
        if math.fsum(cost[funded]) <= limit:
            return funded
        # Over by less than the solver's tolerance: rule that choice out.
        constraints.append(LinearConstraint(funded[free].astype(float), ub=funded[free].sum() - 1))


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """HiGHS prints traces past Python."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
