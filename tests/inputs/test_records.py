import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost import InputError
from crackcost.inputs.histories import read_history
from crackcost.inputs.records import read_record
from studies import COLUMN, assess, run

G = 980.665
WAVE = np.round(100 * np.sin(2 * np.pi * np.arange(200) / 100), 3)


def lines_of(values, per_line, style):
    return "".join(
        "".join(format(v, style) for v in values[at : at + per_line]) + "\n" for at in range(0, len(values), per_line)
    )


KNET_HEADER = {
    "Origin Time": "2000/01/01",
    "Lat.": 0,
    "Long.": 0,
    "Depth. (km)": 1,
    "Mag.": 1,
    "Station Code": "TEST",
    "Station Lat.": 0,
    "Station Long.": 0,
    "Station Height(m)": 0,
    "Record Time": "2000/01/01",
    "Sampling Freq(Hz)": "100Hz",
    "Duration Time(s)": 2,
    "Dir.": "N-S",
    "Scale Factor": "2000(gal)/2000000",
    "Max. Acc. (gal)": 100,
    "Last Correction": "2000/01/01",
    "Memo.": "",
}
FILES = {
    "K-NET": "".join(f"{key:18}{value}\n" for key, value in KNET_HEADER.items())
    + lines_of(1000 * WAVE + 777, 8, "9.0f"),
    "JMA": "SITE CODE= 松橋\nSAMPLING RATE= 100Hz\nUNIT = gal(cm/s/s)\n NS,EW,UD\n"
    + "".join(f"{v},{v / 2},1\n" for v in WAVE),
    "PEER": "PEER\nTest, 180\nACCELERATION TIME SERIES IN UNITS OF G\n 200 .01 NPTS, DT\n"
    + lines_of(WAVE / G, 5, "15.7E"),
    "CESMD V2": "CORRECTED ACCELEROGRAM CHAN  1:  90 DEG\n"
    " 200 POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC. (UNITS: CM/SEC/SEC)\n" + lines_of(WAVE, 8, "10.5f") + "/&\n",
    "ESM": "EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.01\nNDATA: 200\nSTREAM: HNE\nUNITS: cm/s^2\nDATA_TYPE: ACCELERATION\n"
    + lines_of(WAVE, 1, "f"),
    "text": "time;acc (m/s2)\n" + "".join(f"{at / 100};{v / 100:.6f}\n".replace(".", ",") for at, v in enumerate(WAVE)),
}


def written(folder, text):
    (folder / "record").write_bytes(text.encode("cp932", errors="replace"))
    return folder / "record"


@pytest.mark.parametrize("name", FILES)
def test_each_format(tmp_path, name):
    record = read_record(written(tmp_path, FILES[name]))
    assert (record.format, record.dt_s) == (name, pytest.approx(0.01))
    assert record.acceleration_gal == pytest.approx(WAVE, abs=1e-3)


@pytest.mark.parametrize("name", list(FILES)[:-1])
def test_a_cut_off_file(tmp_path, name):
    with pytest.raises(InputError, match="cut off"):
        read_record(written(tmp_path, "\n".join(FILES[name].splitlines()[:-5])))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (FILES["K-NET"].replace("N-S", "6"), {}, "vertical"),
        (FILES["JMA"], {"component": "UD"}, "vertical"),
        (FILES["PEER"].replace("180", "UP"), {}, "vertical"),
        (FILES["PEER"].replace("ACCELERATION", "VELOCITY"), {}, "velocity"),
        (FILES["PEER"], {"unit": "gal"}, "its own unit"),
        (FILES["text"].replace("acc (m/s2)", "acc"), {}, "does not give its unit"),
        (FILES["text"].replace("acc (m/s2)", "disp (cm)"), {"unit": "gal"}, "displacement"),
        (FILES["text"].replace("0,5;0,000000\n", ""), {}, "uneven"),
        (lines_of(WAVE, 1, "f"), {"unit": "gal"}, "time step"),
        (lines_of(WAVE, 1, "f"), {"unit": "g", "dt_s": 0.01}, "beyond any earthquake"),
    ],
    ids=range(10),
)
def test_refusals_name_their_cause(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_record(written(tmp_path, text), **options)


@given(
    st.sampled_from(list(FILES.values())),
    st.integers(0, 600),
    st.integers(0, 30),
    st.text("0.9-eE,\n nax", max_size=6),
)
def test_a_mangled_record_ends_in_a_value_or_a_clear_error(tmp_path, text, at, cut, inserted):
    try:
        record = read_record(written(tmp_path, text[:at] + inserted + text[at + cut :]))
        assert np.isfinite([record.pga_gal, record.pgv_cms, record.dt_s]).all()
    except InputError as error:
        assert str(error).startswith("record")


@pytest.mark.parametrize(
    ("file", "options", "points", "dt_s", "pga_gal"),
    [
        ("elcentro_chopra.csv", {}, 1560, 0.02, 0.31882 * G),
        ("elCentro_peknold.AT2", {}, 1559, 0.02, 0.31882 * G),
        ("RSN6_IMPVALL.I_I-ELC180.AT2", {}, 5372, 0.01, 0.280795 * G),
        ("IELC180.AT2", {}, 4000, 0.01, 0.312881 * G),
        ("ELCNNS.OUT", {"unit": "gal"}, 2048, 0.02, 341.7),
        ("KOCAELI_YPT150_ngaw2.AT2", {}, 7000, 0.005, 0.321805 * G),
        ("KOCAELI_DZC180_old.AT2", {}, 5437, 0.005, 0.312128 * G),
        ("Kocaeli_YPT330_twocol.dat", {}, 3497, 0.01, 0.349 * G),
        ("Q4149CF2.csv", {}, 30000, 0.01, 327.0),
        ("Q4149CF2.csv", {"component": "e-w"}, 30000, 0.01, 280.8),
        ("JMA_Kobe_NS.txt", {"unit": "gal"}, 2551, 0.02, 818.0),
        ("CE36456.V2", {}, 3251, 0.02, 267.957),
        ("HI.ARS1..HNE.D.20190728.160908.C.ACC.ASC", {}, 19128, 0.005, 0.300022),
    ],
)
def test_real_records(real_data, file, options, points, dt_s, pga_gal):
    record = read_record(real_data / "motions" / file, **options)
    assert (record.points, record.dt_s, record.pga_gal) == pytest.approx((points, dt_s, pga_gal), rel=2e-4)


def test_the_record_command_agrees_with_the_agencys_velocity(real_data):
    assert json.loads(run("record", real_data / "motions" / "CE36456.V2", "--json"))["pgv_cms"] == pytest.approx(
        28.253, rel=0.01
    )
    assert "displacement" in run("record", real_data / "motions" / "IELC180.DT2", code=2)


def test_knet_and_miniseed_against_obspy(tmp_path):
    with warnings.catch_warnings(action="ignore"):
        obspy = pytest.importorskip("obspy")
    sample = Path(obspy.__file__).parent / "io" / "nied" / "tests" / "data" / "test.knet"
    trace = obspy.read(sample)[0].detrend("demean")
    trace.data = trace.data * trace.stats.calib
    assert read_record(sample).acceleration_gal == pytest.approx(100 * trace.data)
    trace.write(tmp_path / "seed", format="MSEED")
    assert read_record(tmp_path / "seed", "m/s2").acceleration_gal == pytest.approx(100 * trace.data)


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
    with pytest.raises(InputError, match="skip_rows"):
        read_history(real_data / "responses" / "icsb_1979" / "chan_6_disp.txt", None, None)
