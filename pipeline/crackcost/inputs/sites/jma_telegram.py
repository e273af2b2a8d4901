"""JMA's telegram VXSE53 (震源・震度に関する情報): an intensity class for each station, without coordinates."""

import math
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackcost.errors import FAULTS_LISTED, Fault, InputError
from crackcost.inputs.sites.intensity_text import parse_intensity
from crackcost.inputs.sites.nearest import Points, ValueMap
from crackcost.inputs.sites.shaking_map import Places, ShakingMap, Sites, listed
from crackcost.inputs.sites.station_list import Station, StationList
from crackcost.inputs.sites.unpacking import Element
from crackcost.inputs.tables.cells import CellError
from crackcost.models.jma import Relation, class_middle, intensity_class, pgv_of_intensity

_TITLE = "震源・震度に関する情報"
_NOT_RECEIVED = "未入電"  # in 震度５弱以上未入電: no report came, and JMA expects 5- or more
_JAPAN = timezone(timedelta(hours=9))
_LIST_NAMES = ("code_p.dat", "code_p.zip")


class _Report(NamedTuple):
    name: str
    intensity: float  # NaN if it was not received
    station: Station | None

    def __str__(self) -> str:
        return f"{self.name} ({'no report' if math.isnan(self.intensity) else intensity_class(self.intensity)})"


class _Telegram(ValueMap):
    def __init__(self, files: list[Path], received: list[_Report], silent: list[_Report], relation: Relation) -> None:
        intensity = np.array([report.intensity for report in received])
        pgv_cms = pgv_of_intensity(intensity, relation)
        super().__init__(files, _points(received), "reporting station", pgv_cms, intensity)
        self._silent = _points(silent) if silent else None

    def _fill(self, sites: Sites, places: Places, farthest_km: float) -> None:
        super()._fill(sites, places, farthest_km)
        if self._silent is not None:
            self._mark_silent(self._silent, sites, places, farthest_km)
        self.note_names(
            f"Intensity 7 has no upper limit, and was taken as {class_middle('7')} at these stations",
            list(sites.source[sites.intensity == class_middle("7")]),
        )

    def _mark_silent(self, silent: Points, sites: Sites, places: Places, farthest_km: float) -> None:
        """Stations often fail where the shaking is worst, so a weaker neighbour must not stand in for one."""
        index, distance_km = silent.nearest(places.latitude, places.longitude)
        is_nearest = distance_km <= np.fmin(sites.distance_km[places.rows], farthest_km)
        rows, names = places.rows[is_nearest], silent.names[index[is_nearest]]
        has_stand_in = sites.intensity[rows] >= class_middle("5-")
        self.note_names(
            "Buildings nearest to these stations, which did not report, took the nearest station that did. "
            "Their shaking may have been much stronger",
            list(names[has_stand_in]),
        )
        refused = rows[~has_stand_in]
        sites.put(refused, np.nan, np.nan, np.full(len(refused), np.nan), "")
        sites.problem[refused] = [
            f"The nearest station, {name}, did not report. JMA expects 5- or more there, and the next station is "
            "weaker than that or too far. Give a later telegram, or a table of intensities."
            for name in names[~has_stand_in]
        ]


