"""A bill that can be multiplied out, the same in the report and in the workbook."""

import re

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.outputs import contract, reports
from crackcost.outputs.documents import building_stems
from crackcost.resources import CONFIG
from outputs.spreadsheet import billed, column, cover, opened, rows_of
from studies import BEAM, COLUMN, PUBLISHED, WALL, assess, drift, text_of

HAIRLINE = [{"member": "C1", "width_mm": 0.1, "length_m": 0.1}]


@pytest.mark.parametrize(
    ("exact", "unit", "shown"),
    [
        (0.01, "each", 0),
        (2.5, "each", 3),
        (0.0004, "m3", 0.01),
        (12.345, "m3", 12.35),
        (0.374, "m", 0.37),
        (7.25, "m", 7.3),
    ],
)
def test_quantities_are_rounded_as_a_bill_has_them(exact, unit, shown):
    assert contract.billed_quantity(exact, unit) == shown


def test_the_price_is_rounded_down_to_thousands():
    """MLIT's worked case: 10,000,000 JPY over three months is 14,758,075 before tax."""
    charges = contract.charges_on([contract.Line(0, "", 1, 1e7, 1e7)], 3, assess([COLUMN], drift(0)).run)
    assert (charges["total_cost"] - charges["tax"], charges["tax"]) == (14_758_000, 1_475_800)


@pytest.mark.parametrize("peak", [0.003, 0.012, 0.021])
def test_the_report_and_the_workbook_have_the_same_lines(peak):
    results = assess([COLUMN | {"count": 7}, BEAM, WALL], drift(peak), {"costs": {"price_index": 1.0731}})
    book, text = opened(results), " ".join(text_of(reports.building_report(results, "building", "en").content).split())
    lines = [row for row in rows_of(book, "Items") if row[4]]
    figures = re.findall(
        r"([\d,.]+) (?:m|m²|m³|each) ([\d,.]+) ([\d,]+) ",
        text[text.index("Bill of quantities") : text.index("Direct cost")],
    )
    printed = [float(each.replace(",", "")) for line in figures for each in line]
    assert printed == pytest.approx([each for row in lines for each in (row[2], row[4], row[5])])
    assert all(row[2] % 1 == 0 for row in lines if row[3] == "each")
    assert f"{billed(book):,.0f}" in text and round(billed(book) / 1.1) % 1000 == 0
    assert set(column(book, "Items", "Basis")) == {"computed", None}


def test_no_bill_is_below_a_days_wage():
    results = assess([COLUMN], crack_log=HAIRLINE)
    assert results.buildings["direct_cost"][0] == results.bill["cost"].sum() == pytest.approx(25_834)
    assert "least charge" in str(results.explain("C1")).lower()
    # 0.1 m of seal at 600, paint at 1,000, scaffold at 1,100, and covering and cleaning at 300 each.
    unfloored = assess([COLUMN], None, {"costs": {"least_direct_cost": 0}}, crack_log=HAIRLINE)
    assert unfloored.buildings["direct_cost"][0] == pytest.approx(330)
    assert assess([COLUMN], drift(0)).buildings["total_cost"][0] == 0


def test_what_is_broken_out_is_carried_away():
    survey = [{"member": "C1", "damage_class": 5}, {"member": "G1", "damage_class": 2, "spalled_area_m2": 2}]
    quantity = assess([COLUMN, BEAM, WALL], drift(0), survey=survey).bill.set_index("method")["quantity"]
    assert quantity["disposal"] == pytest.approx(0.6 * 0.6 * 3 + 2 * 0.05)
    assert quantity["protection"] == quantity["cleaning"] == quantity["scaffold"]


def test_the_papers_model_and_a_complete_price_list_get_no_shipped_site_work():
    own = pd.read_csv(CONFIG / "prices.csv").drop(columns="source")
    own = own[~own["method"].isin(["protection", "cleaning", "disposal"])].to_dict("records")
    for results in (
        assess([COLUMN], None, PUBLISHED, crack_log=HAIRLINE),
        assess([COLUMN], crack_log=HAIRLINE, prices=own),
    ):
        assert set(results.bill["method"]) == {"seal", "finish_paint", "scaffold"}


def test_cutting_and_sealing_can_be_chosen():
    log = [{"member": "C1", "width_mm": width, "length_m": 10} for width in (0.1, 0.3, 0.7, 1.5)]
    results = assess([COLUMN], None, {"costs": {"cut_and_seal_from_mm": 0.5}}, crack_log=log)
    assert list(results.bill.set_index("method")["cost"][["seal", "inject", "cut_and_seal"]]) == [6000, 35_000, 45_000]
    assert "sealant_restores_nothing" in set(results.notices["code"])
    own = [{"method": "any", "unit": "m", "unit_price": 9000, "width_from_mm": 0}]
    with pytest.raises(InputError, match="has its own"):
        assess([COLUMN], drift(0), {"costs": {"cut_and_seal_from_mm": 1}}, prices=own)


def test_shipped_prices_are_dated_and_pay_a_days_labour_and_others_are_checked():
    shipped = pd.read_csv(CONFIG / "prices.csv")
    assert shipped["year"].notna().all() and (shipped["unit_price"] * shipped["output_per_day"]).min() > 25_834
    cheap = [{"method": "patch", "unit": "m2", "unit_price": 3500, "output_per_day": 5}]
    notices = assess([COLUMN], drift(0), prices=cheap).notices.set_index("code")
    assert notices["subjects"]["price_below_wage"] == "patch: 3,500 × 5 < 25,834"


def test_the_title_department_and_author_come_from_the_settings():
    issued = {"title": "=Works <b>", "department": "Schools office", "author": "Estimating"}
    results = assess([COLUMN], drift(0.01), {"documents": issued})
    assert [cover(opened(results))[label] for label in ("Project", "Department", "Made by")] == list(issued.values())
    assert " ・ ".join(issued.values()) in text_of(reports.building_report(results, "building", "en").content)


@pytest.mark.parametrize(
    ("chosen", "stems"),
    [
        (None, ["5_第二小学校_校舎", "A", "B_1"]),
        ("name", ["5_第二小学校_校舎", "A____x", "B_1"]),
        ("id", ["5", "A", "B_1"]),
    ],
)
def test_files_are_named_after_their_buildings(chosen, stems):
    names = {"5": "第二小学校 校舎", "A": "../x", "B 1": ""}
    buildings = [{"building": building, "name": name} for building, name in names.items()]
    results = assess([COLUMN], drift(0), {"documents": {"file_names": chosen}}, buildings=buildings)
    assert list(building_stems(results).values()) == stems


def test_a_sheet_has_a_row_for_each_building():
    ledger = pd.DataFrame({"building": ["A", "B"], "use": "school", "floor_area_m2": 900, "storeys": 2, "year": 1990})
    survey = pd.DataFrame({"building": "B", "member": ["1C1", "1C2"], "damage_class": 2})
    results = crackcost.assess(buildings=ledger, survey=survey, earthquakes=pd.DataFrame([{"intensity": "6+"}]))
    book = opened(results)
    assert column(book, "Buildings", "Intensity") == ["6+", "6+"]
    assert column(book, "Buildings", "Structure") == pytest.approx(list(results.groups["total_cost_mean"]))
    assert [basis.split(";")[0] for basis in column(book, "Buildings", "Basis")] == [
        "Computed, not inspected",
        "Inspected",
    ]
