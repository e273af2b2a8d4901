"""The width bands that cracks are sorted into: the price book's, cut again where finding and repairing begin."""

from dataclasses import dataclass

import numpy as np

from crackcost.case.price_book import PriceBook
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config

NO_WORK = -1


@dataclass(frozen=True)
class Bands:
    limits_mm: Floats  # where one band ends and the next begins
    job: Ints  # by band: its crack work in the price book, or NO_WORK
    is_found: Flags  # by band: whether an inspector would have measured it

    @classmethod
    def of(cls, prices: PriceBook, repair_from_mm: float) -> "Bands":
        found_mm = min(config("damage")["narrowest_found_mm"], repair_from_mm)
        from_mm = np.unique([0, found_mm, repair_from_mm, *prices.limits_mm])
        job = np.searchsorted(prices.limits_mm, from_mm, side="right")
        return cls(from_mm[1:], np.where(from_mm >= repair_from_mm, job, NO_WORK), from_mm >= found_mm)

    def __len__(self) -> int:
        return len(self.job)

    def band_of(self, width_mm: Floats) -> Ints:
        return np.searchsorted(self.limits_mm, width_mm, side="right")

    def by_job(self, by_band: Floats) -> dict[int, Floats]:
        """Of the bands that are repaired. Each job has at most one of them."""
        return {job: values for job, values in zip(self.job.tolist(), by_band, strict=True) if job != NO_WORK}
