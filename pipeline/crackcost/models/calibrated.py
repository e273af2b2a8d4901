"""The calibrated model's departures from the published method. These are ours, fitted to tests."""

import numpy as np

from crackcost.models import takeda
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
    """A width held to a bound, which lets go as `release` goes from 0 to 1."""
    return width_mm - np.maximum(width_mm - bound_mm, 0) * (1 - release)


def spalled_share(peak_drift: Floats, start_drift: Floats, full_drift: Floats, full_share: Floats) -> Floats:
    """The share of the face that has lost its cover."""
    return full_share * np.clip((peak_drift - start_drift) / (full_drift - start_drift), 0, 1)
