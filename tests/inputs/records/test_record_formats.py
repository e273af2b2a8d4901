"""One small motion, written in every format."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost.errors import InputError
from crackcost.inputs.records import read_record
from crackcost.inputs.records.histories import read_history

GAL = [0, 100, -200, 100, 50, -50, 25, -25, 10, -10]  # at 0.1 s; the mean is zero


def lines(pattern, factor=1):
    return "".join(pattern.format(a=gal * factor, t=at / 10) + "\n" for at, gal in enumerate(GAL))


KNET_HEADER = {
    "Origin Time": "2000/01/01 00:00:00",
    **dict.fromkeys(["Lat.", "Long.", "Depth. (km)", "Mag.", "Station Code", "Station Lat."], "1"),
    **dict.fromkeys(["Station Long.", "Station Height(m)", "Record Time"], "1"),
    "Sampling Freq(Hz)": "10Hz",
    "Duration Time(s)": "1",
    "Dir.": "N-S",
    "Scale Factor": "2000(gal)/8000",
    "Max. Acc. (gal)": "200.000",
    "Last Correction": "",
    "Memo.": "",
}
PEER = "PEER\nQuake, Station, 090\nACCELERATION TIME SERIES IN UNITS OF G\n{}\n" + lines("{a:.7E}", 1 / 980.665)
FILES = {
    "knet": "".join(f"{label:18}{value}\n" for label, value in KNET_HEADER.items())
    + " ".join(str(4 * gal + 700) for gal in GAL),
    "jma": "SITE CODE= 熊本\nSAMPLING RATE= 10Hz\nUNIT  = gal\n NS, EW, UD\n" + lines("{a},{t},1"),
    "peer": PEER.format("NPTS=   10, DT=   .1000 SEC"),
    "old peer": PEER.format("   10   0.1000   NPTS, DT"),
    "v2": "CORRECTED ACCELEROGRAM  CHAN  1:  90 DEG\n"
    "  10 POINTS OF ACCEL DATA EQUALLY SPACED AT  .100 SEC.  (UNITS: CM/SEC/SEC)\n"
    + "\n".join("".join(f"{gal:10.5f}" for gal in part) for part in (GAL[:8], GAL[8:]))
    + "\n/&\n",
    "esm": "EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.1\nNDATA: 10\nSTREAM: HNE\nUNITS: cm/s^2\n" + lines("{a}"),
    "csv": "# Simulated\ntime_s,acceleration_gal\n" + lines("{t},{a}"),
    "text": "Time[s] Accel[m/s2]\n" + lines("{t} {a}", 0.01),
}


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "file"

    def write(text):
        path.write_bytes(text.encode("cp932"))
        return path

    return write


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_motion(write, name):
    record = read_record(write(FILES[name]))
    assert record.acceleration_gal == pytest.approx(GAL, abs=1e-4)
    assert record.dt_s == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (FILES["knet"].replace("N-S", "U-D"), {}, "vertical"),
        (FILES["knet"][:-12], {}, "cut off"),
        (FILES["jma"], {"component": "ud"}, "vertical"),
        (FILES["peer"][:-30], {}, "cut off"),
        (FILES["peer"], {"unit": "gal"}, "its own unit"),
        (FILES["peer"], {"dt_s": 0.02}, "its own time step"),
        (FILES["peer"].replace("ACCELERATION", "VELOCITY"), {}, "velocity"),
        (FILES["csv"].replace("0.4,50\n", ""), {}, "uneven"),
        (FILES["csv"].replace(",50", ",nan"), {}, "finite"),
        (FILES["csv"].replace("0.0,0\n", "0.0,#REF!\n"), {"unit": "gal"}, "numbers only"),
        (lines("{t} {a}"), {}, "unit"),
        (lines("{t} {a}"), {"unit": "g"}, "beyond any earthquake"),
        (lines("{t} 0"), {"unit": "g"}, "all zero"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refused_by_name(write, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_record(write(text), **options)


def test_peak_velocity_of_a_cosine(write):
    text = "\n".join(map(str, 100 * np.cos(2 * np.pi * np.arange(1001) / 100)))
    assert read_record(write(text), "gal", dt_s=0.01).pgv_cms == pytest.approx(100 / (2 * np.pi), rel=1e-3)


@pytest.mark.filterwarnings("ignore")
def test_miniseed(tmp_path):
    obspy = pytest.importorskip("obspy")
    obspy.Trace(np.array(GAL, float), {"delta": 0.1, "channel": "HNE"}).write(str(tmp_path / "a"), "MSEED")
    assert read_record(tmp_path / "a", "gal").acceleration_gal == pytest.approx(GAL)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (lines("{a}"), None),
        (lines("{t} {a}"), None),
        (lines("{t} 1 {a}"), "3"),
        ("t,a,b\n" + lines("{t},{a},1"), "A"),
    ],
)
def test_history_column(write, text, column):
    assert read_history(write(text), column, None).values.tolist() == GAL


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        (lines("{t} {a}"), "1", "is time"),
        (lines("{t} {a} 1"), None, "2 to 3"),
        (lines("{t} {a}") + "1.0", None, "cut off"),
        (lines("{t} {a}") + "1.0 inf", None, "diverge"),
    ],
)
def test_history_refused(write, text, column, cause):
    with pytest.raises(InputError, match=cause):
        read_history(write(text), column, None)


@pytest.mark.parametrize("name", FILES)
@given(start=st.integers(0, 500), length=st.integers(0, 30), patch=st.text("0129.-eE,;: \nnaif", max_size=6))
def test_a_mangled_file_ends_in_a_value_or_an_input_error(write, name, start, length, patch):
    text = FILES[name]
    start %= len(text)
    path = write(text[:start] + patch + text[start + length :])
    for read in (lambda: read_record(path).acceleration_gal, lambda: read_history(path, None, None).values):
        try:
            values = read()
        except InputError:
            continue
        assert np.isfinite(values).all()
