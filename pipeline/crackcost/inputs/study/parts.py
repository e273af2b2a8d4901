"""A study: its settings and prices checked, and its tables ready to be cut into parts by building."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.case.price_book import PriceBook
from crackcost.case.sites import Shock
from crackcost.errors import FAULTS_LISTED, UNNAMED_BUILDING, Fault, InputError
from crackcost.inputs.study import sources as find_sources
from crackcost.inputs.study.attachments import Attachments, Library, history_keys, record_keys
from crackcost.inputs.study.earthquakes import EarthquakeReader, Earthquakes
from crackcost.inputs.study.ledger import other_structures, with_building_names
from crackcost.inputs.study.places import Places, Point, read_places
from crackcost.inputs.study.prices import make_price_book
from crackcost.inputs.study.record_sets import record_set, wave_of
from crackcost.inputs.tables.typed import Table, column_texts, read_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.models.arrays import Ints
from crackcost.settings import Settings, make_settings

DEMANDS = ("responses", "motions", "survey", "crack_log")
_ROWS_GENERATED = 30  # of a ledger building, roughly
_HISTORIES_KEPT_UP_TO_BUILDINGS, _HISTORIES_KEPT_UP_TO_RUNS = 20, 200

StudySource = str | os.PathLike[str] | Mapping[str, Any]


class Share(NamedTuple):
    """Some buildings; or, of one building with very many events, some of its scenarios."""

    buildings: range
    scenarios: tuple[str, ...] | None = None
    is_first: bool = True  # of its building's shares
    is_last: bool = True

    @property
    def buildings_finished(self) -> int:
        return len(self.buildings) * self.is_last


@dataclass(frozen=True)
class Part:
    """The rows of some buildings and the files that they name: all that a worker needs of the study."""

    buildings: list[str]
    tables: dict[str, RawTable]
    attachments: Attachments
    places: dict[str, Point]
    earthquakes: Earthquakes
    is_first: bool = True

    def without(self, buildings: set[str]) -> "Part":
        kept = [name for name in self.buildings if name not in buildings]
        return replace(self, buildings=kept, tables=_without(self.tables, buildings))


def _without(tables: dict[str, RawTable], buildings: set[str]) -> dict[str, RawTable]:
    tables = dict(tables)
    for name, raw in tables.items():
        if "building" in raw.headers:
            names, codes = read_texts(raw.cells["building"])
            tables[name] = raw.take(np.flatnonzero(np.array([n not in buildings for n in names], bool)[codes]))
    return tables


class Study:
    """`faults` are those of the study as a whole; each part is checked when it is assessed."""

    def __init__(
        self, source: StudySource, settings: Mapping[str, Any] | None = None, before_earthquake: bool = False
    ) -> None:
        """`before_earthquake`, it needs no shaking, and the maps that it may name are not read."""
        if isinstance(source, Mapping):
            found = find_sources.from_frames({name: table for name, table in source.items() if name != "settings"})
            found.settings = dict(source.get("settings") or {})
        else:
            found = find_sources.from_path(Path(source))
        self.name, self.folder = found.name, found.folder
        self.notices: list[Notice] = found.notices
        self.faults: list[Fault] = found.faults
        self.broken = found.broken
        self.tables = found.tables
        self._hashes = found.hashes
        self._library = Library(found.folder)
        self.given_settings = _overlay(found.settings, settings or {})
        overridden = {
            f"{name}.{key}" for name, keys in (settings or {}).items() if isinstance(keys, Mapping) for key in keys
        }
        self._setting_places = {
            name: cell.place for name, cell in found.setting_cells.items() if name not in overridden
        }
        self._check_tables(str(source) if not isinstance(source, Mapping) else found.name, before_earthquake)
        earthquakes = self.tables.pop("earthquakes", None)
        self.not_rc = self._leave_out_other_structures()
        self._building_of_row: dict[str, Ints] = {}
        self.buildings = self._list_buildings()
        self.settings, self.prices = self._settle(self.tables.pop("prices", None))
        self._places = self._locate(found.place_lists)
        self._record_sets = column_texts(earthquakes, "records") if earthquakes else []
        self.earthquakes = self._read_earthquakes(None if before_earthquake else earthquakes)

    def _check_tables(self, label: str, before_earthquake: bool) -> None:
        present = {*self.tables, *self.broken}
        if "members" not in present and "buildings" not in self.broken and not self._has_ledger:
            problem = (
                "the study has no members table with rows, and no buildings table with storeys. "
                "Add one; `crackcost init` and `crackcost init --ledger` show them."
            )
            self.faults.append(Fault(label, problem))
            self.broken.add("members")
        if not (before_earthquake or present & {*DEMANDS, "earthquakes"}):
            problem = (
                "the study has no responses, motions, earthquakes, survey or crack_log table with rows. "
                "Fill in one of them; `crackcost init STUDY --motions` gives a set of records."
            )
            self.faults.append(Fault(label, problem))
            self.broken.add("responses")

    @property
    def _has_ledger(self) -> bool:
        return "buildings" in self.tables and "storeys" in self.tables["buildings"].headers

    def _leave_out_other_structures(self) -> list[str]:
        """Names the ledger's rows, and takes the steel, timber and masonry buildings out of every table."""
        if (raw := self.tables.get("buildings")) is None:
            return []
        are_members_shared = "members" in self.tables and "building" not in self.tables["members"].headers
        if self._has_ledger and (len(raw) > 1 or not are_members_shared):
            raw = self.tables["buildings"] = with_building_names(raw, self.notices)
            if are_members_shared:
                self.notices.append(make_notice(WHOLE_STUDY, "members_for_all", [self.tables["members"].file]))
        if self._has_ledger and "structure" not in raw.headers and not are_members_shared:
            self.notices.append(make_notice(WHOLE_STUDY, "no_structure_column", [raw.file]))
        others = other_structures(raw)
        if others and set(others) >= {
            name for each in self.tables.values() for name in column_texts(each, "building") if name
        }:
            problem = "no building is of reinforced concrete, which is all that crackcost prices. Check this column."
            raise InputError([*self.faults, Fault(raw.file, problem, column=raw.headers["structure"])])
        others.pop("", None)
        self.notices += [make_notice(name, "not_rc", [typed]) for name, typed in others.items()]
        self.tables = _without(self.tables, set(others)) if others else self.tables
        return list(others)

    def _locate(self, place_lists: list[RawTable]) -> Places:
        raw = self.tables.get("buildings")
        if raw is None or not (place_lists or {"latitude", "longitude"} & set(raw.headers)):
            return Places()
        if "building" not in raw.headers:
            raw = raw.take(np.zeros(len(self.buildings), int)).with_texts("building", self.buildings)
        places = read_places(raw, place_lists, self.notices)
        # Columns that were offered and left empty ask for no map.
        if place_lists or any(text for column in ("latitude", "longitude") for text in column_texts(raw, column)):
            self.notices += [make_notice(name, "no_place", [str(fault)]) for name, fault in places.problems.items()]
        return places

    def _read_earthquakes(self, raw: RawTable | None) -> Earthquakes:
        if not raw:
            return Earthquakes()
        reader = EarthquakeReader(raw, self._places, self._library, self.settings.shaking, self.notices)
        scatters_strength = self.settings.scatter.strength > 0 and not self.rows_per_building("members").all()
        try:
            earthquakes = reader.read(self.buildings, set(self.not_rc), scatters_strength)
        except InputError as error:
            self.faults += error.faults
            self.broken.add("earthquakes")
            return Earthquakes()
        files = [*map(self._library.name, reader.files), *(key.file for key in earthquakes.record_keys)]
        self._hashes |= {file: self._library.sha256(file) for file in files}
        return earthquakes

    def _list_buildings(self) -> list[str]:
        tables = [name for name in ("members", "buildings", *DEMANDS, "storeys") if name in self.tables]
        named = {
            name: read_texts(self.tables[name].cells["building"])
            for name in tables
            if "building" in self.tables[name].headers
        }
        buildings = list(dict.fromkeys(text for texts, _ in named.values() for text in texts if text))
        position = {name: at for at, name in enumerate(buildings)}
        for name, (texts, codes) in named.items():
            raw = self.tables[name]
            building = np.array([position.get(text, -1) for text in texts], np.int32)[codes]
            if (building < 0).any():
                if len(buildings) <= 1 or (building < 0).all():
                    headers = {column: typed for column, typed in raw.headers.items() if column != "building"}
                    self.tables[name] = replace(raw, headers=headers, cells=raw.cells.drop_columns("building"))
                    continue
                problem = "the building is empty. Name it in every row, or leave the column out for all buildings."
                self.faults += [
                    Fault(raw.file, problem, int(row), "building") for row in raw.rows[building < 0][:FAULTS_LISTED]
                ]
                self.broken.add(name)
            self._building_of_row[name] = building
        return buildings or [UNNAMED_BUILDING]

    def _settle(self, own_prices: RawTable | None) -> tuple[Settings, PriceBook]:
        """Settings and prices; the defaults where they are faulty, so that the tables can still be checked."""
        try:
            settings = make_settings(self.given_settings, "settings.toml", self._setting_places)
        except InputError as error:
            self.faults += error.faults
            settings = make_settings({})
        try:
            prices = make_price_book(own_prices, settings.costs)
        except InputError as error:
            self.faults += error.faults
            prices = make_price_book(None, make_settings({}).costs)
        if settings.costs.exchange_rate and prices.currency != "JPY":
            rate = f"1 JPY = {settings.costs.exchange_rate:g} {prices.currency}"
            self.notices.append(make_notice(WHOLE_STUDY, "exchange_rate", [rate]))
        overheads = settings.costs.overheads or ("mlit" if prices.currency == "JPY" else "flat")
        if overheads == "mlit" and prices.currency != "JPY":
            problem = f'the MLIT overheads hold for JPY, not {prices.currency}. Set overheads = "flat" under [costs].'
            place = self._setting_places.get("costs.overheads", Fault("settings.toml", ""))
            self.faults.append(replace(place, problem=problem))
        keep = settings.analysis.keep_histories
        self.history_runs = _HISTORIES_KEPT_UP_TO_RUNS if keep is None else sys.maxsize
        keep = len(self.buildings) <= _HISTORIES_KEPT_UP_TO_BUILDINGS if keep is None else keep
        self.history_runs *= keep
        settled = {
            "costs": settings.costs.model_copy(update={"currency": prices.currency, "overheads": overheads}),
            "analysis": settings.analysis.model_copy(update={"keep_histories": keep}),
        }
        return settings.model_copy(update=settled), prices

    def shocks_to_prepare(self) -> list[tuple[Shock, ...]]:
        """One event of any strength, under each set of records that the earthquakes table names, or else ours."""
        sets = [record_set(typed, self._library, []) for typed in dict.fromkeys(self._record_sets or [""])]
        return [(Shock(tuple(wave_of(self._library.read(key)) for key in keys), 1.0, False),) for keys in sets]

    def hashes(self) -> dict[str, str]:
        """SHA-256 of every input file, records and histories included."""
        files = {
            file
            for raw in self.tables.values()
            for column in ("file", "base_file")
            if column in raw.headers
            for file in read_texts(raw.cells[column], str.strip)[0]
            if file
        }
        return self._hashes | {file: self._library.sha256(file) for file in sorted(files)}

    def rows_per_building(self, name: str) -> Ints:
        if name in self._building_of_row:
            return np.bincount(self._building_of_row[name] + 1, minlength=len(self.buildings) + 1)[1:]
        return np.full(len(self.buildings), len(self.tables.get(name, ())))

    def split(self, rows_per_part: int, buildings_per_part: int, generated_per_part: int | None = None) -> list[range]:
        """Runs of buildings, each with about this many members at most, and all given or all generated."""
        runs, start, rows = [], 0, 0
        given = self.rows_per_building("members")
        for at, size in enumerate(np.where(given, given, _ROWS_GENERATED).tolist()):
            most = buildings_per_part if given[at] else generated_per_part or buildings_per_part
            is_full = rows + size > rows_per_part or at - start >= most
            if at > start and (is_full or bool(given[at]) != bool(given[start])):
                runs.append(range(start, at))
                start, rows = at, 0
            rows += size
        return [*runs, range(start, len(self.buildings))]

    def events_per_building(self) -> int:
        """About how many events a building has, to size the parts."""
        runs = self.earthquakes.runs
        most = max(sum(runs[event.site.group] for event in next(iter(self.earthquakes.events.values()), [])), 1)
        for name in DEMANDS:
            if raw := self.tables.get(name):
                keys = [column for column in ("building", "scenario", "event") if column in raw.headers]
                events = len(raw.cells.group_by(keys, use_threads=False).aggregate([])) if keys else 1
                most = max(most, events // (len(self.buildings) if "building" in keys else 1))
        return most

    def events_by_scenario(self, building: int) -> dict[str, int]:
        """Empty unless every row of the building names its scenario."""
        if self.earthquakes.runs:
            return {}
        tables = self._tables_of(range(building, building + 1))
        events: dict[str, set[str]] = {}
        for raw in (tables[name] for name in DEMANDS if tables.get(name)):
            scenarios, names = (column_texts(raw, column) for column in ("scenario", "event"))
            for scenario, event in zip(scenarios, names, strict=True):
                events.setdefault(scenario, set()).add(event)
        return {} if "" in events else {scenario: len(names) for scenario, names in events.items()}

    @cached_property
    def _order(self) -> dict[str, tuple[Ints, Ints]]:
        """By table: its rows sorted by building, and their buildings."""
        orders = {name: np.argsort(building, kind="stable") for name, building in self._building_of_row.items()}
        return {name: (order, self._building_of_row[name][order]) for name, order in orders.items()}

    def _tables_of(self, buildings: range) -> dict[str, RawTable]:
        tables = dict(self.tables)
        for name, (order, building) in self._order.items():
            low, high = np.searchsorted(building, np.array([buildings.start, buildings.stop], building.dtype))
            tables[name] = tables[name].take(order[low:high])
        return tables

    def parts(self, shares: Sequence[Share]) -> Iterator[Part]:
        for share in shares:
            tables, buildings = (
                self._tables_of(share.buildings),
                self.buildings[share.buildings.start : share.buildings.stop],
            )
            for name in (name for name in DEMANDS if share.scenarios and tables.get(name)):
                names, codes = read_texts(tables[name].cells["scenario"])
                tables[name] = tables[name].take(np.flatnonzero(np.isin(names, share.scenarios or ())[codes]))
            places = {name: self._places.points[name] for name in buildings if name in self._places.points}
            earthquakes = self.earthquakes.of(buildings)
            attachments = self._attachments(tables, buildings, earthquakes)
            yield Part(buildings, tables, attachments, places, earthquakes, share.is_first)

    def _attachments(self, tables: dict[str, RawTable], buildings: list[str], earthquakes: Earthquakes) -> Attachments:
        keys: list[Any] = earthquakes.record_keys
        if "motions" in tables:
            keys += [key for key in record_keys(Table(tables["motions"], buildings, [])) if key.file]
        if "responses" in tables and "file" in tables["responses"].headers:
            pairs = history_keys(Table(tables["responses"], buildings, [])).values()
            keys += [key for pair in pairs for key in pair if key]
        return {key: self._library.read(key) for key in dict.fromkeys(keys)}


def _overlay(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for section, keys in over.items():
        both_tables = isinstance(keys, Mapping) and isinstance(merged.get(section), Mapping)
        merged[section] = {**merged[section], **keys} if both_tables else keys
    return merged
