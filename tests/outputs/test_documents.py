import openpyxl
import pandas as pd
import pytest

import crackcost
from crackcost.budget import plan_budget
from crackcost.commands.inspection_sheet import write_inspection_sheet
from crackcost.commands.starter import write_starter
from crackcost.outputs import reports
from crackcost.resources import INVENTORIES, config_entries
from studies import COLUMN, drift, run, text_of, write_study

NAMES = ["=1+1", "<b>", "../x"]


@pytest.fixture(scope="module")
def portfolio():
    return crackcost.assess(INVENTORIES / "portfolio", samples=100)


@pytest.mark.parametrize(
    ("lang", "terms"),
    [("en", ["indicative", "not a safety inspection"]), ("ja", ["内訳書", "損傷度", "耐震性能残存率"])],
)
def test_reports_hold_the_totals_and_lack_no_glyph(portfolio, caplog, lang, terms):
    sequences = crackcost.assess(INVENTORIES / "sequences")
    documents = [
        reports.building_report(portfolio, "E", lang),
        reports.comparison_report(sequences, "office", lang, "two shocks"),
        reports.portfolio_report(portfolio, lang, plan_budget(portfolio, 3e7)),
    ]
    building, comparison, budget = (text_of(document.content) for document in documents)
    assert [document.warnings for document in documents] == [()] * 3
    assert not [record for record in caplog.records if record.name == "weasyprint" and record.levelname != "INFO"]
    total = portfolio.buildings.set_index("building")["total_cost"]["E"]
    assert all(term in building for term in [*terms, "南小学校", f"{total:,.0f}"])
    assert all(f"{total:,.0f}" in comparison for total in sequences.scenarios["total_cost_repaired_between"])
    assert f"{portfolio.portfolio['total_cost'][0]:,.0f}" in budget


def test_a_character_that_the_font_lacks_is_shown_and_reported():
    results = crackcost.assess(members=pd.DataFrame([COLUMN | {"building": "한"}]), responses=pd.DataFrame(drift(0)))
    document = reports.building_report(results, "한", "en")
    assert "[U+D55C]" in text_of(document.content)
    assert "U+D55C" in document.warnings[0]


def test_users_text_stays_text(tmp_path):
    members = [COLUMN | {"building": name, "member": name} for name in NAMES]
    study, out = (
        write_study(tmp_path / "study", members=members, responses=drift(0.01, scenario="<i>")),
        tmp_path / "out",
    )
    run("assess", study, "--out", out)
    run("budget", out, "--limit", "1,000,000")
    assert {path.name for path in tmp_path.iterdir()} == {"study", "out"}
    pdfs = {file.name: text_of(file.read_bytes()) for file in (out / "reports").iterdir()}
    assert len(pdfs) == 5
    assert all(name in pdfs["portfolio.pdf"] for name in [*NAMES, "<i>"])
    assert list(pd.read_csv(out / "budget.csv")["building"]) == ["'=1+1", "<b>", "../x"]


def test_later_documents_keep_the_language_and_an_edited_workbook(tmp_path):
    study, out = write_study(tmp_path / "study", members=[COLUMN], responses=drift(0.01)), tmp_path / "out"
    run("assess", study, "--out", out, "--lang", "ja", "--no-report")
    run("budget", out, "--limit", 10**7)
    assert "耐震性能残存率" in text_of((out / "reports" / "budget.pdf").read_bytes())
    run("report", out, "--lang", "en")
    assert "Summary" in openpyxl.load_workbook(out / "estimate.en.xlsx").sheetnames
    (out / "estimate.xlsx").write_text("edited")
    assert "has been edited" in run("report", out)
    assert (out / "estimate.xlsx").read_text() == "edited"


@pytest.mark.parametrize("xlsx", [False, True])
def test_the_starter_and_its_inspection_sheet_run(tmp_path, xlsx):
    write_starter(tmp_path, xlsx)
    sheet, *_ = write_inspection_sheet(tmp_path, xlsx, False, None, "en")
    expected = crackcost.assess(INVENTORIES / "starter").buildings["total_cost"]
    assert list(crackcost.assess(tmp_path).buildings["total_cost"]) == list(expected)
    filled = (pd.read_excel(sheet, engine="openpyxl") if xlsx else pd.read_csv(sheet)).assign(damage_class="II")
    (filled.to_excel if xlsx else filled.to_csv)(sheet, index=False)
    assert list(crackcost.assess(tmp_path).buildings["source"]) == ["responses", "survey"]
    with pytest.raises(crackcost.InputError, match="already there"):
        write_starter(tmp_path, xlsx)


@pytest.mark.parametrize(
    "name",
    [
        "settings",
        "members",
        "damage",
        "calibration",
        "limits",
        "stbridge",
        "nonstructural",
        "inspection",
        "labour",
        "claim",
    ],
)
def test_every_default_has_a_unit_and_a_source(name):
    def leaves(table):
        return (
            [table]
            if "source" in table or "value" in table
            else [leaf for part in table.values() for leaf in leaves(part)]
        )

    assert all(leaf["unit"] and leaf["source"] for leaf in leaves(config_entries(name)))
