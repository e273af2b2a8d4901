"""OpenSees recorders. The layouts are those that OpenSees 3.7 writes."""

import numpy as np
import pytest

from crackcost.errors import InputError
from crackcost.inputs.records.histories import read_history
from studies import COLUMN, assess

TIME_S = np.arange(1, 1501) / 100
MM = 48 * np.sin(2 * np.pi * TIME_S / 0.53) * np.exp(-(((TIME_S - 4.1) / 2) ** 2))
HISTORY = "".join(f"{t:g} {mm:g}\n" for t, mm in zip(TIME_S, MM, strict=True))
ENVELOPE = "-47.834\n47.6728\n47.834\n"
TIMED = "0.39 -4.39683 0.42 -47.834\n0.83 7.50712 0.83 12.4937\n0.83 7.50712 0.42 47.834\n"
TIME = "<TimeOutput><ResponseType>time</ResponseType></TimeOutput>\n"


def node(tag, response="D1", time=""):
    return f'<NodeOutput nodeTag="{tag}">\n{time}<ResponseType>{response}</ResponseType>\n</NodeOutput>\n'


def xml(data, labels=""):
    return f'<?xml version="1.0"?>\n <OpenSees\n  xmlns:xsi = "x">\n{labels}<Data>\n{data}    </Data>\n</OpenSees>\n'


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "file").write_text(text)
        return tmp_path / "file"

    return write


def priced(path, **row):
    row = {"storey": 1, "file": str(path), "unit": "mm"} | row
    return assess([COLUMN], [row], storeys=[{"storey": 1, "height_mm": 3600}])


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (ENVELOPE, None),
        ("-1 -47.834\n2 3\n2 47.834\n", "2"),
        ("-47.834 0\n3 0\n47.834 0\n", "1"),
        ("0.01\n47.834\n47.834\n", None),
        ("4.11 -47.834\n3.85 47.6728\n4.11 47.834\n", None),
        ("3.85 -47.6728\n4.11 47.834\n4.11 47.834\n", None),
        ("3.85 -47.834\n4.11 47.6728\n3.85 47.834\n", "2"),
        (TIMED, "4"),
        (xml(TIMED, node(2, time=TIME) + node(3, time=TIME)), "node 3 D1"),
        (xml(ENVELOPE, node(2)), None),
    ],
)
def test_an_envelope(write, text, column):
    history = read_history(write(text), column, None)
    assert (history.is_envelope, history.values[-1], history.dt_s) == (True, 47.834, None)


def test_an_envelope_is_priced_as_its_peak_alone(write):
    results = priced(write(ENVELOPE))
    typed = assess([COLUMN], [{"storey": 1, "peak_drift": 47.834 / 3600}], storeys=[{"storey": 1, "height_mm": 3600}])
    assert results.buildings["total_cost"][0] == pytest.approx(typed.buildings["total_cost"][0])
    assert results.storeys["residual_drift"][0] == pytest.approx(typed.storeys["residual_drift"][0])
    assert "history_envelope" in set(results.notices["code"])


def test_envelopes_are_not_subtracted(write):
    with pytest.raises(InputError, match="cannot be subtracted"):
        priced(write(TIMED), column=4, base_column=2)


@pytest.mark.parametrize(
    ("text", "column", "dt_s"),
    [
        (xml(HISTORY), None, 0.01),
        (xml(HISTORY, TIME + node(2)), "node 2 D1", 0.01),
        (xml(HISTORY.replace("\n", " 0\n"), TIME + node(2) + node(2, "D2")), "2", 0.01),
        (xml("".join(f"{mm:g}\n" for mm in MM), node(2)), None, None),
        ("".join(f"{mm:14.6E}" + "\n" * (at % 7 == 6) for at, mm in enumerate(MM)) + "\n", None, None),
    ],
    ids=["bare XML", "by name", "by number", "no time", "wrapped"],
)
def test_a_history(write, text, column, dt_s):
    history = read_history(write(text), column, None)
    assert history.values == pytest.approx(MM, abs=1e-4)
    assert (history.dt_s, history.is_envelope) == (dt_s, False)


def test_three_steps_are_no_envelope(write):
    assert not read_history(write("0 0\n1 5\n2 5\n"), None, None).is_envelope


REFUSED = {
    "the time of an extreme": (TIMED, "3", "with -time.*without -time"),
    "a time or a response": ("0.1 0.2\n5 9\n5 9\n", None, "or two responses"),
    "two envelopes": (TIMED, None, "2 or 4"),
    "an envelope without its last line": (ENVELOPE[:-7], None, "cut off"),
    "an envelope cut in its last number": (ENVELOPE[:-5], None, "cut off"),
    "XML without its end": (xml(HISTORY)[:5000], None, "cut off"),
    "XML of accelerations": (xml(HISTORY, TIME + node(2, "A1")), None, "acceleration"),
    "XML of forces": (xml(ENVELOPE, node(2, "P1_1")), None, "force"),
    "XML that diverged": (xml("0.01 1\n0.02 nan\n"), None, "row 6.*diverge"),
    "a column of a wrapped history": (
        "".join(f"{mm:g} " + "\n" * (at % 5 == 4) for at, mm in enumerate(MM)),
        "2",
        "run on",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(write, name):
    text, column, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read_history(write(text), column, None)


@pytest.mark.parametrize("last", ["2.25 22.3", "2.25 22.312", "2.25 -", "2.25 0", "2.25 1.2e-", "2.25 ", "2.2"])
def test_a_file_that_ends_inside_a_line(write, last):
    with pytest.raises(InputError, match="cut off"):
        read_history(write(HISTORY[: HISTORY.index("2.25 ")] + last), None, None)


def test_a_history_that_ends_in_strong_motion_gets_a_notice(write):
    assert "history_unfinished" not in set(priced(write(HISTORY)).notices["code"])
    assert "history_unfinished" in set(priced(write(HISTORY[: HISTORY.index("\n3.25 ") + 1])).notices["code"])
