import numpy as np
import pandas as pd
import pytest

import crackcost
from crackcost.outputs.reports.building import report
from crackcost.outputs.reports.drawings.crack_pattern import Amount
from crackcost.outputs.reports.drawings.elevation import Pen, damage_of, elevation
from crackcost.outputs.reports.drawings.face import Face
from crackcost.outputs.reports.drawings.plan import GridLine, grid_lines
from crackcost.outputs.reports.drawings.sketch import CONCRETE
from studies import COLUMN

MEMBER = {
    **{"member": "C1", "direction": "x", "kind": "column", "count": 2, "faces": 4, "is_round": False},
    **{"width_mm": 600, "depth_mm": 600, "length_mm": 3000, "end_depth_mm": 600, "end_length_mm": 0},
    **{"wing_length_mm": 0, "boundary_depth_mm": 0, "opening_length_mm": 0, "opening_height_mm": 0},
    **{"neutral_axis_mm": 400, "crack_angle_deg": 45, "flexural_spacing_mm": 200, "shear_spacing_mm": 200},
    **{"peak_drift": 0.01, "lesser_end_drift": 0.01, "failure_mode": "flexure", "spalled_area_m2": 0},
}


def damage(flexure=(), shear=(), **changes):
    return damage_of(MEMBER | changes, {"flexure": flexure, "shear": shear})


def length_mm(cracks, method):
    return sum(np.hypot(*(crack.points[-1] - crack.points[0])) for crack in cracks if crack.method == method)


def test_each_method_is_drawn_as_long_as_its_cracks_are():
    # Both senses of loading. The longest flexural crack is 600 − 400 mm, and the longest shear crack 600 / sin 45°.
    amounts = [Amount(4.5, 0.1, "seal"), Amount(1.5, 0.5, "inject")]
    for drawn, longest_mm in ((damage(flexure=amounts), 200), (damage(shear=amounts), 848.5)):
        assert length_mm(drawn.cracks, "seal") == pytest.approx(2 * 4.5 * longest_mm, rel=0.08)
        assert length_mm(drawn.cracks, "inject") == pytest.approx(2 * 1.5 * longest_mm, rel=0.08)


