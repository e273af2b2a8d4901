"""Files that could be misread in silence, and ordinary ones that could be refused."""

import subprocess
import sys

import numpy as np
import pytest

from crackcost.errors import InputError
from crackcost.inputs.records import read_record
from crackcost.inputs.records.histories import read_history
from crackcost.resources import config

WAVE = np.round(100 * np.sin(2 * np.pi * (np.arange(400) + 0.5) / 100), 3)  # gal, at 0.01 s


def rows(pattern, factor=1, step=0.01):
    return "".join(
        pattern.format(n=n, t=n * step, a=a * factor, half=a * factor / 2, offset=a + 7) + "\n"
        for n, a in enumerate(WAVE)
    )


def peer(title="Quake, 1/1/2000, Station, 180"):
    header = f"PEER NGA\n{title}\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 400, DT= .0100 SEC\n"
    return header + rows("{a:15.7E}", 1 / 980.665)


def knet_csv(names, pattern):
    header = "#K-NET CSV\n#Code,Latitude\n#TST001,36\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#4\n"
    columns = ",".join(f"{name}(gal)" for name in names)
    return f"{header}#Time,RelativeTime(s),{columns}\n" + rows("2000/01/01 00:00:00.00,{t:.2f}," + pattern)


def v2(*bearings):
    lines = ["".join(f"{a:10.5f}" for a in WAVE[at : at + 8]) for at in range(0, 400, 8)]
    return "".join(
        f"Corrected accelerogram   X.Y     Chan {number:2}: {bearing}     from\n"
        "  400 points of accel data equally spaced at  .010 sec, in cm/sec2. (8f10.6)\n"
        + "\n".join(lines)
        + "\n/&  End of data\n"
        for number, bearing in enumerate(bearings, 1)
    )


KNET = knet_csv(["N-S", "E-W", "U-D"], "{offset:.3f},{half:.3f},1")
KIKNET = knet_csv("123456", "{half:.3f},{half:.3f},1,{offset:.3f},{half:.3f},1")


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "file").write_text(text, encoding="utf-8", newline="")
        return tmp_path / "file"

    return write


READABLE = {
    "K-NET CSV": (KNET, {}),
    "KiK-net CSV by name": (KIKNET, {"component": "ns2"}),
    "KiK-net CSV by number": (KIKNET, {"component": "4"}),
    "V2 of today": (v2(" Up", "360 Deg", " 90 Deg"), {"component": "N-S"}),
    "V2 by channel": (v2("90 Deg", "90 Deg"), {"component": "chan 2"}),
    "PEER by axis": (peer(), {"component": "ns"}),
    "PEER with a comma in brackets": (peer("QUAKE, SITE, 090 (CDMG, 12)"), {"component": "90"}),
    "PEER without a last line break": (peer().rstrip(), {}),
    "PEER with old Mac line breaks": (peer().replace("\n", "\r"), {}),
    "level is not velocity": ("# Level 2, Kinemetrics\n" + rows("{t:.2f} {a}"), {"unit": "gal"}),
    "the unit of the peak is not the data's": ("# PGA (g) 0.1\n" + rows("{t:.2f} {a}"), {"unit": "gal"}),
    "units under the names": ("time,UD,NS\ns,gal,gal\n" + rows("{t:.2f},1,{a}"), {}),
    "hyphenated vertical first": ("time,U-D (gal),N-S (gal)\n" + rows("{t:.2f},1,{a}"), {}),
    "velocity beside it": ("t,v (cm/s),a (cm/s²)\n" + rows("{t:.2f},{half},{a}"), {}),
    "row numbers of pandas": (",time_s,acc_m_s2\n" + rows("{n},{t:.2f},{a:.6f}", 0.01), {}),
    "milliseconds": ("time_ms,acc_gal\n" + rows("{t:.0f},{a}", step=10), {}),
    "Japanese header": ("時間（s）,加速度（ｇａｌ）\n" + rows("{t:.2f},{a}"), {}),
    "step in the heading": ("# dt = 0.01 s\n# unit: gal\n" + rows("{a}"), {}),
    "one column of decimal commas": (rows("{a:.5f}", 0.01).replace(".", ","), {"unit": "m/s2", "dt_s": 0.01}),
    "Fortran exponents": (rows("{t:.2f} {a:.6E}").replace("E", "D"), {"unit": "gal"}),
}


