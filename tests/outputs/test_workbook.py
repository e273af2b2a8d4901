"""estimate.xlsx against the result tables, a second run and a calculator."""

import math
import shutil
import tomllib
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

import crackcost
from crackcost.groups import EVENT_COLUMNS, group_bill_table, with_cases
from crackcost.outputs.figures import case_figures, costliest, stock_figures
from crackcost.outputs.wording import Wording
from crackcost.outputs.workbook import assemble, scope
from crackcost.resources import INVENTORIES, TEMPLATES
from outputs.made_up_stock import ledger, results_of
from outputs.spreadsheet import all_recalculated, billed, column, cover, on_cover, opened, recalculated, rows_of, total
from studies import BEAM, COLUMN, WALL, assess, drift, write_study

RELEASED = sorted((Path(__file__).parents[1] / "released").glob("*/*/results"))
NAMES = ["=1+1", "+SUM(A1)", 'a"b', "Cover'!A1", "&P &[Page]", "<r>x</r>", "*"]
DOLLARS = {"costs": {"currency": "USD", "exchange_rate": 1 / 147, "overheads": "flat", "tax_rate": 0.0825}}


def to_the_yen(expected):
    return pytest.approx(expected, abs=0.004, rel=0)


def to_a_few_yen(expected, buildings=1):
    """An expected bill rounds its five amounts, and the tax of each run was rounded down."""
    return pytest.approx(expected, abs=4 * buildings, rel=0)


def in_a_group(settings=None, **tables):
    """No damage, a small repair, a large one and a replacement are equally likely."""
    responses = [drift(peak, scenario=f"drift {peak}", group="g")[0] for peak in (0, 0.004, 0.02, 0.12)]
    buildings = [{"floor_area_m2": 5000, "use": "other"}]
    return assess([COLUMN | {"count": 60}, BEAM], responses, settings, buildings=buildings, **tables)


def mixed():
    """P's costliest case is a group with repairs on the way, Q's a scenario, and R's a group whose runs are alike."""
    events = [("P", "g", "a", "1", 0.006), ("P", "g", "a", "2", 0.012), ("P", "g", "b", "1", 0.12)]
    events += [("P", "", "c", "1", 0.004), ("Q", "g", "a", "1", 0.003), ("Q", "g", "b", "1", 0.004)]
    events += [("Q", "", "c", "1", 0.01), ("R", "g", "a", "1", 0.008), ("R", "g", "b", "1", 0.008)]
    responses = [
        drift(peak, building=name, group=group, scenario=scenario, event=event, repaired_before=event == "2")[0]
        for name, group, scenario, event, peak in events
    ]
    buildings = [{"building": name, "floor_area_m2": 800, "use": "school"} for name in "PQR"]
    return assess([COLUMN | {"building": name, "count": 9} for name in "PQR"], responses, buildings=buildings)


def rarely_replaced():
    """A school whose middle run needs next to nothing, and whose mean is mostly a small chance of replacement."""
    school = {"building": "8", "use": "school", "floor_area_m2": 4800, "storeys": 3, "year": 1965}
    tables = {"buildings": [school], "earthquakes": [{"scenario": "quake", "intensity": "6+"}]}
    return crackcost.assess({name: pd.DataFrame(rows) for name, rows in tables.items()})


def town(count):
    made = results_of(ledger(count), groups=("main", "mild"), not_rc=["gym", "shed"], faulty=["typo"])
    bill = group_bill_table(made.scenarios, made.buildings[EVENT_COLUMNS], made.bill)
    return crackcost.Results(made.run, dict(made.stored_tables()) | {"group_bill": pa.Table.from_pandas(bill)})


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


@pytest.fixture(scope="module", autouse=True)
def few_buildings_are_many():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scope, "DETAILED_BUILDINGS", 10)
        yield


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
        "town": town(4),
        "large town": town(24),
        "group": in_a_group(),
        "group in dollars": in_a_group(DOLLARS),
        "group unpriced": assess([COLUMN], [drift(peak, scenario=str(peak), group="g")[0] for peak in (0.01, 0.12)]),
        "mixed": mixed(),
        "rarely replaced": rarely_replaced(),
        "names": assess([COLUMN | {"building": name, "member": name} for name in NAMES], drift(0.01, scenario=">0")),
        **{f"{folder.parent.name} of {folder.parents[1].name}": crackcost.Results.open(folder) for folder in RELEASED},
    }


@pytest.fixture(scope="module")
def books(studies, tmp_path_factory):
    """As LibreOffice computes them."""
    live = {name: opened(results, cached=False, rows_per_sheet=40) for name, results in studies.items()}
    return all_recalculated(live, tmp_path_factory.mktemp("books"))


