"""What was seen, laid on a case's members. A row whose members differ is cut into portions that do not."""

from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import combine, find, group_max, group_sum, runs
from crackcost.case.journal import Journal
from crackcost.case.member_kinds import COLUMN
from crackcost.case.tables import DIRECTIONS, Case, CrackLog, Members, Sighting, States, Survey
from crackcost.inputs.study.survey import AMOUNTS, WIDTHS, Seen, classes_of, says_damage, values_of
from crackcost.inputs.tables.cells import identifier
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config


class Sheet(NamedTuple):
    """The survey or the crack log."""

    table: Table
    seen: Seen

    def members_seen(self, rows: Flags, size: int, from_class: int = 0) -> Floats:
        """By member: how many these rows of the table give a width or a class for."""
        tells = rows & says_damage(self.table) if self.table.raw.name == "survey" else rows
        seen = self.seen.take(np.flatnonzero(tells[self.seen.row]))
        return group_max(seen.member, seen.end * (classes_of(self.table, seen) >= from_class), size)


def with_members_counted(members: Members, sheets: list[Sheet], is_generated: Flags, journal: Journal) -> Members:
    """An inspector who counts more members than were generated for a row is right. One who exceeds a drawing is not."""
    count, most = members.count, _most_believed(members)
    for table, seen in sheets:
        is_beyond = (seen.end > members.count[seen.member]) & ~table.faulty()[seen.row]
        is_raised = is_beyond & is_generated[members.building[seen.member]] & (table.raw.name == "survey")
        is_raised &= seen.end <= most[seen.member]
        count = np.maximum(count, group_max(seen.member[is_raised], seen.end[is_raised], len(count)))
        count = np.maximum(count, count[np.arange(len(count)) + members.twin_step])
        is_beyond &= seen.end > count[seen.member]
        problems = {
            row: Message("more_than_the_row", counted=end, members=members.count[member])
            for row, member, end in zip(seen.row[is_beyond], seen.member[is_beyond], seen.end[is_beyond], strict=True)
        }
        table.fault(seen.row[is_beyond], "count", problems.__getitem__)
    raised = np.flatnonzero(count > members.count)
    labels = [f"{members.member[at]}: {members.count[at]:g} → {count[at]:g}" for at in raised]
    journal.notice("more_members_counted", members.building[raised], labels)
    return replace(members, count=count)


def _most_believed(members: Members) -> Floats:
    level, count = combine(members.building, members.storey), members.count * (members.twin_step >= 0)
    kind = combine(level, members.kind)
    columns = group_sum(level, count * (members.kind == COLUMN), len(level))[level]
    return config("inspection")["most_counted_factor"] * np.maximum(columns, group_sum(kind, count, len(kind))[kind])


def with_inspections(case: Case, survey: Sheet, log: Sheet, events: tuple[Ints, Ints], journal: Journal) -> Case:
    """`events` are those of the two tables' rows."""
    survey_event, log_event = events
    if not ((survey_event >= 0).any() or len(log.table)):
        return case
    described = np.concatenate([survey_event[says_damage(survey.table)], log_event])
    for at in np.setdiff1d(np.flatnonzero(case.events.survey_only), described).tolist():
        label = case.events.labels(np.array([at]))[0]
        survey.table.building_fault(case.events.building[at], Message("survey_empty", label=label))
    _note_lengths_without_count(case.members, survey, log, journal)
    sightings = _sightings(case.members, survey, survey_event) + _sightings(case.members, log, log_event)
    portions = _Portions(case, [survey.seen, log.seen])
    (entry, state), (crack, logged) = portions.states(survey.seen, survey_event), portions.states(log.seen, log_event)
    found = _survey(portions.case, survey, entry, state)
    has_length = ~np.isnan(found.crack_length_m[state])
    problem = Message("length_beside_crack_log")
    survey.table.fault(survey.seen.row[entry[np.isin(state, logged) & has_length]], "crack_length_m", problem)
    _clear_the_rest(portions, found, logged, state, journal)
    worst_logged = group_max(logged, classes_of(*log)[crack], len(found.damage_class), np.nan)
    rows = portions.case.member_states.row[
        state[classes_of(*survey)[entry].clip(max=jbdpa.SPALLED) > worst_logged[state]]
    ]
    journal.notice("log_narrower_than_survey", portions.case.members.building[rows], portions.case.members.member[rows])
    rows = log.seen.row[crack]
    length_m = log.table["length_m"][rows] * log.seen.share[crack]
    cracks = CrackLog(logged, log.table["width_mm"][rows], length_m, log.table["mode"][rows])
    return replace(portions.case, survey=found, crack_log=cracks if len(log.table) else None, sightings=sightings)


