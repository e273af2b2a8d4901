"""What every step of a run is given."""

from dataclasses import dataclass

from crackcost.case.price_book import PriceBook
from crackcost.settings import Settings
from crackcost.stages.crack_model import CrackModel, choose_model


@dataclass(frozen=True)
class Terms:
    settings: Settings
    prices: PriceBook
    model: CrackModel

    @classmethod
    def of(cls, settings: Settings, prices: PriceBook) -> "Terms":
        return cls(settings, prices, choose_model(settings.cracks))

    @property
    def bills_at_unloading(self) -> bool:
        return self.settings.cracks.basis == "unloading"
