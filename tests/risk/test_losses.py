"""Annual loss, PML, lives and retrofits, against sums by hand and against `assess`."""

import itertools

import numpy as np
import pandas as pd
import pytest

import crackcost
from crackcost.curves import lives
from crackcost.knapsack import best_choice_of_groups
from crackcost.outputs.tables import risk as risk_tables
from risk.owner import HAZARD, NEW, OLD, rate_at, risk
from studies import COLUMN, up_to

OPTIONS = [
    {"building": "old", "is_index": is_index, "cost": cost}
    for is_index, cost in ((0.45, 1e6), (0.47, 5e6), (0.7, 6e7), (1.0, 1.1e8))
]


@pytest.fixture(scope="module")
def results():
    return risk(retrofits=OPTIONS, limit=1e8)


@pytest.mark.parametrize(
    ("curve", "annual"),
    [("total_cost_mean", "annual_loss"), ("total_cost_with_nonstructural_mean", "annual_loss_with_nonstructural")],
)
def test_the_annual_loss_is_the_curve_summed_over_the_rates(results, curve, annual):
    edges = np.geomspace(2, 800, 5000)
    for row, (_, own) in zip(
        results.risk.itertuples(), results.loss_curves.groupby("building", sort=False), strict=True
    ):
        losses = np.exp(np.interp(np.log(edges), np.log(own["pgv_cms"]), np.log(own[curve].clip(lower=1e-9))))
        by_hand = -np.trapezoid(losses, rate_at(edges)) + rate_at(800) * losses[-1]
        assert getattr(row, annual) == pytest.approx(by_hand, rel=0.005)


def test_the_pml_is_the_p90_of_an_assessment_that_adds_no_scatter_of_shaking(results):
    tables = {"buildings": pd.DataFrame([OLD, NEW]), "earthquakes": pd.DataFrame([{"pgv_cms": 80}])}
    groups = crackcost.assess(tables, settings={"scatter": {"shaking": 0}}).groups
    found = results.risk
    assert list(found["pgv_475_cms"]) == pytest.approx([80, 80])
    for column, statistic in (("pml_pct", "p90"), ("mean_loss_475_pct", "mean")):
        expected = groups[f"total_cost_with_nonstructural_{statistic}"]
        assert list(found[column] / 100 * found["replacement_cost"]) == pytest.approx(list(expected), rel=1e-3)


def test_an_old_building_is_worse_than_a_new_one_and_rarer_losses_are_greater(results):
    old, new = (row for _, row in results.risk.iterrows())
    for column in ("annual_loss", "annual_loss_with_nonstructural", "pml_pct", "life_cycle_cost", "heavy_probability"):
        assert old[column] > 2 * new[column] > 0
    for _, own in results.return_periods.groupby("building"):
        assert all(own[name].is_monotonic_increasing for name in ("pgv_cms", "mean_loss", "exceeded_loss"))


def test_twice_the_rates_are_twice_the_loss(results):
    doubled = risk(hazard=[row | {"annual_rate": 2 * row["annual_rate"]} for row in HAZARD], years=0)
    assert list(doubled.risk["annual_loss"]) == pytest.approx(list(2 * results.risk["annual_loss"]))
    assert doubled.lives.empty and doubled.risk["life_cycle_cost"].isna().all()


def test_simulated_lives_without_memory_agree_with_the_annual_loss(monkeypatch):
    simulated = []

    def lives_of(*arguments):
        simulated.append(lives.lives_of(*arguments, count=20_000))
        return simulated[-1]

    monkeypatch.setattr(risk_tables, "lives_of", lives_of)
    found = risk(years=30, settings={"analysis": {"repaired_stiffness": 1}, "risk": {"discount_rate": 0}})
    annual = 30 * found.risk[["annual_loss", "annual_loss_with_nonstructural"]].to_numpy()
    assert simulated[0].plain_means[:, :2] == pytest.approx(annual, rel=0.1)
    every_time = found.lives[found.lives["policy"] == "every_time"]
    for prefix in ("", "discounted_"):
        columns = [f"{prefix}cost_mean", f"{prefix}cost_with_nonstructural_mean"]
        assert every_time[columns].to_numpy() == pytest.approx(annual)


def test_policies_and_discounting(results):
    every_time, from_grade = (own.set_index("building") for _, own in results.lives.groupby("policy", sort=False))
    annual = results.risk.set_index("building")["annual_loss"]
    assert (every_time["cost_mean"] / (50 * annual)).between(1, 1.2).all()
    discounted = every_time["discounted_cost_mean"] / every_time["cost_mean"]
    assert list(discounted) == pytest.approx([(1 - np.exp(-2)) / 2] * 2, rel=0.05)
    assert (every_time["left_unrepaired_mean"] == 0).all() and (from_grade["left_unrepaired_mean"] > 0).all()
    assert (from_grade["cost_p50"] <= every_time["cost_p50"]).all()


