"""GeoNet, SMC, COSMOS and SAC files, written as the agencies lay them out; and formats that we only name."""

import bz2
import gzip
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost.errors import InputError
from crackcost.inputs.records import read_record
from crackcost.inputs.records.histories import read_history

GAL = np.round(1200 * np.sin(2 * np.pi * (np.arange(205) + 0.5) / 41), 2)  # at 0.01 s; wide enough to touch


def block(values, per_line, field):
    return "".join(
        "".join(map(field.format, values[at : at + per_line])) + "\n" for at in range(0, len(values), per_line)
    )


def v2a(*components):
    return "".join(
        "Corrected accelerogram 20000101_000000_TEST GNS Science\nSite TEST\n\nInstrument\nResolution\n"
        "Accelerogram\n1 km east\n2000 January 01\nEpicentre\nNumber of points   205    Duration 2.04 sec\n"
        f"Instrument corrected data at 0.010 sec intervals\nBand-pass filter\nComponent {name}  Axis\n"
        f"Acceleration:  peak {-10 * factor * GAL.max():.1f} mm/s/s at 1 sec\nVelocity:\nDisplacement:\n"
        + block([1] * 33 + [205] * 3 + [0] * 4, 10, "{:8d}")
        + block([0.5] * 60, 10, "{:8.2f}")
        + block(10 * factor * GAL, 10, "{:8.1f}")
        + block(GAL / 7, 10, "{:8.2f}") * 2
        for name, factor in components
    )


def smc(kind="2 CORRECTED ACCELEROGRAM", component="133", from_up=90, rate=100.0, offset=0):
    integers = [-32768] * 12 + [from_up, 133, 101, 2, 205] + [-32768] * 31
    return (
        f"{kind}\n*\nA1\n 2000 01 01 Quake\n*\nstation = Test  component= {component}\n*\n*\n*\n*\n*\n"
        + block(integers, 8, "{:10d}")
        + block([1.7e38, rate] + [1.7e38] * 48, 5, "{:15.7E}")
        + "|\n| 1.0 2.0\n"
        + block(GAL + offset, 8, "{:10.4f}")
    )


