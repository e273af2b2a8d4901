import numpy as np
import pytest
from scipy.stats import lognorm

from crackcost.models import takahashi_nakano as paper
from crackcost.models import takeda

A = np.atleast_1d


@pytest.mark.parametrize(
    ("largest", "ratio", "mean", "cracks", "expected"),
    [
        (0.85, 1.7, 0.5, 10, [6.55, 2.45, 1]),
        (0.85, 1.7, 0.3, 10, [7.84, 1.16, 1]),
        (1.3, 1.7, 0.765, 8, [5.24, 1.76, 1]),
        (1.3, 1.7, 0.20, 8, [7, 0, 1]),
        (1.3, 1.7, 0.03, 8, [7, 0, 1]),
        (1.06, 2.04, 0.52, 4, [3, 1]),
        (1.06, 2.04, 0.14, 4, [3, 1]),
        (1.06, 2.04, 0.02, 4, [3, 1]),
        (1.3, 1.7, 0.0, 8, [7, 0, 1]),
    ],
)
def test_worked_examples(largest, ratio, mean, cracks, expected):
    classes = paper.class_count(A(float(cracks)), 1 / ratio)
    assert paper.cracks_by_class(A(float(cracks)), A(largest), A(mean), classes)[:, 0] == pytest.approx(
        expected, abs=0.006
    )


def test_eq_8_and_13():
    edges = paper.class_edges_mm(A(0.85), A(4))[-2:, 0]
    assert np.diff(paper.share_below(edges, A(0.5)))[0] == pytest.approx(0.062, abs=0.0005)
    assert (paper.class_sum(3, 0.5 / 0.85), paper.class_sum(3, 0.3 / 0.85)) == (11, 19)


def test_bands_are_the_lognormal_cut_at_the_largest_width():
    widths = lognorm(1.1, scale=0.765 * np.exp(-(1.1**2) / 2))
    expected = 30 * np.diff(widths.cdf([0, 0.2, 1, 1.3])) / widths.cdf(1.3)
    assert paper.cracks_by_band(A(30.0), A(1.3), A(0.765), np.array([0.2, 1, 2]))[:, 0] == pytest.approx([*expected, 0])


def test_a_squat_wall_is_a_slender_one_turned():
    squat = paper.shear_pattern_mm(A(6000), A(2000), np.radians(A(40)), A(250))
    assert squat[1] == pytest.approx(2000 / np.cos(np.radians(40)))
    assert squat[0] == pytest.approx(6000 * 2000 / 250, rel=0.07)


def test_unloading_at_ductility_four():
    backbone = takeda.Backbone(*A(1 / 3, 0.6707, 1.0, 6.707))
    assert takeda.unloading_drift(backbone, A(4 * 6.707), A(1.1)) == pytest.approx(16.2, abs=0.05)
