"""What ever stronger shaking does to a frame, without a record (ours).

The frame is pushed with all its floors at one acceleration. Its springs keep hardening past their yield, because a
real shaking spreads its demand over the storeys more than a static push on level springs would.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.linalg import solveh_banded

from crackcost.case.columns import group_max, group_sum
from crackcost.case.tables import Case, Drifts
from crackcost.models import takeda
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.stages.response.imposed import Deformations
from crackcost.stages.structure.fishbone import PLACES, UNKNOWNS, Family, Fishbone
from crackcost.stages.structure.frames import Frames
from crackcost.stages.structure.regularity import weights_carried

_SECANT_ROUNDS = 8  # from the answer at the strength before
_BANDS = 2 * UNKNOWNS
_SLIGHT_STIFFNESS = 1e-9  # of each unknown's own, so that a part which nothing holds has an answer


def pushed(case: Case, frames: Frames, strengths: Floats) -> Iterator[tuple[Drifts, Deformations | None]]:
    """By storey state, for each strength in rising order. At 1 a building's weakest storey yields."""
    rules, building, backbone = config("inspection")["frame"], case.storeys.building, frames.series.backbone
    shear_kn = weights_carried(case)
    weakest = group_max(building, shear_kn / backbone.yield_force, len(case.buildings.building), np.nan)
    shear_kn = shear_kn / weakest[building]
    frame = _Frame(case, frames.fishbone) if frames.fishbone else None
    states = case.storey_states
    for strength in strengths:
        springs = frame.deformed_by(np.nan_to_num(strength * shear_kn)) if frame else None
        drift = _drift_of_spring(backbone, strength * shear_kn) if springs is None else springs[:, Family.STOREY]
        # Where nothing stands, as in an inventory of beams, nothing tells the storeys apart.
        is_held = (shear_kn / backbone.yield_force > 0) & (drift > 0)
        drift = np.where(is_held, drift, strength * rules["yield_drift"])
        storey = replace(Drifts.empty(len(states)), peak_drift=drift[states.row])
        if springs is None:
            yield storey, None
        else:
            peak = np.where(is_held[:, None], springs, np.nan)[states.row]
            yield storey, replace(Deformations.empty(len(states)), peak=peak)


def _drift_of_spring(backbone: takeda.Backbone, force: Floats) -> Floats:
    over_yield = np.maximum(force / backbone.yield_force, 1) ** config("inspection")["frame"]["exponent"]
    return takeda.drift_at(backbone, np.minimum(force, backbone.yield_force)) * over_yield


class _Frame:
    """Every line of the fishbone in one banded system, solved on secant stiffnesses."""

    def __init__(self, case: Case, fishbone: Fishbone) -> None:
        self.springs, self.height_mm = fishbone.springs, np.nan_to_num(case.storey_heights_mm)
        # One spare level stands for the ground.
        self.places = UNKNOWNS * (fishbone.level[:, None, None] + 1) + PLACES
        self.unknowns = np.zeros(UNKNOWNS * (len(fishbone.level) + 1))

    def deformed_by(self, shear_kn: Floats) -> Floats:
        """[storey, family]."""
        load = np.zeros(len(self.unknowns))
        load[self.places[:, Family.STOREY, -1]] = shear_kn * self.height_mm
        for _ in range(_SECANT_ROUNDS):
            bands = self._bands(self._secants())
            is_free = bands[0] == 0
            bands[0] = bands[0] * (1 + _SLIGHT_STIFFNESS) + is_free
            self.unknowns = solveh_banded(bands, load * ~is_free, lower=True, check_finite=False)
        return self._deformations()

    def _deformations(self) -> Floats:
        return np.abs((self.springs.terms * self.unknowns[self.places]).sum(axis=-1))

    def _secants(self) -> Floats:
        backbone, exponent = self.springs.backbone, config("inspection")["frame"]["exponent"]
        size = np.maximum(self._deformations(), backbone.cracking_drift)
        force = takeda.force_at(backbone, size) * np.maximum(size / backbone.yield_drift, 1) ** (1 / exponent)
        return np.where(self.springs.exists, force / size, 0)

    def _bands(self, stiffness: Floats) -> Floats:
        """The diagonal and the bands below it."""
        size, terms = len(self.unknowns), self.springs.terms
        row, column = np.broadcast_arrays(self.places[..., :, None], self.places[..., None, :])
        entries = stiffness[..., None, None] * terms[..., :, None] * terms[..., None, :]
        is_lower = row >= column
        cells = ((row - column) * size + column)[is_lower]
        return group_sum(cells, entries[is_lower], _BANDS * size).reshape(_BANDS, size)
