import re

import pytest

from crackcost import Results
from manual import ROOT, blocks, follow
from studies import run

PAGES = sorted(
    path.relative_to(ROOT) for pattern in ("*.md", "docs/*.md", "inventories/*.md") for path in ROOT.glob(pattern)
)


@pytest.fixture
def checkout(tmp_path):
    (tmp_path / "inventories").symlink_to(ROOT / "inventories")
    return tmp_path


def test_the_tutorial(tmp_path):
    assert [command[0] for command in follow("docs/tutorial.md", tmp_path, run)] == [
        "check",
        "assess",
        "explain",
        "assess",
        "report",
    ]
    text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    named = re.findall(r"`(?:office-results/)?([\w/.]+\.(?:pdf|xlsx))`", text)
    assert len(named) == 4 and all((tmp_path / "office-results" / name).is_file() for name in named)
    bill = Results.open(tmp_path / "office-results").bill.set_index("method")
    assert bill["unit_price"]["scaffold"] == 1600


def test_the_japanese_tutorial_from_a_ledger_to_a_claim(tmp_path):
    commands = [command[0] for command in follow("docs/tutorial.ja.md", tmp_path, run)]
    assert commands == ["check", "assess", "init", "assess", "changes", "claim"]
    named = re.findall(r"`(結果/[^`]+)`", (ROOT / "docs/tutorial.ja.md").read_text(encoding="utf-8"))
    assert len(named) == 4 and all((tmp_path / name).is_file() for name in named)
    repairs = Results.open(tmp_path / "結果").repairs
    logged = repairs[(repairs["basis"] == "measured") & (repairs["scenario"] == repairs["scenario"][0])]
    assert logged["quantity"].sum() == pytest.approx(1.0 + 1.6 + 0.9 + 6.5 + 4.2)
    assert "現地調査" in (tmp_path / "結果/changes.csv").read_text(encoding="utf-8-sig").splitlines()[0]


def test_the_japanese_readme_and_its_town(checkout):
    assert len(follow("README.ja.md", checkout, run)) >= 4
    town = checkout / "町の結果"
    assert (checkout / "リスク評価/reports/risk.pdf").is_file()
    assert {"portfolio.pdf", "map.html"} <= {file.name for file in (town / "reports").iterdir()}
    sources = Results.open(town).buildings.groupby(["inventory", "source"])["building"].nunique()
    assert sources.to_dict() == {("generated", "motions"): 40, ("generated", "survey"): 1, ("given", "motions"): 1}


def test_the_python_page(checkout, monkeypatch, capsys):
    monkeypatch.chdir(checkout)
    exec("\n".join(text for _, language, text in blocks("docs/python.md") if language == "python"), {})
    assert "It looks like metres" in capsys.readouterr().out
    assert (checkout / "bill.png").is_file() and (checkout / "portfolio-results/reports/budget.pdf").is_file()


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_every_link_leads_somewhere(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    for path, anchor in re.findall(
        r'(?:\]\(|src=")(?!http)([\w./-]*)(?:#([^)"]+))?[)"]', re.sub(r"(?s)```.*?```", "", text)
    ):
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                path,
                anchor,
            )
