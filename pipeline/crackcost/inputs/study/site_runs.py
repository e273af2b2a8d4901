"""Each scenario of the earthquakes table as a group of runs, one record each, all at the site's own PGV."""

from typing import Any, NamedTuple

import numpy as np

from crackcost.case import coverage
from crackcost.case.journal import Journal
from crackcost.case.sites import Shock, Site, wave_in_run
from crackcost.case.tables import DIRECTIONS, Members
from crackcost.errors import Fault
from crackcost.inputs.study.attachments import Attachments
from crackcost.inputs.study.earthquakes import Earthquakes, SiteEvent
from crackcost.inputs.study.inspections import Sheet
from crackcost.inputs.study.record_sets import wave_of
from crackcost.inputs.tables.floors import Floors
from crackcost.inputs.tables.typed import Table
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config

_OWN_SHAKING, _INSPECTIONS = ("responses", "motions"), ("survey", "crack_log")
_STILL_SHAKEN = "inspection_beside_shaking"


class SiteRuns(NamedTuple):
    motions: RawTable
    sites: list[tuple[int, Site]]
    groups: list[tuple[int, str, tuple[Shock, ...], list[int]]]  # building, name, shocks, and each run's first row


class Inspected(NamedTuple):
    sheets: list[Sheet]
    members: Members
    floors: Floors

    def is_enough(self, building: int, scenario: str, last_event: str) -> bool | None:
        """Whether it stands in for the shaking. None if the building was not inspected in that scenario."""
        own = [
            (table.building == building) & (table["group"] == scenario if len(table) else False)
            for table, _ in self.sheets
        ]
        if not any(rows[seen.row].any() for rows, (_, seen) in zip(own, self.sheets, strict=True)):
            return None
        rows = slice(*np.searchsorted(self.members.building, [building, building + 1]))
        members, size = self.members.take(rows), len(self.members.count)
        count = members.count * coverage.in_first_storey(members, self.floors.names(members.building, members.storey))

        def share(from_class: int) -> Floats:
            seen = [
                sheet.members_seen(of_scenario & np.isin(sheet.table["event"], ["", last_event]), size, from_class)
                for of_scenario, sheet in zip(own, self.sheets, strict=True)
            ]
            return coverage.share_seen(np.zeros(len(count), int), np.maximum(*seen)[rows], count, members.twin_step, 1)

        # Under a weak shaking no run may come near so many failures, however it is weighed.
        has_failed = share(jbdpa.SPALLED) >= config("inspection")["enough_failed_share"]
        return bool((coverage.is_enough(share(0)) | has_failed)[0])


def run_name(scenario: str, run: int) -> str:
    return f"{scenario} #{run + 1}"


def in_every_run(tables: list[Table], quakes: Earthquakes) -> list[Table]:
    """A building's own rows for one of the scenarios hold in all its runs. Unnamed ones are the only scenario's."""
    if not quakes.runs:
        return tables
    naming_events = np.concatenate([table.building[_names_another_event(table, quakes)] for table in tables])
    return [_repeated(table, quakes, naming_events) if len(table) else table for table in tables]


def _names_another_event(table: Table, quakes: Earthquakes) -> Flags:
    """An inspection sheet has the map's names printed on it, and may lie beside rows without any."""
    names = table.given("event").copy()
    for at in np.flatnonzero(names) if table.raw.name in _INSPECTIONS else ():
        at_site = quakes.events.get(table.buildings[table.building[at]], [])
        names[at] = [each.site.event for each in at_site] != [table["event"][at]]
    return names


