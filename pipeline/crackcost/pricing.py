"""The stages from member states to building totals. A single run and its samples go through the same code."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from crackcost.columns import map_arrays, runs
from crackcost.models.arrays import Floats, Ints
from crackcost.price_book import PriceBook
from crackcost.settings import Settings
from crackcost.stages.capacity import Capacity
from crackcost.stages.costs import Costs, Outlook, costs_of
from crackcost.stages.damage import Damage, damage_of
from crackcost.stages.inspection import COMPUTED, Observed
from crackcost.stages.lengths import Lengths, lengths_of
from crackcost.stages.repairs import Rates, Repairs, repairs_of
from crackcost.stages.response import Response
from crackcost.stages.surface import Surface
from crackcost.stages.widths import Scatter, Widths, widths_of


@dataclass(frozen=True)
class Exposure:
    """Members in the states that some events leave them in, event after event."""

    capacity: Capacity
    surface: Surface
    response: Response
    observed: Observed | None
    outlook: Outlook
    sizes: Ints  # member states per event

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def of_events(self, events: Ints) -> Self:
        states = runs(self.starts[events], self.sizes[events])
        was_observed = self.observed is not None and (self.observed.source[states] != COMPUTED).any()
        tables = (self.capacity, self.surface, self.response, self.observed if was_observed else None)
        taken = [map_arrays(table, lambda column: column[states]) for table in tables]
        return type(self)(*taken, self.outlook.take(events), self.sizes[events])  # type: ignore[arg-type, call-arg]

    def rates(self, prices: PriceBook) -> Rates:
        by_kind = (prices.unit_prices[prices.item_of], prices.days_per_unit[prices.item_of])
        return Rates(*(np.take(values, self.surface.kind, axis=1) for values in by_kind))


@dataclass(frozen=True)
class Cracking:
    widths: Widths
    damage: Damage


@dataclass(frozen=True)
class Priced:
    lengths: tuple[Lengths, Lengths]
    repairs: Repairs
    costs: Costs


def crack(exposure: Exposure, settings: Settings, scatter: Scatter | None = None) -> Cracking:
    capacity, response, observed = exposure.capacity, exposure.response, exposure.observed
    widths = widths_of(capacity, response, observed, settings.cracks, scatter)
    return Cracking(
        widths, damage_of(capacity, exposure.surface, response.peak_drift, widths, observed, settings.cracks)
    )


def repair(
    exposure: Exposure,
    cracking: Cracking,
    at_unloading: bool,
    rates: Rates,
    limits_mm: Floats,
    settings: Settings,
) -> tuple[tuple[Lengths, Lengths], Repairs]:
    lengths = lengths_of(cracking.widths, exposure.surface, limits_mm, at_unloading, settings.cracks)
    collapsed = exposure.outlook.collapsed(settings)
    fallen = np.repeat(collapsed, exposure.sizes, axis=-1) if collapsed.any() else np.zeros(1, bool)
    return lengths, repairs_of(lengths[0].band_m + lengths[1].band_m, cracking.damage, fallen, exposure.surface, rates)


def by_event(exposure: Exposure, repairs: Repairs) -> tuple[Floats, Floats]:
    """Direct cost and worker-days."""
    direct, days = (np.add.reduceat(values, exposure.starts, axis=-1) for values in (repairs.cost, repairs.worker_days))
    return direct.astype(float), days.astype(float)


def price(exposure: Exposure, cracking: Cracking, at_unloading: bool, prices: PriceBook, settings: Settings) -> Priced:
    lengths, repairs = repair(exposure, cracking, at_unloading, exposure.rates(prices), prices.limits_mm, settings)
    costs = costs_of(*by_event(exposure, repairs), exposure.outlook, settings, prices.minor_units)
    return Priced(lengths, repairs, costs)
