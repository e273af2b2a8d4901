"""What every step of a run is given."""

from dataclasses import dataclass

from crackcost.case.price_book import PriceBook
from crackcost.settings import Settings
from crackcost.stages.crack_model import CrackModel, choose_model
from crackcost.stages.cracks.bands import Bands


@dataclass(frozen=True)
class Terms:
    settings: Settings
    prices: PriceBook
    model: CrackModel
    bands: Bands

    @classmethod
    def of(cls, settings: Settings, prices: PriceBook) -> "Terms":
        return cls(settings, prices, choose_model(settings.cracks), Bands.of(prices, settings.cracks.repair_from_mm))

    @property
    def bills_at_unloading(self) -> bool:
        return self.settings.cracks.basis == "unloading"
