"""What inspectors saw, and what that says of the members that they did not see."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import Columns, combine, given_or, group_mean
from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts, Survey
from crackcost.models import jbdpa, takahashi_nakano
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.response.states import Steps
from crackcost.stages.structure.capacity import Capacity

SOURCES = ("computed", "inspected", "estimated")
COMPUTED, INSPECTED, ESTIMATED = range(3)
_BISECTIONS = 40


@dataclass(frozen=True)
class Observed(Columns):
    """By member state. A width that is NaN is computed, but no wider than `cap_mm`."""

    source: Ints
    flexural_width_mm: Floats
    shear_width_mm: Floats
    cap_mm: Floats
    damage_class: Floats
    implied_drift: Floats  # the peak drift that leaves such widths
    is_floor: Flags  # a stronger event has followed, so the damage may be worse


class Inspection(NamedTuple):
    """Each event's own observations, and the residual drifts that go with them."""

    observed: Observed
    residual_drift: Floats


def observe(case: Case, capacity: Capacity, model: CrackModel, journal: Journal) -> Inspection | None:
    if case.survey is None:
        return None
    survey_only = case.events.survey_only[case.member_states.event]
    seen, by_class = _widths_from_classes(case.survey, capacity)
    inspected = ~np.isnan(np.fmax(seen.flexural_width_mm, seen.shear_width_mm))
    unseen = survey_only & ~inspected
    seen = _estimate(case, seen, inspected, unseen, journal)
    widest_mm = np.fmax(seen.flexural_width_mm, seen.shear_width_mm)
    rows = np.flatnonzero(~np.isnan(widest_mm))
    implied = np.zeros(len(widest_mm))
    implied[rows] = _implied_drift(capacity.take(rows), seen.take(rows), model)
    members = case.members.take(case.member_states.row[unseen])
    journal.notice("estimated_members", members.building, members.member)
    observed = Observed(
        source=np.select([inspected, unseen], [INSPECTED, ESTIMATED], COMPUTED),
        flexural_width_mm=seen.flexural_width_mm,
        shear_width_mm=seen.shear_width_mm,
        cap_mm=np.where(survey_only | by_class, widest_mm, np.inf),
        damage_class=np.nan_to_num(seen.damage_class),
        implied_drift=implied,
        is_floor=np.zeros(len(unseen), bool),
    )
    return Inspection(observed, seen.residual_drift)


def _widths_from_classes(survey: Survey, capacity: Capacity) -> tuple[Survey, Flags]:
    """A class without a width stands for a typical width, in the mode that the member fails in."""
    flexural, shear = survey.flexural_width_mm, survey.shear_width_mm
    by_class = ~np.isnan(survey.damage_class) & ~(np.fmax(flexural, shear) > 0)
    typical_mm = np.array(config("damage")["class_widths_mm"])[np.nan_to_num(survey.damage_class).astype(int)]
    in_shear = np.where(np.isnan(flexural) == np.isnan(shear), capacity.fails_in_shear, np.isnan(shear))
    flexural = np.where(by_class & ~in_shear, typical_mm, flexural)
    shear = np.where(by_class & in_shear, typical_mm, shear)
    return Survey(flexural, shear, survey.damage_class, survey.residual_drift), by_class


def _estimate(case: Case, seen: Survey, inspected: Flags, unseen: Flags, journal: Journal) -> Survey:
    """The mean of the inspected members of the same storey and kind; failing those, of the next most alike."""
    members, event = case.members, case.member_states.event
    row = case.member_states.row
    storey, kind, direction = members.storey[row], members.kind[row], members.direction[row]
    filled = seen.take(np.arange(len(row)))
    wanted = unseen.copy()
    for rank, keys in enumerate(((storey, kind, direction), (storey, kind), (storey,), (kind,), ())):
        group = combine(event, *keys)
        size = group.max() + 1
        rows = wanted & np.isin(group, group[inspected])
        weight = members.count[row] * inspected
        for column in fields(Survey):
            values = getattr(seen, column.name)
            values = np.nan_to_num(values) if column.name == "damage_class" else values
            mean = group_mean(group, values, weight * ~np.isnan(values), size)[group]
            if column.name == "damage_class":
                mean = np.where(mean >= jbdpa.CRUSHED - 0.5, jbdpa.CRUSHED, 0)
            getattr(filled, column.name)[rows] = given_or(getattr(seen, column.name), mean)[rows]
        if rank > 1:
            journal.notice("estimated_from_unlike", members.building[row[rows]], members.member[row[rows]])
        wanted &= ~rows
    return filled


def _implied_drift(capacity: Capacity, seen: Survey, model: CrackModel) -> Floats:
    flexural_mm, shear_mm = np.nan_to_num(seen.flexural_width_mm), np.nan_to_num(seen.shear_width_mm)
    low, high = np.zeros(len(shear_mm)), 0.99 * capacity.crushing_drift
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        enough = model.unloading_drift(capacity, middle) >= _opening_drift(
            capacity, middle, flexural_mm, shear_mm, model
        )
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(seen.damage_class == jbdpa.CRUSHED, capacity.crushing_drift, high * (flexural_mm + shear_mm > 0))


def _opening_drift(
    capacity: Capacity, peak_drift: Floats, flexural_mm: Floats, shear_mm: Floats, model: CrackModel
) -> Floats:
    """Eq. 6 of Takahashi & Nakano read backwards: the unloading drift that these largest widths stand for."""
    n_s = model.shear_count(capacity, capacity.shear_cracks * model.formed_share(peak_drift))
    one = np.ones_like(peak_drift)
    flexural_mm_per_drift = takahashi_nakano.flexural_width_mm(one, capacity.flexural_crack_mm, model.settings.n_f)
    shear_mm_per_drift = takahashi_nakano.shear_width_mm(one, capacity.length_mm, capacity.cos_angle, n_s)
    return flexural_mm / flexural_mm_per_drift + shear_mm / shear_mm_per_drift


def carry_observed(own: Observed, peak_drift: Floats, steps: Steps) -> Observed:
    """An inspection stands until the next one, a repair, or a larger drift."""
    state = own.take(np.arange(len(peak_drift)))
    floor = np.zeros(len(peak_drift), bool)
    for later, earlier in steps:
        takes_over = (state.source[later] == COMPUTED) & (state.source[earlier] != COMPUTED)
        for column in fields(Observed):
            getattr(state, column.name)[later[takes_over]] = getattr(state, column.name)[earlier[takes_over]]
        floor[later] = takes_over & (floor[earlier] | (peak_drift[later] > peak_drift[earlier]))
        guessed = own.source[later] == ESTIMATED
        floor[later] |= guessed & (state.source[earlier] == COMPUTED)
        for values in (
            state.flexural_width_mm,
            state.shear_width_mm,
            state.damage_class,
            state.implied_drift,
        ):
            values[later[guessed]] = np.fmax(values[later[guessed]], values[earlier[guessed]])
    state.is_floor[:] = floor
    return state


def with_inspection(case: Case, drifts: Drifts, inspection: Inspection) -> Drifts:
    """A measured lean wins, and an event that only a survey describes has the drifts that its widths imply."""
    survey_only = case.events.survey_only[case.member_states.event]
    return replace(
        drifts,
        peak_drift=np.where(survey_only, inspection.observed.implied_drift, drifts.peak_drift),
        residual_drift=given_or(inspection.residual_drift, drifts.residual_drift),
    )
