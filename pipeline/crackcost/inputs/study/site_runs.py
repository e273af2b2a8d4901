"""Each scenario of the earthquakes table as a group of equally likely runs, from the mildest to the severest."""

import math
from collections.abc import Iterator
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import DIRECTIONS, Buildings, Members, Site, Texts
from crackcost.errors import Fault
from crackcost.inputs.study.attachments import Attachments
from crackcost.inputs.study.earthquakes import Earthquakes, SiteEvent
from crackcost.inputs.study.survey import inspected_rows
from crackcost.inputs.tables.typed import Table
from crackcost.inputs.tables.untyped import RawTable
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.settings import ScatterSettings

_OWN_SHAKING, _INSPECTIONS = ("responses", "motions"), ("survey", "crack_log")


class SiteRuns(NamedTuple):
    motions: RawTable
    strength: Floats  # by row: the factor on the building's
    sites: list[tuple[int, Site]]


def run_name(scenario: str, run: int) -> str:
    return f"{scenario} #{run + 1}"


def in_every_run(tables: list[Table], quakes: Earthquakes) -> list[Table]:
    """A building's own rows for one of the scenarios hold in all its runs. Unnamed ones are the only scenario's."""
    if not quakes.runs:
        return tables
    naming_events = np.concatenate([table.building[table.given("event")] for table in tables])
    return [_repeated(table, quakes, naming_events) if len(table) else table for table in tables]


def _repeated(table: Table, quakes: Earthquakes, naming_events: Ints) -> Table:
    is_unnamed = ~np.isin(table.building, table.building[table.given("scenario") | table.given("group")])
    scenarios = np.where(is_unnamed & (len(quakes.runs) == 1), next(iter(quakes.runs)), table["scenario"])
    rows, names, groups = [], [], []
    own_groups = table["group"] if table.has("group") else np.full(len(table), "", object)
    for at, scenario in enumerate(scenarios):
        runs = quakes.runs.get(scenario, 0)
        rows += [at] * max(runs, 1)
        names += [run_name(scenario, run) for run in range(runs)] or [scenario]
        groups += [scenario] * runs or [own_groups[at]]
    events = table["event"].copy()
    for building in np.setdiff1d(table.building, naming_events).tolist():
        own, at_site = table.building == building, quakes.events.get(table.buildings[building], [])
        if len(at_site) == 1 and (scenarios[own] == at_site[0].site.group).all():
            events[own] = at_site[0].site.event
    texts = {"scenario": np.array(names, object), "group": np.array(groups, object), "event": events[rows]}
    return table.repeated(np.array(rows), **texts)


def site_runs(
    quakes: Earthquakes,
    tables: dict[str, Table],
    buildings: Buildings,
    members: Members,
    can_be_shaken: Flags,
    scatter: ScatterSettings,
    attachments: Attachments,
    faults: list[Fault],
    journal: Journal,
) -> SiteRuns:
    """`tables` have been through `in_every_run`. What a building has of its own wins over the map."""
    rows: list[dict[str, Any]] = []
    numbers, strengths, sites = [], [], []
    for building, name in enumerate(buildings.building if quakes.runs else ()):
        own = _own_scenarios(
            building, list(quakes.runs), quakes.events.get(name, []), tables, members, can_be_shaken[building]
        )
        for code in sorted(set(own.values())):
            scenarios = [scenario for scenario in own if own[scenario] == code]
            journal.notice(code, np.full(len(scenarios), building), scenarios)
        if set(quakes.runs) - set(own):
            faults += quakes.faults.get(name, [])
        for scenario in quakes.runs:
            events = [event for event in quakes.events.get(name, []) if event.site.group == scenario]
            sites += [(building, event.site) for event in events]
            if scenario in own or not events:
                continue
            for cells, event, strength in _runs(
                buildings, building, events, quakes.runs[scenario], scatter, attachments
            ):
                rows.append({"building": name} | cells)
                numbers.append(event.row)
                strengths.append(strength)
    return SiteRuns(RawTable.of_rows("motions", quakes.file, rows, numbers), np.array(strengths), sites)


