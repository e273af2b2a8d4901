from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal

from crackcost.dynamics import spring
from crackcost.dynamics.ductility import scale_for_ductility
from crackcost.dynamics.shear_building import GRAVITY_MM_S2, Analysis, ShearBuilding, shake
from crackcost.inputs.records import read_record
from crackcost.resources import INVENTORIES
from simulate_motions import design_spectrum_gal

OSCILLATOR = ShearBuilding(*np.array([[1000, 300, 30, 0.0006707, 90, 0.006707, 0.01]]).T)
FIVE = ShearBuilding(
    *np.array([[3500, 3000, shear / 3, 0.0007, shear, 0.007, 0.01] for shear in (5000, 4600, 3900, 2900, 1700)]).T
)
USUAL = Analysis(0.05, p_delta=False, collapse_drift=0.2)
GROUND = read_record(INVENTORIES / "motions" / "simulated_a.csv").acceleration_gal


def forces(path, steps=1, backbone=(0.1, 1 / 3, 1.0, 1.0, 0.01)):
    (state,) = spring.new_springs(*np.array([backbone]).T)
    found = []
    for to in path:
        for d in np.linspace(state[spring.D], to, steps + 1)[1:]:
            spring.move(state, float(d))
        found.append(state[spring.F])
    return found


def test_force_path():
    expected = [0.704, -0.704, 1.033, -1.033, 1.100, -0.332, 0.683, -0.800, -1.100, 0.415]
    assert forces([0.6, -0.6, 2, -2, 4, 1, 3, -1, -4, 0]) == pytest.approx(expected, abs=0.001)


@given(
    st.lists(st.integers(-3000, 3000).map(lambda n: n / 301), max_size=25),
    st.sampled_from([(0.1, 1 / 3, 1.0, 1.0, 0.01), (0.7, 0.8, 1.0, 1.0, 0.0), (0.02, 0.5, 0.3, 1.0, 0.001)]),
)
def test_the_path_is_independent_of_the_step_and_inside_the_backbone(path, backbone):
    coarse = forces(path, 1, backbone)
    assert coarse == pytest.approx(forces(path, 17, backbone), abs=1e-7)
    assert np.abs(coarse).max(initial=0) <= 1.31


@pytest.mark.parametrize(
    ("sequence", "largest", "smallest", "at_rest"),
    [("E", 15.5, -26.9, -3.0), ("K", 27.6, -6.7, 8.4), ("EK", 29.7, -20.9, 0.3), ("Ek", 14.5, -36.8, -5.4)],
)
def test_sequences_against_an_independent_spring(real_data, sequence, largest, smallest, at_rest):
    state = None
    for letter in sequence:
        record = read_record(
            real_data / "motions" / ("elcentro_chopra.csv" if letter == "E" else "KOCAELI_YPT150_ngaw2.AT2")
        )
        shaking = shake(OSCILLATOR, record.acceleration_gal * (-1 if letter == "k" else 1), record.dt_s, USUAL, state)
        state = shaking.state
    assert 1000 * np.append(shaking.largest_drift, shaking.smallest_drift) == pytest.approx(
        [largest, smallest], rel=0.05
    )
    assert 1000 * shaking.residual_drift == pytest.approx(at_rest, abs=0.3)


def elastic(period_s):
    stiffness = (2 * np.pi / period_s) ** 2 * 1000 / GRAVITY_MM_S2
    return ShearBuilding(*np.array([[1e4, 1000, stiffness * 1e4, 1, stiffness * 2e4, 2, 0.01]]).T)


@pytest.mark.parametrize(("period_s", "peak_mm"), [(0.5, 68.2), (1, 151.6), (2, 189.6)])
def test_elastic_peaks(real_data, period_s, peak_mm):
    record = read_record(real_data / "motions" / "elcentro_chopra.csv")
    shaking = shake(elastic(period_s), record.acceleration_gal, 0.02, replace(USUAL, damping_ratio=0.02))
    assert 1e4 * shaking.peak_drift == pytest.approx(peak_mm, rel=0.01)


