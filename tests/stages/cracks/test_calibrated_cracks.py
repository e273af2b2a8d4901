"""What the calibrated model finds, and what it repairs."""

import numpy as np
import pandas as pd
import pytest

import experiments
from studies import BEAM, COLUMN, PUBLISHED, WALL, assess, drift

SQUAT = WALL | {"width_mm": 200, "tension_bars": "8-D22", "axial_kn": 860}


def test_cracks_that_cannot_be_found_are_reported_but_are_no_work():
    results = assess([BEAM], drift(0.0009))
    assert 0 < results.members["flexural_width_mm"][0] < 0.05
    assert results.members["crack_length_m"][0] > 1
    assert results.repairs.empty
    assert set(results.cracks.query("length_m > 0")["method"]) == {"none"}


@pytest.mark.parametrize("model", ["published", "calibrated"])
@pytest.mark.parametrize("limit_mm", [0, 0.05, 0.2, 0.3])
def test_only_cracks_from_the_limit_up_are_billed(limit_mm, model):
    results = assess([COLUMN], drift(0.015), {"cracks": {"model": model, "repair_from_mm": limit_mm}})
    wide_m = results.cracks.query("width_mm >= @limit_mm")["length_m"].sum()
    quantity = results.bill.set_index("method")["quantity"]
    assert quantity.filter(regex="seal|inject").sum() == pytest.approx(wide_m)
    assert [quantity["finish_paint"], results.members["repaired_length_m"][0]] == pytest.approx(
        [min(wide_m, 24), wide_m]
    )


def test_a_yielded_hinge_does_not_close_to_nothing():
    yield_drift = assess([COLUMN], drift(0.02)).sections["yield_drift"][0]
    upright = assess([COLUMN], drift(4 * yield_drift, residual_drift=0)).members.iloc[0]
    # Half of the plastic three quarters stays open.
    leaning = assess([COLUMN], drift(4 * yield_drift, residual_drift=0.375 * upright["unloading_drift"])).members
    assert upright["repaired_length_m"] == pytest.approx(leaning["repaired_length_m"][0])
    assert upright["repaired_length_m"] > 0.5 * upright["crack_length_m"]


def test_gravitys_cracks_are_not_the_earthquakes():
    bare, loaded = (assess([BEAM | {"gravity_shear_kn": kn}], drift(0.001)).members.iloc[0] for kn in (0, 110))
    assert (loaded["flexural_width_mm"], loaded["damage_class"]) == (
        pytest.approx(bare["flexural_width_mm"], rel=0.1),
        1,
    )
    assert assess([BEAM | {"gravity_shear_kn": 110}], drift(0.001), PUBLISHED).members["flexural_width_mm"][0] > 0.1


def test_a_squat_wall_reaches_a_millimetre_when_fema_says():
    early, late = (
        assess([SQUAT], drift(peak)).members[["flexural_width_mm", "shear_width_mm"]].max(axis=None)
        for peak in (0.004, 0.0075)
    )
    assert early < 1 < late


def test_wall_girders_stay_nearly_closed_where_matsunagas_did():
    found = experiments.assess_each(experiments.wall_girder_specimens(), [1 / 333, 1 / 200])
    assert (found["shear_width_mm"] <= 0.15).all()


def test_wall_girders_are_about_as_stiff_as_matsunagas():
    """They carried 648 kN at 1/333 and 528 kN at 1/200."""
    found = experiments.assess_each(experiments.wall_girder_specimens(), [1 / 333, 1 / 200])
    drifts = [
        np.interp(kn, [0, each.cracking_shear_kn, each.strength_kn], [0, each.cracking_drift, each.yield_drift])
        for kn, each in zip((648, 528), found.itertuples(), strict=True)
    ]
    assert np.abs(np.log(drifts / found["peak_drift"])).max() < np.log(1.5)


def test_heavy_damage_follows_the_failure_drift():
    column = COLUMN | {"length_mm": 1200}
    loss, crushing = assess([column], drift(0)).sections.loc[0, ["strength_loss_drift", "crushing_drift"]]
    states = [assess([column], drift(peak)) for peak in (0.5 * loss, 0.99 * loss, loss, 1.3 * loss, crushing)]
    assert [each.members["damage_class"][0] >= 4 for each in states[::2]] == [False, True, True]
    assert [each.members["damage_class"][0] == 5 for each in states] == [False] * 4 + [True]
    assert not {"patch", "hinge_repair", "shoring", "ceiling_services"} & set(states[0].bill["method"])
    # Two hinges would be the whole column, so 0.4 of it; a metre of ceiling all round.
    quantity = states[3].bill.set_index("method")["quantity"]
    assert list(quantity[["hinge_repair", "shoring", "ceiling_services"]]) == pytest.approx(
        [0.4 * 0.432, 1, 2.6**2 - 0.36]
    )
    assert "hinge_repair" not in set(assess([column], drift(1.3 * loss), PUBLISHED).bill["method"])


@pytest.mark.parametrize(
    "column",
    [
        "width_mm",
        "depth_mm",
        "length_mm",
        "fc_mpa",
        "fy_mpa",
        "hoop_fy_mpa",
        "cover_mm",
        "axial_kn",
        "gravity_shear_kn",
        "peak_drift",
    ],
)
def test_one_per_cent_more_of_an_input_moves_a_cost_by_at_most_a_quarter(column):
    """Crushing aside. A cost that starts from nothing has no ratio, so a few metres of sealing are allowed for."""
    random, size = np.random.default_rng(1), 600
    kind = random.choice(["column", "beam", "wall", "wall_girder"], size, p=[0.35, 0.3, 0.3, 0.05])
    is_panel = np.char.startswith(kind, "wall")

    def between(frame, panel=None):
        return np.where(is_panel, random.uniform(*(panel or frame), size), random.uniform(*frame, size))

    members = pd.DataFrame(
        {
            "storey": 1,
            "kind": kind,
            "width_mm": between((350, 900), (150, 300)),
            "depth_mm": between((450, 1000), (1000, 7000)),
            "length_mm": between((900, 7000), (1200, 6000)),
            **{
                name: between(limits)
                for name, limits in {
                    "fc_mpa": (15, 40),
                    "fy_mpa": (235, 400),
                    "hoop_fy_mpa": (235, 400),
                    "cover_mm": (25, 45),
                }.items()
            },
            "tension_bars": random.choice(["3-D19", "4-D22", "5-D25", "4-D25+2-D25"], size),
            "hoops": random.choice(["2-D10@250", "2-D10@100", "4-D13@100"], size),
            "axial_kn": between((0, 1200)) * np.isin(kind, ["column", "wall"]),
            "gravity_shear_kn": between((0, 80)) * (kind == "beam"),
            "peak_drift": np.exp(between(np.log([0.0005, 0.05]))),
        }
    )
    before, after = (
        experiments.assess_each(each.drop(columns="peak_drift"), each["peak_drift"])
        for each in (members, members.assign(**{column: 1.01 * members[column]}))
    )
    change = (after["direct_repair_cost"] - before["direct_repair_cost"]).abs()
    whole = (before["damage_class"] < 5) & (after["damage_class"] < 5)
    assert (change <= np.maximum(0.25 * before["direct_repair_cost"], 3000))[whole].all()
