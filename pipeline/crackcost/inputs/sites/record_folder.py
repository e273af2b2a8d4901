"""A folder of K-NET, KiK-net or JMA records of one earthquake. A waveform is read only once a place needs it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackcost.case.backdrop import Station
from crackcost.errors import FAULTS_LISTED, Fault, InputError
from crackcost.inputs.records import read_record
from crackcost.inputs.records.components import axis_of
from crackcost.inputs.records.formats import read_channels
from crackcost.inputs.records.intensity import sibling_files
from crackcost.inputs.records.station_header import StationHeader, read_station_header
from crackcost.inputs.sites.nearest import NearestMap, Points
from crackcost.inputs.sites.record_archive import Unpacked, is_record_archive
from crackcost.inputs.sites.shaking_map import Places, ShakingMap, Sites, StationRecord, listed
from crackcost.messages import Message, cause_of
from crackcost.models.arrays import Floats
from crackcost.models.jma import instrumental_intensity
from crackcost.resources import config


class _Station(NamedTuple):
    header: StationHeader
    by_axis: dict[str, StationRecord]  # at the surface


class _Folder(NearestMap):
    is_drawn = False  # every station's records would have to be read

    def __init__(self, files: list[Path], stations: list[_Station], incomplete: list[_Station]) -> None:
        super().__init__(files, _points(stations), Message("station"))
        self._stations, self._incomplete = stations, _points(incomplete) if incomplete else None
        self._measured: dict[int, tuple[float, float]] = {}

    def _fill(self, sites: Sites, places: Places, farthest_km: float) -> None:
        rows, index, distance_km = self._within_reach(sites, places, farthest_km)
        if self._incomplete:
            lacking, lacking_km = self._incomplete.nearest(places.latitude, places.longitude)
            is_nearer = lacking_km <= self._points.nearest(places.latitude, places.longitude)[1]
            if names := sorted(set(self._incomplete.names[lacking[is_nearer]])):
                self.note(Message("stations_incomplete", names=listed(names)))
        for at in np.unique(index):
            station, its = self._stations[at], index == at
            try:
                if at not in self._measured:
                    self._measured[at] = self._measure(station)
            except InputError as error:
                sites.problem[rows[its]] = Message(
                    "nearest_station_unusable", name=station.header.station, cause=cause_of(error)
                )
                continue
            sites.put(rows[its], *self._measured[at], distance_km[its], station.header.station)
            sites.scatter_factor[rows[its]] = 0
            for row in rows[its]:
                sites.records[row] = station.by_axis["EW"], station.by_axis["NS"]

    def _reported(self) -> Iterable[tuple[Station, float]]:
        return [
            (Station(header.station, header.longitude, header.latitude), self._measured.get(at, (0, np.nan))[1])
            for at, (header, _) in enumerate(self._stations)
        ]

    def _measure(self, station: _Station) -> tuple[float, float]:
        """The larger horizontal PGV, and the instrumental intensity."""
        east, north = (
            read_record(path, component=name) for path, name in map(station.by_axis.__getitem__, ("EW", "NS"))
        )
        file, name = station.by_axis["NS"].path.name, station.header.station
        if not math.isclose(east.dt_s, north.dt_s):
            raise InputError(Fault(file, Message("components_differ_in_step")))
        vertical = _vertical_gal(station.by_axis.get("UD"), east.dt_s)
        if not vertical:
            self.note_names(Message("stations_without_vertical"), [name])
        intensity = instrumental_intensity([east.acceleration_gal, north.acceleration_gal, *vertical], east.dt_s)
        return max(east.pgv_cms, north.pgv_cms), intensity


def _points(stations: list[_Station]) -> Points:
    latitude, longitude = np.array([(each.header.latitude, each.header.longitude) for each in stations]).T
    return Points(np.array([station.header.station for station in stations], object), latitude, longitude)


def read_record_folder(path: Path) -> ShakingMap:
    """A single file is an archive, or a folder of one station, with its other components if they are beside it."""
    headers, others = _read_headers(_files_in(path) if path.is_dir() else [path, *sibling_files(path)])
    files, archives = [header.path for header in headers], list(map(Unpacked, filter(is_record_archive, others)))
    for archive in archives:
        inside, not_records = _read_headers(_files_in(archive.folder))
        headers += inside
        others = [*(file for file in others if file != archive.archive), *not_records]
        files.append(archive.archive)
    if not headers:
        problem = Message("folder_without_records")
        raise InputError(Fault(str(path), problem))
    _refuse_two_earthquakes(headers, path)
    by_station: dict[tuple[str, float, float], list[StationHeader]] = defaultdict(list)
    for header in headers:
        by_station[header.station, round(header.latitude, 3), round(header.longitude, 3)].append(header)
    stations = [_station(its, path) for its in by_station.values()]
    complete = [station for station in stations if {"EW", "NS"} <= station.by_axis.keys()]
    incomplete = [station for station in stations if not {"EW", "NS"} <= station.by_axis.keys()]
    if not complete:
        problem = Message("no_station_complete", names=listed([station.header.station for station in incomplete]))
        raise InputError(Fault(str(path), problem))
    folder = _Folder(files, complete, incomplete)
    folder.archives = archives
    folder.note_names(
        Message("files_not_records", folder=path.name),
        [file.name for file in others],
    )
    magnitudes = [header.magnitude for header in headers if header.magnitude]
    if magnitudes and max(magnitudes) - min(magnitudes) >= config("sites")["magnitudes_apart"]:
        folder.note(Message("magnitudes_differ", folder=path.name, least=min(magnitudes), most=max(magnitudes)))
    return folder


def _files_in(folder: Path) -> list[Path]:
    return sorted(
        file
        for file in folder.rglob("*")
        if file.is_file() and not any(part.startswith(".") for part in file.relative_to(folder).parts)
    )


def _read_headers(files: list[Path]) -> tuple[list[StationHeader], list[Path]]:
    """The records' headers, and the files that are no records."""
    headers, others, faults = [], [], []
    for file in files:
        try:
            if header := read_station_header(file):
                headers.append(header)
            else:
                others.append(file)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults[:FAULTS_LISTED])
    return headers, others


