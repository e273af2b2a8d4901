"""What inspectors saw, and what that says of the members that they did not see."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import given_or, group_max, group_sum
from crackcost.case.journal import Journal
from crackcost.case.tables import Case, CrackLog, Drifts, Survey
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats
from crackcost.resources import config
from crackcost.settings import AnalysisSettings
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.bands import Bands
from crackcost.stages.cracks.implied_drift import implied_drift
from crackcost.stages.cracks.observed import COMPUTED, ESTIMATED, INSPECTED, Observed
from crackcost.stages.cracks.reinspection import held_to_earlier
from crackcost.stages.cracks.unseen import Unseen
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.frames import Frames


class Inspection(NamedTuple):
    """Each event's own observations, and the residual drifts that go with them."""

    observed: Observed
    residual_drift: Floats


def observe(
    case: Case,
    capacity: Capacity,
    frames: Frames,
    model: CrackModel,
    analysis: AnalysisSettings,
    bands: Bands,
    journal: Journal,
) -> Inspection | None:
    if case.survey is None:
        return None
    survey_only, count = case.events.survey_only[case.member_states.event], case.members.count[case.member_states.row]
    survey, logged_m = _with_crack_log(case.survey, case.crack_log, capacity, bands)
    seen, by_class = _widths_from_classes(survey, capacity)
    has_widths = ~np.isnan(np.fmax(seen.flexural_width_mm, seen.shear_width_mm))
    # A joint is estimated only from other joints. Without any, it follows from its beam and columns.
    event, is_outside = case.member_states.event, _is_outside_the_frame(case)
    survey_only = survey_only & (~is_outside | np.isin(event, event[is_outside & has_widths]))
    is_clear = survey.taken_as_uncracked == 1
    unseen = survey_only & ~has_widths & ~is_clear
    if unseen.any():
        seen = Unseen(case, capacity, frames, model, analysis).estimated(seen, has_widths, unseen, journal)
    seen.flexural_width_mm[is_clear] = seen.shear_width_mm[is_clear] = 0
    seen = held_to_earlier(case, seen, has_widths, unseen | is_clear)
    widest_mm = np.fmax(seen.flexural_width_mm, seen.shear_width_mm)
    rows = np.flatnonzero(~np.isnan(widest_mm))
    implied = np.zeros(len(widest_mm))
    implied[rows] = implied_drift(capacity.take(rows), seen.take(rows), by_class[rows], model)
    members = case.members.take(case.member_states.row[unseen])
    journal.notice("estimated_members", members.building, members.member)
    # A width that was not measured is computed, but must not overrule the inspector's class.
    of_class_mm = np.where(np.isnan(survey.damage_class), np.inf, _typical_width_mm(survey))
    observed = Observed(
        source=np.select([has_widths, unseen | is_clear], [INSPECTED, ESTIMATED], COMPUTED),
        flexural_width_mm=seen.flexural_width_mm,
        shear_width_mm=seen.shear_width_mm,
        cap_mm=np.where(survey_only | by_class, widest_mm, np.fmax(widest_mm, of_class_mm)),
        damage_class=np.nan_to_num(seen.damage_class),
        implied_drift=implied,
        is_floor=np.zeros(len(unseen), bool),
        length_m=count * survey.crack_length_m,
        spalled_m2=count * survey.spalled_area_m2,
        logged_m=count[:, None, None] * logged_m,
        width_is_typical=by_class,
        rules_out_spalling=survey.damage_class < jbdpa.SPALLED,
    )
    return Inspection(observed, seen.residual_drift)


def _is_outside_the_frame(case: Case) -> Flags:
    """By member state."""
    return ~(case.members.is_vertical | case.members.is_girder)[case.member_states.row]


def _with_crack_log(survey: Survey, log: CrackLog | None, capacity: Capacity, bands: Bands) -> tuple[Survey, Floats]:
    """The survey with the logs' widest cracks, and their metres. A crack without a mode takes its member's."""
    size = len(survey.damage_class)
    if log is None:
        return survey, np.full((size, 2, 0), np.nan)
    cell = 2 * log.state + given_or(log.in_shear, capacity.fails_in_shear[log.state]).astype(int)
    is_logged = group_max(log.state, np.ones(len(cell)), size, np.nan)
    flexural_mm, shear_mm = group_max(cell, log.width_mm, 2 * size).reshape(size, 2).T * is_logged
    logged_m = group_sum(cell * len(bands) + bands.band_of(log.width_mm), log.length_m, 2 * size * len(bands))
    widths = {
        "flexural_width_mm": np.fmax(survey.flexural_width_mm, flexural_mm),
        "shear_width_mm": np.fmax(survey.shear_width_mm, shear_mm),
    }
    return replace(survey, **widths), logged_m.reshape(size, 2, -1) * is_logged[:, None, None]


def _typical_width_mm(survey: Survey) -> Floats:
    return np.array(config("damage")["class_widths_mm"])[np.nan_to_num(survey.damage_class).astype(int)]


def _widths_from_classes(survey: Survey, capacity: Capacity) -> tuple[Survey, Flags]:
    """A class without a width stands for a typical width, in the mode that the member fails in."""
    flexural, shear = survey.flexural_width_mm, survey.shear_width_mm
    by_class = ~np.isnan(survey.damage_class) & ~(np.fmax(flexural, shear) > 0)
    typical_mm = _typical_width_mm(survey)
    in_shear = np.where(np.isnan(flexural) == np.isnan(shear), capacity.fails_in_shear, np.isnan(shear))
    flexural = np.where(by_class & ~in_shear, typical_mm, flexural)
    shear = np.where(by_class & in_shear, typical_mm, shear)
    return replace(survey, flexural_width_mm=flexural, shear_width_mm=shear), by_class


def with_inspection(case: Case, drifts: Drifts, inspection: Inspection, lesser_share: Floats) -> Drifts:
    """A measured lean wins, and an event that only a survey describes has the drifts that its widths imply."""
    survey_only = case.events.survey_only[case.member_states.event]
    return replace(
        drifts,
        peak_drift=np.where(survey_only, inspection.observed.implied_drift, drifts.peak_drift),
        lesser_drift=np.where(survey_only, inspection.observed.implied_drift * lesser_share, drifts.lesser_drift),
        residual_drift=given_or(inspection.residual_drift, drifts.residual_drift),
    )
