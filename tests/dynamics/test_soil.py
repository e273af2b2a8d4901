from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, signal

import frames
from crackcost.dynamics import fishbone
from crackcost.dynamics.fishbone import Foundation, SpringFrame
from crackcost.dynamics.shear_building import GRAVITY_MM_S2, Analysis, ShearBuilding
from crackcost.inputs.records import read_record
from crackcost.models import foundation
from crackcost.resources import INVENTORIES
from crackcost.stages.response.lines import line_of
from crackcost.stages.response.shaking import Shaker
from studies import BEAM, COLUMN, assess, storeys_of, up_to

MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv")}
GROUND = read_record(MOTION["file"]).acceleration_gal
USUAL = Analysis(0.05, p_delta=True, collapse_drift=0.2, history_points=10**7)
SOIL = {"vs30_ms": 200, "plan_x_mm": 12000, "plan_y_mm": 9000}
MEMBERS = up_to(3, COLUMN | {"count": 4}, BEAM | {"count": 3})
# A storey's backbone: 500 kN/mm up to cracking, for a height of 3 m
BACKBONE = {"cracking_shear_kn": 1500, "cracking_drift": 0.001, "yield_shear_kn": 3000, "yield_drift": 0.006}
BOTH_MODELS = pytest.mark.parametrize("model", ["fishbone", "shear"])


def line_on(tables, direction=0, **soil):
    run = frames.until_shaken(tables | {"storeys": tables["storeys"].assign(**soil)})
    return line_of(run.case, 0, direction, run.frames, run.terms.settings.analysis)


def shaken(model, motions, storeys=SOIL, **analysis):
    settings = {"analysis": {"frame_model": model} | analysis}
    return assess(MEMBERS, settings=settings, storeys=storeys_of(3, weight_kn=1300, **storeys), motions=motions)


def elastic_stick():
    """Three storeys, of which the soil gives about half the flexibility, and whose weight takes a tenth off it."""
    height, weight = np.array([4000.0, 3000, 3500]), np.array([9000.0, 7000, 5000])
    storey_kn_mm = np.array([150.0, 130, 100])
    building = ShearBuilding(
        height, weight, storey_kn_mm * height, np.ones(3), 2 * storey_kn_mm * height, np.full(3, 3.0), np.zeros(3)
    )
    soil = Foundation(np.array([1.0, 4e7]), np.array([250.0, 6e9]), np.array([8.0, 1e8]))
    return replace(SpringFrame.of_storeys(building), foundation=soil), storey_kn_mm


def matrices_over_the_ground(frame, storey_kn_mm, p_delta):
    """For the foundation's sway, each floor's own and the rocking: not the unknowns that the steps use."""
    chord = np.column_stack([np.diff(np.eye(4), axis=0), np.zeros(3)])
    racking = chord - np.outer(frame.height_mm, np.eye(5)[4])
    soil, base = frame.foundation, np.eye(5)[[0, 4]]
    mass = np.diag([soil.mass[0], *frame.weight_kn / GRAVITY_MM_S2, soil.mass[1]])
    structure = racking.T * storey_kn_mm @ racking
    fixed_omega = linalg.eigvalsh(structure[1:4, 1:4], mass[1:4, 1:4])[0] ** 0.5
    leaning = chord.T * (np.cumsum(frame.weight_kn[::-1])[::-1] / frame.height_mm) @ chord
    stiffness = structure + base.T * soil.stiffness @ base - p_delta * leaning
    return mass, 0.1 / fixed_omega * structure + base.T * soil.dashpot @ base, stiffness, racking


def test_the_period_against_eigenvalues():
    frame, storey_kn_mm = elastic_stick()
    mass, _, stiffness, _ = matrices_over_the_ground(frame, storey_kn_mm, p_delta=False)
    assert frame.period_s == pytest.approx(2 * np.pi / linalg.eigvalsh(stiffness, mass)[0] ** 0.5)


@pytest.mark.parametrize("p_delta", [False, True])
def test_an_elastic_response_against_the_state_space_solution(p_delta):
    frame, storey_kn_mm = elastic_stick()
    mass, damping, stiffness, racking = matrices_over_the_ground(frame, storey_kn_mm, p_delta)
    shaking = fishbone.shake(frame, GROUND, 0.02, replace(USUAL, p_delta=p_delta, refinement=4), keep_history=True)
    felt = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
    drift = np.hstack([racking / frame.height_mm[:, None], np.zeros((3, 5))])
    system = (
        np.vstack([np.eye(5, 10, 5), felt]),
        -np.c_[[0] * 5 + [1, 1, 1, 1, 0]],
        np.vstack([drift, felt[:4]]),
        np.zeros((7, 1)),
    )
    time_s = np.append(0, shaking.storeys.time_s)
    _, exact, _ = signal.lsim(system, np.interp(time_s, 0.02 * np.arange(1500), 10 * GROUND, right=0), time_s)
    assert np.abs(shaking.storeys.drift - exact[1:, :3]).max() < 0.001 * np.abs(exact[:, :3]).max()
    assert [shaking.base_acceleration_g, *shaking.storeys.peak_acceleration_g] == pytest.approx(
        np.abs(exact[:, 3:]).max(axis=0) / GRAVITY_MM_S2, rel=0.005
    )


