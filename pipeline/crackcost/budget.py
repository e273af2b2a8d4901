"""Which buildings a sum repairs, for the most capacity restored."""

import contextlib
import math
import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackcost.errors import Fault, InputError
from crackcost.groups import typical, with_cases
from crackcost.models.arrays import Flags, Floats
from crackcost.results import Results

TIME_LIMIT_S = 5.0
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
    gap: float = 0.0  # the share of the benefit by which a better plan might exceed this one


def last_states(results: Results) -> pd.DataFrame:
    """A row per building and scenario, with its `case`."""
    keys = [name for name in ("building", "scenario", "group", "last_event") if name in results.columns("scenarios")]
    has_inventory = "inventory" in results.columns("buildings")
    events = results.table("buildings", columns=_OF_BUILDINGS + ["inventory"] * has_inventory)
    states = with_cases(results.table("scenarios", columns=keys).merge(events.rename(columns={"event": "last_event"})))
    return states if has_inventory else states.assign(inventory="given")


def case_means(states: pd.DataFrame) -> pd.DataFrame:
    """A row per building and case: the mean cost and capacity of its scenarios, and the rest of the middle one."""
    cases = states.assign(is_replaced=states["verdict"] == "replace").groupby(["building", "case"], sort=False)
    means = cases[["total_cost", "residual_capacity_pct", "is_replaced"]].transform("mean")
    return typical(states).assign(
        **means.rename(columns={"is_replaced": "replace_share"}), scenarios=cases["case"].transform("size")
    )


def costliest(cases: pd.DataFrame) -> pd.DataFrame:
    """Of each building, the row of its costliest case."""
    return cases.loc[cases.groupby("building", sort=False)["total_cost"].idxmax()]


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
    table = costliest(case_means(states)).reset_index(drop=True)
    area = table["floor_area_m2"]
    table["area_assumed"] = area.isna()
    table["floor_area_m2"] = area.fillna(area.median() if area.notna().any() else _AREA_IF_NONE_GIVEN_M2)
    lost = 1 - table["residual_capacity_pct"].fillna(100) / 100
    return table.assign(benefit=lost * table["floor_area_m2"] * table["priority"])


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """By benefit per unit of money, best first. Those with nothing to pay for come last."""
    worth = (table["benefit"] / table["total_cost"]).where(table["total_cost"] > 0, -1).fillna(0).to_numpy()
    return table.iloc[np.argsort(-worth, kind="stable")]


def plan_budget(
    results: Results, limit: float, scenario: str | None = None, time_limit_s: float = TIME_LIMIT_S
) -> Budget:
    if not 0 <= limit < math.inf:
        raise InputError(Fault("--limit", "give an amount of 0 or more.", value=f"{limit:g}"))
    table = candidates(results, scenario)
    cost, benefit = table["total_cost"].to_numpy(), table["benefit"].to_numpy()
    table["funded"], gap = _choose(cost, benefit, limit, time_limit_s)
    funded = table[table["funded"]]
    return Budget(limit, table, math.fsum(funded["total_cost"]), math.fsum(funded["benefit"]), gap)


def choose(cost: Floats, benefit: Floats, limit: float) -> Flags:
    """The knapsack problem, solved exactly if that takes only seconds. What is left goes to repairs of no benefit."""
    return _choose(cost, benefit, limit, TIME_LIMIT_S)[0]


def _choose(cost: Floats, benefit: Floats, limit: float, time_limit_s: float) -> tuple[Flags, float]:
    funded, bound = np.zeros(len(cost), bool), 0.0
    useful = np.flatnonzero((cost > 0) & (cost <= limit) & (benefit > 0))
    if math.fsum(cost[useful]) <= limit:
        funded[useful] = True
    else:
        funded[useful], bound = _solve(cost[useful], benefit[useful], limit, time_limit_s)
    left = limit - math.fsum(cost[funded])
    for at in np.argsort(cost, kind="stable"):
        if not funded[at] and 0 < cost[at] <= left:
            funded[at], left = True, left - cost[at]
    return funded, max(bound / math.fsum(benefit[funded]) - 1, 0) if bound else 0.0


def _solve(cost: Floats, benefit: Floats, limit: float, time_limit_s: float) -> tuple[Flags, float]:
    """The best plan found. Unless it is proven best, also a benefit that no plan exceeds; else 0."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    # A building whose other choice cannot beat the greedy plan is settled beforehand, which keeps the solver quick.
    order = np.argsort(-benefit / cost, kind="stable")
    fits = np.cumsum(cost[order]) <= limit
    rate = (benefit / cost)[order[min(fits.sum(), len(order) - 1)]]
    surplus = benefit - rate * cost
    bound, greedy = rate * limit + surplus.clip(0).sum(), np.isin(np.arange(len(cost)), order[fits])
    free = np.abs(surplus) <= bound - benefit[greedy].sum() + 1e-9 * benefit.sum()
    funded = ~free & (surplus > 0)
    scale = 1e6 / limit
    constraints = [LinearConstraint(cost[free] * scale, ub=(limit - math.fsum(cost[funded])) * scale)]
    deadline = time.monotonic() + time_limit_s
    while (left_s := deadline - time.monotonic()) > 0:
        with _quiet():
            solution = milp(
                -benefit[free] * (1e6 / benefit.max()),
                integrality=np.ones(free.sum()),
                bounds=Bounds(0, 1),
                constraints=constraints,
                options={"mip_rel_gap": 0, "time_limit": left_s, "presolve": False},
            )
        if solution.x is None:
            break
        funded[free] = solution.x > 0.5
        if math.fsum(cost[funded]) <= limit:
            if solution.success:
                return funded, 0.0
            return max(funded, greedy, key=lambda plan: benefit[plan].sum()), bound
        # Over by less than the solver's tolerance: rule that choice out.
        constraints.append(LinearConstraint(funded[free].astype(float), ub=funded[free].sum() - 1))
    return greedy, bound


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
