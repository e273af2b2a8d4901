"""Two buildings, each beside a station, in a district."""

import json

from studies import COLUMN, write_study

SQUARE = [[138.39, 34.99], [138.45, 34.99], [138.45, 35.06], [138.39, 35.06], [138.39, 34.99]]


def town(folder):
    stations = [("Harbour", 35.0, 138.4, 6.3), ("Hill", 35.05, 138.44, 4.7)]
    district = {
        "type": "Feature",
        "properties": {"name": "<Old town>"},
        "geometry": {"type": "Polygon", "coordinates": [SQUARE]},
    }
    (folder / "boundaries.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [district]}))
    return write_study(
        folder,
        members=[COLUMN | {"count": 8}],
        storeys=[{"storey": 1, "height_mm": 3600, "weight_kn": 6000}],
        buildings=[
            {"building": f"{name} school", "latitude": north + 0.003, "longitude": east, "floor_area_m2": 500}
            for name, north, east, _ in stations
        ],
        points=[dict(zip(("name", "latitude", "longitude", "intensity"), each, strict=True)) for each in stations],
        earthquakes=[{"scenario": "quake", "file": "points.csv"}],
    )
