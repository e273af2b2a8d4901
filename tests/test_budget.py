"""Which buildings a budget funds, and what it says of the money that is left."""

import pandas as pd
import pytest

import crackcost
from crackcost.budget import candidates, case_means, last_states, plan_budget, ranked
from crackcost.outputs import budget_words, reports
from crackcost.outputs.wording import Wording
from crackcost.resources import INVENTORIES
from outputs.made_up_stock import ledger, results_of
from studies import run, text_of

SAY = Wording("en", "JPY")


@pytest.fixture(scope="module")
def town():
    """One run in twenty is seven steps worse than the rest.

    B0 is never cracked, B1 is lightly damaged in that one run, B2 is lost in it, and B3 is always damaged.
    """
    return results_of(ledger(4, level=[-9, -3, 1, 4], floor_area_m2=1000.0), weights=[19, 0, 0, 0, 0, 0, 0, 1])


@pytest.fixture(scope="module")
def portfolio(tmp_path_factory):
    return crackcost.assess(INVENTORIES / "portfolio").save(tmp_path_factory.mktemp("portfolio"))


def test_the_candidates_have_their_groups_figures_and_not_their_examples(town):
    table, groups = candidates(town), town.groups
    examples = town.scenarios.groupby("building")["total_cost"].mean()
    assert groups["total_cost_mean"][2] > 5 * examples["B2"]
    for rows in (table, case_means(last_states(town))):
        assert list(rows["total_cost"]) == list(groups["total_cost_mean"])
    assert list(table["benefit"]) == pytest.approx(list(10 * (100 - groups["residual_capacity_pct_mean"])))
    assert list(table["replace_share"]) == [0, 0, 0.05, 0.05]


def test_an_example_can_be_budgeted_but_is_called_one(town):
    budget = plan_budget(town, 1e12, "main #5")
    assert list(budget.table["total_cost"]) == list(town.scenarios.query("scenario == 'main #5'")["total_cost"])
    assert '"main #5" is only one way' in " ".join(budget_words.what_is_counted(budget, SAY))


def test_a_building_that_very_likely_needs_no_repair_is_not_funded_or_ranked(town):
    budget = plan_budget(town, 1e12)
    table = budget.table
    assert list(table["why_unfunded"]) == ["no_repair", "repair_unlikely", "", ""]
    assert list(table["verdict"]) == ["none", "none", "repair", "repair"]
    assert (table["benefit"] / table["total_cost"])[1] > (table["benefit"] / table["total_cost"])[2]
    assert list(ranked(table)["building"]) == ["B3", "B2", "B0", "B1"]
    assert budget.spent == pytest.approx(table["total_cost"][2:].sum())
    unspent, set_aside = budget_words.why_unspent(budget, SAY)
    assert "every building that needs repair is funded" in unspent
    assert set_aside.startswith("1 building(s) very likely") and SAY.money(table["total_cost"][1]) in set_aside


@pytest.mark.parametrize(("damaged_runs", "is_funded"), [(1, False), (2, True)])
def test_a_chance_of_damage_of_one_in_ten_is_funded(damaged_runs, is_funded):
    results = results_of(ledger(1, level=0), weights=[20 - damaged_runs, 0, 0, 0, damaged_runs])
    budget = plan_budget(results, 1e12)
    assert list(budget.table["funded"]) == [is_funded]
    assert ("no building is likely to need repair" in budget_words.why_unspent(budget, SAY)[0]) != is_funded


def test_buildings_with_nothing_to_pay_for_do_not_head_the_ranking():
    table = pd.DataFrame({"benefit": [5, 0, 1, 9], "total_cost": [0, 10, 10, 10]})
    assert list(ranked(table).index) == [3, 2, 1, 0]


def test_non_structural_parts_are_counted_if_asked_for(town, portfolio):
    budget = town.budget(1e12, with_nonstructural=True)
    funded = budget.table["funded"]
    assert budget.spent == pytest.approx(town.groups["total_cost_with_nonstructural_mean"][funded].sum())
    assert list(budget.table["total_cost"]) == list(town.groups["total_cost_mean"])

    buildings = portfolio.buildings.set_index("building")
    limit = buildings["total_cost"].drop("D").sum() + 1
    plain, with_parts = (plan_budget(portfolio, limit, with_nonstructural=flag) for flag in (False, True))
    paid = buildings["total_cost_with_nonstructural"].fillna(buildings["total_cost"])[list(with_parts.table["funded"])]
    assert with_parts.spent == pytest.approx(paid.sum()) and with_parts.spent <= limit
    assert with_parts.table["funded"].sum() < plain.table["funded"].sum() == 5
    assert "For 1 building(s) the non-structural loss is not known" in budget_words.what_is_counted(with_parts, SAY)[1]


@pytest.mark.parametrize("flags", [[], ["--with-nonstructural"]])
def test_the_terminal_the_table_and_the_report_say_why_money_is_left(portfolio, flags):
    said = run("budget", portfolio.folder, "--limit", "1e7", *flags)
    table = pd.read_csv(portfolio.folder / "budget.csv")
    left, waiting = 1e7 - table["counted_cost"][table["funded"]].sum(), table[~table["funded"]]
    assert list(waiting["shortfall"]) == pytest.approx(list(waiting["counted_cost"] - left))
    assert (waiting["shortfall"] > 0).all()
    assert list(waiting["why_unfunded"] == "costs_more_than_limit") == list(waiting["counted_cost"] > 1e7)
    cheapest = waiting.nsmallest(1, "counted_cost").iloc[0]
    assert f"{left:,.0f} JPY stays unspent" in said
    assert f"The cheapest is {cheapest['building']}, at {cheapest['counted_cost']:,.0f} JPY" in said
    report = " ".join(text_of((portfolio.folder / "reports" / "budget.pdf").read_bytes()).split())
    assert f"{SAY.about(left)} stays unspent" in report and f"The cheapest is {cheapest['building']}" in report
    assert ("Non-structural parts are not counted" in said) == (not flags)


@pytest.mark.parametrize("limit", [0, 1e12])
def test_a_budget_with_nothing_to_repair_has_its_report(limit):
    results = results_of(ledger(2, level=-9))
    text = " ".join(text_of(reports.portfolio_report(results, "en", plan_budget(results, limit)).content).split())
    assert "0 / 2" in text and "2 building(s) have nothing to repair" in text


def test_a_sum_above_its_range_is_explained():
    results = results_of(ledger(1, level=1), weights=[19, 0, 0, 0, 0, 0, 0, 1])
    for budget in (None, plan_budget(results, 1e12)):
        text = " ".join(text_of(reports.portfolio_report(results, "en", budget).content).split())
        assert "lies above its range" in text and "is the chance of replacement, not repair" in text
