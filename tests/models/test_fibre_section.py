import numpy as np
import pytest

from crackcost.models.fibre_section import cracked_curve


def section_at(curvature_per_mm):
    """300 × 600, with 1 % of bars at a depth of 540 and a modular ratio of 8."""
    bars = (np.array([540.0]), np.array([1620.0]))
    return cracked_curve(np.array([curvature_per_mm]), 300, 600, *bars, (25_000, 30), (200_000, 400))


def test_fibres_give_the_cracked_elastic_section():
    curve = section_at(1e-8)
    k = np.sqrt(2 * 0.08 + 0.08**2) - 0.08
    assert curve.neutral_axis_mm == pytest.approx(k * 540, rel=0.002)
    assert curve.moment_nmm == pytest.approx(200_000 * 1620 * 1e-8 * 540**2 * (1 - k) * (1 - k / 3), rel=0.002)


def test_fibres_give_the_parabolic_stress_block():
    # With the face at the peak strain of 0.0024, the block is 2/3 full and acts at 3/8 of its depth.
    axis_mm = 1620 * 400 / (2 / 3 * 30 * 300)
    curve = section_at(0.0024 / axis_mm)
    assert curve.neutral_axis_mm == pytest.approx(axis_mm, rel=0.001)
    assert curve.moment_nmm == pytest.approx(1620 * 400 * (540 - 3 / 8 * axis_mm), rel=0.001)
