"""Cross walls that act as a wall's flanges."""

import pytest

from crackcost import InputError
from studies import BEAM, COLUMN, PUBLISHED, WALL, assess

ALONG = WALL | {"direction": "x", "count": 4}
ACROSS = WALL | {"member": "W2", "direction": "y", "count": 2, "depth_mm": 5000}
BOUNDED = {"boundary_width_mm": 600, "boundary_depth_mm": 600}


def assessed(members, settings=None):
    storeys = {member["storey"] for member in members}
    return assess(members, [{"storey": at, "direction": "xy", "peak_drift": 0.003} for at in storeys], settings)


def flanges_mm(results):
    walls = results.sections.query("kind == 'wall'")
    return dict(zip(walls["member"], walls["flange_length_mm"], strict=True))


def noted(results):
    return list(results.notices.query("code == 'flanges_assumed'")["subjects"])


@pytest.mark.parametrize("settings", [None, PUBLISHED])
def test_a_flanged_walls_strengths_by_hand(settings):
    wall = assessed([WALL | {"flange_length_mm": 1200, "shear_span_mm": 9000}], settings).sections.iloc[0]
    # An I of 6000 by 1380 and 180 thick, all under the web's stress and with its 2-D10@200.
    area_mm2, axial_n, mesh_mm2_mm = 180 * (6000 + 2 * 1200), 1.4e6, 2 * 71.33 / 200
    end_mm2, flange_mm2 = 4 * 506.7, 1200 * mesh_mm2_mm
    moment = (end_mm2 * 345 + flange_mm2 * 295 + 0.5 * 5640 * mesh_mm2_mm * 295 + 0.5 * axial_n) * 5820
    assert wall["flexural_strength_kn"] == pytest.approx(moment / 9e6)

    stress = 0.068 * (100 * (end_mm2 + flange_mm2) / (252 * 5910)) ** 0.23 * (24 + 18) / (1.5 + 0.12) ** 0.5
    stress += 0.85 * (mesh_mm2_mm / 252 * 295) ** 0.5 + 0.1 * axial_n / area_mm2
    assert wall["shear_strength_kn"] == pytest.approx(stress * 252 * 7 / 8 * 5.910)

    inertia_mm4 = (1380 * 6000**3 - 1200 * 5640**3) / 12
    cracking = (0.56 * 24**0.5 + axial_n / area_mm2) * inertia_mm4 / 3000
    assert wall["flexural_cracking_kn"] == pytest.approx(cracking / 9e6)


def test_flanges_are_not_billed_with_the_wall():
    """They are other rows of the inventory."""
    wall = assessed([WALL | {"flange_length_mm": 1200}]).sections.iloc[0]
    assert wall["volume_m3"] == pytest.approx(0.18 * 6 * 3)


def test_walls_alone_share_the_solid_walls_across_among_their_ends():
    doors = {"opening_length_mm": 1000, "opening_height_mm": 2000}
    results = assessed([ALONG, ACROSS | doors, BEAM])
    # Two times 4000 among eight ends; four times 6000 among four, but at most twelve thicknesses.
    assert flanges_mm(results) == {"W1": 1000, "W2": 12 * 180}
    assert noted(results) == ["W1, W2"]


def test_assumed_flanges_act_as_given_ones():
    assumed = assessed([ALONG, ACROSS])
    given = assessed([ALONG | {"flange_length_mm": 1250}, ACROSS | {"flange_length_mm": 2160}])
    assert assumed.sections.equals(given.sections)
    assert noted(given) == []


@pytest.mark.parametrize(
    ("members", "settings"),
    [
        pytest.param([ALONG, ACROSS], PUBLISHED, id="published"),
        pytest.param([ALONG, ACROSS, COLUMN], None, id="a column"),
        pytest.param([ALONG, ACROSS, ACROSS | BOUNDED | {"member": "W3"}], None, id="boundary columns"),
        pytest.param([ALONG], None, id="no wall across"),
        pytest.param([ALONG, ACROSS | {"structural": "secondary"}], None, id="secondary across"),
        pytest.param([ALONG, ACROSS | {"structural": "no"}], None, id="non-structural across"),
        pytest.param([each | {"flange_length_mm": 0} for each in (ALONG, ACROSS)], None, id="a length of 0"),
    ],
)
def test_no_flanges_are_assumed(members, settings):
    results = assessed(members, settings)
    assert set(flanges_mm(results).values()) == {0}
    assert noted(results) == []


def test_each_storey_and_building_is_judged_alone():
    upper = [each | {"storey": 2, "member": f"2{each['member']}"} for each in (ALONG, ACROSS)]
    members = [each | {"building": "a"} for each in (COLUMN, ALONG, ACROSS, *upper)]
    members += [each | {"building": "b", "member": f"b{each['member']}"} for each in (ALONG, upper[0])]
    assert flanges_mm(assessed(members)) == {"W1": 0, "W2": 0, "2W1": 1250, "2W2": 2160, "bW1": 0, "b2W1": 0}


@pytest.mark.parametrize(
    ("member", "problem"),
    [(COLUMN, "only a wall takes this"), (WALL | BOUNDED, "has those for its flanges")],
)
def test_only_a_plain_wall_takes_a_flange(member, problem):
    with pytest.raises(InputError, match=f"row 1, column flange_length_mm, value '900'.*{problem}"):
        assessed([member | {"flange_length_mm": 900}])
