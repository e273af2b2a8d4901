import numpy as np
import pytest

from crackcost import InputError
from studies import BEAM, COLUMN, GIRDER, PAPER, PUBLISHED, WALL, assess, drift

CASE = [{"member": "C1", "peak_drift": 0.0268, "unloading_drift": 0.0175, "residual_drift": 0.0045}]


def section(member):
    return assess([member], drift(0.01)).sections.iloc[0]


def test_strengths_by_hand():
    steel_n = 4 * 506.7 * 345
    assert section(BEAM)["strength_kn"] == pytest.approx(0.9 * steel_n * (700 - 62.23) / 3e6)
    concrete_n = 600 * 600 * 24
    for axial_n, moment in (
        (-2e5, 0.8 * steel_n * 600 - 0.4 * 2e5 * 600),
        (1e6, 0.8 * steel_n * 600 + 0.5e6 * 600 * (1 - 1e6 / concrete_n)),
        (
            5e6,
            (0.8 * steel_n + 0.12 * concrete_n)
            * 600
            * (concrete_n + 3 * steel_n - 5e6)
            / (0.6 * concrete_n + 3 * steel_n),
        ),
    ):
        assert section(COLUMN | {"axial_kn": axial_n / 1000})["flexural_strength_kn"] == pytest.approx(moment / 1.5e6)


def test_cracking_and_yield_points_by_hand():
    column, modulus = section(COLUMN), 33500 * (23 / 24) ** 2 * 0.4 ** (1 / 3)
    assert column["cracking_shear_kn"] == pytest.approx((0.56 * 24**0.5 * 600**3 / 6 + 1e6 * 100) / 1.5e6)
    flexibility = 1500**2 / (3 * modulus * 600**4 / 12) + 1.2 * 2.4 / (modulus * 600**2)
    softening = (0.043 + 1.64 * 205_000 / modulus * 2026.8 / 600**2 + 0.043 * 2.5 + 0.33 / 8.64) * (534.6 / 600) ** 2
    assert column["yield_drift"] == pytest.approx(1000 * column["strength_kn"] * flexibility / softening)


def test_a_short_column_fails_in_shear_by_arakawa():
    member = assess([COLUMN | {"length_mm": 1200}], drift(0.01)).members.iloc[0]
    stress = 0.068 * (202_680 / (600 * 534.6)) ** 0.23 * 42 / (600 / 534.6 + 0.12)
    stress += 0.85 * (253.4 / 60_000 * 295) ** 0.5 + 0.1 * 1e6 / 600**2
    assert (member["failure_mode"], member["strength_kn"]) == (
        "shear",
        pytest.approx(stress * 600 * 0.875 * 0.5346),
    )
    assert member["shear_width_mm"] > member["flexural_width_mm"]


def test_openings_boundary_columns_slits_and_round_columns_count():
    plain = section(WALL)["shear_strength_kn"]
    holed = section(WALL | {"opening_length_mm": 1200, "opening_height_mm": 1000})["shear_strength_kn"]
    assert holed == pytest.approx(plain * (1 - 1000 / 3600))
    holed = section(WALL | {"opening_length_mm": 1800, "opening_height_mm": 1200})["shear_strength_kn"]
    assert holed == pytest.approx(plain * (1 - (0.3 * 0.4) ** 0.5))
    assert section(WALL | {"boundary_width_mm": 600, "boundary_depth_mm": 600})["shear_strength_kn"] > plain
    assert (
        section(GIRDER | {"end_depth_mm": 1750, "end_length_mm": 680})["strength_kn"] < section(GIRDER)["strength_kn"]
    )
    side = 600 * np.pi**0.5 / 2
    square = section(COLUMN | {"width_mm": side, "depth_mm": side})["strength_kn"]
    assert section(COLUMN | {"shape": "round", "total_bars": 12})["strength_kn"] == pytest.approx(square)


def test_the_repaired_length_counts_each_crack_once():
    def metres(member, responses=CASE):
        return assess([member], responses, PUBLISHED).cracks.groupby("mode")["length_m"].sum()

    # Eight rings of 1 m; and four diagonals, in two senses, on two sides.
    shear_m = 4 * 0.25 * 2**0.5 * 4
    assert list(metres(PAPER)) == pytest.approx([8, shear_m], rel=1e-3)
    assert list(metres(PAPER | {"faces": 1})) == pytest.approx([2, shear_m / 2], rel=1e-3)
    both = metres(PAPER | {"direction": "xy"}, [CASE[0] | {"direction": "xy"}])
    assert list(both) == pytest.approx([8, 2 * shear_m], rel=1e-3)


def test_bands_tell_the_papers_two_residual_states_apart():
    def cost(residual, classes):
        settings = {"cracks": {"model": "published", "classes": classes}}
        return assess([PAPER], [CASE[0] | {"residual_drift": residual}], settings).buildings["direct_cost"][0]

    assert cost(0.0007, "paper") == pytest.approx(cost(0.0045, "paper"))
    assert cost(0.0007, "bands") < 0.95 * cost(0.0045, "bands")


