import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from crackcost import InputError
from crackcost.resources import CONFIG, config
from studies import BEAM, COLUMN, WALL, assess, drift, storeys_of, up_to

SCHOOL = [{"use": "school", "replacement_cost": 1e9}]


def surveyed(classes, members):
    survey = [{"member": name, "damage_class": level} for name, level in classes.items()]
    return assess(members, survey=survey, buildings=SCHOOL).buildings.iloc[0]


@pytest.mark.parametrize(
    ("crushed", "reason", "near"),
    [(1, "", ""), (4, "", "columns_lost"), (5, "columns_lost", "columns_lost"), (8, "columns_lost", "")],
)
def test_a_storey_that_has_lost_half_its_columns_is_replaced(crushed, reason, near):
    members = [COLUMN | {"count": crushed}, COLUMN | {"member": "C2", "count": 10 - crushed}]
    assert list(surveyed({"C1": 5, "C2": 0}, members)[["verdict_reason", "near_limit"]]) == [reason, near]


def test_a_storey_with_nearly_no_capacity_is_replaced():
    ductile, brittle = (surveyed({"C1": 4}, [COLUMN | {"length_mm": length}]) for length in (3000, 1200))
    assert [ductile["verdict"], ductile["near_limit"], brittle["verdict_reason"]] == [
        "repair",
        "capacity_lost",
        "capacity_lost",
    ]


def test_a_verdict_is_close_where_a_little_drift_would_change_a_class():
    short = COLUMN | {"length_mm": 1200, "hoops": "2-D10@250"}
    loss = assess([short], drift(0)).sections["strength_loss_drift"][0]
    rising = [row for at, share in enumerate(np.arange(0.5, 1.5, 0.02)) for row in drift(share * loss, scenario=at)]
    limit = assess([short], rising).buildings.query("verdict == 'replace'")["peak_drift"].min()
    states = [assess([short], drift(share * limit)).buildings.iloc[0] for share in (0.6, 0.9, 1.05, 1.4)]
    assert [each["verdict"] for each in states] == ["repair", "repair", "replace", "replace"]
    assert [each["near_limit"] for each in states] == ["", "capacity_lost", "capacity_lost", ""]


@pytest.mark.parametrize("inspected", [{"W1": 5}, {"W1": 4, "1C1": 1}])
def test_non_structural_walls_say_nothing_of_the_structure(inspected):
    building = surveyed(inspected, [*up_to(2, COLUMN, BEAM), WALL | {"structural": "no"}])
    assert (building["verdict"], building["residual_capacity_pct"] >= 95) == ("repair", True)


def test_one_crushed_member_does_not_crush_unlike_ones():
    assert surveyed({"2G1": 5}, up_to(2, COLUMN, BEAM))["verdict"] == "repair"


@pytest.mark.parametrize(("leaning", "verdict"), [(1, "repair"), (6, "replace")])
def test_only_the_lean_of_most_columns_is_a_storeys(leaning, verdict):
    members = [COLUMN | {"count": leaning}, COLUMN | {"member": "C2", "count": 10 - leaning}]
    survey = [{"member": "C1", "damage_class": 2, "residual_drift": 0.015}, {"member": "C2", "damage_class": 2}]
    assert assess(members, survey=survey).buildings["verdict"][0] == verdict
    own = [{"member": "C1", "peak_drift": 0.016, "residual_drift": 0.015}, {"member": "C2", "peak_drift": 0.002}]
    assert assess(members, own).buildings["verdict"][0] == verdict


def test_a_wall_that_yields_in_flexure_is_not_brittle():
    slender = WALL | {"depth_mm": 1500}
    assert [surveyed({"W1": 2}, [wall])["residual_capacity_pct"] for wall in (WALL, slender)] == [60, 75]


def test_roof_beams_alone_do_not_rate_a_building():
    members, sound = up_to(2, COLUMN, BEAM), {"1C1": 0, "2C1": 0, "1G1": 0, "2G1": 0}
    assert [surveyed(sound | {beam: 3}, members)["residual_capacity_pct"] for beam in ("2G1", "1G1")] == [100, 50]


def test_hazus_worked_values():
    responses = storeys_of(3, peak_drift=0.01, peak_acceleration_g=0.5) + storeys_of(3, direction="y", peak_drift=0.002)
    building = assess(up_to(3, COLUMN | {"direction": "xy"}), responses, buildings=SCHOOL).buildings.iloc[0]
    parts = building[["nonstructural_drift_cost", "nonstructural_acceleration_cost"]]
    assert list(parts) == pytest.approx([4.223e7, 2.085e7], rel=3e-4)
    assert building["total_cost_with_nonstructural"] == pytest.approx(building["total_cost"] + parts.sum())


def acceleration_loss(accelerations, settings=None, **ledger):
    responses = [{"storey": at, "peak_drift": 0.001} | given for at, given in enumerate(accelerations, 1)]
    return assess(up_to(len(responses), COLUMN), responses, settings, buildings=[SCHOOL[0] | ledger])


def by_hand(acceleration_g, first_median_g=0.3):
    """Of a school, whose four states each have twice the median of the one before."""
    reached = [NormalDist().cdf(math.log(acceleration_g / (first_median_g * 2**state)) / 0.6) for state in range(4)]
    return 1e9 * np.dot(reached, np.diff([0, 0.007, 0.032, 0.097, 0.324]))


@pytest.mark.parametrize(("year", "median_g"), [(1965, 0.2), (1978, 0.25), (1990, 0.3), (None, 0.3)])
def test_the_code_level_follows_the_era(year, median_g):
    results = acceleration_loss([{"base_acceleration_g": 0.5}], year=year)
    assert results.buildings["nonstructural_acceleration_cost"][0] == pytest.approx(by_hand(0.5, median_g), abs=1)
    assert ("year" in set(results.defaults["column"])) == (year is None)


