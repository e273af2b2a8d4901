"""What lies under the buildings on a map. It changes no figure."""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

_LEAST_SPAN_DEGREES = 0.02
_REACH = (1.5, 0.9)  # from the middle to each side, in spans: a wide screen shows much beside the buildings
_GRID_POINTS = (270, 200)


class Extent(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, longitude: Floats, latitude: Floats) -> "Extent":
        span = max(np.ptp(longitude), np.ptp(latitude), _LEAST_SPAN_DEGREES)
        middle = np.array([longitude.min() + longitude.max(), latitude.min() + latitude.max()]) / 2
        reach = span * np.array(_REACH)
        corners = np.clip([middle - reach, middle + reach], (-180, -85), (360, 85))
        return cls(*corners.ravel().tolist())

    def grid(self) -> tuple[Floats, Floats]:
        """Longitudes and latitudes, [row, column]."""
        across, up = _GRID_POINTS
        longitude, latitude = np.meshgrid(
            np.linspace(self.west, self.east, across), np.linspace(self.south, self.north, up)
        )
        return longitude, latitude

    def holds(self, longitude: float, latitude: float) -> bool:
        return self.west <= longitude <= self.east and self.south <= latitude <= self.north

    def meets(self, points: Floats) -> bool:
        """Whether it overlaps the box around them. Points are [point, longitude and latitude]."""
        return bool((points.min(axis=0) <= self[2:]).all() and (points.max(axis=0) >= self[:2]).all())


class Outline(NamedTuple):
    name: str
    rings: list[Floats]  # each [point, longitude and latitude]; an area's are closed


class Station(NamedTuple):
    name: str
    longitude: float
    latitude: float


class Shaking(NamedTuple):
    """Intensities of the strongest of some events."""

    on_grid: Floats  # NaN where no map gives one
    at_stations: dict[Station, float]  # NaN for one that did not report

    def with_other(self, other: "Shaking") -> "Shaking":
        stations = {
            each: float(np.fmax(own, other.at_stations.get(each, own))) for each, own in self.at_stations.items()
        }
        return Shaking(np.fmax(self.on_grid, other.on_grid), other.at_stations | stations)


class Backdrop(NamedTuple):
    extent: Extent
    shaking: dict[str, Shaking]  # by scenario of the earthquakes table
    boundaries: list[Outline]
