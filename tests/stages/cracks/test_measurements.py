"""Measured lengths and areas, and the crack log."""

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.resources import INVENTORIES
from studies import BEAM, COLUMN, PUBLISHED, assess, drift

LOG = [
    {"member": "C1", "width_mm": width, "length_m": length}
    for width, length in ((0.03, 4), (0.1, 2), (0.2, 1.5), (0.6, 0.5), (1.4, 0.7))
]
BOTH_WAYS = COLUMN | {"direction": "xy"}


def billed(results):
    return results.bill.set_index("method")["quantity"]


@pytest.mark.parametrize("settings", [None, PUBLISHED])
@pytest.mark.parametrize("responses", [None, drift(0.004, direction="xy")])
@pytest.mark.parametrize("member", [COLUMN, BOTH_WAYS])
def test_a_measured_length_and_area_are_billed_for_each_member_of_the_row(member, responses, settings):
    survey = [{"member": "C1", "flexural_width_mm": 0.6, "crack_length_m": 7, "spalled_area_m2": 0.2}]
    results = assess([member | {"count": 3}], responses, settings, survey=survey, samples=5)
    assert [billed(results).filter(regex="seal|inject").sum(), billed(results)["patch"]] == pytest.approx([21, 0.6])
    assert results.cracks["length_m"].sum() == pytest.approx(results.members["crack_length_m"].sum())
    assert results.notices.set_index("code")["subjects"]["measured_times_count"] == "C1 × 3"


@pytest.mark.parametrize(("settings", "sealed_m"), [(None, 2), (PUBLISHED, 6)])
@pytest.mark.parametrize("member", [COLUMN, BOTH_WAYS])
def test_a_crack_log_stands_alone_and_is_billed_crack_by_crack(member, settings, sealed_m):
    results = assess([member], settings=settings, crack_log=LOG, samples=5)
    assert list(billed(results)[["seal", "inject", "inject_wide"]]) == pytest.approx([sealed_m, 2, 0.7])
    assert results.cracks["length_m"].sum() == pytest.approx(8.7)
    assert (results.members["damage_class"][0], results.buildings["source"][0]) == (3, "survey")


def test_a_length_alone_is_billed_even_where_no_crack_is_predicted():
    results = assess([COLUMN], drift(1e-5), survey=[{"member": "C1", "crack_length_m": 3}])
    assert billed(results)["seal"] == pytest.approx(3)


def test_a_log_stands_until_a_larger_drift_and_is_then_a_floor():
    responses = [row for at, peak in enumerate((0.004, 0.006, 0.025)) for row in drift(peak, event=at)]
    bill = assess([COLUMN], responses, crack_log=[row | {"event": 0} for row in LOG]).bill
    quantity = bill.pivot_table(index="event", columns="method", values="quantity")
    assert list(quantity["inject_wide"][:2]) == pytest.approx([0.7] * 2)
    assert (quantity.iloc[2] > quantity.iloc[1])[["inject", "inject_wide"]].all()


def test_prediction_and_measurement_stand_side_by_side():
    members = [COLUMN, BEAM]
    predicted, both = (assess(members, drift(0.01), crack_log=log).members for log in (None, LOG))
    assert both["predicted_repaired_length_m"][0] == pytest.approx(predicted["repaired_length_m"][0])
    assert list(both.loc[0, ["repaired_length_m", "flexural_width_mm", "length_is_measured"]]) == [
        pytest.approx(4.7),
        1.4,
        True,
    ]
    assert pd.isna(both["predicted_repaired_length_m"][1])


@pytest.mark.parametrize(
    ("tables", "problem"),
    [
        ({"crack_log": [LOG[0] | {"member": "C9"}]}, "row 1, column member, value 'C9'.*no such member"),
        ({"crack_log": [{"member": "C1", "width_mm": 0.3}]}, "length_m"),
        ({"crack_log": [LOG[0] | {"length_m": 1500}]}, "column length_m, value '1500'"),
        ({"crack_log": LOG, "survey": [{"member": "C1", "crack_length_m": 3}]}, "the crack log has this member"),
        ({"survey": [{"member": "C1", "damage_class": 0, "crack_length_m": 3}]}, "there is no crack"),
        ({"survey": [{"member": "C1", "crack_length_m": 3}]}, "no crack width and no class"),
    ],
)
def test_measurements_that_cannot_be_are_refused(tables, problem):
    with pytest.raises(InputError, match=problem):
        assess([COLUMN], **tables)


@pytest.mark.parametrize("peak", [0.0025, 0.005, 0.01, 0.02])
def test_computed_widths_fed_back_as_a_survey_cost_the_same(peak):
    """But a measured crack above 2 mm is class IV and is recast, where a computed one must have begun to spall."""
    school = {name: pd.read_csv(INVENTORIES / "school" / f"{name}.csv") for name in ("members", "storeys")}
    responses = pd.DataFrame({"storey": [1, 2, 3, 4], "direction": "xy", "peak_drift": peak})
    computed = crackcost.assess(**school, responses=responses)
    survey = computed.members[["member", "direction", "flexural_width_mm", "shear_width_mm"]]
    crushed = computed.members["damage_class"].where(computed.members["damage_class"] == 5)
    surveyed = crackcost.assess(**school, survey=survey.assign(damage_class=crushed))
    before, after = (
        each.members.groupby("member", observed=True).agg({"damage_class": "max", "direct_repair_cost": "sum"})
        for each in (computed, surveyed)
    )
    widest_mm = survey.set_index("member")[["flexural_width_mm", "shear_width_mm"]].max(axis=1)
    raised = (widest_mm.groupby("member", observed=True).max() > 2) & (before["damage_class"] < 4)
    assert after["direct_repair_cost"][~raised].sum() == pytest.approx(
        before["direct_repair_cost"][~raised].sum(), rel=0.1
    )
    assert (after["damage_class"][raised] == 4).all()
    assert (after["direct_repair_cost"] > before["direct_repair_cost"])[raised].all()
