"""The `published` and the `calibrated` model: the same methods, chosen once."""

from crackcost.settings import CrackSettings
from crackcost.stages.crack_model.base import CrackModel
from crackcost.stages.crack_model.calibrated import Calibrated
from crackcost.stages.crack_model.published import Published

__all__ = ["CrackModel", "choose_model"]


def choose_model(settings: CrackSettings) -> CrackModel:
    return Calibrated(settings) if settings.calibrated else Published(settings)
