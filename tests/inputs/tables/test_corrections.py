"""A study's corrections, which change what is read of a file and never the file."""

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.inputs.study.sources import from_path
from studies import COLUMN, drift, storeys_of, write_study

MEMBERS = [COLUMN, COLUMN | {"member": "C2", "width_mm": "wide"}]
WIDTH = {
    "file": "members.csv",
    "row": 3,
    "column": "width_mm",
    "value": 500,
    "was": "wide",
    "row_was": " ".join(map(str, MEMBERS[1].values())),
}


def assessed(folder, corrections, members=MEMBERS):
    return crackcost.assess(write_study(folder, members=members, responses=drift(0.01), corrections=corrections))


def test_a_cell_is_corrected_and_a_notice_says_so(tmp_path):
    results = assessed(tmp_path, [WIDTH])
    assert list(results.sections["width_mm"]) == [600, 500]
    assert (
        "members.csv, row 3, column width_mm: 'wide' → '500'"
        in results.notices.set_index("code")["message"]["corrected"]
    )
    assert "corrections.csv" in results.run["inputs"]


def test_a_row_is_left_out(tmp_path):
    results = assessed(tmp_path, [WIDTH | {"column": "", "value": "ignore", "was": ""}])
    assert list(results.sections["member"]) == ["C1"] and "corrected" in set(results.notices["code"])


def test_a_column_keeps_its_unit_and_the_one_that_had_its_meaning_gives_way(tmp_path):
    meaning = {"file": "members.csv", "column": "across (cm)", "value": "width_mm"}
    assert list(assessed(tmp_path, [meaning], [COLUMN | {"across (cm)": 45}]).sections["width_mm"]) == [450]
    with pytest.raises(InputError, match=r"column across \(cm\), value 'wide'"):
        assessed(tmp_path, [meaning], [COLUMN | {"across (cm)": "wide"}])


def test_a_sheet_of_a_workbook_is_corrected(tmp_path):
    pd.DataFrame(MEMBERS).to_excel(tmp_path / "members.xlsx", sheet_name="list", index=False)
    study = write_study(tmp_path, responses=drift(0.01), corrections=[WIDTH | {"file": "members.xlsx [list]"}])
    assert list(crackcost.assess(study).sections["width_mm"]) == [600, 500]


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"was": "narrow"}, "row 3 of members.csv is not what it was"),
        ({"row_was": "C9 1 column"}, "row 3 of members.csv is not what it was"),
        ({"row": 9}, "row 9 of members.csv is not what it was"),
        ({"row": "third"}, "give the row's number"),
        ({"column": "breadth"}, "has no column 'breadth'"),
        ({"row": "", "value": "colour"}, "cannot be read as colour"),
    ],
)
def test_a_correction_that_no_longer_fits_is_refused(tmp_path, change, problem):
    with pytest.raises(InputError, match=f"corrections.csv, row 2.*{problem}"):
        assessed(tmp_path, [WIDTH | change])


def test_a_correction_of_another_file_is_pointed_out(tmp_path):
    assert "correction_unused" in set(assessed(tmp_path, [WIDTH | {"file": "old.csv"}], [COLUMN]).notices["code"])


@pytest.mark.parametrize(
    ("title", "header"), [("（単位：坪）\n", "規模"), ("（単位：坪）\n", "延床面積"), ("", "坪数")]
)
def test_a_ledgers_column_keeps_the_unit_of_its_title_or_its_name(tmp_path, title, header):
    (tmp_path / "buildings.csv").write_text(f"{title}施設名,階数,建築年,{header}\n北,2,1990,605\n", encoding="utf-8")
    meaning = {"file": "buildings.csv", "column": header, "value": "floor_area_m2"}
    results = crackcost.assess(write_study(tmp_path, responses=storeys_of(2, peak_drift=0.001), corrections=[meaning]))
    assert results.buildings["floor_area_m2"][0] == pytest.approx(2000)


def test_a_second_is_is_read_with_the_first(tmp_path):
    (tmp_path / "buildings.csv").write_text("施設名,階数,延床面積,Is値(X),診断Y\n北,2,900,0.3,0.8\n", encoding="utf-8")
    write_study(tmp_path, corrections=[{"file": "buildings.csv", "column": "診断Y", "value": "is_index"}])
    assert from_path(tmp_path).tables["buildings"].cells["is_index"].to_pylist() == ["0.3 / 0.8"]
