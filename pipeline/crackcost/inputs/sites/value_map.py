"""Stations or points whose shaking is known. A place lies between them, or in a municipality that has some."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from crackcost.case.backdrop import Station
from crackcost.case.columns import given_or
from crackcost.case.tables import Texts
from crackcost.inputs.sites.by_municipality import StationsByMunicipality
from crackcost.inputs.sites.nearest import NearestMap, Points
from crackcost.inputs.sites.shaking_map import Ground, Places, Sites
from crackcost.inputs.tables.municipalities import Municipality, municipality_in
from crackcost.messages import Message
from crackcost.models import site_shaking
from crackcost.models.arrays import Floats, Ints
from crackcost.models.jma import Relation, class_middle, intensity_of_pgv
from crackcost.models.mechanics import ramp
from crackcost.resources import config


class Stations(NamedTuple):
    names: Texts
    latitude: Floats  # NaN where its place is not known
    longitude: Floats
    pgv_cms: Floats  # NaN where it did not report
    intensity: Floats


class ValueMap(NearestMap):
    takes_soil = True
    may_hold_own_points = True  # a user's table may have a point for each building

    def __init__(self, files: list[Path], stations: Stations, kind: Message, relation: Relation) -> None:
        self.stations_vs30_ms = np.full(len(stations.names), np.nan)
        self.within: list[tuple[str, str]] = [("", "")] * len(stations.names)  # each one's prefecture and municipality
        self.stations, self._relation = stations, relation
        self._placed = np.flatnonzero(np.isfinite(stations.latitude + stations.pgv_cms))
        super().__init__(files, Points(*(column[self._placed] for column in stations[:4])), kind)

    def municipalities(self) -> list[Municipality | None]:
        """By station."""
        rows = zip(self.stations.names, self.within, strict=True)
        return [municipality_in(city or name, prefecture) for name, (prefecture, city) in rows]

    def _reported(self) -> Iterable[tuple[Station, float]]:
        names, latitude, longitude, _, intensity = self.stations
        return zip(map(Station, names, longitude, latitude), intensity, strict=True)

    @cached_property
    def _by_municipality(self) -> StationsByMunicipality:
        return StationsByMunicipality(self.municipalities(), self.files[0].name)

    def _fill(self, sites: Sites, places: Places, farthest_km: float) -> None:
        rows, nearest, nearest_km = self._within_reach(sites, places, farthest_km)
        if not len(rows):
            return
        rules, near = config("sites")["between"], np.isin(places.rows, rows)
        latitude, longitude = places.latitude[near], places.longitude[near]
        index, distance_km = self._points.neighbours(latitude, longitude, rules["neighbours"] + 1)
        reach_km = np.minimum(distance_km[:, -1], rules["reach_km"])
        weights = site_shaking.station_weights(distance_km, reach_km, rules["core_km"])
        stations = self._placed[index]
        of_soil = self._soil_correction(places.ground, rows, stations, weights, latitude, longitude)
        if self.may_hold_own_points:
            of_soil *= ramp(nearest_km, *config("sites")["soil"]["own_point_km"])
        sites.put(rows, *self._mean(stations, weights, of_soil), nearest_km, self._points.names[nearest])
        sites.scatter_factor[rows] = site_shaking.scatter_factor(nearest_km, rules["doubling_km"])

    def _fill_municipalities(self, sites: Sites, wanted: dict[Municipality, list[int]], ground: Ground) -> None:
        taken = []
        for municipality, found in self._by_municipality.find(list(wanted)).items():
            rows = np.array(wanted[municipality])
            problem = found if isinstance(found, Message) else self._silence_in(found.stations, found.label)
            if isinstance(found, Message) or problem:
                sites.problem[rows] = problem
                continue
            if found.doubt:
                self.note_names(found.doubt, [Message("name_as", name=municipality.label, listed_name=found.label)])
            own = found.stations[np.isfinite(self.stations.pgv_cms[found.stations])]
            stations = np.tile(own, (len(rows), 1))
            weights, nowhere = np.full(stations.shape, 1 / len(own)), np.full(len(rows), np.nan)
            of_soil = self._soil_correction(ground, rows, stations, weights, nowhere, nowhere)
            # The median, so that a station on a far island does not speak for the town.
            middle = own[np.argsort(self.stations.pgv_cms[own])[[(len(own) - 1) // 2, len(own) // 2]]]
            sites.put(rows, *self._mean(middle[None], np.full((1, 2), 0.5), of_soil), nowhere, found.label)
            sites.scatter_factor[rows] = self._municipal_scatter_factor(own)
            self._note_used(own)
            taken.append(found.label)
        self.note_names(Message("municipalities_taken"), taken)

    def _silence_in(self, stations: Ints, label: str) -> Message | None:
        """Stations often fail where the shaking is worst, so weaker ones must not stand in for them."""
        intensity = self.stations.intensity[stations]
        if not np.isnan(intensity).any():
            return None
        if not (intensity >= class_middle("5-")).any():
            return Message("municipality_silent", name=label)
        self.note_names(Message("municipalities_partly_silent"), [label])
        return None

    def _municipal_scatter_factor(self, stations: Ints) -> float:
        """Wider still where the municipality's own stations disagree more than is usual."""
        rules, usual_std = config("sites")["between"], config("settings")["scatter"]["shaking"]
        least = site_shaking.scatter_factor(rules["municipality_km"], rules["doubling_km"])
        log_pgv = np.log(self.stations.pgv_cms[stations])
        above = np.maximum(log_pgv - np.median(log_pgv), 0)
        # The stronger side decides the cost, and its ninetieth percentile need not pass the strongest station.
        spread = min(np.sqrt(2 * np.mean(above**2)), above.max() / NormalDist().inv_cdf(0.9))
        return float(max(least, spread / usual_std))

    def _note_used(self, stations: Sequence[int] | Ints) -> None:
        """A format may have something to say of the stations that buildings take."""

    def _mean(self, stations: Ints, weights: Floats, of_soil: Floats) -> tuple[Floats, Floats]:
        """Of ln PGV. An intensity that a table gives beside its PGV keeps its difference from that of the PGV."""
        of_stations_cms = self.stations.pgv_cms[stations]
        first_cms = of_stations_cms[:, :1]
        pgv_cms = first_cms[:, 0] * np.exp((weights * np.log(of_stations_cms / first_cms)).sum(axis=1) + of_soil)
        pgv_cms = np.minimum(pgv_cms, config("sites")["highest_pgv_cms"])
        offsets = self.stations.intensity[stations] - intensity_of_pgv(of_stations_cms, self._relation)
        return pgv_cms, (intensity_of_pgv(pgv_cms, self._relation) + (weights * offsets).sum(axis=1)).round(9)

    def _soil_correction(
        self, ground: Ground, rows: Ints, stations: Ints, weights: Floats, latitude: Floats, longitude: Floats
    ) -> Floats:
        """On ln PGV: the stations are taken down to bedrock, and the place is brought up. 0 if its soil is unknown."""
        rules = config("sites")["soil"]
        own = site_shaking.amplification(ground.vs30_ms[rows].clip(*rules["amplification_vs30_ms"]))
        under_stations = site_shaking.amplification(self.stations_vs30_ms.clip(*rules["amplification_vs30_ms"]))
        if ground.soil and (is_placed := np.isfinite(latitude) | np.isfinite(own)).any():
            used = np.unique(stations[weights > 0])
            mapped = ground.soil.amplification(
                np.append(latitude, self.stations.latitude[used]), np.append(longitude, self.stations.longitude[used])
            )
            own, under_stations[used] = (
                given_or(own, mapped[: len(rows)]),
                given_or(under_stations[used], mapped[len(rows) :]),
            )
            if lacking := int((is_placed & np.isnan(own)).sum()):
                self.note(Message("places_without_soil", file=ground.soil.name, count=lacking))
            opening = Message("stations_without_soil", file=ground.soil.name, vs30_ms=rules["station_vs30_ms"])
            self.note_names(opening, list(self.stations.names[used[np.isnan(under_stations[used])]]))
        elif not ground.soil and np.isfinite(own).any() and np.isnan(under_stations[stations]).any():
            self.note(Message("stations_on_usual_soil", vs30_ms=rules["station_vs30_ms"]))
        under_stations[np.isnan(under_stations)] = site_shaking.amplification(rules["station_vs30_ms"])
        return np.nan_to_num(np.log(own) - (weights * np.log(under_stations[stations])).sum(axis=1))
