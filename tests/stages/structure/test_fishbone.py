"""Given storey drifts on the fishbone."""

import numpy as np
import pytest

from studies import BEAM, COLUMN, WALL, assess, drift, storeys_of, up_to

WEAK_BEAM = BEAM | {"count": 3, "tension_bars": "2-D19"}
HIGH = [{"storey": 1, "height_mm": 3700}]


def drifts(members, responses, settings=None, **tables):
    return assess(members, responses, settings, **tables).members.set_index("member")


def test_an_elastic_joint_turns_as_its_stiffnesses_say():
    results = assess([COLUMN | {"count": 4}, BEAM | {"count": 3}], drift(1e-4))
    column, beam = results.sections["cracking_shear_kn"] / results.sections["cracking_drift"] * [4 * 1500, 6 * 3000]
    turn = 1e-4 * column / (column + beam)
    assert list(results.members["peak_drift"]) == pytest.approx([1e-4, turn])
    assert results.members["lesser_end_drift"][0] == pytest.approx(1e-4 - turn)


def test_weak_beams_spare_the_columns_but_for_their_feet():
    found = drifts(up_to(3, COLUMN | {"count": 4}, WEAK_BEAM), storeys_of(3, peak_drift=0.02))
    assert found["peak_drift"]["1C1"] == pytest.approx(0.02)
    assert (found["peak_drift"][["2C1", "3C1"]] < 0.005).all()
    assert (found["peak_drift"][["1G1", "2G1", "3G1"]] > 0.015).all()


def test_strong_beams_leave_the_drift_to_the_columns():
    strong = BEAM | {"count": 3, "tension_bars": "6-D29+4-D29", "hoops": "4-D13@100"}
    found = drifts([COLUMN | {"count": 4, "tension_bars": "3-D22"}, strong], drift(0.03))
    assert found["lesser_end_drift"]["C1"] > 0.025
    assert found["peak_drift"]["G1"] < 0.005


def test_each_half_of_a_column_has_the_cracks_of_its_own_end():
    framed = drifts([COLUMN | {"count": 4}, WEAK_BEAM], drift(0.015)).loc["C1"]
    foot, head = (
        drifts([COLUMN | {"count": 4}], drift(framed[end])).loc["C1"] for end in ("peak_drift", "lesser_end_drift")
    )
    assert framed["flexural_width_mm"] == pytest.approx(foot["flexural_width_mm"])
    assert head["crack_length_m"] < framed["crack_length_m"] < foot["crack_length_m"]


def test_without_base_hinges_the_feet_are_pointed_out_instead():
    frame = [COLUMN | {"count": 4}, WEAK_BEAM]
    results = assess(frame, drift(0.02), {"analysis": {"base_hinges": False}})
    assert results.members["peak_drift"][0] < 0.005
    assert "base_hinges" in set(results.notices["code"])
    assert "base_hinges" not in set(assess(frame, drift(0.02)).notices["code"])


def test_a_storey_from_the_middle_of_a_frame_has_no_fixed_base():
    found = drifts([COLUMN | {"count": 4, "storey": 3}, WEAK_BEAM | {"storey": 3}], drift(0.02, storey=3))
    assert found["peak_drift"]["C1"] < 0.003


def test_a_storey_without_beams_has_fixed_joints():
    members = [COLUMN, COLUMN | {"member": "C2", "length_mm": 1850}]
    found = drifts(members, drift(0.01, residual_drift=-0.002), storeys=HIGH)
    assert list(found["peak_drift"]) == pytest.approx([0.01 * 3700 / 3000, 0.02])
    assert list(found["residual_drift"]) == pytest.approx([-0.002 * 3700 / 3000, -0.004])


def test_a_column_between_spandrels_takes_the_storeys_displacement():
    members = [COLUMN | {"count": 4}, COLUMN | {"member": "short", "length_mm": 1000}, WEAK_BEAM]
    results = assess(up_to(2, *members), storeys_of(2, peak_drift=0.01), storeys=storeys_of(2, height_mm=3700))
    assert results.members.set_index("member")["peak_drift"]["2short"] == pytest.approx(0.037)
    assert results.notices.set_index("code")["subjects"]["held_columns"] == "1short, 2short"


def test_the_residual_drift_goes_to_what_has_yielded():
    found = drifts(up_to(3, COLUMN | {"count": 4}, WEAK_BEAM), storeys_of(3, peak_drift=0.02, residual_drift=0.008))
    assert found["residual_drift"]["2G1"] == pytest.approx(0.008, rel=0.1)
    assert found["residual_drift"]["2C1"] < 0.0005


