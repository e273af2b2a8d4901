"""Plain records as offices keep them: wrapped lines, Fortran fields, numbers in the heading, offsets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost.errors import InputError
from crackcost.inputs.records import read_record


def motion(seed, points=1000):
    time_s = np.arange(points) / 100
    noise = np.convolve(np.random.default_rng(seed).normal(size=points), np.hanning(9), "same")
    gal = np.gradient(noise * np.exp(-(((time_s - 3) / 1.5) ** 2)))
    return np.round(400 * gal / np.abs(gal).max(), 3)


GAL, OTHER, THIRD = motion(1), motion(2) / 2, motion(3) / 4
NOISE = np.random.default_rng(0).normal(size=1000).round(3) * 50
TIME = np.arange(1000) / 100
BOTH = {"unit": "gal", "dt_s": 0.01}


def wrapped(per_line, field="{:10.3f}", values=GAL):
    return "".join(
        "".join(map(field.format, values[at : at + per_line])) + "\n" for at in range(0, len(values), per_line)
    )


def columns(*values):
    return wrapped(len(values), values=np.column_stack(values).ravel())


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")

    def read(text, name="file", **options):
        (folder / name).write_text(text, encoding="utf-8")
        return read_record(folder / name, **options)

    return read


READABLE = {
    "a title of five words over five values": (
        "Test wave NS acceleration gal\n" + wrapped(5),
        BOTH | {"component": "NS"},
    ),
    "a title of two words over two": ("Kobe NS\n" + wrapped(2), BOTH),
    "a title with commas over three": ("Kobe, 1995, NS\n" + wrapped(3, "{:.3f},"), BOTH),
    "bare": (wrapped(8), BOTH),
    "a short last line": (wrapped(7), BOTH),
    "all on one line": (wrapped(1000), BOTH),
    "lines of any length, on request": (
        wrapped(7, values=GAL[:500]) + wrapped(4, values=GAL[500:]),
        BOTH | {"component": "all"},
    ),
    "count and step": ("Test wave\n1000 0.0100\n" + wrapped(1), {"unit": "gal"}),
    "step and count on two lines": ("0.01\n1000\n" + wrapped(1), {"unit": "gal"}),
    "count and step over pairs": ("1000 0.01\n" + columns(TIME, GAL), {"unit": "gal"}),
    "count and step as wide as the data": ("1000 0.01\n" + wrapped(2), {"unit": "gal"}),
    "peak, step, count and format": ("Test wave\n400.0\n0.01\n1000\n(8F10.3)\n" + wrapped(8), {"unit": "gal"}),
    "format first": ("Wave (gal)\n(6E13.5)\n1000,0.01\n" + wrapped(6, "{:13.5E}"), {}),
    "padded with zeros": ("1000 0.01\n" + wrapped(7, values=np.append(GAL, 0)), {"unit": "gal"}),
    "signs that touch": ("Test wave, gal\n" + wrapped(5, "{:14.7E}"), BOTH),
    "short fields that touch": (wrapped(10, "{:8.3f}"), BOTH),
    "pairs of time and value": (wrapped(6, values=np.column_stack([TIME, GAL]).ravel()), {"unit": "gal"}),
    "row numbers": (columns(np.arange(1000), GAL), BOTH),
    "row numbers and time": (columns(np.arange(1000), TIME, GAL), BOTH),
    "names on a line of their own": (
        "#Unit: gal\n#Order: Time U N E\n#Format: 4F10.3\n" + columns(TIME, THIRD, GAL, OTHER),
        {},
    ),
    "unnamed, by number": (columns(OTHER, GAL, THIRD), BOTH | {"component": "2"}),
    "unnamed after time": (columns(TIME, OTHER, GAL), {"unit": "gal", "component": "2"}),
    "alike columns": (columns(GAL * 0.99, GAL, GAL * 1.01), BOTH | {"component": "2"}),
    "a stated interval": (
        "SAMPLING INTERVAL (sec) : 0.01\n N-S E-W U-D\n" + columns(GAL, OTHER, THIRD),
        {"unit": "gal"},
    ),
    "a stated rate": ("Sampling rate: 100 Hz\nNumber of points 1000\n" + wrapped(8), {"unit": "gal"}),
    "a step in milliseconds": ("dt = 10 ms\n" + wrapped(1), {"unit": "gal"}),
    "a step in Japanese": ("時間間隔（秒）：0.01\nデータ数：1000\n" + wrapped(4), {"unit": "gal"}),
}


@pytest.mark.parametrize("name", READABLE)
def test_read(read, name):
    text, options = READABLE[name]
    record = read(text, **options)
    assert record.acceleration_gal == pytest.approx(GAL, abs=1e-3)
    assert record.dt_s == pytest.approx(0.01)


def test_fields_without_any_gap(read):
    counts = np.round(GAL * 10) + 15000
    for text in (wrapped(8, "{:9.3f}", counts), "(8I5)\n" + wrapped(8, "{:5.0f}", counts)):
        assert " " not in text
        record = read(text, unit="mm/s2", dt_s=0.01)
        assert record.acceleration_gal == pytest.approx(GAL, abs=0.1)


REFUSED = {
    "unnamed columns": (columns(GAL, OTHER, THIRD), BOTH, "column's number.*or all"),
    "unnamed after time": (columns(TIME, GAL, OTHER), BOTH, "1 to 2 and not counting time"),
    "a title over columns": ("Test wave NS\n" + columns(GAL, OTHER, THIRD), BOTH | {"component": "NS"}, "number"),
    "a title that starts with time": ("Time history NS\n" + columns(TIME, GAL, OTHER), BOTH, "without names"),
    "two long lines": (wrapped(500, values=np.append(GAL[300:], GAL[:300] + 500)), BOTH, "side by side, or"),
    "noise shows no order": ("Test wave NS acceleration gal\n" + wrapped(5, values=NOISE), BOTH, "side by side, or"),
    "a column of a series": (wrapped(5), BOTH | {"component": "2"}, "run on"),
    "names over a series": ("NS EW\n" + wrapped(2), BOTH, "run on"),
    "time, then a series": (columns(TIME[::4], *GAL.reshape(-1, 4).T), BOTH | {"component": "1"}, "successive"),
    "columns cut off": (columns(GAL, OTHER, THIRD)[:-11] + "\n", BOTH | {"component": "1"}, "cut off"),
    "fewer than a bare count": ("1000 0.01\n" + wrapped(8, values=GAL[:800]), BOTH, "cut off"),
    "fewer than the count over a format": ("0.01\n1000\n(8F10.3)\n" + wrapped(8, values=GAL[:800]), BOTH, "cut off"),
    "fewer than a count as wide as the data": ("1000 0.01\n" + wrapped(2, values=GAL[:800]), BOTH, "count"),
    "two records under one count": ("1000 0.01\n" + wrapped(8) * 2, BOTH, "more than one record"),
    "a second record after a title": (wrapped(8) + "EW\n" + wrapped(8), BOTH, "file of its own"),
    "a second record after a comment": (wrapped(8) + "# EW\n" + wrapped(8), BOTH, "file of its own"),
    "a second record after a short line": (wrapped(7) * 2, BOTH, "new record"),
    "a spoilt first line": (wrapped(5).replace(f"{GAL[1]:10.3f}", "       n/a", 1), BOTH, "numbers only"),
    "implied decimals": ("(8F10.3)\n" + wrapped(8, "{:10.0f}"), BOTH, "Fortran would"),
    "another step": ("1000 0.02\n" + wrapped(8), BOTH, "its own time step"),
    "two steps": ("dt = 0.01\nSampling rate: 50 Hz\n" + wrapped(1), BOTH, "two time steps"),
    "a step or a factor": ("1000 0.01 0.05\n" + wrapped(8), {"unit": "gal"}, "does not give its time step"),
    "a unit under a factor": ("(gal)\n1000 0.01 2.5\n" + wrapped(8), {}, "does not give its unit"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(read, name):
    text, options, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@given(
    seed=st.integers(0, 99),
    width=st.integers(2, 12),
    is_series=st.booleans(),
    titled=st.booleans(),
    asked=st.sampled_from([None, "NS"]),
)
def test_a_layout_is_read_right_or_refused(read, seed, width, is_series, titled, asked):
    gal = motion(seed, 300)
    body = (
        wrapped(width, values=gal) if is_series else columns(gal, *(motion(seed + at, 300) for at in range(1, width)))
    )
    try:
        record = read((" ".join(["wave"] * (width - 1)) + " NS\n") * titled + body, component=asked, **BOTH)
    except InputError:
        return
    assert record.acceleration_gal == pytest.approx(gal, abs=1e-3)


@pytest.mark.parametrize(("offset_gal", "gal"), [(-3, GAL), (25, OTHER), (980.665, GAL[::-1])])
def test_an_offset_is_removed_with_a_note(read, offset_gal, gal):
    assert not read(wrapped(1, values=gal), **BOTH).notes
    record = read(columns(TIME, gal + offset_gal), unit="gal")
    assert record.acceleration_gal == pytest.approx(gal, abs=0.01)
    assert "gal was removed" in record.notes[0]


def test_a_mean_that_no_quiet_end_confirms_stays_with_a_note(read):
    gal = 100 * np.sin(2 * np.pi * TIME) + 10
    record = read(columns(TIME, gal), unit="gal")
    assert record.acceleration_gal == pytest.approx(gal, abs=1e-3)
    assert "may be an offset" in record.notes[0]


def test_a_pulse_keeps_its_mean(read):
    gal = 300 * np.sin(np.pi * TIME) * (TIME < 1)
    assert read(columns(TIME, gal), unit="gal").acceleration_gal == pytest.approx(gal, abs=1e-3)


def peer(component):
    return f"PEER\nQuake, Station, {component}\nIN UNITS OF G\nNPTS= 1000, DT= .01\n" + wrapped(5, values=GAL / 1000)


@pytest.mark.parametrize("component", ["BHZ00", "SHZ", "HNZ.10", "ELZ", "HN-Z", "CI.PAS HLZ", "-UP"])
def test_vertical_codes(read, component):
    with pytest.raises(InputError, match="vertical"):
        read(peer(component))


@pytest.mark.parametrize("heading", ["acc_z", "# NZ.WEL.20.HNZ", "# Component: Up", "# 鉛直方向"])
def test_vertical_headings(read, heading):
    with pytest.raises(InputError, match="vertical"):
        read(f"{heading}\n{wrapped(1)}", **BOTH)


def test_horizontal_codes(read):
    assert read(peer("BHN00"), component="NS").points == read(peer("SHE"), component="EW").points == 1000


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("1000 0.01\n" + wrapped(8), {}, "0.01 in the heading was taken as the time step"),
        ("1000 0.01 2.5\n" + wrapped(8), {}, "2.5 was not used"),
        (columns(TIME, OTHER, GAL), {"component": "2"}, "column 3 of the file"),
        (columns(TIME, GAL), {"name": "kobe_UD.txt"}, "vertical"),
    ],
    ids=["step", "factor", "number", "name"],
)
def test_notes(read, text, options, note):
    assert note in " ".join(read(text, unit="gal", **options).notes)
