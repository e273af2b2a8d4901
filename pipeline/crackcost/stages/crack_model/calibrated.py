"""Our model: the paper's, with the departures of models/calibrated.py and the terms of config/calibration.toml."""

from collections.abc import Callable

import numpy as np

from crackcost.case.columns import given_or
from crackcost.models import calibrated, shimazaki, takahashi_nakano
from crackcost.models.arrays import Flags, Floats
from crackcost.resources import config
from crackcost.settings import CrackSettings
from crackcost.stages.crack_model.base import CrackModel, LogScatter
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.strength import SectionRules
from crackcost.stages.structure.surface import Surface

_TINY_KN = 1e-12


class Calibrated(CrackModel):
    def __init__(self, settings: CrackSettings) -> None:
        super().__init__(settings)
        self.terms = config("calibration")
        self.section_rules = SectionRules(
            caps_axial_stress=True,
            counts_opening_height=True,
            shears_on_sugano=True,
            always_spans_walls=True,
            slip_factor=self.terms["unloading"]["yield_drift_factor"],
        )
        self.widest_crack_taper = self.terms["smoothing"]["widest_crack_taper"]
        self.log_scatter = LogScatter(self.terms["unloading"]["log_std"], self.terms["growth"]["log_std"])

    def unloading_drift(self, capacity: Capacity, peak_drift: Floats) -> Floats:
        fitted = self.terms["unloading"]
        return calibrated.unloading_drift(
            capacity.backbone, peak_drift, fitted["yield_drift_factor"], fitted["kept_share"]
        )

    def formed_share(self, peak_drift: Floats) -> Floats:
        return calibrated.growth(peak_drift, self.terms["growth"]["drift_scale"])

    def flexural_cracks(
        self, capacity: Capacity, peak_drift: Floats, force_kn: Floats, formed: Floats | float
    ) -> Floats:
        uncracked = capacity.flexural_cracking_kn / np.maximum(force_kn, capacity.flexural_cracking_kn)
        spread = calibrated.cracked_fraction(uncracked, capacity.span_over_length)
        # A panel's cracks also lengthen across it, as its shear cracks do.
        fraction = given_or(
            capacity.cracked_fraction, spread * (1 - capacity.is_panel * (1 - formed)) * (uncracked < 1)
        )
        cracks = takahashi_nakano.flexural_cracks(fraction, capacity.length_mm, capacity.flexural_spacing_mm)
        return cracks * (peak_drift > capacity.backbone.cracking_drift)

    def shear_pattern(self, cracks: Floats) -> Floats:
        return cracks

    def shear_onset(self, capacity: Capacity, peak_drift: Floats, given_shear_kn: Floats) -> Floats:
        onset = calibrated.onset(peak_drift, capacity.shear_cracking_drift)
        if (given_shear_kn >= 0).any():
            seismic_kn = np.nan_to_num(given_shear_kn) - capacity.gravity_shear_kn
            onset = np.maximum(onset, calibrated.onset(seismic_kn, capacity.shear_cracking_kn))
        return onset

    def shear_count(self, capacity: Capacity, cracks: Floats) -> Floats:
        return calibrated.wall_n_s(self.settings.n_s, cracks * capacity.is_panel, self.largest_over_mean[1])

    def shear_width_bound(self, capacity: Capacity, peak_drift: Floats, shear_kn: Floats) -> Callable[[Floats], Floats]:
        """Up to Q_AS1 the residual width stays within Shimazaki's bound, unless the member has failed in shear."""
        band = self.terms["smoothing"]["bound_release"]
        limit_kn = np.nan_to_num(capacity.damage_control_kn, nan=_TINY_KN)
        failed = (peak_drift / capacity.backbone.yield_drift - 1) * capacity.fails_in_shear
        release = np.clip(np.maximum(shear_kn / (limit_kn * band) - 1 / band, failed), 0, 1)
        return lambda width_mm: calibrated.bounded_width_mm(width_mm, shimazaki.RESIDUAL_WIDTH_BOUND_MM, release)

    def spalled_share(
        self, surface: Surface, peak_drift: Floats, lesser_share: Floats, is_class_iv: Callable[[], Flags]
    ) -> Floats:
        ramp = (surface.spalling_start_drift, surface.spalling_full_drift, surface.spalling_share)
        share = calibrated.spalled_share(peak_drift, *ramp)
        return (share + calibrated.spalled_share(peak_drift * lesser_share, *ramp)) / 2 if share.any() else share