def case_costs(results):
    """By building and case, straight from the tables."""
    scenarios = with_cases(results.scenarios)
    alone = scenarios[scenarios["group"] == ""].set_index(["building", "case"])["total_cost"]
    groups = results.groups.rename(columns={"group": "case"}).set_index(["building", "case"])["total_cost_mean"]
    return pd.concat([alone, groups])


def test_every_case_has_its_total(studies, books):
    for name, results in studies.items():
        book, costs = books[name], case_costs(results)
        near = to_a_few_yen if len(results.groups) else lambda cost, *_: to_the_yen(cost)
        buildings, cases, totals = (
            column(book, "Summary", head) for head in ("Building", "Scenario or group", "Total")
        )
        listed = {(building.strip(), case): cost for building, case, cost in zip(buildings, cases, totals, strict=True)}
        assert listed == near(costs.to_dict()), name
        assert total(book) == near(costs.groupby("building").max().sum(), results.run["buildings"]), name
        if results.run["buildings"] > 1:
            sums = {row[1]: row[3] for row in rows_of(book, "Totals") if row[1]}
            assert sums == near(costs.groupby("case").sum().to_dict(), results.run["buildings"]), name


def test_the_cover_of_a_single_scenario(studies, books):
    assert "Total, with tax: a lower bound" in cover(books["unpriced"])
    assert cover(books["light"])["Date"] == datetime.fromisoformat(studies["light"].run["created"][:10])
    assert total(books["replaced"]) == to_the_yen(500.25 * 462_650)
    assert not any("xpected" in label for label in cover(books["portfolio"]))


def test_the_cover_has_the_sum_to_budget_and_the_ranges_of_the_reports(studies, books):
    with_parts = set()
    for name, results in studies.items():
        figures, book = stock_figures(results, costliest(case_figures(results))), books[name]
        say = Wording("en", results.run["prices"]["currency"])
        assert set(figures.cost_range.lines(say) + figures.budget_range.lines(say)) <= set(cover(book)), name
        budget = on_cover(book, "Sum to budget")
        assert (budget or total(book)) == to_a_few_yen(figures.budget_cost, figures.buildings), name
        if budget:
            with_parts.add(name)
            assert on_cover(book, "Structure") == total(book)
            assert budget == to_the_yen(total(book) + on_cover(book, "Non-structural parts"))
    assert with_parts >= {"portfolio", "mixed", "large town", "rarely replaced"}


def test_the_sheets_add_up_to_the_cover(studies, books):
    for name, book in books.items():
        works = rows_of(book, "Works")
        end = next((at for at, row in enumerate(works) if row[0].startswith("Non-structural")), None)
        assert sum(row[5] for row in works[:end] if row[2]) == to_the_yen(total(book)), name
        assert sum(column(book, "Overheads", "Total")) == to_the_yen(billed(book)), name
        charges = ("Temporary works", "Site management", "General overheads", "Tax")
        on_top = sum(amount or 0 for head in charges for amount in column(book, "Overheads", head))
        for sheet in ("Items", "Trades") if name != "large town" else ():
            lines = [row[5] for row in rows_of(book, sheet) if row[2] or row[0] == "Replacement (expected)"]
            assert sum(lines) + on_top == to_the_yen(billed(book)), (name, sheet)


def test_what_is_shown_without_recalculating_is_the_same(studies, books):
    for name, results in studies.items():
        for sheet in opened(results, rows_per_sheet=40):
            for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, int | float)):
                computed = books[name][sheet.title][cell.coordinate].value
                assert computed == pytest.approx(cell.value, abs=1e-5, rel=1e-12), (name, sheet.title, cell.coordinate)


def test_the_bill_can_be_checked_with_a_calculator(studies, books):
    small = 0
    for name, book in books.items():
        cents = 100 if name.endswith("dollars") else 1
        for _, _, quantity, unit, price, amount, remark, *_ in (row for row in rows_of(book, "Items") if row[4]):
            if unit is None:  # a chance
                assert amount == pytest.approx(quantity * price, abs=0.501 / cents)
                continue
            assert quantity > 0 or remark == "Expected"
            assert quantity == round(
                quantity, 3 if remark == "Expected" else {"each": 0, "m³": 2}.get(unit, 1 + (quantity < 1))
            )
            assert round(amount * cents) == math.floor(Decimal(str(quantity)) * Decimal(str(price)) * cents)
            small += quantity < 0.05
        for sheet in ("Items", "Trades"):
            lines = 0
            for row in rows_of(book, sheet):
                if row[0] in ("Direct cost", "Total"):
                    assert (lines, name) == (round(row[5] * cents), name)
                    lines = 0
                elif row[3]:
                    lines += round(row[5] * cents)
    assert small


