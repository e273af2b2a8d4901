"""The runs of every blend, priced for its own building and weighed by how likely each is at its site."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from crackcost.case.columns import group_max, group_sum, joined
from crackcost.chain.assessment import Assessment
from crackcost.curves.blends import Blend
from crackcost.curves.curve import Bills, Runs
from crackcost.curves.paths import weaker_from
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.bill.costs import BASES, Costs, costs_of
from crackcost.stages.bill.nonstructural import LossShares
from crackcost.stages.bill.verdict import VERDICTS, Losses, Outlook

_LEAST_LOG_STD = 1e-4  # with none, the nearest run has all the weight
_LEAST_WEIGHT = 3e-8  # so that a tremor costs nothing
_FARTHEST_DEVIATE = 6.5


@dataclass(frozen=True)
class Ladders:
    """A ladder is one ingredient of a blend under one choice of records. Its runs stand together, rising."""

    blend: Ints  # by ladder, as the next three
    share: Floats
    side: Ints  # it stands for the weaker buildings (1), the stronger ones (−1), or all (0)
    start: Ints
    ladder: Ints  # by run, as the rest
    position: Floats  # for the blend's building
    log_likelihood: Floats

    @cached_property
    def blend_of_run(self) -> Ints:
        return self.blend[self.ladder]

    @cached_property
    def _first_runs(self) -> Ints:
        return self.start[np.flatnonzero(np.diff(self.blend, prepend=-1))]

    def sums(self, by_run: Floats) -> Floats:
        """By blend, along the last axis."""
        return np.add.reduceat(by_run, self._first_runs, axis=-1)

    @cached_property
    def is_inspected(self) -> Flags:
        """By blend."""
        return self.sums(self.log_likelihood) < 0

    @cached_property
    def gap(self) -> Floats:
        """By run: to the next of its ladder, and 0 after the last."""
        return np.append(np.diff(self.position) * (np.diff(self.ladder) == 0), 0)

    @cached_property
    def reach(self) -> Floats:
        """By run: it stands for the path up to halfway to the next."""
        return np.where(self.gap > 0, self.position + self.gap / 2, np.inf)


class Scattered:
    """Ladders on which the position is normal, with these standard deviations by blend."""

    def __init__(self, ladders: Ladders, of_shaking: Floats, of_strength: Floats) -> None:
        self.ladders, blend, rounding = ladders, ladders.blend_of_run, ladders.gap**2 / 12
        variance = np.maximum(of_shaking**2 + of_strength**2, _LEAST_LOG_STD**2)[blend]
        # Sheppard's correction: rounding a position to the nearest run adds this much scatter by itself.
        self._log_std = np.sqrt(np.maximum(variance - rounding, variance / 2))
        # Among the buildings that come to a run's stretch, the weakness in standard deviations is normal too.
        self._weakness_slope = of_strength[blend] / variance
        of_weakness = of_shaking[blend] ** 2 / variance + self._weakness_slope**2 * rounding + _LEAST_LOG_STD**2
        self._side_per_std = ladders.side[ladders.ladder] / np.sqrt(of_weakness)
        self._share = ladders.share[ladders.ladder]

    def weights(self, middle: Floats) -> Floats:
        """By run: the chance of its stretch, and of a strength that its ladder stands for. They sum to 1 by blend."""
        ladders, middle = self.ladders, middle[self.ladders.blend_of_run]
        reached = _chance_below((ladders.reach - middle) / self._log_std)
        weight = np.diff(reached, prepend=0)
        weight[ladders.start] = reached[ladders.start]
        weakness = self._weakness_slope * (ladders.position - middle)
        # Never quite none: under a very narrow scatter, each ladder's only run may lie on the other's side.
        on_its_side = np.maximum(_chance_below(self._side_per_std * (weakness - weaker_from())), _LEAST_WEIGHT)
        weight *= (weight >= _LEAST_WEIGHT) * on_its_side * self._share
        return weight / ladders.sums(weight)[ladders.blend_of_run]


def _chance_below(deviate: Floats) -> Floats:
    """Most runs lie so far out that it need not be worked out."""
    chance, near = (deviate > 0).astype(float), np.flatnonzero(np.abs(deviate) < _FARTHEST_DEVIATE)
    chance[near] = ndtr(deviate[near])
    return chance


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
        return self.ladders.blend_of_run

    def by_run(self, of_bills: Floats, paid: Flags | None = None) -> Floats:
        """The sum over the states that are paid for; by default in the scenario as it stands."""
        return group_sum(
            self.bills.run, of_bills * (self.bills.as_planned if paid is None else paid), len(self.runs.trial)
        )

    @cached_property
    def is_replaced(self) -> Flags:
        return self.by_run(self.costs.verdict == VERDICTS.index("replace")) > 0

    @property
    def is_rebuilt(self) -> Flags:
        """By bill: replaced, at a known cost."""
        return self.costs.basis == BASES.index("replacement")


def weights_at_sites(blends: Sequence[Blend], ladders: Ladders) -> Floats:
    """By run. By Bayes' rule, a run counts the more, the better it explains its building's inspection."""
    middle, of_shaking, of_strength = np.array([each.spread[1:] for each in blends]).T
    weights = Scattered(ladders, of_shaking, of_strength).weights(middle)
    if not ladders.log_likelihood.any():
        return weights
    blend, log_likelihood = ladders.blend_of_run, np.where(weights > 0, ladders.log_likelihood, -np.inf)
    weighed = weights * np.exp(log_likelihood - group_max(blend, log_likelihood, len(blends), -np.inf)[blend])
    return np.where(ladders.is_inspected[blend], weighed / ladders.sums(weighed)[blend], weights)


def ladders_of(blends: Sequence[Blend]) -> tuple[Ladders, Runs]:
    ingredients = [each for blend in blends for each in blend.ingredients]
    share, shift, _, log_strength = np.array([each[1:] for each in ingredients]).T
    blend = np.repeat(np.arange(len(blends)), [len(each.ingredients) for each in blends])
    runs = joined([each.curve.runs for each in ingredients])
    ingredient = np.repeat(np.arange(len(ingredients)), [len(each.curve.runs.trial) for each in ingredients])
    is_start = (np.diff(ingredient, prepend=-1) != 0) | (np.diff(runs.trial, prepend=-1) != 0)
    start = np.flatnonzero(is_start)
    trials = np.bincount(ingredient[start])
    return Ladders(
        blend[ingredient[start]],
        (share / trials)[ingredient[start]],
        -np.sign(log_strength[ingredient[start]]).astype(int),
        start,
        np.cumsum(is_start) - 1,
        runs.position - shift[ingredient],
        runs.log_likelihood,
    ), runs


def priced_runs(blends: Sequence[Blend], assessment: Assessment) -> PricedRuns:
    ingredients = [each for blend in blends for each in blend.ingredients]
    blend = np.repeat(np.arange(len(blends)), [len(each.ingredients) for each in blends])
    run_counts, bill_counts = np.array(
        [(len(each.curve.runs.trial), len(each.curve.bills.run)) for each in ingredients]
    ).T
    bills = joined([each.curve.bills for each in ingredients])
    size = np.repeat([each.size_factor for each in ingredients], bill_counts)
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
    return PricedRuns(blends, *ladders_of(blends), bills, costs)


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
