import base64
import io
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import weasyprint
from fontTools.ttLib import TTFont
from pypdf import PdfReader

import crackcost
from crackcost.budget import plan_budget
from crackcost.outputs import reports
from crackcost.outputs.maps import MAP, map_files
from crackcost.resources import INVENTORIES, TEMPLATES
from outputs.made_up_stock import ledger, results_of
from studies import COLUMN

EXACT = re.compile(r"\d,\d{3},(?!000)\d{3}")


def pages(document):
    return [page.extract_text() for page in PdfReader(io.BytesIO(document.content)).pages]


@pytest.fixture(scope="module")
def portfolio():
    return crackcost.assess(INVENTORIES / "portfolio")


@pytest.mark.parametrize(("lang", "rough"), [("en", "Rough range"), ("ja", "金額の幅（目安）")])
def test_page_one_is_rounded_and_the_bill_exact(portfolio, lang, rough):
    total = portfolio.buildings.set_index("building")["total_cost"]["D"]
    documents = [
        reports.building_report(portfolio, "D", lang),
        reports.comparison_report(portfolio, "D", lang, None),
        reports.portfolio_report(portfolio, lang),
        reports.portfolio_report(portfolio, lang, plan_budget(portfolio, 1e7)),
    ]
    for first, *rest in map(pages, documents):
        assert rough in first
        assert not EXACT.search(first)
        assert f"{total:,.0f}" in "".join(rest)
        assert not re.search(r"[a-z]_[a-z]|parquet", first + "".join(rest))


def test_the_budget_names_the_heavy_building_that_it_leaves_unfunded(portfolio):
    name = portfolio.buildings.set_index("building")["name"]["D"]
    short, ample = (pages(reports.portfolio_report(portfolio, "en", plan_budget(portfolio, x)))[0] for x in (3e7, 1e9))
    assert "leaves 1 building(s) unfunded" in short and name in short
    assert name not in ample


@pytest.mark.parametrize("name", ["W" * 200, "long name " * 20, "長" * 200], ids=["unbroken", "spaced", "japanese"])
def test_long_names_stay_inside_the_margins(name):
    name, names = name.strip(), [name.strip() + end for end in "12"]
    members = [COLUMN | {"building": each, "member": name, "x_mm": 0, "y_mm": 0, "grid": name} for each in names]
    responses = [{"scenario": each, "event": name, "storey": 1, "direction": "x", "peak_drift": 0.04} for each in names]
    results = crackcost.assess(members=pd.DataFrame(members), responses=pd.DataFrame(responses))
    for document in (
        reports.building_report(results, names[0], "en"),
        reports.comparison_report(results, names[0], "ja", None),
        reports.portfolio_report(results, "en", plan_budget(results, 1)),
    ):
        words = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=document.content, capture_output=True).stdout
        # A4 is 595 points wide, and its margins 42.5.
        assert max(map(float, re.findall(rb'xMax="([\d.]+)"', words))) < 556
        assert all(len(page.splitlines()) > 6 for page in pages(document))


def test_a_result_without_dimensions_says_why_nothing_is_drawn():
    results = crackcost.Results.open(Path(__file__).parents[1] / "released/format_1/responses/results")
    text = " ".join("".join(pages(reports.building_report(results, "building", "en"))).split())
    assert all(part in text for part in ["No elevation can be drawn", "No plan can be drawn", "Crack length, all"])


def test_the_map_carries_the_characters_that_it_uses():
    page = map_files(results_of(ledger(3).assign(name="鷹巣小学校")), "ja")[MAP].decode()
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"font/woff;base64,([^\"]+)", page)[1])))
    carried = set(map(chr, font.getBestCmap()))
    assert set("鷹巣小学校被害分布図万億円") <= carried
    assert len(carried) < 1000


def test_a_first_page_that_only_just_fits_is_not_left_blank():
    css = (TEMPLATES / "report.css").read_text(encoding="utf-8")
    for half_mm in range(500, 516):
        html = f"""<style>{css}</style><div class="page-height"></div><div class="first-page">
            <div style="height: {half_mm / 2}mm">Answer</div>
            <div class="keep"><div>Chart</div><p class="small note">Legend</p></div>
            </div><div class="details">Bill</div>"""
        assert "Answer" in PdfReader(io.BytesIO(weasyprint.HTML(string=html).write_pdf())).pages[0].extract_text()
