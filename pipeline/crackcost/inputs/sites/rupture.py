"""A scenario earthquake as a map: a point or a fault's planes, with Si & Midorikawa's equation and the soil."""

from pathlib import Path

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.delimited import read_delimited
from crackcost.inputs.files.grid import HeaderRule
from crackcost.inputs.files.spelling import bare
from crackcost.inputs.sites.nearest import EARTH_RADIUS_KM
from crackcost.inputs.sites.place_headers import column_of
from crackcost.inputs.sites.shaking_map import Ground, Places, ShakingMap, Sites
from crackcost.inputs.sites.unpacking import read_unpacked
from crackcost.inputs.tables.cells import CellError, decimal
from crackcost.inputs.tables.degrees import degrees
from crackcost.inputs.tables.municipalities import Municipality
from crackcost.inputs.tables.sheet import texts_of
from crackcost.messages import Message, cause_of
from crackcost.models import si_midorikawa, site_shaking
from crackcost.models.arrays import Flags, Floats
from crackcost.models.jma import Relation, intensity_of_pgv
from crackcost.resources import config

_OF_CORNERS = ("latitude", "longitude", "depth_km")


class Rupture(ShakingMap):
    takes_soil = True

    def __init__(
        self, magnitude: float, kind: str, corners: Floats, depth_km: float, relation: Relation, usual_std: float
    ) -> None:
        """`corners` are [corner, latitude, longitude and depth]: one for a point, or four around each plane."""
        super().__init__([])
        self._magnitude, self._kind, self._depth_km, self._relation = magnitude, kind, depth_km, relation
        self._corners, self._usual_std, self._label = _in_space(*corners.T), usual_std, f"Mw {magnitude:g}"
        if len(corners) == 1 and magnitude > config("risk")["scenario"]["largest_point_magnitude"]:
            self.note(Message("rupture_is_a_point", magnitude=magnitude))

    def _distance_km(self, latitude: Floats, longitude: Floats) -> Floats:
        points = _in_space(latitude, longitude, np.zeros(len(latitude)))
        if len(self._corners) == 1:
            return np.linalg.norm(points - self._corners, axis=1)
        halves = (plane[corners] for plane in self._corners.reshape(-1, 4, 3) for corners in ([0, 1, 2], [0, 2, 3]))
        return np.min([_to_triangle_km(points, each) for each in halves], axis=0)

    def _covers(self, latitude: Floats, longitude: Floats, farthest_km: float) -> Flags:
        return self._distance_km(latitude, longitude) <= config("risk")["scenario"]["farthest_km"]

    def _fill(self, sites: Sites, places: Places, farthest_km: float) -> None:
        rules, distance_km = config("risk")["scenario"], self._distance_km(places.latitude, places.longitude)
        near = distance_km <= rules["farthest_km"]
        sites.problem[places.rows[~near]] = Message("rupture_too_far", km=rules["farthest_km"])
        rows, distance_km = places.rows[near], distance_km[near]
        on_bedrock = si_midorikawa.bedrock_pgv_cms(self._magnitude, self._depth_km, distance_km, self._kind)
        factor, is_assumed = soil_factors(
            places.ground._replace(vs30_ms=places.ground.vs30_ms[rows]), places.latitude[near], places.longitude[near]
        )
        pgv_cms = np.minimum(on_bedrock * factor, config("sites")["highest_pgv_cms"])
        sites.put(rows, pgv_cms, intensity_of_pgv(pgv_cms, self._relation), distance_km, self._label)
        if self._usual_std:
            sites.scatter_factor[rows] = si_midorikawa.log_std(on_bedrock, distance_km, self._kind) / self._usual_std
        if is_assumed.any():
            self.note(
                Message(
                    "soil_assumed", count=is_assumed.sum(), vs30_ms=config("archetypes")["real_building"]["vs30_ms"]
                )
            )
        if (distance_km > rules["doubtful_km"]).any():
            self.note(Message("rupture_far", km=rules["doubtful_km"]))

    def _fill_municipalities(self, sites: Sites, wanted: dict[Municipality, list[int]], ground: Ground) -> None:
        sites.problem[[row for rows in wanted.values() for row in rows]] = Message("building_needs_coordinates")


