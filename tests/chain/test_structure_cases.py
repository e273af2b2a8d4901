"""Whole buildings whose right answers are known: from OpenSees, from measurement, or from how such buildings fail."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackcost

CASES = Path(__file__).with_name("cases")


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
