"""A building's life, simulated earthquake by earthquake on the runs of its loss curve (ours).

Damage that is left stays: the structure then needs the dearer of that repair and the next earthquake's. A building
that has lost capacity, or stiffness in a repair, meets each earthquake as a stronger one.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide
from crackcost.curves.annual import STRUCTURE, WITH_PARTS, Annual, position_of
from crackcost.curves.integrals import Ladders
from crackcost.curves.paths import weaker_from
from crackcost.dynamics.compiling import compiled
from crackcost.groups import PERCENTILES
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.models.hazard import Hazard, present_years
from crackcost.models.jbdpa import RATINGS
from crackcost.resources import config
from crackcost.settings import Settings

POLICIES = ("every_time", "from_grade")
# What a life costs. The structure's repairs that are still to be made at its end are in none of the others.
FIGURES = (
    "cost",
    "cost_with_nonstructural",
    "discounted_cost",
    "discounted_cost_with_nonstructural",
    "left_unrepaired",
)
_LEFT = FIGURES.index("left_unrepaired")


class Lives(NamedTuple):
    """[blend, policy, figure], and the percentiles along a last axis."""

    means: Floats
    percentiles: Floats
    plain_means: Floats  # [blend, figure]: as simulated with no memory at all, which should be the integral's


class _Draws(NamedTuple):
    """The same for every building, so that two differ by no luck. Earthquakes are in the order of life and time."""

    weakness: Floats  # by life, in standard deviations
    life: Ints
    year: Floats
    rate: Floats  # at which its shaking is exceeded
    choice: Floats  # 0 to 1, of the record and the standard building


@lru_cache(2)
def _draws(years: int, seed: int, lives: int) -> _Draws:
    """The rates are spread evenly, so that the rare earthquakes come just as often as they should."""
    from scipy.special import ndtri

    random, highest = np.random.default_rng(seed), config("risk")["lives"]["highest_rate"]
    count = round(lives * years * highest)
    life, year = random.integers(lives, size=count), random.uniform(0, years, count)
    order = np.lexsort((year, life))
    weakness = ndtri((random.permutation(lives) + 0.5) / lives)
    return _Draws(weakness, life[order], year[order], highest * (order + 0.5) / count, random.random(count))


@lru_cache(4)
def _shaking(
    years: int, seed: int, lives: int, rates: tuple[float, ...], relative_pgvs: tuple[float, ...]
) -> tuple[_Draws, Floats]:
    """The earthquakes that a curve holds, and ln of their PGV over its first. So soils share the work."""
    draws, hazard = _draws(years, seed, lives), Hazard(np.array(relative_pgvs), np.array(rates))
    felt = _Draws(draws.weakness, *(each[draws.rate <= rates[0]] for each in draws[1:]))
    return felt, np.log(hazard.pgv_at(np.maximum(felt.rate, rates[-1])))


def _felt(hazard: Hazard, years: int, seed: int, lives: int) -> tuple[_Draws, Floats]:
    """The earthquakes under this hazard, and their positions for a building of the usual strength."""
    first_cms, middle_cms = hazard.pgv_cms[0], config("curves")["ladder"]["middle_pgv_cms"]
    felt, log_pgv = _shaking(
        years, seed, lives, tuple(hazard.annual_rate), tuple((hazard.pgv_cms / first_cms).round(9))
    )
    return felt, np.maximum(log_pgv + np.log(first_cms / middle_cms), position_of(np.zeros(1)))


def _ladders_by_side(ladders: Ladders, blend: int) -> tuple[Ints, Floats]:
    """The first runs of a blend's ladders; and their shares summed up to 1, for a stronger and a weaker building."""
    own = slice(*np.searchsorted(ladders.blend, [blend, blend + 1]))
    shares = np.cumsum([ladders.share[own] * (ladders.side[own] != other) for other in (1, -1)], axis=1)
    return ladders.start[own], shares / shares[:, -1:]


@compiled
def _runs_met(starts: Ints, shares: Floats, reach: Floats, is_weak: Flags, choice: Floats, position: Floats) -> Ints:
    """By earthquake: the run of an undamaged building, on a ladder that is chosen by its share."""
    runs = np.empty(len(choice), np.int64)
    for at in range(len(choice)):
        side, ladder = int(is_weak[at]), 0
        while shares[side, ladder] <= choice[at]:
            ladder += 1
        run = starts[ladder]
        while reach[run] < position[at]:
            run += 1
        runs[at] = run
    return runs


