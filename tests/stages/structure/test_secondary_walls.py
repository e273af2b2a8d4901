"""A secondary wall carries shear and is repaired, but does not rate the building."""

import math

import pytest

from crackcost import InputError
from crackcost.resources import INVENTORIES
from piers import PIER
from studies import BEAM, COLUMN, GIRDER, WALL, assess, drift, storeys_of, up_to

MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv")}
STOREY = [{"storey": 1, "height_mm": 3000, "weight_kn": 1200}]
both_frames = pytest.mark.parametrize(
    "settings", [{"analysis": {"frame_model": name}} for name in ("fishbone", "shear")]
)


def shaken(members, settings, **scaling):
    return assess(members, None, settings, storeys=STOREY, motions=[MOTION | scaling])


@both_frames
def test_it_adds_its_stiffness_to_the_storeys(settings):
    modulus_mpa = 33500 * (23 / 24) ** 2 * 0.4 ** (1 / 3)

    def stiffness_n_mm(width_mm, depth_mm, length_mm):
        """Fixed at both ends, in bending and shear."""
        bending = length_mm**3 / (modulus_mpa * width_mm * depth_mm**3)
        return 1 / (bending + 1.2 * 2.4 * length_mm / (modulus_mpa * width_mm * depth_mm))

    column, pier = stiffness_n_mm(600, 600, 3000), stiffness_n_mm(150, 1500, 1800)
    periods_s = [
        shaken([COLUMN, PIER | {"structural": role}], settings, scale=0.05).shaking["period_s"][0]
        for role in ("no", "secondary")
    ]
    expected_s = [2 * math.pi * math.sqrt(1.2e6 / 9806.65 / stiffness) for stiffness in (column, column + pier)]
    assert periods_s == pytest.approx(expected_s, rel=0.01)


@both_frames
def test_it_adds_its_strength_to_the_storeys(settings):
    """Without damping, hardening or loss, a floor is accelerated by just its storey's strength over its weight."""
    settings = {
        "analysis": settings["analysis"]
        | {"damping_ratio": 0, "post_yield_ratio": 0, "p_delta": False, "strength_loss": False}
    }
    for role, carrying in (("no", ["C1"]), ("secondary", ["C1", "SW1"])):
        results = shaken([COLUMN, PIER | {"structural": role}], settings, target_pga_gal=700)
        strength_kn = results.sections.set_index("member")["strength_kn"][carrying].sum()
        assert results.storeys["peak_acceleration_g"][0] == pytest.approx(strength_kn / 1200, rel=0.01)


@both_frames
@pytest.mark.parametrize("walls", [[], [WALL | {"shear_span_mm": 6000}]], ids=["frame", "with a shear wall"])
def test_at_given_drifts_it_is_billed_and_changes_no_rating(walls, settings):
    """A shear wall's span is given here, since the frame's own depends on all that shares the shear."""
    frame = [COLUMN | {"count": 8}, BEAM | {"count": 6}, *walls]
    responses = [row for peak in (0.002, 0.006, 0.015) for row in storeys_of(3, scenario=peak, peak_drift=peak)]
    bare, full = (
        assess(up_to(3, *members), responses, settings, storeys=storeys_of(3, height_mm=3700, weight_kn=3000))
        for members in (frame, [*frame, PIER | {"count": 4}])
    )
    assert list(full.storeys["residual_capacity_pct"]) == pytest.approx(list(bare.storeys["residual_capacity_pct"]))
    piers = full.members.query("secondary")
    assert piers["damage_class"].max() >= 4 and (piers["direct_repair_cost"] > 0).all()
    added = full.buildings["direct_cost"] - bare.buildings["direct_cost"]
    assert list(added) == pytest.approx(list(piers.groupby("scenario", observed=True)["direct_repair_cost"].sum()))


def test_it_cracks_at_two_fifths_of_the_force_and_shrinkage_widens_its_cracks():
    results = assess([PIER, PIER | {"member": "idle", "structural": "no"}], drift(0.002))
    forces_kn = results.sections.set_index("member")[["flexural_cracking_kn", "web_cracking_kn"]]
    assert forces_kn["flexural_cracking_kn"]["SW1"] == pytest.approx(
        0.4 * (0.56 * 24**0.5 + 1.2) * 150 * 1500**2 / 6 / 9e5
    )
    assert list(forces_kn.loc["SW1"]) == pytest.approx(list(0.4 * forces_kn.loc["idle"]))
    dry, wet = (assess([PIER], drift(0.002), {"cracks": {"shrinkage_strain": strain}}).members for strain in (3e-4, 0))
    added_mm = dry["flexural_width_mm"][0] - wet["flexural_width_mm"][0]
    assert added_mm == pytest.approx(1.7 * 3e-4 * dry["flexural_spacing_mm"][0])


def test_it_takes_its_share_of_a_given_storey_shear():
    shears_kn = assess([COLUMN, PIER], drift(0.02, peak_shear_kn=400)).members["peak_shear_kn"]
    strengths_kn = assess([COLUMN, PIER], drift(0.02)).sections["strength_kn"]
    assert list(shears_kn) == pytest.approx(list(400 * strengths_kn / strengths_kn.sum()))


@pytest.mark.parametrize(
    ("header", "word"),
    [("structural", "secondary"), ("構造部材", "二次壁"), ("構造部材", "２次壁"), ("structural", "Secondary")],
)
def test_the_words_for_it(header, word):
    pier = {name: value for name, value in PIER.items() if name != "structural"}
    members = [pier | {"member": name, header: role} for name, role in zip("abc", (word, "はい", "no"), strict=True)]
    found = assess(members, drift(0.002)).members
    assert found[["secondary", "structural"]].to_numpy().tolist() == [[True, True], [False, True], [False, False]]


@pytest.mark.parametrize("member", [COLUMN, BEAM, GIRDER])
def test_only_a_wall_can_be_secondary(member):
    with pytest.raises(InputError, match="row 1, column structural, value 'secondary': only a wall can be") as error:
        assess([member | {"structural": "secondary"}], drift(0.002))
    assert len(error.value.faults) == 1
