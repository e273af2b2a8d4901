"""The members table, checked and completed, as a row per member and direction."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from crackcost.case.columns import given_or, joined
from crackcost.case.journal import Journal
from crackcost.case.member_kinds import COLUMN, have
from crackcost.case.tables import BOTH_DIRECTIONS, Bars, Members, Mesh
from crackcost.inputs.study.member_checks import check_members
from crackcost.inputs.study.member_defaults import MemberDefaults
from crackcost.inputs.study.member_names import unique_names
from crackcost.inputs.tables.floors import Floors
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message
from crackcost.models.arrays import Floats, Ints

_AS_GIVEN = (
    *("width_mm", "depth_mm", "length_mm", "flexural_share", "neutral_axis_mm", "flange_length_mm"),
    *("flexural_spacing_mm", "shear_spacing_mm", "cracked_fraction", "x_mm", "y_mm", "grid"),
)
_ZERO_IF_EMPTY = (
    "end_length_mm",
    "boundary_width_mm",
    "boundary_depth_mm",
    "opening_length_mm",
    "opening_height_mm",
    "wing_length_mm",
    "wing_thickness_mm",
)


def read_members(table: Table, floors: Floors, journal: Journal) -> Members:
    """Faulty rows stay in, so that other tables can be checked."""
    kind = np.nan_to_num(table["kind"]).astype(int)
    storey = np.nan_to_num(floors.of_members(table, have("named_by_floor", kind), journal), nan=1)
    fill = MemberDefaults(table, kind, journal)
    width_mm, depth_mm = table["width_mm"], table["depth_mm"]
    is_round = table["shape"] == 1
    bars = fill.tension_bars(np.fmax(width_mm, table["boundary_width_mm"]), width_mm * depth_mm)
    bars_y = Bars(*given_or(table["tension_bars_y"], np.array(bars)))
    hoops = fill.hoops(bars.plain)
    hoops_y = Mesh(*given_or(fill.legs("hoops_y"), np.array(hoops)))
    fc_mpa = fill.constant("fc_mpa")
    columns: dict[str, Any] = {name: table[name] for name in _AS_GIVEN}
    columns |= {name: np.nan_to_num(table[name]) for name in _ZERO_IF_EMPTY}
    members = Members(
        building=table.building,
        member=unique_names(table, journal),
        storey=storey.astype(int),
        kind=kind,
        direction=_direction(table, kind, journal),
        twin_step=np.zeros(len(table), int),
        count=given_or(table["count"], 1),
        portion=np.zeros(len(table), int),
        is_round=is_round,
        shear_span_mm=fill.shear_span_mm(storey),
        span_is_given=table.given("shear_span_mm"),
        structural=fill.structural,
        secondary=fill.secondary,
        slab_bars_mm2=fill.slab_bars_mm2(),
        end_depth_mm=given_or(table["end_depth_mm"], depth_mm),
        fc_mpa=fc_mpa,
        fy_mpa=fill.steel_strength("fy_mpa", bars.plain),
        hoop_fy_mpa=fill.steel_strength("hoop_fy_mpa", hoops.plain),
        cover_mm=fill.cover_mm(np.minimum(width_mm, depth_mm)),
        tension_bars=bars,
        bundled=table["bundled"] == 1,
        total_bars=fill.total_bars(bars, bars_y),
        hoops=hoops,
        vertical_bars=fill.vertical_bars(hoops),
        axial_kn=fill.axial_kn(width_mm * depth_mm * np.where(is_round, np.pi / 4, 1) * fc_mpa / 1000),
        gravity_shear_kn=fill.gravity_shear_kn(),
        faces=fill.faces(),
        finish=fill.finish(),
        crack_angle_deg=fill.constant("crack_angle_deg"),
        **columns,
    )
    check_members(table, members, journal)
    return _by_direction(members, bars_y, hoops_y, np.nan_to_num(table["wing_length_y_mm"]))


def with_more(members: Members, more: Members) -> Members:
    both = joined([members, more])
    return both.take(_order(both))


def _order(members: Members) -> Ints:
    return np.lexsort((pd.factorize(members.member, sort=True)[0], members.storey, members.building))


def _direction(table: Table, kind: Ints, journal: Journal) -> Ints:
    empty = ~table.given("direction")
    journal.default("members", "direction", table.building[empty], "x", "our assumption", kind[empty])
    direction = np.nan_to_num(table["direction"]).astype(int)
    table.fault(
        (direction == BOTH_DIRECTIONS) & (kind != COLUMN),
        "direction",
        Message("only_columns_both_ways"),
    )
    return direction


def _by_direction(members: Members, bars_y: Bars, hoops_y: Mesh, wing_y_mm: Floats) -> Members:
    """Sorted, so that row order changes nothing, and with a second row for each xy column, turned."""
    order = _order(members)
    rows = np.repeat(order, 1 + (members.direction[order] == BOTH_DIRECTIONS))
    members = members.take(rows)
    turned = np.diff(rows, prepend=-1) == 0
    both = members.direction == BOTH_DIRECTIONS

    def turn(along_x: Floats, along_y: Floats) -> Floats:
        return np.where(turned, along_y, along_x)

    return replace(
        members,
        direction=np.where(both, turned, members.direction),
        twin_step=both * turn(np.array(1), np.array(-1)),
        width_mm=turn(members.width_mm, members.depth_mm),
        depth_mm=turn(members.depth_mm, members.width_mm),
        end_depth_mm=turn(members.end_depth_mm, members.width_mm),
        wing_length_mm=turn(members.wing_length_mm, wing_y_mm[rows]),
        neutral_axis_mm=turn(members.neutral_axis_mm, members.neutral_axis_mm * members.width_mm / members.depth_mm),
        tension_bars=Bars(*turn(np.array(members.tension_bars), np.array(bars_y)[:, rows])),
        hoops=Mesh(*turn(np.array(members.hoops), np.array(hoops_y)[:, rows])),
    )
