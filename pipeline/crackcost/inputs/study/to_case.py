"""One part of a study, checked table against table, as a case for the stages."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from crackcost.case.columns import group_max
from crackcost.case.journal import Journal
from crackcost.case.sites import SiteGroup
from crackcost.case.tables import Case, Events
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.building_rows import DEMANDS
from crackcost.inputs.study.crack_log import read_crack_log
from crackcost.inputs.study.events import read_events
from crackcost.inputs.study.inspections import Sheet, with_inspections, with_members_counted
from crackcost.inputs.study.kinds import confirmed_kinds, listed_kinds
from crackcost.inputs.study.motions import Motions
from crackcost.inputs.study.parts import Part
from crackcost.inputs.study.readings import note_readings
from crackcost.inputs.study.responses import Responses
from crackcost.inputs.study.site_runs import Inspected, in_every_run, site_runs
from crackcost.inputs.study.soil import with_soil
from crackcost.inputs.study.stock import read_listing, read_stock
from crackcost.inputs.study.storeys import read_storeys, storey_key, with_usual_weights
from crackcost.inputs.study.survey import inspected_rows, read_survey
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message
from crackcost.models.arrays import Ints
from crackcost.resources import config


def check_part(part: Part, journal: Journal, broken: Collection[str] = ()) -> Case:
    """Raises InputError with all the faults. With `broken` tables, only what needs none of them is checked."""
    faults: list[Fault] = []
    listing = read_listing(part, faults, journal, broken)
    tables, buildings, floors, members = read_stock(listing, faults, journal, broken)
    size = len(part.buildings)
    if broken:
        raise InputError(faults)
    for table in tables.values():
        note_readings(table, journal)
    tables |= zip(DEMANDS, in_every_run([tables[name] for name in DEMANDS], part.earthquakes), strict=True)
    is_weighed = np.isin(np.arange(size), tables["storeys"].building[tables["storeys"].given("weight_kn")])
    can_be_shaken = is_weighed | (buildings.floor_area_m2 > 0)
    top_storey = group_max(members.building, members.storey, size, 1)
    number = {
        name: floors.of_rows(tables[name], top_storey) for name in ("storeys", "responses", "survey", "crack_log")
    }
    survey = Sheet(tables["survey"], read_survey(tables["survey"], number["survey"], members))
    log = Sheet(tables["crack_log"], read_crack_log(tables["crack_log"], number["crack_log"], members, *survey))
    members = with_members_counted(members, [survey, log], buildings.is_screening, journal)
    inspected = Inspected([survey, log], members, floors)
    runs = site_runs(part.earthquakes, tables, inspected, can_be_shaken, part.attachments, faults, journal)

    top_storey = np.maximum(top_storey, group_max(tables["storeys"].building, number["storeys"], size))
    responses, motions = (
        Responses(tables["responses"], number["responses"]),
        Motions(tables["motions"], top_storey),
    )
    at_sites = Motions(Table(runs.motions, part.buildings, faults), top_storey)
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
    case = Case.before_events(buildings, members, storeys, np.searchsorted(keys, member_keys)).with_events(events)
    misplaced = tables["members"].faulty("member", "storey", "direction")
    responses.fill(case, response_event, part.attachments, journal)
    responses.check_coverage(case, group_max(tables["members"].building, misplaced, size) == 0)
    motions.fill(case, motion_event, part.attachments, journal)
    at_sites.fill(case, site_event, part.attachments, journal, checks_peaks=False)
    case = with_inspections(case, survey, log, (survey_event, log_event), journal)
    if faults:
        # A row that stands in every run has its faults in each.
        raise InputError(dict.fromkeys(faults))
    groups = [SiteGroup(building, group, shocks, site_event[rows]) for building, group, shocks, rows in runs.groups]
    return replace(case, sites=runs.sites, site_groups=groups, kinds=confirmed_kinds(case, listed_kinds(listing)))


def _check_events(events: Events, member_building: Ints, table: Table, part: Part, faults: list[Fault]) -> None:
    size = len(table.buildings)
    counts, members = (
        np.bincount(events.building, minlength=size),
        np.bincount(member_building, minlength=size),
    )
    is_off_the_map = np.array([name in part.earthquakes.faults for name in part.buildings])
    for building in np.flatnonzero((counts == 0) & (members > 0) & ~is_off_the_map).tolist():
        problem = Message("building_without_events")
        table.building_fault(building, problem)
    limit = config("limits")["member_states"]
    too_large = np.flatnonzero(counts * members > limit).tolist()
    for building in too_large:
        problem = Message("too_many_states", states=counts[building] * members[building], limit=limit)
        table.building_fault(building, Message("split_the_scenarios", problem=problem))
    if too_large:
        raise InputError(faults)
