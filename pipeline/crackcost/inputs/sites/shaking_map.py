"""What every format is read into, and what it gives for a list of places."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from crackcost.case.backdrop import Extent, Shaking, Station
from crackcost.case.tables import Texts
from crackcost.inputs.sites.record_archive import Unpacked
from crackcost.inputs.tables.municipalities import Municipality
from crackcost.messages import Message, few
from crackcost.models.arrays import Flags, Floats, Ints

_SWAPPED = Message("coordinates_swapped_on_map")
_WRONG_SIGN = Message("longitude_sign")
_NO_PLACE = Message("coordinates_not_on_earth")


class StationRecord(NamedTuple):
    """The arguments with which `read_record` reads one component."""

    path: Path
    component: str | None


@dataclass(frozen=True)
class Sites:
    """A row per place. Where there is a `problem`, the values are NaN."""

    pgv_cms: Floats
    intensity: Floats
    distance_km: Floats  # to the nearest station or point; 0 inside a grid or a mesh cell, NaN for a municipality
    scatter_factor: Floats  # on the scatter of the shaking
    source: Texts
    problem: Texts
    records: list[tuple[StationRecord, StationRecord] | None]  # east-west, north-south

    def put(
        self, rows: Ints, pgv_cms: Floats | float, intensity: Floats | float, distance_km: Floats, source: Texts | str
    ) -> None:
        self.pgv_cms[rows], self.intensity[rows] = pgv_cms, intensity
        self.distance_km[rows], self.source[rows] = distance_km, source


class Soil(Protocol):
    name: str

    def amplification(self, latitude: Floats, longitude: Floats) -> Floats: ...


class Ground(NamedTuple):
    vs30_ms: Floats  # by row of `Sites`; NaN where the study gives none
    soil: Soil | None


class Bulletin(NamedTuple):
    """Which report of which earthquake a map is."""

    event_id: str  # JMA's, or ""
    minute: str
    order: tuple[int, str]  # its serial, and when it was issued

    def is_of_same_earthquake(self, other: "Bulletin") -> bool:
        return self.event_id == other.event_id if self.event_id and other.event_id else self.minute == other.minute


class Places(NamedTuple):
    """Valid coordinates, with their rows in `Sites`."""

    rows: Ints
    latitude: Floats
    longitude: Floats
    ground: Ground


class ShakingMap(ABC):
    takes_coordinates = True  # stations without a list have none
    takes_soil = False  # a grid or a record has its soil in it already
    is_drawn = True  # between the buildings
    bulletin: Bulletin | None = None
    archives: Sequence[Unpacked] = ()  # where its records lie

    def __init__(self, files: list[Path]) -> None:
        self.files = files
        self.notes: list[Message] = []  # `at` may add to them
        self._named: dict[Message, tuple[int, set[str]]] = {}

    def at(
        self,
        latitude: Floats,
        longitude: Floats,
        farthest_km: float,
        municipalities: Sequence[Municipality | None] = (),
        ground: Ground | None = None,
    ) -> Sites:
        """The shaking at each place. One with neither coordinates nor a municipality gets NaN, and no problem."""
        latitude, longitude = (np.atleast_1d(np.asarray(degrees, float)) for degrees in (latitude, longitude))
        count = len(latitude)
        pgv_cms, intensity, distance_km = np.full((3, count), np.nan)
        source, problem = np.full((2, count), "", object)
        sites = Sites(pgv_cms, intensity, distance_km, np.ones(count), source, problem, [None] * count)
        problem[~np.isnan(latitude) & ~np.isnan(longitude) & ~_is_place(latitude, longitude)] = _NO_PLACE
        ground = ground or Ground(np.full(count, np.nan), None)
        is_placed = _is_place(latitude, longitude)
        rows = np.flatnonzero(is_placed)
        if self.takes_coordinates:
            self._fill(sites, Places(rows, latitude[rows], longitude[rows], ground), farthest_km)
        for north, east, hint in ((latitude, -longitude, _WRONG_SIGN), (longitude, latitude, _SWAPPED)):
            failed = np.flatnonzero((problem != "") & _is_place(north, east))
            problem[failed[self._covers(north[failed], east[failed], farthest_km)]] = hint
        if not self.takes_coordinates:
            problem[rows] = Message("telegram_needs_list")
        wanted: dict[Municipality, list[int]] = {}
        for row, municipality in enumerate(municipalities):
            if municipality and not (is_placed[row] and self.takes_coordinates):
                wanted.setdefault(municipality, []).append(row)
                problem[row] = ""
        if wanted:
            self._fill_municipalities(sites, wanted, ground)
        if ground.soil and not self.takes_soil:
            self.note(Message("soil_unused", file=ground.soil.name))
        return sites

    def around(self, extent: Extent, farthest_km: float) -> Shaking:
        """For a picture: on the stations' own soil, and without the notes that a building there would get."""
        longitude, latitude = extent.grid()
        intensity, quiet = np.full(latitude.shape, np.nan), copy(self)
        quiet.notes, quiet._named = [], {}
        if self.is_drawn and self.takes_coordinates:
            is_covered = self._covers(latitude.ravel(), longitude.ravel(), farthest_km).reshape(latitude.shape)
            intensity[is_covered] = quiet.at(latitude[is_covered], longitude[is_covered], farthest_km).intensity
        return Shaking(intensity, {each: value for each, value in self._reported() if extent.holds(*each[1:])})

    def _reported(self) -> Iterable[tuple[Station, float]]:
        """Each station with its intensity."""
        return ()

    def note(self, sentence: Message) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def note_names(self, opening: Message, names: Sequence[str]) -> None:
        """One note for each `opening`, which lists the names from every call of `at`."""
        if not names:
            return
        if opening not in self._named:
            self._named[opening] = len(self.notes), set()
            self.notes.append(opening)
        index, known = self._named[opening]
        known.update(names)
        self.notes[index] = Message("listing", opening=opening, names=listed(sorted(known)))

    def _fill_municipalities(self, sites: Sites, wanted: dict[Municipality, list[int]], ground: Ground) -> None:
        """`wanted` has the rows in each."""
        for municipality, rows in wanted.items():
            sites.problem[rows] = Message(
                "map_without_municipalities", name=municipality.label, file=self.files[0].name
            )

    @abstractmethod
    def _fill(self, sites: Sites, places: Places, farthest_km: float) -> None:
        """Give each of the places either values or a problem."""

    @abstractmethod
    def _covers(self, latitude: Floats, longitude: Floats, farthest_km: float) -> Flags:
        """Which places are on the map."""


def listed(names: Sequence[str]) -> Message:
    """The first few, and how many there are if that is not all."""
    shown = few(names)
    return (
        Message("listed", parts=shown)
        if shown == list(names)
        else Message("so_many_in_all", names=shown, count=len(names))
    )


def _is_place(latitude: Floats, longitude: Floats) -> Flags:
    return (np.abs(latitude) <= 90) & (longitude >= -180) & (longitude <= 360)
