"""Ground motions to storey drifts, through a shear building per direction."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts, History, Motion
from crackcost.dynamics import STATUSES
from crackcost.errors import InputError
from crackcost.models.arrays import Ints
from crackcost.settings import AnalysisSettings
from crackcost.stages.structure.frame import Frame


class Run(NamedTuple):
    motion: Motion
    factor: float
    period_s: float
    status: int


@dataclass
class Shaken:
    """Storey drifts and each event's status, in sequence and had each event struck alone."""

    drifts: Drifts
    status: Ints
    drifts_alone: Drifts
    status_alone: Ints
    runs: list[Run] = field(default_factory=list)
    histories: list[History] = field(default_factory=list)


def shake_case(case: Case, frame: Frame, settings: AnalysisSettings, journal: Journal) -> Shaken:
    events = case.events
    rows = np.arange(len(case.storey_states))
    shaken = Shaken(
        case.storey_drifts.take(rows),
        np.zeros(len(events.event), int),
        case.storey_drifts.take(rows),
        np.zeros(len(events.event), int),
    )
    if not case.motions:
        return shaken
    # numba is slow to import, and most studies have no motions.
    from crackcost.dynamics.ductility import TOLERANCE, scale_for_ductility
    from crackcost.dynamics.shear_building import Analysis, ShearBuilding, periods_s, shake

    analysis = Analysis(settings.damping_ratio, settings.p_delta, settings.collapse_drift)
    since_repair = np.cumsum(~events.carries_damage)
    latest: dict[tuple[int, int], Any] = {}
    scales: dict[tuple[Any, ...], tuple[float, float]] = {}
    faults = []
    for motion in sorted(case.motions, key=lambda motion: (motion.event, motion.direction)):
        index = events.building[motion.event]
        lines = np.flatnonzero(
            (case.storeys.building == index)
            & (case.storeys.direction == motion.direction)
            & ~np.isnan(frame.backbone.yield_force)
            & ~np.isnan(case.storeys.weight_kn)
        )
        states = case.storey_states.index(np.array(motion.event), lines)
        before = latest.get((since_repair[motion.event], motion.direction))
        try:
            building = ShearBuilding(
                case.storey_heights_mm[lines],
                case.storeys.weight_kn[lines],
                frame.backbone.cracking_force[lines],
                frame.backbone.cracking_drift[lines],
                frame.backbone.yield_force[lines],
                frame.backbone.yield_drift[lines],
                frame.post_yield_ratio[lines],
            )
            factor = motion.factor
            if motion.target_ductility:
                # Scaled as recorded, so that the two polarities are the same motion reversed.
                key = (index, motion.direction, id(motion.acceleration_gal), motion.target_ductility)
                if key not in scales:
                    record = motion.acceleration_gal
                    scales[key] = scale_for_ductility(building, record, motion.dt_s, analysis, motion.target_ductility)
                scale, reached = scales[key]
                factor *= scale
                if abs(reached / motion.target_ductility - 1) > TOLERANCE:
                    journal.notice("ductility_missed", np.array([index]), [f"{motion.file}: {reached:.2f}"])
            ground = (building, factor * motion.acceleration_gal, motion.dt_s, analysis)
            keep = bool(settings.keep_histories)
            alone = shake(*ground, keep_history=keep and before is None)
            fallen = before is not None and before.status != "ok"
            after = alone if before is None else before if fallen else shake(*ground, before.state, keep)
        except ValueError as error:
            faults.append(replace(motion.origin, problem=str(error)))
            continue
        latest[since_repair[motion.event], motion.direction] = after
        for result, drifts, status in (
            (after, shaken.drifts, shaken.status),
            (alone, shaken.drifts_alone, shaken.status_alone),
        ):
            drifts.peak_drift[states], drifts.residual_drift[states] = (
                result.peak_drift,
                result.residual_drift,
            )
            status[motion.event] = max(status[motion.event], STATUSES.index(result.status))
        shaken.runs.append(Run(motion, factor, float(periods_s(building)[0]), STATUSES.index(after.status)))
        if keep and not fallen:
            shaken.histories += [
                History(state, after.time_s, after.drift[:, at], after.shear_kn[:, at])
                for at, state in enumerate(states)
            ]
    if faults:
        raise InputError(faults)
    return shaken