def cosmos(kind="Corrected acceleration", name=" 90 deg", azimuth=90, unit="cm/sec2(04)", step_ms=10, values=GAL):
    integers, reals = [-999] * 100, [-999.0] * 100
    integers[53], reals[33], reals[61] = azimuth, 0.002, step_ms
    return (
        f"{kind:26}(Format v01.20 with 13 text lines)\nRecord of a quake\n" + "x\n" * 6
        + f"Sta Chan   1:{name} (Rcrdr Chan  1)\n" + "x\n" * 4
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n" + block(integers, 10, "{:8d}")
        + " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n" + block(reals, 6, "{:13.6f}")
        + '   1 Comment line(s) follow, each starting with a "|":\n|\n'
        + f"     205 acceleration pts, approx   2 secs, units={unit},Format=(8F10.4)\n" + block(values, 8, "{:10.4f}")
        + "End-of-data for Chan  1 acceleration\n"
    )  # fmt: skip


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "file"

    def write(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


THREE = v2a(("Up", 0.2), ("S16W", 1), ("N74W", 0.5))
READABLE = {
    "V2A": (THREE, None, "GeoNet V2A"),
    "V2A by name": (v2a(("N74W", 0.5), ("S16W", 1)), "s16w", "GeoNet V2A"),
    "V2A by bearing": (THREE, "196", "GeoNet V2A"),
    "V2A of acceleration alone": (
        "Corrected accelerogram TEST\nNumber of points  205\nInstrument corrected data at 0.010 sec intervals\n"
        "Acceleration:  peak 12000.0 mm/s/s\n" + block(10 * GAL, 10, "{:8.1f}"),
        None,
        "GeoNet V2A",
    ),
    "SMC": (smc(), "133", "USGS SMC"),
    "SMC uncorrected": (smc("1 UNCORRECTED ACCELEROGRAM", offset=9), None, "USGS SMC"),
    "COSMOS": (cosmos(), "EW", "COSMOS"),
    "COSMOS of several": (
        cosmos(name=" Up", azimuth=400, values=GAL / 2) + cosmos("Velocity data", unit="cm/sec") + cosmos(),
        None,
        "COSMOS",
    ),
    "COSMOS uncorrected": (cosmos("Uncorrected acceleration", unit="m/s^2 (4)", values=GAL / 100 + 1), None, "COSMOS"),
}


@pytest.mark.parametrize("name", READABLE)
def test_read(write, name):
    text, component, format_name = READABLE[name]
    record = read_record(write(text), component=component)
    assert record.acceleration_gal == pytest.approx(GAL, abs=0.01)
    assert (record.dt_s, record.format) == (0.01, format_name)


REFUSED = {
    "V2A vertical": (v2a(("Up", 1)), "vertical"),
    "V2A cut in the velocity": (THREE[:-2000], "cut off"),
    "V2A cut in the header": (THREE[:400], "cut off"),
    "SMC vertical by name": (smc(component="up"), "vertical"),
    "SMC vertical by angle": (smc(from_up=0), "vertical"),
    "SMC velocity": (smc("3 VELOCITY"), "velocity"),
    "SMC spectra": (smc("5 RESPONSE SPECTRA"), "no accelerogram"),
    "SMC uneven": (smc(rate=1.7e38), "unevenly"),
    "SMC cut": (smc()[:-100], "cut off"),
    "COSMOS vertical by angle": (cosmos(name="HN3", azimuth=401), "vertical"),
    "COSMOS counts": (cosmos("Raw acceleration counts", unit="counts (50)"), "counts"),
    "COSMOS velocity": (cosmos("Velocity data"), "velocity"),
    "COSMOS resampled without its step": (cosmos(step_ms=-999), "does not fit"),
    "COSMOS cut": (cosmos()[:-100], "cut off"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(write, name):
    text, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read_record(write(text))


def test_a_v2a_peak_that_contradicts_the_data_gets_a_note(write):
    assert not read_record(write(THREE), component="S16W").notes
    assert "the header says" in read_record(write(THREE.replace("peak -1", "peak -2")), component="S16W").notes[0]


@pytest.mark.parametrize("text", [v2a(("N00E", 1)), smc(), cosmos()], ids=["V2A", "SMC", "COSMOS"])
@given(start=st.integers(0, 4000), length=st.integers(0, 3000), patch=st.text("0129.-eE \n", max_size=6))
def test_a_mangled_file_ends_in_a_value_or_an_input_error(write, text, start, length, patch):
    try:
        record = read_record(write(text[:start] + patch + text[start + length :]))
    except InputError:
        return
    assert np.isfinite(record.acceleration_gal).all()


def sac(write, values=GAL, channel="HNE", form="SAC", order="<", **header):
    obspy = pytest.importorskip("obspy")
    trace = obspy.Trace(np.asarray(values, np.float32), {"delta": 0.01, "channel": channel, "sac": header})
    trace.write(str(path := write("")), form, byteorder=order)
    return path


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"order": ">"}, {"form": "SACXY"}, {"channel": "HHE", "idep": 8}], ids=str)
def test_sac(write, options):
    record = read_record(sac(write, **options), "gal", "EW")
    assert record.acceleration_gal == pytest.approx(GAL, abs=1e-3)
    assert (record.dt_s, record.format) == (0.01, "SAC")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"channel": "HNZ"}, "vertical"),
        ({"channel": "HN3", "cmpinc": 0}, "vertical"),
        ({"idep": 7}, "velocity"),
        ({"channel": "BHE"}, "velocity"),
        ({"values": GAL.round()}, "counts"),
        ({"idep": 8}, "does not give its unit"),
    ],
)
def test_sac_refused(write, options, cause):
    with pytest.raises(InputError, match=cause):
        read_record(sac(write, **options))


@pytest.mark.filterwarnings("ignore")
def test_sac_cut_off_or_without_obspy(write, monkeypatch):
    path = write(sac(write).read_bytes()[:-40])
    with pytest.raises(InputError, match="cut off"):
        read_record(path, "gal")
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match="SAC needs obspy"):
        read_record(path, "gal")


def zipped():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("wave.txt", "1\n2\n")
    return stream.getvalue()


def workbook():
    openpyxl.Workbook().save(stream := io.BytesIO())
    return stream.getvalue()


OTHERS = {
    "zip": zipped(),
    "xlsx": workbook(),
    "gzip": gzip.compress(b"1\n2\n"),
    "bzip2": bz2.compress(b"1\n2\n"),
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(99),
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "WIN file": bytes.fromhex("00000190 240101161005 0101 2064") + bytes(386),
    "WIN32": bytes.fromhex("00000000 2024010116100500") + bytes(400),
    "binary": GAL.tobytes(),
    "HTML": b"<!DOCTYPE html>\n<html>Not found</html>",
    "XML": b'<?xml version="1.0"?>\n<a>\n1\n2\n</a>',
    "JSON": b'{"acc": [1, 2]}',
    "GSE2": b"BEGIN GSE2.0\nWID2 2000/01/01\n",
    "SLIST": b"TIMESERIES A_B__HNE_, 12 samples, 100 sps, 2000, SLIST, INTEGER, Counts\n1 2 3\n4 5 6\n",
    "V1A": b"Uncorrected accelerogram X\nRaw readings in units of 1.00 mm/s/s\n1 2\n3 4\n",
    "volume 1": b"Uncorrected Accelerogram Data\n1 2\n3 4\n",
}


@pytest.mark.parametrize("name", OTHERS)
def test_another_format_is_called_by_its_name(write, name):
    for read in (read_record, lambda path: read_history(path, None, None)):
        with pytest.raises(InputError, match=f"{name}.*unsupported") as caught:
            read(write(OTHERS[name]))
        assert "UTF-8" not in str(caught.value)
