"""The maps and soil files that the rows of the earthquakes table name, and what they give each building."""

from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError, file_name
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.study.places import Places
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message, about, cause_of
from crackcost.settings import ShakingSettings

if TYPE_CHECKING:
    from crackcost.inputs.sites import ShakingMap, Sites
    from crackcost.inputs.sites.shaking_map import Bulletin
    from crackcost.inputs.sites.soil_file import SoilFile


class MapsOfRows:
    """Each file is read once. One that cannot be is a fault of its rows."""

    def __init__(
        self, table: Table, places: Places, library: Library, settings: ShakingSettings, notices: list[Notice]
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

    def of_row(self, at: int) -> "ShakingMap":
        from crackcost.inputs.sites import read_shaking

        file, stations = key = self._table["file"][at], self._table["stations"][at]
        if key not in self._maps:
            station_list = self._library.path(stations) if stations else None
            self._maps[key] = read_shaking(self._library.path(file), station_list, self._settings.intensity_relation)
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
        for at in np.flatnonzero(table.given("file") & ~table.faulty()).tolist():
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

        shaking, places, file = self.of_row(at), self._places, file_name(self._table["file"][at])
        municipalities = [places.municipality_to_stand_in(name) for name in buildings]
        if not (shaking.takes_coordinates or any(municipalities)):
            raise InputError(Fault(file, Message("telegram_needs_list")))
        latitude, longitude = (
            np.array([places.points.get(name, (np.nan, np.nan)) for name in buildings]).reshape(-1, 2).T
        )
        ground = Ground(np.array([places.vs30_ms.get(name, np.nan) for name in buildings]), self._soil(at))
        sites = shaking.at(latitude, longitude, self._settings.farthest_station_km, municipalities, ground)
        for note in shaking.notes:
            self._note(note if "file" in note.values else about(file, note))
        return sites

    def _note(self, note: Message) -> None:
        if (notice := make_notice(WHOLE_STUDY, "record_note", [note])) not in self._notices:
            self._notices.append(notice)
