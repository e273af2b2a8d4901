import numpy as np
import pytest

from crackcost.models import building_law


def test_five_equal_storeys_have_the_worked_distribution():
    shares = np.array([1, 0.8, 0.6, 0.4, 0.2])
    period_s = building_law.design_period_s(15)
    assert building_law.shear_distribution(shares, period_s) == pytest.approx([1, 1.1, 1.218, 1.373, 1.643], abs=1e-3)


@pytest.mark.parametrize(("period_s", "factor"), [(0.3, 1), (0.9, 0.95), (1.2, 0.8), (2.4, 0.4)])
def test_the_vibration_factor_by_hand(period_s, factor):
    assert building_law.vibration_factor(period_s, 0.6) == pytest.approx(factor)


def test_route_strength_by_hand():
    assert building_law.route_strength_kn(2e6, 1e6, 18 * 1.21) == pytest.approx(1.1 * (5000 + 700))
    assert building_law.route_strength_kn(2e6, 1e6, 72) == pytest.approx(2**0.5 * (5000 + 700))
