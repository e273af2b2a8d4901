"""estimate.xlsx against the result tables, a second run and a calculator."""

import io
import math
import shutil
import tomllib
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import crackcost
from crackcost.budget import candidates
from crackcost.outputs.workbook import assemble, estimate_workbook, scope
from crackcost.resources import INVENTORIES, TEMPLATES
from outputs.made_up_stock import ledger, results_of
from outputs.spreadsheet import all_recalculated, recalculated, rows_of
from studies import BEAM, COLUMN, WALL, assess, drift, write_study

RELEASED = sorted((Path(__file__).parents[1] / "released" / "format_1").glob("*/results"))
NAMES = ["=1+1", "+SUM(A1)", 'a"b', "Cover'!A1", "&P &[Page]", "<r>x</r>", "*"]
DOLLARS = {"costs": {"currency": "USD", "exchange_rate": 1 / 147, "overheads": "flat", "tax_rate": 0.0825}}


def opened(results, lang="en", cached=True, **options):
    return openpyxl.load_workbook(io.BytesIO(estimate_workbook(results, lang, **options)), data_only=cached)


def cover(book):
    rows = ([cell for cell in row if cell is not None] for row in book.worksheets[0].iter_rows(values_only=True))
    return {row[0]: row[-1] for row in rows if row}


def total(book):
    return next(amount for label, amount in cover(book).items() if label.startswith("Total, with tax"))


def to_the_yen(expected):
    return pytest.approx(expected, abs=0.004, rel=0)


def repaired_between():
    """P's costliest case pays for two repairs; its last state is costlier in the other."""
    events = [("twice", "a", 0.006, "no"), ("twice", "b", 0.005, "yes"), ("once", "a", 0.002, "no")]
    events.append(("once", "b", 0.0062, "no"))
    responses = [
        drift(peak, building=building, scenario=scenario, event=event, repaired_before=repaired)[0]
        for building in "PQ"
        for scenario, event, peak, repaired in events
    ]
    return assess([COLUMN | {"building": building, "count": 9} for building in "PQ"], responses)


def own_prices():
    prices = [
        {"method": "seal", "unit": "m", "unit_price": 712.5, "width_from_mm": 0, "width_to_mm": 0.2},
        {"method": "resin", "unit": "m", "unit_price": 4100, "width_from_mm": 0.2, "width_to_mm": 0.5},
        {"method": "grout", "unit": "m", "unit_price": 4100, "width_from_mm": 0.5},
        {"method": "scaffold", "unit": "m2", "unit_price": 1100, "kinds": "beam"},
    ]
    return assess([COLUMN, BEAM, WALL], drift(0.012), prices=prices)


@pytest.fixture(scope="module")
def studies():
    return {
        "portfolio": crackcost.assess(INVENTORIES / "portfolio"),
        "light": assess([COLUMN], survey=[{"member": "C1", "flexural_width_mm": 0.1, "spalled_area_m2": 0.0004}]),
        "crushed": assess([COLUMN, BEAM, WALL], drift(0.045, residual_drift=0.002)),
        "undamaged": assess([COLUMN], drift(0)),
        "replaced": assess([COLUMN], drift(0.12), buildings=[{"floor_area_m2": 500.25, "use": "other"}]),
        "unpriced": assess([COLUMN], drift(0.12)),
        "dollars": assess([COLUMN, BEAM], drift(0.02), DOLLARS),
        "own prices": own_prices(),
        "repaired between": repaired_between(),
        "town": results_of(ledger(40), groups=("main", "mild"), not_rc=["gym", "shed"], faulty=["typo"]),
        "names": assess([COLUMN | {"building": name, "member": name} for name in NAMES], drift(0.01, scenario=">0")),
        **{folder.parent.name + " as released": crackcost.Results.open(folder) for folder in RELEASED},
    }


@pytest.fixture(scope="module")
def books(studies, tmp_path_factory):
    """As LibreOffice computes them."""
    live = {name: opened(results, cached=False, rows_per_sheet=300) for name, results in studies.items()}
    return all_recalculated(live, tmp_path_factory.mktemp("books"))


def test_every_scenario_has_its_total(studies, books):
    for name, results in studies.items():
        listed = {(row[0].strip(), row[2]): row[4] for row in rows_of(books[name], "Summary") if row[2]}
        assert listed == to_the_yen(results.scenarios.set_index(["building", "scenario"])["total_cost"].to_dict()), name
        if results.run["buildings"] > 1:
            sums = {row[1]: row[3] for row in rows_of(books[name], "Totals") if row[0] == "Total"}
            assert sums == to_the_yen(results.portfolio.set_index("scenario")["total_cost"].to_dict()), name


def test_the_cover_has_each_buildings_costliest_scenario(studies, books):
    for name, results in studies.items():
        if name != "town":
            assert total(books[name]) == to_the_yen(results.scenarios.groupby("building")["total_cost"].max().sum())
    assert "Total, with tax: a lower bound" in cover(books["unpriced"])
    assert cover(books["light"])["Date"] == datetime.fromisoformat(studies["light"].run["created"][:10])
    assert total(books["replaced"]) == to_the_yen(500.25 * 462_650)