def _refuse_two_earthquakes(headers: list[StationHeader], path: Path) -> None:
    # JMA's files give only the start of the record, which is later at a distant station.
    with_origin = [header for header in headers if header.is_origin]
    for some, limit in ((with_origin, "origins_apart_s"), (headers, "starts_apart_s")):
        in_order = sorted(some, key=lambda header: header.time)
        if some and (in_order[-1].time - in_order[0].time).total_seconds() >= config("sites")[limit]:
            raise _two_earthquakes(in_order[0], in_order[-1], path)


def _two_earthquakes(first: StationHeader, second: StationHeader, path: Path) -> InputError:
    problem = Message(
        "records_of_two_earthquakes",
        first=first.path.name,
        first_time=first.time,
        second=second.path.name,
        second_time=second.time,
    )
    return InputError(Fault(str(path), problem))


def _station(headers: list[StationHeader], path: Path) -> _Station:
    """Of several copies of a record, such as counts and CSV, the first is taken."""
    by_axis: dict[str, StationRecord] = {}
    for header in headers:
        if header.time != headers[0].time:
            raise _two_earthquakes(headers[0], header, path)
        for name in header.components:
            is_borehole = name.endswith("1") or header.path.suffix.upper() in (".NS1", ".EW1", ".UD1")
            if (axis := axis_of(name)) and not is_borehole:
                by_axis.setdefault(axis, StationRecord(header.path, name))
    return _Station(headers[0], by_axis)


def _vertical_gal(record: StationRecord | None, dt_s: float) -> list[Floats]:
    """Empty if it is missing or damaged: the building is shaken without it."""
    try:
        channels = read_channels(record.path, None)[2] if record else []
    except InputError:
        return []
    return [
        channel.values * (channel.gal_per_unit or 1)
        for channel in channels
        if record and channel.names[0] == record.component and math.isclose(channel.dt_s or 0, dt_s)
    ]
