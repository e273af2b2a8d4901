"""A few inspected members weigh a shaken building's runs."""

from functools import cache
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import crackcost
from crackcost.curves.blends import Blend
from crackcost.curves.integrals import Ladders, weights_at_sites
from crackcost.curves.paths import Spread

SCHOOL = pd.DataFrame([{"use": "school", "floor_area_m2": 3100, "storeys": 3, "year": 1977, "is_index": 0.38}])


@cache
def shaken(columns=0, width_mm=0.0):
    seen = {"member": "1C4", "direction": "x", "count": columns, "shear_width_mm": width_mm}
    survey = pd.DataFrame([seen]) if columns else None
    return crackcost.assess(buildings=SCHOOL, earthquakes=pd.DataFrame([{"intensity": "6+"}]), survey=survey)


def test_the_weights_follow_bayes_rule_for_two_normal_distributions():
    position = np.linspace(-3, 3, 121)
    seen = -0.5 * ((position + 0.6) / 0.3) ** 2
    ladders = Ladders(np.array([0]), np.ones(1), np.array([0]), np.array([0]), np.zeros(121, int), position, seen)
    weights = weights_at_sites([Blend(None, Spread(None, 0.2, 0.4, 0), [])], ladders)
    variance = 1 / (1 / 0.4**2 + 1 / 0.3**2)
    posterior = NormalDist(variance * (0.2 / 0.4**2 - 0.6 / 0.3**2), variance**0.5)
    assert weights @ position == pytest.approx(posterior.mean, abs=1e-3)
    assert weights @ (position - posterior.mean) ** 2 == pytest.approx(posterior.variance, rel=0.01)


def test_the_cost_rises_with_what_is_seen_and_its_range_narrows():
    unseen, clean, cracked, wide = (
        each.groups.iloc[0] for each in (shaken(), *(shaken(3, mm) for mm in (0, 0.3, 1.5)))
    )
    assert clean["total_cost_mean"] < cracked["total_cost_mean"] < wide["total_cost_mean"]
    assert cracked["total_cost_p90"] - cracked["total_cost_p10"] < 0.1 * (
        unseen["total_cost_p90"] - unseen["total_cost_p10"]
    )
    assert cracked["is_integrated"] and cracked["replace_share"] < 0.02 < unseen["replace_share"]


def test_the_examples_and_the_stocks_range_know_what_was_seen():
    results = shaken(3, 0.3)
    assert not results.scenarios["replaced"].any() and shaken().scenarios["replaced"].any()
    assert not results.buildings["is_inspected"].any()
    two = pd.concat([SCHOOL.assign(building=name) for name in "AB"])
    survey = pd.DataFrame([{"member": "1C4", "direction": "x", "count": 3, "shear_width_mm": 0.3}])
    totals = crackcost.assess(
        buildings=two, earthquakes=pd.DataFrame([{"intensity": "6+"}]), survey=survey
    ).group_totals
    assert (
        results.groups["total_cost_p90"][0] < totals["total_cost_p90"][0] < 0.05 * shaken().groups["total_cost_p90"][0]
    )


def test_many_failed_columns_overrule_a_weak_shaking():
    survey = pd.DataFrame([{"member": "1C1", "direction": "x", "members_class_5": 10}])
    results = crackcost.assess(buildings=SCHOOL, earthquakes=pd.DataFrame([{"intensity": "5-"}]), survey=survey)
    assert set(results.buildings["source"]) == {"survey"} and set(results.buildings["rating"]) == {"heavy"}
    assert not results.buildings["is_inspected"].any()
