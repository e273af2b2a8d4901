import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost.commands.importing import import_file
from crackcost.errors import InputError
from crackcost.inputs.imports.pelicun import read_demands

SAMPLE = ",1-PID-1-1,1-PID-1-2,1-RID-1-1\nUnits,rad,rad,rad\n0,0.01,0.02,0.002\n1,0.03,0.04,0.005\n"
ROWS = [
    ["0", "1", "x", 1, "0.01", "0.002"],
    ["0", "1", "y", 1, "0.02", ""],
    ["1", "1", "x", 1, "0.03", "0.005"],
    ["1", "1", "y", 1, "0.04", ""],
]
FORMS = {
    "as pelicun writes it": SAMPLE,
    "no units": SAMPLE.replace("Units,rad,rad,rad\n", ""),
    "no event": SAMPLE.replace(",1-", ","),
    "no labels": "PID-1-1,PID-1-2,RID-1-1\n0.01,0.02,0.002\n0.03,0.04,0.005\n",
    "per cent": ",PID-1-1,PID-1-2,RID-1-1\nUnits,%,%,%\n0,1,2,0.2\n1,3,4,0.5\n",
    "decimal commas": SAMPLE.replace(",", ";").replace(".", ","),
    "labels last": "".join(",".join(line.split(",")[::-1]) + "\n" for line in SAMPLE.splitlines()),
    "a title": "Run 7\n\n" + SAMPLE,
    "spaces": "id" + SAMPLE.replace(",", "   "),
    "empty margins": "".join(f",{line},\n" for line in SAMPLE.splitlines()),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_rows(name):
    rows = read_demands(FORMS[name], "file").tables["responses"]
    assert set(rows.pop("group")) == {"file"}
    assert sorted(rows.to_numpy().tolist()) == ROWS


def test_the_ground_s_acceleration_goes_with_the_first_storey():
    imported = read_demands(
        ",PFA-0-1,PFA-1-1,PFA-2-1,PID-1-1,PID-2-1\nUnits,mps2,g,g,rad,rad\n0,1.96133,0.4,0.7,0.01,0.02\n", "file"
    )
    rows = imported.tables["responses"][["storey", "base_acceleration_g", "peak_acceleration_g"]]
    assert rows.to_numpy().tolist() == [[1, "0.2", "0.4"], [2, "", "0.7"]]
    assert "Skipped" not in " ".join(imported.summary)


def test_what_is_changed_or_left_out_is_said():
    imported = read_demands(
        ",ERROR,PID-1-1,RID-1-1,RID-0-1,PFA-1-1,cost\na,0.0E+00,0.01,0.02,0,1,1\nb,1,9,9,9,9,9\n", "file"
    )
    assert imported.tables["responses"].to_numpy().tolist() == [["a", "1", "x", 1, "0.02", "0.02", "file"]]
    assert list(imported.lists.values()) == [["b"]]
    for words in ("peak was raised", "RID-0-1", "PFA (1), cost (1)"):
        assert words in " ".join(imported.summary)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("PID-1-2", "PID-1-1", "there twice"),
        ("PID-1-2", "PID-1-1.1", "cannot be read"),
        ("\n1,", "\n0,", "repeated"),
        ("\n1,", "\nTotal,", "no realisation"),
        ("0.04,0.005\n", "0.0", "cut off"),
        ("0.04", "", "row 4, column 1-PID-1-2.*missing"),
        ("0.04", "4", "per cent"),
        ("Units,rad", "Units,inch", "ratio"),
        ("Units,", ",", "row of units"),
        ("1-RID-1-1", "Theta_0", "distribution"),
    ],
)
def test_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_demands(SAMPLE.replace(old, new), "file")


@given(st.integers(0, len(SAMPLE)), st.integers(0, 12), st.text('019.-e,;"% \n\rx', max_size=5))
def test_a_mangled_file_ends_in_a_table_or_an_input_error(start, length, patch):
    try:
        table = read_demands(SAMPLE[:start] + patch + SAMPLE[start + length :], "file").tables["responses"]
    except InputError:
        return
    assert (table["peak_drift"] != "").all()


def test_real_files(real_data, tmp_path):
    said = " ".join(import_file(real_data / "responses" / "demands_with_RID.csv", tmp_path))
    assert "17 realisations became" in said
    assert "3, 10, 16" in said
    with pytest.raises(InputError, match="distribution"):
        import_file(real_data / "responses" / "demand_distribution.csv", tmp_path)
