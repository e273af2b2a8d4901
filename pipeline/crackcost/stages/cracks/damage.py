"""Damage class and spalling of each member, and the residual capacity of each storey."""

from typing import NamedTuple

import numpy as np

from crackcost.case.columns import given_or, group_mean
from crackcost.case.tables import COLUMN, WALL, Case
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.inspection import COMPUTED, Observed
from crackcost.stages.cracks.widths import Widths
from crackcost.stages.response.states import Response
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.surface import Surface


class Damage(NamedTuple):
    crushed: Flags
    spalled_m2: Floats


def damage_of(
    capacity: Capacity,
    surface: Surface,
    response: Response,
    widths: Widths,
    observed: Observed | None,
    model: CrackModel,
) -> Damage:
    peak_drift = response.peak_drift
    crushed = peak_drift >= capacity.crushing_drift
    share = model.spalled_share(
        surface, peak_drift, response.lesser_share, lambda: damage_classes(widths, crushed, None) >= jbdpa.SPALLED
    )
    if observed is not None:
        computed = (observed.source == COMPUTED) | observed.is_floor
        crushed = (crushed & computed) | (observed.damage_class == jbdpa.CRUSHED)
        spalled = damage_classes(widths, crushed, observed) >= jbdpa.SPALLED
        share = np.maximum(share * computed, surface.spalling_share * (spalled & (observed.source != COMPUTED)))
    return Damage(crushed, share * surface.face_m2)


def damage_classes(widths: Widths, crushed: Flags, observed: Observed | None) -> Ints:
    classes = jbdpa.damage_class(
        np.maximum(widths.flexure.largest_mm, widths.shear.largest_mm),
        widths.flexure.cracks + widths.shear.cracks > 0,
        crushed,
        config("damage")["class_limits_mm"],
    )
    return classes if observed is None else np.maximum(classes, observed.damage_class.astype(classes.dtype))


def residual_capacity_pct(case: Case, capacity: Capacity, classes: Ints) -> Floats:
    """By storey state: the strength-weighted capacity factor of its columns and walls.

    Beam damage counts at the columns. An inventory does not say which adjoin, so the beams' mean stands for them.
    """
    factors = np.array([config("damage")["ductile_capacity"], config("damage")["brittle_capacity"]])
    row, at, size = case.member_states.row, case.storey_state, len(case.storey_states)
    kind = case.members.kind[row]
    factor = factors[(capacity.fails_in_shear | capacity.is_panel).astype(int), classes]
    strength = capacity.backbone.yield_force * (case.members.count * case.members.structural)[row]
    vertical = (kind == COLUMN) | (kind == WALL)
    beams = group_mean(at, factor, strength * ~vertical, size)
    factor = np.where(kind == COLUMN, np.fmin(factor, beams[at]), factor)
    # Rounded, so that a storey all in class I is at 95 % and not a hair below.
    return np.round(100 * given_or(group_mean(at, factor, strength * vertical, size), beams), 9)