def soil_factors(ground: Ground, latitude: Floats, longitude: Floats) -> tuple[Floats, Flags]:
    """From bedrock to the surface: by a building's own soil, or else the file's. Also where neither is known."""
    factor = site_shaking.amplification(ground.vs30_ms.clip(*config("sites")["soil"]["amplification_vs30_ms"]))
    if ground.soil:
        factor = np.where(np.isnan(factor), ground.soil.amplification(latitude, longitude), factor)
    usual = site_shaking.amplification(config("archetypes")["real_building"]["vs30_ms"])
    return np.where(np.isnan(factor), usual, factor), np.isnan(factor)


def _in_space(latitude: Floats, longitude: Floats, depth_km: Floats) -> Floats:
    north, east, radius_km = np.radians(latitude), np.radians(longitude), EARTH_RADIUS_KM - depth_km
    return radius_km[:, None] * np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )


def _to_triangle_km(points: Floats, corners: Floats) -> Floats:
    edges, offsets = np.roll(corners, -1, axis=0) - corners, points[:, None] - corners
    along = ((offsets * edges).sum(axis=-1) / np.maximum((edges**2).sum(axis=-1), 1e-12)).clip(0, 1)
    to_edges = np.linalg.norm(offsets - along[..., None] * edges, axis=-1).min(axis=1)
    normal = np.cross(edges[0], edges[1])
    is_over = (np.cross(edges, offsets) @ normal > 0).all(axis=1)
    return np.where(is_over, np.abs(offsets[:, 0] @ normal) / max(float(np.linalg.norm(normal)), 1e-12), to_edges)


def _corner_column(header: str) -> str | None:
    if bare(header) in ("depth", "depthkm", "深さ", "深さkm"):
        return "depth_km"
    return found if (found := column_of(header)) in _OF_CORNERS else None


def read_corners(path: Path) -> Floats:
    """Of a table of latitude, longitude and depth, with four rows in order around each plane."""
    grid = read_delimited(HeaderRule(_corner_column, _OF_CORNERS), read_unpacked(path), path.name)
    columns = dict(zip(map(_corner_column, grid.headers), map(texts_of, grid.columns), strict=True)) if grid else {}
    if not (grid and set(_OF_CORNERS) <= set(columns)):
        raise InputError(Fault(path.name, Message("fault_needs_corners")))
    corners, deepest_km = [], config("risk")["scenario"]["deepest_km"]
    for row, *texts in zip(grid.row_numbers.tolist(), *(columns[name] for name in _OF_CORNERS), strict=True):
        try:
            if any(texts):
                corners.append((degrees(texts[0]), degrees(texts[1]), decimal(texts[2], grid.decimal_mark)))
                if not (abs(corners[-1][0]) <= 90 and abs(corners[-1][1]) <= 360 and 0 <= corners[-1][2] <= deepest_km):
                    raise CellError(Message("corner_out_of_range", km=deepest_km))
        except CellError as error:
            raise InputError(Fault(path.name, cause_of(error), row, value=", ".join(texts))) from None
    if not corners or len(corners) % 4 or not all(map(_goes_around, _in_space(*np.array(corners).T).reshape(-1, 4, 3))):
        raise InputError(Fault(path.name, Message("fault_needs_corners")))
    return np.array(corners)


def _goes_around(plane: Floats) -> bool:
    """Corners in the order of a Z would leave a part of the plane out."""
    edges = np.roll(plane, -1, axis=0) - plane
    turns = np.cross(edges, np.roll(edges, -1, axis=0))
    return bool((turns @ turns[0] >= 0).all())
