"""Repeated earthquakes."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.commands.importing import import_file
from crackcost.resources import INVENTORIES
from studies import CASES, COLUMN, PUBLISHED, assess, drift, random_storeys, storeys_of

MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv")}
STOREY = storeys_of(1, height_mm=3000, weight_kn=1200)
ORDER = {"none": 0, "repair": 1, "replace": 2}


def assert_nothing_heals(results):
    for column in ("direct_repair_cost", "damage_class"):
        by_event = results.members.groupby(["member", "event"], sort=False)[column].agg(
            "sum" if "cost" in column else "max"
        )
        assert (by_event.groupby("member").diff().dropna() >= -1e-6).all(), column
    assert (np.diff(results.buildings["verdict"].map(ORDER)) >= 0).all()
    # MLIT rounds its rates to 0.01 %.
    assert (np.diff(results.buildings["total_cost"]) >= -3e-4 * results.buildings["total_cost"][1:]).all()


@settings(max_examples=40)
@given(
    random_storeys(),
    st.lists(st.tuples(st.floats(0.0003, 0.04), st.none() | st.floats(-0.8, 0.8)), min_size=2, max_size=6),
)
def test_the_bill_never_falls_along_a_sequence(members, events):
    responses = [
        row
        for at, (peak, share) in enumerate(events)
        for row in drift(peak, event=at, direction="xy", residual_drift=None if share is None else peak * share)
    ]
    assert_nothing_heals(assess(members, responses, buildings=[{"replacement_cost": 1e9}]))


def test_ten_earthquakes_cost_no_less_than_one(real_data):
    tables = {name: pd.read_csv(CASES / "weak-beam-frame" / f"{name}.csv") for name in ("members", "storeys")}
    record = str(real_data / "motions" / "elcentro_chopra.csv")
    results = crackcost.assess(
        **tables, motions=pd.DataFrame({"event": range(10), "file": record, "target_pgv_cms": 50})
    )
    assert_nothing_heals(results)
    assert (np.diff(results.buildings["total_cost"]) >= 0).all()


@pytest.mark.parametrize("model", ["calibrated", "published"])
def test_an_aftershock_does_not_undo_a_replacement(model):
    results = crackcost.assess(CASES / "aftershock-undoes-replacement", settings={"cracks": {"model": model}})
    assert (
        results.buildings[["verdict", "total_cost", "residual_drift"]].to_numpy().tolist()
        == [["replace", 92_530_000, 0.015]] * 2
    )
    assert results.notices.set_index("code")["subjects"]["peak_below_lean"] == "1 / after"
    assert results.buildings["total_cost_alone"][1] < 1e6


def test_only_the_published_model_closes_cracks_again():
    responses = drift(0.015, event=1, residual_drift=0.005) + drift(0.01, event=2, residual_drift=0)
    closing, lasting = (assess([COLUMN], responses, each).buildings["total_cost"] for each in (PUBLISHED, None))
    assert closing[1] < closing[0]
    assert lasting[1] == lasting[0]


@pytest.mark.parametrize("frame_model", ["fishbone", "shear"])
def test_a_repaired_member_is_softer_however_often_it_is_repaired(frame_model):
    motions = [MOTION | {"event": at, "scale": 0.8, "repaired_before": at > 0} for at in range(3)]
    periods = assess(
        [COLUMN], settings={"analysis": {"frame_model": frame_model}}, storeys=STOREY, motions=motions
    ).shaking["period_s"]
    assert list(periods / periods[0]) == pytest.approx([1, 0.8**-0.5, 0.8**-0.5])


@pytest.mark.parametrize(("scale", "building"), [(0.01, {}), (0.8, {"replacement_cost": 1000}), (12, {})])
def test_an_uncracked_or_a_rebuilt_building_is_as_new(scale, building):
    motions = [MOTION | {"event": 1, "scale": scale}, MOTION | {"event": 2, "scale": 0.5, "repaired_before": "yes"}]
    periods = assess([COLUMN], storeys=STOREY, motions=motions, buildings=[building | {"name": "B"}]).shaking[
        "period_s"
    ]
    assert periods[1] == periods[0]


def test_repairing_between_is_priced_as_a_scenario_that_does_so():
    motions = [
        MOTION | {"scenario": name, "event": at, "repaired_before": at and name == "repaired"}
        for name in ("left", "repaired")
        for at in (0, 1)
    ]
    scenarios = assess(
        [COLUMN], storeys=STOREY, motions=[row | {"repaired_before": bool(row["repaired_before"])} for row in motions]
    ).scenarios
    assert scenarios["total_cost_repaired_between"][0] == pytest.approx(scenarios["total_cost"][1])


def test_a_foreshock_and_an_aftershock_do_not_make_kobe_cheap(real_data, tmp_path):
    import_file(real_data / "stbridge" / "v13_asin_rc3f.stb", tmp_path)
    kobe = {"file": str(real_data / "motions" / "JMA_Kobe_NS.txt"), "unit": "gal", "dt_s": 0.02}
    kumamoto = {"file": str(real_data / "motions" / "Q4149CF2.csv"), "component": "NS"}
    rows = [kobe | {"scenario": "alone", "event": 0}] + [
        each | {"scenario": "three", "event": at} for at, each in enumerate((kumamoto, kobe, kumamoto))
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "motions.csv", index=False)
    results = crackcost.assess(tmp_path)
    alone, three = results.scenarios.itertuples()
    assert three.total_cost >= alone.total_cost
    assert alone.verdict == three.verdict or results.buildings["near_limit"][0]


def test_a_second_inspection_does_not_undo_a_replacement():
    survey = [{"event": event, "member": "C1", "damage_class": seen} for event, seen in ((1, 5), (2, 1))]
    assert list(assess([COLUMN], survey=survey).buildings["verdict"]) == ["replace", "replace"]


def test_a_shorter_crack_log_without_a_repair_is_pointed_out():
    log = [{"event": at, "member": "C1", "width_mm": 0.5, "length_m": length} for at, length in ((1, 10), (2, 1))]
    notices = assess([COLUMN], crack_log=log).notices
    assert notices.set_index("code")["subjects"]["falls_without_repair"] == "1 / 2"


def test_a_weak_aftershock_neither_adds_to_a_lean_nor_removes_it():
    main, weak = drift(0.02, event=1), drift(0.0085, event=2, residual_drift=0.005)
    typed = assess([COLUMN], [main[0] | {"residual_drift": 0.009}, *weak])
    seen = assess([COLUMN], main + weak, survey=[{"event": 1, "member": "C1", "residual_drift": 0.009}])
    for results in (typed, seen):
        assert list(results.buildings["residual_drift"]) == pytest.approx([0.009, 0.009])
