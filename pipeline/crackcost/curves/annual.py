"""Loss curves integrated over each building's hazard. The hazard holds the scatter of the shaking, so none is added."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide, group_sum
from crackcost.curves.curve import HEAVY
from crackcost.curves.integrals import PricedRuns, Scattered, quantiles
from crackcost.models.arrays import Flags, Floats
from crackcost.models.hazard import Hazard, annual_mean
from crackcost.resources import config

STRUCTURE, WITH_PARTS, REPLACED, HEAVY_OR_WORSE = range(4)


@cache
def levels_cms(steps: int = 1) -> Floats:
    """The PGVs of a loss curve, with so many steps from each to the next."""
    ladder, per_rung = config("curves")["ladder"], config("risk")["levels_per_rung"] * steps
    lowest, highest = ladder["scaled_rungs"]
    return ladder["middle_pgv_cms"] * ladder["step"] ** (
        np.arange(lowest * per_rung, highest * per_rung + 1) / per_rung
    )


def position_of(pgv_cms: Floats) -> Floats:
    return np.log(np.maximum(pgv_cms, levels_cms()[0]) / config("curves")["ladder"]["middle_pgv_cms"])


class Under(NamedTuple):
    """The loss under one PGV for each blend: its mean, and the percentile of the PML."""

    mean: Floats
    high: Floats
    structure_mean: Floats
    structure_high: Floats
    replace_probability: Floats


class Annual:
    """All is by blend, each of which is one building under one shock. `WITH_PARTS` is NaN where they are unknown."""

    def __init__(self, priced: PricedRuns, hazards: Sequence[Hazard], replacement_cost: Floats) -> None:
        self.priced, self.hazards, size, costs = priced, hazards, len(hazards), priced.costs
        self.of_strength = np.array([each.spread.of_strength for each in priced.blends])
        self._scattered = Scattered(priced.ladders, np.zeros(size), self.of_strength)
        structure, with_parts = map(
            priced.by_run, (costs.bill.total_cost, costs.nonstructural.total_cost_with_nonstructural)
        )
        with_parts[np.isnan(replacement_cost)[priced.blend]] = np.nan
        self.by_run = np.array([structure, with_parts, priced.is_replaced, priced.runs.rating >= HEAVY])
        self.whole_loss = np.where(np.isnan(with_parts), structure, with_parts)
        steps = config("risk")["steps_per_level"]
        rates = np.array([each.rate_at(levels_cms(steps)) for each in hazards])
        # Each level stands for the shaking from halfway to the one below, up to halfway to the one above.
        of_levels = -np.diff(np.column_stack([rates[:, 0], rates[:, steps // 2 :: steps]]), append=0)
        self._run_rates, means = np.zeros(len(structure)), []
        for position, rate in zip(position_of(levels_cms()), of_levels.T, strict=True):
            weights = self._scattered.weights(np.full(size, position))
            likely = np.flatnonzero(weights)
            blend, weights = priced.blend[likely], weights[likely]
            means.append([group_sum(blend, weights * each[likely], size) for each in self.by_run])
            self._run_rates[likely] += weights * rate[blend]
        self.curves: Floats = np.moveaxis(np.array(means), 0, -1)  # [quantity, blend, level]
        self.means = annual_mean(self.curves, rates)
        self._whole_curves = np.where(
            np.isnan(self.curves[WITH_PARTS]), self.curves[STRUCTURE], self.curves[WITH_PARTS]
        )
        self._starts_faint = np.array([each.pgv_cms[0] <= config("risk")["faint_cms"] for each in hazards])

    def pgv_cms(self, return_period: float) -> Floats:
        """NaN beyond the ends of the hazard curve, but 0 below one that starts with faint shaking."""
        found = np.array([each.pgv_at(np.array(1 / return_period)) for each in self.hazards])
        return np.where((found == 0) & ~self._starts_faint, np.nan, found)

    def under(self, pgv_cms: Floats, with_structure_high: bool = False) -> Under:
        """All NaN where the PGV is."""
        weights = self._scattered.weights(position_of(np.nan_to_num(pgv_cms)))
        likely, share = np.flatnonzero(weights), config("risk")["pml"]["percentile"] / 100

        def high(loss: Floats) -> Floats:
            return quantiles(self.priced.blend[likely], loss[likely], weights[likely], [share])[0]

        structure, sums = self.by_run[STRUCTURE], self.priced.ladders.sums
        structure_high = high(structure) if with_structure_high else np.nan
        found = (
            sums(weights * self.whole_loss),
            high(self.whole_loss),
            sums(weights * structure),
            structure_high,
            sums(weights * self.by_run[REPLACED]),
        )
        return Under(*(np.where(np.isnan(pgv_cms), np.nan, each) for each in found))

    def exceeded(self, return_periods: Sequence[float]) -> Floats:
        """[period, blend]: the whole loss that one earthquake reaches so often. NaN beyond the hazard curve."""
        found = np.zeros((len(return_periods), len(self.hazards)))
        rates, ends = 1 / np.array(return_periods), np.searchsorted(self.priced.blend, np.arange(len(self.hazards) + 1))
        for at, hazard in enumerate(self.hazards):
            losses, own = (each[ends[at] : ends[at + 1]] for each in (self.whole_loss, self._run_rates))
            order = np.argsort(-losses, kind="stable")
            reached = np.append(losses[order], 0)[np.searchsorted(np.cumsum(own[order]), rates)]
            # Shaking below the curve's start could cause a loss like that at the start, and is not counted.
            least = (
                0 if self._starts_faint[at] else 2 * np.interp(hazard.pgv_cms[0], levels_cms(), self._whole_curves[at])
            )
            found[:, at] = np.where((rates < hazard.annual_rate[-1]) | (reached < least), np.nan, reached)
        return found

    def missed(self) -> tuple[Flags, Flags]:
        """Whether much loss may lie below the start of the hazard curve, and whether beyond its end.

        Below, the curve is carried on as it begins. Beyond, the last rate might cost all that the building can lose.
        """
        levels, missed, counted = levels_cms(), [], np.fmax(self.means[STRUCTURE], self.means[WITH_PARTS])
        for (pgv_cms, rate), losses in zip(self.hazards, self._whole_curves, strict=True):
            slope = math.log(rate[1] / rate[0]) / math.log(pgv_cms[1] / pgv_cms[0])
            carried_on = rate[0] * (np.minimum(levels, pgv_cms[0]) / pgv_cms[0]) ** slope
            below = -np.diff(carried_on) @ np.sqrt(losses[:-1] * losses[1:])
            missed.append((below, rate[-1] * (losses[-1] - np.interp(pgv_cms[-1], levels, losses))))
        below, beyond = divide(np.array(missed).T, counted, np.inf) > config("risk")["most_missed_share"]
        return below & (np.array(missed)[:, 0] > 0), beyond & (np.array(missed)[:, 1] > 0)