@compiled
def _live(
    life: Ints,
    undamaged_run: Ints,
    position: Floats,
    discount: Floats,
    reach: Floats,
    outcomes: Floats,
    is_repaired: Flags,
    softened: Floats,
    weakened: Floats,
    sums: Floats,
) -> None:
    """Adds to `sums`, [life, figure]. The first four are by earthquake, and the rest by run.

    `outcomes` are the structure's cost, the other parts', and whether it is replaced. `softened` and `weakened` move
    the position after a repair, and while there is none.
    """
    left, of_repairs = -1, 0.0
    for at in range(len(life)):
        if at and life[at] != life[at - 1]:
            left, of_repairs = -1, 0.0
        run, felt = undamaged_run[at], position[at] + of_repairs + (weakened[left] if left >= 0 else 0.0)
        while reach[run] < felt:
            run += 1
        parts, structure = outcomes[1, run], 0.0
        if left < 0 or outcomes[2, run] or is_repaired[run] or outcomes[0, run] > outcomes[0, left]:
            due = outcomes[0, run] if left < 0 or outcomes[2, run] else max(outcomes[0, run], outcomes[0, left])
            left = run
            if outcomes[2, run] or is_repaired[run]:
                structure, left = due, -1
                of_repairs = 0.0 if outcomes[2, run] else max(of_repairs, softened[run])
        own = sums[life[at]]
        own[0] += structure
        own[1] += structure + parts
        own[2] += structure * discount[at]
        own[3] += (structure + parts) * discount[at]
        own[_LEFT] = outcomes[0, left] if left >= 0 else 0.0


def lives_of(annual: Annual, years: int, seed: int, settings: Settings, count: int | None = None) -> Lives:
    """The means are the integral's, times what memory and policy add to it in the same simulated earthquakes."""
    rules, priced, ladders = config("risk")["lives"], annual.priced, annual.priced.ladders
    lives = count or rules["count"]
    lost_pct = 100 - np.nan_to_num(priced.runs.capacity_pct, nan=100)
    structure = annual.by_run[STRUCTURE]
    outcomes = np.array([structure, annual.whole_loss - structure, priced.is_replaced])
    stiffness = 1 - (1 - settings.analysis.repaired_stiffness) * np.minimum(lost_pct / rules["all_cracked_pct"], 1)
    softened, weakened = (
        -rules["weakening_exponent"] * np.log(each) for each in (stiffness, np.maximum(1 - lost_pct / 100, 0.01))
    )
    always, from_grade = np.ones(len(structure), bool), priced.runs.rating >= RATINGS.index(settings.risk.repair_from)
    ways = [(always, np.zeros(len(structure))), (always, softened), (from_grade, softened)]
    found = []
    for blend, hazard in enumerate(annual.hazards):
        felt, usual_position = _felt(hazard, years, seed, lives)
        weakness = felt.weakness[felt.life]
        position = usual_position + annual.of_strength[blend] * weakness
        met = _runs_met(
            *_ladders_by_side(ladders, blend), ladders.reach, weakness > weaker_from(), felt.choice, position
        )
        discount = np.exp(-settings.risk.discount_rate * felt.year)
        sums = np.zeros((len(ways), lives, len(FIGURES)))
        for own, (is_repaired, after_repair) in zip(sums, ways, strict=True):
            _live(felt.life, met, position, discount, ladders.reach, outcomes, is_repaired, after_repair, weakened, own)
        found.append((sums.mean(axis=1), np.percentile(sums[1:], PERCENTILES, axis=1)))
    simulated, percentiles = (np.array(each) for each in zip(*found, strict=True))
    spans = (years, present_years(years, settings.risk.discount_rate))
    exact = np.column_stack(
        [
            *(span * annual.means[each] for span in spans for each in (STRUCTURE, WITH_PARTS)),
            years * annual.means[STRUCTURE],
        ]
    )
    plain = simulated[:, 0, [*range(_LEFT), 0]]
    means = exact[:, None] * divide(simulated[:, 1:], plain[:, None], 1.0)
    means[..., _LEFT] *= simulated[:, 1:, _LEFT] > 0
    return Lives(means, np.where(np.isnan(means)[..., None], np.nan, np.moveaxis(percentiles, 1, -1)), simulated[:, 0])