@pytest.mark.parametrize(
    ("bases", "expected"),
    [([0.3, None, None], [0.3, 0.5, 0.8]), ([None, None, 0.7], [0.5, 0.5, 0.7])],
)
def test_a_storey_takes_the_acceleration_of_the_floor_it_stands_on(bases, expected):
    results = acceleration_loss(
        {"peak_acceleration_g": peak, "base_acceleration_g": base}
        for peak, base in zip([0.5, 0.8, 1.5], bases, strict=True)
    )
    assert list(results.storeys["base_acceleration_g"]) == expected
    loss = results.buildings["nonstructural_acceleration_cost"][0]
    assert loss == pytest.approx(np.mean([by_hand(each) for each in expected]), abs=1)
    assert ("base_acceleration_g" in set(results.defaults["column"])) == (bases[0] is None)


def test_each_direction_and_event_has_its_own_floor_below():
    peaks = {("a", "x"): 0.4, ("a", "y"): 0.6, ("b", "x"): 0.5, ("b", "y"): 0.2}
    responses = [
        {"event": event, "direction": direction, "storey": at, "peak_drift": 0.001, "peak_acceleration_g": at * peak}
        for (event, direction), peak in peaks.items()
        for at in (1, 2)
    ]
    storeys = assess(up_to(2, COLUMN | {"direction": "xy"}), responses).storeys
    assert list(storeys.query("storey == 2")["base_acceleration_g"]) == [0.4, 0.6, 0.5, 0.6]


def test_a_member_has_no_floor_acceleration():
    with pytest.raises(InputError, match=r"base_acceleration_g.*stands on that floor"):
        assess([COLUMN], [{"member": "C1", "peak_drift": 0.01, "base_acceleration_g": 0.4}])


@pytest.mark.parametrize("limit", [0.01, 0.1])
def test_the_loss_from_acceleration_is_in_the_totals_but_not_in_the_verdict(limit):
    results = acceleration_loss([{"base_acceleration_g": 1.2}], {"verdict": {"replace_cost_ratio": limit}})
    building = results.buildings.iloc[0]
    assert list(building[["verdict_reason", "near_limit"]]) == ["", ""]
    assert building["total_cost_with_nonstructural"] == pytest.approx(by_hand(1.2), rel=0.01)


def test_what_is_not_known_is_not_taken_for_nothing():
    building = assess(up_to(2, COLUMN), drift(0.01) + drift(0, storey=2), buildings=SCHOOL).buildings.iloc[0]
    assert building["nonstructural_drift_cost"] == pytest.approx(4.223e7 / 2, rel=3e-4)
    assert pd.isna(building["nonstructural_acceleration_cost"])


def test_the_shipped_hazus_figures_are_the_librarys(real_data):
    losses = pd.read_csv(real_data / "loss" / "hazus51_storey_consequence.csv", index_col=0)
    for kind, prefix in (("drift", "NSD"), ("acceleration", "NSA")):
        for use, code in {
            "housing": "RES3",
            "school": "EDU1",
            "office": "COM4",
            "hospital": "COM6",
            "other": "GOV1",
        }.items():
            assert config("nonstructural")[kind]["loss"][use] == list(losses.loc[f"{prefix}.{code}-Cost"].iloc[3:7])
    medians = pd.read_csv(real_data / "loss" / "hazus51_storey_fragility.csv", index_col=0).filter(like="Theta_0")
    for era, level in {"to_1971": "LC", "to_1981": "MC", "from_1982": "HC"}.items():
        assert config("nonstructural")["acceleration"]["medians"][era] == list(medians.loc[f"NSA.{level}"])


def test_the_cost_ratio_counts_non_structural_loss_and_a_replacement_includes_it():
    building = assess(
        [COLUMN], drift(0.01), {"verdict": {"replace_cost_ratio": 0.04}}, buildings=SCHOOL
    ).buildings.iloc[0]
    assert building["repair_cost"] < 1e6
    assert list(building[["verdict_reason", "near_limit", "total_cost_with_nonstructural"]]) == [
        "cost_ratio",
        "cost_ratio",
        1e9,
    ]


def test_at_a_limit_the_chance_of_replacement_is_even():
    scatter = {"scatter": {"model": 0, "drift": 0.1}}
    results = assess([COLUMN], drift(0.012, residual_drift=0.01), scatter, samples=4000, buildings=SCHOOL)
    assert results.scenarios["replace_probability"][0] == pytest.approx(0.5, abs=0.03)


def test_the_scatter_of_the_failure_drift_feeds_the_range():
    loss = assess([COLUMN], drift(0)).sections["strength_loss_drift"][0]
    far, near = (
        assess([COLUMN], [{"member": "C1", "peak_drift": share * loss}], samples=1000).drivers.set_index("driver")[
            "share"
        ]
        for share in (0.1, 0.8)
    )
    assert far["failure_drift"] < 0.02
    assert "failure_drift" in near.drop("other").nlargest(2)


def test_a_whole_price_list_in_dollars_needs_no_heavy_work_of_its_own():
    prices = pd.read_csv(CONFIG / "prices.csv").query("method not in ('hinge_repair', 'ceiling_services')")
    prices = prices.assign(currency="USD", unit_price=prices["unit_price"] / 100).to_dict("records")
    bill = assess([COLUMN], drift(0.04), prices=prices).bill.set_index("method")
    assert list(bill["unit_price"][["hinge_repair", "ceiling_services"]]) == pytest.approx([7500, 100])
