"""The largest width and the number of cracks, flexural and shear.

From here on, the last axis is the member state, and an axis of samples may stand before it.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide, given_or
from crackcost.models import shimazaki, takahashi_nakano, takeda
from crackcost.models.arrays import Flags, Floats
from crackcost.settings import CrackSettings
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.inspection import COMPUTED, Observed
from crackcost.stages.response.states import Response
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


def widths_of(
    capacity: Capacity,
    response: Response,
    observed: Observed | None,
    model: CrackModel,
    scatter: Scatter | None = None,
) -> Widths:
    """With `scatter`, the widths under load are left out: no price depends on them."""
    settings = model.settings
    length_factor, count_factor = scatter or Scatter()
    peak, unloading, rest = response.peak_drift, response.unloading_drift, np.abs(response.residual_drift)
    spread = peak if observed is None else np.maximum(peak, observed.implied_drift)
    force_kn = takeda.force_at(capacity.backbone, spread)
    has_gravity = bool(capacity.gravity_shear_kn.any())
    shear_kn = force_kn + capacity.gravity_shear_kn if has_gravity else force_kn
    if (response.shear_kn >= 0).any():
        shear_kn = given_or(response.shear_kn, shear_kn)
    formed = model.formed_share(spread)

    cracks = model.flexural_cracks(capacity, spread, force_kn, formed)
    onset = model.shear_onset(capacity, spread, response.shear_kn)
    if (response.lesser_share < 1).any():
        # The widest crack is at the end that turns most, but each half of a column has the cracks of its own end.
        lesser = spread * response.lesser_share
        lesser_formed = model.formed_share(lesser)
        lesser_kn = takeda.force_at(capacity.backbone, lesser)
        cracks = (cracks + model.flexural_cracks(capacity, lesser, lesser_kn, lesser_formed)) / 2
        lesser_onset = model.shear_onset(capacity, lesser, response.shear_kn)
        onset = (onset + lesser_onset * lesser_formed / np.maximum(formed, _TINY)) / 2
    cracks = cracks * length_factor
    per_drift = takahashi_nakano.flexural_width_mm(capacity.flexural_share, capacity.flexural_crack_mm, settings.n_f)
    per_drift = (cracks > 0) * per_drift / count_factor
    flexure = Pattern(cracks, unloading * per_drift, rest * per_drift, None if scatter else peak * per_drift)

    full = model.shear_pattern(capacity.shear_cracks * formed * length_factor)
    cracks = full * onset
    n_s = model.shear_count(capacity, full) * count_factor
    per_drift = takahashi_nakano.shear_width_mm(
        1 - capacity.flexural_share, capacity.length_mm, capacity.cos_angle, n_s
    )
    per_drift = per_drift * (cracks > 0)
    shear = Pattern(cracks, unloading * per_drift, rest * per_drift, None if scatter else peak * per_drift)

    held_share: Floats | float = 0.0
    if has_gravity:
        # Gravity stays on: a beam unloads only that far, and its cracks stand open by that much.
        held_share = np.minimum(capacity.gravity_shear_kn / np.maximum(shear_kn, _TINY), 1)
        held_mm = held_share * (peak - unloading) * per_drift
        shear = shear._replace(largest_mm=shear.largest_mm + held_mm, standing_mm=shear.standing_mm + held_mm)
        held_mm = capacity.gravity_width_mm * (flexure.cracks > 0)
        flexure = flexure._replace(
            largest_mm=np.maximum(flexure.largest_mm, held_mm),
            standing_mm=np.maximum(flexure.standing_mm, held_mm),
        )
    by_regression = np.zeros(1, bool)
    if settings.shear_width == "regression":
        shear, by_regression = _regression(capacity, response, shear, shear_kn, held_share, settings)
    bounded = model.shear_width_bound(capacity, peak, shear_kn)
    shear = shear._replace(largest_mm=bounded(shear.largest_mm), standing_mm=bounded(shear.standing_mm))
    widths = Widths(flexure, shear, shear_kn, by_regression)
    return widths if observed is None else _as_observed(widths, observed, response, full, settings)


def _rest_share(response: Response, settings: CrackSettings) -> Floats:
    return divide(np.abs(response.residual_drift), response.unloading_drift, settings.residual_share)


def _regression(
    capacity: Capacity,
    response: Response,
    geometric: Pattern,
    shear_kn: Floats,
    held_share: Floats | float,
    settings: CrackSettings,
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
        np.where(used, unloaded_mm * _rest_share(response, settings) + held_mm, geometric.standing_mm),
        None if geometric.peak_mm is None else np.where(used, peak_mm, geometric.peak_mm),
    ), used


def _as_observed(
    widths: Widths, observed: Observed, response: Response, full_shear: Floats, settings: CrackSettings
) -> Widths:
    seen = observed.source != COMPUTED
    rest_share = _rest_share(response, settings)

    def replaced(computed: Pattern, measured_mm: Floats, least_cracks: Floats | float) -> Pattern:
        width_mm = given_or(measured_mm, np.minimum(computed.largest_mm, observed.cap_mm))
        width_mm = np.where(observed.is_floor, np.maximum(width_mm, computed.largest_mm), width_mm)
        cracks = np.where(measured_mm > 0, np.maximum(computed.cracks, least_cracks), computed.cracks * (width_mm > 0))
        return Pattern(
            np.where(seen, cracks, computed.cracks),
            np.where(seen, width_mm, computed.largest_mm),
            np.where(seen, width_mm * rest_share, computed.standing_mm),
            None if computed.peak_mm is None else np.where(seen & (width_mm == 0), 0, computed.peak_mm),
        )

    return replace(
        widths,
        flexure=replaced(widths.flexure, observed.flexural_width_mm, 1),
        shear=replaced(widths.shear, observed.shear_width_mm, np.maximum(full_shear, 1)),
    )
