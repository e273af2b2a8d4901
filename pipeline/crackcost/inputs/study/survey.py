"""The survey: which members of which row the inspectors saw, and in what state."""

from dataclasses import dataclass, replace

import numpy as np

from crackcost.case.columns import Columns, combine, given_or, joined
from crackcost.case.member_kinds import have
from crackcost.case.tables import BOTH_DIRECTIONS, Members
from crackcost.inputs.study.member_names import find_members
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config

WIDTHS = ("flexural_width_mm", "shear_width_mm")
AMOUNTS = ("crack_length_m", "spalled_area_m2")
TALLIES = tuple(f"members_class_{level}" for level in range(6))


@dataclass(frozen=True)
class Seen(Columns):
    """Rows of the survey or the crack log, paired with members: once for each direction and counted class.

    The members of a row are numbered from the most damaged, and an entry speaks of `count` of them from `first` on.
    """

    row: Ints
    member: Ints
    share: Floats  # of a length: a row without a direction stands for both of an xy column's
    first: Floats
    count: Floats
    damage_class: Floats
    has_widths: Flags  # those of its row are its own
    has_amounts: Flags  # likewise the length and the area

    @property
    def end(self) -> Floats:
        return self.first + self.count


def _is_tallied(table: Table) -> Flags:
    return np.logical_or.reduce([(table[column] > 0) | table.faulty(column) for column in TALLIES])


def says_damage(table: Table) -> Flags:
    given = np.logical_or.reduce([table.given(column) for column in (*WIDTHS, "damage_class")])
    return (given & (table["count"] != 0)) | _is_tallied(table)


def inspected_rows(table: Table) -> Flags:
    """A row of the inspection sheet that was left blank says nothing, and neither does one of no members."""
    given = np.logical_or.reduce([table.given(column) for column in (*AMOUNTS, "residual_drift")])
    return says_damage(table) | (given & (table["count"] != 0))


def paired(table: Table, is_used: Flags, storey: Floats, members: Members) -> Seen:
    rows, member = find_members(table, is_used, storey, members, twin=BOTH_DIRECTIONS)
    everywhere, count = np.ones(len(rows), bool), given_or(table["count"][rows], members.count[member])
    damage_class = table["damage_class"][rows] if table.raw.name == "survey" else np.full(len(rows), np.nan)
    share = 1 / np.bincount(rows)[rows]
    return Seen(rows, member, share, np.zeros(len(rows)), count, damage_class, everywhere, everywhere)


def _occasions(table: Table, seen: Seen) -> Ints:
    """By entry: one number for each member and event."""
    return combine(seen.member, table["scenario"][seen.row], table["event"][seen.row])


def read_survey(table: Table, storey: Floats, members: Members) -> Seen:
    seen = paired(table, inspected_rows(table), storey, members)
    occasion = _occasions(table, seen)
    is_of_all = ~(table.given("count") | _is_tallied(table))[seen.row]
    with_all = np.isin(occasion, occasion[is_of_all])
    table.refuse_repeats((occasion[with_all],), seen.row[with_all], "member", "survey_repeated")
    is_bent = (table["flexural_width_mm"][seen.row] > 0) & ~have("bends", members.kind[seen.member])
    table.fault(seen.row[is_bent], "flexural_width_mm", Message("joint_does_not_bend"))
    seen = _by_class(table, seen)
    _check_states(table, seen)
    return _worst_first(table, seen)


def _by_class(table: Table, seen: Seen) -> Seen:
    """What else a row with counts by class gives is of its worst class; a length or an area, of `count` of those."""
    is_tallied = _is_tallied(table)[seen.row]
    counted = seen.take(np.flatnonzero(is_tallied))
    tallies = np.nan_to_num([table[column][counted.row] for column in TALLIES])
    worst = len(TALLIES) - 1 - np.argmax(tallies[::-1] > 0, axis=0)
    table.fault(counted.row[np.abs(counted.damage_class - worst) > 0], "damage_class", Message("class_is_not_worst"))
    of_worst = tallies[worst, np.arange(len(worst))]
    has_amounts = np.logical_or.reduce([table.given(column) for column in AMOUNTS])[counted.row]
    measured = np.where(has_amounts, given_or(table["count"][counted.row], of_worst), of_worst)
    table.fault(
        counted.row[has_amounts & ((measured > of_worst) | (measured == 0))], "count", Message("count_of_worst")
    )
    nowhere = np.zeros(len(worst), bool)
    entries = [
        seen.take(np.flatnonzero(~is_tallied)),
        replace(counted, count=measured, damage_class=worst.astype(float)),
        replace(counted, count=of_worst - measured, damage_class=worst.astype(float), has_amounts=nowhere),
    ]
    for level, count in enumerate(tallies):
        lesser = replace(
            counted, has_widths=nowhere, has_amounts=nowhere, damage_class=np.full(len(worst), 1.0 * level)
        )
        entries.append(replace(lesser, count=count * (level < worst)))
    seen = joined(entries)
    return seen.take(np.flatnonzero(seen.count > 0))


def values_of(table: Table, seen: Seen, column: str) -> Floats:
    """By entry of the survey."""
    return np.where(seen.has_amounts if column in AMOUNTS else seen.has_widths, table[column][seen.row], np.nan)


def _check_states(table: Table, seen: Seen) -> None:
    flexural_mm, shear_mm = (values_of(table, seen, column) for column in WIDTHS)
    is_undamaged = seen.damage_class == 0
    table.fault(
        seen.row[is_undamaged & (np.fmax(flexural_mm, shear_mm) > 0)], "damage_class", Message("class_0_with_width")
    )
    is_uncracked = is_undamaged | ((flexural_mm == 0) & (shear_mm == 0))
    has_length = values_of(table, seen, "crack_length_m") > 0
    table.fault(seen.row[is_uncracked & has_length], "crack_length_m", Message("no_crack_but_measured"))


def widest_mm_of(table: Table, seen: Seen) -> Floats:
    """By entry of either table."""
    if table.raw.name == "crack_log":
        return np.nan_to_num(table["width_mm"][seen.row])
    return np.nan_to_num(np.fmax(*(values_of(table, seen, column) for column in WIDTHS)))


def classes_of(table: Table, seen: Seen) -> Floats:
    """By entry of either table: the class that was given, or that of its widest crack if that is worse."""
    by_width = np.searchsorted([0, *config("damage")["class_limits_mm"]], widest_mm_of(table, seen))
    return np.fmax(seen.damage_class, by_width)


def _worst_first(table: Table, seen: Seen) -> Seen:
    """So the worst in one direction are taken to be the worst in the other, and at the next inspection."""
    occasion = _occasions(table, seen)
    order = np.lexsort((~seen.has_amounts, -widest_mm_of(table, seen), -classes_of(table, seen), occasion))
    seen = seen.take(order)
    return replace(seen, first=_before(occasion[order], seen.count))


def _before(group: Ints, count: Floats) -> Floats:
    """The sum of the earlier counts of each group. `group` does not fall."""
    before = np.cumsum(count) - count
    return before - before[np.searchsorted(group, group)]