@pytest.mark.parametrize("name", READABLE)
def test_read(write, name):
    text, options = READABLE[name]
    record = read_record(write(text), **options)
    assert record.acceleration_gal == pytest.approx(WAVE, abs=1e-3)
    assert record.dt_s == pytest.approx(0.01)


REFUSED = {
    "PEER cut in its last exponent": (peer().rstrip()[:-4], {}, "cut off"),
    "text cut in its last exponent": (rows("{t:.2f} {a:.5e}", 1e-3).rstrip()[:-4], {"unit": "g"}, "cut off"),
    "fewer rows than stated": ("# npts: 500\n" + rows("{t:.2f} {a}"), {"unit": "gal"}, "cut off"),
    "K-NET CSV cut": (KNET[: KNET.rindex("2000/")], {}, "cut off"),
    "two sensors": (KIKNET, {"component": "NS"}, "several components"),
    "two channels": (v2("90 Deg", "90 Deg"), {"component": "90"}, r"90 \(channel 2\)"),
    "the opposite bearing": (peer(), {"component": "360"}, "no such component"),
    "another column": ("time,EW (gal)\n" + rows("{t:.2f},{a}"), {"component": "NS"}, "no such component"),
    "vertical by name": ("time,U-D (gal)\n" + rows("{t:.2f},{a}"), {}, "vertical"),
    "vertical by request": (rows("{t:.2f},{a}"), {"unit": "gal", "component": "UD"}, "vertical"),
    "vertical in PEER": (peer("Quake, Station, DN"), {}, "vertical"),
    "a factor on the unit": ("# unit: gal x 100\n" + rows("{t:.2f} {a}"), {}, "does not give its unit"),
    "two units": ("# in g\n# converted (gal)\n" + rows("{t:.2f} {a}", 0.001), {}, "does not give its unit"),
    "integrated": ("# Velocity from acceleration\n" + rows("{t:.2f} {a}"), {"unit": "gal"}, "velocity"),
    "a numeric header": ("1\n0.01\n" + rows("{a:.6e}"), {"unit": "gal", "dt_s": 0.01}, "header"),
    "too many points": (peer().replace("400", "99999999"), {}, "limit"),
    "a spoilt first row": ("time,acc (gal)\nn/a,1\n" + rows("{t:.2f},{a}"), {}, "row 2.*numbers only"),
    "a spreadsheet's error": (rows("{a}") + "#DIV/0!\n1\n", {"unit": "gal", "dt_s": 0.01}, "numbers only"),
    "a spoilt first row without names": ("0 n/a\n" + rows("{t:.2f} {a}"), {"unit": "gal"}, "numbers only"),
    "empty": ("", {}, "no known format"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(write, name):
    text, options, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read_record(write(text), **options)


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (KNET, {}, "NS, EW"),
        (KIKNET, {}, "borehole"),
        (rows("{t:.2f} {a}", 0.001), {"unit": "gal"}, "check the unit"),
    ],
    ids=["first", "borehole", "faint"],
)
def test_notes(write, text, options, note):
    assert note in " ".join(read_record(write(text), **options).notes)


def test_times_rounded_in_print(write):
    record = read_record(write(rows("{t:.3f} {a}", step=1 / 256)), "gal")
    assert record.dt_s == pytest.approx(1 / 256, rel=1e-3)


def test_an_offset_does_not_move_the_peak_velocity(write):
    time_s = np.arange(6000) / 100
    velocity = 40 * np.cos(2 * np.pi * (time_s - 20)) * np.exp(-(((time_s - 20) / 3) ** 2))
    path = write("\n".join(f"{a:.4f}" for a in np.gradient(velocity, time_s) + 5) + "\n")
    assert read_record(path, "gal", dt_s=0.01).pgv_cms == pytest.approx(40, rel=0.005)