def test_flexural_cracks_stand_at_their_spacing_from_the_end_that_turns():
    cracks = damage([Amount(2, 0.1, "seal"), Amount(1, 0.5, "inject")], lesser_end_drift=0).cracks
    from_one_edge = sorted((crack.points[0, 0], crack.method) for crack in cracks if crack.points[0, 1] == 0)
    assert [int(np.clip(along_mm // 200, 0, None)) for along_mm, _ in from_one_edge] == [0, 1, 2, 3]
    assert from_one_edge[0][1] == "inject"


@pytest.mark.parametrize(("mode", "in_the_middle"), [("shear", True), ("flexure", False)])
def test_the_failure_mode_places_the_widest_shear_crack_and_the_spalling(mode, in_the_middle):
    drawn = damage(shear=[Amount(0.7, 2, "inject")], failure_mode=mode, spalled_area_m2=0.5)
    for points in [crack.points for crack in drawn.cracks] + drawn.patches:
        assert (abs(points[:, 0].mean() - 1500) < 600) == in_the_middle


@pytest.mark.parametrize("mode", ["flexure", "shear"])
def test_spalling_covers_its_share_of_the_face(mode):
    # 1.44 m² over two columns of four faces is 0.18 m² a face.
    patches = damage(failure_mode=mode, spalled_area_m2=1.44).patches
    area_mm2 = sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in (patch.T for patch in patches))
    assert area_mm2 == pytest.approx(180_000, rel=0.2)


@pytest.mark.parametrize(("kind", "wide_over_high"), [("column", 0.2), ("wall", 0.2), ("beam", 5), ("wall_girder", 5)])
def test_an_elevation_is_in_proportion_and_always_the_same(kind, wide_over_high):
    amounts = [Amount(3, 0.1, "seal")]
    first, second = (
        elevation(MEMBER | {"kind": kind}, damage(amounts, amounts, kind=kind), {"seal": Pen("blue", 1)}) for _ in "12"
    )
    assert first == second
    (outline,) = (stroke.path for stroke in first.strokes if stroke.fill == CONCRETE)
    wide, high = np.ptp(np.array(outline.strip("Mz").split(), float).reshape(-1, 2), axis=0)
    assert wide / high == pytest.approx(wide_over_high, rel=0.01)


@pytest.mark.parametrize("cracks", [1e-9, 0.01, 500])
@pytest.mark.parametrize("spacing_mm", [np.nan, 1, 1e6])
def test_cracks_stay_on_the_member_whatever_was_measured(cracks, spacing_mm):
    amounts = [Amount(cracks, 0.1, "seal")]
    drawn = damage(amounts, amounts, flexural_spacing_mm=spacing_mm, shear_spacing_mm=spacing_mm, spalled_area_m2=99)
    points = np.vstack([crack.points for crack in drawn.cracks] + drawn.patches)
    assert ((points >= 0) & (points <= [3000, 600])).all()
    assert len(drawn.cracks) < 500


def test_a_walls_opening_keeps_its_length_and_height():
    wall = MEMBER | {"kind": "wall", "depth_mm": 6000, "end_depth_mm": 6000}
    (opening,) = Face.of(wall | {"opening_length_mm": 2000, "opening_height_mm": 900}).voids()
    assert list(np.ptp(opening, axis=0)) == [900, 2000]


def test_grid_lines_come_from_the_members_names():
    rows = [("column", "x", "A/1", 0, 0), ("column", "x", "B/1", 6000, 0), ("column", "x", "A/2", 0, 5000)]
    rows += [("column", "x", "B/2", 9000, 5000), ("beam", "x", "3/A-B", 3000, 8000)]
    members = pd.DataFrame(rows, columns=["kind", "direction", "grid", "x_mm", "y_mm"])
    # B is skew.
    expected = [GridLine("1", 1, 0), GridLine("2", 1, 5000), GridLine("3", 1, 8000), GridLine("A", 0, 0)]
    assert grid_lines(members) == expected


@pytest.fixture
def context_of(monkeypatch):
    monkeypatch.setattr(report, "render", lambda template, context: context)

    def made(members, drifts):
        responses = [{"storey": at + 1, "direction": "x", "peak_drift": each} for at, each in enumerate(drifts)]
        results = crackcost.assess(members=pd.DataFrame(members), responses=pd.DataFrame(responses))
        return report.building_report(results, "building", "en")

    return made


def test_plans_show_damaged_storeys_and_say_what_they_leave_out(context_of):
    place = {"x_mm": 0, "y_mm": 0, "grid": "X1/Y1", "storey": 1, "count": 1}
    members = [
        COLUMN | place | {"member": "A", "count": 3},
        COLUMN | {"member": "B", "storey": 1, "count": 5},
        COLUMN | place | {"member": "C", "storey": 2},
        COLUMN | {"member": "D", "storey": 3, "count": 1},
    ]
    context = context_of(members, [0.01, 0, 0.01])
    ((name, plan),) = context["plans"][0]
    assert (name, {text.text for text in plan.texts}) == ("Storey 1", {"X1", "Y1"})
    notes = " ".join(context["plan_notes"])
    assert all(part in notes for part in ["not drawn: Storey 3", "6 member(s) have no place", "so 2 member(s)"])


def test_a_collapsed_building_lists_its_damaged_members(context_of):
    members = [COLUMN | {"member": "crushed", "storey": 1}, COLUMN | {"member": "sound", "storey": 2, "count": 90}]
    context = context_of(members, [0.08, 0])
    assert [row[0] for row in context["members"].rows] == ["crushed (x)"]
    assert len(context["member_figures"]) == 1
