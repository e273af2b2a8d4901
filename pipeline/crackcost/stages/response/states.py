"""From each event's drifts to each member's state: damage carries on until it is repaired."""

from dataclasses import dataclass

import numpy as np

from crackcost.case.columns import Columns, divide, given_or, group_max, group_mean, group_sum
from crackcost.case.tables import Case, Drifts, States
from crackcost.models import takeda
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.frame import Frame

Steps = list[tuple[Ints, Ints]]


@dataclass(frozen=True)
class Response(Columns):
    peak_drift: Floats
    unloading_drift: Floats
    residual_drift: Floats
    unloading_is_given: Flags
    shear_kn: Floats  # NaN where it follows from the backbone


@dataclass(frozen=True)
class StoreyResponse(Columns):
    peak_drift: Floats
    residual_drift: Floats
    own_peak_drift: Floats  # from storey drifts alone: a short member's drift is no collapse


def member_drifts(case: Case, capacity: Capacity, frame: Frame, storey: Drifts) -> Drifts:
    """What each event did to each member: its own row, or else its part of the storey's drift."""
    states, own = case.member_states, case.member_drifts
    sharing, at = frame.sharing.take(states.row), case.storey_state
    peak = sharing.peak(storey.peak_drift[at])
    residual = np.clip(sharing.remaining(storey.residual_drift[at]), -peak, peak)
    unloading = given_or(storey.unloading_drift, _storey_unloading(case, frame, storey))
    unloading = np.minimum(sharing.remaining(unloading[at]), peak)
    shear_kn = storey.peak_shear_kn[at]
    if (shear_kn >= 0).any():
        # A storey's shear is shared as the members' backbones share it.
        force = takeda.force_at(capacity.backbone, np.nan_to_num(peak))
        vertical = case.members.is_vertical[states.row]
        carries = vertical | (group_max(at, vertical, len(storey.peak_drift)) == 0)[at]
        total = group_sum(at, force * carries * case.members.count[states.row], len(storey.peak_drift))
        shear_kn = shear_kn * divide(force, total[at]) + capacity.gravity_shear_kn
    has_own = ~np.isnan(own.peak_drift)
    return Drifts(
        np.where(has_own, own.peak_drift, peak),
        np.where(has_own, own.residual_drift, residual),
        np.where(has_own, own.unloading_drift, unloading),
        np.where(has_own, own.peak_shear_kn, shear_kn),
    )


def _storey_unloading(case: Case, frame: Frame, storey: Drifts) -> Floats:
    """Where the user gave the storey's backbone, it is that spring which unloads."""
    line = case.storey_states.row
    backbone = takeda.Backbone(*(values[line] for values in frame.backbone))
    hardening = frame.post_yield_ratio[line] * backbone.cracking_force / backbone.cracking_drift
    force = takeda.force_at(backbone, storey.peak_drift)
    force += hardening * np.maximum(storey.peak_drift - backbone.yield_drift, 0)
    given = ~np.isnan(case.storeys.yield_shear_kn[line])
    return np.where(given, takeda.unloading_drift(backbone, storey.peak_drift, force), np.nan)


def running_max(values: Floats, steps: Steps) -> Floats:
    values = values.copy()
    for later, earlier in steps:
        values[later] = np.fmax(values[later], values[earlier])
    return values


def _residuals(given: Floats, estimate: Floats, steps: Steps) -> Floats:
    """Without a given residual drift, the earlier one stands unless this event's estimate is larger."""
    residual = given_or(given, estimate)
    for later, earlier in steps:
        stands = np.isnan(given[later]) & (np.abs(residual[earlier]) >= estimate[later])
        residual[later] = np.where(stands, residual[earlier], residual[later])
    return residual


def carry(capacity: Capacity, event: Drifts, steps: Steps, model: CrackModel) -> tuple[Response, Floats]:
    """The members' states, and the residual drift that each event alone would be estimated to leave."""
    peak = np.nan_to_num(event.peak_drift)
    is_given = ~np.isnan(event.unloading_drift)
    unloading = given_or(event.unloading_drift, model.unloading_drift(capacity, peak))
    estimate = model.settings.residual_share * unloading
    residual = _residuals(event.residual_drift, estimate, steps)
    shear_kn = event.peak_shear_kn
    if (shear_kn >= 0).any():
        each = given_or(shear_kn, takeda.force_at(capacity.backbone, peak) + capacity.gravity_shear_kn)
        shear_kn = np.where(running_max(shear_kn, steps) >= 0, running_max(each, steps), np.nan)
    for later, earlier in steps:
        tied = (peak[earlier] == peak[later]) & ~is_given[later]
        governs = later[(peak[earlier] > peak[later]) | tied], earlier[(peak[earlier] > peak[later]) | tied]
        for values in (peak, unloading, is_given):
            values[governs[0]] = values[governs[1]]
    largest_rest = running_max(np.abs(residual), steps)
    is_given |= largest_rest > np.maximum(unloading, np.abs(residual))
    unloading = np.maximum(unloading, largest_rest)
    return Response(np.maximum(peak, unloading), unloading, residual, is_given, shear_kn), estimate


def storey_response(case: Case, storey: Drifts, members: Drifts, estimate: Floats, steps: Steps) -> StoreyResponse:
    """A storey without a drift of its own takes its members' largest peak and their mean residual drift."""
    at, size = case.storey_state, len(storey.peak_drift)
    count = case.members.count[case.member_states.row]
    member_peak = np.nan_to_num(members.peak_drift)
    peak = given_or(storey.peak_drift, group_max(at, member_peak, size))
    estimated = peak * divide(group_sum(at, estimate * count, size), group_sum(at, member_peak * count, size))
    measured = count * ~np.isnan(members.residual_drift)
    lean = np.copysign(
        group_mean(at, np.abs(members.residual_drift), measured, size),
        group_sum(at, np.nan_to_num(members.residual_drift), size),
    )
    given = np.where(np.isnan(storey.peak_drift), lean, storey.residual_drift)
    if case.survey is not None:
        seen = case.survey.residual_drift
        given = given_or(given, np.copysign(group_mean(at, np.abs(seen), count * ~np.isnan(seen), size), lean))
    own_peak = running_max(np.nan_to_num(storey.peak_drift), steps)
    return StoreyResponse(running_max(peak, steps), _residuals(given, estimated, steps), own_peak)


def event_max(states: States, values: Floats) -> Floats:
    return group_max(states.event, values, len(states.event_start))
