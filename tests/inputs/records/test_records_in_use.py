import json

import numpy as np
import pytest

import crackcost
from crackcost import InputError
from crackcost.inputs.records import Record
from crackcost.inputs.records.histories import read_history
from studies import COLUMN, assess, run


def test_a_raw_records_offset_does_not_reach_its_peak_velocity():
    time_s = np.arange(0, 60, 0.01)
    velocity = 40 * np.sin(2 * np.pi * time_s) * np.exp(-(((time_s - 20.25) / 5) ** 2))
    record = Record(np.gradient(velocity, time_s) + 3, 0.01, "K-NET", "NS", "", (), is_raw=True)
    assert record.pgv_cms == pytest.approx(40, rel=0.01)


def test_the_record_command_agrees_with_the_agencys_velocity(real_data):
    assert json.loads(run("record", real_data / "motions" / "CE36456.V2", "--json"))["pgv_cms"] == pytest.approx(
        28.253, rel=0.01
    )
    assert "displacement" in run("record", real_data / "motions" / "IELC180.DT2", code=2)


def test_a_node_recorder_as_a_history(tmp_path):
    time_s = np.arange(4000) * 0.01
    below, swing = 50 * np.sin(time_s), 6 * (1 - np.exp(-time_s)) + np.sin(2 * np.pi * time_s)
    np.savetxt(tmp_path / "nodes.out", np.column_stack([time_s, below, below + swing]))
    row = {"storey": 1, "file": str(tmp_path / "nodes.out"), "column": 3, "base_column": 2, "unit": "mm"}
    storey = assess([COLUMN], [row], storeys=[{"storey": 1, "height_mm": 3500}]).storeys.iloc[0]
    assert list(storey[["peak_drift", "residual_drift"]]) == pytest.approx([7 / 3500, 6 / 3500], rel=0.005)
    for column, cause in ((None, "which is the history"), ("1", "is time")):
        with pytest.raises(InputError, match=cause):
            read_history(tmp_path / "nodes.out", column, None)


def test_real_histories(real_data):
    assert read_history(real_data / "responses" / "frame2_example3.out", None, None).values[0] == 0.00071964
    assert read_history(real_data / "responses" / "cantilever_DispFree.txt", "2", None).dt_s == pytest.approx(0.01)


@pytest.mark.parametrize("name", ["wrapped-title-as-names", "record-offset"])
def test_a_records_form_does_not_move_its_price(real_data, name):
    plain, other = crackcost.assess(real_data.parent / "cases" / "records" / name).buildings["total_cost"]
    assert other == pytest.approx(plain, rel=0.01)
