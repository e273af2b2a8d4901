"""The earthquakes table: the shaking that each event gives to each building's site."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.case.sites import Site
from crackcost.errors import Fault, InputError
from crackcost.inputs.study import ruptures
from crackcost.inputs.study.attachments import Library, RecordKey
from crackcost.inputs.study.events import UNNAMED
from crackcost.inputs.study.maps import MapsOfRows
from crackcost.inputs.study.places import Places
from crackcost.inputs.study.record_sets import record_set
from crackcost.inputs.tables.cells import CellError
from crackcost.inputs.tables.typed import as_one_table, column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, cause_of
from crackcost.models import jma
from crackcost.resources import config
from crackcost.settings import Settings

if TYPE_CHECKING:
    from crackcost.inputs.sites import ShakingMap

_KINDS = ("file", "pgv_cms", "intensity")


class SiteEvent(NamedTuple):
    site: Site
    row: int  # as a spreadsheet numbers it
    repaired_before: bool
    records: tuple[RecordKey, ...]  # to be scaled; or, if recorded, those along x and y
    is_recorded: bool


@dataclass
class Earthquakes:
    file: str = "earthquakes"
    runs: dict[str, int] = field(default_factory=dict)  # by scenario
    events: dict[str, list[SiteEvent]] = field(default_factory=dict)  # by building, in order
    faults: dict[str, list[Fault]] = field(default_factory=dict)  # by building: why a map gives it no shaking
    maps: dict[str, list["ShakingMap"]] = field(default_factory=dict)  # by scenario: those that hold for all

    def of(self, buildings: list[str]) -> "Earthquakes":
        return replace(
            self,
            maps={},
            events={name: self.events[name] for name in buildings if name in self.events},
            faults={name: self.faults[name] for name in buildings if name in self.faults},
        )

    @property
    def are_single_shocks(self) -> bool:
        """Each scenario is one event under scaled records, which a loss curve answers."""
        return bool(self.events) and all(
            len({event.site.group for event in events if not event.is_recorded}) == len(events)
            for events in self.events.values()
        )

    @property
    def record_keys(self) -> list[RecordKey]:
        sets = dict.fromkeys(event.records for events in self.events.values() for event in events)
        return list(dict.fromkeys(key for keys in sets for key in keys))


class EarthquakeReader:
    """Raises InputError for faults of the table or its files; a building's own are kept for its part."""

    def __init__(
        self, raw: RawTable, places: Places, library: Library, settings: Settings, notices: list[Notice]
    ) -> None:
        self.places, self.library, self.settings, self.notices = places, library, settings.shaking, notices
        self._faults: list[Fault] = []
        self._building = column_texts(raw, "building")
        self.table = as_one_table(raw, self._faults)
        self._maps = MapsOfRows(self.table, places, library, settings, notices)
        self._sets: dict[str, tuple[RecordKey, ...]] = {}

    @property
    def files(self) -> list[Path]:
        return self._maps.files

    def read(self, buildings: list[str], left_out: set[str], scatters_strength: bool) -> Earthquakes:
        table = self.table
        scenarios, events = self._check(set(buildings) | left_out)
        found: dict[str, dict[tuple[str, str], SiteEvent | Fault]] = defaultdict(dict)
        # A building's own row wins over the one for all.
        own = {key for key in zip(self._building, scenarios, events, strict=True) if key[0]}
        outdated = self._maps.earlier_serials(list(zip(self._building, scenarios, strict=True)))
        rows = [at for at in np.flatnonzero(~table.faulty()).tolist() if at not in outdated]
        for at in rows:
            key, name = (scenarios[at], events[at]), self._building[at]
            names = [name] * (name not in left_out) if name else [each for each in buildings if (each, *key) not in own]
            try:
                for name, event in zip(names, self._events(at, *key, names), strict=True):
                    found[name][key] = event
            except InputError as error:
                table.fault(np.array([at]), "file" if table["file"][at] else "records", cause_of(error))
        if self._faults:
            raise InputError(replace(fault, building=None) for fault in self._faults)
        order = list(dict.fromkeys((scenarios[at], events[at]) for at in rows))
        quakes = Earthquakes(table.raw.file)
        for at in (at for at in rows if self._maps.has_map[at] and not self._building[at]):
            quakes.maps.setdefault(scenarios[at], []).append(self._maps.of_row(at))
        for name, given in found.items():
            quakes.events[name] = [each for key in order if isinstance(each := given.get(key), SiteEvent)]
            if faults := [replace(each, building=name) for each in given.values() if isinstance(each, Fault)]:
                quakes.faults[name] = faults
            if lacking := [" / ".join(key) for key in order if key not in given]:
                self.notices.append(make_notice(name, "no_shaking_given", lacking))
        quakes.runs = self._runs(quakes, scenarios, scatters_strength)
        return quakes

    def _check(self, buildings: set[str]) -> tuple[list[str], list[str]]:
        """Returns each row's scenario and event."""
        table = self.table
        given = np.array([table.given(name) for name in _KINDS])
        is_rupture = ruptures.is_rupture(table)
        table.fault(
            (given.sum(axis=0) == 0) & ~is_rupture, "file", Message("give_one_of", columns=[*_KINDS, "magnitude"])
        )
        if remarks := [
            f"{table.raw.file}: {table.raw.headers[name]}"
            for name in ruptures.COLUMNS
            if (table.given(name) & ~is_rupture).any()
        ]:
            self.notices.append(make_notice(WHOLE_STUDY, "scenario_columns_unused", remarks))
        table.refuse_several(_KINDS)
        table.fault(table.given("stations") & ~given[0], "stations", Message("stations_without_telegram"))
        table.fault(table.given("soil") & ~given[0] & ~is_rupture, "soil", Message("soil_without_map"))
        unknown = np.array([bool(name) and name not in buildings for name in self._building], bool)
        table.fault(unknown, None, lambda at: Message("building_not_in_study", building=self._building[at]))
        has_scenario = table.given("scenario")
        table.fault(~has_scenario & has_scenario.any(), "scenario", Message("scenario_empty"))
        names = [np.where(table.given(column), table[column], UNNAMED) for column in ("scenario", "event")]
        is_named = table.given("event")
        table.fault(~is_named & np.isin(names[0], names[0][is_named]), "event", Message("event_empty"))
        table.refuse_repeats(
            (np.array(self._building, object), *names), np.arange(len(table)), "event", "shaking_repeated"
        )
        return list(names[0]), list(names[1])

    def _runs(self, quakes: Earthquakes, scenarios: list[str], scatters_strength: bool) -> dict[str, int]:
        """The same for all buildings, so that runs add up to totals. Each record of a set is used equally often."""
        sizes = dict.fromkeys(scenarios, int(scatters_strength))
        for event in (event for events in quakes.events.values() for event in events if not event.is_recorded):
            sizes[event.site.group] = max(sizes[event.site.group], len(event.records))
        least = self.settings.least_runs
        return {scenario: size * math.ceil(least / size) if size else 1 for scenario, size in sizes.items()}

    def _records(self, at: int) -> tuple[RecordKey, ...]:
        typed = self.table["records"][at]
        if typed not in self._sets:
            self._sets[typed] = record_set(typed, self.library, self.notices)
        return self._sets[typed]

    def _events(self, at: int, scenario: str, event: str, buildings: list[str]) -> list[SiteEvent | Fault]:
        from crackcost.inputs.sites import parse_intensity

        table = self.table
        row, is_repaired = table.row_number(at), bool(table["repaired_before"][at] == 1)
        if self._maps.has_map[at]:
            return self._from_map(at, scenario, event, buildings)
        pgv_cms, typed = float(table["pgv_cms"][at]), table["intensity"][at]
        relation = self.settings.intensity_relation
        try:
            intensity = parse_intensity(typed) if typed else jma.intensity_of_pgv(pgv_cms, relation)
        except CellError as error:
            table.fault(np.array([at]), "intensity", cause_of(error))
            intensity = 0
        pgv_cms = float(jma.pgv_of_intensity(intensity, relation)) if typed else pgv_cms
        site = Site(scenario, event, pgv_cms, float(intensity), math.nan, table.raw.file)
        return [SiteEvent(site, row, is_repaired, self._records(at), False)] * len(buildings)

    def _from_map(self, at: int, scenario: str, event: str, buildings: list[str]) -> list[SiteEvent | Fault]:
        table, library = self.table, self.library
        sites = self._maps.sites(at, buildings)
        row, is_repaired = table.row_number(at), bool(table["repaired_before"][at] == 1)
        events: list[SiteEvent | Fault] = []
        for index, name in enumerate(buildings):
            if sites.problem[index]:
                events.append(table.place(at, "file" if table["file"][at] else "magnitude", sites.problem[index]))
                continue
            pgv_cms, intensity, distance_km, scatter_factor = (
                float(values[index])
                for values in (sites.pgv_cms, sites.intensity, sites.distance_km, sites.scatter_factor)
            )
            if math.isnan(pgv_cms):
                events.append(self.places.problems.get(name, Fault("buildings", Message("building_needs_coordinates"))))
                continue
            site, waves = (
                Site(scenario, event, pgv_cms, intensity, distance_km, sites.source[index], scatter_factor),
                sites.records[index],
            )
            if table["file"][at] and site.distance_km > config("limits")["doubtful"]["station_km"]:
                self.notices.append(make_notice(name, "far_station", [f"{site.source}, {site.distance_km:.0f} km"]))
            keys = waves and tuple(RecordKey(library.name(wave.path), None, wave.component, None) for wave in waves)
            events.append(SiteEvent(site, row, is_repaired, keys or self._records(at), bool(waves)))
        return events