def test_shimazakis_bound_and_gravity_shear():
    stout = BEAM | {"hoops": "4-D13@100", "flexural_share": 0.5, "tension_bars": "6-D25+2-D25"}
    bounded, free = (assess([stout], drift(0.02), settings).members.iloc[0] for settings in (None, PUBLISHED))
    assert bounded["shear_ratio"] < 1
    assert bounded["shear_width_mm"] == pytest.approx(0.3)
    loaded = assess([stout | {"gravity_shear_kn": 100}], drift(0.02), PUBLISHED).members.iloc[0]
    assert loaded["peak_shear_kn"] == pytest.approx(free["peak_shear_kn"] + 100)
    assert loaded["shear_width_mm"] > free["shear_width_mm"] > 0.3


@pytest.mark.parametrize(("shear_kn", "told"), [(70, False), (90, True)])
def test_a_beam_that_gravity_alone_would_yield_is_pointed_out(shear_kn, told):
    # Mu = 0.9 × 397 × 345 × 642 = 79 kN m, and V L / 6 in kN m is V.
    notices = assess([BEAM | {"tension_bars": "2-D16", "gravity_shear_kn": shear_kn}], drift(0.001)).notices
    assert ("gravity_above_strength" in list(notices["code"])) == told


def test_the_spacing_formula_is_a_setting():
    members = assess([BEAM], drift(0.003), {"cracks": {"flexural_spacing": "jsce"}}).members
    assert members["flexural_spacing_mm"][0] == pytest.approx(168.6, abs=0.1)
    assert members["peak_flexural_width_mm"][0] > members["flexural_width_mm"][0] > 0


def test_a_heavily_loaded_column_crushes_sooner():
    members = [COLUMN, COLUMN | {"member": "C2", "axial_kn": 0.9 * 600 * 600 * 24 / 1000}]
    assert list(assess(members, drift(0.016)).members["damage_class"] == 5) == [False, True]


def test_a_door_takes_more_than_its_area_says():
    panel = WALL | {"depth_mm": 5200, "length_mm": 2800}
    door = section(panel | {"opening_length_mm": 1000, "opening_height_mm": 2000})
    assert 0.29 <= door["shear_strength_kn"] / section(panel)["shear_strength_kn"] <= 0.43


def test_axial_stress_beyond_four_tenths_of_fc_adds_no_shear_strength():
    low, at_limit, beyond = (
        section(COLUMN | {"axial_kn": 8640 * share})["shear_strength_kn"] for share in (0.3, 0.4, 0.6)
    )
    assert at_limit - low == pytest.approx(0.1 * 2.4 * 600 * 0.875 * 0.5346)
    assert beyond == pytest.approx(at_limit)


def test_slab_bars_add_to_one_end_of_a_beam():
    with_slab = section(BEAM | {"slab_bars": "2-D10@200", "slab_width_mm": 1500})
    slab_n = 15 * 71.33 * 295
    assert with_slab["strength_kn"] - section(BEAM)["strength_kn"] == pytest.approx(0.9 * slab_n / 2 * 637.77 / 3e6)


def test_wing_walls_by_hand():
    winged = COLUMN | {"wing_length_mm": 1200, "wing_thickness_mm": 150, "vertical_bars": "2-D10@200"}
    # One wing's six bars yield; 0.85 Fc over the whole of the other leaves the column in tension.
    tension_n, compression_n, steel_n = 6 * 71.33 * 295, 0.85 * 24 * 150 * 600, 4 * 506.7 * 345
    column_nmm = 0.8 * steel_n * 600 + 0.4 * (1e6 + tension_n - compression_n) * 600
    moment_nmm = column_nmm + (tension_n + compression_n) * 600
    assert section(winged)["flexural_strength_kn"] == pytest.approx(moment_nmm / 1.5e6)
    plain, with_wings = (assess([member], drift(0.01)).members.iloc[0] for member in (COLUMN, winged))
    assert with_wings["crack_length_m"] > 1.5 * plain["crack_length_m"]
    assert section(winged)["yield_drift"] < section(COLUMN)["yield_drift"]
    sliver = section(winged | {"wing_length_mm": 1})
    assert sliver["strength_kn"] == pytest.approx(section(COLUMN)["strength_kn"], rel=0.01)


def test_wings_lie_in_their_own_direction():
    winged = COLUMN | {"direction": "xy", "wing_length_y_mm": 1200, "wing_thickness_mm": 150}
    along_x, along_y = assess([winged], drift(0.01)).sections["strength_kn"]
    assert along_y > along_x == pytest.approx(section(COLUMN)["strength_kn"])


@pytest.mark.parametrize(
    ("member", "problem"),
    [
        (COLUMN | {"wing_length_mm": 600}, "wing_thickness_mm: a wing's length is given"),
        (COLUMN | {"wing_length_y_mm": 600, "wing_thickness_mm": 150}, "only an xy column"),
        (BEAM | {"wing_length_mm": 600, "wing_thickness_mm": 150}, "only a column"),
        (COLUMN | {"slab_bars": "D10@200"}, "only a beam"),
        (BEAM | {"slab_width_mm": 900}, "slab_bars: slab_width_mm is given"),
        (COLUMN | {"structural": "no"}, "only a wall"),
    ],
)
def test_what_does_not_fit_the_member_is_refused(member, problem):
    with pytest.raises(InputError, match=problem):
        section(member)
