"""`crackcost risk`, its documents, and its page in the app."""

import shutil
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crackcost
from app.served import Server, User
from crackcost.outputs.wording import Wording
from crackcost.resources import INVENTORIES
from risk.owner import HAZARD, NEW, OLD, risk
from risk.test_hazard_input import jshis
from studies import COLUMN, contents, drift, run, text_of, write_study

AWKWARD = "=1+1 <b>港</b> & #'\""


@pytest.fixture(scope="module")
def example(tmp_path_factory, kept_curves):
    out = tmp_path_factory.mktemp("risk")
    printed = run("risk", INVENTORIES / "risk", "--out", out, "--limit", "1.8億", "--cache", kept_curves)
    return crackcost.Results.open(out), printed


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_document_opens_with_the_same_answer(example, lang):
    (results, printed), say = example, Wording(lang, "JPY")
    total = results.risk["annual_loss_with_nonstructural"].sum()
    written = {path.suffix: path for path in results.report(lang)}
    first_page = "".join(text_of(written[".pdf"].read_bytes()).split())
    for text in (say("risk_a_year", say.about(total)), say("risk_no_stock_pml"), say("risk_pml_is", 90, 475)):
        assert "".join(text.split()) in first_page
    answer, buildings, *_ = book = openpyxl.load_workbook(written[".xlsx"])
    assert answer["B3"].value == pytest.approx(total, abs=1) and len(book.sheetnames) == 5
    assert sum(row[2] for row in buildings.iter_rows(3, 7, values_only=True)) == pytest.approx(total)
    assert all(Wording("en", "JPY").about(total) in text for text in (printed, repr(results), results._repr_html_()))


def test_python_gives_the_commands_tables(example, tmp_path):
    saved = crackcost.risk(INVENTORIES / "risk", limit=1.8e8).save(tmp_path)
    for name in crackcost.results.RISK_TABLES:
        pd.testing.assert_frame_equal(saved.table(name), example[0].table(name), check_exact=True)


def test_the_exported_functions_are_the_loss_curves(example):
    results, _ = example
    functions = ElementTree.parse(results.folder / "openquake/vulnerability.xml").findall(".//{*}vulnerabilityFunction")
    for function, row in zip(functions, results.risk.itertuples(), strict=True):
        levels, ratios, spreads = (np.array(each.text.split(), float) for each in function)
        assert function.get("id") == row.building and len(spreads) == len(levels) and ratios.max() <= 1
        assert 100 * np.interp(row.pgv_475_cms, levels, ratios) == pytest.approx(row.mean_loss_475_pct, rel=0.05)


def test_faulty_and_awkward_buildings(tmp_path, kept_curves):
    rows = [OLD | {"building": AWKWARD}, NEW | {"storeys": "many"}, NEW | {"building": "shed", "structure": "S"}]
    options = [{"building": AWKWARD, "name": AWKWARD, "is_index": 0.7, "cost": 1e7}]
    study, out = write_study(tmp_path / "study", buildings=rows, hazard=HAZARD, retrofits=options), tmp_path / "out"
    assert "1 faulty" in run("risk", study, "--out", out, "--cache", kept_curves, code=3)
    text = text_of((out / "reports/risk.pdf").read_bytes())
    assert "<b>港</b>" in text and "1 faulty building(s) missing" in text and "shed" in text
    cell = openpyxl.load_workbook(out / "risk.xlsx")["Retrofits"]["C3"]
    assert (cell.value, cell.data_type) == (AWKWARD, "s")
    assert pd.read_csv(out / "openquake/taxonomies.csv")["taxonomy"][0].isascii() and (out / "errors.csv").is_file()


def test_members_without_a_floor_area_have_a_lower_bound_and_no_pml(tmp_path):
    tables = {"members": [COLUMN | {"count": 6}], "storeys": [{"storey": 1, "weight_kn": 4000}], "hazard": HAZARD}
    printed = run("risk", write_study(tmp_path / "study", **tables), "--out", tmp_path / "out")
    assert "At least" in printed and "no replacement cost" in printed and not (tmp_path / "out/openquake").exists()
    assert crackcost.Results.open(tmp_path / "out").risk["pml_pct"].isna().all()


def test_the_two_kinds_of_result_are_kept_apart(example, tmp_path):
    of_risk, study = shutil.copytree(example[0].folder, tmp_path / "risk"), tmp_path / "study"
    before = contents(of_risk)
    write_study(study, members=[COLUMN], responses=drift(0.01))
    assert "cannot share a folder" in run("assess", study, "--out", of_risk, code=2)
    for command, *options in (("budget", "--limit", 1), ("compare",), ("claim",), ("explain", "--member", "C1")):
        assert "holds no earthquake" in run(command, of_risk, *options, code=2)
    assert contents(of_risk) == before
    assert "no hazard table" in run("risk", study, "--out", tmp_path / "out", code=2)
    only_hazard = write_study(tmp_path / "ahead", buildings=[NEW], hazard=HAZARD)
    assert "Run `crackcost risk`" in run("assess", only_hazard, "--out", tmp_path / "out", code=2)
    assert "No faults" in run("check", only_hazard)


@pytest.mark.parametrize("options", [{"years": -1}, {"years": 2.5}, {"limit": 1e8}, {"limit": float("nan")}])
def test_bad_options(options):
    with pytest.raises(crackcost.InputError, match=f"--{next(iter(options))}"):
        risk(**options)


def test_from_dropping_a_curve_to_a_downloaded_report(tmp_path):
    ledger = pd.DataFrame([OLD | {"vs30_ms": 400}]).to_csv(index=False).encode()
    with Server(tmp_path / "studies") as server, User(tmp_path) as user:
        user.browser.get(server.address)
        user.fill("name", "ahead")
        user.drop({"ledger.csv": ledger})
        user.press("Risk")
        user.drop({"hzcv.json": jshis().encode()})
        assert user[".drop .lead"].text == "Hazard curve: hzcv.json"
        for is_index in ("0.3", "0.7"):
            user.fill("is_index", is_index)
            user.fill("cost", "6000万")
            user.press("Add this option")
        assert "below the building's own Is" in user["p.problem"].text
        user.press("Set aside")
        user.fill("limit", "1億")
        user.press("Run")
        stored = crackcost.Results.open(server.folder / "ahead" / "risk-results")
        assert stored.retrofits[["is_index", "cost", "funded"]].to_numpy().tolist() == [[0.7, 6e7, True]]
        answer = Wording("en", "JPY").about(stored.risk["annual_loss_with_nonstructural"][0]) + " a year"
        assert user[".answer .figure"].text == answer
        assert answer in text_of(user.download("#download-report").read_bytes())
        assert user.download("#download-openquakevulnerability").name == "vulnerability.xml"
        assert answer in server.ask("/risk", at="ahead/risk-results").text
        assert server.ask("/overview", at="ahead/risk-results").status == 303
