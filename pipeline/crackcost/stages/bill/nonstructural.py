"""Loss of non-structural parts by Hazus, storey by storey, as a share of the replacement cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import Columns, group_max
from crackcost.case.tables import ERAS, USES, Case
from crackcost.models import hazus
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config
from crackcost.stages.response.states import StoreyResponse


class LossShares(NamedTuple):
    """Of the replacement cost, by event. NaN where the demand is unknown."""

    drift: Floats
    acceleration: Floats

    def loss_shares(self) -> "LossShares":
        return self


@dataclass(frozen=True)
class Floors(Columns):
    """By event. The demands are [event, storey], of the larger direction, and NaN where unknown."""

    use: Ints
    era: Ints
    storeys: Floats
    drift: Floats
    acceleration_g: Floats  # of the floor that the storey stands on

    def loss_shares(self) -> LossShares:
        return LossShares(
            _loss_share(self, "drift", self.drift), _loss_share(self, "acceleration", self.acceleration_g)
        )


def floors_of(case: Case, response: StoreyResponse) -> Floors:
    states, events = case.storey_states, len(case.events.building)
    storey = case.storeys.storey[states.row]
    most = storey.max()
    drift, acceleration_g = (
        group_max(states.event * most + storey - 1, values, events * most, np.nan).reshape(events, most)
        for values in (response.own_peak_drift, response.base_acceleration_g)
    )
    use, era = (values[case.events.building] for values in (case.buildings.use, case.buildings.era))
    era = np.where(era < 0, ERAS.index("from_1982"), era)
    return Floors(use, era, group_max(states.event, storey, events), drift, acceleration_g)


def _loss_share(floors: Floors, kind: str, demand: Floats) -> Floats:
    """[..., event], for the kind `drift` or `acceleration`. Each storey holds an equal part of the value."""
    parts = config("nonstructural")[kind]
    losses = np.array([parts["loss"][use] for use in USES])[floors.use].T
    medians = parts["medians"]
    if kind == "acceleration":
        medians = np.array([medians[era] for era in ERAS])[floors.era].T
    total = np.zeros(demand.shape[:-1])
    for of_storey in np.moveaxis(np.nan_to_num(demand), -1, 0):
        total += hazus.loss_ratio(of_storey, medians, parts["log_std"], losses)
    return np.where(np.isnan(demand).all(axis=-1), np.nan, total / floors.storeys)