def _repeated(table: Table, quakes: Earthquakes, naming_events: Ints) -> Table:
    first, names_another = next(iter(quakes.runs)), table.given("scenario") | table.given("group")
    if table.raw.name in _INSPECTIONS:
        names_another = names_another & (table["scenario"] != first)
    is_unnamed = ~np.isin(table.building, table.building[names_another])
    scenarios = np.where(is_unnamed & (len(quakes.runs) == 1), first, table["scenario"])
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
    inspected: Inspected,
    can_be_shaken: Flags,
    attachments: Attachments,
    faults: list[Fault],
    journal: Journal,
) -> SiteRuns:
    """`tables` have been through `in_every_run`. What a building has of its own wins over the map."""
    rows: list[dict[str, Any]] = []
    numbers, sites, groups = [], [], []
    for building, name in enumerate(tables["members"].buildings if quakes.runs else ()):
        told = _own_scenarios(
            building, list(quakes.runs), quakes.events.get(name, []), tables, inspected, can_be_shaken[building]
        )
        for code in sorted(set(told.values())):
            scenarios = [scenario for scenario in told if told[scenario] == code]
            journal.notice(code, np.full(len(scenarios), building), scenarios)
        own = {scenario for scenario, code in told.items() if code != _STILL_SHAKEN}
        if set(quakes.runs) - own:
            faults += quakes.faults.get(name, [])
        for scenario in quakes.runs:
            events = [event for event in quakes.events.get(name, []) if event.site.group == scenario]
            sites += [(building, event.site) for event in events]
            if scenario in own or not events:
                continue
            shocks, first_rows = shocks_of(events, attachments), []
            for run in range(quakes.runs[scenario]):
                first_rows.append(len(rows))
                for position, (event, shock) in enumerate(zip(events, shocks, strict=True)):
                    made = _motion_rows(event, shock, run, position)
                    rows += [{"building": name} | cells for cells in made]
                    numbers += [event.row] * len(made)
            groups.append((building, scenario, shocks, first_rows))
    return SiteRuns(RawTable.of_rows("motions", quakes.file, rows, numbers), sites, groups)


def shocks_of(events: list[SiteEvent], attachments: Attachments) -> tuple[Shock, ...]:
    return tuple(
        Shock(
            tuple(wave_of(attachments[key]) for key in event.records),
            None if event.is_recorded else event.site.pgv_cms,
            event.repaired_before,
            event.site.scatter_factor,
        )
        for event in events
    )


def _own_scenarios(
    building: int,
    scenarios: list[str],
    events: list[SiteEvent],
    tables: dict[str, Table],
    inspected: Inspected,
    can_be_shaken: bool,
) -> dict[str, str]:
    """The scenarios in which the building is not shaken by the map alone, with the notice that says why."""
    rows = {name: np.flatnonzero(tables[name].building == building) for name in (*_OWN_SHAKING, *_INSPECTIONS)}
    for table, seen in inspected.sheets:
        rows[table.raw.name] = np.intersect1d(rows[table.raw.name], seen.row)
    if not any(map(len, rows.values())):
        return {}
    last_events = dict.fromkeys(scenarios, "") | {event.site.group: event.site.event for event in events}
    own = dict.fromkeys(last_events, "not_shaken") if not can_be_shaken else {}
    for scenario, last_event in last_events.items():
        if is_enough := inspected.is_enough(building, scenario, last_event):
            own[scenario] = "inspection_for_shaking"
        elif is_enough is not None:
            own.setdefault(scenario, _STILL_SHAKEN)
    for name in _OWN_SHAKING:
        table = tables[name]
        for scenario in sorted(set(table["group"][rows[name]]) & set(last_events)):
            own[scenario] = "own_shaking"
            given = rows[name][table["group"][rows[name]] == scenario]
            wanted = [event.site.event for event in events if event.site.group == scenario]
            if len(wanted) > 1 and (lacking := [event for event in wanted if event not in table["event"][given]]):
                problem = Message("own_rows_lack_event", event=lacking[0])
                table.fault(given[:1], "event", Message("add_or_rename_scenario", problem=problem))
    return own


def _motion_rows(event: SiteEvent, shock: Shock, run: int, position: int) -> list[dict[str, Any]]:
    site = event.site
    cells = {"group": site.group, "scenario": run_name(site.group, run), "event": site.event}
    cells["repaired_before"] = "yes" if event.repaired_before else ""
    if event.is_recorded:
        return [
            cells | {"direction": direction, "file": key.file, "component": key.component or ""}
            for direction, key in zip(DIRECTIONS, event.records, strict=True)
        ]
    at = wave_in_run(shock, run, position)
    return [
        cells | {"direction": "xy", "file": event.records[at].file, "scale": site.pgv_cms / shock.waves[at].pgv_cms}
    ]
