"""`secondary_wall_ratio` on a given inventory."""

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from piers import PIER
from studies import BEAM, COLUMN, assess, run, up_to, write_study

XY = COLUMN | {"direction": "xy", "count": 12}
FRAME = up_to(2, XY, BEAM | {"count": 9})
ASKING = {"floor_area_m2": 600, "secondary_wall_ratio": 0.006}


def assessed(members=FRAME, building=ASKING):
    storeys = dict.fromkeys(member["storey"] for member in members)
    responses = [{"storey": at, "direction": "xy", "peak_drift": 0.004} for at in storeys]
    return assess(members, responses, buildings=[building])


def secondary(results):
    flags = results.members[["building", "member", "direction", "count", "secondary"]]
    return results.sections.merge(flags).query("secondary").set_index("member")


def sections_m2(results):
    walls = secondary(results)
    return dict(walls["count"] * walls["width_mm"] * walls["depth_mm"] / 1e6)


def notices(results):
    return dict(zip(results.notices["code"], results.notices["subjects"], strict=True))


def test_each_storey_gets_that_section_each_way_and_it_is_billed():
    results, bare = assessed(), assessed(building={"floor_area_m2": 600})
    assert sections_m2(results) == pytest.approx(dict.fromkeys(["1SW1", "1SW2", "2SW1", "2SW2"], 0.006 * 300))
    assert list(secondary(results)["direction"]) == ["x", "y"] * 2
    assert notices(results)["secondary_walls_added"].startswith("1SW1, 1SW2, 2SW1")
    own = results.members.query("secondary")["direct_repair_cost"]
    assert (own > 0).all()
    assert results.buildings["direct_cost"][0] == pytest.approx(bare.buildings["direct_cost"][0] + own.sum())


@pytest.mark.parametrize("ratio", [0, None])
def test_none_are_added_unasked(ratio):
    results = assessed(building=ASKING | {"secondary_wall_ratio": ratio})
    assert sections_m2(results) == {} and "secondary_walls_added" not in notices(results)


def test_only_the_building_that_asks_gets_them():
    members = [member | {"building": name} for name in "abc" for member in FRAME]
    responses = [{"storey": at, "peak_drift": 0.004} for at in (1, 2)]
    results = assess(members, responses, buildings=[{"building": "c"}, ASKING | {"building": "b"}, {"building": "a"}])
    assert list(secondary(results)["building"]) == ["b"] * 4


def test_a_direction_in_which_nothing_stands_gets_none():
    assert list(sections_m2(assessed(up_to(2, COLUMN)))) == ["1SW1", "2SW1"]


def test_a_basement_has_its_share_of_the_area_but_no_walls_and_a_penthouse_has_neither():
    members = [COLUMN | {"storey": name, "member": f"{name}C"} for name in ("B1F", "1F", "2F", "PH1F")]
    results = assessed(members)
    assert sections_m2(results) == pytest.approx({"1SW1": 0.006 * 200, "2SW1": 0.006 * 200}, rel=1e-3)
    assert list(secondary(results)["storey"]) == [2, 3]


@pytest.mark.parametrize(
    ("storeys", "more", "floors"), [([1, 3], {}, 3), ([1], {"storeys": 4}, 4), ([1], {"storeys": 4, "basements": 1}, 5)]
)
def test_storeys_that_the_inventory_leaves_out_have_their_share_of_the_area(storeys, more, floors):
    results = assessed([COLUMN | {"storey": at, "member": f"C{at}"} for at in storeys], ASKING | more)
    assert list(sections_m2(results).values()) == pytest.approx([0.006 * 600 / floors] * len(storeys), rel=1e-3)


@pytest.mark.parametrize(("hoops_mpa", "expected_mpa"), [(235, 235), (785, 344)])
def test_they_have_the_storeys_concrete_and_its_hoops_steel_unless_that_is_high_strength(hoops_mpa, expected_mpa):
    walls = secondary(assessed([COLUMN | {"fc_mpa": 30, "hoop_fy_mpa": hoops_mpa}]))
    assert walls[["fc_mpa", "fy_mpa", "hoop_fy_mpa"]].to_numpy().tolist() == [[30, expected_mpa, expected_mpa]]


def test_a_mark_that_is_taken_stays_the_users():
    results = assessed([COLUMN | {"member": "1SW1"}, COLUMN | {"member": "1SW1'"}])
    kinds = dict(zip(results.members["member"], results.members["kind"], strict=True))
    assert kinds == {"1SW1": "column", "1SW1'": "column", "1SW1''": "wall"}


def test_an_inventory_that_lists_its_own_keeps_just_those_and_is_told():
    results = assessed([*FRAME, PIER], {"secondary_wall_ratio": 0.006})
    assert list(sections_m2(results)) == ["SW1"]
    assert notices(results)["secondary_walls_listed"] == "0.006" and "secondary_walls_added" not in notices(results)


@pytest.mark.parametrize("cells", [{"secondary_wall_ratio": "0.6%"}, {"二次壁率": 0.006}, {"雑壁率": "０．６％"}])
def test_other_ways_to_write_it(cells):
    assert sections_m2(assessed([COLUMN], {"floor_area_m2": 300} | cells)) == pytest.approx({"1SW1": 1.8})


@pytest.mark.parametrize(
    ("building", "problem"),
    [
        ({"secondary_wall_ratio": 0.006}, "row 1, column floor_area_m2: secondary_wall_ratio is given, so give this"),
        (ASKING | {"secondary_wall_ratio": 0.6}, "row 1, column secondary_wall_ratio, value '0.6'.*0 to 0.05"),
        (ASKING | {"secondary_wall_ratio": "60cm2/m2"}, "row 1, column secondary_wall_ratio, value '60cm2/m2'"),
        ({"floor_area_m2": 600, "二次壁率(%)": 0.6}, r"column 二次壁率\(%\).*looks like secondary_wall_ratio"),
        ({"floor_area_m2": 600, "二次壁率(mm)": 0.006}, r"column 二次壁率\(mm\).*looks like secondary_wall_ratio"),
    ],
)
def test_what_cannot_be_used_is_refused(building, problem):
    with pytest.raises(InputError, match=problem):
        assessed(building=building)


def test_the_inspection_sheet_lists_them_and_is_read_back(tmp_path):
    study = write_study(tmp_path / "study", members=FRAME, buildings=[ASKING])
    run("init", study, "--survey")
    sheet = pd.read_csv(study / "survey.csv")
    assert list(sheet.query("kind == 'wall'")["member"]) == ["1SW1", "1SW2", "2SW1", "2SW2"]
    sheet.assign(damage_class=(sheet["member"] == "1SW2") * 3).to_csv(study / "survey.csv", index=False)
    results = crackcost.assess(study)
    damaged = results.members.query("direct_repair_cost > 0")
    assert damaged[["member", "source", "damage_class"]].to_numpy().tolist() == [["1SW2", "inspected", 3]]
    assert results.buildings["residual_capacity_pct"][0] == 100
