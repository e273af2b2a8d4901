from itertools import product

import numpy as np
import pytest

from crackcost import InputError
from crackcost.budget import choose
from crackcost.settings import make_settings
from crackcost.stages.bill.costs import bill_of
from studies import COLUMN, PAPER, PUBLISHED, WALL, assess, drift

BANDS = [
    {"method": "paint over", "unit": "m", "unit_price": 10, "width_from_mm": 0, "width_to_mm": 0.5},
    {"method": "injection", "unit": "m", "unit_price": 100, "width_from_mm": 0.5},
]


@pytest.mark.parametrize(
    ("direct", "months", "rates", "before_tax"),
    [(1e7, 3, [5.18, 19.03, 17.88], 14_758_075), (1e8, 6, [3.62, 9.50, 14.45], 129_859_433)],
)
def test_mlit_examples(direct, months, rates, before_tax):
    bill = bill_of(np.array([direct]), np.zeros(1), make_settings({"costs": {"duration_months": months}}).costs, 1)
    found = np.ravel([bill.temporary_works_rate, bill.site_management_rate, bill.general_overhead_rate])
    assert 100 * found == pytest.approx(rates)
    assert (bill.total_cost - bill.tax, bill.tax) == (before_tax, before_tax // 10)


def test_rates_are_held_outside_their_range():
    bill = bill_of(np.array([1e4, 1e6, 4e9]), np.zeros(3), make_settings({}).costs, 1)
    assert list(bill.general_overhead_rate) == [0.2011, 0.2011, 0.0934]
    assert bill.temporary_works_rate[0] == bill.temporary_works_rate[1]


def test_own_prices_in_another_currency_by_hand():
    costs = {"currency": "USD", "exchange_rate": 0.01, "price_index": 2, "tax_rate": 0}
    responses = drift(0.0268, unloading_drift=0.0175, residual_drift=0)
    results = assess([PAPER | {"flexural_share": 1}], responses, PUBLISHED | {"costs": costs}, prices=BANDS)
    bill = results.bill.set_index("method")
    # One ring 1.75 mm wide is injected 125 mm deep; the other seven, and the closed shear cracks, are painted.
    assert list(bill.loc["injection", ["quantity", "cost", "resin_l"]]) == pytest.approx([1, 200, 1.75 * 0.125 * 1.2])
    assert bill.loc["paint over", "quantity"] == pytest.approx(7 + 4 * 2**0.5, rel=1e-3)
    assert bill.loc["scaffold", "unit_price"] == pytest.approx(22)
    building = results.buildings.iloc[0]
    assert building["total_cost"] == pytest.approx(building["direct_cost"] * 1.05 * 1.15 * 1.15, abs=0.04)


def test_currencies_are_never_mixed():
    with pytest.raises(InputError, match="only shipped prices in JPY"):
        assess([COLUMN], drift(0.01), prices=[band | {"currency": "USD"} for band in BANDS])


def test_prices_by_kind():
    prices = [
        BANDS[0],
        BANDS[1] | {"kinds": "column, beam"},
        BANDS[1] | {"kinds": "壁 wall_girder", "unit_price": 70},
    ]
    repairs = assess([COLUMN, WALL], drift(0.015), prices=prices).repairs.query("method == 'injection'")
    assert list(repairs["unit_price"]) == [100, 70]


def test_spalling_is_patched_and_a_crushed_member_replaced():
    assert "patch" in set(assess([WALL], drift(0.02)).repairs["method"])
    crushed = assess(
        [COLUMN | {"direction": "xy"}], drift(0.07, member="C1", direction="xy", residual_drift=0)
    ).repairs.set_index("method")
    assert crushed["quantity"]["replace_member"] == pytest.approx(0.6 * 0.6 * 3)
    assert not {"seal", "inject", "inject_wide", "patch"} & set(crushed.index)


@pytest.mark.parametrize(
    ("building", "residual", "reason", "total"),
    [
        ({"replacement_cost": 2e5}, 0, "cost_ratio", 2e5),
        ({"use": "学校", "floor_area_m2": 100}, 0.012, "residual_drift", 42_960_000),
    ],
)
def test_replacement_stands_in_place_of_repair(building, residual, reason, total):
    results = assess([COLUMN], drift(0.02, residual_drift=residual), buildings=[building])
    assert list(results.buildings.loc[0, ["verdict", "verdict_reason", "total_cost"]]) == [
        "replace",
        reason,
        total,
    ]
    assert results.repairs[["member", "cost"]].to_numpy().tolist() == [["", total]]


@pytest.mark.parametrize(
    ("member", "level", "capacity", "rating"),
    [
        (COLUMN, 1, 95, "slight"),
        (COLUMN, 2, 75, "moderate"),
        (WALL, 2, 60, "moderate"),
        (COLUMN, 3, 50, "heavy"),
    ],
)
def test_residual_capacity(member, level, capacity, rating):
    building = assess([member], survey=[{"member": member["member"], "damage_class": level}]).buildings.iloc[0]
    assert (building["residual_capacity_pct"], building["rating"]) == (capacity, rating)


NO_SCATTER = {"drift": 0, "spacing": 0, "crack_counts": 0, "prices": 0, "model": 0}
RANGE = ["total_cost_p10", "total_cost_p50", "total_cost_p90"]


@pytest.mark.parametrize("model", ["published", "calibrated"])
def test_without_scatter_every_sample_is_the_estimate(model):
    settings = {"scatter": NO_SCATTER, "cracks": {"model": model}}
    responses = drift(0.012, event=1, residual_drift=0.009) + drift(0.01, event=2, residual_drift=0.001)
    results = assess([COLUMN, WALL], responses, settings, samples=5).buildings
    assert results[RANGE].to_numpy() == pytest.approx(results[["total_cost"] * 3].to_numpy(), rel=1e-4)


def test_shared_price_scatter_gives_the_lognormal_range():
    scatter = NO_SCATTER | {"prices": 0.2, "portfolio_share": 1, "building_share": 0}
    members = [COLUMN | {"building": name} for name in "ABC"]
    results = assess(members, drift(0.01), {"scatter": scatter, "costs": {"overheads": "flat"}}, samples=10_000)
    expected = results.portfolio["total_cost"][0] * np.exp(0.2 * np.array([-1.2816, 0, 1.2816]))
    assert list(results.portfolio.loc[0, RANGE]) == pytest.approx(expected, rel=0.015)
    assert results.drivers.groupby("driver")["share"].mean()["prices"] > 0.99


def test_the_seed_decides_and_many_members_do_not_average_the_range_away():
    members = [COLUMN | {"member": at} for at in range(100)]
    one, again, other = (
        list(assess(members, drift(0.01), samples=500, seed=seed).buildings.loc[0, RANGE]) for seed in (1, 1, 2)
    )
    assert one == again != other
    assert one[2] > 1.5 * one[0]


@pytest.mark.parametrize("seed", range(15))
def test_the_budget_is_the_best_of_all_choices(seed):
    random = np.random.default_rng(seed)
    cost, benefit = random.integers(1, 10**8, 11).astype(float), random.random(11) * 1000
    choices = np.array(list(product([0, 1], repeat=11)))
    limit = cost[::2].sum() - seed % 2
    funded = choose(cost, benefit, limit)
    assert cost[funded].sum() <= limit
    assert benefit[funded].sum() == pytest.approx((choices @ benefit)[choices @ cost <= limit].max())
