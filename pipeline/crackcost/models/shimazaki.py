"""Shear crack width from shear force, and five allowable shears (Shimazaki). Ratios are fractions here."""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Flags, Floats

RESIDUAL_WIDTH_BOUND_MM = 0.3
_SLACK = 0.02  # for the rounding of Table 1
_SMALLEST_BETA = 0.5  # ours: below it the width is mostly the regression's error, whose standard is 0.86


class Regression(NamedTuple):
    alpha: Floats
    beta: Floats
    residual_ratio: Floats


class AllowableShears(NamedTuple):
    column_long: Floats
    beam_long: Floats
    damage_control: Floats
    column_short: Floats
    beam_short: Floats


def regression(
    width_mm: Floats, tension_ratio: Floats, hoop_ratio: Floats, shear_span_ratio: Floats, axial_ratio: Floats
) -> Regression:
    """Eq. 2 and 3: α', β and R."""
    p_t, p_w, inverse_span = 100 * tension_ratio, 100 * hoop_ratio, 1 / shear_span_ratio
    return Regression(
        -0.43 + 0.51 * p_t + 0.47 * p_w + 0.94 * inverse_span + 5.77 * axial_ratio,
        13.0 - 0.0183 * width_mm - 2.29 * p_t + 2.94 * p_w - 7.15 * inverse_span - 9.66 * axial_ratio,
        -0.396 + 0.382 * p_t - 0.283 * p_w + 0.867 * inverse_span,
    )


def in_range(
    width_mm: Floats,
    effective_depth_mm: Floats,
    fc_mpa: Floats,
    tension_ratio: Floats,
    hoop_fy_mpa: Floats,
    hoop_ratio: Floats,
    shear_span_ratio: Floats,
    axial_ratio: Floats,
    fit: Regression,
) -> Flags:
    """Inside Table 1 (which is wider than the text says, in b and σ_B), with β and R that make sense."""
    inside = (fit.alpha > 0) & (fit.beta >= _SMALLEST_BETA) & (fit.residual_ratio > 0) & (fit.residual_ratio <= 1)
    for values, low, high in (
        (width_mm, 160, 320),
        (effective_depth_mm, 175, 352),
        (fc_mpa, 22.2, 57.7),
        (tension_ratio, 0.0059, 0.0212),
        (hoop_fy_mpa, 289, 1317),
        (hoop_ratio, 0.001, 0.014),
        (shear_span_ratio, 1.11, 4.30),
        (axial_ratio, 0, 0.20),
    ):
        inside = inside & (values >= low * (1 - _SLACK)) & (values <= high * (1 + _SLACK))
    return inside


def peak_width_mm(shear_ratio: Floats, alpha: Floats, beta: Floats) -> Floats:
    """Eq. 1, for Q / (f_s b j) with the short-term f_s. The residual width is R times this."""
    return np.maximum(shear_ratio - alpha, 0) / beta


def repair_limit_ratio(fit: Regression, width_mm: float = RESIDUAL_WIDTH_BOUND_MM) -> Floats:
    """Eq. 4 as eq. 1 and 3 give it, α' + 0.3 β / R; the paper prints (α' + 0.3 β) / R."""
    return fit.alpha + width_mm * fit.beta / fit.residual_ratio


def allowable_shears_n(
    width_mm: Floats,
    lever_arm_mm: Floats,
    long_term_fs_mpa: Floats,
    shear_span_ratio: Floats,
    hoop_ratio: Floats,
    hoop_fy_mpa: Floats,
) -> AllowableShears:
    """Formulas 1 to 5 of section 3. Hoops below p_w = 0.002 add nothing, nor do those beyond 0.012."""
    alpha = np.clip(4 / (shear_span_ratio + 1), 1, 1.5)
    long_term, short_term = long_term_fs_mpa, 1.5 * long_term_fs_mpa
    hoops = 0.5 * (np.clip(hoop_ratio, 0.002, 0.012) - 0.002)
    stresses = (
        alpha * long_term,
        alpha * long_term + hoops * np.minimum(hoop_fy_mpa / 1.5, 200),
        2 / 3 * alpha * short_term + hoops * np.minimum(hoop_fy_mpa, 390),
        short_term + hoops * np.minimum(hoop_fy_mpa, 600),
        alpha * short_term + hoops * np.minimum(hoop_fy_mpa, 600),
    )
    return AllowableShears(*(width_mm * lever_arm_mm * stress for stress in stresses))
