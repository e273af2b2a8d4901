"""The result's `backdrop`: areas of intensity, stations and boundaries, as lines of points."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa

from crackcost.case.backdrop import Backdrop, Extent, Shaking
from crackcost.models.arrays import Floats
from crackcost.models.jma import class_start
from crackcost.results import BACKDROP

_CLASSES_DRAWN = ("4", "5-", "5+", "6-", "6+", "7")  # over an area for all that are weaker
_ROUNDED_UP_BY = 0.005  # JMA counts 4.495 as 5-
_MOST_STATIONS = 5000  # more are the points of a grid
_FINEST_SHARE = 1 / 20_000  # of the extent


def backdrop_table(backdrop: Backdrop | None) -> pa.Table:
    if backdrop is None:
        return BACKDROP.empty_table()
    extent, by_group = backdrop.extent, dict(backdrop.shaking)
    if len(by_group) > 1:
        by_group[""] = reduce(Shaking.with_other, by_group.values())
    rows = [row | {"group": group} for group, each in by_group.items() for row in _rows_of_shaking(each, extent)]
    step = _FINEST_SHARE * (extent.east - extent.west)
    rows += [
        _row("boundary", line, name=outline.name, group="")
        for outline in backdrop.boundaries
        for ring in outline.rings
        if len(line := thinned(ring, step)) > 1
    ]
    return pa.Table.from_pylist(rows, BACKDROP)


def thinned(points: Floats, step: float) -> Floats:
    """Without the points that lie in the same square as the one before."""
    return points[np.append(True, np.diff(points // step, axis=0).any(axis=1))]


def _row(layer: str, points: Floats, **cells: object) -> dict[str, Any]:
    longitude, latitude = points.round(6).T.tolist()
    return {"layer": layer, "name": "", "longitude": longitude, "latitude": latitude} | cells


def _rows_of_shaking(shaking: Shaking, extent: Extent) -> Iterator[dict[str, Any]]:
    from contourpy import contour_generator

    contours = contour_generator(*extent.grid(), np.ma.masked_invalid(shaking.on_grid), fill_type="OuterOffset")
    for level in (0.0, *map(class_start, _CLASSES_DRAWN)):
        areas: Any = contours.filled(level - _ROUNDED_UP_BY if level else -np.inf, np.inf)
        for points, offsets in zip(*areas, strict=True):
            for ring in np.split(points, offsets[1:-1]):
                yield _row("shaking", ring, intensity=level)
    if len(shaking.at_stations) <= _MOST_STATIONS:
        for station, intensity in shaking.at_stations.items():
            yield _row("station", np.array([station[1:]]), name=station.name, intensity=intensity)
