"""The largest width and the number of cracks, flexural and shear.

From here on, the last axis is the member state, and an axis of samples may stand before it.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide, given_or
from crackcost.models import calibrated, shimazaki, takeda
from crackcost.models.arrays import Flags, Floats
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.observed import COMPUTED, Observed
from crackcost.stages.response.states import Response, Steps, running_max
from crackcost.stages.structure.capacity import Capacity

_TINY = 1e-12


class Pattern(NamedTuple):
    cracks: Floats
    largest_mm: Floats
    standing_mm: Floats  # what the largest would be if it closed as the others do when the shaking stops
    peak_mm: Floats | None = None  # under load, by geometry or regression


@dataclass(frozen=True)
class Widths:
    flexure: Pattern
    shear: Pattern
    shear_kn: Floats
    by_regression: Flags


class Scatter(NamedTuple):
    crack_length: Floats | float = 1.0
    crack_counts: Floats | float = 1.0
    failure_drift: Floats | float = 1.0


def widths_of(
    capacity: Capacity,
    response: Response,
    observed: Observed | None,
    model: CrackModel,
    scatter: Scatter | None = None,
    lasting: Steps | None = None,
) -> Widths:
    """Along the `lasting` steps no crack closes or narrows.

    With `scatter`, the widths under load are left out: no price depends on them.
    """
    length_factor, count_factor, _ = scatter or Scatter()
    peak, unloading = response.peak_drift, response.unloading_drift
    spread = peak if observed is None else np.maximum(peak, observed.implied_drift)
    open_share = model.open_share(capacity, spread)
    rest = np.maximum(running_max(np.abs(response.residual_drift), lasting or []), open_share * unloading)
    force_kn = takeda.force_at(capacity.backbone, spread)
    has_gravity = bool(capacity.gravity_shear_kn.any())
    shear_kn = force_kn + capacity.gravity_shear_kn if has_gravity else force_kn
    if (response.shear_kn >= 0).any():
        shear_kn = given_or(response.shear_kn, shear_kn)

    formed, onset = model.formed_share(spread), model.shear_onset(capacity, spread, response.shear_kn)
    flexural_cracks, full = (
        model.flexural_cracks(capacity, spread, force_kn, formed),
        model.shear_pattern(capacity, formed),
    )
    shear_cracks = full * onset
    if len(rows := np.flatnonzero(response.lesser_share < 1)):
        # The widest crack is at the end that turns most, but each half of a column has the cracks of its own end.
        drift = spread[..., rows] * response.lesser_share[rows]
        lesser = _cracks_at(capacity.take(rows), drift, response.shear_kn[rows], model)
        for cracks, of_lesser in zip((flexural_cracks, shear_cracks), lesser, strict=True):
            cracks[..., rows] = (cracks[..., rows] + of_lesser) / 2
    flexural_mm, shear_mm = model.widths_per_drift_mm(capacity, spread, onset)
    flexural_mm, shear_mm = flexural_mm * (flexural_cracks > 0) / count_factor, shear_mm * (onset > 0) / count_factor
    flexure, shear = (
        Pattern(cracks * length_factor, unloading * per_drift, rest * per_drift, None if scatter else peak * per_drift)
        for cracks, per_drift in ((flexural_cracks, flexural_mm), (shear_cracks, shear_mm))
    )

    if model.releases_shrinkage and capacity.shrinkage_width_mm.any():
        released_mm = capacity.shrinkage_width_mm * calibrated.onset(peak, capacity.backbone.cracking_drift)
        flexure = flexure._replace(
            largest_mm=flexure.largest_mm + released_mm, standing_mm=flexure.standing_mm + released_mm
        )

    held_share: Floats | float = 0.0
    if has_gravity:
        # Gravity stays on: a beam unloads only that far, and its cracks stand open by that much.
        held_share = np.minimum(capacity.gravity_shear_kn / np.maximum(shear_kn, _TINY), 1)
        held_mm = held_share * (peak - unloading) * shear_mm
        shear = shear._replace(largest_mm=shear.largest_mm + held_mm, standing_mm=shear.standing_mm + held_mm)
    if has_gravity and model.bills_gravity_cracks:
        held_mm = capacity.gravity_width_mm * (flexure.cracks > 0)
        flexure = flexure._replace(
            largest_mm=np.maximum(flexure.largest_mm, held_mm), standing_mm=np.maximum(flexure.standing_mm, held_mm)
        )

    def rest_share() -> Floats:
        return np.maximum(divide(rest, unloading, model.settings.residual_share), open_share)

    by_regression = np.zeros(1, bool)
    if model.settings.shear_width == "regression":
        shear, by_regression = _regression(capacity, response, shear, shear_kn, held_share, rest_share())
    bounded = model.shear_width_bound(capacity, peak, shear_kn)
    shear = shear._replace(largest_mm=bounded(shear.largest_mm), standing_mm=bounded(shear.standing_mm))
    if lasting:
        flexure, shear = (
            Pattern._make([*(running_max(values, lasting) for values in each[:3]), each.peak_mm])
            for each in (flexure, shear)
        )
    widths = Widths(flexure, shear, shear_kn, by_regression)
    return widths if observed is None else _as_observed(widths, observed, rest_share(), full * length_factor, model)


def _cracks_at(capacity: Capacity, drift: Floats, given_shear_kn: Floats, model: CrackModel) -> tuple[Floats, Floats]:
    """Flexural and shear."""
    formed, force_kn = model.formed_share(drift), takeda.force_at(capacity.backbone, drift)
    onset = model.shear_onset(capacity, drift, given_shear_kn)
    return model.flexural_cracks(capacity, drift, force_kn, formed), model.shear_pattern(capacity, formed) * onset


def _regression(
    capacity: Capacity,
    response: Response,
    geometric: Pattern,
    shear_kn: Floats,
    held_share: Floats | float,
    rest_share: Floats,
) -> tuple[Pattern, Flags]:
    """Shimazaki's widths. They hold up to yield; beyond it the force stays level, and the wider result counts."""
    fit = capacity.regression
    applies = ~np.isnan(capacity.concrete_shear_kn)
    ratio = np.nan_to_num(shear_kn / capacity.concrete_shear_kn)
    peak_mm = shimazaki.peak_width_mm(ratio, fit.alpha, np.where(applies, fit.beta, 1)) * (response.peak_drift > 0)
    unloaded_mm, held_mm = fit.residual_ratio * peak_mm, (1 - fit.residual_ratio) * peak_mm * held_share
    yielded = (response.peak_drift > capacity.backbone.yield_drift) & np.isnan(response.shear_kn)
    used = applies & ~(yielded & (geometric.largest_mm > unloaded_mm + held_mm))
    return Pattern(
        np.maximum(geometric.cracks, used & (peak_mm > 0)),
        np.where(used, unloaded_mm + held_mm, geometric.largest_mm),
        np.where(used, unloaded_mm * rest_share + held_mm, geometric.standing_mm),
        None if geometric.peak_mm is None else np.where(used, peak_mm, geometric.peak_mm),
    ), used


