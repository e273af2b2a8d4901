"""A study read whole: its tables, settings, prices, places and earthquakes."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.case.sites import Shock
from crackcost.errors import Fault, InputError
from crackcost.inputs.study import sources as find_sources
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.study.building_rows import DEMANDS, BuildingRows
from crackcost.inputs.study.earthquakes import EarthquakeReader, Earthquakes
from crackcost.inputs.study.inspection_sheets import with_ids_for_names
from crackcost.inputs.study.ledger_names import other_structures, with_building_names
from crackcost.inputs.study.parts import tables_without
from crackcost.inputs.study.places import Places, read_places
from crackcost.inputs.study.record_sets import record_set, wave_of
from crackcost.inputs.study.settled import overlay, settle
from crackcost.inputs.tables.typed import column_texts, read_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message

StudySource = str | os.PathLike[str] | Mapping[str, Any]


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
        self.tables, self.boundaries = found.tables, found.boundaries
        self._hashes = found.hashes
        self.library = Library(found.folder)
        self.given_settings = overlay(found.settings, settings or {})
        overridden = {
            f"{name}.{key}" for name, keys in (settings or {}).items() if isinstance(keys, Mapping) for key in keys
        }
        setting_places = {name: cell.place for name, cell in found.setting_cells.items() if name not in overridden}
        self._allow_for_unknown_storeys()
        label = str(source) if not isinstance(source, Mapping) else found.name
        self._check_members(label)
        self._check_shaking(label, before_earthquake)
        self.of_risk = {name: self.tables.pop(name) for name in ("hazard", "retrofits") if name in self.tables}
        earthquakes = self.tables.pop("earthquakes", None)
        self.not_rc = self._leave_out_other_structures()
        self._add_options()
        self.rows = BuildingRows(self.tables, self.faults, self.broken)
        self.buildings = self.rows.buildings
        own_prices = self.tables.pop("prices", None)
        self.settings, self.prices, self.history_runs = settle(
            self.given_settings, setting_places, own_prices, len(self.buildings), self.faults, self.notices
        )
        self.places = self._locate(found.place_lists)
        self._record_sets = column_texts(earthquakes, "records") if earthquakes else []
        self.earthquakes = self._read_earthquakes(None if before_earthquake else earthquakes)

    def _allow_for_unknown_storeys(self) -> None:
        """A ledger may have no column of storeys. A table that only describes the buildings with members is none."""
        raw, members = self.tables.get("buildings"), self.tables.get("members")
        if raw is None or "storeys" in raw.headers or "floor_area_m2" not in raw.headers or "members" in self.broken:
            return
        is_dated = bool({"year", "structure", "standard"} & set(raw.headers))
        if members is None or (
            is_dated
            and "building" in members.headers
            and set(column_texts(raw, "building")) != set(column_texts(members, "building"))
        ):
            self.tables["buildings"] = raw.with_texts("storeys", ["unknown"] * len(raw))

    def _check_members(self, label: str) -> None:
        if "members" not in {*self.tables, *self.broken} and "buildings" not in self.broken and not self.has_ledger:
            self.faults.append(Fault(label, Message("study_without_members")))
            self.broken.add("members")

    def _check_shaking(self, label: str, before_earthquake: bool) -> None:
        present = {*self.tables, *self.broken}
        if not (before_earthquake or present & {*DEMANDS, "earthquakes"}):
            problem = Message("study_is_of_risk") if "hazard" in present else Message("study_without_shaking")
            self.faults.append(Fault(label, problem))
            self.broken.add("responses")

    def _add_options(self) -> None:
        """Only a study of risk has any."""

    @property
    def has_ledger(self) -> bool:
        return "buildings" in self.tables and "storeys" in self.tables["buildings"].headers

    def _leave_out_other_structures(self) -> list[str]:
        """Names the ledger's rows, and takes the steel, timber and masonry buildings out of every table."""
        if (raw := self.tables.get("buildings")) is None:
            return []
        are_members_shared = "members" in self.tables and "building" not in self.tables["members"].headers
        if self.has_ledger and (len(raw) > 1 or not are_members_shared):
            raw = self.tables["buildings"] = with_building_names(raw, self.notices)
            if are_members_shared:
                self.notices.append(make_notice(WHOLE_STUDY, "members_for_all", [self.tables["members"].file]))
        with_ids_for_names(self.tables, self.faults)
        if self.has_ledger and "structure" not in raw.headers and not are_members_shared:
            self.notices.append(make_notice(WHOLE_STUDY, "no_structure_column", [raw.file]))
        others = other_structures(raw)
        if others and set(others) >= {
            name for each in self.tables.values() for name in column_texts(each, "building") if name
        }:
            problem = Message("no_rc_building")
            raise InputError([*self.faults, Fault(raw.file, problem, column=raw.headers["structure"])])
        others.pop("", None)
        self.notices += [make_notice(name, "not_rc", [typed]) for name, typed in others.items()]
        self.tables = tables_without(self.tables, set(others)) if others else self.tables
        return list(others)

    def _locate(self, place_lists: list[RawTable]) -> Places:
        raw = self.tables.get("buildings")
        if not raw:
            return Places()
        if "building" not in raw.headers:
            raw = raw.take(np.zeros(len(self.buildings), int)).with_texts("building", self.buildings)
        places = read_places(raw, place_lists, self.notices)
        # Columns that were offered and left empty ask for no map.
        if place_lists or any(text for column in ("latitude", "longitude") for text in column_texts(raw, column)):
            self.notices += [make_notice(name, "no_place", [fault.message]) for name, fault in places.problems.items()]
        return places

    def _read_earthquakes(self, raw: RawTable | None) -> Earthquakes:
        if not raw:
            return Earthquakes()
        reader = EarthquakeReader(raw, self.places, self.library, self.settings, self.notices)
        scatters_strength = self.settings.scatter.strength > 0 and not self.rows.per_building("members").all()
        try:
            earthquakes = reader.read(self.buildings, set(self.not_rc), scatters_strength)
        except InputError as error:
            self.faults += error.faults
            self.broken.add("earthquakes")
            return Earthquakes()
        files = [*map(self.library.name, reader.files), *(key.file for key in earthquakes.record_keys)]
        self._hashes |= {file: self.library.sha256(file) for file in files}
        return earthquakes

    def shocks_to_prepare(self) -> list[tuple[Shock, ...]]:
        """One event of any strength, under each set of records that the earthquakes table names, or else ours."""
        sets = [record_set(typed, self.library, []) for typed in dict.fromkeys(self._record_sets or [""])]
        return [(Shock(tuple(wave_of(self.library.read(key)) for key in keys), 1.0, False),) for keys in sets]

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
        return self._hashes | {file: self.library.sha256(file) for file in sorted(files)}
