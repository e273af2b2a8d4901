from dataclasses import replace

import numpy as np
import pytest

from crackcost.models import matsunaga as paper
from crackcost.models.fibre_section import cracked_curve

OPENING = paper.Girder(195, 2580, 1750, 680, 3000, 2500, 100, 0, 30, 1.8, 24_000, 380, 205_000)


def test_eq_1_and_2():
    assert paper.yield_shear_n(OPENING) == pytest.approx(0.9 * 2500 * 380 * 1650 / 3000)
    end, middle = (10_000 * 195 * depth / 1.2 for depth in (1750, 2580))
    assert paper.shear_stiffness_n(OPENING) == pytest.approx(3000 / (680 / end + 2320 / middle))


def test_eq_3_and_4():
    assert paper.framed_wall_retention(0.002) == pytest.approx((0.1427, 0.145), abs=1e-4)
    assert paper.framed_wall_shear_strain(np.array([0.1427 * 0.002])) == pytest.approx(0.002, rel=0.002)


def test_the_spring_keeps_a_tenth_at_two_per_mille():
    assert paper.spring_strain(0.1 * 4e9 * 0.002, 4e9, 4e5) == pytest.approx(0.002)
    assert paper.spring_strain(2e5, 4e9, 4e5) == pytest.approx(2e5 / 4e9)


def test_the_uncracked_rod_is_a_timoshenko_cantilever():
    rod = paper.rod_backbone(replace(OPENING, end_depth_mm=2580, end_length_mm=0))
    flexibility = 3000**2 / (3 * 24_000 * 195 * 2580**3 / 12) + 1.2 / (10_000 * 195 * 2580)
    assert rod.cracking_drift / rod.cracking_shear_n == pytest.approx(flexibility, rel=0.002)


def test_fibres_give_the_cracked_elastic_section():
    curve = cracked_curve(
        np.array([1e-8]), 300, 600, np.array([540.0]), np.array([1620.0]), (25_000, 30), (200_000, 400)
    )
    k = np.sqrt(2 * 0.08 + 0.08**2) - 0.08
    assert curve.neutral_axis_mm == pytest.approx(k * 540, rel=0.002)
    assert curve.moment_nmm == pytest.approx(
        200_000 * 1620 * 1e-8 * 540**2 * (1 - k) * (1 - k / 3), rel=0.002
    )