def _as_observed(
    widths: Widths, observed: Observed, rest_share: Floats, full_shear: Floats, model: CrackModel
) -> Widths:
    seen = observed.source != COMPUTED
    if not model.widths_follow_eq_6:
        # Shear cracks that the model does not expect yet are as many as their part of the opening says.
        shear_mm = np.nan_to_num(observed.shear_width_mm)
        full_shear = full_shear * divide(shear_mm, shear_mm + np.nan_to_num(observed.flexural_width_mm))

    def replaced(computed: Pattern, measured_mm: Floats, least_cracks: Floats | float) -> Pattern:
        width_mm = given_or(measured_mm, np.minimum(computed.largest_mm, observed.cap_mm))
        width_mm = np.where(observed.is_floor, np.maximum(width_mm, computed.largest_mm), width_mm)
        if not model.widths_follow_eq_6:
            # Where the model has a crack as wide as the measured one, its count stands.
            least_cracks = least_cracks * np.clip(2 - 2 * divide(computed.largest_mm, measured_mm, 1), 0, 1)
        cracks = np.where(measured_mm > 0, np.maximum(computed.cracks, least_cracks), computed.cracks * (width_mm > 0))
        closes_to = given_or(divide(computed.standing_mm, computed.largest_mm, np.nan), rest_share)
        return Pattern(
            np.where(seen, cracks, computed.cracks),
            np.where(seen, width_mm, computed.largest_mm),
            np.where(seen, width_mm * closes_to, computed.standing_mm),
            None if computed.peak_mm is None else np.where(seen & (width_mm == 0), 0, computed.peak_mm),
        )

    return replace(
        widths,
        flexure=replaced(widths.flexure, observed.flexural_width_mm, 1),
        shear=replaced(widths.shear, observed.shear_width_mm, np.maximum(full_shear, 1)),
    )
