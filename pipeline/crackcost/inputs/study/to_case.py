"""One part of a study, checked table against table, as a case for the stages."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import group_max
from crackcost.case.journal import Journal
from crackcost.case.tables import Buildings, Case, Drifts, Events, Members, States
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.added_walls import with_secondary_walls
from crackcost.inputs.study.buildings import read_buildings
from crackcost.inputs.study.events import read_events
from crackcost.inputs.study.generated import UNCHECKED, UNCHECKED_JA, check_ledger_rows, generate_tables
from crackcost.inputs.study.ledger import read_ledger
from crackcost.inputs.study.members import read_members
from crackcost.inputs.study.motions import Motions
from crackcost.inputs.study.parts import DEMANDS, Part
from crackcost.inputs.study.readings import note_readings
from crackcost.inputs.study.responses import Responses
from crackcost.inputs.study.site_runs import in_every_run, site_runs
from crackcost.inputs.study.soil import with_soil
from crackcost.inputs.study.storeys import read_storeys, storey_key, with_usual_weights
from crackcost.inputs.study.survey import inspected_rows, read_inspections
from crackcost.inputs.tables.floors import Floors
from crackcost.inputs.tables.typed import Table
from crackcost.inputs.tables.untyped import RawTable
from crackcost.models.arrays import Ints
from crackcost.resources import config

_TABLES = ("members", "buildings", "storeys", "responses", "motions", "survey", "crack_log")


class Stock(NamedTuple):
    """A part's tables, with its buildings and their members read."""

    tables: dict[str, Table]
    buildings: Buildings
    floors: Floors
    members: Members


def read_stock(part: Part, faults: list[Fault], journal: Journal, broken: Collection[str] = ()) -> Stock:
    """A part has given inventories or ledger rows, never both. The latter's members and storeys are generated here."""
    tables = {name: Table(part.tables.get(name, RawTable.absent(name)), part.buildings, faults) for name in _TABLES}
    is_generated = not len(tables["members"]) and "members" not in broken
    ledger = read_ledger(tables["buildings"], is_generated, journal)
    buildings = read_buildings(tables["buildings"], ledger, is_generated, part.places, journal)
    if is_generated:
        if "buildings" not in broken:
            check_ledger_rows(tables["buildings"], tables["members"], ledger)
        if faults or broken:
            raise InputError(faults)
        made = generate_tables(tables["buildings"], ledger, buildings, tables["storeys"], journal)
        tables |= {raw.name: Table(raw, part.buildings, faults) for raw in made}
    elif tables["members"].has("caution"):
        cautions = tables["members"]["caution"]
        unchecked = tables["members"].building[(cautions == UNCHECKED) | (cautions == UNCHECKED_JA)]
        buildings.is_screening[unchecked] = True
    floors = Floors(tables["members"], tables["storeys"], tables["responses"])
    members = read_members(tables["members"], floors, journal)
    if not (is_generated or faults or broken):
        members = with_secondary_walls(members, tables["buildings"], buildings, floors, journal)
    return Stock(tables, buildings, floors, members)


def check_part(part: Part, journal: Journal, broken: Collection[str] = ()) -> Case:
    """Raises InputError with all the faults. With `broken` tables, only what needs none of them is checked."""
    faults: list[Fault] = []
    tables, buildings, floors, members = read_stock(part, faults, journal, broken)
    size = len(part.buildings)
    if broken:
        raise InputError(faults)
    for table in tables.values():
        note_readings(table, journal)
    tables |= zip(DEMANDS, in_every_run([tables[name] for name in DEMANDS], part.earthquakes), strict=True)
    is_weighed = np.isin(np.arange(size), tables["storeys"].building[tables["storeys"].given("weight_kn")])
    can_be_shaken = is_weighed | (buildings.floor_area_m2 > 0)
    runs = site_runs(
        part.earthquakes, tables, buildings, members, can_be_shaken, part.scatter, part.attachments, faults, journal
    )

    top_storey = group_max(members.building, members.storey, size, 1)
    number = {
        name: floors.of_rows(tables[name], top_storey) for name in ("storeys", "responses", "survey", "crack_log")
    }
    top_storey = np.maximum(top_storey, group_max(tables["storeys"].building, number["storeys"], size))
    responses, motions = (
        Responses(tables["responses"], number["responses"]),
        Motions(tables["motions"], top_storey),
    )
    at_sites = Motions(Table(runs.motions, part.buildings, faults), top_storey, runs.strength)
    member_keys = storey_key(members.building, members.storey, members.direction)
    keys = np.unique(np.concatenate([member_keys, responses.storey_keys, motions.storey_keys, at_sites.storey_keys]))
    storeys = read_storeys(tables["storeys"], number["storeys"], keys, floors)
    storeys = with_usual_weights(storeys, buildings, np.unique(at_sites.table.building), is_weighed, journal)
    storeys = with_soil(storeys, tables["buildings"], buildings, journal)
    named = np.flatnonzero(storeys.name != "")
    journal.notice(
        "storey_names", storeys.building[named], [f"{storeys.name[at]} → {storeys.storey[at]}" for at in named]
    )

    demands = [tables["responses"], tables["motions"], at_sites.table, tables["survey"], tables["crack_log"]]
    counted = [inspected_rows(table) if table is tables["survey"] else np.ones(len(table), bool) for table in demands]
    events, (response_event, motion_event, site_event, survey_event, log_event) = read_events(demands, counted, journal)
    _check_events(events, members.building, next((t for t in demands if t.raw.headers), demands[0]), part, faults)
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
        sites=runs.sites,
    )
    misplaced = tables["members"].faulty("member", "storey", "direction")
    responses.fill(case, response_event, part.attachments, journal)
    responses.check_coverage(case, group_max(tables["members"].building, misplaced, size) == 0)
    motions.fill(case, motion_event, part.attachments, journal)
    at_sites.fill(case, site_event, part.attachments, journal)
    case = read_inspections(
        tables["survey"], number["survey"], survey_event, tables["crack_log"], number["crack_log"], log_event, case
    )
    if faults:
        # A row that stands in every run has its faults in each.
        raise InputError(dict.fromkeys(faults))
    return case


def _check_events(events: Events, member_building: Ints, table: Table, part: Part, faults: list[Fault]) -> None:
    size = len(table.buildings)
    counts, members = (
        np.bincount(events.building, minlength=size),
        np.bincount(member_building, minlength=size),
    )
    is_off_the_map = np.array([name in part.earthquakes.faults for name in part.buildings])
    for building in np.flatnonzero((counts == 0) & (members > 0) & ~is_off_the_map).tolist():
        problem = "no response, motion or inspection belongs to this building. Add one, or correct its name."
        table.building_fault(building, problem)
    limit = config("limits")["member_states"]
    too_large = np.flatnonzero(counts * members > limit).tolist()
    for building in too_large:
        problem = f"members times events come to {counts[building] * members[building]:,}; the limit is {limit:,}."
        table.building_fault(building, f"{problem} Split the scenarios among several studies.")
    if too_large:
        raise InputError(faults)