def read_telegram(path: Path, root: Element, stations: Path | None, relation: Relation) -> ShakingMap:
    intensities = _intensities(root, path.name)
    stations = stations or _list_beside(path)
    station_list, time = StationList(stations), _time(root, path.name)
    reports = [_Report(name, intensity, station_list.find(name, time)) for name, intensity in intensities]
    # The strongest first, since a note names only a few.
    reports.sort(key=lambda report: -math.inf if math.isnan(report.intensity) else -report.intensity)
    silent = [report for report in reports if math.isnan(report.intensity)]
    received = [report for report in reports if report.station and not math.isnan(report.intensity)]
    if len(silent) == len(reports):
        raise InputError(Fault(path.name, "no station of this telegram has reported. Give a later telegram."))
    if not received:
        problem = f"none of the stations of {path.name} is in this list by name. Give JMA's current code_p.dat."
        raise InputError(Fault(stations.name, problem))
    telegram = _Telegram([path, stations], received, [report for report in silent if report.station], relation)
    if (status := _text(root, "Control/Status")) not in ("", "通常"):
        telegram.note(f"{path.name} is a drill or a test ({status}), not a real earthquake.")
    if (title := _text(root, "Control/Title")) not in ("", _TITLE):
        telegram.note(f"{path.name} is {title}, not {_TITLE} (VXSE53), and may list only some of the stations.")
    if silent:
        names = listed([report.name for report in silent])
        telegram.note(f"These stations did not report, and JMA expects 5- or more there (震度５弱以上未入電): {names}.")
    _note_join(telegram, reports, stations.name, time)
    return telegram


def _note_join(telegram: ShakingMap, reports: list[_Report], list_name: str, time: str) -> None:
    if unplaced := [str(report) for report in reports if not report.station]:
        telegram.note(
            f"{list_name} lacks {len(unplaced):,} of the telegram's {len(reports):,} stations, or has them at several "
            f"places: {listed(unplaced)}. They were left out, and buildings near them take another station."
        )
    placed = [(report.name, report.station) for report in reports if report.station]
    telegram.note_names(
        f"{list_name} has these stations only at other dates, and their places then were used",
        [name for name, station in placed if not station.is_open(time)],
    )
    telegram.note_names(
        f"These stations were found in {list_name} under another spelling",
        [f"{name} as {station.name}" for name, station in placed if not station.is_spelled(name)],
    )


def _intensities(root: Element, file: str) -> list[tuple[str, float]]:
    if _text(root, "Head/InfoType") == "取消":
        raise InputError(Fault(file, "this telegram cancels an earlier one (取消). Give one that is in force."))
    intensities, faults = [], []
    for element in root.iter("IntensityStation"):
        name, written = _text(element, "Name"), _text(element, "Int") or _text(element, "Condition")
        try:
            intensities.append((name, math.nan if _NOT_RECEIVED in written else parse_intensity(written)))
        except CellError:
            problem = f"the station {name} has no intensity that JMA uses. Get the telegram again."
            faults.append(Fault(file, problem, element.sourceline, "Int", written))
    if faults:
        raise InputError(faults[:FAULTS_LISTED])
    if not intensities:
        problem = f"this telegram has no intensities by station. Give the VXSE53 telegram ({_TITLE}) that follows it."
        raise InputError(Fault(file, problem, value=_text(root, "Control/Title")))
    return intensities


def _list_beside(path: Path) -> Path:
    for name in _LIST_NAMES:
        if path.with_name(name).is_file():
            return path.with_name(name)
    problem = "a telegram has no coordinates. Put JMA's station list code_p.dat beside it, or name it under `stations`."
    raise InputError(Fault(path.name, problem))


def _time(root: Element, file: str) -> str:
    """Of the earthquake, as the station list writes it."""
    places = (".//OriginTime", ".//ArrivalTime", "Head/TargetDateTime", "Head/ReportDateTime", "Control/DateTime")
    written = next(filter(None, (_text(root, place) for place in places)), "")
    try:
        time = datetime.fromisoformat(written)
    except ValueError:
        raise InputError(Fault(file, "the telegram has no date. Get it again.", value=written)) from None
    return f"{time.astimezone(_JAPAN) if time.tzinfo else time:%Y%m%d%H%M}"


def _text(element: Element, place: str) -> str:
    return (element.findtext(place) or "").strip()


def _points(reports: list[_Report]) -> Points:
    latitude, longitude = np.array([report.station[:2] for report in reports if report.station]).T
    names = np.array([report.name for report in reports], object)
    return Points(names, latitude, longitude, np.array([report.intensity for report in reports]))
