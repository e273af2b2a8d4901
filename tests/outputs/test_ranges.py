import math

import pandas as pd
import pytest

import crackcost
from crackcost.outputs.figures import case_figures, stock_figures
from crackcost.outputs.ranges import CostRange, rough_ranges, rough_sum
from crackcost.outputs.wording import Wording, band_label
from crackcost.resources import INVENTORIES
from studies import COLUMN, assess, drift

REPAIR = {"total_cost": 100.0, "cost_basis": "repair", "inventory": "given", "source": "responses", "near_limit": ""}
REPAIR |= {"repair_cost": 100.0, "replacement_cost": 1000.0}
REBUILT = {"total_cost": 1000.0, "cost_basis": "replacement"}


@pytest.mark.parametrize(
    ("amount", "english", "japanese"),
    [
        (37_160_305, "37,200,000 JPY", "3,720万円"),
        (123_456_789, "123,000,000 JPY", "1.23億円"),
        (99_960_000, "100,000,000 JPY", "1.00億円"),
        (226_866, "227,000 JPY", "22.7万円"),
        (12_450, "12,500 JPY", "1.25万円"),
        (9_994, "9,990 JPY", "9,990円"),
        (2.5e12, "2,500,000,000,000 JPY", "2.50兆円"),
        (0, "0 JPY", "0円"),
    ],
)
def test_money_to_three_figures(amount, english, japanese):
    assert [Wording(lang, "JPY").about(amount) for lang in ("en", "ja")] == [english, japanese]


def test_other_currencies_are_not_counted_in_myriads():
    assert [Wording("ja", "USD").about(each) for each in (123_456.78, 12.345)] == ["123,000 USD", "12.3 USD"]


def test_japanese_bands_say_which_limit_is_included():
    labels = [band_label(*band, "ja") for band in ((0, 0.2), (0.2, 1), (1, None))]
    assert labels == ["0.2 mm 未満", "0.2 mm 以上 1.0 mm 未満", "1.0 mm 以上"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [50, 220]),
        ({"replacement_cost": math.nan}, [50, 220]),
        ({"source": "survey"}, [70, 140]),
        ({"inventory": "generated"}, [35, 300]),
        ({"inventory": "generated", "replacement_cost": 220}, [35, 275]),
        ({"near_limit": "residual_drift"}, [50, 1000]),
        (REBUILT, [800, 1250]),
        (REBUILT | {"near_limit": "residual_drift"}, [50, 1250]),
    ],
)
def test_the_rough_rule(changes, expected):
    assert list(rough_ranges(pd.DataFrame([REPAIR | changes])).iloc[0]) == pytest.approx(expected)


def test_errors_add_in_full_only_where_they_are_common():
    cases = pd.DataFrame({"total_cost": [100, 100], "low": [70, 60], "high": [160, 180]})
    assert rough_sum(cases, 1) == (130, 340, "rough")
    assert rough_sum(cases, 0) == (150, 300, "rough")


def test_a_group_has_its_own_range_unless_its_scenarios_are_alike():
    peaks = {("varied", "a"): 0, ("varied", "b"): 0.01, ("alike", "c"): 0.01, ("alike", "d"): 0.01}
    results = assess([COLUMN], [drift(peak, group=group, scenario=name)[0] for (group, name), peak in peaks.items()])
    figures = case_figures(results)
    factors = figures[["low", "high"]].to_numpy().ravel() / results.scenarios["total_cost"].max()
    assert list(factors) == pytest.approx([0.1, 0.9, 0.5, 2.2]) and list(figures["basis"]) == ["scenarios", "rough"]


def test_the_rough_range_of_the_sum_to_budget_adds_that_of_non_structural_parts():
    results = assess([COLUMN], drift(0.005), buildings=[{"replacement_cost": 1e8}])
    case, last = case_figures(results).iloc[0], results.buildings.iloc[0]
    structure, parts = last["total_cost"], last["nonstructural_drift_cost"]
    assert [case["budget_low"], case["budget_high"]] == pytest.approx(
        [(structure + parts) / 2, 2.2 * structure + 2 * parts]
    )
    assert math.isnan(case_figures(assess([COLUMN], drift(0.005)))["nonstructural_cost"][0])


def test_a_lower_bound_has_no_upper_end():
    assert CostRange(1_234_000, math.nan, "rough").lines(Wording("en", "JPY")) == ["Rough range: 1,200,000 JPY or more"]


def test_samples_of_the_whole_stock_are_not_used_for_a_part_of_it():
    results = crackcost.assess(INVENTORIES / "portfolio", samples=50)
    figures, sampled = case_figures(results), results.portfolio.loc[0, ["total_cost_p10", "total_cost_p90"]]
    assert stock_figures(results, figures).cost_range == (*sampled, "samples")
    assert stock_figures(results, figures[:3]).cost_range.basis == "rough"
