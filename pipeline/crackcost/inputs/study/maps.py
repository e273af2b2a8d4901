"""The maps and soil files that the rows of the earthquakes table name, and what they give each building."""

from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError, file_name
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.study.places import Places
from crackcost.inputs.study.ruptures import is_rupture, rupture_of
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message, about, cause_of
from crackcost.settings import Settings

if TYPE_CHECKING:
    from crackcost.inputs.sites import ShakingMap, Sites
    from crackcost.inputs.sites.shaking_map import Bulletin
    from crackcost.inputs.sites.soil_file import SoilFile


class MapsOfRows:
    """Each file is read once. One that cannot be is a fault of its rows."""

    def __init__(
        self, table: Table, places: Places, library: Library, settings: Settings, notices: list[Notice]
    ) -> None:
        self._table, self._places, self._library, self._settings, self._notices = (
            table,
            places,
            library,
            settings,
            notices,
        )
        self.files: list[Path] = []
        self._maps: dict[tuple[str, str], ShakingMap] = {}
        self._soils: dict[str, SoilFile] = {}
        self._ruptures: dict[int, ShakingMap] = {}
        self.has_map = table.given("file") | is_rupture(table)
        for at in np.flatnonzero(is_rupture(table)).tolist():
            if rupture := rupture_of(table, at, library, settings):
                self._ruptures[at] = rupture
                self.files += rupture.files

    def of_row(self, at: int) -> "ShakingMap":
        from crackcost.inputs.sites import read_shaking

        if at in self._ruptures:
            return self._ruptures[at]
        file, stations = key = self._table["file"][at], self._table["stations"][at]
        if key not in self._maps:
            station_list = self._library.path(stations) if stations else None
            self._maps[key] = read_shaking(
                self._library.path(file), station_list, self._settings.shaking.intensity_relation
            )
            self.files += self._maps[key].files
            for archive in self._maps[key].archives:
                self._library.hold(archive)
        return self._maps[key]

    def _soil(self, at: int) -> "SoilFile | None":
        from crackcost.inputs.sites.soil_file import SoilFile

        if (file := self._table["soil"][at]) and file not in self._soils:
            self._soils[file] = SoilFile(self._library.path(file))
            self.files.append(self._library.path(file))
        return self._soils.get(file)

    def earlier_serials(self, sequences: list[tuple[str, str]]) -> set[int]:
        """The rows whose earthquake a later report in the same sequence describes again. `sequences` are by row."""
        table, files = self._table, self._table["file"]
        by_sequence: dict[tuple[str, str], list[tuple[int, Bulletin]]] = {}
        for at in np.flatnonzero(self.has_map & ~table.faulty()).tolist():
            for column, read in (("file", self.of_row), ("soil", self._soil)):
                try:
                    read(at)
                except InputError as error:
                    table.fault(np.array([at]), column, cause_of(error))
                    break
            else:
                if bulletin := self.of_row(at).bulletin:
                    by_sequence.setdefault(sequences[at], []).append((at, bulletin))
        outdated = set()
        for (at, bulletin), (other, later) in (pair for own in by_sequence.values() for pair in permutations(own, 2)):
            if not bulletin.is_of_same_earthquake(later) or (bulletin.order, at) > (later.order, other):
                continue
            # To name one file twice is to ask for that earthquake twice.
            if files[at] == files[other]:
                self._note(Message("same_earthquake_again", file=file_name(files[at])))
            elif at not in outdated:
                outdated.add(at)
                self._note(Message("earlier_serials", file=file_name(files[other]), earlier=file_name(files[at])))
        return outdated

    def sites(self, at: int, buildings: list[str]) -> "Sites":
        from crackcost.inputs.sites.shaking_map import Ground

        shaking, places, file = (
            self.of_row(at),
            self._places,
            file_name(self._table["file"][at] or self._table.raw.file),
        )
        municipalities = [places.municipality_to_stand_in(name) for name in buildings]
        if not (shaking.takes_coordinates or any(municipalities)):
            raise InputError(Fault(file, Message("telegram_needs_list")))
        latitude, longitude = (
            np.array([places.points.get(name, (np.nan, np.nan)) for name in buildings]).reshape(-1, 2).T
        )
        ground = Ground(np.array([places.vs30_ms.get(name, np.nan) for name in buildings]), self._soil(at))
        sites = shaking.at(latitude, longitude, self._settings.shaking.farthest_station_km, municipalities, ground)
        for note in shaking.notes:
            self._note(
                note if "file" in note.values else about(file, note),
                "scenario_note" if at in self._ruptures else "record_note",
            )
        return sites

    def _note(self, note: Message, code: str = "record_note") -> None:
        if (notice := make_notice(WHOLE_STUDY, code, [note])) not in self._notices:
            self._notices.append(notice)
