"""The one function that chains the stages, from a checked case to its assessment."""

from dataclasses import dataclass, replace

import numpy as np

from crackcost.case import DIRECTIONS, USES, Case, Drifts
from crackcost.columns import given_or, group_max
from crackcost.journal import Journal
from crackcost.models.arrays import Floats, Ints
from crackcost.price_book import PriceBook
from crackcost.pricing import Cracking, Exposure, Priced, crack, price
from crackcost.resources import config
from crackcost.settings import Settings
from crackcost.stages import doubts
from crackcost.stages.capacity import Capacity, Details, capacity_of
from crackcost.stages.costs import BASES, VERDICTS, Outlook
from crackcost.stages.damage import damage_classes, residual_capacity_pct
from crackcost.stages.frame import Frame, frame_of
from crackcost.stages.inspection import carry_observed, observe
from crackcost.stages.response import (
    StoreyResponse,
    carry,
    event_max,
    member_drifts,
    running_max,
    storey_response,
)
from crackcost.stages.shaking import Shaken, shake_case
from crackcost.stages.surface import surface_of


@dataclass(frozen=True)
class Assessment:
    case: Case
    capacity: Capacity  # by member; the exposure has it by state
    details: Details
    shaken: Shaken
    status: Ints
    exposure: Exposure
    storeys: StoreyResponse
    cracking: Cracking
    damage_class: Ints
    residual_capacity_pct: Floats
    at_rest: Priced
    at_unloading: Priced
    billed: Priced  # one of the two above
    total_cost_alone: Floats


def assess_case(case: Case, settings: Settings, prices: PriceBook, journal: Journal) -> Assessment:
    states, events = case.member_states, case.events
    capacity, details = capacity_of(case.members, settings.cracks, journal)
    frame = frame_of(case, capacity.backbone, settings.analysis, journal)
    shaken = shake_case(case, frame, settings.analysis, journal)
    by_state, surface = capacity.take(states.row), surface_of(case.members, capacity).take(states.row)
    inspection = observe(case, by_state, settings.cracks, journal)
    replacement_cost = _replacement_cost(case, prices, journal)[events.building]
    sizes = np.diff(states.event_start, append=len(states))

    def expose(storey: Drifts, status: Ints, in_sequence: bool) -> tuple[Exposure, StoreyResponse, Drifts]:
        steps, storey_steps = (states.steps, case.storey_states.steps) if in_sequence else ([], [])
        drifts = member_drifts(case, by_state, frame, storey)
        if inspection:
            own, lean = inspection
            peak = np.where(events.survey_only[states.event], own.implied_drift, drifts.peak_drift)
            drifts = replace(drifts, peak_drift=peak, residual_drift=given_or(lean, drifts.residual_drift))
        response, estimate = carry(by_state, drifts, steps, settings.cracks)
        observed = carry_observed(inspection[0], response.peak_drift, steps) if inspection else None
        storeys = storey_response(case, storey, drifts, estimate, storey_steps)
        outlook = Outlook(
            status > 0,
            event_max(case.storey_states, storeys.own_peak_drift),
            event_max(case.storey_states, np.abs(storeys.residual_drift)),
            replacement_cost,
        )
        return Exposure(by_state, surface, response, observed, outlook, sizes), storeys, drifts

    status = shaken.status[case.storey_states.event]
    status = event_max(case.storey_states, running_max(status, case.storey_states.steps)).astype(int)
    exposure, storeys, drifts = expose(shaken.drifts, status, in_sequence=True)
    cracking = crack(exposure, settings)
    at_rest, at_unloading = (price(exposure, cracking, unloaded, prices, settings) for unloaded in (False, True))
    on_unloading = settings.cracks.basis == "unloading"
    billed = at_unloading if on_unloading else at_rest

    alone = billed.costs.bill.total_cost.copy()
    later = np.flatnonzero(events.carries_damage)
    if len(later):
        fresh = expose(shaken.drifts_alone, shaken.status_alone, in_sequence=False)[0].of_events(later)
        alone[later] = price(fresh, crack(fresh, settings), on_unloading, prices, settings).costs.bill.total_cost

    classes = damage_classes(cracking.widths, cracking.damage.crushed, exposure.observed)
    assessment = Assessment(
        case=case,
        capacity=capacity,
        details=details,
        shaken=shaken,
        status=np.maximum(status, exposure.outlook.collapsed(settings)),
        exposure=exposure,
        storeys=storeys,
        cracking=cracking,
        damage_class=classes,
        residual_capacity_pct=residual_capacity_pct(case, by_state, classes),
        at_rest=at_rest,
        at_unloading=at_unloading,
        billed=billed,
        total_cost_alone=alone,
    )
    _note_response(assessment, frame, drifts, settings, journal)
    doubts.note_members(case, journal)
    doubts.note_shears(case, drifts.peak_shear_kn - by_state.gravity_shear_kn, by_state.backbone.yield_force, journal)
    doubts.note_weights(case, frame.backbone.yield_force, journal)
    doubts.note_replacement_cost(case, billed.costs.repair_cost, prices, journal)
    doubts.note_survey(case, journal)
    return assessment


