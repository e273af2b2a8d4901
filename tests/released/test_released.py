"""Format 1. The files in format_1/ were written by commit f020b57, and are never written again."""

import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

import crackcost
from crackcost.settings import Settings
from released import interface
from studies import run

RELEASE = Path(__file__).with_name("format_1")
KINDS = ["responses", "motions", "survey", "portfolio"]
pytestmark = pytest.mark.filterwarnings("ignore::crackcost.MissingBuildingsWarning")


def stored_run(kind):
    return json.loads((RELEASE / kind / "results" / "run.json").read_text(encoding="utf-8"))


def stored_tables(kind):
    return {folder.stem: pd.read_parquet(folder) for folder in (RELEASE / kind / "results").glob("*.parquet")}


def assess_again(kind, settings=None):
    return crackcost.assess(RELEASE / kind / "study", samples=stored_run(kind)["samples"], settings=settings)


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for each in value for found in key_paths(each, f"{path}[]")}
    if isinstance(value, dict):
        return {path}.union(*(key_paths(each, f"{path}.{key}") for key, each in value.items()))
    return {path}


def test_nothing_public_is_gone_and_nothing_more_is_required():
    released = set((RELEASE / "interface.txt").read_text(encoding="utf-8").splitlines())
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
    results, tables = crackcost.Results.open(RELEASE / kind / "results"), stored_tables(kind)
    assert len(tables) == 15
    for name, stored in tables.items():
        pd.testing.assert_frame_equal(results.table(name)[stored.columns], stored, check_exact=True, obj=name)
    assert key_paths(stored_run(kind)) <= key_paths(results.run)
    assert Settings.model_validate(results.run["settings"]).costs.currency == "JPY"


@pytest.mark.parametrize("kind", KINDS)
def test_documents_from_a_stored_result(kind, tmp_path):
    folder = shutil.copytree(RELEASE / kind / "results", tmp_path / "results")
    scenarios = stored_tables(kind)["scenarios"]
    building, total = scenarios.loc[0, ["building", "total_cost"]]
    run("report", folder, "--building", building)
    assert f"{total:,.0f}" in "".join(
        page.extract_text() for page in PdfReader(folder / f"reports/{building}.pdf").pages
    )
    assert f"{total:,.0f}" in run("compare", folder, "--building", building)
    run("budget", folder, "--limit", "1e12")
    assert pd.read_csv(folder / "budget.csv")["funded"].all()
    assert {path.stem for path in folder.glob("reports/*.pdf")} == {building, f"comparison-{building}", "budget"}


def test_a_stored_portfolio_gets_all_its_documents_in_japanese(tmp_path):
    folder = shutil.copytree(RELEASE / "portfolio" / "results", tmp_path / "results")
    run("report", folder, "--lang", "ja")
    assert {path.stem for path in folder.glob("reports/*.pdf")} == {"portfolio", "B", "D", "E"}
    assert (folder / "estimate.xlsx").read_bytes() == (RELEASE / "portfolio/results/estimate.xlsx").read_bytes()
    assert "細目別内訳" in openpyxl.load_workbook(folder / "estimate.ja.xlsx").sheetnames


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_study_still_gives_every_column(kind):
    results, tables = assess_again(kind), stored_tables(kind)
    for name, stored in tables.items():
        today = results.table(name)
        assert set(stored.columns) <= set(today.columns), name
        assert [today[column].dtype.kind for column in stored] == [each.kind for each in stored.dtypes], name
    keys = ["building", "scenario", "event", "member", "direction"]
    pd.testing.assert_frame_equal(results.members[keys], tables["members"][keys])
    assert key_paths(stored_run(kind)) - {".lang"} <= key_paths(results.run)


def test_the_published_model_gives_the_same_numbers_for_given_member_drifts():
    results, tables = assess_again("member_drifts"), stored_tables("member_drifts")
    # A rating or a verdict is not the paper's.
    tables["buildings"] = tables["buildings"][["repair_cost", "crack_length_m"]]
    for name in ("sections", "members", "cracks", "repairs", "bill", "buildings"):
        stored = tables[name].drop(columns="item", errors="ignore")
        pd.testing.assert_frame_equal(results.table(name)[stored.columns], stored, rtol=1e-9, obj=name)