def test_the_soil_of_one_storey_by_hand():
    """10 m square, Vs = 210 m/s, G = 79,380 kPa, 300 t at 3 m; embedded 0.24 m, or 0.048 of the half side."""
    tables = {"members": pd.DataFrame([COLUMN]), "storeys": pd.DataFrame(storeys_of(1, weight_kn=2942, **BACKBONE))}
    frame = line_on(tables, vs30_ms=300, plan_x_mm=10000, plan_y_mm=10000).frame
    sway, rocking = 9.2 * 79380 * 5 / 1.6, 4 * 79380 * 125 / 0.6 * (1.048 + 1.6 / 1.35 * 0.048**2)
    assert frame.foundation.stiffness == pytest.approx([sway / 1000, rocking * 1000])
    assert frame.foundation.mass == pytest.approx([0.36, 0.66 * 10000**2 / 12], rel=1e-5)
    # Dunkerley's sum bounds the period: from below without the foundation's inertia, and from above with it.
    floor, base = 300 * (1 / 500_000 + 1 / sway + 9 / rocking), 360 / sway + 5500 / rocking
    assert floor < (frame.period_s / (2 * np.pi)) ** 2 < floor + base / 4
    omega = 2 * np.pi / frame.period_s
    a0 = omega * 5 / 210
    radiation = np.array([1.8 * 210 * 100, 1.8 * 6**0.5 * 210 * 10**4 / 12 * a0**2 / (1.8 + a0**2)])
    expected = radiation + 2 * 0.07 / omega * np.array([sway, rocking])
    assert frame.foundation.dashpot == pytest.approx(expected * [1e-3, 1e3])


def test_a_building_rocks_most_across_its_narrow_side():
    tables = {
        "members": pd.DataFrame(up_to(5, COLUMN | {"count": 20, "direction": "xy"})),
        "storeys": pd.DataFrame(storeys_of(5, weight_kn=4000, vs30_ms=200)),
    }
    along, across = (line_on(tables, way, plan_x_mm=40000, plan_y_mm=8000).frame for way in (0, 1))
    turned = line_on(tables, 0, plan_x_mm=8000, plan_y_mm=40000).frame
    assert turned.period_s == across.period_s > 1.1 * along.period_s


@pytest.mark.parametrize("direction", "xy")
def test_a_long_building_is_several_blocks(direction):
    def drifts(blocks):
        members = up_to(3, COLUMN | {"count": 20 * blocks, "direction": direction})
        storeys = storeys_of(3, weight_kn=7000 * blocks, vs30_ms=200, plan_x_mm=60000 * blocks, plan_y_mm=10000)
        return list(assess(members, storeys=storeys, motions=[MOTION | {"direction": direction}]).storeys["peak_drift"])

    assert drifts(2.5) == pytest.approx(drifts(1), rel=1e-4)


def test_energy_balances():
    """The foundation's motion is found from the storey shears, by its own equations."""
    frame = line_on(frames.frame_tables("with a wall", 5), **SOIL).frame
    shaking = fishbone.shake(frame, 1.5 * GROUND, 0.02, replace(USUAL, damping_ratio=0, p_delta=False), None, True)
    time_s, racking_mm = np.append(0, shaking.storeys.time_s), 3500 * np.pad(shaking.storeys.drift, ((1, 0), (0, 0)))
    shear_kn, soil = np.pad(shaking.storeys.shear_kn, ((1, 0), (0, 0))), frame.foundation
    ground = np.interp(time_s, 0.02 * np.arange(1500), 15 * GROUND, right=0)
    loads = (shear_kn[:, 0] - soil.mass[0] * ground, 3500 * shear_kn.sum(axis=1))
    base = np.array(
        [signal.lsim(([1], [m, c, k]), load, time_s)[1] for m, k, c, load in zip(*soil, loads, strict=True)]
    )
    floors_mm = np.cumsum(racking_mm + 3500 * base[1][:, None], axis=1) + base[0][:, None]
    put_in = -np.trapezoid(ground, floors_mm @ frame.weight_kn / GRAVITY_MM_S2 + soil.mass[0] * base[0])
    in_soil = soil.dashpot @ (np.diff(base) ** 2).sum(axis=1) / time_s[1]
    assert in_soil > 0.05 * put_in
    assert np.trapezoid(shear_kn, racking_mm, axis=0).sum() + in_soil == pytest.approx(put_in, rel=0.002)


@pytest.mark.parametrize("kind", frames.KINDS)
@pytest.mark.parametrize("storeys", [3, 10])
def test_halving_the_step(kind, storeys):
    frame = line_on(frames.frame_tables(kind, storeys), **SOIL).frame
    usual, fine = (fishbone.shake(frame, 1.5 * GROUND, 0.02, replace(USUAL, refinement=n)).storeys for n in (1, 2))
    assert usual.peak_drift == pytest.approx(fine.peak_drift, rel=0.01)


