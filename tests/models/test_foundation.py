import numpy as np
import pytest

from crackcost.models import foundation

SOIL = foundation.Soil(200, 1.8, 0.4)
G_KPA = 72_000


def test_a_square_is_nearly_the_disc_of_its_area_or_its_second_moment():
    sway_radius, rocking_radius = (20**2 / np.pi) ** 0.5, (20**4 / (3 * np.pi)) ** 0.25
    assert foundation.sway_stiffness_kn_m(SOIL, 20, 20) == pytest.approx(8 * G_KPA * sway_radius / 1.6, rel=0.02)
    assert foundation.rocking_stiffness_knm(SOIL, 20, 20) == pytest.approx(
        8 * G_KPA * rocking_radius**3 / 1.8, rel=0.01
    )


@pytest.mark.parametrize(
    ("function", "more"),
    [
        (foundation.sway_stiffness_kn_m, ()),
        (foundation.rocking_stiffness_knm, (3,)),
        (foundation.rocking_dashpot_knms, (15,)),
    ],
)
def test_the_two_directions_meet_at_a_square(function, more):
    assert function(SOIL, 20.001, 20, *more) == pytest.approx(function(SOIL, 20, 20.001, *more), rel=1e-3)


def test_a_rectangle_against_the_package_geofound():
    across, along = (SOIL, 10, 40), (SOIL, 40, 10)
    assert [foundation.sway_stiffness_kn_m(*way) for way in (across, along)] == pytest.approx([4847302, 4307302])
    assert [foundation.rocking_stiffness_knm(*way) for way in (across, along)] == pytest.approx([2.04e8, 1.562684e9])
    assert foundation.sway_dashpot_kns_m(*across) == pytest.approx(144_000)
    assert foundation.rocking_dashpot_knms(*across, 20) == pytest.approx(300_704.6)


def test_embedment_by_hand():
    across, along = (
        foundation.rocking_stiffness_knm(SOIL, *sides, 2.5) / foundation.rocking_stiffness_knm(SOIL, *sides)
        for sides in ((10, 20), (20, 10))
    )
    assert (across, along) == pytest.approx((1.5 + 0.4 / 2.35, 1.5 + 0.4 / 16.35))


def test_rocking_radiates_nothing_when_slow_and_plane_waves_when_fast():
    plane_waves = 1.8 * 200 * 6**0.5 * 10 * 40**3 / 12
    slow, half, fast = (foundation.rocking_dashpot_knms(SOIL, 40, 10, omega) for omega in (0, 40 * 0.288**0.5, 1e5))
    assert (slow, half, fast) == pytest.approx((0, plane_waves / 2, plane_waves))


@pytest.mark.parametrize(("hertz", "gain"), [(0.5, 0.9959), (2.5, 0.9003), (5, 0.7), (15, 0.7)])
def test_a_wave_is_averaged_over_its_crossing_without_delay(hertz, gain):
    wave = np.sin(2 * np.pi * hertz * 0.01 * np.arange(4000))
    assert foundation.input_motion(wave, 0.01, 0.1, 0.7)[1000:3000] == pytest.approx(gain * wave[1000:3000], abs=1e-3)


def test_a_records_end_does_not_reach_its_start():
    cut_off = np.append(np.zeros(1014), np.ones(10))
    assert np.abs(foundation.input_motion(cut_off, 0.01, 0.1, 0.7)[:100]).max() < 1e-4
