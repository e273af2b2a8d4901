import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crackcost.models import shirai as paper

KGF = paper.MPA_PER_KGF_CM2
PRESSURES = np.array([0, 0.25, 0.5, 0.75])


def bond(diameter_mm, steel_kgf, plain):
    fc, modulus = (206.3, 2.30e5) if plain else (191.4, 2.57e5)
    return paper.bond_of(
        fc * KGF, 20.2 * KGF, PRESSURES, 100 / diameter_mm, modulus * KGF, steel_kgf * KGF, np.array(plain)
    )


@pytest.mark.parametrize(
    ("specimen", "strength", "locked"),
    [
        ((19.1, 1.81e6, False), [57.4, 63.7, 77.1, 68.9], [0, 1.88, 3.77, 5.65]),
        ((12.7, 1.96e6, False), [57.4, 63.7, 79.0, 90.3], [0, 1.88, 3.77, 5.65]),
        ((19, 1.96e6, True), [37.2, 52.0, 66.6, 81.3], [0, 0, 0, 0]),
    ],
)
def test_table_3(specimen, strength, locked):
    assert bond(*specimen).strength_mpa / KGF == pytest.approx(strength, abs=0.2)
    assert bond(*specimen).locked_mpa / KGF == pytest.approx(locked, abs=0.2)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("crack_gradient", [0.0005, 0.002])
@pytest.mark.parametrize("level", range(4))
def test_closed_form_against_scipy(plain, crack_gradient, level):
    law = paper.Bond(*(values[level] for values in bond(19.1, 1.81e6, plain)))
    compliance = 1.2 * 4 / (19.1 * 205_000)

    def slip(_, state):
        return state[1], compliance * min(law.slope_mpa_per_mm * state[0] + law.locked_mpa, law.strength_mpa)

    solved = solve_ivp(
        slip, (0, 3000), (0, 0.0002), events=lambda _, state: state[1] - crack_gradient, rtol=1e-9, atol=1e-13
    )
    assert paper.transfer_length_mm(law, compliance, 0.0002, crack_gradient) == pytest.approx(
        solved.t_events[0][0], rel=1e-5
    )


def test_pressure_brings_cracks_closer_as_in_the_tests():
    spacing = paper.panel_spacing_mm(12.7, 10_000, 50, 18.8, 1.5, 25_000, 192_000, PRESSURES, np.array(False), 380)
    assert (np.diff(spacing) < 0).all()


def wall_spacing_mm(ratio, pressure_ratio, plain):
    return paper.panel_spacing_mm(
        9.53, 71.33 / ratio, 45, 24, 1.6, 24_700, 205_000, pressure_ratio, np.array(plain), 295
    )


@pytest.mark.parametrize("plain", [False, True])
def test_spacing_is_continuous_and_like_that_of_real_walls(plain):
    ratio, pressure = np.meshgrid(np.linspace(0.001, 0.01, 400), np.linspace(0, 0.75, 400))
    spacing = wall_spacing_mm(ratio, pressure, plain)
    assert all(np.abs(np.diff(np.log(spacing), axis=axis)).max() < 0.05 for axis in (0, 1))
    diagonal_mm = spacing[pressure <= 0.25] / np.sqrt(2)
    assert 100 < diagonal_mm.min() < diagonal_mm.max() < 400


def test_plain_bars_never_crack_closer():
    assert (wall_spacing_mm(0.004, PRESSURES, True) >= wall_spacing_mm(0.004, PRESSURES, False)).all()