def test_the_lines_from_direct_cost_to_total(studies):
    states = studies["portfolio"].buildings
    lines = {row[0]: row[5] for row in rows_of(opened(studies["portfolio"], "ja"), "種目別内訳")}
    steps = [
        ("直接工事費 計", "共通仮設費"),
        ("純工事費", "現場管理費"),
        ("工事原価", "一般管理費等"),
        ("工事価格", "消費税等相当額"),
    ]
    order = [*(name for step in steps for name in step), "工事費", "合計", "予算計上額（非構造部材を含む）"]
    assert [name for name in lines if name in order] == order
    for (base, charge), then in zip(steps, order[2::2], strict=False):
        assert lines[base] + lines[charge] == lines[then]
    assert (lines["工事価格"] % 1000, lines["消費税等相当額"]) == (0, lines["工事価格"] / 10)
    assert lines["工事費"] == pytest.approx(
        states["total_cost"][states["cost_basis"] != "replacement"].sum(), rel=0.002
    )
    assert lines[order[-1]] == to_the_yen(states["total_cost_with_nonstructural"].sum())


def test_repairs_on_the_way_are_works_of_their_own(studies, books):
    results, shown = studies["repaired between"], cover(books["repaired between"])
    last = results.buildings.query("event == 'b'").groupby("scenario")["total_cost"].sum()
    assert shown["Of the total, after the last event"] == to_the_yen(last["twice"])
    assert sum("Repair between" in str(row[1]) for row in rows_of(books["repaired between"], "Works")) == 2
    assert not any("Repair between" in str(row[1]) for row in rows_of(books["repaired between"], "Other states"))


def test_an_expected_bill_is_the_mean_of_the_bills(studies, books):
    results, book = studies["group"], books["group"]
    items = {row[0]: row for row in rows_of(book, "Items")}
    assert items["Surface sealing"][2] == round(results.bill.query("method == 'seal'")["quantity"].sum() / 4, 3)
    assert items["Replacement (expected)"][2:6] == (0.25, None, 5000 * 462_650, 5000 * 462_650 / 4)
    for head, name in (("Temporary works", "temporary_works_cost"), ("Site management", "site_management_cost")):
        assert column(book, "Overheads", head) == [pytest.approx(results.buildings[name].mean(), abs=1)]
    assert cover(book)["Chance of replacement"] == "25 %"
    assert any("no contractor's bill" in label for label in cover(book))
    assert any("an effective one" in row[0] for row in rows_of(book, "Overheads"))
    assert "Schedule" not in book.sheetnames
    assert "Total, with tax (expected): a lower bound" in cover(books["group unpriced"])


def test_a_rare_replacement_is_billed_though_no_example_has_it(studies, books):
    results, book = studies["rarely replaced"], books["rarely replaced"]
    (group,) = results.groups.itertuples()
    line = next(row for row in rows_of(book, "Items") if row[0] == "Replacement (expected)")
    assert (line[2], line[4]) == pytest.approx((group.replace_share, 4800 * 429_600))
    assert column(book, "Examples", "Cost of this run") == to_the_yen(list(results.scenarios["total_cost"]))
    assert total(book) > 5 * results.scenarios["total_cost"].median()
    assert any("above its range" in label for label in cover(book)) == (group.total_cost_mean > group.total_cost_p90)


