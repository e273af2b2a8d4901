import pytest

from crackcost.commands.summary import summarise
from crackcost.outputs import reports
from crackcost.outputs.wording import Wording
from outputs.test_pages import pages
from studies import COLUMN, assess, drift

SCHOOL = [{"use": "school", "replacement_cost": 1e9}]
DECISION = "repair or rebuilding is the engineer's decision"


def page_one(document):
    return " ".join(pages(document)[0].split())


def inspected(level, settings=None, buildings=SCHOOL):
    """A ductile column keeps 50 % in class III, 10 % in IV and nothing in V."""
    return assess([COLUMN], None, settings, survey=[{"member": "C1", "damage_class": level}], buildings=buildings)


@pytest.mark.parametrize(
    ("level", "limit", "holds"), [(3, 0.3, False), (4, 0.3, True), (5, 0.3, True), (3, 0.5, False), (3, 0.51, True)]
)
def test_it_holds_below_the_limit(level, limit, holds):
    results = inspected(level, {"verdict": {"engineer_capacity_share": limit}})
    assert [results.buildings["engineer_decides"][0], results.scenarios["engineer_decides"][0]] == [holds, holds]


def test_a_collapse_leaves_nothing_to_decide():
    assert not assess([COLUMN], drift("7%")).buildings["engineer_decides"][0]


def test_page_one_prices_both_once_though_the_verdict_is_also_close():
    results = inspected(4)
    text, repair = page_one(reports.building_report(results, "building", "en")), results.buildings["repair_cost"][0]
    assert f"less than 30 % of its capacity, so {DECISION}. Repair: {Wording('en', 'JPY').about(repair)}." in text
    assert "verdict is close" in text
    assert text.count("Rebuilding: 1,000,000,000 JPY") == 1
    assert "建替えの場合は 10.0億円" in page_one(reports.building_report(results, "building", "ja"))


def test_an_unknown_cost_of_rebuilding_is_asked_for():
    text = page_one(reports.building_report(inspected(4, buildings=None), "building", "en"))
    assert DECISION in text and "rebuilding is not known: give the floor area" in text


@pytest.fixture(scope="module")
def stock():
    """A is left in class IV by one scenario of four, and B by none."""
    responses = [row for name in "abcd" for row in drift(0, scenario=name, group="set")]
    survey = [{"building": "A", "scenario": "d", "member": "C1", "damage_class": 4}]
    return assess([COLUMN], responses, survey=survey, buildings=[SCHOOL[0] | {"building": name} for name in "AB"])


def test_a_group_gives_its_share(stock):
    assert list(stock.groups["engineer_share"]) == [0.25, 0]
    text, repair = page_one(reports.building_report(stock, "A", "en")), stock.buildings["repair_cost"].max()
    assert "In 25 % of the scenarios" in text
    assert f"on average in those: {Wording('en', 'JPY').about(repair)}" in text
    assert DECISION not in page_one(reports.building_report(stock, "B", "en"))


def test_the_terminal_and_the_portfolio_report_count_them(stock, capsys):
    text = page_one(reports.portfolio_report(stock, "en"))
    assert "0.2 for an engineer to decide" in text and "both costs: A." in text
    summarise(stock)
    said = capsys.readouterr().out
    assert said.count("In 25 % of the scenarios") == 1 and "for an expected 0.2 building(s)" in said
    summarise(inspected(4))
    assert DECISION in capsys.readouterr().out
