import base64
import io
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fontTools.ttLib import TTFont
from pypdf import PdfReader

import crackcost
from crackcost.budget import plan_budget
from crackcost.outputs import reports
from crackcost.outputs.maps import MAP, map_files
from crackcost.outputs.reports.figures import Plot
from crackcost.outputs.wording import Wording
from crackcost.resources import INVENTORIES
from outputs.made_up_stock import ledger, results_of
from studies import CASES, COLUMN, assess, storeys_of, up_to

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
@pytest.mark.parametrize("renderer", ["weasyprint", "plutoprint"])
def test_long_names_stay_inside_the_margins(name, renderer, monkeypatch):
    monkeypatch.setenv("CRACKCOST_PDF", renderer)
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


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("renderer", ["weasyprint", "plutoprint"])
def test_page_one_is_never_blank_and_no_page_is_nearly_so(seed, renderer, monkeypatch):
    """From a first page with room to spare to one that runs over by half."""
    monkeypatch.setenv("CRACKCOST_PDF", renderer)
    random = np.random.default_rng(seed)
    lang, name = ("en", "ja")[seed % 2], ("Long name ", "見本市立第二小学校")[seed % 2] * int(random.integers(1, 14))
    cautions = [f"{at} " + "check this " * int(random.integers(2, 30)) for at in range(int(random.integers(0, 5)))]
    storeys = int(random.integers(1, 9))
    members = [
        row | {"caution": cautions[at % len(cautions)] if cautions else ""}
        for at, row in enumerate(up_to(storeys, COLUMN))
    ]
    results = assess(members, storeys_of(storeys, peak_drift=random.uniform(0.002, 0.04)), buildings=[{"name": name}])
    first, *others = pages(reports.building_report(results, "building", lang))
    assert Wording(lang, "JPY")("budget_sum") in first
    assert all(len(page.splitlines()) > 6 for page in others[:-1])


def test_the_ledger_row_whose_first_page_was_blank():
    results = crackcost.assess(CASES / "documents/blank-first-page")
    assert "予算計上額" in pages(reports.building_report(results, "1", "ja"))[0]


def test_lines_that_coincide_are_drawn_side_by_side():
    plot = Plot(250, 165, (0, 2), (0, 100), "", "")
    plot.lines_apart([np.array([0, 50, 100]), np.array([0, 50]), np.array([0, 50, 20])], "abc", 1.3)
    downs = [[float(point.split(",")[1]) for point in path.split()] for path, _, _ in plot.paths]
    assert np.diff(sorted(each[1] for each in downs)) == pytest.approx([1.8, 1.8], abs=0.11)
    # The middle one, and those that meet no other, lie where they belong: 14 points from the top, 22 from the foot.
    assert (downs[1][1], downs[0][2]) == (78.5, 14)
