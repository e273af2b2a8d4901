"""Each document by WeasyPrint and by PlutoPrint, page by page."""

import io
import os
import re
import subprocess
from collections import Counter

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

import crackcost
from crackcost import InputError
from crackcost.budget import plan_budget
from crackcost.commands.inspection_sheet import InspectionSheet
from crackcost.inputs.study.study import Study
from crackcost.outputs import reports
from crackcost.outputs.changes import causes
from crackcost.outputs.changes.report import changes_report
from crackcost.outputs.claim.draft import draft_claim
from crackcost.outputs.claim.report import claim_report
from crackcost.outputs.explain.document import sheet_document
from crackcost.outputs.risk.report import risk_report
from crackcost.resources import INVENTORIES, PACKAGE
from crackcost.settings import ClaimSettings
from outputs.made_up_stock import ledger, results_of
from studies import COLUMN, assess, drift, run, text_of


@pytest.fixture(scope="module")
def school():
    return crackcost.assess(INVENTORIES / "school")


def claim(school):
    draft = draft_claim(school, ClaimSettings(overhead_rate=0.15))
    return claim_report(draft, draft.schools[0], "ja")


def changes(school):
    old, new = map(
        causes.side_of, (school, crackcost.assess(INVENTORIES / "school", settings={"costs": {"price_index": 2}}))
    )
    return changes_report(old, new, causes.changes_table(old, new), "en")


def budget(_):
    town = results_of(ledger(30))
    return reports.portfolio_report(town, "en", plan_budget(town, 3e7))


DOCUMENTS = {
    "building": lambda school: reports.building_report(school, "school", "ja"),
    "portfolio": lambda _: reports.portfolio_report(results_of(ledger(30)), "ja"),
    "budget": budget,
    "comparison": lambda _: reports.comparison_report(
        crackcost.assess(INVENTORIES / "sequences"), "office", "en", None
    ),
    "calculation": lambda school: sheet_document(school.explain("1G1")),
    "claim": claim,
    "risk": lambda _: risk_report(crackcost.risk(INVENTORIES / "risk", limit=1.8e8), "ja"),
    "changes": changes,
    "form": lambda _: InspectionSheet(Study(INVENTORIES / "starter"), None, "ja").to_print(),
}


def page_texts(pdf):
    return subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode().split("\f")[:-1]


def without_footer(page, pages):
    """Only WeasyPrint's follows the building that a page is of."""
    return re.sub(rf"(?m)^{re.escape(pages[0].splitlines()[0])}: .*", "", page)


def ink(pdf, page):
    """The darkness of a page, 0 to 1."""
    arguments = ["pdftoppm", "-r", "40", "-gray", "-png", "-f", str(page), "-l", str(page)]
    return 1 - np.mean(Image.open(io.BytesIO(subprocess.run(arguments, input=pdf, capture_output=True).stdout))) / 255


def share_within(part, whole):
    part, whole = (Counter(re.sub(r"\s", "", text)) for text in (part, whole))
    return (part & whole).total() / part.total()


@pytest.mark.parametrize("name", DOCUMENTS)
def test_both_give_the_same_pages(name, school, monkeypatch):
    pdfs = []
    for renderer in ("weasyprint", "plutoprint"):
        monkeypatch.setenv("CRACKCOST_PDF", renderer)
        pdfs.append(DOCUMENTS[name](school).content)
    assert ["WeasyPrint" in PdfReader(io.BytesIO(pdf)).metadata.producer for pdf in pdfs] == [True, False]
    boxes = [[page.mediabox[2:] for page in PdfReader(io.BytesIO(pdf)).pages] for pdf in pdfs]
    assert np.array(boxes[1], float) == pytest.approx(np.array(boxes[0][:1] * len(boxes[1]), float), abs=1)
    one, other = map(page_texts, pdfs)
    amounts = [Counter(re.findall(r"\d{1,3}(?:,\d{3})+", "\n".join(pages))) for pages in (one, other)]
    assert amounts[0] == amounts[1] and abs(len(one) - len(other)) <= 1
    # So that a search finds the same words.
    assert {each for each in "".join(other) if each > "\xa0"} <= set("".join(one))
    assert share_within(one[0], other[0]) > 0.9 and ink(pdfs[1], 1) == pytest.approx(ink(pdfs[0], 1), rel=0.2)
    # A block may fall on the page before or after.
    for own, others in ((one, other), (other, one)):
        for at, page in enumerate(own):
            assert share_within(without_footer(page, own), "".join(others[max(at - 1, 0) : at + 2])) > 0.95, at
            assert f"{at + 1}/{len(own)}" in page.replace(" ", "")


def test_plutoprints_footer_is_the_title_as_text(monkeypatch):
    monkeypatch.setenv("CRACKCOST_PDF", "plutoprint")
    name = '"; } </style>\\a'
    pdf = reports.building_report(assess([COLUMN | {"building": name}], drift(0.01)), name, "en").content
    assert all(name in page for page in page_texts(pdf))


def test_an_unknown_renderer_is_refused(monkeypatch, school):
    monkeypatch.setenv("CRACKCOST_PDF", "other")
    with pytest.raises(InputError, match=r"CRACKCOST_PDF.*weasyprint, plutoprint"):
        reports.building_report(school, "school", "en")


def test_without_pango_plutoprint_renders_and_without_both_the_report_is_html(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango')")
    without, out = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{PACKAGE.parent}"}, tmp_path / "out"
    assert "HTML" not in run("assess", INVENTORIES / "school", "--out", out, env=without)
    assert "Bill of quantities" in text_of((out / "reports" / "school.pdf").read_bytes())
    (tmp_path / "plutoprint.py").write_text("raise ImportError")
    assert "pip install plutoprint" in run("report", out, env=without)
    assert "Bill of quantities" in (out / "reports" / "school.html").read_text()
