"""What the maps draw under the buildings."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path as Polygon

import crackcost
from crackcost import InputError
from crackcost.case.backdrop import Extent
from crackcost.inputs.sites.boundaries import read_boundaries
from crackcost.outputs import reports
from crackcost.outputs.maps.coast import sea_rings
from crackcost.outputs.maps.layers import Layers
from crackcost.outputs.maps.symbols import sizes
from crackcost.outputs.stock import facts
from crackcost.outputs.wording import Wording
from outputs.mapped_town import SQUARE, town
from studies import text_of

MUNICIPALITIES = Path(__file__).parents[2].with_name("shared") / "data/region/municipalities.topojson"


def is_within(rings, longitude, latitude):
    return sum(Polygon(ring).contains_point((longitude, latitude)) for ring in rings) % 2 == 1


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return crackcost.assess(town(tmp_path_factory.mktemp("town")))


def test_each_building_stands_on_the_tint_of_its_own_intensity(results):
    placed = facts(results)
    layers = Layers(results, placed, Wording("en", "JPY"))
    areas = layers.areas(layers.group_of(["quake"]))
    under = [
        [area.label for area in areas if is_within(area.rings, row.longitude, row.latitude)][-1]
        for row in placed.itertuples()
    ]
    assert under == ["6+", "5-"]
    assert [area.label for area in areas] == ["5-", "5+", "6-", "6+"]
    assert [station.text for station in layers.stations("quake")] == ["Harbour 6+", "Hill 5-"]


def test_the_report_names_stations_buildings_and_districts(results):
    text = text_of(reports.portfolio_report(results, "en").content)
    assert all(name in text for name in ("Harbour 6+", "Hill 5-", "<Old town>"))


def test_a_marks_area_grows_evenly_with_its_cost():
    # The square root of 1, 1 + 6.84 / 4 and 7.84.
    assert list(sizes(pd.Series([0, 25, 100]))) == [1, 1.6, 2.8]
    assert list(sizes(pd.Series([0.0, 0.0]))) == [1, 1]


def test_topojson_is_decoded_by_its_specification():
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.5, 0.25], "translate": [135, 35]},
        "arcs": [[[0, 0], [2, 0], [0, 4]], [[0, 0], [0, 4], [2, 0]]],
        "objects": {"towns": {"type": "Polygon", "arcs": [[0, -2]], "properties": {"N03_004": "甲町"}}},
    }
    ((name, (ring,)),) = read_boundaries(json.dumps(topology).encode(), "boundaries.topojson")
    assert (name, ring.tolist()) == ("甲町", [[135, 35], [136, 35], [136, 36], [136, 36], [135, 36], [135, 35]])


@pytest.mark.skipif(not MUNICIPALITIES.exists(), reason="needs the shared data")
def test_japans_municipalities():
    outlines = read_boundaries(MUNICIPALITIES.read_bytes(), MUNICIPALITIES.name)
    # Sendai's city hall.
    near = [each for each in outlines if any(map(Extent(140.8, 38.2, 140.9, 38.3).meets, each.rings))]
    assert [each.name for each in near if is_within(each.rings, 140.8694, 38.2682)] == ["青葉区"]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("[1]", "no area or line"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no area or line"),
        ('{"type": "Polygon", "coordinates": [[1, 2]]}', "no area or line"),
        (json.dumps({"type": "Polygon", "coordinates": [np.fliplr(SQUARE).tolist()]}), "not longitude and latitude"),
        ("{", "boundaries.geojson"),
    ],
)
def test_boundaries_that_cannot_be_drawn_are_refused(content, problem):
    with pytest.raises(InputError, match=problem):
        read_boundaries(content.encode(), "boundaries.geojson")


def test_suruga_bay_is_sea_and_mount_fuji_is_not():
    rings = sea_rings(Extent(138, 34.5, 139.2, 35.6))
    assert is_within(rings, 138.6, 34.9) and not is_within(rings, 138.73, 35.36)
