"""The knapsack problem: the items of most benefit whose costs stay within a limit."""

import contextlib
import math
import os
import sys
import time
from collections.abc import Iterator

import numpy as np

from crackcost.models.arrays import Flags, Floats, Ints


def best_choice(cost: Floats, benefit: Floats, limit: float, time_limit_s: float) -> tuple[Flags, float]:
    """The items, and the share of their benefit by which a better choice might exceed them.

    What is left goes to items of no benefit, so each one that is not chosen costs nothing, or more than is left.
    """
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


def best_choice_of_groups(
    cost: Floats, benefit: Floats, group: Ints, limit: float, time_limit_s: float
) -> tuple[Flags, float]:
    """As `best_choice`, but one of each group at most, and none without a benefit. An item may cost nothing."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    funded, useful = np.zeros(len(cost), bool), np.flatnonzero((benefit > 0) & (cost <= limit))
    if not len(useful):
        return funded, 0.0
    cost, benefit, group = cost[useful], benefit[useful], group[useful]
    if len(set(group)) == len(group) and (cost > 0).all():
        funded[useful], gap = best_choice(cost, benefit, limit, time_limit_s)
        return funded, gap
    scale, one_each = 1e6 / max(limit, 1), csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
    constraints = [LinearConstraint(cost * scale, ub=limit * scale), LinearConstraint(one_each, ub=1)]
    options = {"mip_rel_gap": 0, "time_limit": time_limit_s}
    while True:
        with _quiet():
            found = milp(
                -benefit * (1e6 / benefit.max()),
                integrality=1,
                bounds=Bounds(0, 1),
                constraints=constraints,
                options=options,
            )
        if found.x is None:
            return funded, 1.0
        if math.fsum(cost[chosen := found.x > 0.5]) <= limit:
            funded[useful] = chosen
            return funded, 0.0 if found.success else float(found.mip_gap)
        # Over by less than the solver's tolerance: rule that choice out.
        constraints.append(LinearConstraint(chosen.astype(float), ub=chosen.sum() - 1))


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
