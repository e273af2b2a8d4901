"""What the documents say of a stock of buildings: totals, screening estimates and those left out."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import crackcost
from crackcost.budget import plan_budget, ranked
from crackcost.commands.summary import summarise
from crackcost.outputs import reports
from crackcost.outputs.documents import file_stems
from crackcost.outputs.maps import GEOJSON, MAP, map_files
from crackcost.outputs.reports.portfolio import report
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import Wording
from crackcost.resources import INVENTORIES
from outputs.made_up_stock import ledger, results_of
from studies import run, text_of, write_study


@pytest.fixture(scope="module")
def town():
    buildings = ledger(40)
    buildings.loc[0, ["year", "era", "floor_area_m2"]] = np.nan, "", np.nan
    buildings.loc[2, "longitude"] = np.nan
    return results_of(buildings, groups=("main", "mild"), not_rc=["gym", "shed"], faulty=["typo"])


@pytest.fixture
def context_of(monkeypatch):
    """What the portfolio's template is given."""
    monkeypatch.setattr(report, "render", lambda template, context: context)
    return lambda results, budget=None: report.portfolio_report(results, "en", budget)


def figure(text):
    return float(text.split()[0].replace(",", ""))


def need(results, **columns):
    rows = results.groups[results.groups["group"] == "main"]
    for name, value in columns.items():
        rows = rows[rows[name] == value]
    return rows["total_cost_mean"].sum()


def test_the_breakdowns_add_up_to_the_need(town, context_of):
    context = context_of(town)
    assert figure(context["headline"].figure) == float(f"{need(town):.3g}")
    tables = [table for _, table in context["overview"]["breakdowns"]]
    assert len(tables) == 3
    area_m2 = town.buildings.drop_duplicates("building")["floor_area_m2"].sum()
    for table in tables:
        *rows, total = ([figure(cell) for cell in row[1:4]] for row in table.rows)
        assert np.sum(rows, axis=0) == pytest.approx(total, abs=1e-6)
        assert total == [40, area_m2, round(need(town))]
        assert table.more == "1 faulty building(s) missing ・ 2 non-RC building(s) not priced"
    assert tables[2].rows[-2][:2] == ("Not known", "1")


def test_the_need_says_what_non_structural_parts_would_add(town, context_of, capsys):
    main = town.groups[town.groups["group"] == "main"]
    besides = (main["total_cost_with_nonstructural_mean"] - main["total_cost_mean"]).sum()
    summarise(town)
    assert f"Not in the total: {float(f'{besides:.3g}'):,.0f} JPY" in context_of(town)["cautions"][-1]
    assert f"Not in the total: {besides:,.0f} JPY" in capsys.readouterr().out


def test_buildings_with_nothing_to_pay_for_do_not_head_the_ranking():
    table = pd.DataFrame({"benefit": [5, 0, 1, 9], "total_cost": [0, 10, 10, 10]})
    assert list(ranked(table).index) == [3, 2, 1, 0]


def test_a_collapse_in_one_scenario_of_five_is_in_the_totals_by_rating(context_of):
    results = results_of(ledger(3, level=4))
    rows = {row[0]: row for row in context_of(results)["overview"]["breakdowns"][0][1].rows}
    worst = results.scenarios.query("rating == 'collapse'")
    assert list(worst["scenario"]) == ["main #5"] * 3
    assert (rows["Collapse"][1], figure(rows["Collapse"][3])) == ("0.6", worst["total_cost"].sum() / 5)


def test_the_worst_that_nobody_has_seen_are_inspected_first(context_of):
    buildings = ledger(
        6, level=[2, 6, 3, 2, 5, -9], priority=[1.0, 1, 1, 2, 1, 9], inspected=np.arange(6) == 1, name="hall"
    )
    rows = context_of(results_of(buildings))["overview"]["inspect"].rows
    assert [row[1] for row in rows] == ["※ B4 hall", "※ B2 hall", "※ B3 hall", "※ B0 hall"]
    assert "heavy or worse in 4 of 5 scenarios" in rows[0][-2]
    assert "priority 2" in rows[2][-2]


def test_a_building_with_a_survey_is_not_sent_an_inspector(context_of):
    results = crackcost.assess(INVENTORIES / "portfolio")
    seen = set(results.members["building"][results.members["source"] == "inspected"])
    overview = context_of(results)["overview"]
    assert seen and not seen & {row[1].split()[0] for row in overview["inspect"].rows}
    assert overview["map"] is None
    assert map_files(results, "en") == {}


def test_a_budget_for_one_scenario_of_a_group_bills_that_scenario(town, context_of):
    budget = plan_budget(town, 1e12, "mild #5")
    *lines, overheads, total = (figure(row[-1]) for row in context_of(town, budget)["methods"].rows)
    direct = town.bill["cost"][town.bill["scenario"] == "mild #5"].sum()
    assert sum(lines) == pytest.approx(direct, abs=len(lines))
    assert sum(lines) + overheads == total == round(budget.spent)


