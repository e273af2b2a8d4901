"""How a storey's members work together: beams and columns in series, walls beside them. The model is ours."""

from dataclasses import dataclass

import numpy as np

from crackcost.case import COLUMN, WALL, Case
from crackcost.columns import Columns, divide, given_or, group_max, group_mean, group_sum
from crackcost.journal import Journal
from crackcost.models import mechanics, takeda
from crackcost.models.arrays import Flags, Floats
from crackcost.models.takeda import Backbone
from crackcost.resources import config
from crackcost.settings import AnalysisSettings


@dataclass(frozen=True)
class Sharing(Columns):
    """Each member's part of its storey's drift."""

    elastic: Floats
    plastic: Floats
    yield_drift: Floats
    unloading_at_yield: Floats

    def peak(self, storey_drift: Floats) -> Floats:
        return mechanics.series_part(storey_drift, self.yield_drift, self.elastic, self.plastic)

    def remaining(self, storey_drift: Floats) -> Floats:
        """Of a drift left without load, the stronger member keeps no more than it had at the storey's yield."""
        size = mechanics.series_part(np.abs(storey_drift), self.unloading_at_yield, self.elastic, self.plastic)
        return np.copysign(size, storey_drift)


@dataclass(frozen=True)
class Frame:
    sharing: Sharing
    backbone: Backbone  # by storey; NaN where nothing stands
    post_yield_ratio: Floats
    base_hinge_drift: Floats  # beyond which the columns hinge at the base, unpriced; NaN elsewhere


def frame_of(case: Case, backbone: Backbone, settings: AnalysisSettings, journal: Journal) -> Frame:
    members, storeys, line = case.members, case.storeys, case.member_storey
    size = len(storeys.storey)
    is_column, is_beam = members.kind == COLUMN, ~members.is_vertical
    has_height = ~np.isnan(storeys.height_mm[line])
    joint_mm = np.nan_to_num(group_mean(line, members.depth_mm, members.count * is_column, size))[line]
    # Joints are rigid, so the clear length takes the drift of the whole height or span.
    gross_mm = np.where(is_beam, members.length_mm + joint_mm, storeys.height_mm[line])
    amplified = np.where(has_height, np.maximum(gross_mm / members.length_mm, 1), 1)
    # Under the roof no column above takes half of the beams' moment.
    top = group_max(members.building, members.storey, len(case.buildings.building))[members.building]
    beam_lever = (1 + (members.storey == top)) * amplified * members.length_mm / case.storey_heights_mm[line]
    weight = members.count * np.where(is_beam, np.nan_to_num(beam_lever), 1)
    in_storey = Backbone(
        backbone.cracking_force * weight,
        backbone.cracking_drift / amplified,
        backbone.yield_force * weight,
        backbone.yield_drift / amplified,
    )
    columns, beams, walls = (
        _parallel(in_storey, line, rows, size) for rows in (is_column, is_beam, members.kind == WALL)
    )
    in_series = (columns.yield_force > 0) & (beams.yield_force > 0)

    strength = np.minimum(columns.yield_force, beams.yield_force)
    column_drift, beam_drift = takeda.drift_at(columns, strength), takeda.drift_at(beams, strength)
    cracking = np.minimum(columns.cracking_force, beams.cracking_force)
    cracking_drift = takeda.drift_at(columns, cracking) + takeda.drift_at(beams, cracking)
    series = Backbone(cracking, cracking_drift, strength, column_drift + beam_drift)
    band = config("members")["storey"]["equal_strength_band"]
    elastic = (column_drift / series.yield_drift)[line]
    plastic = mechanics.series_plastic_share(columns.yield_force, beams.yield_force, band)[line]
    shares = in_series[line] & (members.kind != WALL)
    base_hinges = in_series & (storeys.storey == 1) & (beams.yield_force < columns.yield_force)
    # A hinge at one of a column's two ends turns with all of the plastic drift.
    column_plastic = np.where(base_hinges[line] & settings.base_hinges, (1 + plastic) / 2, plastic)
    sharing = Sharing(
        elastic=amplified * np.where(shares, np.where(is_beam, 1 - elastic, elastic), 1),
        plastic=amplified * np.where(shares, np.where(is_beam, 1 - plastic, column_plastic), 1),
        yield_drift=np.where(shares, series.yield_drift[line], 0),
        unloading_at_yield=np.where(shares, takeda.unloading_drift(series, series.yield_drift, strength)[line], 0),
    )

    # On a fixed base, a frame with weak beams holds until its columns hinge there too.
    gain = np.where(base_hinges, (columns.yield_force + beams.yield_force) / (2 * strength), 1)
    series = series._replace(yield_force=strength * gain, yield_drift=series.yield_drift * gain)
    frame = np.where(in_series, series, columns)
    both = Backbone(*np.concatenate([frame, walls], axis=1))
    whole = _parallel(both, np.tile(np.arange(size), 2), both.yield_force > 0, size)
    _note_missing_heights(case, journal)
    return Frame(
        sharing,
        _overridden(case, whole, journal),
        given_or(storeys.post_yield_ratio, settings.post_yield_ratio),
        np.where(base_hinges & (not settings.base_hinges), column_drift + beam_drift, np.nan),
    )


def _parallel(springs: Backbone, group: Floats, rows: Flags, size: int) -> Backbone:
    """Side by side, forces and secant stiffnesses add up. A group without springs is NaN."""
    points = []
    for force, drift in (springs[:2], springs[2:]):
        total = group_sum(group[rows], force[rows], size)
        stiffness = group_sum(group[rows], force[rows] / drift[rows], size)
        points += [np.where(total > 0, total, np.nan), divide(total, stiffness, np.nan)]
    return Backbone(*points)


def _overridden(case: Case, computed: Backbone, journal: Journal) -> Backbone:
    storeys, constants = case.storeys, config("members")["storey"]
    given = ~np.isnan(storeys.yield_shear_kn)
    share, softening = constants["cracking_share"], constants["yield_stiffness_ratio"]
    bare = storeys.building[given & np.isnan(storeys.cracking_shear_kn)]
    value = f"{share:.2f} Q_y, K_y / K_0 = {softening:g}"
    journal.default("storeys", "cracking_shear_kn", bare, value, "Takahashi & Nakano, section 4")
    own = Backbone(
        given_or(storeys.cracking_shear_kn, share * storeys.yield_shear_kn),
        given_or(storeys.cracking_drift, share * softening * storeys.yield_drift),
        storeys.yield_shear_kn,
        storeys.yield_drift,
    )
    return Backbone(*np.where(given, own, computed))


def _note_missing_heights(case: Case, journal: Journal) -> None:
    storeys = case.storeys
    by_storey = np.zeros(len(storeys.storey), bool)
    by_storey[case.storey_states.row[~np.isnan(case.storey_drifts.peak_drift)]] = True
    by_storey |= np.isin(storeys.building, [case.events.building[motion.event] for motion in case.motions])
    peopled = np.bincount(case.member_storey, minlength=len(by_storey)) > 0
    no_height = storeys.building[by_storey & peopled & np.isnan(storeys.height_mm)]
    journal.default("storeys", "height_mm", no_height, "L", "our assumption")
