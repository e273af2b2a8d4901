"""What is generated for a ledger row, seen through the result tables."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.archetypes import Brief, generate
from crackcost.case.tables import USES
from fragility import observed_shares, shaken, shares
from stock import ERA_YEARS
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


def test_housing_has_partitions_and_tile():
    assert list(first_storey(use="housing").query("not structural")["member"]) == ["1NW"]
    assert first_storey()["structural"].all()
    tiled = generated(use="housing").sections.query("finish == 'tile' and storey == 1")
    assert set(tiled["member"]) == {"1NW", "1SW1"} and "tile" not in set(generated().sections["finish"])


@pytest.mark.parametrize(("cells", "ratio"), [({}, 0.006), ({"secondary_wall_ratio": 0.01}, 0.01)])
def test_secondary_walls_have_their_share_of_the_floor(cells, ratio):
    results = generated(**cells)
    walls = results.members.query("secondary and storey == 1").merge(results.sections, on=["member", "direction"])
    assert list(walls["direction"]) == ["x", "y"] and (walls["direct_repair_cost"] > 0).all()
    assert list(walls["count"] * walls["width_mm"] * walls["depth_mm"] / 800e6) == pytest.approx([ratio] * 2, rel=0.001)
    assert not generated(secondary_wall_ratio=0).members["secondary"].any()


def test_members_have_their_expected_strengths_and_slabs():
    sections = generated(year=1995).sections.set_index("member")
    assert list(sections.loc["1G1", ["fc_mpa", "fy_mpa", "hoop_fy_mpa"]]) == [30, 394, 344]
    assert sections.loc["1G1", "slab_bars_mm2"] == pytest.approx(2 * 71.33 * 2000 / 200)


def test_a_wall_is_not_shortened_by_the_beams_across_it():
    sections = generated(use="housing", year=2005).sections.set_index("member")
    assert sections.loc["1W2", "length_mm"] == 2850 - 150


def test_the_system_decides_on_walls():
    def kinds(*direction, **cells):
        return set(first_storey(*direction, **cells).query("not secondary")["kind"])

    assert "wall" in kinds("y") - kinds("y", system="frame")
    assert "wall" in kinds(system="wall") - kinds()


def test_modern_members_yield_before_they_fail_in_shear():
    assert set(generated(year=1995).members.query("kind != 'wall'")["failure_mode"]) == {"flexure"}


@pytest.mark.parametrize(
    ("cells", "coefficient"),
    [
        ({"is_index": 0.4, "use": "office"}, 0.4),
        ({"is_index": 0.45, "use": "housing"}, 0.45 * 13 / 12),
        ({"is_index": 0.6}, 0.6),
        ({"is_index": 0.9}, 0.9),
    ],
)
def test_is_describes_the_strength_with_the_secondary_walls(cells, coefficient):
    assert base_shear(**cells) == pytest.approx(coefficient, rel=0.15)


def test_a_retrofit_reaches_its_is_and_weakens_nothing():
    assert base_shear(retrofitted="済", is_index=0.3) >= 0.95 * max(0.7, base_shear())
    assert base_shear(retrofitted="済", storeys=2) >= 0.95 * base_shear(storeys=2)


def test_an_old_frame_has_the_strength_of_its_rule():
    """1.7 × 0.2, with steel of 294 MPa for 235."""
    columns = first_storey(use="office", system="frame").query("kind == 'column'")
    assert (columns["strength_kn"] * columns["count"]).sum() / WEIGHT_KN == pytest.approx(0.34 * 294 / 235, rel=0.25)


def test_a_modern_wall_system_meets_route_2_1():
    brief = Brief(storeys=4, floor_m2=800, use=USES.index("office"), era=2, system="wall")
    rows = pd.DataFrame(generate(brief).members).query("storey == 1 and direction != 'y' and kind != 'beam'")
    rows = rows[rows["structural"].isna()]
    stress_mpa = rows["kind"].map({"wall": 2.5, "column": 0.7}) * (24 / 18) ** 0.5
    assert (stress_mpa * rows["width_mm"] * rows["depth_mm"] * rows["count"]).sum() / 1000 >= 0.75 * WEIGHT_KN


def test_an_is_that_the_least_sizes_exceed_is_told():
    def told(**cells):
        return "is_not_reached" in set(generated(**cells).notices["code"])

    assert told(is_index=0.1) and not told(is_index=0.6) and not told(is_index=0.6, retrofitted="yes")


def test_a_retrofit_weakens_nothing():
    assert base_shear(is_index=0.6, retrofitted="yes") > 0.95 * base_shear() > base_shear(is_index=0.6)


def test_a_wall_more_or_less_does_not_make_the_strength_jump():
    def coefficient(floor_m2):
        members = first_storey("y", use="office", year=1979, floor_area_m2=4 * floor_m2).query("structural")
        return (members["strength_kn"] * members["count"]).sum() / (12 * 4 * floor_m2)

    coefficients = [coefficient(floor_m2) for floor_m2 in (170, 210, 250, 320)]
    assert max(coefficients) < 1.25 * min(coefficients)


def test_given_heights_and_weights_are_kept():
    def period_s(**tables):
        on_rock = SCHOOL | {"vs30_ms": 5000, "secondary_wall_ratio": 0}
        motion = {"direction": "y", "file": "crackcost:simulated_a.csv", "target_pgv_cms": 5}
        return assess(None, buildings=[on_rock], motions=[motion], **tables).shaking["period_s"].max()

    usual_s = period_s(storeys=[{"storey": 1, "height_mm": 3600, "overstrength": 2}])
    assert period_s(storeys=[{"storey": 1, "height_mm": 6000, "overstrength": 2}]) > 1.1 * usual_s
    assert period_s(storeys=[{"storey": 1, "height_mm": 3600, "overstrength": 0.5}]) == pytest.approx(
        2 * usual_s, rel=0.02
    )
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


@pytest.fixture(scope="module")
def shaken_stock():
    """Standard sizes, so that each building needs one curve."""
    sizes = [("school", 3, 800), ("school", 4, 800), ("housing", 4, 320), ("housing", 7, 320), ("office", 5, 800)]
    buildings = pd.DataFrame(
        {
            "building": f"{use} {count} {era}",
            "use": use,
            "storeys": count,
            "floor_area_m2": count * floor_m2,
            "era": era,
            "year": years[1],
        }
        for use, count, floor_m2 in [*sizes, ("other", 2, 320)]
        for era, years in ERA_YEARS.items()
    )
    return buildings, shaken(buildings, [5, 25.7, 46.5, 87.1, 100])


@pytest.mark.parametrize("scale", ["rating", "visible_damage"])
def test_heavy_damage_is_as_in_past_earthquakes(shaken_stock, scale):
    buildings, results = shaken_stock
    heavy = shares(results, buildings, scale).groupby(["pgv_cms", "era"])["heavy_or_worse"].mean()
    assert min(heavy[100]["to_1971"], heavy[100]["to_1981"]) > heavy[100]["from_1982"]
    for era in ERA_YEARS:
        higher, lower = observed_shares(era, 100)
        assert lower / 2 <= heavy[100][era] <= 2 * higher
    assert heavy[25.7].max() < 0.005 and heavy[5].max() == 0


def test_some_damage_is_as_common_as_in_past_earthquakes(shaken_stock):
    buildings, results = shaken_stock
    undamaged = shares(results, buildings, "visible_damage").groupby("pgv_cms")["none"].mean()
    assert list(1 - undamaged[[25.7, 46.5, 87.1]]) == pytest.approx([0.35, 0.68, 0.91], abs=0.25)


def test_periods_are_as_measured(shaken_stock):
    buildings, results = shaken_stock
    runs = results.shaking.merge(buildings)
    height_m = runs["storeys"] * runs["use"].map({"school": 3.6, "housing": 2.85}).fillna(3.8)
    assert (runs["period_s"] / height_m).groupby(runs["direction"]).median().between(0.012, 0.022).all()


def test_a_low_is_means_heavy_damage():
    rows = [SCHOOL | {"building": str(value), "is_index": value} for value in (0.27, 0.6, 0.9)]
    heavy = assess(None, buildings=rows, earthquakes=[{"pgv_cms": 100}]).groups["heavy_share"]
    assert heavy[0] > 0.5 and heavy[0] > 2 * heavy[1] > 2 * heavy[2]


def test_a_generated_building_has_a_wider_sampled_range():
    def spread(settings):
        row = assess(None, storeys_of(4, peak_drift=0.002), settings, 400, buildings=[SCHOOL]).buildings.iloc[0]
        return row["total_cost_p90"] / row["total_cost_p10"]

    assert spread(None) > spread({"scatter": {"inventory": 0}})
