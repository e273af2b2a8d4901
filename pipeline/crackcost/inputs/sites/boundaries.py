"""The outlines in a GeoJSON or TopoJSON file, such as those of a town's districts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crackcost.case.backdrop import Outline
from crackcost.errors import Fault, InputError
from crackcost.inputs.sites.unpacking import parse_json
from crackcost.messages import Message
from crackcost.models.arrays import Floats

# The ministry's administrative areas, and the census's small areas, come first.
_NAMES = ("n03_004", "n03_003", "s_name", "name", "名称", "名前", "name_ja", "nam_ja", "city_name")
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}  # of the lists around each line


def read_boundaries(data: bytes, file: str) -> list[Outline]:
    content = parse_json(data, file)
    try:
        arcs = _arcs(content) if content["type"] == "Topology" else None
        roots = [content] if arcs is None else content["objects"].values()
        outlines = [
            Outline(name, rings)
            for root in roots
            for name, geometry in _geometries(root, "")
            if (rings := _rings(geometry, arcs))
        ]
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError):
        outlines = []
    if not outlines:
        raise InputError(Fault(file, Message("boundaries_unreadable")))
    if not all((np.abs(ring) <= (360, 90)).all() for outline in outlines for ring in outline.rings):
        raise InputError(Fault(file, Message("boundaries_not_in_degrees")))
    return outlines


def _arcs(topology: dict[str, Any]) -> list[Floats]:
    arcs = [np.array(arc, float)[:, :2] for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        return [arc.cumsum(axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    return arcs


def _geometries(node: dict[str, Any], name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    properties = {key.lower(): value for key, value in (node.get("properties") or {}).items()}
    name = next((str(properties[key]) for key in _NAMES if properties.get(key)), name)
    if node["type"] in _DEPTHS:
        yield name, node
    for child in filter(None, [*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")]):
        yield from _geometries(child, name)


def _rings(geometry: dict[str, Any], arcs: list[Floats] | None) -> list[Floats]:
    lines = [geometry["coordinates" if arcs is None else "arcs"]]
    for _ in range(_DEPTHS[geometry["type"]]):
        lines = [line for group in lines for line in group]
    if arcs is None:
        return [np.array([point[:2] for point in line], float).reshape(len(line), 2) for line in lines if line]
    return [np.concatenate([arcs[at] if at >= 0 else arcs[~at][::-1] for at in line]) for line in lines if line]
