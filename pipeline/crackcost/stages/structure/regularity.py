"""Soft and eccentric storeys, by the Building Standard Law's two ratios on an elastic stiffness of our own.

Each storey racks on its own, as in Muto's method. So the bending of a tall wall, which adds drift to the storeys
above without straining them, does not make them soft. Stiffnesses are in kN per radian of storey drift.
"""

from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide, given_or, group_max, group_mean, group_sum
from crackcost.case.member_kinds import COLUMN, WALL
from crackcost.case.tables import Case
from crackcost.models import building_law, mechanics
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.models.takeda import Backbone
from crackcost.resources import config
from crackcost.stages.structure.capacity import Details

_PENTHOUSE_STOREYS = 2
_LEAST_RADIUS_MM = 1.0  # below which all members have the same place


class Regularity(NamedTuple):
    """By row of `storeys`. A ratio is NaN where it cannot be told, and in basements and penthouses."""

    stiffness_ratio: Floats
    is_soft: Flags
    eccentricity_ratio: Floats
    is_eccentric: Flags


class _Grid:
    """Values as [building, direction, storey]."""

    def __init__(self, case: Case) -> None:
        storeys = case.storeys
        self.shape = (len(case.buildings.building), 2, storeys.storey.max())
        self.at = (storeys.building, storeys.direction, storeys.storey - 1)
        self._cell = np.ravel_multi_index(self.at, self.shape)
        self._member_cell = self._cell[case.member_storey]

    def of_storeys(self, values: Floats) -> Floats:
        return group_max(self._cell, values, np.prod(self.shape), np.nan).reshape(self.shape)

    def sum_of_members(self, values: Floats) -> Floats:
        return group_sum(self._member_cell, values, np.prod(self.shape)).reshape(self.shape)

    def by_member(self, grid: Floats) -> Floats:
        return np.broadcast_to(grid, self.shape).ravel()[self._member_cell]


def regularity_of(case: Case, details: Details, storey_backbone: Backbone) -> Regularity:
    """`storey_backbone` counts only where the storeys table gives it."""
    members, grid, limits = case.members, _Grid(case), config("limits")["regularity"]
    member_kn = _member_stiffness_kn(case, details, grid)
    given_kn = storey_backbone.cracking_force / storey_backbone.cracking_drift
    given_kn = grid.of_storeys(np.where(case.storeys.yield_shear_kn > 0, given_kn, np.nan))
    stands = grid.sum_of_members(members.carries_floor) > 0
    stiffness_kn = given_or(given_kn, np.where(stands, grid.sum_of_members(member_kn), np.nan))
    weight_above_kn = _weight_above_kn(case, grid)
    counts = _is_main_storey(case, grid, weight_above_kn)
    stiffness_kn = np.where(counts, stiffness_kn, np.nan)

    ratio = building_law.stiffness_ratio(_design_shear(case, grid, weight_above_kn, counts) / stiffness_kn)
    # The ratio is low wherever the shear is high, as at the foot of a tall, even frame, or over a stiff basement.
    stiffest_above_kn = _next_above(np.fmax.accumulate(stiffness_kn[..., ::-1], axis=-1)[..., ::-1])
    is_soft = (ratio < limits["stiffness_ratio"]) & (stiffness_kn < limits["softer_than_above"] * stiffest_above_kn)
    walls_kn = grid.sum_of_members(member_kn * (members.structural & (members.kind == WALL)))
    is_under_walls = _next_above(walls_kn / stiffness_kn) >= limits["wall_share"]
    is_soft |= counts & stands & is_under_walls & (walls_kn < limits["walls_continued"] * _next_above(walls_kn))

    eccentricity = np.where(counts, _eccentricity_ratio(case, member_kn, grid), np.nan)[grid.at]
    return Regularity(ratio[grid.at], is_soft[grid.at], eccentricity, eccentricity > limits["eccentricity_ratio"])


