"""One course of a case's events: shaking, the members' states, their cracks and the bill."""

from dataclasses import dataclass

import numpy as np

from crackcost.case.tables import Case, Drifts
from crackcost.chain.pricing import Cracking, Exposure, Priced, crack, price
from crackcost.chain.terms import Terms
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.bill.nonstructural import floors_of
from crackcost.stages.bill.verdict import VERDICTS, Outlook
from crackcost.stages.cracks.inspection import Inspection, with_inspection
from crackcost.stages.cracks.observed import carry_observed
from crackcost.stages.cracks.standing import Bearing
from crackcost.stages.response.member_drifts import lesser_shares, member_drifts
from crackcost.stages.response.shaking import Effects, Shaker
from crackcost.stages.response.states import StoreyResponse, carry, event_max, running_max, storey_response
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.frames import Frames
from crackcost.stages.structure.surface import Surface


@dataclass(frozen=True)
class Setup:
    """What every course starts from. The members' tables are by state."""

    terms: Terms
    capacity: Capacity
    surface: Surface
    bearing: Bearing
    frames: Frames
    shaker: Shaker
    inspection: Inspection | None
    replacement_cost: Floats  # by event


@dataclass(frozen=True)
class Course:
    effects: Effects
    member_drifts: Drifts  # what each event did, before damage is carried on
    status: Ints
    storeys: StoreyResponse
    exposure: Exposure
    cracking: Cracking
    billed: Priced


def follow(
    case: Case, setup: Setup, is_new: Flags, in_sequence: bool, history_runs: int = 0, drifts: Drifts | None = None
) -> Course:
    """`is_new` are the events that find a new building, to which those after a replacement are added as they show.

    Unless `in_sequence`, every other event finds a repaired one. `drifts` are the members', where already known.
    """
    carries_damage = case.events.carries_damage & in_sequence
    while True:
        effects = setup.shaker.shake(case, carries_damage, is_new, history_runs)
        course = _course(case, setup, effects, drifts or _member_drifts(case, setup, effects), carries_damage)
        after_replacement = np.roll(course.billed.costs.verdict == VERDICTS.index("replace"), 1) & ~carries_damage
        missed = np.flatnonzero(after_replacement & ~is_new)
        if not (case.motions and len(missed)):
            return course
        # Only a scenario's first is certain, since a new building changes what follows.
        is_new = is_new.copy()
        is_new[missed[np.unique(missed - case.events.position[missed], return_index=True)[1]]] = True


def _member_drifts(case: Case, setup: Setup, effects: Effects) -> Drifts:
    analysis = setup.terms.settings.analysis
    drifts = member_drifts(case, setup.capacity, setup.frames, effects.drifts, effects.springs, analysis)
    if setup.inspection is None:
        return drifts
    shares = lesser_shares(case, setup.frames, setup.inspection.observed.implied_drift, analysis)
    return with_inspection(case, drifts, setup.inspection, shares)


def _course(case: Case, setup: Setup, effects: Effects, drifts: Drifts, carries_damage: Flags) -> Course:
    states, storey_states, terms = case.member_states, case.storey_states, setup.terms
    steps, storey_steps = (states.steps, storey_states.steps) if carries_damage.any() else ([], [])
    status = event_max(storey_states, running_max(effects.status[storey_states.event], storey_steps)).astype(int)
    response, estimate = carry(setup.capacity, drifts, steps, terms.model)
    observed = None
    if setup.inspection:
        observed = carry_observed(setup.inspection.observed, response.peak_drift, steps, terms.model.cracks_close_again)
    storeys = storey_response(case, effects.drifts, drifts, estimate, storey_steps)
    lean = running_max(np.abs(storeys.own_residual_drift), [] if terms.model.cracks_close_again else storey_steps)
    outlook = Outlook(
        failed=status > 0,
        peak_drift=event_max(storey_states, storeys.own_peak_drift),
        residual_drift=event_max(storey_states, lean),
        replacement_cost=setup.replacement_cost,
        floors=floors_of(case, storeys),
    )
    sizes = np.diff(states.event_start, append=len(states))
    exposure = Exposure(
        setup.capacity, setup.surface, setup.bearing, response, observed, outlook, sizes, carries_damage
    )
    cracking = crack(exposure, terms)
    return Course(
        effects, drifts, status, storeys, exposure, cracking, price(exposure, cracking, terms.bills_at_unloading, terms)
    )