def _own_scenarios(
    building: int,
    scenarios: list[str],
    events: list[SiteEvent],
    tables: dict[str, Table],
    members: Members,
    can_be_shaken: bool,
) -> dict[str, str]:
    """The scenarios in which the building is not shaken by the map, with the notice that says why."""
    rows = {name: np.flatnonzero(tables[name].building == building) for name in (*_OWN_SHAKING, *_INSPECTIONS)}
    if len(rows["survey"]):
        rows["survey"] = rows["survey"][inspected_rows(tables["survey"])[rows["survey"]]]
    if not any(map(len, rows.values())):
        return {}
    last_events = dict.fromkeys(scenarios, "") | {event.site.group: event.site.event for event in events}
    own = dict.fromkeys(last_events, "not_shaken") if not can_be_shaken else {}
    if len(rows["survey"]):
        survey, seen = tables["survey"], rows["survey"]
        for scenario in set(survey["group"][seen]) - {""}:
            is_last = np.isin(survey["event"][seen], ["", last_events.get(scenario, "")])
            names = survey["member"][seen[(survey["group"][seen] == scenario) & is_last]]
            if _covers_first_storey(members, building, names):
                own[scenario] = "inspection_for_shaking"
    for name in _OWN_SHAKING:
        table = tables[name]
        for scenario in sorted(set(table["group"][rows[name]]) & set(last_events)):
            own[scenario] = "own_shaking"
            given = rows[name][table["group"][rows[name]] == scenario]
            wanted = [event.site.event for event in events if event.site.group == scenario]
            if len(wanted) > 1 and (lacking := [event for event in wanted if event not in table["event"][given]]):
                problem = f"the building's own rows replace the map in this scenario, but lack the event {lacking[0]}."
                table.fault(given[:1], "event", f"{problem} Add it, or give these rows another scenario.")
    return own


def _covers_first_storey(members: Members, building: int, inspected: Texts) -> bool:
    """Upper storeys mostly suffer less, so they cannot speak for the building."""
    rows = np.flatnonzero((members.building == building) & members.carries_floor & (members.storey == 1))
    seen = len(set(members.member[rows]) & set(inspected))
    return seen > 0 and seen >= config("archetypes")["shaking"]["inspected_share"] * len(set(members.member[rows]))


def _runs(
    buildings: Buildings,
    building: int,
    events: list[SiteEvent],
    runs: int,
    scatter: ScatterSettings,
    attachments: Attachments,
) -> Iterator[tuple[dict[str, Any], SiteEvent, float]]:
    """One deviate moves both the shaking and the strength, so that their ratio has the scatter of the two together."""
    of_shaking = scatter.shaking * any(not event.is_recorded for event in events)
    of_strength = scatter.strength * buildings.is_screening[building]
    together = math.hypot(of_shaking, of_strength) or 1
    for run in range(runs):
        deviate = NormalDist().inv_cdf((run + 0.5) / runs)
        strength = math.exp(-deviate * of_strength**2 / together)
        for position, event in enumerate(events):
            site = event.site
            cells = {"group": site.group, "scenario": run_name(site.group, run), "event": site.event}
            cells["repaired_before"] = "yes" if event.repaired_before else ""
            if event.is_recorded:
                for direction, key in zip(DIRECTIONS, event.records, strict=True):
                    yield (
                        cells | {"direction": direction, "file": key.file, "component": key.component or ""},
                        event,
                        strength,
                    )
                continue
            key = event.records[(run + position) % len(event.records)]
            scale = site.pgv_cms * math.exp(deviate * of_shaking**2 / together) / attachments[key].pgv_cms
            yield cells | {"direction": "xy", "file": key.file, "scale": scale}, event, strength
