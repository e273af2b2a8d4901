"""The stages in order. Each step reads the results of those before it, and keeps its own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts
from crackcost.chain.pricing import Cracking, Exposure, Priced, crack, price
from crackcost.chain.terms import Terms
from crackcost.models.arrays import Floats, Ints
from crackcost.stages.bill.nonstructural import floors_of
from crackcost.stages.bill.replacement import replacement_cost
from crackcost.stages.bill.verdict import Outlook
from crackcost.stages.cracks.inspection import Inspection, observe, with_inspection
from crackcost.stages.cracks.observed import carry_observed
from crackcost.stages.cracks.standing import Bearing, bearing_of
from crackcost.stages.notices import doubts, findings
from crackcost.stages.response.member_drifts import lesser_shares, member_drifts
from crackcost.stages.response.shaking import Effects, Shaken, shake_case
from crackcost.stages.response.states import (
    StoreyResponse,
    carry,
    event_max,
    running_max,
    storey_response,
)
from crackcost.stages.structure.capacity import Capacity, Details
from crackcost.stages.structure.frames import Frames, frames_of
from crackcost.stages.structure.surface import Surface, surface_of
from crackcost.stages.structure.wall_spans import spanned_walls


class Assessment:
    """What the steps have found so far, in their order."""

    capacity: Capacity  # by member
    details: Details
    state_capacity: Capacity  # by member state
    surface: Surface
    bearing: Bearing
    frames: Frames
    shaken: Shaken
    inspection: Inspection | None
    replacement_cost: Floats  # by event
    exposure: Exposure
    storeys: StoreyResponse
    member_drifts: Drifts  # what each event did, before damage is carried on
    status: Ints
    cracking: Cracking
    residual_capacity_pct: Floats
    at_rest: Priced
    at_unloading: Priced
    billed: Priced  # one of the two above
    total_cost_alone: Floats
    predicted: tuple[Cracking, Priced] | None  # without the inspections, where there are any

    def __init__(self, case: Case, terms: Terms, journal: Journal) -> None:
        self.case, self.terms, self.journal = case, terms, journal


def size_members(run: Assessment) -> None:
    run.capacity, run.details = run.terms.model.capacity(run.case.members, run.journal)


def span_walls(run: Assessment) -> None:
    """A wall's strengths depend on its shear span, which the frame gives from a first estimate of them."""
    if run.terms.settings.analysis.frame_model == "fishbone":
        model = run.terms.model
        rows, walls = spanned_walls(run.case, run.capacity, run.details, model.section_rules)
        if len(rows):
            capacity, details = model.capacity(walls, Journal(run.journal.buildings))
            run.capacity, run.details = run.capacity.with_rows(rows, capacity), run.details.with_rows(rows, details)


def measure_members(run: Assessment) -> None:
    rows = run.case.member_states.row
    run.state_capacity, run.surface = run.capacity.take(rows), surface_of(run.case.members, run.capacity).take(rows)
    run.bearing = bearing_of(run.case, run.capacity).take(rows)


def build_frames(run: Assessment) -> None:
    run.frames = frames_of(run.case, run.capacity, run.details, run.terms.settings.analysis, run.journal)


def shake(run: Assessment) -> None:
    run.shaken = shake_case(run.case, run.frames, run.terms.settings.analysis, run.journal)


def read_inspections(run: Assessment) -> None:
    run.inspection = observe(run.case, run.state_capacity, run.terms.model, run.terms.bands, run.journal)


def price_replacement(run: Assessment) -> None:
    run.replacement_cost = replacement_cost(run.case, run.terms.prices, run.journal)[run.case.events.building]


def carry_damage(run: Assessment) -> None:
    states = run.case.storey_states
    status = event_max(states, running_max(run.shaken.in_sequence.status[states.event], states.steps)).astype(int)
    run.member_drifts = _member_drifts(run, run.shaken.in_sequence)
    run.exposure, run.storeys = _expose(run, run.shaken.in_sequence.drifts, run.member_drifts, status, in_sequence=True)
    run.status = np.maximum(status, run.exposure.outlook.collapsed(run.terms.settings))


def open_cracks(run: Assessment) -> None:
    run.cracking = crack(run.exposure, run.terms)


def rate_storeys(run: Assessment) -> None:
    states = run.case.storey_states
    in_building = np.arange(len(states)) - states.event_start[states.event]
    grid = run.cracking.standing.capacity_pct
    run.residual_capacity_pct = np.pad(grid, ((0, 0), (0, 1)), constant_values=np.nan)[
        states.event, np.minimum(in_building, grid.shape[1])
    ]


