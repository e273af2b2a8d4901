"""The crack log: on which members of a row each crack lies."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from crackcost.case.columns import combine, first_rows, group_max
from crackcost.case.member_kinds import have
from crackcost.case.tables import Members
from crackcost.inputs.study.survey import Seen, classes_of, paired, widest_mm_of
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message
from crackcost.models.arrays import Floats, Ints


def read_crack_log(table: Table, storey: Floats, members: Members, survey: Table, surveyed: Seen) -> Seen:
    """Cracks of one place lie on the same members, in every event. Places share members only if the row is short."""
    seen = paired(table, table.given("member"), storey, members)
    is_bent = (table["mode"][seen.row] == 0) & ~have("bends", members.kind[seen.member])
    table.fault(seen.row[is_bent], "mode", Message("joint_does_not_bend"))
    if not len(seen.row):
        return seen
    sequence = combine(seen.member, table["scenario"][seen.row])
    place = combine(sequence, table["place"][seen.row])
    lead = first_rows(place)
    count, widest_mm, damage_class = (
        group_max(place, each, len(lead)) for each in (seen.count, widest_mm_of(table, seen), classes_of(table, seen))
    )
    worse = _worse_elsewhere(table, seen.take(lead), damage_class, survey, surveyed)
    first, taken = np.zeros(len(lead)), np.zeros(sequence.max() + 1)
    for at in np.argsort(-widest_mm, kind="stable"):
        own, size = sequence[lead[at]], members.count[seen.member[lead[at]]]
        first[at] = max(min(max(taken[own] % size, worse[at]), size - count[at]), 0)
        taken[own] = first[at] + count[at]
    return replace(seen, first=first[place])


def _worse_elsewhere(log: Table, places: Seen, damage_class: Floats, survey: Table, surveyed: Seen) -> Floats:
    """By place: how many of its row the survey has in a worse class, so that a hairline does not stand for those."""
    entries: dict[int, list[int]] = defaultdict(list)
    for at, member in enumerate(surveyed.member.tolist()):
        entries[member].append(at)
    classes, ends, worse = classes_of(survey, surveyed), surveyed.end, np.zeros(len(damage_class))
    scenarios, names = (survey[column][surveyed.row] for column in ("scenario", "place"))
    for at, (row, member) in enumerate(zip(places.row, places.member, strict=True)):
        own: Ints = np.array(entries[member], int)
        scenario, place = log["scenario"][row], log["place"][row]
        is_worse = (classes[own] > damage_class[at]) & (np.isin(scenarios[own], ["", scenario]) | (not scenario))
        is_here = (names[own] == place) & bool(place) & surveyed.has_widths[own]
        worse[at] = surveyed.first[own[is_here]].min() if is_here.any() else ends[own[is_worse]].max(initial=0)
    return worse
