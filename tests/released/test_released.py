"""format_1/ was written by commit f020b57, and commit_19f22b4/ by that one. Neither is ever written again."""

import io
import json
import shutil
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import crackcost
from crackcost.messages import catalogue
from crackcost.outputs.workbook import estimate_workbook
from crackcost.settings import Settings
from released import interface
from studies import run, text_of

RELEASES = Path(__file__).parent
GIVEN = [f"format_1/{name}" for name in ("responses", "motions", "survey", "portfolio")]
LEDGER, INSPECTION = "commit_19f22b4/ledger", "commit_19f22b4/inspection"
EXPORTS = ["commit_19f22b4/export_en", "commit_19f22b4/export_ja"]
KINDS = [*GIVEN, LEDGER, INSPECTION, *EXPORTS]
TABLE_COUNTS = {"format_1": 15, "commit_19f22b4": 17}
MEMBER_KEYS = ["building", "scenario", "event", "member", "direction"]
pytestmark = pytest.mark.filterwarnings("ignore::crackcost.MissingBuildingsWarning")


def stored_run(kind):
    return json.loads((RELEASES / kind / "results" / "run.json").read_text(encoding="utf-8"))


def stored_tables(kind):
    return {folder.stem: pd.read_parquet(folder) for folder in (RELEASES / kind / "results").glob("*.parquet")}


@cache
def assess_again(kind):
    return crackcost.assess(RELEASES / kind / "study", samples=stored_run(kind)["samples"])


def copied_results(kind, tmp_path):
    return shutil.copytree(RELEASES / kind / "results", tmp_path / "results")


def rows_of(table, columns):
    return set(table[columns].itertuples(index=False, name=None))


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for each in value for found in key_paths(each, f"{path}[]")}
    if isinstance(value, dict):
        return {path}.union(*(key_paths(each, f"{path}.{key}") for key, each in value.items()))
    return {path}


@pytest.mark.parametrize("file", sorted(RELEASES.glob("*/interface.txt")), ids=lambda file: file.parent.name)
def test_nothing_public_is_gone_and_nothing_more_is_required(file):
    released = set(file.read_text(encoding="utf-8").splitlines())
    today = set(interface.statements())
    assert sorted(line for line in released - today if " requires " not in line) == []
    owners = released | {" ".join(line.split()[:2]) for line in released}
    owners |= {f"table {line.split()[1]}" for line in released if line.startswith("table ")}
    assert (
        sorted(line for line in today - released if " requires " in line and line.split(" requires ")[0] in owners)
        == []
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_result_opens_whole(kind):
    results, tables = crackcost.Results.open(RELEASES / kind / "results"), stored_tables(kind)
    assert len(tables) == TABLE_COUNTS[Path(kind).parent.name]
    for name, stored in tables.items():
        pd.testing.assert_frame_equal(results.table(name)[stored.columns], stored, check_exact=True, obj=name)
    assert key_paths(stored_run(kind)) <= key_paths(results.run)
    assert Settings.model_validate(results.run["settings"]).costs.currency == "JPY"


@pytest.mark.parametrize("kind", KINDS)
def test_documents_from_a_stored_result(kind, tmp_path):
    folder, tables = copied_results(kind, tmp_path), stored_tables(kind)
    if len(tables.get("groups", ())):
        costliest = tables["groups"]["total_cost_mean"].idxmax()
        building, total = tables["groups"].loc[costliest, ["building", "total_cost_mean"]]
    else:
        building, total = tables["scenarios"].loc[0, ["building", "total_cost"]]
    run("report", folder, "--building", building)
    assert f"{total:,.0f}" in text_of((folder / f"reports/{building}.pdf").read_bytes())
    assert f"{total:,.0f}" in run("compare", folder, "--building", building)
    run("budget", folder, "--limit", "1e12")
    plan = pd.read_csv(folder / "budget.csv")
    assert plan["funded"][plan["total_cost"] > 0].all() and plan["funded"].any()
    assert {path.stem for path in folder.glob("reports/*.pdf")} == {building, f"comparison-{building}", "budget"}


def test_a_stored_portfolio_gets_all_its_documents_in_japanese(tmp_path):
    folder = copied_results("format_1/portfolio", tmp_path)
    workbook = (folder / "estimate.xlsx").read_bytes()
    run("report", folder, "--lang", "ja")
    assert {path.stem for path in folder.glob("reports/*.pdf")} == {"portfolio", "B", "D", "E"}
    assert (folder / "estimate.xlsx").read_bytes() == workbook
    assert "細目別内訳" in openpyxl.load_workbook(folder / "estimate.ja.xlsx").sheetnames


def test_a_stored_ledger_gets_all_its_documents_and_its_map_in_japanese(tmp_path):
    folder = copied_results(LEDGER, tmp_path)
    run("report", folder, "--lang", "ja")
    assert {path.stem for path in folder.glob("reports/*.pdf")} == {"portfolio", *"ABCDEF"}
    (page,), (places,) = folder.glob("reports/map*.html"), folder.glob("buildings*.geojson")
    assert "Retrofitted school" in page.read_text(encoding="utf-8")
    features = json.loads(places.read_text(encoding="utf-8"))["features"]
    placed = {each["properties"]["building"]: each["geometry"]["coordinates"] for each in features}
    assert set(placed) >= set("ABCDEF") and placed["D"] == [138.43, 35.03]


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_result_gets_a_workbook_with_its_totals(kind, lang):
    results = crackcost.Results.open(RELEASES / kind / "results")
    book = openpyxl.load_workbook(io.BytesIO(estimate_workbook(results, lang)), data_only=True)
    numbers = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, int | float)]
    for total in stored_tables(kind)["scenarios"]["total_cost"]:
        assert pytest.approx(total, abs=1) in numbers


