"""The calibrated model's departures from the published method. These are ours, fitted to tests."""

from collections.abc import Sequence

import numpy as np

from crackcost.models import mechanics, takeda
from crackcost.models.arrays import Floats


def unloading_drift(
    backbone: takeda.Backbone, peak_drift: Floats, yield_drift_factor: float, kept_share: float
) -> Floats:
    """Takeda's rule with two corrections: bars slip, so yield comes later; and cracks close, so less is left."""
    softer = backbone._replace(yield_drift=backbone.yield_drift * yield_drift_factor)
    return kept_share * takeda.unloading_drift(softer, peak_drift, takeda.force_at(softer, peak_drift))


def growth(peak_drift: Floats, drift_scale: float) -> Floats:
    """The share of the full pattern that has formed."""
    return 1 - np.exp(peak_drift * (-1 / drift_scale))


def onset(peak_drift: Floats, cracking_drift: Floats) -> Floats:
    """From 0 at the cracking drift to 1 at twice that, so that no pattern appears all at once."""
    return np.clip(peak_drift / cracking_drift - 1, 0, 1)


def cracked_fraction(cracking_over_peak_moment: Floats, span_over_length: Floats) -> Floats:
    """The share of the length where a linear moment has passed cracking; the span is L / 2 or more."""
    uncracked = span_over_length * np.minimum(cracking_over_peak_moment, 1)
    return np.minimum(span_over_length - uncracked, 1) + np.maximum(1 - span_over_length - uncracked, 0)


def wall_n_s(n_s: Floats | float, cracks: Floats, largest_over_mean: float) -> Floats:
    """As many widest cracks as make the widths of all the cracks add up to the wall's shear opening."""
    return np.maximum(n_s, cracks / largest_over_mean)


def bounded_width_mm(width_mm: Floats, bound_mm: float, release: Floats) -> Floats:
    """A width held to a bound, which lets go by equal ratios as `release` goes from 0 to 1."""
    held_mm = np.array(width_mm * np.ones_like(release))
    beyond = np.flatnonzero((held_mm > bound_mm) & (release < 1))
    released = np.broadcast_to(release, held_mm.shape).ravel()[beyond]
    held_mm.flat[beyond] = bound_mm * (held_mm.flat[beyond] / bound_mm) ** released
    return held_mm


def spalled_share(peak_drift: Floats, start_drift: Floats, full_drift: Floats, full_share: Floats) -> Floats:
    """The share of the face that has lost its cover."""
    return full_share * mechanics.ramp(peak_drift, start_drift, full_drift)


def crack_depth_share(moment_over_yield: Floats, exponent: float) -> Floats:
    """Flexural cracks deepen with the load, and reach the neutral axis at yield."""
    return np.exp(exponent * np.log(np.maximum(moment_over_yield, 1e-6)))


def open_share(yield_over_peak_drift: Floats, plastic_share: float) -> Floats:
    """Of the widths on unloading, what yielded bars keep open however upright the member comes to rest."""
    return plastic_share * np.maximum(1 - yield_over_peak_drift, 0)


def wall_n_f(n_f: float, crack_mm: Floats, length_mm: Floats, spacing_mm: Floats, largest_over_mean: float) -> Floats:
    """As many widest cracks as make the widths in a hinge, half a crack's length high, add up to its opening."""
    return np.maximum(n_f, np.minimum(crack_mm / 2, length_mm) / spacing_mm / largest_over_mean)


def failure_terms(strength_ratio: Floats, axial_ratio: Floats, hoop_index: Floats, ductile_ratio: float) -> Floats:
    """1, ln(Qsu / Qmu), N / (b D Fc) and ln(p_w f_wy / Fc), as the last axis.

    Spare shear strength beyond `ductile_ratio`, tension, and more hoops than any test had, earn nothing.
    """
    columns = (
        np.log(np.minimum(strength_ratio, ductile_ratio)),
        np.maximum(axial_ratio, 0),
        np.log(np.minimum(hoop_index, 0.2)),
    )
    return np.stack([np.ones_like(strength_ratio), *columns], axis=-1)


def strength_loss_drift(terms: Floats, coefficients: Sequence[float]) -> Floats:
    """The drift at which a beam or column has lost a fifth of its strength."""
    return np.exp((terms * coefficients).sum(axis=-1))


def hinge_repair_share(drift_over_strength_loss: Floats, factors: Sequence[float]) -> Floats:
    """The share of alike hinges that are recast: an S-curve between two factors on the drift at which they fail."""
    progress = mechanics.ramp(drift_over_strength_loss, factors[0], factors[1])
    return progress * progress * (3 - 2 * progress)