def test_a_leaning_building_starts_the_next_event_at_rest():
    frame = line_on(frames.frame_tables("soft first storey", 3), **SOIL).frame
    first = fishbone.shake(frame, 2 * GROUND, 0.02, USUAL)
    sway_mm = np.cumsum(3500 * (first.storeys.residual_drift + first.state.base[1]))
    assert frame.foundation.stiffness[1] * first.state.base[1] == pytest.approx(frame.weight_kn @ sway_mm, rel=1e-3)
    quiet = fishbone.shake(frame, 0 * GROUND, 0.02, USUAL, first.state)
    assert quiet.storeys.peak_acceleration_g.max() < 1e-6


def test_a_building_that_its_soil_cannot_hold_upright_topples():
    frame, _ = elastic_stick()
    overturning = frame.weight_kn @ np.cumsum(frame.height_mm)
    frame = replace(frame, foundation=frame.foundation._replace(stiffness=np.array([250, 0.9 * overturning])))
    assert fishbone.shake(frame, 0.1 * GROUND, 0.02, USUAL).storeys.status == "collapsed"


@BOTH_MODELS
def test_rock_is_a_fixed_base_through_shocks_and_a_repair(model):
    motions = [
        MOTION | {"event": at, "scale": scale, "repaired_before": at == 2} for at, scale in enumerate((1, 0.7, 0.5))
    ]
    rock, fixed = (shaken(model, motions, soil) for soil in (SOIL | {"vs30_ms": 5000}, {}))
    assert list(rock.shaking["period_s"]) == pytest.approx(list(fixed.shaking["period_s"]), rel=0.001)
    assert rock.shaking["period_s"][2] > 1.02 * rock.shaking["period_s"][0]
    for column, tolerance in (("peak_drift", 0.02), ("peak_acceleration_g", 0.05)):
        assert list(rock.storeys[column]) == pytest.approx(list(fixed.storeys[column]), rel=tolerance)
    assert rock.histories["shear_kn"].max() == pytest.approx(fixed.histories["shear_kn"].max(), rel=0.02)


def test_overstrength_leaves_the_soil_as_it_is():
    doubled = {name: value * (2 if name.endswith("kn") else 1) for name, value in BACKBONE.items()}
    factored, built = (
        shaken("shear", [MOTION | {"scale": 3}], SOIL | cells, p_delta=True)
        for cells in (BACKBONE | {"overstrength": 2}, doubled)
    )
    assert factored.shaking["period_s"][0] == pytest.approx(built.shaking["period_s"][0])
    assert list(factored.storeys["peak_drift"]) == pytest.approx(list(built.storeys["peak_drift"]))


@BOTH_MODELS
def test_the_scale_for_a_ductility_is_that_of_the_free_field(model):
    tables = {"settings": {"analysis": {"frame_model": model}}, "storeys": storeys_of(1, weight_kn=1200, **SOIL)}
    found = assess([COLUMN], motions=[MOTION | {"target_ductility": 3}], **tables)
    assert found.storeys["peak_drift"][0] == pytest.approx(3 * found.sections["yield_drift"][0], rel=0.002)
    scaled = assess([COLUMN], motions=[MOTION | {"scale": found.shaking["factor"][0]}], **tables)
    assert scaled.storeys["peak_drift"][0] == pytest.approx(found.storeys["peak_drift"][0])


def test_each_building_takes_up_its_own_motion():
    soils = {"A": SOIL, "B": SOIL | {"plan_y_mm": 30000, "plan_x_mm": 30000}, "C": {}}
    together = assess(
        [row | {"building": name} for name in soils for row in MEMBERS],
        storeys=[row for name in soils for row in storeys_of(3, building=name, weight_kn=1300, **soils[name])],
        motions=[MOTION | {"building": name} for name in soils],
    )
    alone = pd.concat(shaken("fishbone", [MOTION], soil).storeys for soil in soils.values())
    assert list(together.storeys["peak_drift"]) == list(alone["peak_drift"])


@BOTH_MODELS
@pytest.mark.parametrize("soil", [{}, {"vs30_ms": 200, "plan_x_mm": 28000, "plan_y_mm": 28000}])
def test_a_storey_stands_on_the_floor_below(model, soil, monkeypatch):
    """So light a building on so wide a foundation moves with the ground's average over 28 m at 140 m/s."""
    effects, shake = [], Shaker.shake
    monkeypatch.setattr(Shaker, "shake", lambda *given, **named: effects.append(shake(*given, **named)) or effects[-1])
    shaken(model, [MOTION | {"scale": 0.5, "polarity": -1}], soil)
    drifts, ground = effects[0].drifts, foundation.input_motion(GROUND, 0.02, 0.2, 0.5) if soil else GROUND
    assert drifts.base_acceleration_g[0] == pytest.approx(
        0.5 * np.abs(ground).max() / 980.665, rel=0.03 if soil else 1e-9
    )
    assert list(drifts.base_acceleration_g[1:]) == list(drifts.peak_acceleration_g[:-1])
