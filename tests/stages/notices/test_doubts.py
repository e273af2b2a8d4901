import pytest

import crackcost
from crackcost.resources import INVENTORIES
from studies import BEAM, COLUMN, WALL, assess, drift, run, write_study

MOTIONS = [{"file": str(INVENTORIES / "motions" / "simulated_a.csv"), "scale": 0.1}]
JAPANESE = {{"tension_bars": "主筋"}.get(column, column): value for column, value in COLUMN.items()}


def codes(members=(COLUMN,), **tables):
    if "motions" not in tables and "survey" not in tables:
        tables.setdefault("responses", drift(0.005))
    return set(assess(list(members), **tables).notices["code"])


def storey(height_mm=3500, weight_kn=1000):
    return [{"storey": 1, "height_mm": height_mm, "weight_kn": weight_kn}]


@pytest.mark.parametrize(
    ("code", "sound", "slip"),
    [
        ("storey_too_high", {"storeys": storey(4000)}, {"storeys": storey(8000)}),
        ("taller_than_storey", {"storeys": storey(3000)}, {"storeys": storey(2500)}),
        ("odd_proportions", {"members": [BEAM]}, {"members": [BEAM | {"depth_mm": 6000, "length_mm": 700}]}),
        ("odd_proportions", {"members": [WALL]}, {"members": [WALL | {"width_mm": 3000, "depth_mm": 400}]}),
        ("all_bars_as_one_face", {}, {"members": [COLUMN | {"tension_bars": "12-D25"}]}),
        ("all_bars_as_one_face", {"members": [JAPANESE | {"total_bars": 12}]}, {"members": [JAPANESE]}),
        ("axial_tension", {}, {"members": [COLUMN | {"axial_kn": -300}]}),
        (
            "beams_without_columns",
            {"members": [COLUMN, BEAM]},
            {"members": [COLUMN, BEAM | {"storey": 2}], "responses": drift(0.005) + drift(0.005, storey=2)},
        ),
        ("exchange_rate", {}, {"settings": {"costs": {"currency": "USD", "exchange_rate": 0.007}}}),
        ("exchange_rate_inverted", {}, {"settings": {"costs": {"currency": "USD", "exchange_rate": 150}}}),
        (
            "shear_above_strength",
            {"responses": drift(0.005, peak_shear_kn=400)},
            {"responses": drift(0.005, peak_shear_kn=400_000)},
        ),
        # The column holds about 400 kN.
        (
            "odd_base_shear",
            {"motions": MOTIONS, "storeys": storey()},
            {"motions": MOTIONS, "storeys": storey(3500, 100)},
        ),
        ("odd_base_shear", {"storeys": storey(3500, 9000)}, {"motions": MOTIONS, "storeys": storey(3500, 9000)}),
        (
            "replacement_cost_low",
            {"buildings": [{"floor_area_m2": 1000, "replacement_cost": 450_000_000}]},
            {"buildings": [{"floor_area_m2": 1000, "replacement_cost": 450_000}]},
        ),
        (
            "replacement_cost_low",
            {"buildings": [{"replacement_cost": 4e8}]},
            {"buildings": [{"replacement_cost": 4e2}]},
        ),
        (
            "cost_ratio_untested",
            {"survey": [{"member": "C1", "damage_class": 4}], "buildings": [{"floor_area_m2": 1000}]},
            {"survey": [{"member": "C1", "damage_class": 4}]},
        ),
        (
            "class_below_width",
            {"survey": [{"member": "C1", "damage_class": 2, "shear_width_mm": 1.0}]},
            {"survey": [{"member": "C1", "damage_class": 2, "shear_width_mm": 1.1}]},
        ),
    ],
)
def test_a_likely_slip_gets_a_notice_and_sound_input_none(code, sound, slip):
    assert code not in codes(**sound)
    assert code in codes(**slip)


def test_the_denominator_of_a_drift_is_named():
    with pytest.raises(crackcost.InputError, match="write 1/200"):
        assess([COLUMN], drift(200))


def test_an_upper_floors_displacement_without_the_floor_below(tmp_path):
    (tmp_path / "floors.csv").write_text("first,second\n0,0\n10,25\n-5,-8\n1,2\n")
    history = {"file": str(tmp_path / "floors.csv"), "unit": "mm"}
    members, first = [COLUMN, COLUMN | {"member": "C2", "storey": 2}], history | {"storey": 1, "column": "first"}
    second = history | {"storey": 2, "column": "second"}
    assert "history_without_base" in codes(members, responses=[first, second])
    assert "history_without_base" not in codes(members, responses=[first, second | {"base_column": "first"}])


def test_a_fault_without_a_row_names_its_building():
    with pytest.raises(crackcost.InputError, match=r"no response.*\(Building A\)\n.*no member.*\(Building a\)"):
        assess([COLUMN | {"building": "A"}], drift(0.01, building="a"))


def test_a_notice_of_many_buildings_hides_no_other(tmp_path):
    members = [COLUMN | {"building": at, "axial_kn": -100} for at in range(30)]
    members[-1] |= {"tension_bars": "12-D25"}
    said = run("check", write_study(tmp_path, members=members, responses=drift(0.001)))
    assert said.count("are in tension") == 3
    assert "27 more" in said
    assert "Notice (29): The tension bars" in said
