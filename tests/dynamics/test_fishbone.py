from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import frames
from crackcost.dynamics import fishbone, shear_building, spring
from crackcost.dynamics.shear_building import GRAVITY_MM_S2, Analysis, ShearBuilding
from crackcost.inputs.records import read_record
from crackcost.resources import INVENTORIES
from crackcost.stages.response.lines import line_of
from studies import BEAM, COLUMN, WALL, assess, storeys_of, up_to

MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv")}
GROUND = read_record(MOTION["file"]).acceleration_gal
USUAL = Analysis(0.05, p_delta=False, collapse_drift=0.2)
MODULUS = 33.5 * (23 / 24) ** 2 * 0.4 ** (1 / 3)  # kN/mm², Fc 24


def spring_frame(tables):
    run = frames.until_shaken(tables)
    return line_of(run.case, 0, 0, run.frames, run.terms.settings.analysis).frame


def tables_of(members, storeys):
    return {"members": pd.DataFrame(members), "storeys": pd.DataFrame(storeys)}


def bar_stiffness(length, inertia, area):
    """Timoshenko's, for the sway and rotation of one end and then the other."""
    phi = 12 * inertia * 1.2 * 2.4 / (area * length**2)
    near, far, arm = (4 + phi) * length**2, (2 - phi) * length**2, 6 * length
    entries = [[12, arm, -12, arm], [arm, near, -arm, far], [-12, -arm, 12, -arm], [arm, far, -arm, near]]
    return MODULUS * inertia / (length**3 * (1 + phi)) * np.array(entries)


def periods_of_a_stick(storeys, bar, joint, weight_kn):
    stiffness = np.zeros((2 * storeys + 2,) * 2)
    for at in range(0, 2 * storeys, 2):
        stiffness[at : at + 4, at : at + 4] += bar
        stiffness[at + 3, at + 3] += joint
    flexibility = np.linalg.inv(stiffness[2:, 2:])[::2, ::2]
    return 2 * np.pi * np.sqrt(linalg.eigvalsh(flexibility * weight_kn / GRAVITY_MM_S2))[::-1]


def test_a_frames_periods_against_beam_theory():
    frame = spring_frame(tables_of(up_to(5, COLUMN | {"count": 4}, BEAM | {"count": 3}), storeys_of(5, weight_kn=1300)))
    beam = bar_stiffness(6000, 400 * 700**3 / 12, 400 * 700)
    column, joint = 4 * bar_stiffness(3000, 600**4 / 12, 600**2), 6 * (beam[1, 1] + beam[1, 3])
    ends = np.array([[1 / 3000, 1, -1 / 3000, 0], [1 / 3000, 0, -1 / 3000, 1]])
    hinged = (column[1, 1] + column[1, 3]) * ends.T @ ends
    assert frame.fixed_periods_s == pytest.approx(periods_of_a_stick(5, hinged, joint, 1300))
    # A hinge at each end is exact in double curvature, and a little too stiff otherwise.
    assert frame.fixed_periods_s[0] == pytest.approx(periods_of_a_stick(5, column, joint, 1300)[0], rel=0.04)


def test_a_walls_periods_against_beam_theory():
    frame = spring_frame(tables_of(up_to(6, WALL), storeys_of(6, weight_kn=1300)))
    expected = periods_of_a_stick(6, bar_stiffness(3000, 180 * 6000**3 / 12, 180 * 6000), 0, 1300)
    assert frame.fixed_periods_s[:2] == pytest.approx(expected[:2], rel=0.03)


def test_fixed_joints_make_it_a_shear_building():
    members, storeys = up_to(3, COLUMN | {"count": 4}), storeys_of(3, height_mm=3600, weight_kn=1300)
    settings = {"cracks": {"model": "published"}}
    stick, shear = (
        assess(
            members,
            settings=settings | {"analysis": {"frame_model": name, "strength_loss": False, "p_delta": True}},
            storeys=storeys,
            motions=[MOTION],
        )
        for name in ("fishbone", "shear")
    )
    assert stick.shaking["period_s"][0] == pytest.approx(shear.shaking["period_s"][0])
    assert list(stick.storeys["peak_drift"]) == pytest.approx(list(shear.storeys["peak_drift"]), rel=0.02)
    assert list(stick.storeys["peak_acceleration_g"]) == pytest.approx(
        list(shear.storeys["peak_acceleration_g"]), rel=0.05
    )


def test_an_elastic_floors_acceleration_is_the_spectrums():
    frame = spring_frame(tables_of([COLUMN], storeys_of(1, weight_kn=4000)))
    shaking = fishbone.shake(frame, 0.01 * GROUND, 0.02, USUAL).storeys
    pseudo_g = (2 * np.pi / frame.fixed_periods_s[0]) ** 2 * shaking.peak_drift * 3000 / GRAVITY_MM_S2
    assert shaking.peak_acceleration_g == pytest.approx(pseudo_g, rel=0.02)


