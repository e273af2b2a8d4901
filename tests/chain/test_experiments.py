"""Against measurements, and the example studies."""

import shutil

import numpy as np
import pandas as pd
import pytest

import calibrate
import crackcost
import experiments
from crackcost.resources import INVENTORIES, config
from studies import COLUMN, assess, run


def test_strength_of_163_columns(real_data):
    tests = experiments.read_columns(real_data)
    members = experiments.assess_each(experiments.column_members(tests), np.full(163, 0.02))
    ratio = (tests["peak_force_kn"] / members["strength_kn"]).to_numpy()
    assert 0.95 <= np.median(ratio) <= 1.2
    assert np.log(ratio).std() <= 0.23
    assert (members["direct_repair_cost"] > 0).all()


def test_unloading_drift_on_series_left_out(real_data):
    terms, points = calibrate.fit_unloading(real_data)
    assert (points["calibrated"] - points["measured"]).abs().mean() <= 0.10
    assert 0.9 <= (points["calibrated"] / points["measured"]).median() <= 1.1
    members = experiments.assess_each(experiments.column_members(points), points["peak_drift"])
    assert (members["unloading_drift"] / members["peak_drift"] - points["measured"]).abs().mean() <= 0.10
    assert config("calibration")["unloading"]["kept_share"] == pytest.approx(terms[1], abs=0.01)


def test_wall_crack_growth_on_series_left_out(real_data):
    _, maps = calibrate.fit_growth(real_data)
    assert (maps["calibrated"] - maps["growth"]).abs().mean() <= 0.15


def test_beam_crack_length_on_beams_left_out(real_data):
    terms, maps = calibrate.fit_beam_cracks(real_data)
    ratio = maps.query("is_fitted")["ratio"]
    assert 0.8 <= ratio.median() <= 1.25
    assert np.log(ratio).std() <= 0.38
    shipped = experiments.assess_each(experiments.read_beams(real_data)[1], maps["peak_drift"])["pattern_length_m"]
    assert (shipped / maps["calibrated"]).median() == pytest.approx(1, abs=0.03)
    assert config("calibration")["beam_cracks"]["depth_exponent"] == pytest.approx(terms[0], abs=0.01)


def test_strength_loss_drift_on_series_left_out(real_data):
    terms, tests = calibrate.fit_failure(real_data)
    assert 0.85 <= tests["ratio"].median() <= 1.2
    assert np.log(tests["ratio"]).std() <= 0.52
    assert list(config("calibration")["failure"].values())[:4] == pytest.approx(terms, abs=0.01)


def test_unloading_drift_of_walls(real_data):
    points = experiments.wall_unloading(real_data).query("peak_drift >= 0.0025")
    assert (points["predicted"] - points["measured"]).abs().mean() <= 0.08


def test_loss_of_force_in_repeated_cycles_on_series_left_out(real_data):
    terms, cycles = calibrate.fit_cycles(real_data)
    assert (cycles["calibrated"] - cycles["ratio"]).abs().mean() < 0.8 * (1 - cycles["ratio"]).abs().mean()
    assert list(config("calibration")["cycles"].values()) == pytest.approx(terms)


def test_short_columns_reach_their_strength_when_the_tests_do(real_data):
    tests = experiments.read_failures(real_data).query("shear_span_mm <= 1.5 * depth_mm")
    members = experiments.assess_each(experiments.column_members(tests), np.zeros(len(tests)))
    assert members.query("failure_mode == 'shear'")["yield_drift"].median() == pytest.approx(0.0063, rel=0.2)


def test_the_imperial_county_services_buildings_measured_history(real_data):
    folder = real_data / "responses" / "icsb_1979"
    files = {"file": str(folder / "chan_6_disp.txt"), "base_file": str(folder / "chan_13_disp.txt")}
    history = files | {"storey": 1, "unit": "cm", "dt_s": 0.01, "skip_rows": 2}
    building = assess([COLUMN], [history], storeys=[{"storey": 1, "height_mm": 4420}]).buildings.iloc[0]
    assert (building["peak_drift"], building["rating"]) == (pytest.approx(89.04 / 4420, rel=1e-3), "heavy")


def test_the_case_study_through_the_command_line(tmp_path):
    run("assess", INVENTORIES / "paper_member", "--out", tmp_path, "--no-report")
    members, cracks = (pd.read_parquet(tmp_path / f"{name}.parquet") for name in ("members", "cracks"))
    assert list(members.loc[0, ["flexural_width_mm", "shear_width_mm"]]) == pytest.approx([1.31, 1.03], abs=0.005)
    assert list(cracks["cracks"]) == pytest.approx([7, 0, 1, 3, 1] * 2, abs=0.01)
    assert list(cracks["cracks_unloading"]) == pytest.approx([5.24, 1.76, 1, 3, 1] * 2, abs=0.01)


def test_the_papers_two_earthquakes_to_the_comparison(real_data, tmp_path):
    study = shutil.copytree(INVENTORIES / "paper_two_earthquakes", tmp_path / "study")
    (study / "records").symlink_to(real_data / "motions")
    run("assess", study, "--out", tmp_path / "out", "--no-report")
    run("compare", tmp_path / "out", "--baseline", "reversed")
    first = pd.read_parquet(tmp_path / "out" / "members.parquet").iloc[0]
    assert list(first[["peak_drift", "unloading_drift"]]) == pytest.approx([4 * 0.006707, 0.0162], rel=0.005)
    assert (tmp_path / "out" / "reports" / "comparison-building.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("name", ["starter", "school", "portfolio", "sequences", "repeated"])
def test_examples_run_whole(name):
    results = crackcost.assess(INVENTORIES / name)
    assert results.errors.empty
    assert (results.buildings["total_cost"] > 0).all()
    assert not {"ignored_column", "ignored_file"} & set(results.notices["code"])