@pytest.mark.parametrize(
    ("lang", "screening", "words"),
    [
        ("en", "screening estimate", ["1 faulty", "2 non-RC", "gym (S), shed (S)", "typo", "err together"]),
        ("ja", "簡易推計", ["誤りのある 1 棟", "RC造以外の 2 棟", "gym (S), shed (S)", "typo", "同じ側に偏る"]),
    ],
)
def test_reports_mark_screening_estimates_and_name_those_left_out(town, lang, screening, words):
    documents = [
        reports.portfolio_report(town, lang),
        reports.portfolio_report(town, lang, plan_budget(town, 1e12)),
        reports.building_report(town, "B0", lang),
        reports.comparison_report(town, "B0", lang, None),
        reports.building_report(town, "B1", lang),
    ]
    assert [document.warnings for document in documents] == [()] * 5
    portfolio, budget, building, comparison, given = (text_of(document.content) for document in documents)
    for text in (portfolio, budget):
        assert all(each in text for each in [screening, *words, "※ B", f"{need(town, inventory='generated'):,.0f}"])
        assert "※ B1 " not in text
    for document in documents[2:4]:
        assert all(screening in page.extract_text() for page in PdfReader(io.BytesIO(document.content)).pages)
    assert "Station 7" in building and "Station 7" in comparison
    assert screening not in given


def test_the_report_of_ten_thousand_buildings_stays_small():
    results = results_of(ledger(10_000), not_rc=[f"S{at}" for at in range(3000)])
    document = reports.portfolio_report(results, "en")
    assert len(document.content) < 300_000
    assert len(text_of(document.content)) < 20_000


def test_the_terminal_leads_to_the_total(town, capsys):
    summarise(town)
    said = capsys.readouterr().out
    assert f"Total, group main: a mean of {need(town):,.0f} JPY" in said
    assert "1 faulty building is missing from it; 2 steel, timber or masonry buildings are not priced" in said
    assert f"Screening estimates: 36 building(s), {need(town, inventory='generated'):,.0f} JPY" in said
    assert "err together" in said
    assert "B0" not in said
    summarise(results_of(ledger(2)))
    first, second = (line for line in capsys.readouterr().out.splitlines() if line.startswith("B"))
    assert first.endswith("(screening estimate)") and "screening" not in second


def test_the_comparison_table_marks_screening_estimates(town):
    marks = reports.comparison_table(town, None).groupby("building")["screening_estimate"].all()
    assert marks["B0"] and not marks["B1"]


def test_geojson_is_strict_and_has_the_longitude_first(town):
    content = json.loads(map_files(town, "en")[GEOJSON], parse_constant=pytest.fail)
    about = content["crackcost"]
    absent = [about[f"buildings_{why}"] for why in ("faulty", "not_rc", "without_coordinates")]
    assert absent == [["typo"], ["gym", "shed"], ["B2"]]
    table = pd.DataFrame([feature["properties"] for feature in content["features"]]).set_index("building")
    assert len(table) == 39
    groups = town.groups[town.groups["group"] == "main"].set_index("building").loc[table.index]
    for ours, theirs in (("total_cost", "total_cost_mean"), ("total_cost_p90",) * 2, ("heavy_share",) * 2):
        assert list(table[ours]) == pytest.approx(list(groups[theirs]), abs=0.5 * ours.startswith("total"))
    middle = town.scenarios.query("scenario == 'main #3'").set_index("building").loc[table.index]
    assert list(table["visible_damage"]) == list(middle["visible_damage"])
    first, row = content["features"][0], town.buildings.iloc[0]
    assert first["geometry"]["coordinates"] == pytest.approx([row["longitude"], row["latitude"]], abs=1e-6)
    assert [first["properties"][name] for name in ("year", "era", "screening_estimate")] == [None, None, True]
    assert first["properties"]["intensity"] == pytest.approx(town.sites["intensity"].iloc[0])


def test_a_building_called_map_has_a_file_of_its_own():
    assert not {"map"} & {stem.casefold() for stem in file_stems(["map", "Map"]).values()}


def test_a_share_is_never_rounded_to_nothing_or_to_all():
    shares = [share_text(part, 1000, Wording("en", "JPY")) for part in (0, 1, 500, 999, 1000)]
    assert shares == ["0 %", "< 1 %", "50 %", "> 99 %", "100 %"]


def test_steel_is_no_fault_and_the_map_is_written_without_reports(tmp_path):
    row = {"storeys": 2, "floor_area_m2": 600, "year": 1990, "latitude": 37.5, "longitude": 140.5, "structure": "RC"}
    buildings = [row | {"building": "map"}, row | {"building": "gym", "structure": "S"}]
    study = write_study(tmp_path / "study", buildings=buildings, earthquakes=[{"scenario": "main", "pgv_cms": 60}])
    out = tmp_path / "out"
    said = run("assess", study, "--out", out, "--no-report")
    assert "(1 steel, timber or masonry building is not priced)" in said
    assert not (out / "errors.csv").exists()
    written = {name: (out / name).read_bytes() for name in (GEOJSON, MAP)}
    for name in written:
        (out / name).unlink()
    run("report", out)
    assert {name: (out / name).read_bytes() for name in written} == written
    assert "not of RC" in run("report", out, "--building", "gym", code=2)
    assert "Screening estimates: 1" in run("budget", out, "--limit", 10**9)
    assert list(pd.read_csv(out / "budget.csv")["screening_estimate"]) == [True]

    write_study(study, buildings=[*buildings, row | {"building": "typo", "floor_area_m2": -1}])
    assert "(1 faulty building is missing from it; 1 steel" in run("assess", study, "--out", out, "--no-report", code=3)
    assert list(pd.read_csv(out / "errors.csv")["building"]) == ["typo"]
