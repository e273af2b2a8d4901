import math

import numpy as np
import pytest

from crackcost.models import jma

TIME_S = np.arange(2000) * 0.01


def test_midorikawa():
    assert jma.intensity_of_pgv(np.array([1, 10, 100])) == pytest.approx([2.68, 4.40, 6.12])
    assert jma.pgv_of_intensity(6.12) == pytest.approx(100)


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