class _Portions:
    """The case, with each row cut wherever an entry of any event begins or ends. A column's two directions alike."""

    def __init__(self, case: Case, entries: list[Seen]) -> None:
        members = case.members
        self._lead = np.arange(len(members.count)) + np.minimum(members.twin_step, 0)
        self._span = int(members.count.max()) + 1
        leads = np.unique(self._lead)
        cuts = [leads * self._span]
        for seen in entries:
            for edge in (seen.first, seen.end):
                cuts.append((self._lead[seen.member] * self._span + edge)[edge < members.count[seen.member]])
        self._cuts = np.unique(np.concatenate(cuts).astype(int))
        lead, first = np.divmod(self._cuts, self._span)
        is_last = np.diff(lead, append=-1) != 0
        count = np.where(is_last, members.count[lead], np.roll(first, -1)) - first
        number = (np.arange(len(lead)) - np.searchsorted(lead, lead) + 1) * (count < members.count[lead])
        directions = 1 + (members.twin_step[lead] != 0)
        self._start, self.source = np.cumsum(directions) - directions, runs(lead, directions)
        cut = replace(
            members.take(self.source), count=np.repeat(count, directions), portion=np.repeat(number, directions)
        )
        states, self._counts = States.of(case.events, cut.building), members.count
        self.case = replace(
            case,
            members=cut,
            member_storey=case.member_storey[self.source],
            member_states=states,
            member_drifts=case.member_drifts.take(case.member_states.index(states.event, self.source[states.row])),
        )

    def states(self, seen: Seen, event: Ints) -> tuple[Ints, Ints]:
        """Pairs of entry and member state."""
        lead = self._lead[seen.member]
        low, high = (
            np.searchsorted(self._cuts, lead * self._span + np.minimum(edge, self._counts[seen.member]))
            for edge in (seen.first, seen.end)
        )
        entry = np.repeat(np.arange(len(low)), high - low)
        row = self._start[runs(low, high - low)] + (seen.member - lead)[entry]
        return entry, self.case.member_states.index(event[seen.row[entry]], row)


def _survey(case: Case, sheet: Sheet, entry: Ints, state: Ints) -> Survey:
    table, seen = sheet.table, sheet.seen.take(entry)
    survey = Survey(*np.full((len(fields(Survey)), len(case.member_states)), np.nan))
    survey.damage_class[state] = seen.damage_class
    for column in (*WIDTHS, "residual_drift", *AMOUNTS):
        getattr(survey, column)[state] = values_of(table, seen, column) * (seen.share if column in AMOUNTS else 1)
    # An area given for each direction of a column is that of its faces in that direction.
    area_m2 = survey.spalled_area_m2
    along_x = np.flatnonzero(case.members.twin_step[case.member_states.row] == 1)
    both_m2 = np.array([area_m2[along_x], area_m2[along_x + 1]])
    area_m2[along_x] = area_m2[along_x + 1] = np.where(
        np.isnan(both_m2).all(axis=0), np.nan, np.nansum(both_m2, axis=0)
    )
    return survey


def _clear_the_rest(portions: _Portions, survey: Survey, logged: Ints, surveyed: Ints, journal: Journal) -> None:
    """A log lists the cracks of a row, so its other members have none, unless the survey speaks of that row."""
    states, members = portions.case.member_states, portions.case.members
    keys = (states.event, portions.source[states.row])

    def is_in_row_of(some: Ints) -> Flags:
        return find(keys, (keys[0][some], keys[1][some])) >= 0

    is_clear = is_in_row_of(logged) & ~is_in_row_of(surveyed)
    is_clear[logged] = False
    survey.taken_as_uncracked[is_clear] = 1
    rows = states.row[is_clear]
    labels = [f"{members.member[at]} × {members.count[at]:g}" for at in rows]
    journal.notice("rest_of_logged_row", members.building[rows], labels)


def _note_lengths_without_count(members: Members, survey: Sheet, log: Sheet, journal: Journal) -> None:
    """A length that was measured on one member, or on all of a row together, would be billed for each of them."""
    has_amounts = np.fmax(*(values_of(survey.table, survey.seen, column) for column in AMOUNTS)) > 0
    buildings, labels = [], []
    for (table, seen), is_measured in ((survey, has_amounts), (log, True)):
        for at in np.flatnonzero(is_measured & ~table.given("count")[seen.row] & (seen.count > 1)):
            buildings.append(members.building[seen.member[at]])
            labels.append(f"{members.member[seen.member[at]]} × {seen.count[at]:g}")
    journal.notice("measured_times_count", np.array(buildings, int), labels)


def _sightings(members: Members, sheet: Sheet, event: Ints) -> list[Sighting]:
    """One for each row of the table, as it was written down."""
    (table, seen), is_log = sheet, sheet.table.raw.name == "crack_log"
    width_mm = table["width_mm"] if is_log else np.fmax(*(table[column] for column in WIDTHS))
    length_m = table["length_m" if is_log else "crack_length_m"]
    area_m2 = np.full(len(table), np.nan) if is_log else table["spalled_area_m2"]
    worst, count = (group_max(seen.row, each, len(table), np.nan) for each in (seen.damage_class, seen.count))
    if not is_log:
        count = np.bincount(seen.row, seen.count * seen.share, len(table))
    texts = [[identifier(text) for text in table[column]] for column in ("place", "photo", "note")]
    rows, first = np.unique(seen.row, return_index=True)
    return [
        Sighting(
            *(int(event[row]), table.raw.name, members.member[member], int(members.storey[member])),
            "xy" if share < 1 else DIRECTIONS[members.direction[member]],
            *(round(count[row]), worst[row], width_mm[row], length_m[row], area_m2[row]),
            *(each[row] for each in texts),
        )
        for row, member, share in zip(rows, seen.member[first], seen.share[first], strict=True)
    ]
