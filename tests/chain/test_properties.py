import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studies import BEAM, COLUMN, WALL, assess, drift, random_storeys

quick = settings(max_examples=12)
models = st.fixed_dictionaries(
    {
        "cracks": st.fixed_dictionaries(
            {
                "model": st.sampled_from(["published", "calibrated"]),
                "classes": st.sampled_from(["paper", "bands"]),
            }
        )
    }
)


def shaken(peak, share):
    return drift(peak, residual_drift=peak * share, direction="xy")


peaks, shares = st.floats(0.0005, 0.055), st.floats(0, 1)


@quick
@given(random_storeys(), peaks, shares, models)
def test_classes_add_up_and_rest_is_never_wider_than_unloading(members, peak, share, model):
    results = assess(members, shaken(peak, share), model)
    cracks = results.cracks
    assert (cracks[["cracks", "cracks_unloading", "length_m"]] >= -1e-9).all(axis=None)
    lengths = cracks.groupby(["member", "direction"])["length_m"].sum()
    assert lengths.to_numpy() == pytest.approx(results.members["crack_length_m"].to_numpy())
    for _, pattern in cracks.groupby(["member", "direction", "mode"]):
        rest, unloading = (pattern[column][::-1].cumsum().to_numpy() for column in ("cracks", "cracks_unloading"))
        assert rest[-1] == pytest.approx(unloading[-1])
        assert (rest <= unloading + 1e-9).all()
    building = results.buildings.iloc[0]
    assert building["total_cost"] <= building["total_cost_unloading"] * 1.0002
    for total in (
        results.repairs["cost"].sum(),
        results.bill["cost"].sum(),
        results.storeys["direct_repair_cost"].sum(),
    ):
        assert total == pytest.approx(building["direct_cost"])


@quick
@given(random_storeys(), models)
def test_an_uncracked_member_costs_nothing(members, model):
    results = assess(members, shaken(1e-5, 0.1), model)
    assert results.repairs.empty
    assert list(results.buildings.loc[0, ["total_cost", "rating", "verdict"]]) == [0, "none", "none"]


@quick
@given(random_storeys(), peaks, models, st.permutations(range(4)))
def test_row_order_changes_nothing(members, peak, model, order):
    one, other = (
        assess(rows, shaken(peak, 0.2), model, samples=20) for rows in (members, [members[at] for at in order])
    )
    pd.testing.assert_frame_equal(one.buildings, other.buildings, check_exact=True)


@quick
@given(random_storeys(), peaks, models)
def test_two_rows_cost_the_same_as_a_count_of_two(members, peak, model):
    counted = [member | {"count": 2} for member in members]
    listed = [member | {"count": 1, "member": member["member"] + copy} for member in members for copy in "ab"]
    one, other = (assess(rows, shaken(peak, 0.2), model).buildings["total_cost"][0] for rows in (counted, listed))
    assert one == pytest.approx(other)


def sweep(members, peaks, share, model, **costs):
    responses = [row | {"scenario": at} for at, peak in enumerate(peaks) for row in shaken(peak, share)]
    return assess(members, responses, {"cracks": {"model": model, "classes": "bands"}, "costs": costs}).buildings


@quick
@given(random_storeys(), st.floats(0, 0.9), st.sampled_from(["published", "calibrated"]))
def test_with_bands_cost_never_falls_as_drift_grows(members, share, model):
    costs = sweep(members, np.geomspace(1e-4, 0.08, 120), share, model)
    assert (np.diff(costs["direct_cost"]) >= -1e-6).all()
    # MLIT rounds its rates to 0.01 %.
    assert (np.diff(costs["total_cost"]) >= -3e-4 * costs["total_cost"][1:]).all()


@pytest.mark.parametrize("member", [COLUMN, BEAM, WALL])
def test_the_calibrated_cost_rises_smoothly_from_zero(member):
    costs = sweep([member | {"direction": "x"}], np.linspace(0, 0.015, 600), 0.2, "calibrated", least_direct_cost=0)[
        "direct_cost"
    ]
    assert costs[0] == 0
    assert np.diff(costs).max() < 0.025 * costs.iloc[-1]