@pytest.mark.parametrize("kind", frames.KINDS)
def test_energy_balances(kind):
    frame = spring_frame(frames.frame_tables(kind, 5))
    analysis = replace(USUAL, p_delta=True, history_points=10**7)
    shaking = fishbone.shake(frame, 1.5 * GROUND, 0.02, analysis, keep_history=True).storeys
    time_s, storey_mm, shear_kn = shaking.time_s, 3500 * shaking.drift, shaking.shear_kn
    sway_mm, mass = np.cumsum(storey_mm, axis=1), frame.weight_kn / GRAVITY_MM_S2
    ground = np.interp(time_s, np.arange(1500) * 0.02, 15 * GROUND, right=0)
    put_in = -np.trapezoid(ground, sway_mm @ mass)
    dashpot = (
        0.05
        * frame.fixed_periods_s[0]
        / np.pi
        * (np.diff(shear_kn, axis=0) * np.diff(storey_mm, axis=0)).sum()
        / time_s[0]
    )
    lowered = (np.cumsum(frame.weight_kn[::-1])[::-1] / 3500 * storey_mm[-1] ** 2 / 2).sum()
    assert np.trapezoid(shear_kn, storey_mm, axis=0).sum() + dashpot == pytest.approx(put_in + lowered, rel=0.002)


@pytest.mark.parametrize("kind", frames.KINDS)
@pytest.mark.parametrize("storeys", [3, 10])
def test_halving_the_step(kind, storeys):
    frame = spring_frame(frames.frame_tables(kind, storeys))
    usual, fine = (fishbone.shake(frame, 1.5 * GROUND, 0.02, replace(USUAL, refinement=n)).storeys for n in (1, 2))
    assert usual.peak_drift == pytest.approx(fine.peak_drift, rel=0.01)


def test_the_residual_drift_is_static_without_damping():
    frame, undamped = spring_frame(frames.frame_tables("with a wall", 3)), replace(USUAL, damping_ratio=0)
    first = fishbone.shake(frame, 2 * GROUND, 0.02, undamped)
    quiet = fishbone.shake(frame, 0 * GROUND, 0.02, undamped, first.state)
    assert quiet.storeys.peak_drift == pytest.approx(np.abs(first.storeys.residual_drift), abs=1e-7)


def test_a_brittle_storey_gives_way_only_if_it_loses_strength():
    short = COLUMN | {"count": 4, "length_mm": 1200, "hoops": "2-D10@250", "tension_bars": "6-D25"}
    tables = {"storeys": storeys_of(1, height_mm=3600, weight_kn=9000), "motions": [MOTION | {"scale": 2.2}]}
    weakening, lasting = (
        assess([short], settings={"analysis": {"strength_loss": on}}, **tables) for on in (True, False)
    )
    assert [each.buildings["status"][0] for each in (weakening, lasting)] == ["collapsed", "ok"]
    shear_kn = weakening.histories["shear_kn"].abs()
    assert shear_kn.iloc[-1] < 0.4 * shear_kn.max()


def test_a_given_backbone_is_the_papers_oscillator():
    backbone = {"cracking_shear_kn": 30, "cracking_drift": 0.0006707, "yield_shear_kn": 90, "yield_drift": 0.006707}
    results = assess(
        [COLUMN | {"length_mm": 1000}],
        storeys=storeys_of(1, height_mm=1000, weight_kn=300, **backbone),
        motions=[MOTION],
    )
    oscillator = ShearBuilding(*np.array([[1000, 300, *backbone.values(), 0.01]]).T)
    assert results.members["peak_drift"][0] == pytest.approx(
        shear_building.shake(oscillator, GROUND, 0.02, USUAL).peak_drift[0]
    )


def test_a_target_ductility():
    results = assess([COLUMN], storeys=storeys_of(1, weight_kn=1200), motions=[MOTION | {"target_ductility": 2}])
    assert results.storeys["peak_drift"][0] == pytest.approx(2 * results.sections["yield_drift"][0], rel=0.002)


def test_a_backbone_for_some_storeys_only_is_pointed_out():
    storeys = storeys_of(2, weight_kn=500)
    storeys[1] |= {"yield_shear_kn": 400, "yield_drift": 0.007}
    notices = assess(up_to(2, COLUMN), storeys=storeys, motions=[MOTION]).notices
    assert "backbone_makes_shear_building" in set(notices["code"])


def test_repeating_a_drift_lowers_the_force_and_a_larger_drift_regains_the_backbone():
    (state,) = spring.new_springs(*np.array([[0.1, 1 / 3, 1.0, 1.0, 0.0]]).T)
    state[[spring.CYCLE_SHIFT, spring.CYCLE_EXPONENT]] = 0.05, 24
    forces = []
    for to in (3, -3, 3, -3, 3, -3, 4):
        spring.move(state, float(to))
        forces.append(state[spring.F])
    # From where it left the other side, 3 − 0.825 × 3^0.4, the spring aims at 1.05 × 3.
    start = 3 - 1.1 / (4 / 3) * 3**0.4
    assert forces[2] == pytest.approx((3 + start) / (3.15 + start))
    assert forces[4] < forces[2] < forces[0] == pytest.approx(forces[6])
