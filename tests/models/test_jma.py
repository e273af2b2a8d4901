import math

import numpy as np
import pytest

from crackcost.models import jma

TIME_S = np.arange(2000) * 0.01


def test_midorikawa():
    assert jma.intensity_of_pgv(np.array([1, 10, 100])) == pytest.approx([2.68, 4.40, 6.12])
    assert jma.pgv_of_intensity(6.12) == pytest.approx(100)


def test_the_middles_of_the_classes_by_both_relations():
    middles = np.array([jma.class_middle(name) for name in ("5-", "5+", "6-", "6+", "7")])
    assert jma.pgv_of_intensity(middles, 2005) == pytest.approx([14.7, 25.7, 46.5, 87.1, 170], rel=4e-3)
    assert jma.pgv_of_intensity(middles, 1999) == pytest.approx([16, 31, 61, 119, 232], abs=0.5)


def test_fujimoto_midorikawa():
    # By hand: 2.165 − 2 × 2.262; 2.165; 2.002 + 2.603 − 0.213; 2.002 + 5.206 − 0.852; 2.002 + 7.809 − 1.917
    found = jma.intensity_of_pgv(np.array([0.01, 1, 10, 100, 1000, np.nan]), 2005)
    assert found == pytest.approx([-2.359, 2.165, 4.392, 6.356, 7.894, np.nan], nan_ok=True)
    assert jma.pgv_of_intensity(np.array([4, 7.5, np.nan]), 2005) == pytest.approx(
        [6.653, 519.6, np.nan], 1e-3, nan_ok=True
    )
    assert isinstance(jma.intensity_of_pgv(10, 2005), float) and isinstance(jma.pgv_of_intensity(4, 2005), float)


def test_the_curve_rises_without_a_jump_and_inverts():
    pgv_cms = np.logspace(-2, 3, 50001)
    intensity = jma.intensity_of_pgv(pgv_cms, 2005)
    slopes = np.diff(intensity) / 1e-4
    assert 1.3 < slopes.min() < slopes.max() < 2.27
    np.testing.assert_allclose(jma.pgv_of_intensity(intensity, 2005), pgv_cms, rtol=1e-10)


@pytest.mark.parametrize("convert", [jma.intensity_of_pgv, jma.pgv_of_intensity])
def test_an_unknown_relation_is_refused(convert):
    with pytest.raises(ValueError, match="2005 or 1999"):
        convert(5, 2010)


# By hand, period × high cut × low cut: 1.41421 × 0.99913 × 0.79506; 1 × 0.99654 × 0.99983; 0.31623 × 0.70678 × 1
@pytest.mark.parametrize(("frequency_hz", "gain"), [(0.5, 1.12341), (1, 0.99637), (10, 0.22350)])
def test_a_circular_motion_has_the_filtered_amplitude_throughout(frequency_hz, gain):
    phase = 2 * np.pi * frequency_hz * TIME_S
    found = jma.instrumental_intensity([100 * np.sin(phase), 100 * np.cos(phase) + 7], 0.01)
    assert found == pytest.approx(2 * math.log10(100 * gain) + 0.94, abs=1e-4)


def test_the_level_is_the_one_exceeded_for_three_tenths_of_a_second():
    # One second of a 1 Hz sine is above cos(0.15 π) = 0.891 of its amplitude for 0.3 s.
    found = jma.instrumental_intensity([100 * np.sin(2 * np.pi * np.arange(1000) * 0.001)], 0.001)
    assert found == pytest.approx(2 * math.log10(89.1 * 0.99637) + 0.94, abs=0.002)


def test_too_short_a_record_has_no_intensity():
    assert math.isnan(jma.instrumental_intensity([np.arange(20.0)], 0.01))


def test_classes_follow_the_rounding():
    classes = {-1: "0", 0.5: "1", 4.494: "4", 4.495: "5-", 4.99: "5-", 5: "5+", 5.5: "6-", 6.49: "6+", 6.5: "7"}
    assert {intensity: jma.intensity_class(intensity) for intensity in classes} == classes
    assert tuple(jma.intensity_class(jma.class_middle(name)) for name in jma.CLASSES) == jma.CLASSES
