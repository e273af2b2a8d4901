"""Class IV buys recasting and shoring from its start."""

import numpy as np
import pandas as pd
import pytest

import crackcost
from crackcost.resources import INVENTORIES
from piers import PIER
from studies import BEAM, CASES, COLUMN, GIRDER, PUBLISHED, WALL, assess, drift, storeys_of
from sweeps import has_no_jump, up_to_crushing

# With the volume of one member's hinges: a depth at each end, or half a panel's, but at most 0.4 of the member.
KINDS = {
    "column": (COLUMN, 0.6 * 0.6 * 1.2),
    "short": (COLUMN | {"length_mm": 1200}, 0.4 * 0.6 * 0.6 * 1.2),
    "beam": (BEAM, 0.4 * 0.7 * 1.4),
    "wall": (WALL, 0.4 * 0.18 * 6 * 3),
    "girder": (GIRDER, 0.195 * (2.58 * 6 - 2 * 0.4 * 0.02) * 1.29 / 6),
    "secondary": (PIER, 0.4 * 0.15 * 1.5 * 1.8),
}
each_kind = pytest.mark.parametrize(("member", "hinges_m3"), KINDS.values(), ids=KINDS)


def with_heavy_work(results):
    """A row for each member and scenario."""
    keys, work = ["scenario", "member"], ["hinge_repair", "shoring"]
    members = results.members.groupby(keys, observed=True, sort=False)[["damage_class", "count"]].max()
    quantities = results.repairs.astype({"method": str}).pivot_table("quantity", keys, "method", observed=True)
    return members.join(quantities.reindex(columns=work)).fillna(0)


@each_kind
def test_a_computed_class_iv_is_recast_and_its_cost_has_no_jump(member, hinges_m3):
    results = up_to_crushing(member | {"count": 3}, 800)
    states = with_heavy_work(results)
    failed, shored = states.query("damage_class == 4"), 0 if member is PIER else 3
    assert len(failed) > 100
    assert failed[["hinge_repair", "shoring"]].to_numpy() == pytest.approx(
        np.tile([3 * hinges_m3, shored], (len(failed), 1))
    )
    assert not states.query("damage_class <= 1")["hinge_repair"].any()
    costs = results.members["direct_repair_cost"].to_numpy()
    assert np.diff(costs).min() >= 0 and has_no_jump(costs)


@pytest.mark.parametrize(("progress", "share"), [(0.75, 0), (0.8125, 0.15625), (0.875, 0.5), (1, 1)])
def test_recasting_comes_in_along_an_s_curve(progress, share):
    """With no drift left on unloading there is no wide crack, so class IV begins at the loss of strength."""
    loss = assess([COLUMN], drift(0)).sections["strength_loss_drift"][0]
    results = assess([COLUMN], [{"member": "C1", "peak_drift": progress * loss, "unloading_drift": 0}])
    assert list(with_heavy_work(results).iloc[0][["hinge_repair", "shoring"]]) == pytest.approx([0.432 * share, share])


@pytest.mark.parametrize(("width_mm", "share"), [(1.1, 0), (2 * 0.875**2, 0.5), (2.01, 1)])
def test_once_it_spalls_recasting_follows_the_root_of_the_width(width_mm, share):
    column = COLUMN | {"flexural_share": 1, "neutral_axis_mm": 200}
    loss = assess([column], drift(0)).sections["strength_loss_drift"][0]
    # Two cracks, each 400 mm long, share the drift that is left on unloading.
    results = assess([column], [{"member": "C1", "peak_drift": 0.6 * loss, "unloading_drift": width_mm / 200}])
    assert with_heavy_work(results)["shoring"].iloc[0] == pytest.approx(share)


@each_kind
@pytest.mark.parametrize("responses", [None, drift(0.002)], ids=["alone", "with a drift"])
def test_an_inspected_member_is_recast_from_class_iv_and_not_before(member, hinges_m3, responses):
    seen = [{"damage_class": 4}, {"shear_width_mm": 2.1}, {"damage_class": 3, "flexural_width_mm": 2.1}]
    seen += [{"damage_class": 4, "flexural_width_mm": 0.5}, {"damage_class": 3}, {"shear_width_mm": 2.0}]
    survey = [{"scenario": at, "member": member["member"]} | cells for at, cells in enumerate(seen)]
    results = assess([member], responses and [responses[0] | {"scenario": at} for at in range(6)], survey=survey)
    states = with_heavy_work(results)
    assert list(states["damage_class"]) == [4, 4, 4, 4, 3, 3]
    assert list(states["hinge_repair"]) == pytest.approx([hinges_m3] * 4 + [0] * 2)
    assert list(states["shoring"]) == [0 if member is PIER else 1] * 4 + [0] * 2


def test_published_recasts_no_hinge():
    states = with_heavy_work(assess([COLUMN], None, PUBLISHED, survey=[{"member": "C1", "damage_class": 4}]))
    assert list(states.iloc[0][["damage_class", "hinge_repair", "shoring"]]) == [4, 0, 0]


def assessed(case, **tables):
    own = {name: pd.read_csv(CASES / case / f"{name}.csv") for name in ("members", "storeys", "buildings")}
    return crackcost.assess(own | {name: pd.DataFrame(rows) for name, rows in tables.items()})


def assert_recast_and_shored(results, names):
    """A column's other end may have turned less, so at least half of its hinges."""
    failed = with_heavy_work(results).query("damage_class == 4").reset_index()
    assert set(failed["member"]) >= names
    hinges_m3 = results.sections.groupby("member", observed=True)["hinges_m3"].mean()[failed["member"]].to_numpy()
    assert (failed["hinge_repair"] >= 0.4999 * hinges_m3).all()
    assert list(failed["shoring"]) == pytest.approx(list(failed["count"]))


def test_a_ten_storey_frame_with_a_tenth_of_its_capacity_left():
    drifts = storeys_of(10, direction="xy", peak_drift=0.04, residual_drift=0.002)
    results = assessed("ten-storey-frame", responses=drifts)
    assert results.buildings["residual_capacity_pct"][0] == pytest.approx(10)
    assert_recast_and_shored(results, {"2Gx", "2Gy", "5Gx"})


def test_an_open_ground_floor_as_the_shaking_grows():
    record = {"file": str(INVENTORIES / "motions" / "simulated_a.csv"), "direction": "xy"}
    motions = [record | {"scenario": pgv_cms, "target_pgv_cms": pgv_cms} for pgv_cms in range(20, 61, 5)]
    results = assessed("piloti-sweep", motions=motions)
    repaired = results.buildings.query("verdict == 'repair'")["scenario"]
    motions = [row for row in motions if str(row["scenario"]) in set(repaired)]
    assert_recast_and_shored(assessed("piloti-sweep", motions=motions), {"1C1"})