def test_what_is_shown_without_recalculating_is_the_same(studies, books):
    for name, results in studies.items():
        for sheet in opened(results, rows_per_sheet=300):
            for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, int | float)):
                computed = books[name][sheet.title][cell.coordinate].value
                assert computed == pytest.approx(cell.value, abs=1e-5, rel=1e-12), (name, sheet.title, cell.coordinate)


def test_the_bill_can_be_checked_with_a_calculator(studies, books):
    small = 0
    for name, book in books.items():
        cents = 100 if name == "dollars" else 1
        for _, _, quantity, _, price, amount, *_ in (row for row in rows_of(book, "Items") if row[4]):
            assert quantity > 0
            assert quantity == round(quantity, 1 if quantity >= 0.1 else 3)
            assert round(amount * cents) == math.floor(Decimal(str(quantity)) * Decimal(str(price)) * cents)
            small += quantity < 0.05
        for sheet in ("Items", "Trades"):
            lines = 0
            for row in rows_of(book, sheet):
                if row[0] in ("Direct cost", "Total"):
                    assert (lines, name) == (round(row[5] * cents), name)
                    lines = 0
                elif row[2]:
                    lines += round(row[5] * cents)
    assert small


def test_the_lines_from_direct_cost_to_total(studies):
    states = studies["portfolio"].buildings
    repairs = states[states["cost_basis"] != "replacement"].sum(numeric_only=True)
    rows = rows_of(opened(studies["portfolio"], "ja"), "種目別内訳")
    lines = {row[0]: row[5] for row in rows}
    net = repairs["direct_cost"] + repairs["temporary_works_cost"]
    expected = {
        "共通仮設費": repairs["temporary_works_cost"],
        "純工事費": net,
        "現場管理費": repairs["site_management_cost"],
        "工事原価": net + repairs["site_management_cost"],
        "一般管理費等": repairs["general_overhead_cost"],
        "工事価格": repairs["total_cost"] - repairs["tax"],
        "消費税等相当額": repairs["tax"],
        "工事費": repairs["total_cost"],
        "合計": states["total_cost"].sum(),
        "非構造部材を含む合計": states["total_cost_with_nonstructural"].sum(),
    }
    assert [name for name in lines if name in expected] == list(expected)
    assert {name: lines[name] for name in expected} == to_the_yen(expected)
    assert sum(round(row[5]) for row in rows[1:7]) == round(repairs["direct_cost"])


def test_repairs_on_the_way_are_works_of_their_own(studies, books):
    results, shown = studies["repaired between"], cover(books["repaired between"])
    last = results.buildings.query("event == 'b'").groupby("scenario")["total_cost"].sum()
    assert shown["Of the total, after the last event"] == to_the_yen(last["twice"])
    assert last["once"] == candidates(results)["total_cost"].sum()
    assert shown["Need after the last event, as in the portfolio report"] == to_the_yen(last["once"])
    assert sum("Repair between" in str(row[1]) for row in rows_of(books["repaired between"], "Works")) == 2
    assert not any("Repair between" in str(row[1]) for row in rows_of(books["repaired between"], "Other states"))


def test_a_group_has_its_mean_its_middle_scenario_and_its_screening_part(studies, books):
    groups, book = studies["town"].groups.query("group == 'main'"), books["town"]
    generated = groups[groups["inventory"] == "generated"]
    assert total(book) == to_the_yen(groups["total_cost_p50"].sum())
    assert cover(book)["Of the total, screening estimates"] == to_the_yen(generated["total_cost_p50"].sum())
    leading = [row[2] for row in book["Cover"].iter_rows(values_only=True) if isinstance(row[2], int | float)][:2]
    assert leading == to_the_yen([groups["total_cost_mean"].sum(), generated["total_cost_mean"].sum()])
    mean = next(row for row in rows_of(book, "Totals") if row[:2] == ("Mean of 5 scenarios", "main"))
    assert mean[3:5] == to_the_yen((groups["total_cost_mean"].sum(), generated["total_cost_mean"].sum()))
    assert all(count in mean[5] for count in ("1 faulty", "2 non-RC"))
    assert mean[5] in cover(book)
    assert "Summary 2" in book.sheetnames
    for building, is_marked in (("B0", True), ("B1", False)):
        assert {"Screening" in str(row[5]) for row in rows_of(book, "Summary") if row[0] == building} == {is_marked}