@pytest.mark.parametrize("name", "ab")
def test_the_simulated_motions_fit_the_design_spectrum(name):
    ground = read_record(INVENTORIES / "motions" / f"simulated_{name}.csv").acceleration_gal
    periods = np.geomspace(0.15, 3, 25)
    found = [shake(elastic(t), ground, 0.02, USUAL).peak_drift[0] * 1e3 * (2 * np.pi / t) ** 2 for t in periods]
    assert found == pytest.approx(design_spectrum_gal(periods), rel=0.15)


def test_five_elastic_storeys_against_modal_superposition():
    k = FIVE.cracking_shear_kn / (0.0007 * 3500)
    stiffness = np.diag(k + np.append(k[1:], 0)) - np.diag(k[1:], 1) - np.diag(k[1:], -1)
    mass = np.diag(FIVE.weight_kn / GRAVITY_MM_S2)
    squares, shapes = linalg.eigh(stiffness, mass)
    time_s = np.arange(0, 30, 0.002)
    ground = np.interp(time_s, np.arange(len(GROUND)) * 0.02, 0.1 * GROUND)
    floors = sum(
        np.outer(signal.lsim(([-1], [1, 0.1 * square / np.sqrt(squares[0]), square]), ground, time_s)[1], shape)
        * (shape @ mass).sum()
        for square, shape in zip(squares, shapes.T, strict=True)
    )
    expected = np.abs(np.diff(floors, prepend=0)).max(axis=0) / 3500
    assert shake(FIVE, 0.01 * GROUND, 0.02, USUAL).peak_drift == pytest.approx(expected, rel=0.01)


def test_energy_balances():
    shaking = shake(OSCILLATOR, GROUND, 0.02, replace(USUAL, refinement=2, history_points=10**7), keep_history=True)
    time_s, d, force = shaking.time_s, 1000 * shaking.drift[:, 0], shaking.shear_kn[:, 0]
    mass, velocity = 300 / GRAVITY_MM_S2, np.gradient(d, time_s)
    put_in = -np.trapezoid(mass * np.interp(time_s, np.arange(1500) * 0.02, 10 * GROUND, right=0), d)
    dashpot = 0.1 / np.sqrt(30 / 0.6707 / mass) * np.gradient(force, time_s)
    assert np.trapezoid(force + dashpot, d) + mass * velocity[-1] ** 2 / 2 == pytest.approx(put_in, rel=0.005)


@pytest.mark.parametrize("building", [OSCILLATOR, FIVE])
def test_halving_the_step(building):
    usual, fine = (shake(building, GROUND, 0.02, replace(USUAL, refinement=n)).peak_drift for n in (1, 2))
    assert usual == pytest.approx(fine, rel=0.01)


def test_p_delta_softens_by_the_weight_over_the_height():
    slow_push = 50 * np.sin(np.linspace(0, np.pi, 10_000)) ** 2
    stiffness, load_kn = np.pi**2 * 1000 / GRAVITY_MM_S2, 1000 * 500 / GRAVITY_MM_S2
    peak = shake(elastic(2), slow_push, 0.02, replace(USUAL, p_delta=True)).peak_drift
    assert 1e4 * peak == pytest.approx(load_kn / (stiffness - 1000 / 1e4), rel=0.002)


def test_the_residual_drift_is_static_without_damping():
    undamped = replace(USUAL, damping_ratio=0)
    first = shake(OSCILLATOR, GROUND, 0.02, undamped)
    quiet = shake(OSCILLATOR, 0 * GROUND, 0.02, undamped, first.state)
    assert quiet.peak_drift == pytest.approx(np.abs(first.residual_drift), rel=1e-3)


def test_target_ductility_and_collapse():
    oscillator = (lambda ground: shake(OSCILLATOR, ground, 0.02, USUAL), OSCILLATOR.yield_drift)
    factor, _ = scale_for_ductility(*oscillator, GROUND, 4)
    assert shake(OSCILLATOR, factor * GROUND, 0.02, USUAL).peak_drift == pytest.approx(4 * 0.006707, rel=0.001)
    assert shake(OSCILLATOR, 9 * GROUND, 0.02, USUAL).status == "collapsed"
    with pytest.raises(ValueError, match="collapses"):
        scale_for_ductility(*oscillator, GROUND, 40)