@pytest.mark.parametrize("kind", [LEDGER, INSPECTION, *EXPORTS])
def test_a_stored_result_explains_its_costliest_member_of_each_kind(kind):
    results, members = crackcost.Results.open(RELEASES / kind / "results"), stored_tables(kind)["members"]
    # A sheet gives the cost of a column's two directions together.
    keys = ["kind", "building", "scenario", "event", "member"]
    costs = members.groupby(keys, as_index=False)["direct_repair_cost"].sum()
    for row in costs.loc[costs.groupby("kind")["direct_repair_cost"].idxmax()].itertuples():
        sheet = results.explain(row.member, row.building, scenario=row.scenario, event=row.event)
        assert f"{row.direct_repair_cost:,.0f}" in str(sheet)


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize(("building", "code"), [("E", "overstrength_of_era"), ("F", "no_overstrength")])
def test_a_stored_notice_of_overstrength_is_still_reported(building, code, lang, tmp_path):
    assert (building, code) in rows_of(stored_tables(LEDGER)["notices"], ["building", "code"])
    results = crackcost.Results.open(copied_results(LEDGER, tmp_path))
    (report,) = results.report(lang, [building])
    opening = catalogue(lang, "messages")[code].partition("{")[0][:40]
    assert opening and "".join(opening.split()) in "".join(text_of(report.read_bytes()).split())


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_study_still_gives_every_column(kind):
    results, tables = assess_again(kind), stored_tables(kind)
    for name, stored in tables.items():
        today = results.table(name)
        assert set(stored.columns) <= set(today.columns), name
        assert [today[column].dtype.kind for column in stored] == [each.kind for each in stored.dtypes], name
    # The default set of records is another one now.
    stored_keys = {key for key in key_paths(stored_run(kind)) if not key.startswith(".inputs.crackcost:")}
    assert stored_keys - {".lang"} <= key_paths(results.run)


@pytest.mark.parametrize("kind", GIVEN)
def test_a_stored_inventory_keeps_its_members_and_gains_none(kind):
    pd.testing.assert_frame_equal(assess_again(kind).members[MEMBER_KEYS], stored_tables(kind)["members"][MEMBER_KEYS])


@pytest.mark.parametrize("kind", [LEDGER, INSPECTION, *EXPORTS])
def test_a_stored_ledger_keeps_its_members_and_may_gain_some(kind):
    columns = [*MEMBER_KEYS, "storey", "kind", "count"]
    assert rows_of(stored_tables(kind)["members"], columns) - rows_of(assess_again(kind).members, columns) == set()


@pytest.mark.parametrize("kind", EXPORTS)
def test_a_stored_export_is_still_known_for_a_screening_estimate(kind):
    assert set(assess_again(kind).buildings["inventory"]) == {"generated"}


def test_a_stored_inspection_still_reaches_the_members_that_were_seen():
    stored, today = stored_tables(INSPECTION)["members"], assess_again(INSPECTION).members
    seen = stored[stored["source"] == "inspected"]
    assert set(seen["member"].str[1:]) == {"C1", "C2", "C3", "C4", "G1", "G2", "W1", "W2", "NW"}
    assert rows_of(today[today["source"] == "inspected"], MEMBER_KEYS) == rows_of(seen, MEMBER_KEYS)
    for mode in ("flexural", "shear"):
        columns = [*MEMBER_KEYS, f"{mode}_width_mm"]
        measured = stored[stored[f"{mode}_width_is_measured"]]
        assert rows_of(measured.round(6), columns) - rows_of(today.round(6), columns) == set()


def test_the_published_model_gives_the_same_numbers_for_given_member_drifts(tmp_path):
    study = shutil.copytree(RELEASES / "format_1/member_drifts/study", tmp_path / "study")
    # At the release's prices: the daily output of injection has been corrected since.
    prices = pd.DataFrame(stored_run("format_1/member_drifts")["prices"]["items"]).dropna(subset="width_from_mm")
    columns = ["method", "unit", "unit_price", "width_from_mm", "width_to_mm", "output_per_day"]
    prices[columns].to_csv(study / "prices.csv", index=False)
    results, tables = crackcost.assess(study), stored_tables("format_1/member_drifts")
    # A rating or a verdict is not the paper's.
    tables["buildings"] = tables["buildings"][["repair_cost", "crack_length_m"]]
    for name in ("sections", "members", "cracks", "repairs", "bill", "buildings"):
        stored = tables[name].drop(columns="item", errors="ignore")
        pd.testing.assert_frame_equal(results.table(name)[stored.columns], stored, rtol=1e-9, obj=name)
