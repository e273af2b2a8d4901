"""Runs at chosen positions of a path, taken through the same stages as any event."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import joined
from crackcost.case.columns import runs as ranges
from crackcost.case.sites import wave_in_run
from crackcost.case.tables import Case, CrackLog, Events, Motion
from crackcost.chain import assessment as steps
from crackcost.chain.assessment import STEPS, Assessment
from crackcost.chain.course import Course, course_with_repairs
from crackcost.chain.pricing import by_event, crack, quantities_by_event
from crackcost.curves.curve import STOREY_DEMANDS, Bills, Curve, Motions, Runs
from crackcost.curves.paths import Path
from crackcost.errors import NO_PROBLEM, Fault
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.bill.verdict import VERDICTS, Losses
from crackcost.stages.cracks import evidence
from crackcost.stages.response.shaking import Shaker


class Subject(NamedTuple):
    """A building of a case, and the path that it is taken along."""

    building: int
    path: Path
    overstrength: float
    directions: tuple[int, ...] = (0, 1)
    like_events: range = range(0)  # a scenario of the case whose inspections hold in every run
    origin: Fault = Fault("earthquakes", NO_PROBLEM)


class Run(NamedTuple):
    subject: Subject
    trial: int
    position: float

    @property
    def events(self) -> int:
        return max(len(self.subject.path.shocks), len(self.subject.like_events))


class Done(NamedTuple):
    """Some runs, in the order in which they were asked for."""

    curve: Curve
    is_replaced: Flags  # by run, at the building's own size
    has_fallen: Flags  # whenever it was to be paid for, and in each event even if it was repaired before


def take_through(framed: Assessment, shaker: Shaker, runs: Sequence[Run]) -> Done:
    """`framed` has its members sized and its frames built. `shaker` is its own, and remembers earlier runs."""
    run = framed.with_case(_case_of(framed.case, runs))
    steps.set_up(run)
    run.setup = replace(run.setup, shaker=shaker)
    for step in STEPS[STEPS.index(steps.shake_buildings) : STEPS.index(steps.find_close_calls)]:
        step(run)
    events = run.case.events
    is_first, run_of_event = events.position == 0, np.cumsum(events.position == 0) - 1
    first, last = np.flatnonzero(is_first), np.flatnonzero(np.append(is_first[1:], True))
    is_paid, is_alone = events.is_paid, (first == last)[run_of_event]
    bills = _bills(run, run.course, run_of_event, is_paid, is_alone).take(np.flatnonzero(is_paid))
    has_fallen = (run.status > 0) | ~is_paid
    if not is_alone.all():
        course = course_with_repairs(run.case, run.setup, is_first)
        has_fallen &= course.exposure.outlook.failed | course.exposure.outlook.collapsed(run.terms.settings)
        repaired = _bills(run, course, run_of_event, np.zeros_like(is_paid), ~is_alone)
        bills = joined([bills, repaired.take(np.flatnonzero(~is_alone))])
    of_runs = Runs(
        np.array([each.trial for each in runs]),
        np.array([each.position for each in runs]),
        run.worst_capacity_pct[last],
        run.rating[last],
        run.visible_damage[last],
        run.engineer_decides[last],
        np.add.reduceat(_log_likelihood(run), first),
    )
    is_replaced = run.billed.costs.verdict == VERDICTS.index("replace")
    return Done(
        Curve(of_runs, bills.take(np.argsort(bills.run, kind="stable")), _motions(run, first, run_of_event)),
        np.logical_or.reduceat(is_replaced & is_paid, first),
        np.logical_and.reduceat(has_fallen, first),
    )


def _log_likelihood(run: Assessment) -> Floats:
    """By event."""
    if run.setup.inspection is None:
        return np.zeros(len(run.status))
    exposure = replace(run.exposure, observed=None)
    widths = crack(exposure, run.terms).widths
    computed = evidence.computed_severity(widths, exposure.response.peak_drift, exposure.capacity)
    return evidence.log_likelihood(run.case, run.setup.inspection.observed, computed, run.status > 0)


def _case_of(case: Case, runs: Sequence[Run]) -> Case:
    sizes = np.array([run.events for run in runs])
    position = ranges(np.zeros_like(sizes), sizes)
    like = np.concatenate([run.subject.like_events or [-1] * run.events for run in runs]).astype(int)
    is_shaken = position < np.repeat([len(run.subject.path.shocks) for run in runs], sizes)
    repaired_before = np.zeros(len(like), bool)
    repaired_before[is_shaken] = [shock.repaired_before for run in runs for shock in run.subject.path.shocks]
    repaired_before[like >= 0] = case.events.repaired_before[like[like >= 0]]
    unnamed = np.full(len(like), "", object)
    building = np.repeat([run.subject.building for run in runs], sizes)
    made = case.with_events(Events(building, unnamed, unnamed, unnamed, position, repaired_before, ~is_shaken))
    starts = (np.cumsum(sizes) - sizes).tolist()
    made.motions.extend(motion for run, start in zip(runs, starts, strict=True) for motion in _motions_of(run, start))
    return _with_inspections(made, case, like) if case.survey else made


def _motions_of(run: Run, first_event: int) -> list[Motion]:
    subject, path = run.subject, run.subject.path
    overstrength = subject.overstrength * math.exp(path.log_strength - path.strength_slope * run.position)
    on_pgv = math.exp(path.log_strength + path.shaking_slope * run.position)
    motions = []
    for at, shock in enumerate(path.shocks):
        for direction in subject.directions:
            wave = shock.waves[wave_in_run(shock, run.trial, at) if shock.pgv_cms else direction]
            factor = on_pgv * shock.pgv_cms / wave.pgv_cms if shock.pgv_cms else 1.0
            motions.append(
                Motion(
                    first_event + at,
                    direction,
                    "",
                    wave.acceleration_gal,
                    wave.dt_s,
                    factor,
                    None,
                    subject.origin,
                    overstrength,
                )
            )
    return motions


def _with_inspections(made: Case, case: Case, like: Ints) -> Case:
    """`like` has, for each event of `made`, the event of `case` whose inspection it has."""
    assert case.survey
    states = made.member_states
    source = case.member_states.index(like[states.event], states.row)
    log: CrackLog | None = None
    if case.crack_log:
        order = np.argsort(case.crack_log.state, kind="stable")
        starts, ends = (np.searchsorted(case.crack_log.state[order], source, side) for side in ("left", "right"))
        log = replace(
            case.crack_log.take(order[ranges(starts, ends - starts)]),
            state=np.repeat(np.arange(len(states)), ends - starts),
        )
    return replace(made, survey=case.survey.take(source), crack_log=log)


def _bills(run: Assessment, course: Course, run_of_event: Ints, as_planned: Flags, if_repaired: Flags) -> Bills:
    exposure, outlook = course.exposure, course.exposure.outlook
    return Bills(
        run_of_event,
        as_planned,
        if_repaired,
        *by_event(exposure, course.billed.repairs),
        quantities_by_event(exposure, course.billed.repairs, run.terms.prices),
        outlook.failed,
        outlook.peak_drift,
        outlook.residual_drift,
        *outlook.floors.loss_shares(),
        *Losses.of(course.cracking.standing),
    )


def _motions(run: Assessment, first: Ints, run_of_event: Ints) -> Motions:
    """A building with fewer storeys than another has NaN for the rest."""
    states, effects, is_first = run.case.storey_states, run.course.effects, run.case.events.position == 0
    place, kept = np.arange(len(states)) - states.event_start[states.event], is_first[states.event]
    demands = np.full((len(first), len(STOREY_DEMANDS), place.max() + 1), np.nan)
    for at, name in enumerate(STOREY_DEMANDS):
        demands[run_of_event[states.event[kept]], at, place[kept]] = getattr(effects.drifts, name)[kept]
    status, period_s = np.zeros((len(first), 2), int), np.full((len(first), 2), np.nan)
    for shaken in effects.runs:
        if is_first[shaken.motion.event]:
            cell = run_of_event[shaken.motion.event], shaken.motion.direction
            status[cell], period_s[cell] = shaken.status, shaken.period_s
    return Motions(demands, status, period_s)