def test_too_many_lines(write):
    with pytest.raises(InputError, match="limit"):
        read_record(write("1\n" * 2 * config("limits")["record_points"]))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("channel", "kind", "lost", "cause"),
    [
        ("HNZ", float, 0, "vertical"),
        ("HHE", float, 0, "velocity"),
        ("HNE", np.int32, 0, "counts"),
        ("HNE", float, 100, "cut off"),
    ],
)
def test_miniseed_refused(tmp_path, channel, kind, lost, cause):
    obspy = pytest.importorskip("obspy")
    path = tmp_path / "file"
    obspy.Trace(WAVE.astype(kind), {"delta": 0.01, "channel": channel}).write(str(path), "MSEED", reclen=512)
    path.write_bytes(path.read_bytes()[: -lost or None])
    with pytest.raises(InputError, match=cause):
        read_record(path, "gal")


def test_miniseed_without_obspy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    (tmp_path / "file").write_bytes(b"000001D " + bytes(504))
    with pytest.raises(InputError, match="needs obspy"):
        read_record(tmp_path / "file")


def test_reading_a_record_loads_nothing_heavy():
    script = "import sys, crackcost.inputs.records; sys.exit(bool({'pandas', 'scipy'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("text", "column", "dt_s"),
    [
        ("step,time,drift\n" + rows("{n},{t:.2f},{a}"), None, 0.01),
        ("step,drift\n" + rows("{n},{a}"), None, None),
        ("time (ms),top (mm),base (mm)\n" + rows("{t:.0f},{a},1", step=10), "Top", 0.01),
        (rows("{a} {half}"), "1", None),
    ],
    ids=["step and time", "step", "milliseconds", "no time"],
)
def test_history(write, text, column, dt_s):
    history = read_history(write(text), column, None)
    assert (history.values.tolist(), history.dt_s) == (WAVE.tolist(), dt_s)


@pytest.mark.parametrize("name", ["second", "second floor", "T1"])
def test_a_column_named_like_time_is_data_if_it_swings(write, name):
    history = read_history(write(f"{name},t\n" + rows("{a},{t:.2f}")), name, None)
    assert (list(history.values), history.dt_s) == (list(WAVE), 0.01)


def test_time_restarts_after_gravity(write):
    history = read_history(write("0.5 0\n1 0\n" + "".join(rows("{t:.2f} {a}").splitlines(True)[:20])), None, 0)
    assert (len(history.values), history.dt_s) == (22, 0.01)


@pytest.mark.parametrize(
    ("text", "column", "skip_rows", "cause"),
    [
        (rows("{t:.2f} {a:g}", 1e-6).rstrip()[:-4], None, None, "cut off"),
        (rows("{t:.2f} {a}") + "4 -1.#IND\n", None, None, "diverge"),
        (rows("{n} {t:.2f} {a}"), "2", None, "is time"),
        (rows("{t:.2f},,{a},{half}"), "3", None, "no columns of numbers"),
        ("t,a,a\n" + rows("{t:.2f},{a},{half}"), "a", None, "more than one"),
        ("t,3,4\n" + rows("{t:.2f},{a},{half}"), "3", None, "more than one"),
        ("1\n1.000000e-02\n" + rows("{a:.6e}"), None, None, "skip_rows"),
        ("1\n1.000000e-02\n" + rows("{offset:.6e}"), "0", 2, "no such column"),
    ],
    ids=["cut", "diverged", "ramp", "empty cell", "twice", "name or number", "header", "zero"],
)
def test_history_refused(write, text, column, skip_rows, cause):
    with pytest.raises(InputError, match=cause):
        read_history(write(text), column, skip_rows)


@pytest.mark.parametrize("channel", [4, 5, 6, 13])
def test_a_measured_channel_needs_its_header_skipped(real_data, channel):
    path = real_data / f"responses/icsb_1979/chan_{channel}_disp.txt"
    assert read_history(path, None, 2).dt_s is None
    with pytest.raises(InputError, match="skip_rows"):
        read_history(path, None, None)
