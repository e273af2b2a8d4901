from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackcost.models import matsunaga as paper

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


def test_the_second_branch_of_the_spring_goes_straight_on():
    # From 400 kN at 0.0001 through 800 kN at 0.002.
    assert paper.spring_strain(1.2e6, 4e9, 4e5) == pytest.approx(0.0039)


def test_a_framed_wall_is_elastic_at_first_and_follows_eq_4_at_last():
    strains = paper.framed_wall_shear_strain(np.array([0, 1e-4, 0.58e-3]))
    assert strains == pytest.approx([0, 1e-4, 2 / 350])


# The span, materials and web bars are assumed, and the edge bars follow from Table 4's 930 and 565 kN.
SPECIMENS = {
    "slit": replace(OPENING, end_depth_mm=2180, end_length_mm=20, edge_bars_mm2=3150, web_ratio=0.0046),
    "opening": replace(OPENING, edge_bars_mm2=2380, web_ratio=0.0046),
}


def test_the_assumed_specimens_have_the_strengths_of_table_4():
    strengths_n = [paper.rod_backbone(girder).yield_shear_n for girder in SPECIMENS.values()]
    assert strengths_n == pytest.approx([930e3, 565e3], rel=0.01)


def test_the_slit_rod_yields_between_the_first_yields_of_the_two_senses():
    assert 1 / 379 < paper.rod_backbone(SPECIMENS["slit"]).yield_drift < 1 / 211


@given(
    st.floats(600, 4000),
    st.floats(0.3, 1),
    st.floats(500, 6000),
    st.floats(0, 0.95),
    st.floats(140, 6000),
    st.floats(0, 0.012),
)
def test_any_backbone_is_in_order(depth_mm, end_share, span_mm, length_share, bars_mm2, web_ratio):
    shape = (depth_mm, end_share * depth_mm, length_share * span_mm, span_mm)
    rod = paper.rod_backbone(paper.Girder(200, *shape, bars_mm2, 50, web_ratio, 24, 1.6, 24_000, 345, 205_000))
    assert 0 < rod.cracking_shear_n < rod.yield_shear_n
    assert 0 < rod.cracking_drift < rod.yield_drift
    assert 0 < rod.flexural_share < 1
    assert 0 < rod.neutral_axis_mm < end_share * depth_mm
