"""The integrated figures, against closed forms and against runs of the building itself."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.case.sites import Shock, Wave
from crackcost.curves.integrals import Ladders, Scattered, quantiles
from crackcost.curves.paths import spread_of
from crackcost.curves.stock import correlated_fields
from crackcost.inputs.records import read_record
from crackcost.models.histories import strong_points
from crackcost.resources import INVENTORIES, config
from crackcost.settings import make_settings
from studies import COLUMN, assess, drift

FRAME = {
    "members": [COLUMN | {"direction": "xy", "count": 4}],
    "storeys": [{"storey": 1, "height_mm": 3600, "weight_kn": 3000}],
    "buildings": [{"floor_area_m2": 250, "use": "office"}],
}
SCHOOL = {"use": "school", "storeys": 2, "floor_area_m2": 1600, "year": 1968}
RECORDS = [f"crackcost:{name}" for name in config("records")["default_set"]]
STEP = math.log(2) / 2


def weights_along(position, middle):
    ladder = Ladders(
        np.array([0]), np.ones(1), np.array([0]), np.array([0]), np.zeros(len(position), int), position, 0 * position
    )
    return Scattered(ladder, np.array([0.46]), np.zeros(1)).weights(np.array([middle]))


@pytest.mark.parametrize("middle", [-0.8, -0.1, 0.33])
def test_a_lognormal_loss_against_its_closed_form(middle):
    """The mean of Φ((x − a) / b) under N(m, s) is Φ((m − a) / √(b² + s²))."""
    position = np.arange(-12, 7) * STEP
    loss = [NormalDist(0.4, 0.3).cdf(each) for each in position]
    weights = weights_along(position, middle)
    assert weights @ loss == pytest.approx(NormalDist(0.4, math.hypot(0.3, 0.46)).cdf(middle), rel=0.005)


@pytest.mark.parametrize("of_shaking", [0, 0.35])
def test_two_ladders_share_the_buildings_by_their_strength(of_shaking):
    """They are shaken at −1.75 and +0.5 standard deviations, so the weaker stands for all below −0.625."""
    position, ladder = np.tile(np.arange(-12, 7) * STEP, 2), np.repeat([0, 1], 19)
    ladders = Ladders(
        np.zeros(2, int), np.ones(2), np.array([-1, 1]), np.array([0, 19]), ladder, position, 0 * position
    )
    for middle in (-0.8, -0.1, 0.33):
        weights = Scattered(ladders, np.array([of_shaking]), np.array([0.3])).weights(np.array([middle]))
        assert weights @ ladder == pytest.approx(NormalDist().cdf(-0.625), abs=0.03)
        assert weights @ position == pytest.approx(middle, abs=0.005)


def test_the_scatter_of_strength_against_runs_at_its_quantiles():
    pgv_cms, deviates = 200, [NormalDist().inv_cdf((at + 0.5) / 40) for at in range(40)]
    height, names = {"storey": 1, "height_mm": 3600}, list(map(str, range(40)))
    runs = assess(
        None,
        buildings=[SCHOOL | {"building": name} for name in names],
        storeys=[
            height | {"building": name, "overstrength": 1.7 * math.exp(0.3 * deviate)}
            for name, deviate in zip(names, deviates, strict=True)
        ],
        motions=[{"scenario": file, "direction": "xy", "file": file, "target_pgv_cms": pgv_cms} for file in RECORDS],
        settings={"analysis": {"keep_histories": False}},
    ).scenarios
    curve = assess(None, buildings=[SCHOOL], storeys=[height], earthquakes=[{"pgv_cms": 5}]).loss_curves
    on_curve = curve[np.isclose(curve["pgv_cms"], pgv_cms)].iloc[0]
    for name in ("total_cost", "total_cost_with_nonstructural"):
        assert on_curve[f"{name}_mean"] == pytest.approx(runs[name].mean(), rel=0.15)


def test_a_very_narrow_scatter_of_strength_gives_much_the_same_as_none():
    narrow, none = (
        assess(None, None, {"scatter": {"strength": log_std}}, buildings=[SCHOOL], earthquakes=[{"pgv_cms": 120}])
        for log_std in (0.002, 0)
    )
    assert narrow.loss_curves["total_cost_mean"].notna().all()
    assert narrow.groups["total_cost_mean"][0] == pytest.approx(none.groups["total_cost_mean"][0], rel=0.05)


def test_a_record_is_cut_off_only_after_its_late_long_waves():
    time_s = np.arange(0, 60, 0.02)
    burst = 300 * np.sin(2 * np.pi * time_s / 0.2) * (time_s < 10)
    swell = 20 * np.cos(2 * np.pi * time_s / 4) * (time_s >= 40) * (time_s < 48)
    assert strong_points(burst, 0.99) * 0.02 == pytest.approx(9.9, abs=0.1)
    assert 47 < strong_points(burst + swell, 0.99) * 0.02 < 48.1


def test_a_step_is_found_to_a_few_per_cent_once_it_is_bisected():
    position = np.sort([*np.arange(-12, 7) * STEP, 1.5 * STEP, 1.75 * STEP])
    weights = weights_along(position, 0)
    assert weights @ (position > 1.6 * STEP) == pytest.approx(1 - NormalDist(0, 0.46).cdf(1.625 * STEP), rel=0.05)


def test_quantiles_of_weighted_values():
    values, weights = np.array([5.0, 1, 9, 7, 2]), np.array([0.5, 0.45, 0.05, 0.95, 0.05])
    assert quantiles(np.array([0, 0, 0, 1, 1]), values, weights, [0.1, 0.5, 0.9]).tolist() == [[1, 7], [5, 7], [5, 7]]


def test_the_shaking_is_correlated_as_jayaram_and_baker_have_it():
    km = np.array([0, 2, 8, 25.7, 200])
    field = np.hstack([correlated_fields(35 + km / 111.2, np.full(5, 138.0), seed)[0] for seed in range(8)])
    assert list(field.std(axis=1)) == pytest.approx([1] * 5, abs=0.04)
    assert list(np.corrcoef(field)[0]) == pytest.approx(list(np.exp(-3 * km / 25.7)), abs=0.06)


@pytest.fixture(scope="module")
def frame():
    pgvs_cms = [2, *(60 * 1.01 ** np.arange(40))]
    return assess(**FRAME, earthquakes=[{"scenario": f"{pgv:.2f}", "pgv_cms": pgv} for pgv in pgvs_cms])


def test_a_loss_curve_is_the_mean_of_the_records_at_that_pgv(frame):
    motions = [{"scenario": file, "direction": "xy", "file": file, "target_pgv_cms": 50} for file in RECORDS]
    runs, on_curve = assess(**FRAME, motions=motions).scenarios, frame.loss_curves.set_index("pgv_cms").loc[50]
    assert on_curve["total_cost_mean"] == pytest.approx(runs["total_cost"].mean(), rel=1e-6)
    assert on_curve["total_cost_with_nonstructural_mean"] == pytest.approx(
        runs["total_cost_with_nonstructural"].mean(), rel=1e-6
    )


def test_the_mean_against_many_runs_at_the_quantiles_of_the_shaking(frame):
    deviates = [NormalDist().inv_cdf((at + 0.5) / 400) for at in range(400)]
    motions = [
        {"scenario": at, "direction": "xy", "file": RECORDS[at % 5], "target_pgv_cms": 60 * math.exp(0.35 * deviate)}
        for at, deviate in enumerate(deviates)
    ]
    runs = assess(**FRAME, motions=motions, settings={"analysis": {"keep_histories": False}}).scenarios
    group = frame.groups.set_index("group").loc["60.00"]
    assert 0.03 < runs["replaced"].mean() < 0.5
    assert group["total_cost_mean"] == pytest.approx(runs["total_cost"].mean(), rel=0.15)
    assert group["heavy_share"] == pytest.approx(runs["rating"].isin(["heavy", "collapse"]).mean(), rel=0.15)


def test_a_little_more_shaking_costs_a_little_more_and_a_tremor_nothing(frame):
    tremor, *means = frame.groups["total_cost_mean"]
    assert tremor < 1 and (np.diff(np.log(means)) > 0).all() and (np.diff(np.log(means)) < 0.08).all()


def test_the_number_of_examples_changes_no_expected_figure():
    few, many = (
        assess(**FRAME, earthquakes=[{"pgv_cms": 60}], settings={"shaking": {"least_runs": runs}}) for runs in (5, 20)
    )
    assert len(many.scenarios) == 20
    pd.testing.assert_frame_equal(few.groups.drop(columns="scenarios"), many.groups.drop(columns="scenarios"))


def test_without_scatter_the_runs_are_the_answer():
    still = {"scatter": {"shaking": 0, "strength": 0}}
    by_site = assess(None, None, still, buildings=[SCHOOL], earthquakes=[{"pgv_cms": 120, "records": RECORDS[3]}])
    by_hand = assess(None, buildings=[SCHOOL], motions=[{"direction": "xy", "file": RECORDS[3], "target_pgv_cms": 120}])
    assert by_site.groups["total_cost_mean"][0] == pytest.approx(by_hand.scenarios["total_cost"][0])
    assert by_hand.scenarios["total_cost"][0] > 0 and not by_site.groups["is_integrated"][0]


def test_a_sequence_costs_no_less_than_its_first_shock_and_is_paid_at_each_repair():
    rows = [
        ("one", "1", 70, ""),
        ("two", "1", 70, ""),
        ("two", "2", 50, ""),
        ("mended", "1", 70, ""),
        ("mended", "2", 50, "yes"),
    ]
    earthquakes = [dict(zip(("scenario", "event", "pgv_cms", "repaired_before"), row, strict=True)) for row in rows]
    one, two, mended = assess(**FRAME, earthquakes=earthquakes).groups.itertuples()
    assert one.total_cost_mean < two.total_cost_mean and one.total_cost_mean < mended.total_cost_mean
    assert two.total_cost_repaired_between_mean == pytest.approx(mended.total_cost_mean, rel=0.1)
    assert one.total_cost_repaired_between_mean == pytest.approx(one.total_cost_mean)


def test_a_recorded_shock_keeps_its_scatter_when_a_scaled_one_follows():
    wave = read_record(INVENTORIES / "motions" / "simulated_a.csv")
    recorded = Shock((Wave("a", wave.acceleration_gal, wave.dt_s, wave.pgv_cms),) * 2, None, False)
    scatter = make_settings({}).scatter
    alone, followed = (
        spread_of(shocks, scatter, True, False) for shocks in ((recorded,), (recorded, recorded._replace(pgv_cms=1)))
    )
    for spread in (alone, followed):
        assert spread.log_std * spread.path.strength_slope == pytest.approx(scatter.strength)
    on_tremor = followed.path.shaking_slope + followed.path.strength_slope
    assert followed.log_std * on_tremor == pytest.approx(math.hypot(scatter.shaking, scatter.strength))


def test_an_inspected_member_is_in_every_run_of_the_integral():
    members = [*FRAME["members"], COLUMN | {"member": "C2"}, COLUMN | {"member": "C3"}]
    log = [{"member": "C3", "width_mm": 0.5, "length_m": 7}]
    results = assess(**FRAME | {"members": members}, earthquakes=[{"pgv_cms": 2}], crack_log=log)
    assert results.groups["is_integrated"][0]
    assert results.group_bill.set_index("method")["quantity"]["inject"] == pytest.approx(7)
    assert results.loss_curves.empty


def test_a_slight_inspection_beside_the_shaking_is_told():
    members = [*FRAME["members"], COLUMN | {"member": "C2"}, COLUMN | {"member": "C3"}]
    survey = [{"member": "C3", "damage_class": "I"}]
    results = assess(**FRAME | {"members": members}, earthquakes=[{"pgv_cms": 20}], survey=survey)
    assert "inspection_beside_shaking" in set(results.notices["code"])


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("curves")


@settings(max_examples=6)
@given(
    st.lists(st.tuples(st.floats(330, 790), st.none() | st.floats(5e7, 2e9)), min_size=1, max_size=3),
    st.lists(st.floats(3, 300), min_size=1, max_size=2),
)
def test_the_tables_add_up(cache, rows, pgvs_cms):
    buildings = [
        SCHOOL | {"building": f"B{at}", "floor_area_m2": 2 * floor_m2, "replacement_cost": cost}
        for at, (floor_m2, cost) in enumerate(rows)
    ]
    tables = {
        "buildings": [*buildings, {"building": "G"}],
        "members": [COLUMN | {"building": "G"}],
        "responses": [drift(0.012, building="G", scenario=f"q{at}")[0] for at in range(len(pgvs_cms))],
        "earthquakes": [{"scenario": f"q{at}", "pgv_cms": pgv} for at, pgv in enumerate(pgvs_cms)],
    }
    results = crackcost.assess({name: pd.DataFrame(each) for name, each in tables.items()}, cache=cache)
    keys = ["building", "group"]
    groups, bill = results.groups.set_index(keys), results.group_bill
    assert list(groups["is_integrated"]) == [name != "G" for name, _ in groups.index]
    billed = bill.groupby(keys)["cost"].sum().reindex(groups.index, fill_value=0)
    assert list(billed) == pytest.approx(list(groups["total_cost_mean"]), rel=1e-9, abs=1e-3)
    prices = np.array([item["unit_price"] for item in results.run["prices"]["items"]])
    items = bill[bill["unit"] != "sum"]
    assert list(items["quantity"] * prices[items["item"]]) == pytest.approx(list(items["cost"]))
    shares = results.grades.groupby([*keys, "scale"])["share"].sum()
    assert list(shares) == pytest.approx([1] * 2 * len(groups))
    heavy = results.grades.query("scale == 'rating' and grade in ('heavy', 'collapse')").groupby(keys)["share"].sum()
    assert list(heavy[groups.index]) == pytest.approx(list(groups["heavy_share"]))
    rebuilt = bill.query("method == 'replace_building'").set_index(keys)["cost"].reindex(groups.index, fill_value=0)
    standing = groups["repair_cost_if_standing_mean"].fillna(0) * (1 - groups["replace_share"])
    assert list(standing + rebuilt) == pytest.approx(list(groups["total_cost_mean"]), rel=1e-6, abs=1e-3)
    totals = results.group_totals.set_index("group")
    for name in ("total_cost", "total_cost_with_nonstructural"):
        assert list(totals[f"{name}_mean"]) == pytest.approx(list(groups[f"{name}_mean"].groupby("group").sum()))
        for table in (groups, totals):
            assert (table[f"{name}_p10"] <= table[f"{name}_p50"]).all() and (
                table[f"{name}_p50"] <= table[f"{name}_p90"]
            ).all()
    assert (groups["total_cost_with_nonstructural_mean"] >= groups["total_cost_mean"]).all()
