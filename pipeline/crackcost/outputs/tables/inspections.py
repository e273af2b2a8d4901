"""What the result tables say of inspections: their rows, how much they cover, and what each quantity rests on."""

import numpy as np
import pyarrow as pa

from crackcost.case import coverage
from crackcost.case.columns import divide, group_sum
from crackcost.case.repair_items import MEMBER_WORK
from crackcost.case.tables import Sighting
from crackcost.chain.assessment import Assessment
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.results import INSPECTIONS
from crackcost.stages.cracks.observed import INSPECTED, Observed

_MEASURED, _ESTIMATED, _COMPUTED = range(3)


def what_was_measured(observed: Observed | None, size: int) -> dict[str, Flags]:
    flags = np.zeros((4, size), bool)
    if observed:
        is_logged = ~np.isnan(observed.logged_m).all(axis=(1, 2))
        flags = ~np.isnan([observed.flexural_width_mm, observed.shear_width_mm, observed.length_m, observed.spalled_m2])
        flags[:2] &= (observed.source == INSPECTED) & ~observed.width_is_typical
        flags[2] |= is_logged
        flags &= ~observed.is_floor
    names = ("flexural_width", "shear_width", "length", "area")
    return {f"{name}_is_measured": column for name, column in zip(names, flags, strict=True)}


def quantity_bases(assessment: Assessment, state: Ints, item: Ints, is_of_building: Flags) -> Ints:
    """Of these lines of `repairs`. Metres and areas may be measured, but not what follows from them.

    A column's line holds both of its directions, and is measured only if all that it bills was.
    """
    observed, surface, prices = assessment.exposure.observed, assessment.exposure.surface, assessment.terms.prices
    if observed is None:
        return np.full(len(state), _COMPUTED)
    twin, quantities = state + surface.twin_step[state], assessment.billed.repairs.quantities
    was = what_was_measured(observed, len(surface.kind))
    bands = len(prices.limits_mm) + 1
    is_measured = np.ones(len(state), bool)
    for job, quantity in quantities.items():
        flags = was["length_is_measured"] if job < bands else np.zeros(len(surface.kind), bool)
        flags = was["area_is_measured"] if job == bands + list(MEMBER_WORK).index("patch") else flags
        is_guessed = (quantity > 0) & ~flags
        is_measured &= (prices.item_of[job][surface.kind[state]] != item) | ~(is_guessed[state] | is_guessed[twin])
    is_measured &= np.isin(item, prices.item_of[:-1])
    is_seen = observed.is_seen & ~observed.is_floor
    event = assessment.case.member_states.event
    follows = np.where(is_of_building, np.isin(event[state], event[is_seen]), is_seen[state] | is_seen[twin])
    return np.select([is_measured & ~is_of_building, follows], [_MEASURED, _ESTIMATED], _COMPUTED)


def coverage_columns(assessment: Assessment) -> dict[str, Floats]:
    """By event. An inspection that a stronger event has outdone no longer counts."""
    case, observed = assessment.case, assessment.exposure.observed
    states, size = case.member_states, len(case.events.event)
    shares = np.zeros((3, size))
    if observed is not None:
        members, is_seen = case.members, (observed.source == INSPECTED) & ~observed.is_floor
        count, twin_step = members.count[states.row], members.twin_step[states.row]
        in_first = coverage.in_first_storey(members, case.storeys.name[case.member_storey])[states.row]
        for at, counted in enumerate((count, count * in_first)):
            shares[at] = coverage.share_seen(states.event, count * is_seen, counted, twin_step, size)
        cost = assessment.billed.repairs.cost
        shares[2] = divide(group_sum(states.event, cost * is_seen, size), group_sum(states.event, cost, size))
    names = ("inspected_share", "first_storey_inspected_share", "inspected_cost_share")
    return dict(zip(names, shares, strict=True)) | {"is_inspected": coverage.is_enough(shares[1])}


def inspections_table(assessment: Assessment) -> pa.Table:
    case = assessment.case
    sightings = sorted(case.sightings, key=lambda sighting: sighting.event)
    columns = {name: [getattr(each, name) for each in sightings] for name in Sighting._fields}
    events = case.events.take(np.array(columns["event"], int))
    keys = {"building": case.buildings.building[events.building], "scenario": events.scenario, "event": events.event}
    return pa.Table.from_pydict(columns | {name: texts.tolist() for name, texts in keys.items()}, INSPECTIONS)
