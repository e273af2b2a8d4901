from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from crackcost.models import zhao_maruyama as paper

BEAM = paper.TensionBars(*np.atleast_1d(400, 700, 49.53, 4, 25.4, 0, 0, 0, 4 * 506.7, False, False))
SPACINGS = {"zhao": 189.4, "jsce": 168.6, "aci": 172.7, "ceb": 180.8, "aij": 179.8, "kakuta": 184.3}
RESTRAINT_MPA = 2.0 * (2 * 62.23 * 400) / (4 * 506.7)


@pytest.mark.parametrize(("formula", "expected"), SPACINGS.items())
def test_worked_spacing(formula, expected):
    assert paper.mean_spacing_mm(BEAM, formula) == pytest.approx(expected, abs=0.06)
    assert paper.mean_spacing_mm(replace(BEAM, plain=np.array([True])), formula) > 1.25 * expected


def test_layers_and_bundles():
    layered = replace(BEAM, inner_count=np.array([2]), inner_diameter_mm=np.array([25.4]), inner_layers=np.array([1]))
    assert paper.layer_factor(layered) == pytest.approx(1 / (0.2 * 2 / 4 * 62.23 / (62.23 + 63.5) + 1))
    bundled = replace(layered, bundled=np.array([True]))
    assert paper.layer_factor(bundled) == pytest.approx(1 / (0.2 * 1.5 / 3.5 * 62.23 / (62.23 + 25.4) + 1))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("zhao", 1.5 * 189.4 * (200 - 0.4 * RESTRAINT_MPA) / 200_000),
        ("kakuta", 5.4 * 49.53 * (200 - 0.4 * RESTRAINT_MPA) / 200_000),
        ("jsce", (4 * 49.53 + 0.7 * 66.45) * 0.001),
        (
            "aci",
            25.4 * 0.076e-3 * 1.2 * 29.01 * (2.45 * 19.29) ** (1 / 3),
        ),  # Gergely & Lutz, in inches and ksi
        ("ceb", 1.7 * 180.8 * (1 - 0.5**2) * 0.001),
        (
            "aij",
            1.5 * 179.8 * brentq(lambda e: (200 - RESTRAINT_MPA / (2000 * e + 0.8)) / 200_000 - e, 4e-4, 1e-3),
        ),
    ],
)
def test_width_at_200_mpa(formula, expected):
    law = paper.width_law(BEAM, formula, paper.mean_spacing_mm(BEAM, formula), np.array([100]), np.array([2.0]))
    assert paper.width_under_load_mm(law, formula, np.array([200.0]), 200_000, 0) == pytest.approx(expected, rel=0.005)
    shrunk = paper.width_under_load_mm(law, formula, np.array([200.0]), 200_000, 150e-6)
    assert shrunk - expected == pytest.approx(1.55 * SPACINGS[formula] * 150e-6, rel=0.13)


@pytest.mark.parametrize("formula", SPACINGS)
@pytest.mark.parametrize("sustained", [False, True])
def test_odd_sections_and_stresses_give_widths_that_grow_from_zero(formula, sustained):
    counts = np.array([[1], [1.5], [4], [30]])
    bars = replace(BEAM, outer_count=counts, area_mm2=506.7 * counts)
    spacing_mm = paper.mean_spacing_mm(bars, formula)
    assert ((spacing_mm > 50) & (spacing_mm < 500)).all()
    law = paper.width_law(bars, formula, spacing_mm, np.array([100]), np.array([2.0]))
    widths = paper.width_under_load_mm(law, formula, np.linspace(-100, 500, 61), 200_000, 0, sustained)
    assert (widths[:, :11] == 0).all()
    assert (np.diff(widths) >= 0).all()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("zhao", 1.5 * 189.4 * 0.001), ("ceb", 1.7 * 180.8 * (1 - 0.5 * 0.5**2) * 0.001)],
)
def test_sustained_load_weakens_the_restraint(formula, expected):
    law = paper.width_law(BEAM, formula, SPACINGS[formula], np.array([100]), np.array([2.0]))
    assert paper.width_under_load_mm(law, formula, np.array([200.0]), 200_000, 0, True) == pytest.approx(expected)


def test_an_unknown_formula_is_an_error():
    with pytest.raises(ValueError, match="acj"):
        paper.mean_spacing_mm(BEAM, "acj")