def weights_carried(case: Case) -> Floats:
    """By row of `storeys`: its weight with all above it, in proportion. Without weights, the floors weigh the same."""
    grid, storeys = _Grid(case), case.storeys
    floors = group_max(storeys.building, storeys.storey, grid.shape[0])[storeys.building] - storeys.storey + 1
    return given_or(np.broadcast_to(_weight_above_kn(case, grid), grid.shape)[grid.at], floors)


def _next_above(grid: Floats) -> Floats:
    return np.concatenate([grid[..., 1:], np.full((*grid.shape[:-1], 1), np.nan)], axis=-1)


def _next_below(grid: Floats) -> Floats:
    return _next_above(grid[..., ::-1])[..., ::-1]


def _member_stiffness_kn(case: Case, details: Details, grid: _Grid) -> Floats:
    """Of the columns and walls, with their count. A column is as much softer as the beams let its joints turn."""
    members, mechanism, length_mm = case.members, details.mechanism, case.members.length_mm

    def bending(span_mm: Floats) -> Floats:
        return span_mm * mechanics.bending_drift_per_curvature_mm(span_mm, length_mm)

    # A shear wall bends as a cantilever of one storey, wherever it stands.
    span_mm = np.where(members.structural & (members.kind == WALL), length_mm, details.shear_span_mm)
    drift_per_n = mechanism.bending_per_n * bending(span_mm) / bending(details.shear_span_mm) + mechanism.shearing_per_n
    own_kn = members.count * members.carries_load / (1000 * drift_per_n)
    height_over_length = np.nan_to_num(case.storey_heights_mm[case.member_storey] / length_mm, nan=1)
    upright_kn, is_column = own_kn * height_over_length * members.is_vertical, members.kind == COLUMN
    columns_kn = grid.sum_of_members(upright_kn * is_column)
    beams_kn = grid.sum_of_members(own_kn / height_over_length * members.is_girder)
    # Beams that are listed on only some floors would make just those soft, since the others count as rigid.
    has_all_beams = ((beams_kn > 0) | (columns_kn == 0)).all(axis=-1, keepdims=True)
    turn_per_kn = divide(np.ones(1), beams_kn) * has_all_beams
    joints_per_kn = (turn_per_kn + np.nan_to_num(_next_below(turn_per_kn))) / 2
    return upright_kn * np.where(is_column, grid.by_member(1 / (1 + columns_kn * joints_per_kn)), 1)


def _weight_above_kn(case: Case, grid: _Grid) -> Floats:
    """[building, 1, storey]: of the storey and all above it; NaN in a building that lacks a storey's weight."""
    weight_kn = np.fmax.reduce(grid.of_storeys(case.storeys.weight_kn), axis=1, keepdims=True)
    top = group_max(case.storeys.building, case.storeys.storey, grid.shape[0])[:, None, None]
    weight_kn = np.where(np.arange(grid.shape[-1]) < top, weight_kn, 0)
    is_complete = ~np.isnan(weight_kn).any(axis=-1, keepdims=True)
    return np.where(is_complete, np.cumsum(weight_kn[..., ::-1], axis=-1)[..., ::-1], np.nan)


def _axial_load_kn(case: Case) -> Floats:
    """By member, with its count. A column that is loaded both ways has it on its first row."""
    members = case.members
    return members.count * members.axial_kn.clip(0) * (members.carries_floor & (members.twin_step >= 0))


def _is_main_storey(case: Case, grid: _Grid, weight_above_kn: Floats) -> Flags:
    """No basement and no penthouse. One that is only numbered shows by the little that it carries."""
    is_named = np.array([name.startswith(("B", "PH")) for name in case.storeys.name], bool)
    load_kn = given_or(weight_above_kn, grid.sum_of_members(_axial_load_kn(case)).sum(axis=1, keepdims=True))
    top = group_max(case.storeys.building, case.storeys.storey, grid.shape[0])[:, None, None]
    is_light = (load_kn > 0) & (load_kn < config("limits")["regularity"]["penthouse_share"] * _next_below(load_kn))
    is_light &= np.arange(grid.shape[-1]) >= top - _PENTHOUSE_STOREYS
    return (grid.of_storeys(is_named) == 0) & ~np.logical_or.accumulate(is_light, axis=-1)


