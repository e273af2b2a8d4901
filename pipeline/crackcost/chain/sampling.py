"""Ranges: the pricing stages run on scattered inputs.

Each input is lognormal about its value, with one part common to the portfolio, one to the building and one
to the member. A building's draws follow from the seed and its name alone.
"""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crackcost.case.columns import map_arrays
from crackcost.chain.assessment import Assessment
from crackcost.chain.pricing import Exposure, by_event, crack, repair, scattered
from crackcost.chain.terms import Terms
from crackcost.groups import PERCENTILES
from crackcost.models.arrays import Floats, Ints
from crackcost.models.zhao_maruyama import SCATTER
from crackcost.stages.bill.costs import Costs, costs_of, scenario_totals
from crackcost.stages.bill.nonstructural import Floors
from crackcost.stages.bill.repairs import Rates
from crackcost.stages.bill.verdict import VERDICTS, Losses
from crackcost.stages.cracks.observed import INSPECTED
from crackcost.stages.cracks.widths import Scatter

DRIVERS = ("drift", "unloading", "crack_length", "crack_counts", "failure_drift", "prices", "other")
_MEMBER_DRIVERS = 5
_BLOCK_STATES = 80_000  # small enough for the processor's cache


@dataclass(frozen=True)
class Ranges:
    by_event: Floats  # [percentile, event]
    replace_probability: Floats  # by event
    by_scenario: Floats  # [percentile, scenario]
    drivers: Floats  # [scenario, driver]
    # By scenario name, over the buildings. In whole minor units, so that the order of adding cannot matter.
    sums: dict[str, Ints]


def sample_case(assessment: Assessment, samples: int, seed: int) -> Ranges:
    case, events, terms = assessment.case, assessment.case.events, assessment.terms
    settings, prices = terms.settings, terms.prices
    portfolio = np.random.default_rng([seed, 0]).standard_normal((samples, len(DRIVERS) - 1))
    by_event, replaced, by_scenario, drivers = [], [], [], []
    sums: dict[str, Any] = {}
    for index, name in enumerate(case.buildings.building):
        own = np.flatnonzero(events.building == index)
        random = np.random.default_rng([seed, 1, int.from_bytes(hashlib.sha256(name.encode()).digest()[:16], "big")])
        shared = settings.scatter.portfolio_share**0.5 * portfolio
        shared = shared + settings.scatter.building_share**0.5 * random.standard_normal(portfolio.shape)
        costs = _costs(assessment.exposure.of_events(own), shared, random, terms, case.buildings.is_screening[index])
        totals = costs.bill.total_cost
        replaced.append((costs.verdict == VERDICTS.index("replace")).mean(axis=0))
        scenarios = scenario_totals(totals, events.position[own], events.repaired_before[own])
        by_event.append(np.percentile(totals, PERCENTILES, axis=0))
        by_scenario.append(np.percentile(scenarios, PERCENTILES, axis=0))
        drivers.append(_variance_shares(scenarios, shared))
        for scenario, total in zip(events.scenario[own][events.position[own] == 0], scenarios.T, strict=True):
            sums[scenario] = sums.get(scenario, 0) + np.round(total * prices.minor_units).astype(np.int64)
    return Ranges(np.hstack(by_event), np.hstack(replaced), np.hstack(by_scenario), np.vstack(drivers), sums)


def _log_stds(terms: Terms) -> Floats:
    """In the order of DRIVERS."""
    scatter, of_model = terms.settings.scatter, terms.model.log_scatter
    spacing = SCATTER[terms.settings.cracks.flexural_spacing] if scatter.spacing is None else scatter.spacing
    length = np.hypot(spacing, scatter.model * of_model.crack_length)
    unloading, failure = scatter.model * of_model.unloading, scatter.model * of_model.failure_drift
    return np.array([scatter.drift, unloading, length, scatter.crack_counts, failure, scatter.prices])


def _single(values: Floats) -> Floats:
    return values.astype(np.float32) if values.dtype == np.float64 else values


