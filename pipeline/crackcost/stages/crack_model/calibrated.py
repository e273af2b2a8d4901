"""Our model: the paper's, with the departures of models/calibrated.py and the terms of config/calibration.toml."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crackcost.case.columns import given_or
from crackcost.case.journal import Journal
from crackcost.case.tables import Members
from crackcost.models import calibrated, jbdpa, mechanics, shimazaki, takahashi_nakano
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config
from crackcost.settings import CrackSettings
from crackcost.stages.crack_model import failure
from crackcost.stages.crack_model.base import CrackModel, Grading, LogScatter, Ruin
from crackcost.stages.structure.capacity import Capacity, Details
from crackcost.stages.structure.strength import SectionRules

FAILURE_COEFFICIENTS = ("constant", "on_strength_ratio", "on_axial_ratio", "on_hoop_index")
_TINY = 1e-12


class Calibrated(CrackModel):
    bills_gravity_cracks = False
    widths_follow_eq_6 = False
    repairs_hinges = True
    releases_shrinkage = True
    cracks_close_again = False

    def __init__(self, settings: CrackSettings) -> None:
        super().__init__(settings)
        self.terms, self.failure = config("calibration"), config("damage")["failure"]
        self.section_rules = SectionRules(
            caps_axial_stress=True,
            counts_opening_height=True,
            shears_on_sugano=True,
            is_continuous=True,
            girders_act_by_their_ends=True,
            always_spans_walls=True,
            assumes_flanges=True,
            slip_factor=self.terms["unloading"]["yield_drift_factor"],
        )
        self.widest_crack_taper = self.terms["smoothing"]["widest_crack_taper"]
        self.log_scatter = LogScatter(*(self.terms[fit]["log_std"] for fit in ("unloading", "beam_cracks", "failure")))

    def capacity(self, members: Members, journal: Journal) -> tuple[Capacity, Details]:
        capacity, details = super().capacity(members, journal)
        fitted = calibrated.strength_loss_drift(
            self.failure_terms(details), [self.terms["failure"][name] for name in FAILURE_COEFFICIENTS]
        )
        panel_loss, panel_crushing = (
            np.interp(capacity.brittle_share, [0, 1], self.failure[name])
            for name in ("panel_drifts", "panel_crushing_drifts")
        )
        least = self.failure["least_ductility"] * capacity.backbone.yield_drift
        loss = np.maximum(np.where(members.is_panel, panel_loss, fitted), least)
        crushing = np.maximum(self.failure["crushing_factor"] * loss, panel_crushing * members.is_panel)
        return replace(capacity, strength_loss_drift=loss, crushing_drift=crushing), details

    def failure_terms(self, details: Details) -> Floats:
        ductile_ratio = self.terms["smoothing"]["brittle_strength_ratios"][0]
        return calibrated.failure_terms(details.strength_ratio, details.axial_ratio, details.hoop_index, ductile_ratio)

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
        fraction = calibrated.cracked_fraction(uncracked, capacity.span_over_length)
        depth = calibrated.crack_depth_share(
            force_kn / capacity.flexural_strength_kn, self.terms["beam_cracks"]["depth_exponent"]
        )
        # A panel's cracks lengthen across it with the drift, as its shear cracks do.
        fraction = fraction * np.where(capacity.is_panel, formed, depth) * (uncracked < 1)
        if not np.isnan(capacity.cracked_fraction).all():
            fraction = given_or(capacity.cracked_fraction, fraction) * (peak_drift > capacity.backbone.cracking_drift)
        return takahashi_nakano.flexural_cracks(fraction, capacity.length_mm, capacity.flexural_spacing_mm)

    def shear_pattern(self, capacity: Capacity, formed: Floats | float) -> Floats:
        """In a beam or column, part of a shear crack is a flexural one that it continues."""
        new_share = self.terms["beam_cracks"]["new_shear_share"]
        return (
            capacity.shear_cracks
            * (new_share + capacity.is_panel.astype(capacity.shear_cracks.dtype) * (1 - new_share))
            * formed
        )

    def shear_onset(self, capacity: Capacity, peak_drift: Floats, given_shear_kn: Floats) -> Floats:
        onset = calibrated.onset(peak_drift, capacity.shear_cracking_drift) * capacity.shear_pattern_share
        if (given_shear_kn >= 0).any():
            seismic_kn = np.nan_to_num(given_shear_kn) - capacity.gravity_shear_kn
            onset = np.maximum(onset, calibrated.onset(seismic_kn, capacity.shear_cracking_kn))
        return onset

    def widths_per_drift_mm(self, capacity: Capacity, peak_drift: Floats, onset: Floats) -> tuple[Floats, Floats]:
        flexural_mm, shear_mm = super().widths_per_drift_mm(capacity, peak_drift, onset)
        # The first shear cracks are few, and so wider than their share of the pattern.
        opened = np.sqrt(onset)
        flexural_mm, shear_mm = flexural_mm * np.ones_like(peak_drift), shear_mm * opened
        rows = np.flatnonzero(capacity.is_panel)
        if len(rows):
            flexural_mm[..., rows], of_panels = self._panel_widths_mm(capacity, rows, peak_drift[..., rows])
            shear_mm[..., rows] = of_panels * opened[..., rows]
        return flexural_mm, shear_mm

    def _panel_widths_mm(self, capacity: Capacity, rows: Ints, peak_drift: Floats) -> tuple[Floats, Floats]:
        """A panel's shear opening is spread over all its cracks, and stops growing once it yields in flexure.

        Only as it fails in shear does the opening gather in the n_s cracks of a beam.
        """
        settings, share = self.settings, capacity.flexural_share[rows]
        length_mm, crack_mm, cos_angle = (
            capacity.length_mm[rows],
            capacity.flexural_crack_mm[rows],
            capacity.cos_angle[rows],
        )
        ductility = peak_drift / capacity.backbone.yield_drift[rows]
        gathered = (
            (1 - share)
            * capacity.brittle_share[rows] ** 2
            * mechanics.ramp(ductility, *self.terms["opening"]["localising_ductilities"])
        )
        # Yield is where unloading has it, or the web's cracks would narrow between the two.
        spread = (1 - share - gathered) / np.maximum(ductility / self.terms["unloading"]["yield_drift_factor"], 1)
        n_s = calibrated.wall_n_s(settings.n_s, capacity.shear_cracks[rows], self.largest_over_mean[1])
        n_f = calibrated.wall_n_f(
            settings.n_f, crack_mm, length_mm, capacity.flexural_spacing_mm[rows], self.largest_over_mean[0]
        )
        return (
            takahashi_nakano.flexural_width_mm(1 - gathered - spread, crack_mm, n_f),
            takahashi_nakano.shear_width_mm(gathered, length_mm, cos_angle, settings.n_s)
            + takahashi_nakano.shear_width_mm(
                spread * self.terms["opening"]["elastic_web_share"], length_mm, cos_angle, n_s
            ),
        )

    def open_share(self, capacity: Capacity, peak_drift: Floats) -> Floats:
        elastic_share = capacity.backbone.yield_drift / np.maximum(peak_drift, _TINY)
        return calibrated.open_share(elastic_share, self.terms["opening"]["hinge_open_share"])

    def shear_width_bound(self, capacity: Capacity, peak_drift: Floats, shear_kn: Floats) -> Callable[[Floats], Floats]:
        """Up to Q_AS1 the residual width stays within Shimazaki's bound, unless the member has failed in shear."""
        band = self.terms["smoothing"]["bound_release"]
        limit_kn = np.nan_to_num(capacity.damage_control_kn, nan=_TINY)
        failed = (peak_drift / capacity.backbone.yield_drift - 1) * capacity.brittle_share
        release = np.clip(np.maximum(shear_kn / (limit_kn * band) - 1 / band, failed), 0, 1)
        return lambda width_mm: calibrated.bounded_width_mm(width_mm, shimazaki.RESIDUAL_WIDTH_BOUND_MM, release)

    def grading(self, capacity: Capacity, drift: Floats, widest_mm: Floats, by_width: Ints) -> Grading:
        return failure.grading(capacity, drift, widest_mm, by_width)

    def ruin(self, capacity: Capacity, drift: Floats, lesser_share: Floats, widest_mm: Floats) -> Ruin:
        return failure.ruin(capacity, drift, lesser_share, failure.class_iv_ratio(capacity, drift, widest_mm))

    def seen_ruin(self, capacity: Capacity, drift: Floats, lesser_share: Floats, classes: Ints) -> Ruin:
        ratio = np.maximum(drift / capacity.strength_loss_drift, 1) * (classes >= jbdpa.SPALLED)
        return failure.ruin(capacity, drift, lesser_share, ratio)
