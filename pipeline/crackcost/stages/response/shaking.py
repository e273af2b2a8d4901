"""Ground motions to storey drifts, event after event."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts, History, Motion
from crackcost.dynamics import STATUSES
from crackcost.errors import InputError
from crackcost.models.arrays import Ints
from crackcost.settings import AnalysisSettings
from crackcost.stages.response.imposed import Deformations
from crackcost.stages.structure.frames import Frames

if TYPE_CHECKING:
    from crackcost.stages.response.lines import Outcome


class Run(NamedTuple):
    motion: Motion
    factor: float
    period_s: float
    status: int


@dataclass(frozen=True)
class Effects:
    """What the events did: the given storey drifts, with those of the shaking entered."""

    drifts: Drifts
    status: Ints  # by event
    springs: Deformations | None  # None without motions

    @classmethod
    def given(cls, case: Case) -> "Effects":
        size = len(case.storey_states)
        springs = Deformations.empty(size) if case.motions else None
        return cls(case.storey_drifts.take(np.arange(size)), np.zeros(len(case.events.event), int), springs)

    def enter(self, event: int, states: Ints, outcome: "Outcome") -> None:
        storeys = outcome.storeys
        self.drifts.peak_drift[states], self.drifts.residual_drift[states] = storeys.peak_drift, storeys.residual_drift
        self.drifts.peak_acceleration_g[states] = storeys.peak_acceleration_g
        self.status[event] = max(self.status[event], STATUSES.index(storeys.status))
        if self.springs and outcome.peak is not None:
            self.springs.peak[states], self.springs.residual[states] = outcome.peak, outcome.residual


@dataclass(frozen=True)
class Shaken:
    in_sequence: Effects
    alone: Effects  # had each event struck the undamaged building
    runs: list[Run] = field(default_factory=list)
    histories: list[History] = field(default_factory=list)


def shake_case(case: Case, frames: Frames, settings: AnalysisSettings, journal: Journal) -> Shaken:
    shaken = Shaken(Effects.given(case), Effects.given(case))
    if not case.motions:
        return shaken
    # numba is slow to import, and most studies have no motions.
    from crackcost.dynamics.ductility import TOLERANCE, scale_for_ductility
    from crackcost.stages.response.lines import line_of

    lines = cache(lambda building, direction: line_of(case, building, direction, frames, settings))
    scales: dict[tuple[Any, ...], tuple[float, float]] = {}

    def factor_of(motion: Motion, building: int) -> float:
        if not motion.target_ductility:
            return motion.factor
        # Scaled as recorded, so that the two polarities are the same motion reversed.
        key = (building, motion.direction, id(motion.acceleration_gal), motion.target_ductility)
        if key not in scales:
            line = lines(building, motion.direction)
            scales[key] = scale_for_ductility(
                lambda ground: line.shake(ground, motion.dt_s).storeys,
                frames.series.backbone.yield_drift[line.rows],
                motion.acceleration_gal,
                motion.target_ductility,
            )
        scale, reached = scales[key]
        if abs(reached / motion.target_ductility - 1) > TOLERANCE:
            journal.notice("ductility_missed", np.array([building]), [f"{motion.file}: {reached:.2f}"])
        return motion.factor * scale

    since_repair, keep = np.cumsum(~case.events.carries_damage), bool(settings.keep_histories)
    latest: dict[int, tuple[int, Outcome]] = {}  # by direction
    faults = []
    for motion in sorted(case.motions, key=lambda motion: (motion.event, motion.direction)):
        building, stretch = case.events.building[motion.event], since_repair[motion.event]
        last_stretch, before = latest.get(motion.direction, (0, None))
        before = before if last_stretch == stretch else None
        fallen = before is not None and before.storeys.status != "ok"
        try:
            line, factor = lines(building, motion.direction), factor_of(motion, building)
            ground = (factor * motion.acceleration_gal, motion.dt_s)
            alone = line.shake(*ground, keep_history=keep and before is None)
            after = alone if before is None else before if fallen else line.shake(*ground, before.state, keep)
        except ValueError as error:
            faults.append(replace(motion.origin, problem=str(error)))
            continue
        latest[motion.direction] = stretch, after
        states, storeys = case.storey_states.index(np.array(motion.event), line.rows), after.storeys
        shaken.in_sequence.enter(motion.event, states, after)
        shaken.alone.enter(motion.event, states, alone)
        shaken.runs.append(Run(motion, factor, line.period_s, STATUSES.index(storeys.status)))
        if keep and not fallen:
            shaken.histories.extend(
                History(state, storeys.time_s, storeys.drift[:, at], storeys.shear_kn[:, at])
                for at, state in enumerate(states)
            )
    if faults:
        raise InputError(faults)
    return shaken