def _costs(exposure: Exposure, shared: Floats, random: np.random.Generator, terms: Terms, is_generated: bool) -> Costs:
    """[sample, event]. Single precision is ample for a percentile, and twice as fast."""
    settings, prices = terms.settings, terms.prices
    outlook, stds = exposure.outlook, _log_stds(terms)
    own_share = max(1 - settings.scatter.portfolio_share - settings.scatter.building_share, 0) ** 0.5
    item_draws = random.standard_normal((len(prices.item_of), len(shared)))
    price_factor = _single(np.exp(stds[-1] * (shared[:, -1] + own_share * item_draws)))
    drift_factor = np.exp(stds[0] * shared[:, :1])
    if exposure.observed is not None:
        # What was measured on site does not scatter.
        drift_factor = np.where(
            np.logical_or.reduceat(exposure.observed.source == INSPECTED, exposure.starts), 1, drift_factor
        )
    assert isinstance(outlook.floors, Floors)
    outlook = replace(
        outlook,
        peak_drift=outlook.peak_drift * drift_factor,
        residual_drift=outlook.residual_drift * drift_factor,
        floors=replace(outlook.floors, drift=outlook.floors.drift * drift_factor[..., None]),
    )
    exposure = map_arrays(exposure, _single)
    rates = map_arrays(exposure.rates(prices), _single)
    # A member keeps its draws through all events, and a column's two directions have the same.
    first_rows = exposure.surface.twin_step[: exposure.sizes[0]] >= 0
    draw_of_state = np.tile(np.cumsum(first_rows) - 1, len(exposure.sizes))
    common, own_stds = _single(stds[:-1] * shared[:, :-1]), _single(own_share * stds[:-1])
    direct, days, capacity_pct, crushed_share = np.empty((4, len(shared), len(exposure.sizes)))
    step = max(_BLOCK_STATES // len(draw_of_state), 1)
    for start in range(0, len(shared), step):
        block = slice(start, start + step)
        size = len(common[block])
        # Each driver reads the same rows from a different start: independent within a sample, for a fifth of the draws.
        draws = random.standard_normal((size + _MEMBER_DRIVERS - 1, first_rows.sum()), np.float32)
        draws = np.take(draws, draw_of_state, axis=1)
        drift, unloading, length, counts, failure = (
            np.exp(draws[at : at + size] * own_stds[at] + common[block, at, None]) for at in range(_MEMBER_DRIVERS)
        )
        sampled = scattered(exposure, drift, unloading, terms.model)
        sampled = replace(sampled, outlook=replace(outlook, peak_drift=outlook.peak_drift[block]))
        cracking = crack(sampled, terms, Scatter(length, counts, failure))
        capacity_pct[block], crushed_share[block] = Losses.of(cracking.standing)
        scattered_rates = Rates(rates.unit_price, rates.days_per_unit, price_factor[:, block, None])
        _, repairs = repair(sampled, cracking, terms.bills_at_unloading, scattered_rates, terms)
        direct[block], days[block] = by_event(sampled, repairs)
    if is_generated:
        # The real building has other members, in other numbers, than those that were generated for it.
        quantities = np.exp(settings.scatter.inventory * random.standard_normal((len(shared), 1)))
        direct, days = direct * quantities, days * quantities
    outlook = replace(outlook, replacement_cost=outlook.replacement_cost * np.exp(stds[-1] * shared[:, -1:]))
    return costs_of(direct, days, outlook, Losses(capacity_pct, crushed_share), settings, prices.minor_units)


def _variance_shares(totals: Floats, shared: Floats) -> Floats:
    """[scenario, driver]: the variance of the log total that a line through each common draw explains."""
    logs = np.log(totals + 0.01 * totals.mean(axis=0) + 1e-9)
    logs, draws = logs - logs.mean(axis=0), shared - shared.mean(axis=0)
    spread = np.outer((logs**2).sum(axis=0), (draws**2).sum(axis=0))
    shares = np.einsum("sc,sd->cd", logs, draws) ** 2 / np.maximum(spread, 1e-12)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    return np.column_stack([shares, (1 - shares.sum(axis=1)) * (np.ptp(totals, axis=0) > 0)])