def _replacement_cost(case: Case, prices: PriceBook, journal: Journal) -> Floats:
    buildings = case.buildings
    by_area = prices.rebuild_cost(buildings.floor_area_m2, buildings.use)
    derived = np.isnan(buildings.replacement_cost) & ~np.isnan(by_area)
    for item in prices.items:
        if (use := item.method.removeprefix("rebuild_")) != item.method and use in USES:
            rows = np.flatnonzero(derived & (buildings.use == USES.index(use)))
            value = f"{item.unit_price:,.0f} {prices.currency}/m²"
            journal.default("buildings", "replacement_cost", rows, value, item.source)
    return given_or(buildings.replacement_cost, by_area)


def _note_response(assessment: Assessment, frame: Frame, drifts: Drifts, settings: Settings, journal: Journal) -> None:
    case, costs = assessment.case, assessment.billed.costs
    events, states, storeys = case.events, case.member_states, case.storeys
    estimated = (drifts.peak_drift > 0) & np.isnan(drifts.residual_drift)
    value = f"{settings.cracks.residual_share:g} R0"
    journal.default("responses", "residual_drift", events.building[states.event[estimated]], value, "our assumption")

    idle = np.isnan(drifts.peak_drift)
    event, direction = np.divmod(np.unique(2 * states.event[idle] + case.members.direction[states.row[idle]]), 2)
    labels = [
        f"{events.scenario[e]} / {events.event[e]}: {DIRECTIONS[d]}" for e, d in zip(event, direction, strict=True)
    ]
    journal.notice("direction_unloaded", events.building[event], labels)

    empty = np.isnan(assessment.residual_capacity_pct) & (assessment.shaken.drifts.peak_drift > 0)
    lines = np.unique(case.storey_states.row[empty])
    labels = [f"{storeys.storey[at]} {DIRECTIONS[storeys.direction[at]]}" for at in lines]
    journal.notice("storey_without_members", storeys.building[lines], labels)

    lines = case.storey_states.row[assessment.storeys.own_peak_drift > frame.base_hinge_drift[case.storey_states.row]]
    journal.notice("base_hinges", storeys.building[lines], [DIRECTIONS[at] for at in storeys.direction[lines]])

    unpriced = (costs.verdict == VERDICTS.index("replace")) & (costs.basis != BASES.index("replacement"))
    widest = assessment.cracking.widths.shear.peak_mm
    assert widest is not None
    beyond = assessment.cracking.widths.by_regression & (widest > 1)
    heavy = assessment.residual_capacity_pct < min(config("damage")["rating_limits_pct"])
    untested = (costs.verdict == VERDICTS.index("repair")) & np.isnan(assessment.exposure.outlook.replacement_cost)
    for code, which in (
        ("collapse", assessment.status > 0),
        ("replacement_cost_unknown", unpriced),
        ("cost_ratio_untested", untested & (event_max(case.storey_states, heavy) > 0)),
    ):
        labels = [f"{events.scenario[at]} / {events.event[at]}" for at in np.flatnonzero(which)]
        journal.notice(code, events.building[which], labels)
    rows = (
        np.flatnonzero(group_max(states.row, beyond, len(case.members.member))) if beyond.any() else np.array([], int)
    )
    journal.notice("regression_extrapolated", case.members.building[rows], case.members.member[rows])