@pytest.mark.parametrize("detailed", [100, 2])
def test_a_changed_price_runs_through_to_the_yen(tmp_path, monkeypatch, detailed):
    monkeypatch.setattr(scope, "DETAILED_BUILDINGS", detailed)
    monkeypatch.setattr(assemble, "_STATES_IN_MEMORY", detailed)  # a large book is written row by row
    study = shutil.copytree(INVENTORIES / "portfolio", tmp_path / "study")
    settings = {"costs": {"duration_months": 3, "tax_rate": 0.1}}
    book = opened(crackcost.assess(study, settings=settings), cached=False, rows_per_sheet=30)
    assert max(sheet.max_row for sheet in book) == 30
    assert any("The other 4 are in every total" in label for label in cover(book)) == (detailed == 2)
    prices = {row[3].value: row[3] for row in rows_of(book, "Prices", values_only=False)}
    prices[1100].value, prices[0.1].value = 1777, 0.08
    write_study(study, prices=[{"method": "scaffold", "unit": "m2", "unit_price": 1777}])
    changed = crackcost.assess(study, settings={"costs": settings["costs"] | {"tax_rate": 0.08}})
    book = recalculated(book, tmp_path)
    assert [row[4] for row in rows_of(book, "Summary") if row[2]] == to_the_yen(list(changed.scenarios["total_cost"]))
    assert total(book) == to_the_yen(changed.portfolio["total_cost"][0])


def test_a_changed_quantity_runs_through_with_its_overheads(tmp_path):
    def study(count):
        return assess([COLUMN | {"count": count}], drift(0.008), {"costs": {"duration_months": 3}})

    before, after = study(40), study(120)
    assert before.buildings["site_management_rate"][0] != after.buildings["site_management_rate"][0]
    scheduled, typed = opened(before, cached=False), opened(before, cached=False)
    for cell in next(row for row in rows_of(scheduled, "Schedule", False) if row[2].value == "C1")[6:]:
        cell.value = cell.value and 3 * cell.value
    sealed_m = round(before.bill.set_index("method")["quantity"]["seal"], 1)
    next(row for row in rows_of(typed, "Items", False) if row[0].value == "Surface sealing")[2].value = sealed_m + 10
    books = all_recalculated({"scheduled": scheduled, "typed": typed}, tmp_path)
    assert total(books["scheduled"]) == to_the_yen(after.buildings["total_cost"][0])
    # The rounding adjustment must not swallow a quantity that is typed over its formula.
    assert rows_of(books["typed"], "Overheads")[0][3] == to_the_yen(before.buildings["direct_cost"][0] + 10 * 600)


def test_the_schedule_goes_by_storey_and_grid_line():
    grids = {"C1": "X10-Y1", "C2": "", "C3": "X2-Y1"}
    members = [
        COLUMN | {"member": f"{storey}{name}", "storey": storey, "grid": grid, "direction": "xy", "count": 2}
        for storey in ("1F", "B1F")
        for name, grid in grids.items()
    ]
    responses = [drift(0.006, storey=storey, direction=way)[0] for storey in ("B1F", "1F") for way in "xy"]
    results = assess(members, responses)
    book = opened(results, "ja")
    rows = [row for row in rows_of(book, "数量調書") if row[2]]
    assert [row[:5] for row in rows] == [
        (storey, grids[name] or None, storey + name, "柱", 2) for storey in ("B1F", "1F") for name in ("C3", "C1", "C2")
    ]
    sealed_m = results.repairs.query("method == 'seal'").set_index("member")["quantity"]
    assert {row[2]: row[6] for row in rows} == pytest.approx(sealed_m.to_dict())
    assert [row[1] for row in rows_of(book, "単価表")[:3]] == ["幅0.2mm未満", "幅0.2mm以上1.0mm未満", "幅1.0mm以上"]


def test_every_item_comes_from_the_schedule(studies, books):
    for name in studies.keys() - {"town"}:
        assert "Not in the schedule" not in {row[6] for row in rows_of(books[name], "Items")}, name


def test_users_text_stays_text(studies):
    book = opened(studies["names"], cached=False)
    for sheet, column in (("Summary", 0), ("Schedule", 2)):
        cells = [row[column] for row in rows_of(book, sheet, False) if row[2].value]
        assert [(cell.value.strip(), cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    alone = opened(assess([COLUMN | {"building": "R&D"}], drift(0.01)))
    assert alone["Cover"].oddFooter.left.text.strip() == "R&&D"


def test_every_sheet_prints_on_a4_with_page_numbers(studies):
    book = opened(studies["portfolio"], "ja")
    assert book.sheetnames[:6] == ["表紙", "種目別内訳", "科目別内訳", "細目別内訳", "数量調書", "単価表"]
    assert [cell.value for cell in book["細目別内訳"][2][:7]] == [
        "名称",
        "摘要",
        "数量",
        "単位",
        "単価",
        "金額",
        "備考",
    ]
    for sheet in book:
        assert (sheet.page_setup.paperSize, sheet.oddFooter.center.text) == (9, "&P / &N")
        assert sheet.print_title_rows == (None if sheet.title == "表紙" else "$1:$2")


def test_each_word_is_in_both_languages():
    words = tomllib.loads((TEMPLATES / "workbook.toml").read_text(encoding="utf-8"))
    assert all(len(pair) == 2 and pair[0].count("{") == pair[1].count("{") for pair in words.values())