def _design_shear(case: Case, grid: _Grid, weight_above_kn: Floats, counts: Flags) -> Floats:
    """Ai α, in proportion to the law's storey shears. Without weights, the floors weigh the same."""
    weight = given_or(weight_above_kn, np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]) * counts
    share = np.where(weight > 0, divide(weight, weight.max(axis=-1, keepdims=True)), np.nan)
    height_m = np.nansum(grid.of_storeys(case.storey_heights_mm) * counts, axis=-1, keepdims=True) / 1000
    return share * building_law.shear_distribution(share, building_law.design_period_s(height_m))


def _eccentricity_ratio(case: Case, member_kn: Floats, grid: _Grid) -> Floats:
    """Where the places leave it open, stiffness is taken to be centred and at the floor's edges: the least ratio."""
    members, limits = case.members, config("limits")["regularity"]
    size = grid.shape[0] * grid.shape[-1]
    floor: Ints = members.building * grid.shape[-1] + members.storey - 1
    places_mm = np.array([members.x_mm, members.y_mm])
    is_placed = members.is_vertical & ~np.isnan(places_mm).any(axis=0)
    places_mm = np.where(is_placed, places_mm, np.nan)

    def by_floor(values: Floats) -> Floats:
        return values.reshape(grid.shape[0], 1, -1)

    uprights = members.count * (members.carries_floor & (members.twin_step >= 0))
    load_kn = _axial_load_kn(case)
    load_kn = np.where(group_sum(floor, load_kn, size)[floor] > 0, load_kn, uprights)
    is_known = group_mean(floor, is_placed, load_kn, size) >= limits["placed_share"]
    top = group_max(members.building, members.storey, grid.shape[0], 1)
    floor_m2 = np.repeat(case.buildings.floor_area_m2 / top, grid.shape[-1])
    side_mm = 1000 * np.sqrt(given_or(floor_m2, limits["floor_per_member_m2"] * group_sum(floor, uprights, size)))
    # [axis, member] from the centre of mass, and [axis, floor] to the edge.
    offsets_mm = np.array([each - group_mean(floor, each, load_kn * is_placed, size)[floor] for each in places_mm])
    offsets_mm = np.nan_to_num(offsets_mm)
    edges_mm = np.array([np.fmax(group_max(floor, np.abs(each), size), side_mm / 2) for each in offsets_mm])

    across = 1 - members.direction
    offset_mm = offsets_mm[across, np.arange(len(floor))]
    spread_mm = edges_mm[across, floor] * ((members.count > 1) | ~is_placed)
    lateral_kn = grid.sum_of_members(member_kn)
    eccentricity_mm = divide(grid.sum_of_members(member_kn * offset_mm), lateral_kn)
    levers_mm2 = (offset_mm - grid.by_member(eccentricity_mm)) ** 2 + spread_mm**2
    torsional_kn_mm2 = grid.sum_of_members(member_kn * levers_mm2).sum(axis=1, keepdims=True)
    # An inventory of one direction leaves out the frames across it, which resist twisting too.
    along_mm = np.concatenate([by_floor(each) for each in edges_mm], axis=1)
    torsional_kn_mm2 = torsional_kn_mm2 + (lateral_kn[:, ::-1] == 0) * lateral_kn * along_mm**2
    is_told = by_floor(is_known) & (lateral_kn > 0) & (torsional_kn_mm2 > lateral_kn * _LEAST_RADIUS_MM**2)
    return building_law.eccentricity_ratio(eccentricity_mm, np.where(is_told, torsional_kn_mm2, np.nan), lateral_kn)
