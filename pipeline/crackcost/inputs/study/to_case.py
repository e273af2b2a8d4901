"""One part of a study, checked table against table, as a case for the stages."""

from collections.abc import Collection

import numpy as np

from crackcost.case.columns import group_max
from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts, Events, States
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.buildings import read_buildings
from crackcost.inputs.study.events import read_events
from crackcost.inputs.study.members import read_members, require_members
from crackcost.inputs.study.motions import Motions
from crackcost.inputs.study.parts import Part
from crackcost.inputs.study.readings import note_readings
from crackcost.inputs.study.responses import Responses
from crackcost.inputs.study.storeys import read_storeys, storey_key
from crackcost.inputs.study.survey import inspected_rows, read_inspections
from crackcost.inputs.tables.floors import Floors
from crackcost.inputs.tables.typed import Table
from crackcost.inputs.tables.untyped import RawTable
from crackcost.models.arrays import Ints
from crackcost.resources import config

_TABLES = ("members", "buildings", "storeys", "responses", "motions", "survey", "crack_log")


def check_part(part: Part, journal: Journal, broken: Collection[str] = ()) -> Case:
    """Raises InputError with all the faults. With `broken` tables, only what needs none of them is checked."""
    faults: list[Fault] = []
    tables = {name: Table(part.tables.get(name, RawTable.absent(name)), part.buildings, faults) for name in _TABLES}
    size = len(part.buildings)
    floors = Floors(tables["members"], tables["storeys"], tables["responses"])
    members, member_rows = read_members(tables["members"], floors, journal)
    buildings = read_buildings(tables["buildings"], journal)
    if broken:
        raise InputError(faults)
    require_members(tables["members"])
    for table in tables.values():
        note_readings(table, journal)

    top_storey = group_max(members.building, members.storey, size, 1)
    number = {
        name: floors.of_rows(tables[name], top_storey) for name in ("storeys", "responses", "survey", "crack_log")
    }
    top_storey = np.maximum(top_storey, group_max(tables["storeys"].building, number["storeys"], size))
    responses, motions = (
        Responses(tables["responses"], number["responses"]),
        Motions(tables["motions"], top_storey),
    )
    member_keys = storey_key(members.building, members.storey, members.direction)
    keys = np.unique(np.concatenate([member_keys, responses.storey_keys, motions.storey_keys]))
    storeys = read_storeys(tables["storeys"], number["storeys"], keys, floors)
    named = np.flatnonzero(storeys.name != "")
    journal.notice(
        "storey_names", storeys.building[named], [f"{storeys.name[at]} = {storeys.storey[at]}" for at in named]
    )

    demands = [tables[name] for name in ("responses", "motions", "survey", "crack_log")]
    counted = [inspected_rows(table) if table is tables["survey"] else np.ones(len(table), bool) for table in demands]
    events, (response_event, motion_event, survey_event, log_event) = read_events(demands, counted, journal)
    _check_events(events, members.building, next((t for t in demands if t.raw.headers), demands[0]), faults)
    member_states, storey_states = States.of(events, members.building), States.of(events, storeys.building)
    case = Case(
        buildings=buildings,
        members=members,
        storeys=storeys,
        member_storey=np.searchsorted(keys, member_keys),
        events=events,
        member_states=member_states,
        storey_states=storey_states,
        member_drifts=Drifts.empty(len(member_states)),
        storey_drifts=Drifts.empty(len(storey_states)),
        survey=None,
        crack_log=None,
        motions=[],
        histories=[],
    )
    misplaced = tables["members"].faulty("member", "storey", "direction")[member_rows]
    responses.fill(case, response_event, part.attachments, journal)
    responses.check_coverage(case, group_max(members.building, misplaced, size) == 0)
    motions.fill(case, motion_event, part.attachments, journal)
    case = read_inspections(
        tables["survey"], number["survey"], survey_event, tables["crack_log"], number["crack_log"], log_event, case
    )
    if faults:
        raise InputError(faults)
    return case


def _check_events(events: Events, member_building: Ints, table: Table, faults: list[Fault]) -> None:
    size = len(table.buildings)
    counts, members = (
        np.bincount(events.building, minlength=size),
        np.bincount(member_building, minlength=size),
    )
    for building in np.flatnonzero((counts == 0) & (members > 0)).tolist():
        problem = "no response, motion or inspection belongs to this building. Add one, or correct its name."
        table.building_fault(building, problem)
    limit = config("limits")["member_states"]
    too_large = np.flatnonzero(counts * members > limit).tolist()
    for building in too_large:
        problem = f"members times events come to {counts[building] * members[building]:,}; the limit is {limit:,}."
        table.building_fault(building, f"{problem} Split the scenarios among several studies.")
    if too_large:
        raise InputError(faults)
