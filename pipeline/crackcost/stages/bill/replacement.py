"""What a new building would cost."""

import numpy as np

from crackcost.case.columns import given_or
from crackcost.case.journal import Journal
from crackcost.case.price_book import PriceBook
from crackcost.case.tables import USES, Case
from crackcost.models.arrays import Floats


def replacement_cost(case: Case, prices: PriceBook, journal: Journal) -> Floats:
    buildings = case.buildings
    by_area = prices.rebuild_cost(buildings.floor_area_m2, buildings.use)
    derived = np.isnan(buildings.replacement_cost) & ~np.isnan(by_area)
    for item in prices.items:
        if (use := item.method.removeprefix("rebuild_")) != item.method and use in USES:
            rows = np.flatnonzero(derived & (buildings.use == USES.index(use)))
            value = f"{item.unit_price:,.0f} {prices.currency}/m²"
            journal.default("buildings", "replacement_cost", rows, value, item.source)
    return given_or(buildings.replacement_cost, by_area)