def test_a_retrofit_avoids_the_more_the_further_it_goes_and_counts_in_no_total(results):
    options = results.retrofits
    nothing, little, usual, much = options["annual_loss_avoided"]
    assert nothing == 0 and 0 < little < 0.3 * usual and usual < much < options["annual_loss_before"][0]
    assert options["heavy_probability_after"].is_monotonic_decreasing
    by_hand = options["annual_loss_avoided"] * (1 - np.exp(-0.04 * 50)) / (0.04 * options["cost"])
    assert list(options["benefit_cost_ratio"]) == pytest.approx(list(by_hand))
    assert list(options["funded"]) == [False, False, True, False]
    assert list(results.risk["building"]) == ["old", "new"] and results.run["buildings"] == 2
    as_a_row = risk([OLD | {"is_index": 0.7}], years=0).risk["annual_loss_with_nonstructural"][0]
    assert options["annual_loss_after"][2] == pytest.approx(as_a_row)


def test_two_given_inventories_as_designs():
    members = [row | {"building": "light"} for row in up_to(2, COLUMN | {"hoops": "2-D10@250", "count": 6})]
    members += [
        row | {"building": "stout"}
        for row in up_to(2, COLUMN | {"tension_bars": "8-D25", "hoops": "4-D13@100", "count": 12})
    ]
    buildings = pd.DataFrame({"building": ["light", "stout"], "use": "office", "floor_area_m2": 600})
    tables = {
        "members": pd.DataFrame(members),
        "storeys": pd.DataFrame({"storey": [1, 2], "weight_kn": 4000}),
        "hazard": pd.DataFrame(HAZARD),
        "retrofits": pd.DataFrame([{"building": "light", "design": "stout", "cost": 1e7}]),
    }
    with pytest.raises(crackcost.InputError, match="Give both a floor area"):
        crackcost.risk(**tables, buildings=buildings.assign(floor_area_m2=[600, None]))
    found = crackcost.risk(**tables, buildings=buildings)
    (option,) = found.retrofits.itertuples()
    assert list(found.risk["building"]) == ["light"] and option.name == "stout"
    assert option.annual_loss_after < 0.7 * option.annual_loss_before


@pytest.mark.parametrize("seed", range(8))
def test_the_best_set_is_the_best_of_all_sets(seed):
    random = np.random.default_rng(seed)
    cost, benefit, group = random.integers(0, 9, 8) * 1e7, random.uniform(-1, 5, 8), random.integers(4, size=8)
    allowed = (
        chosen
        for chosen in map(np.array, itertools.product([False, True], repeat=8))
        if cost[chosen].sum() <= 1.2e8 and len(set(group[chosen])) == chosen.sum()
    )
    funded, gap = best_choice_of_groups(cost, benefit, group, 1.2e8, 5)
    assert benefit[funded].sum() == pytest.approx(max(benefit[chosen].sum() for chosen in allowed)) and gap == 0


@pytest.mark.parametrize(
    ("option", "told"),
    [
        ({"building": "old", "is_index": 0.4}, "below the building's own Is of 0.45"),
        ({"building": "new", "is_index": 0.5}, "Give its present Is"),
        ({"building": "gone", "is_index": 0.7}, "gone"),
        ({"building": "old", "design": "old"}, "both have options and be another's design"),
        ({"building": "old", "name": "neither"}, "is_index"),
    ],
)
def test_an_option_that_is_none_is_refused(option, told):
    with pytest.raises(crackcost.InputError, match=f"retrofits, row 1.*{told}"):
        risk(retrofits=[option | {"cost": 1}])


def test_an_option_names_its_building_as_people_do_and_one_without_an_is_is_cautioned():
    found = risk(
        [OLD | {"is_index": None, "name": "港小学校"}],
        retrofits=[{"building": "港小学校", "name": "ﾌﾞﾚｰｽ（Ａ案）\u3000\n" * 30, "is_index": 0.7, "cost": 1}],
    )
    assert list(found.retrofits["building"]) == ["old"] and "retrofit_without_is" in set(found.notices["code"])


def test_the_best_buy_gains_the_most_over_its_cost():
    options = [{"building": "old", "is_index": 0.7, "cost": 1e7}, {"building": "old", "is_index": 1.0, "cost": 6e7}]
    for limit in (None, 1e8):
        found = risk([OLD], retrofits=options, limit=limit).retrofits
        assert list(found["best_buy"]) == [True, False] and list(found["funded"]) == [False, limit is not None]


@pytest.mark.parametrize(
    ("other", "option", "code"),
    [
        (NEW | {"floor_area_m2": 1200}, {"building": "old", "design": "new"}, "design_of_other_size"),
        (NEW, {"building": "old", "design": "new"}, "designs_not_in_stock"),
        (NEW, {"building": "old", "is_index": 0.7, "cost": 60}, "retrofit_too_cheap"),
        (NEW, {"building": "new", "is_index": 0.9}, "retrofit_raises_loss"),
        (NEW | {"structure": "S"}, {"building": "new", "is_index": 0.7}, "options_left_out"),
    ],
)
@pytest.mark.filterwarnings("ignore::crackcost.MissingBuildingsWarning")
def test_a_doubtful_option_is_pointed_out(other, option, code):
    assert code in set(risk([OLD, other], retrofits=[{"cost": 1e7} | option]).notices["code"])


def test_the_only_building_needs_no_id_and_a_repeated_one_is_refused():
    nameless = {name: cell for name, cell in OLD.items() if name != "building"}
    assert risk([nameless], retrofits=[{"is_index": 0.7, "cost": 1e7}]).retrofits["benefit"][0] > 0
    with pytest.raises(crackcost.InputError, match="old"):
        risk([OLD, OLD], retrofits=[{"building": "old", "is_index": 0.7, "cost": 1e7}])
