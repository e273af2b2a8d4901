"""The runs of every blend, priced for its own building and weighed by how likely each is at its site."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from crackcost.case.columns import group_sum, joined
from crackcost.chain.assessment import Assessment
from crackcost.curves.blends import Blend
from crackcost.curves.curve import Bills, Runs
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.bill.costs import BASES, Costs, costs_of
from crackcost.stages.bill.nonstructural import LossShares
from crackcost.stages.bill.verdict import VERDICTS, Losses, Outlook

_LEAST_LOG_STD = 1e-4  # with none, the nearest run has all the weight
_LEAST_WEIGHT = 3e-8  # so that a tremor costs nothing


@dataclass(frozen=True)
class Ladders:
    """A ladder is one ingredient of a blend under one choice of records. Its runs stand together, rising."""

    blend: Ints  # by ladder, as the next two
    share: Floats
    start: Ints
    ladder: Ints  # by run, as the rest
    position: Floats  # for the blend's building

    @cached_property
    def gap(self) -> Floats:
        """By run: to the next of its ladder, and 0 after the last."""
        return np.append(np.diff(self.position) * (np.diff(self.ladder) == 0), 0)

    @cached_property
    def reach(self) -> Floats:
        """By run: it stands for the path up to halfway to the next."""
        return np.where(self.gap > 0, self.position + self.gap / 2, np.inf)

    def weights(self, middle: Floats, log_std: Floats) -> Floats:
        """By run: the chance of its stretch, for a normal position with these figures by blend. They sum to 1."""
        blend = self.blend[self.ladder]
        variance = np.maximum(log_std, _LEAST_LOG_STD)[blend] ** 2
        # Sheppard's correction: rounding a position to the nearest run adds this much scatter by itself.
        variance = np.maximum(variance - self.gap**2 / 12, variance / 2)
        reached = ndtr((self.reach - middle[blend]) / np.sqrt(variance))
        weight = np.diff(reached, prepend=0)
        weight[self.start] = reached[self.start]
        weight[weight < _LEAST_WEIGHT] = 0
        return weight * (self.share / np.add.reduceat(weight, self.start))[self.ladder]


@dataclass(frozen=True)
class PricedRuns:
    blends: Sequence[Blend]
    ladders: Ladders
    runs: Runs
    bills: Bills  # at the size of the blend's building
    costs: Costs  # by bill

    @property
    def blend(self) -> Ints:
        """By run."""
        return self.ladders.blend[self.ladders.ladder]

    def by_run(self, of_bills: Floats, paid: Flags | None = None) -> Floats:
        """The sum over the states that are paid for; by default in the scenario as it stands."""
        return group_sum(
            self.bills.run, of_bills * (self.bills.as_planned if paid is None else paid), len(self.runs.trial)
        )

    @property
    def is_replaced(self) -> Flags:
        return self.by_run(self.costs.verdict == VERDICTS.index("replace")) > 0

    @property
    def is_rebuilt(self) -> Flags:
        """By bill: replaced, at a known cost."""
        return self.costs.basis == BASES.index("replacement")

    def weights_at_sites(self) -> Floats:
        middle, log_std = np.array([(each.spread.middle, each.spread.log_std) for each in self.blends]).T
        return self.ladders.weights(middle, log_std)


def priced_runs(blends: Sequence[Blend], assessment: Assessment) -> PricedRuns:
    ingredients = [each for blend in blends for each in blend.ingredients]
    share, shift, size_factor = np.array([each[1:] for each in ingredients]).T
    blend = np.repeat(np.arange(len(blends)), [len(each.ingredients) for each in blends])
    run_counts, bill_counts = np.array(
        [(len(each.curve.runs.trial), len(each.curve.bills.run)) for each in ingredients]
    ).T
    runs, bills = joined([each.curve.runs for each in ingredients]), joined([each.curve.bills for each in ingredients])
    size = np.repeat(size_factor, bill_counts)
    bills = replace(
        bills,
        run=bills.run + np.repeat(np.cumsum(run_counts) - run_counts, bill_counts),
        direct_cost=size * bills.direct_cost,
        worker_days=size * bills.worker_days,
        quantity=size[:, None] * bills.quantity,
    )
    first_events = np.array([each.site.first_events[0] for each in blends])
    outlook = Outlook(
        bills.failed,
        bills.peak_drift,
        bills.residual_drift,
        np.repeat(assessment.setup.replacement_cost[first_events][blend], bill_counts),
        LossShares(bills.drift_loss_share, bills.acceleration_loss_share),
    )
    losses, terms = Losses(bills.capacity_pct, bills.crushed_share), assessment.terms
    costs = costs_of(bills.direct_cost, bills.worker_days, outlook, losses, terms.settings, terms.prices.minor_units)
    ingredient = np.repeat(np.arange(len(ingredients)), run_counts)
    is_start = (np.diff(ingredient, prepend=-1) != 0) | (np.diff(runs.trial, prepend=-1) != 0)
    start = np.flatnonzero(is_start)
    trials = np.bincount(ingredient[start])
    ladders = Ladders(
        blend[ingredient[start]],
        (share / trials)[ingredient[start]],
        start,
        np.cumsum(is_start) - 1,
        runs.position - shift[ingredient],
    )
    return PricedRuns(blends, ladders, runs, bills, costs)


def quantiles(group: Ints, values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """[level, group]: the least value with that much of its group's weight at or below it. `group` does not fall."""
    order = np.lexsort((values, group))
    # In whole numbers, so that no group's sum depends on the groups before it.
    reached = np.cumsum(np.round(weights[order] * 2**40).astype(np.int64))
    ends = reached[np.append(np.flatnonzero(np.diff(group)), len(group) - 1)]
    starts = np.append(0, ends[:-1])
    return np.array(
        [
            values[order[np.searchsorted(reached, starts + (level * (ends - starts)).astype(np.int64))]]
            for level in levels
        ]
    )
