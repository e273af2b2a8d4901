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
    history_runs: int  # how many of a building's runs keep their histories

    @classmethod
    def of(cls, settings: Settings, prices: PriceBook, history_runs: int = 0) -> "Terms":
        return cls(
            settings,
            prices,
            choose_model(settings.cracks),
            Bands.of(prices, settings.cracks.repair_from_mm),
            history_runs,
        )

    @property
    def bills_at_unloading(self) -> bool:
        return self.settings.cracks.basis == "unloading"
