"""The stages from member states to building totals. A single run and its samples go through the same code."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crackcost.case.columns import map_arrays, runs
from crackcost.case.price_book import PriceBook
from crackcost.chain.terms import Terms
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.bill.costs import Costs, costs_of
from crackcost.stages.bill.repairs import Rates, Repairs, repairs_of
from crackcost.stages.bill.verdict import Losses, Outlook
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.damage import Damage, damage_of
from crackcost.stages.cracks.lengths import Lengths, lengths_of
from crackcost.stages.cracks.observed import ESTIMATED, INSPECTED, Observed
from crackcost.stages.cracks.standing import Bearing, Standing, standing_of
from crackcost.stages.cracks.widths import Scatter, Widths, widths_of
from crackcost.stages.response.states import Response, Steps
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.surface import Surface


@dataclass(frozen=True)
class Exposure:
    """Members in the states that some events leave them in, event after event."""

    capacity: Capacity
    surface: Surface
    bearing: Bearing
    response: Response
    observed: Observed | None
    outlook: Outlook
    sizes: Ints  # member states per event
    carries_damage: Flags  # by event: from the one before it here

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    @property
    def steps(self) -> Steps:
        """As States.steps."""
        index = np.arange(len(self.sizes))
        depth = index - np.maximum.accumulate(index * ~self.carries_damage)
        by_depth = (np.flatnonzero(depth == at) for at in range(1, depth.max() + 1))
        return [
            (runs(self.starts[each], self.sizes[each]), runs(self.starts[each - 1], self.sizes[each]))
            for each in by_depth
        ]

    def of_events(self, events: Ints) -> Self:
        states = runs(self.starts[events], self.sizes[events])
        observed = self.observed if self.observed is not None and self.observed.is_seen[states].any() else None
        tables = (self.capacity, self.surface, self.bearing, self.response, observed)
        taken = [map_arrays(table, lambda column: column[states]) for table in tables]
        return type(self)(*taken, self.outlook.take(events), self.sizes[events], self.carries_damage[events])  # type: ignore[arg-type, call-arg]

    def rates(self, prices: PriceBook) -> Rates:
        by_kind = (prices.unit_prices[prices.item_of], prices.days_per_unit[prices.item_of])
        return Rates(*(np.take(values, self.surface.kind, axis=1) for values in by_kind))


@dataclass(frozen=True)
class Cracking:
    widths: Widths
    damage: Damage
    standing: Standing


@dataclass(frozen=True)
class Priced:
    lengths: tuple[Lengths, Lengths]
    repairs: Repairs
    costs: Costs


def crack(exposure: Exposure, terms: Terms, scatter: Scatter | None = None) -> Cracking:
    capacity, response, observed = exposure.capacity, exposure.response, exposure.observed
    lasting = [] if terms.model.cracks_close_again else exposure.steps
    widths = widths_of(capacity, response, observed, terms.model, scatter, lasting)
    failure_factor = scatter.failure_drift if scatter else 1.0
    damage = damage_of(capacity, exposure.surface, response, widths, observed, terms.model, failure_factor)
    return Cracking(widths, damage, standing_of(exposure.bearing, exposure.sizes, damage))


def repair(
    exposure: Exposure, cracking: Cracking, at_unloading: bool, rates: Rates, terms: Terms
) -> tuple[tuple[Lengths, Lengths], Repairs]:
    lengths = lengths_of(cracking.widths, exposure.surface, exposure.observed, terms.bands, at_unloading, terms.model)
    collapsed = exposure.outlook.collapsed(terms.settings)
    fallen = np.repeat(collapsed, exposure.sizes, axis=-1) if collapsed.any() else np.zeros(1, bool)
    return lengths, repairs_of(
        terms.bands.by_job(lengths[0].band_m + lengths[1].band_m), cracking.damage, fallen, exposure.surface, rates
    )


def by_event(exposure: Exposure, repairs: Repairs) -> tuple[Floats, Floats]:
    """Direct cost and worker-days."""
    direct, days = (np.add.reduceat(values, exposure.starts, axis=-1) for values in (repairs.cost, repairs.worker_days))
    return direct.astype(float), days.astype(float)


def quantities_by_event(exposure: Exposure, repairs: Repairs, prices: PriceBook) -> Floats:
    """[event, item]."""
    event, shape = np.repeat(np.arange(len(exposure.sizes)), exposure.sizes), (len(exposure.sizes), len(prices.items))
    total = np.zeros(shape[0] * shape[1])
    for job, quantity in repairs.quantities.items():
        total += np.bincount(event * shape[1] + prices.item_of[job][exposure.surface.kind], quantity, len(total))
    return total.reshape(shape)


def price(exposure: Exposure, cracking: Cracking, at_unloading: bool, terms: Terms) -> Priced:
    lengths, repairs = repair(exposure, cracking, at_unloading, exposure.rates(terms.prices), terms)
    costs = costs_of(
        *by_event(exposure, repairs),
        exposure.outlook,
        Losses.of(cracking.standing),
        terms.settings,
        terms.prices.minor_units,
    )
    return Priced(lengths, repairs, costs)


def scattered(exposure: Exposure, drift: Floats, unloading: Floats, model: CrackModel) -> Exposure:
    """With these factors on the drifts, and on the drift left on unloading. What was measured stays."""
    response, observed = exposure.response, exposure.observed
    if observed is not None:
        guessed = np.where(observed.source == ESTIMATED, drift, 1)
        observed = replace(
            observed,
            **{
                name: getattr(observed, name) * guessed
                for name in ("flexural_width_mm", "shear_width_mm", "cap_mm", "implied_drift")
            },
        )
        measured = (observed.source == INSPECTED) & ~observed.is_floor
        drift, unloading = np.where(measured, 1, drift), np.where(measured, 1, unloading)
    peak, residual = response.peak_drift * drift, response.residual_drift * drift
    by_rule = model.unloading_drift(exposure.capacity, peak) * unloading
    # Where the unloading drift did not come from the rule, it moves with the drift.
    ruled = ~response.unloading_is_given
    left = by_rule if ruled.all() else np.where(ruled, by_rule, response.unloading_drift * drift)
    left = np.minimum(np.maximum(left, np.abs(residual)), peak)
    response = replace(response, peak_drift=peak, unloading_drift=left, residual_drift=residual)
    return replace(exposure, response=response, observed=observed)
