import numpy as np
import pytest
from scipy.special import ndtr

from crackcost.models import si_midorikawa
from crackcost.models.hazard import Hazard, annual_mean, present_years, rate_of_probability


@pytest.mark.parametrize(
    ("magnitude", "depth_km", "distance_km", "kind", "pgv_cms"),
    [(7, 10, 10, "crust", 45.90), (9, 24, 70, "interface", 36.71), (7.3, 57, 80, "slab", 20.12)],
)
def test_si_and_midorikawa_by_hand(magnitude, depth_km, distance_km, kind, pgv_cms):
    assert si_midorikawa.bedrock_pgv_cms(magnitude, depth_km, distance_km, kind) == pytest.approx(pgv_cms, abs=0.006)


def test_its_scatter_falls_with_distance_in_the_crust_and_else_with_the_pgv():
    in_crust = si_midorikawa.log_std(None, np.array([0, 20, 30, 200]), "crust")
    in_slab = si_midorikawa.log_std(1.41 * np.array([5, 25, 37.5, 80]), None, "slab")
    assert in_crust / np.log(10) == pytest.approx([0.23, 0.23, 0.20, 0.20])
    assert in_slab / np.log(10) == pytest.approx([0.20, 0.20, 0.175, 0.15])


def test_ten_per_cent_in_50_years_is_once_in_475():
    assert 1 / rate_of_probability(0.1, 50) == pytest.approx(474.56, abs=0.01)


def test_a_power_law_of_20_levels_under_a_lognormal_loss_has_its_closed_form():
    pgv_cms, levels = np.geomspace(5, 800, 20), np.geomspace(2, 800, 36)
    rates = Hazard(pgv_cms, (pgv_cms / 60) ** -2.5 / 475).rate_at(np.geomspace(2, 800, 4 * 35 + 1))
    assert annual_mean(ndtr(np.log(levels / 150) / 0.6), rates) == pytest.approx(6.562e-4, rel=0.01)


def test_benefit_over_cost_as_in_openquakes_test():
    assert (9.40738e-3 - 6.59244e-3) * present_years(40, 0.05) / 0.1 == pytest.approx(0.486796, abs=2e-6)
    assert present_years(40, 0) == 40