def price_repairs(run: Assessment) -> None:
    run.at_rest = price(run.exposure, run.cracking, False, run.terms)
    run.at_unloading = price(run.exposure, run.cracking, True, run.terms)
    run.billed = run.at_unloading if run.terms.bills_at_unloading else run.at_rest


def price_events_alone(run: Assessment) -> None:
    """Each later event, had it struck the undamaged building."""
    run.total_cost_alone = run.billed.costs.bill.total_cost.copy()
    later = np.flatnonzero(run.case.events.carries_damage)
    if len(later):
        alone = run.shaken.alone
        drifts = _member_drifts(run, alone) if run.case.motions else run.member_drifts
        fresh = _expose(run, alone.drifts, drifts, alone.status, in_sequence=False)[0].of_events(later)
        priced = price(fresh, crack(fresh, run.terms), run.terms.bills_at_unloading, run.terms)
        run.total_cost_alone[later] = priced.costs.bill.total_cost


def predict_what_was_inspected(run: Assessment) -> None:
    run.predicted = None
    if run.inspection and not run.case.events.survey_only.all():
        unseen = replace(run.exposure, observed=None)
        cracking = crack(unseen, run.terms)
        run.predicted = cracking, price(unseen, cracking, run.terms.bills_at_unloading, run.terms)


def note_findings(run: Assessment) -> None:
    case, journal, capacity_pct = run.case, run.journal, run.residual_capacity_pct
    findings.note_estimated_residuals(case, run.member_drifts, run.terms.settings.cracks.residual_share, journal)
    findings.note_unloaded_directions(case, run.member_drifts, journal)
    findings.note_empty_storeys(case, run.shaken.in_sequence.drifts.peak_drift, journal)
    findings.note_unpriced_base_hinges(case, run.storeys.own_peak_drift, run.frames.series.base_hinge_drift, journal)
    findings.note_held_columns(case, run.frames.fishbone, run.member_drifts, journal)
    findings.note_verdicts(case, run.status, run.billed.costs, run.replacement_cost, capacity_pct, journal)
    findings.note_extrapolated_widths(case, run.cracking.widths, journal)


def note_doubts(run: Assessment) -> None:
    case, journal = run.case, run.journal
    doubts.note_members(case, journal)
    doubts.note_shears(case, run.member_drifts.peak_shear_kn, run.state_capacity, journal)
    doubts.note_weights(case, run.frames.series.backbone.yield_force, journal)
    doubts.note_replacement_cost(case, run.billed.costs.repair_cost, run.terms.prices, journal)
    doubts.note_survey(case, journal)
    doubts.note_measured_rows(case, journal)


STEPS: tuple[Callable[[Assessment], None], ...] = (
    size_members,
    span_walls,
    measure_members,
    build_frames,
    shake,
    read_inspections,
    price_replacement,
    carry_damage,
    open_cracks,
    rate_storeys,
    price_repairs,
    price_events_alone,
    predict_what_was_inspected,
    note_findings,
    note_doubts,
)


def assess_case(case: Case, terms: Terms, journal: Journal) -> Assessment:
    run = Assessment(case, terms, journal)
    for step in STEPS:
        step(run)
    return run


def _member_drifts(run: Assessment, effects: Effects) -> Drifts:
    drifts = member_drifts(
        run.case, run.state_capacity, run.frames, effects.drifts, effects.springs, run.terms.settings.analysis
    )
    if run.inspection is None:
        return drifts
    shares = lesser_shares(run.case, run.frames, run.inspection.observed.implied_drift, run.terms.settings.analysis)
    return with_inspection(run.case, drifts, run.inspection, shares)


def _expose(
    run: Assessment, storey_drifts: Drifts, drifts: Drifts, status: Ints, in_sequence: bool
) -> tuple[Exposure, StoreyResponse]:
    states, storey_states = run.case.member_states, run.case.storey_states
    steps, storey_steps = (states.steps, storey_states.steps) if in_sequence else ([], [])
    response, estimate = carry(run.state_capacity, drifts, steps, run.terms.model)
    observed = carry_observed(run.inspection.observed, response.peak_drift, steps) if run.inspection else None
    storeys = storey_response(run.case, storey_drifts, drifts, estimate, storey_steps)
    outlook = Outlook(
        failed=status > 0,
        peak_drift=event_max(storey_states, storeys.own_peak_drift),
        residual_drift=event_max(storey_states, np.abs(storeys.own_residual_drift)),
        replacement_cost=run.replacement_cost,
        floors=floors_of(run.case, storeys),
    )
    sizes = np.diff(states.event_start, append=len(states))
    return Exposure(run.state_capacity, run.surface, run.bearing, response, observed, outlook, sizes), storeys