def test_examples_are_headed_so_and_feed_no_sum(studies):
    book = opened(studies["group"], cached=False)
    examples = [sheet for sheet in book if sheet.title.startswith("Example")]
    assert [sheet["A1"].value[:7] for sheet in examples] == ["Example"] * 2
    assert "C1" in [row[2] for row in rows_of(book, "Example schedule")]
    cells = [cell for sheet in book if sheet not in examples for row in sheet.iter_rows() for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert formulas
    assert not any("Example" in formula for formula in formulas)


def test_only_a_group_whose_runs_differ_has_an_expected_bill(studies, books):
    book = opened(studies["mixed"], cached=False)
    rows = {row[0]: row for row in rows_of(book, "Overheads")}
    assert [rows[name][1].split()[0] for name in "PQR"] == ["Expected", "Scenario", "Scenario"]
    assert [str(rows[name][4]).startswith("=ROUND(EXP") for name in "PQR"] == [False, True, True]
    assert [row[0][0] for row in rows_of(book, "Schedule") if "(Scenario" in str(row[0])] == ["Q", "R"]
    assert "Expected values, g" in [row[1] for row in rows_of(book, "Other states") if row[0] == "Q"]


def test_a_stock_has_its_screening_part_and_names_what_is_left_out(studies, books):
    groups, book = studies["large town"].groups.query("group == 'main'"), books["large town"]
    generated = groups["total_cost_mean"][groups["inventory"] == "generated"].sum()
    assert cover(book)["Of the total, screening estimates"] == to_a_few_yen(generated, len(groups))
    row = next(row for row in rows_of(book, "Totals") if row[:2] == ("Expected total", "main"))
    assert row[4] == to_a_few_yen(generated, len(groups))
    assert all(count in row[5] for count in ("1 faulty", "2 non-RC"))
    assert row[5] in cover(book)
    assert "Summary 2" in book.sheetnames
    marks = dict(zip(column(book, "Summary", "Building"), column(book, "Summary", "Remarks"), strict=True))
    assert ["Screening" in marks[building] for building in ("B0", "B1")] == [True, False]


def test_a_large_stock_has_no_examples_and_says_so(books):
    for name, has_examples in (("town", True), ("large town", False)):
        assert any(sheet.startswith("Example") for sheet in books[name].sheetnames) == has_examples
        assert any("left out of a workbook of more than" in label for label in cover(books[name])) != has_examples
    assert any(row[0].endswith("other building(s)") for row in rows_of(books["large town"], "Works"))


@pytest.mark.parametrize("detailed", [100, 0])
def test_a_changed_price_runs_through_an_expected_bill(tmp_path, monkeypatch, detailed):
    monkeypatch.setattr(scope, "DETAILED_BUILDINGS", detailed)
    flat = {"costs": {"overheads": "flat"}}
    before = in_a_group()
    live = {"flat": opened(in_a_group(flat), cached=False), "effective": opened(before, cached=False)}
    for book in live.values():
        next(row[3] for row in rows_of(book, "Prices", False) if row[3].value == 1100).value = 3300
    books = all_recalculated(live, tmp_path)
    again = in_a_group(flat, prices=[{"method": "scaffold", "unit": "m2", "unit_price": 3300}])
    assert total(books["flat"]) == to_a_few_yen(again.scenarios["total_cost"].mean())
    # At fixed rates the repairs' total grows as their direct cost does.
    repairs = before.buildings.query("cost_basis != 'replacement'")
    more = 2 * before.bill.query("method == 'scaffold'")["cost"].sum() / repairs["direct_cost"].sum()
    assert more > 0.01
    expected = before.scenarios["total_cost"].mean() + more * repairs["total_cost"].sum() / 4
    assert total(books["effective"]) == to_a_few_yen(expected)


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
    again = opened(changed, rows_per_sheet=30)
    assert column(book, "Overheads", "Total") == to_the_yen(column(again, "Overheads", "Total"))
    assert total(book) == pytest.approx(changed.portfolio["total_cost"][0], rel=1e-4)


def test_a_changed_quantity_runs_through_with_its_overheads(tmp_path):
    def study(count):
        return assess([COLUMN | {"count": count}], drift(0.008), {"costs": {"duration_months": 3}})

    before, after = study(40), study(120)
    assert before.buildings["site_management_rate"][0] != after.buildings["site_management_rate"][0]
    scheduled, typed = opened(before, cached=False), opened(before, cached=False)
    for cell in next(row for row in rows_of(scheduled, "Schedule", False) if row[2].value == "C1")[6:-1]:
        cell.value = cell.value and 3 * cell.value
    sealed_m = round(before.bill.set_index("method")["quantity"]["seal"], 1)
    next(row for row in rows_of(typed, "Items", False) if row[0].value == "Surface sealing")[2].value = sealed_m + 10
    books = all_recalculated({"scheduled": scheduled, "typed": typed}, tmp_path)
    assert billed(books["scheduled"]) == to_the_yen(billed(opened(after)))
    assert rows_of(books["typed"], "Overheads")[0][3] == rows_of(opened(before), "Overheads")[0][3] + 10 * 600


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
    for name in studies.keys() - {"town", "large town"}:
        assert "Not in the schedule" not in {row[6] for row in rows_of(books[name], "Items")}, name


def test_users_text_stays_text(studies):
    book = opened(studies["names"], cached=False)
    for sheet, at in (("Summary", 0), ("Schedule", 2)):
        cells = [row[at] for row in rows_of(book, sheet, False) if row[2].value]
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
