"""The smooth rating of the calibrated model, and the exact one of an inspection."""

import numpy as np
import pytest

import crackcost
from piers import PIER
from studies import BEAM, CASES, COLUMN, GIRDER, PAPER, PUBLISHED, WALL, assess, drift
from sweeps import has_no_jump, sweep, up_to_crushing

SHORT = COLUMN | {"length_mm": 1200, "hoops": "2-D10@250"}
DUCTILE, BRITTLE = [100, 95, 75, 50, 10, 0], [100, 95, 60, 30, 0, 0]  # JBDPA's, by class
KINDS = {"column": COLUMN, "short": SHORT, "beam": BEAM, "wall": WALL, "pier": PIER | {"structural": "yes"}}


def capacity_pct(results):
    return results.buildings["residual_capacity_pct"].to_numpy()


def with_crack(width_mm, peak=0.04, settings=None):
    """The paper's ductile column, whose flexural crack is 0.75 × 200 / 2 mm wide for each radian left on unloading."""
    column = PAPER | {"axial_kn": 0, "hoops": "2-D10@50", "tension_bars": "2-D13"}
    results = assess([column], [{"member": "C1", "peak_drift": peak, "unloading_drift": width_mm / 75}], settings)
    assert results.members[["flexural_width_mm", "shear_width_mm"]].max(axis=None) == pytest.approx(width_mm)
    return results


@pytest.mark.parametrize("member", [*KINDS.values(), GIRDER], ids=[*KINDS, "girder"])
def test_capacity_falls_without_a_jump_through_every_rating(member):
    results = up_to_crushing(member, 800)
    steps = np.diff(capacity_pct(results))
    # The least step between two classes is 5 points.
    assert steps.max() <= 0 and steps.min() > -2.5 and has_no_jump(capacity_pct(results))
    assert list(dict.fromkeys(results.buildings["rating"])) == ["none", "slight", "light", "moderate", "heavy"]


@pytest.mark.parametrize(
    ("width_mm", "expected_pct"),
    [(0.04, 100), (0.075, 97.5), (0.1, 95), (0.2, 95), (0.4, 85), (0.6, 75), (1.0, 75), (1.25, 62.5), (1.5, 50)],
)
def test_a_row_enters_a_class_between_its_limit_and_its_typical_width(width_mm, expected_pct):
    assert capacity_pct(with_crack(width_mm)) == pytest.approx([expected_pct])


@pytest.mark.parametrize(("width_mm", "expected_pct"), [(2.5, 30), (3.0, 10)])
def test_and_so_into_class_iv_once_it_spalls(width_mm, expected_pct):
    results = with_crack(width_mm, peak=0.055)
    assert 1.2 * 0.55 < 0.055 / results.sections["strength_loss_drift"][0] < 1
    assert capacity_pct(results) == pytest.approx([expected_pct])


@pytest.mark.parametrize(("width_mm", "level"), [(0.1, 1), (0.6, 2), (1.5, 3)])
def test_a_brittle_member_has_the_brittle_factor_at_a_typical_width(width_mm, level):
    results = sweep(WALL, np.linspace(0, 0.009, 900))
    widest_mm = results.members[["flexural_width_mm", "shear_width_mm"]].max(axis=1)
    assert results.sections["strength_ratio"][0] < 0.9
    assert np.interp(width_mm, widest_mm, capacity_pct(results)) == pytest.approx(BRITTLE[level], abs=0.3)


@pytest.mark.parametrize(("of_loss", "expected_pct"), [(0.39, 75), (0.44, 62.5), (0.48, 50)])
def test_a_column_in_class_iii_loses_that_capacity_only_from_two_fifths_of_its_failure_drift(of_loss, expected_pct):
    results = with_crack(1.5, peak=of_loss * with_crack(1.5).sections["strength_loss_drift"][0])
    assert (results.members["damage_class"][0], capacity_pct(results)[0]) == (3, pytest.approx(expected_pct))


