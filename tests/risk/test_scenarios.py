"""Rows of the earthquakes table that give a magnitude and a place."""

import numpy as np
import pytest

import crackcost
import ledgers
from crackcost.resources import INVENTORIES, config
from risk.owner import OLD
from studies import write_study

KM_PER_DEGREE = 111.195
HERE = {"latitude": 35.0, "longitude": 139.0}
BELOW = HERE | {"magnitude": 7, "kind": "crust", "depth_km": 10}


def site(folder, earthquake, vs30_ms=400, **tables):
    return ledgers.read(
        write_study(folder, buildings=[OLD | HERE | {"vs30_ms": vs30_ms}], earthquakes=[earthquake], **tables)
    )


def test_a_point_with_the_soil_and_the_equations_scatter(tmp_path):
    found = site(tmp_path, BELOW)
    assert found("pgv_cms") == pytest.approx([45.90], abs=0.01) and "taken as a point" in found.notices["scenario_note"]
    usual = config("settings")["scatter"]["shaking"]
    assert found("scatter_factor")[0] * usual == pytest.approx(0.23 * np.log(10))
    assert site(tmp_path, BELOW, 207.5)("pgv_cms") == pytest.approx([45.90 * 1.75], rel=0.002)


def test_the_distance_is_the_shortest_to_the_faults_plane(tmp_path):
    """Upright, from the surface to 20 km, and 10 km to the north."""
    north = 35 + 10 / KM_PER_DEGREE
    corners = [(138.9, 0), (139.1, 0), (139.1, 20), (138.9, 20)]
    fault = [{"latitude": north, "longitude": east, "depth_km": depth} for east, depth in corners]
    row = {"magnitude": "Mw7.0", "kind": "内陸地殻内", "fault": "fault.csv"}
    found = site(tmp_path, row, fault=fault)
    assert found("pgv_cms") == pytest.approx([45.90], rel=0.003) and "ignored_file" not in found.notices
    write_study(tmp_path, fault=[fault[at] for at in (0, 1, 3, 2)])
    with pytest.raises(crackcost.InputError, match="in order around each plane"):
        crackcost.assess(tmp_path)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"kind": None}, "column kind.*needs its magnitude and kind"),
        ({"depth_km": 10_000}, "column depth_km"),
        ({"magnitude": 70}, "column magnitude"),
        ({"latitude": 139, "longitude": 35}, "column latitude"),
        ({"longitude": 39}, "more than 1,000 km"),
    ],
)
def test_a_faulty_scenario(tmp_path, changes, told):
    with pytest.raises(crackcost.InputError, match=f"earthquakes.csv, row 2.*{told}"):
        crackcost.assess(write_study(tmp_path, buildings=[OLD | HERE], earthquakes=[BELOW | changes]))


def test_a_main_shock_costs_more_with_its_aftershock():
    found = crackcost.assess(INVENTORIES / "risk")
    alone, followed = found.group_totals["total_cost_mean"]
    assert alone < followed < 2 * alone and "ignored_file" not in set(found.notices["code"])
