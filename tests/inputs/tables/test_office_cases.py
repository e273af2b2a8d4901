"""Studies in tests/cases/tables: each is `clean`, or a smaller one, kept as some office keeps it."""

import io

import pytest
from pypdf import PdfReader

import crackcost
from crackcost.commands.assess import run_assess
from crackcost.errors import InputError
from crackcost.outputs.reports.building import building_report
from studies import CASES, COLUMN, assess, drift, text_of

TABLES = CASES / "tables"


def total(results):
    return results.buildings["total_cost"].sum()


@pytest.mark.parametrize(
    "case",
    [
        *("per-cent-twice", "two-row-header-silent", "count-under-another-name", "two-row-header", "symbols-in-header"),
        *("size-in-one-cell", "same-mark-each-floor", "subtotal-rows", "footnote", "milliradians", "basement"),
    ],
)
def test_as_clean(case):
    assert total(crackcost.assess(TABLES / case)) == pytest.approx(total(crackcost.assess(TABLES / "clean")))


def test_one_over_in_the_cells_format():
    storeys = crackcost.assess(TABLES / "one-over-format").storeys
    assert list(storeys["peak_drift"]) == pytest.approx([1 / 125, 1 / 833, 1 / 200, 1 / 1667])


@pytest.mark.parametrize(
    ("case", "code", "subjects"),
    [
        ("blank-means-above", "empty_directions", "members.csv: 3, members.csv: 5, members.csv: 7"),
        ("table-under-another-name", "ignored_file", "階高.csv → storeys"),
        ("prices-under-another-name", "ignored_file", "prices_2025.csv → prices"),
        ("hidden-row", "hidden_rows", "members.xlsx [Sheet]: 3"),
        ("width-below", "bounds_as_values", "survey.csv: 5"),
    ],
)
def test_named_in_a_notice(case, code, subjects):
    assert list(crackcost.assess(TABLES / case).notices.query("code == @code")["subjects"]) == [subjects]


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("uncalculated-formulas", "row 2, column peak_drift.*Open the workbook.*save it"),
        ("stray-far-cell", "XFD1048576"),
        ("etabs-drifts", "ETABS.*crackcost import"),
    ],
)
def test_refused(case, cause):
    with pytest.raises(InputError, match=cause):
        crackcost.assess(TABLES / case)


def test_ditto_marks_are_the_value_above():
    assert crackcost.assess(TABLES / "ditto-marks").buildings[["scenario", "event"]].to_numpy().tolist() == [
        ["quake", "main"]
    ]


def test_a_width_below_a_limit_stays_in_the_class_below():
    member = crackcost.assess(TABLES / "width-below").members.query("member == '2C1'").iloc[0]
    assert (member["flexural_width_mm"], member["damage_class"]) == (pytest.approx(0.2, rel=1e-5), 1)


def test_prices_by_their_japanese_names():
    items = crackcost.assess(TABLES / "japanese-prices").run["prices"]["items"]
    own = {item["method"]: item["unit_price"] for item in items if item["source"] == "prices.csv"}
    assert own == {"patch": 72_000, "scaffold": 1350}


def test_western_names_stay_as_typed():
    assert list(crackcost.assess(TABLES / "cp1252-names").members["member"]) == ["Poteau étage"]


def test_a_basement_is_shown_under_its_name(tmp_path):
    run_assess(TABLES / "basement", tmp_path, "en", with_reports=False)
    results = crackcost.Results.open(tmp_path)
    assert list(results.storeys["storey_name"]) == ["B1F", "B1F", "1F", "1F"]
    assert "B1F, x" in text_of(building_report(results, "building", "en").content)


def test_a_caution_is_on_page_one():
    results = assess([COLUMN | {"caution": "The frame is steel."}], drift(0.01))
    first_page = PdfReader(io.BytesIO(building_report(results, "building", "en").content)).pages[0]
    assert "Caution: The frame is steel." in first_page.extract_text()
