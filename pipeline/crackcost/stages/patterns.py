"""How many cracks have formed at a drift, in lengths of the pattern's longest crack."""

import numpy as np

from crackcost.columns import given_or
from crackcost.models import calibrated, takahashi_nakano
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.settings import CrackSettings
from crackcost.stages.capacity import Capacity


def largest_over_mean(settings: CrackSettings) -> tuple[float, float]:
    """For flexural and for shear cracks."""
    return takahashi_nakano.LARGEST_OVER_MEAN, takahashi_nakano.LARGEST_OVER_MEAN * settings.kappa_w


def formed_share(peak_drift: Floats, settings: CrackSettings) -> Floats | float:
    return calibrated.growth(peak_drift, config("calibration")["growth"]["drift_scale"]) if settings.calibrated else 1.0


def flexural_cracks(
    capacity: Capacity, peak_drift: Floats, force_kn: Floats, formed: Floats | float, settings: CrackSettings
) -> Floats:
    cracked = peak_drift > capacity.backbone.cracking_drift
    fraction = capacity.cracked_fraction
    if settings.calibrated:
        uncracked = capacity.flexural_cracking_kn / np.maximum(force_kn, capacity.flexural_cracking_kn)
        spread = calibrated.cracked_fraction(uncracked, capacity.span_over_length)
        # A panel's cracks also lengthen across it, as its shear cracks do.
        fraction = given_or(fraction, spread * (1 - capacity.is_panel * (1 - formed)) * (uncracked < 1))
    cracks = takahashi_nakano.flexural_cracks(fraction, capacity.length_mm, capacity.flexural_spacing_mm)
    return (cracks if settings.calibrated else np.maximum(cracks, 1)) * cracked


def shear_onset(capacity: Capacity, peak_drift: Floats, given_shear_kn: Floats, settings: CrackSettings) -> Floats:
    """The factor on the shear pattern for a member that has not, or has only just, cracked."""
    if not settings.calibrated:
        return peak_drift > capacity.backbone.cracking_drift
    onset = calibrated.onset(peak_drift, capacity.shear_cracking_drift)
    if (given_shear_kn >= 0).any():
        seismic_kn = np.nan_to_num(given_shear_kn) - capacity.gravity_shear_kn
        onset = np.maximum(onset, calibrated.onset(seismic_kn, capacity.shear_cracking_kn))
    return onset


def shear_count(capacity: Capacity, cracks: Floats, settings: CrackSettings) -> Floats | float:
    """n_s, the number of widest cracks that the shear opening makes."""
    if not settings.calibrated:
        return settings.n_s
    return calibrated.wall_n_s(settings.n_s, cracks * capacity.is_panel, largest_over_mean(settings)[1])


def opening_drift(
    capacity: Capacity, peak_drift: Floats, flexural_mm: Floats, shear_mm: Floats, settings: CrackSettings
) -> Floats:
    """Eq. 6 of Takahashi & Nakano read backwards: the unloading drift that these largest widths stand for."""
    n_s = shear_count(capacity, capacity.shear_cracks * formed_share(peak_drift, settings), settings)
    one = np.ones_like(peak_drift)
    flexural = takahashi_nakano.flexural_width_mm(one, capacity.flexural_crack_mm, settings.n_f)
    return flexural_mm / flexural + shear_mm / takahashi_nakano.shear_width_mm(
        one, capacity.length_mm, capacity.cos_angle, n_s
    )