def test_a_storey_given_member_by_member_does_not_hold_its_neighbours():
    frame = up_to(2, COLUMN | {"count": 4}, WEAK_BEAM)
    own = [{"member": name, "peak_drift": 0.004} for name in ("2C1", "2G1")]
    mixed, whole = drifts(frame, drift(0.01) + own), drifts(frame, storeys_of(2, peak_drift=0.01))
    assert list(mixed["peak_drift"]) == pytest.approx([*whole["peak_drift"][:2], 0.004, 0.004])


def test_a_cantilevers_shear_span_is_the_height_of_its_load():
    spans = assess(up_to(3, WALL), storeys_of(3, peak_drift=0.002)).sections["shear_span_mm"]
    # Floor loads of 1, 2 and 3.
    assert list(spans) == pytest.approx([3000 * 14 / 6, 3000 * 8 / 5, 3000], abs=1)


def test_without_a_storey_height_each_wall_spans_its_own_length():
    walls = [WALL, WALL | {"member": "W2", "length_mm": 1200}]
    assert list(assess(walls, drift(0.002)).sections["shear_span_mm"]) == [3000, 1200]


def test_a_wall_on_columns_does_not_rock():
    members = [COLUMN | {"count": 4}, WALL | {"storey": 2}]
    assert drifts(members, drift(0.01) + drift(0.001, storey=2))["peak_drift"]["W1"] == pytest.approx(0.001)


def test_the_beams_under_a_wall_hold_the_heads_of_a_pilotis_columns():
    members = [COLUMN | {"count": 2}, WEAK_BEAM | {"count": 1}, WALL | {"storey": 2}]
    found = drifts(members, drift(0.02) + drift(0.0005, storey=2))
    assert [found["lesser_end_drift"]["C1"], found["peak_drift"]["G1"]] == pytest.approx([0.02, 0])


def test_one_small_wall_does_not_take_a_frames_short_beams():
    frame = [COLUMN | {"count": 12}, WEAK_BEAM | {"count": 10}, WEAK_BEAM | {"member": "G2", "length_mm": 1400}]
    bare, walled = (
        drifts(up_to(3, *members), storeys_of(3, peak_drift=0.02))["peak_drift"]["2G2"]
        for members in (frame, [*frame, WALL | {"depth_mm": 900, "axial_kn": 100}])
    )
    assert walled == pytest.approx(bare, rel=0.1)


def test_coupling_beams_turn_with_their_walls():
    piers, link = WALL | {"count": 2, "depth_mm": 3000}, BEAM | {"length_mm": 1500, "tension_bars": "2-D13"}
    found = drifts(up_to(2, piers, link), storeys_of(2, peak_drift=0.01))["peak_drift"]
    # The floor's rotation is what the upper wall does not deform by, and the beam spans a third of centre to centre.
    assert found["1G1"] == pytest.approx(3 * (0.01 - found["2W1"]))
    assert found["1G1"] > 0.025


@pytest.mark.parametrize("frame_model", ["fishbone", "shear"])
def test_a_non_structural_wall_is_repaired_but_neither_stiffens_nor_rates(frame_model):
    frame, settings = [COLUMN | {"count": 4}, WEAK_BEAM], {"analysis": {"frame_model": frame_model}}
    thin = WALL | {"width_mm": 120, "depth_mm": 1500, "structural": "no"}
    bare, clad = (assess(members, drift(0.008), settings) for members in (frame, [*frame, thin]))
    assert list(clad.members["peak_drift"]) == pytest.approx([*bare.members["peak_drift"], 0.008])
    assert clad.buildings["residual_capacity_pct"][0] == bare.buildings["residual_capacity_pct"][0]
    assert clad.members["direct_repair_cost"][2] > 0


@pytest.mark.parametrize("seed", range(5))
def test_the_joints_are_in_balance(seed):
    """Two storeys without hardening: the joint's rotation, from the beams, balances the moments of the backbones."""
    lower, upper = np.random.default_rng(seed).uniform(0.001, 0.02, 2)
    members = [COLUMN | {"count": 4}, BEAM | {"count": 3}, COLUMN | {"member": "C2", "storey": 2, "count": 4}]
    settings = {"cracks": {"model": "published"}, "analysis": {"post_yield_ratio": 0}}
    results = assess(members, drift(lower) + drift(upper, storey=2), settings)
    turn, moments = results.members["peak_drift"][1], []
    for member, deformation, lever in zip(
        results.sections.itertuples(), (lower - turn, -turn, upper - turn), (6000, 18000, 6000), strict=True
    ):
        points = ([0, member.cracking_drift, member.yield_drift], [0, member.cracking_shear_kn, member.strength_kn])
        moments.append(lever * np.sign(deformation) * np.interp(abs(deformation), *points))
    assert sum(moments) == pytest.approx(0, abs=0.005 * abs(moments[1]))
