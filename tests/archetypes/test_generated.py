"""What is generated for a ledger row, seen through the result tables."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.archetypes import Brief, generate
from crackcost.case.tables import USES
from fragility import observed_shares, shaken
from stock import ERA_YEARS, stock
from studies import assess, storeys_of

SCHOOL = {"building": "A", "use": "school", "storeys": 4, "floor_area_m2": 3200, "year": 1968}
WEIGHT_KN = 12 * 3200


def generated(**cells):
    row = SCHOOL | cells
    return assess(None, storeys_of(row["storeys"], direction="xy", peak_drift=0.004), buildings=[row])


def first_storey(direction="x", **cells):
    return generated(**cells).members.query("storey == 1 and direction == @direction and kind != 'beam'")


def base_shear(**cells):
    members = first_storey(**cells).query("structural")
    return (members["strength_kn"] * members["count"]).sum() / WEIGHT_KN


def test_an_old_school_has_short_columns_until_it_is_retrofitted():
    assert list(first_storey().query("failure_mode == 'shear' and member == '1C4'")["kind"]) == ["column"]
    for cells in ({"retrofitted": "yes"}, {"year": 1990}, {"is_index": 0.8}):
        assert "1C4" not in set(first_storey(**cells)["member"])


def test_housing_has_walls_that_carry_nothing():
    assert list(first_storey(use="housing").query("not structural")["kind"]) == ["wall"]
    assert first_storey()["structural"].all()


def test_the_system_decides_on_walls():
    assert "wall" in set(first_storey("y")["kind"]) - set(first_storey("y", system="frame")["kind"])
    assert "wall" in set(first_storey(system="wall")["kind"]) - set(first_storey()["kind"])


def test_modern_members_yield_before_they_fail_in_shear():
    assert set(generated(year=1995).members.query("kind != 'wall'")["failure_mode"]) == {"flexure"}


@pytest.mark.parametrize(
    ("cells", "coefficient"),
    [
        ({"use": "office", "system": "frame"}, 0.34),
        ({"is_index": 0.3, "use": "office"}, 0.3),
        ({"is_index": 0.9}, 0.9),
        ({"retrofitted": "済", "is_index": 0.3}, 0.7),
    ],
)
def test_the_strength_is_that_of_the_rule(cells, coefficient):
    assert base_shear(**cells) == pytest.approx(coefficient, rel=0.25)


def test_a_modern_wall_system_meets_route_2_1():
    brief = Brief(storeys=4, floor_m2=800, use=USES.index("office"), era=2, system="wall")
    rows = pd.DataFrame(generate(brief).members).query("storey == 1 and direction != 'y' and kind != 'beam'")
    stress_mpa = rows["kind"].map({"wall": 2.5, "column": 0.7}) * (24 / 18) ** 0.5
    assert (stress_mpa * rows["width_mm"] * rows["depth_mm"] * rows["count"]).sum() / 1000 >= 0.75 * WEIGHT_KN


def test_given_heights_and_weights_are_kept():
    def period_s(**tables):
        return assess(None, buildings=[SCHOOL], earthquakes=[{"pgv_cms": 5}], **tables).shaking["period_s"].max()

    assert period_s(storeys=[{"storey": 1, "height_mm": 6000}]) > 1.1 * period_s()
    assert period_s(storeys=[{"storey": 1, "overstrength": 4.1 / 4}]) == pytest.approx(2 * period_s())
    with pytest.raises(crackcost.InputError, match="storeys 1 to 4"):
        period_s(storeys=[{"storey": 5, "height_mm": 3000}])


@settings(max_examples=25)
@given(
    st.integers(1, 40),
    st.floats(4.1, 99_000),
    st.sampled_from(["school", "housing", "office", "hospital", "other"]),
    st.integers(1920, 2026),
    st.sampled_from(["", "frame", "wall"]),
    st.none() | st.floats(0.02, 5).map("{:.2f}".format),
)
def test_any_row_gives_a_sound_inventory(storeys, floor_m2, use, year, system, is_index):
    cells = {"use": use, "year": year, "system": system, "is_index": is_index}
    results = generated(storeys=storeys, floor_area_m2=storeys * floor_m2, **cells)
    assert set(results.storeys["storey"]) == set(range(1, storeys + 1))
    assert list(results.buildings["inventory"]) == ["generated"] and results.buildings["total_cost"][0] >= 0


def test_heavy_damage_is_as_in_past_earthquakes():
    states = pd.concat([shaken(stock(60, years, seed=2), [15, 100]) for years in ERA_YEARS.values()])
    heavy = states.groupby(["pgv_cms", "era"])["heavy"].mean()
    assert heavy[100]["to_1971"] > heavy[100]["to_1981"] > heavy[100]["from_1982"]
    for era in ERA_YEARS:
        higher, lower = observed_shares(era, 100)
        assert lower / 2 <= heavy[100][era] <= 2 * higher
    assert heavy[15].max() < 0.005


def test_a_generated_building_has_a_wider_sampled_range():
    def spread(settings):
        row = assess(None, storeys_of(4, peak_drift=0.002), settings, 400, buildings=[SCHOOL]).buildings.iloc[0]
        return row["total_cost_p90"] / row["total_cost_p10"]

    assert spread(None) > spread({"scatter": {"inventory": 0}})
