"""Whole buildings whose right answers are known: from OpenSees, from measurement, or from how such buildings fail."""

import numpy as np
import pandas as pd
import pytest

import crackcost
import experiments
from crackcost.resources import INVENTORIES
from studies import CASES


def test_short_columns_fail_although_the_beams_are_weaker():
    members = crackcost.assess(CASES / "short-columns").members.query("scenario == 'drift 1 %'")
    assert (members.set_index("member")["damage_class"][["N1", "N2", "N3"]] >= 4).all()


def test_upper_walls_are_not_billed_for_rigid_rotation():
    walls = crackcost.assess(CASES / "wall-frame").members.query("kind == 'wall'")
    assert list(100 * walls["peak_drift"]) == pytest.approx([0.46, 0.15, 0.07, 0.02, 0.01], abs=0.025)


def test_weak_beams_spread_the_drift(real_data):
    tables = {name: pd.read_csv(CASES / "weak-beam-frame" / f"{name}.csv") for name in ("members", "storeys")}
    motions = pd.DataFrame([{"file": str(real_data / "motions" / "elcentro_chopra.csv"), "target_pgv_cms": 50}])
    storeys = crackcost.assess(**tables, motions=motions).storeys
    assert list(100 * storeys["peak_drift"]) == pytest.approx([0.61, 1.00, 1.12, 1.04, 0.83], rel=0.12)


def test_imperial_county_is_damaged_at_its_column_feet(imperial_county):
    columns = crackcost.assess(f"{imperial_county}-measured").members.query("kind == 'column'")
    assert (columns.query("storey == 1")["damage_class"] >= 3).all()
    assert (columns.query("storey > 1")["damage_class"] <= 2).all()


def test_imperial_countys_drifts_from_its_ground_record(imperial_county):
    found = 100 * crackcost.assess(f"{imperial_county}-shaken").storeys["peak_drift"]
    ratios = np.array([found[0] / 2.01, found[1:3].mean() / 0.93, found[3:].mean() / 0.58])
    assert ((ratios > 0.5) & (ratios < 2)).all()


def school(**tables):
    given = {name: pd.read_csv(INVENTORIES / "school" / f"{name}.csv") for name in ("members", "storeys", "buildings")}
    return given | tables


def test_the_schools_curve():
    low, more, high = (row for _, row in experiments.school_curve([0.001, 0.0025, 0.03]).iterrows())
    assert (low["rating"], high["verdict"]) == ("slight", "replace")
    assert low["total_cost"] <= 0.003 * low["replacement_cost"]
    assert more["total_cost"] <= 0.015 * more["replacement_cost"]


def test_more_gravity_shear_changes_no_rating():
    tables = school(responses=pd.DataFrame({"storey": [1, 2, 3, 4], "peak_drift": 0.001}))
    heavier = tables["members"].assign(gravity_shear_kn=1.05 * tables["members"]["gravity_shear_kn"])
    assert {crackcost.assess(each).buildings["rating"][0] for each in (tables, tables | {"members": heavier})} == {
        "slight"
    }


def test_a_crushed_storey_is_replaced(real_data):
    tables = {
        name: pd.read_csv(CASES / "short-columns" / f"{name}.csv") for name in ("members", "storeys", "buildings")
    }
    tables["members"] = tables["members"].query("kind == 'column'")
    motions = pd.DataFrame([{"file": str(real_data / "motions" / "JMA_Kobe_NS.txt"), "unit": "gal", "dt_s": 0.02}])
    for frame_model in ("fishbone", "shear"):
        results = crackcost.assess(**tables, motions=motions, settings={"analysis": {"frame_model": frame_model}})
        assert results.buildings["verdict"][0] == "replace"


def test_one_crushed_column_is_repaired():
    building = crackcost.assess(CASES / "one-crushed-column").buildings.iloc[0]
    assert (building["verdict"], building["total_cost"]) == ("repair", pytest.approx(2_200_000, rel=0.1))


def test_a_hairline_survey_costs_no_more_than_the_drifts_that_leave_it():
    members = school()["members"]
    surveyed = crackcost.assess(school(survey=members[["member"]].assign(flexural_width_mm=0.1, shear_width_mm=0)))
    keys = surveyed.members[["member", "direction"]]
    responses = pd.concat(
        keys.assign(scenario=at, peak_drift=peak) for at, peak in enumerate(np.geomspace(2e-4, 0.02, 200))
    )
    states = crackcost.assess(school(responses=responses)).members.query("flexural_width_mm >= 0.1")
    assert (
        surveyed.buildings["direct_cost"][0]
        <= states.groupby(["member", "direction"])["direct_repair_cost"].first().sum()
    )


@pytest.mark.parametrize(("case", "first"), [("failure-mode-jump", 14), ("shear-onset-jump", 2)])
def test_one_per_cent_more_is_a_small_change(case, first):
    costs = crackcost.assess(CASES / case).members["direct_repair_cost"].to_numpy().reshape(-1, first)
    assert np.abs(np.diff(np.log(costs))).max() < 0.1
