import numpy as np
import pytest

from crackcost import InputError
from crackcost.resources import INVENTORIES
from studies import BEAM, COLUMN, PAPER, PUBLISHED, WALL, assess, drift

STOREY = [{"storey": 1, "height_mm": 3000, "weight_kn": 1200}]
MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv")}


def sequence(repaired=None):
    return drift(0.02, event="big", residual_drift=-0.004) + drift(0.006, event="small", repaired_before=repaired)


def test_damage_carries_on():
    results = assess([COLUMN], sequence())
    assert list(results.members["peak_drift"]) == [0.02, 0.02]
    assert list(results.storeys["residual_drift"]) == [-0.004, -0.004]
    assert results.scenarios["total_cost"][0] == results.buildings["total_cost"][0]


def test_a_repair_is_paid_and_starts_afresh():
    repaired, alone = assess([COLUMN], sequence("yes")), assess([COLUMN], drift(0.006))
    assert repaired.buildings["total_cost"][1] == alone.buildings["total_cost"][0]
    assert repaired.scenarios["total_cost"][0] == repaired.buildings["total_cost"].sum()
    assert (
        assess([COLUMN], sequence()).scenarios["total_cost_repaired_between"][0] == repaired.scenarios["total_cost"][0]
    )


def test_a_missing_residual_drift_is_estimated_and_listed():
    results = assess([COLUMN], drift(0.02))
    assert results.members["residual_drift"][0] == pytest.approx(results.members["unloading_drift"][0] / 2)
    assert "residual_drift" in set(results.defaults["column"])


def test_a_residual_above_the_unloading_drift_raises_it():
    assert assess([COLUMN], drift(0.01, residual_drift=-0.009)).members["unloading_drift"][0] == 0.009


def test_a_members_row_wins_and_an_unmentioned_direction_is_unloaded():
    members = [COLUMN, COLUMN | {"member": "C2"}, WALL | {"direction": "y"}]
    results = assess(members, [*drift(0.01), {"member": "C2", "peak_drift": 0.002}])
    assert list(results.members["peak_drift"]) == [0.01, 0.002, 0]
    assert "direction_unloaded" in set(results.notices["code"])


def test_motions_carry_their_state_unless_repaired():
    motions = [MOTION | {"event": at, "scale": 0.8, "repaired_before": at == 2} for at in range(3)]
    as_new = {"analysis": {"repaired_stiffness": 1}}
    first, second, third = assess([COLUMN], settings=as_new, storeys=STOREY, motions=motions).storeys["peak_drift"]
    assert second > first == third


@pytest.mark.parametrize("scaling", [{"target_pga_gal": 200}, {"scale": 0.5, "polarity": -1}])
def test_scaling(scaling):
    pga_gal = np.abs(np.loadtxt(MOTION["file"], delimiter=",", skiprows=2)[:, 1]).max()
    factor = assess([COLUMN], storeys=STOREY, motions=[MOTION | scaling]).shaking["factor"][0]
    assert factor == pytest.approx(-0.5 if "scale" in scaling else 200 / pga_gal)


def test_a_collapse_is_never_priced_as_cracks():
    motions = [MOTION | {"event": "big", "scale": 12}, MOTION | {"event": "small", "scale": 0.1}]
    known = assess([COLUMN], storeys=STOREY, motions=motions, buildings=[{"replacement_cost": 5e7}])
    assert (
        known.buildings[["status", "verdict", "total_cost"]].to_numpy().tolist() == [["collapsed", "replace", 5e7]] * 2
    )
    unknown = assess([COLUMN], storeys=STOREY, motions=motions)
    assert set(unknown.buildings["cost_basis"]) == {"members"}
    assert not {"seal", "inject"} & set(unknown.repairs["method"])


def test_motions_need_weights():
    with pytest.raises(InputError, match="storey 1 needs its weight"):
        assess([COLUMN], motions=[MOTION])


def test_a_measured_width_drives_the_same_distribution():
    survey = [{"member": "C1", "flexural_width_mm": 0.85, "shear_width_mm": 0}]
    member = PAPER | {"flexural_spacing_mm": 100}
    results = assess([member], drift(0.03, unloading_drift=0.01, residual_drift=0.006), PUBLISHED, survey=survey)
    assert list(results.cracks["cracks"]) == pytest.approx([7.84, 1.16, 1, 0], abs=0.01)  # Fig. 9b
    assert list(results.cracks["cracks_unloading"]) == pytest.approx([6.55, 2.45, 1, 0], abs=0.01)


@pytest.mark.parametrize("settings", [None, PUBLISHED])
@pytest.mark.parametrize("level", range(6))
@pytest.mark.parametrize("responses", [None, drift(0.02)])
def test_a_class_replaces_the_computed_one(level, settings, responses):
    survey = [{"member": name, "damage_class": level} for name in ("C1", "W1")]
    results = assess([COLUMN, WALL], responses, settings, survey=survey)
    assert list(results.members["damage_class"]) == [level, level]
    assert (results.buildings["total_cost"][0] > 0) == (level > 0)


def test_uninspected_members_follow_their_storey_and_kind():
    members = [COLUMN, COLUMN | {"member": "C2"}, COLUMN | {"member": "C3"}, BEAM]
    survey = [{"member": name, "flexural_width_mm": mm} for name, mm in (("C1", 0.4), ("C2", 0.8), ("G1", 1.5))]
    results = assess(members, survey=survey, samples=50).members.set_index("member")
    assert list(results.loc["C3", ["source", "flexural_width_mm"]]) == ["estimated", pytest.approx(0.6)]


def test_an_inspection_stands_until_a_larger_drift():
    responses = [row for at, peak in enumerate((0.005, 0.003, 0.03)) for row in drift(peak, event=at)]
    widths = assess([COLUMN], responses, survey=[{"event": 0, "member": "C1", "flexural_width_mm": 0.7}]).members
    assert list(widths["flexural_width_mm"][:2]) == [0.7, 0.7]
    assert widths["flexural_width_mm"][2] == assess([COLUMN], drift(0.03)).members["flexural_width_mm"][0]