def test_published_rates_by_whole_classes():
    assert capacity_pct(with_crack(0.4, settings=PUBLISHED)) == [75]


def test_one_wide_crack_puts_a_wall_in_class_iii_only_beyond_its_drift():
    def state(peak):
        return assess([WALL], [{"member": "W1", "peak_drift": peak, "unloading_drift": 0.005}])

    states = [state(peak) for peak in (0.0054, 0.0056, 1.1 * 0.0055, 1.2 * 0.0055)]
    assert all(each.members["shear_width_mm"][0] > 1.3 for each in states)
    assert [each.members["damage_class"][0] for each in states] == [2, 3, 3, 3]
    assert [capacity_pct(states[at])[0] for at in (0, 2, 3)] == pytest.approx([60, 45, 30])


@pytest.mark.parametrize("responses", [None, drift(0.002), drift(0.03)], ids=["alone", "small drift", "large drift"])
@pytest.mark.parametrize(("member", "factors"), [(COLUMN, DUCTILE), (SHORT, BRITTLE)], ids=["ductile", "brittle"])
def test_an_inspectors_class_or_widths_are_rated_exactly(member, factors, responses):
    widths = {0.04: 1, 0.19: 1, 0.2: 2, 1.0: 2, 1.01: 3, 2.0: 3, 2.01: 4}
    seen = [({"damage_class": level}, level) for level in range(6)]
    seen += [({"flexural_width_mm": mm, "shear_width_mm": 0}, level) for mm, level in widths.items()]
    seen += [({"flexural_width_mm": 0.1, "damage_class": level}, level) for level in range(1, 6)]
    survey = [{"scenario": at, "member": "C1"} | cells for at, (cells, _) in enumerate(seen)]
    results = assess(
        [member], responses and [responses[0] | {"scenario": at} for at in range(len(seen))], survey=survey
    )
    assert list(results.members["damage_class"]) == [level for _, level in seen]
    assert list(capacity_pct(results)) == [factors[level] for _, level in seen]


@pytest.mark.parametrize("peak", [0.003, 0.005, 0.009, 0.012])
def test_a_hairline_seen_earlier_does_not_make_a_later_earthquake_worse(peak):
    responses = drift(0.001, event="first") + drift(peak, event="second")
    unseen, seen = (
        assess([WALL], responses, survey=survey).buildings.iloc[1]
        for survey in (None, [{"event": "first", "member": "W1", "damage_class": 1}])
    )
    assert seen["residual_capacity_pct"] == pytest.approx(unseen["residual_capacity_pct"])
    assert seen["direct_cost"] == pytest.approx(unseen["direct_cost"], rel=0.01)


@pytest.mark.parametrize("seen", [{"damage_class": 3}, {"flexural_width_mm": 0.1}, {"shear_width_mm": 1.1}])
@pytest.mark.parametrize("first", [0.003, 0.006, 0.009])
def test_a_later_earthquake_never_improves_what_was_inspected(first, seen):
    responses = [row for at, more in enumerate((1, 1.01, 1.2, 2)) for row in drift(first * more, event=at)]
    results = assess([WALL], responses, survey=[{"event": 0, "member": "W1"} | seen])
    assert (np.diff(capacity_pct(results)) <= 0).all() and (np.diff(results.members["damage_class"]) >= 0).all()


def test_a_width_that_was_not_measured_is_graded_as_any_computed_one():
    computed, seen = (
        assess([WALL], drift(0.009), survey=survey).members.iloc[0]
        for survey in (None, [{"member": "W1", "flexural_width_mm": 0.1}])
    )
    assert seen["shear_width_mm"] == computed["shear_width_mm"] > 2
    assert seen["damage_class"] == computed["damage_class"] == 3


def test_flats_at_one_in_250_are_not_heavy_and_are_light_on_the_way():
    ratings = list(crackcost.assess(CASES / "heavy-at-1-in-250").buildings["rating"])
    assert "light" in ratings and set(ratings) <= {"slight", "light", "moderate"}
