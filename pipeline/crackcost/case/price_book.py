"""The checked price book: which item repairs what, on which kind of member."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crackcost.models.arrays import Floats, Ints

LEAST_CHARGE_AT, TOP_UP_AT, REBUILD_AT = -3, -2, -1  # a price book's items end with these lump sums


@dataclass(frozen=True)
class Item:
    method: str
    label: str
    label_ja: str
    unit: str
    unit_price: float  # in the study's currency, price index included
    source: str
    shipped: bool
    width_from_mm: float | None = None
    width_to_mm: float | None = None
    kinds: tuple[str, ...] = ()
    resin: bool = False
    output_per_day: float | None = None
    year: int | None = None


@dataclass(frozen=True)
class PriceBook:
    currency: str
    items: tuple[Item, ...]
    limits_mm: Floats  # where one crack band ends and the next begins
    item_of: Ints  # [job, kind] -> item; the jobs are the crack bands, then MEMBER_WORK, then the top-up
    rebuild_per_m2: Floats  # by use; NaN where the book has no price
    day_wage: float  # 0 where no shipped price is in use

    @property
    def minor_units(self) -> int:
        """What overheads and tax are rounded down to, per unit of currency."""
        return 1 if self.currency == "JPY" else 100

    def rebuild_cost(self, floor_area_m2: Floats, use: Ints) -> Floats:
        return floor_area_m2 * self.rebuild_per_m2[use]

    @cached_property
    def unit_prices(self) -> Floats:
        return np.array([item.unit_price for item in self.items])

    @cached_property
    def days_per_unit(self) -> Floats:
        return np.array([1 / item.output_per_day if item.output_per_day else 0 for item in self.items])
