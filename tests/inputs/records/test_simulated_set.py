"""The default set of simulated records, against real components at the same PGV."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

import record_checks as checks
import simulate_motions
from crackcost.commands.starter import write_motions
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.study.record_sets import record_set
from crackcost.resources import INVENTORIES, config

RECORDS = checks.default_records()
PERIODS_S = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3)


def mean_spectrum_g(records, periods_s):
    return gmean([checks.spectrum_g(record, periods_s) for record in records])


def test_the_set_is_as_strong_as_eight_real_components():
    """An independent trial's figures at 50 cm/s. Our ninth component raises the real mean at 1 s by a tenth."""
    assert mean_spectrum_g(RECORDS, (0.3, 0.5, 1)) == pytest.approx([0.74, 0.73, 0.64], rel=0.15)
    assert mean_spectrum_g(checks.earlier_records(), (0.3, 0.5, 1)) == pytest.approx([0.52, 0.51, 0.49], rel=0.04)


def test_the_records_differ_but_none_is_a_freak():
    logs = np.log([checks.spectrum_g(record, PERIODS_S) for record in RECORDS])
    assert 0.25 < logs.std(axis=0, ddof=1).mean() < 0.5
    assert np.abs(logs - logs.mean(axis=0)).max() < np.log(2.7)


@pytest.mark.parametrize("record", RECORDS)
def test_a_record_is_short_and_ends_at_rest(record):
    assert 16 <= record.points * record.dt_s <= 25
    assert record.pgv_cms == pytest.approx(50, rel=0.02)
    velocity_cms = np.cumsum(record.acceleration_gal) * record.dt_s
    assert abs(velocity_cms[-1]) < 0.1
    assert abs(velocity_cms.sum() * record.dt_s) < 0.5
    assert not record.notes


def test_the_spectrum_and_intensity_follow_the_real_components(real_data):
    real = checks.real_records(real_data)
    assert mean_spectrum_g(RECORDS, PERIODS_S) == pytest.approx(mean_spectrum_g(real, PERIODS_S), rel=0.15)
    ours, theirs = (np.mean(list(map(checks.intensity, records))) for records in (RECORDS, real))
    assert ours == pytest.approx(theirs, abs=0.1)


@pytest.mark.parametrize("pgv_cms", [50, 100])
def test_yielding_oscillators_go_as_far_as_under_the_real_components(real_data, pgv_cms):
    ours, theirs = (
        gmean([checks.oscillator_peaks_mm(record, pgv_cms) for record in records])
        for records in (RECORDS, checks.real_records(real_data))
    )
    assert gmean(ours / theirs) == pytest.approx(1, abs=0.06)
    assert ours == pytest.approx(theirs, rel=0.22)


def test_the_script_gives_the_shipped_files():
    for record, motion in zip(RECORDS, simulate_motions.default_set().values(), strict=True):
        assert record.acceleration_gal == pytest.approx(motion, abs=0.01)


def test_the_released_files_stay_and_can_be_named(tmp_path):
    names = ("a", "b", "near_fault", "soft_soil", "stiff_soil", "subduction")
    library = Library(tmp_path)
    keys = record_set("; ".join(f"crackcost:simulated_{name}.csv" for name in names), library, [])
    contents = b"".join(library.path(key.file).read_bytes() for key in keys)
    assert hashlib.sha256(contents).hexdigest().startswith("276222b81a8b3958")


def test_init_hands_out_the_default_set_and_the_long_record(tmp_path):
    write_motions(tmp_path)
    default = [key.file.removeprefix("crackcost:") for key in record_set("", Library(tmp_path), [])]
    assert default == config("records")["default_set"]
    files = pd.read_csv(tmp_path / "motions.csv")["file"].unique().tolist()
    assert files == [f"records/{name}" for name in (*default, "simulated_subduction.csv")]
    assert (tmp_path / files[0]).read_bytes() == (INVENTORIES / "motions" / default[0]).read_bytes()
