"""The runs of a site group that the result tables show: equally likely examples, in the order of their shaking."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from statistics import NormalDist

import numpy as np

from crackcost.case.tables import Case, LookedUp
from crackcost.curves.blends import Blend, Ingredient, inspected_events
from crackcost.curves.curve import STOREY_DEMANDS, Curve
from crackcost.curves.integrals import ladders_of, weights_at_sites
from crackcost.curves.paths import Spread
from crackcost.models.arrays import Floats

_IS_ACCELERATION = np.array([[float(name.endswith("_g"))] for name in STOREY_DEMANDS])


@cache
def _deviates(runs: int) -> list[float]:
    """The middles of so many equally likely ranges of the normal distribution."""
    return [NormalDist().inv_cdf((run + 0.5) / runs) for run in range(runs)]


def _slopes(spread: Spread) -> tuple[float, float]:
    """The shaking's and the strength's shares of a deviate. Under scaled records, the most likely pair is taken."""
    if not spread.path.is_scaled:
        return spread.path.shaking_slope, spread.path.strength_slope
    return (spread.of_shaking / spread.log_std) ** 2, (spread.of_strength / spread.log_std) ** 2


def _as_inspected(blend: Blend) -> list[tuple[float, float]]:
    """The logarithms of each example's factors on its records and on the strength.

    It is one of the curve's own runs under that example's records, chosen by the weights that the inspection leaves.
    """
    (ladders, runs), path, examples = ladders_of([blend]), blend.spread.path, len(blend.site.first_events)
    weights, factors = weights_at_sites([blend], ladders), []
    log_strengths = np.concatenate(
        [np.full(len(each.curve.runs.trial), each.log_strength) for each in blend.ingredients]
    )
    for example in range(examples):
        own = np.flatnonzero(runs.trial == example % path.trials)
        own = own[np.argsort(ladders.position[own], kind="stable")]
        reached = np.cumsum(weights[own])
        run = own[np.searchsorted(reached, (example + 0.5) / examples * reached[-1])]
        offset = ladders.position[run] - blend.spread.middle
        factors.append(
            (log_strengths[run] + path.shaking_slope * offset, log_strengths[run] - path.strength_slope * offset)
        )
    return factors


def _is_inspected(blend: Blend) -> bool:
    return any(each.curve.runs.log_likelihood.any() for each in blend.ingredients[:1])


def with_examples(case: Case, blends: Sequence[Blend]) -> Case:
    """`case` has every run at its site's own PGV and the building's own strength."""
    blends = [blend for blend in blends if blend.spread.log_std > 0]
    inspected = set(case.events.building[inspected_events(case)].tolist())
    scenarios = Counter(case.events.building[case.events.position == 0].tolist())
    for blend in blends:
        if blend.ingredients and blend.spread.path.is_loss_curve and blend.site.building not in inspected:
            scenarios[blend.site.building] -= len(blend.site.first_events)
    drifts = case.storey_drifts.take(np.arange(len(case.storey_states)))
    factors: dict[int, tuple[float, float]] = {}  # by event: on the record, and on the strength
    looked_up: dict[tuple[int, int], LookedUp] = {}
    for blend in blends:
        site, spread, ingredients = blend
        # A building that has to be shaken for one scenario is shaken for all, so that they can be compared.
        is_looked_up = not scenarios[site.building]
        on_shaking, on_strength = (1, 0) if is_looked_up else _slopes(spread)
        periods_s = _usual_periods_s(ingredients) if is_looked_up else []
        offsets = [deviate * spread.log_std for deviate in _deviates(len(site.first_events))]
        logs = (
            _as_inspected(blend)
            if _is_inspected(blend)
            else [(on_shaking * each, -on_strength * each) for each in offsets]
        )
        for run, (first, offset) in enumerate(zip(site.first_events.tolist(), offsets, strict=True)):
            for at, shock in enumerate(site.shocks):
                factors[first + at] = math.exp(logs[run][0]) if shock.pgv_cms else 1.0, math.exp(logs[run][1])
            if is_looked_up:
                nearest_standard, start = ingredients[0], case.storey_states.event_start[first]
                demands, statuses = _looked_up(nearest_standard, run % spread.path.trials, spread.middle + offset)
                for name, values in zip(STOREY_DEMANDS, demands, strict=True):
                    getattr(drifts, name)[start : start + len(values)] = values
                looked_up[first, 0], looked_up[first, 1] = map(LookedUp, periods_s, statuses)
    motions = [
        motion._replace(
            factor=motion.factor * factors[motion.event][0],
            overstrength=motion.overstrength * factors[motion.event][1],
            looked_up=looked_up.get((motion.event, motion.direction)),
        )
        if motion.event in factors
        else motion
        for motion in case.motions
    ]
    return replace(case, motions=motions, storey_drifts=drifts)


def _usual_periods_s(ingredients: list[Ingredient]) -> list[float]:
    """By direction, between the nearest standard building's two strengths. The soil's part of T² does not change."""
    first = ingredients[0]
    squares = first.curve.motions.period_s[0] ** 2
    if weaker := next((each for each in ingredients if each.log_strength < 0), None):
        stiff, soft = math.exp(-first.log_strength), math.exp(-weaker.log_strength)
        squares = squares + (weaker.curve.motions.period_s[0] ** 2 - squares) * (1 - stiff) / (soft - stiff)
    return list(np.sqrt(squares).tolist())


def _looked_up(ingredient: Ingredient, trial: int, position: float) -> tuple[Floats, list[int]]:
    """The demands at the usual strength, and each direction's status.

    The curve's building is stronger and as much more strongly shaken, so it drifts alike, but accelerates more.
    """
    demands, nearest = _at(ingredient.curve, trial, position + ingredient.shift)
    return demands / math.exp(ingredient.log_strength) ** _IS_ACCELERATION, ingredient.curve.motions.status[
        nearest
    ].tolist()


def _at(curve: Curve, trial: int, position: float) -> tuple[Floats, int]:
    """The storeys' demands, by equal ratios between two runs; and the nearer run. A collapse is not interpolated."""
    start, stop = curve.runs.trial.searchsorted((trial, trial + 1)).tolist()
    positions, demands = curve.runs.position[start:stop].tolist(), curve.motions.demands[start:stop]
    high = bisect_left(positions, position)
    if high == 0:
        # Below its lowest rung a building is elastic.
        return demands[0] * math.exp(position - positions[0]), start
    if high == len(positions):
        return demands[-1], stop - 1
    share = (position - positions[high - 1]) / (positions[high] - positions[high - 1])
    nearest = high if share > 0.5 else high - 1
    if curve.motions.status[start + high].any():
        return demands[nearest], start + nearest
    between = np.abs(demands[high - 1]) ** (1 - share) * np.abs(demands[high]) ** share
    return np.copysign(between, demands[nearest]), start + nearest
