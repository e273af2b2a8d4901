"""A rigid rectangular foundation on a uniform soil, moving in one direction. Units are kN, t, m and s.

Stiffness and radiation are Pais & Kausel's (1988), as in tables 2-2 and 2-3 of NIST GCR 12-917-21 (second-hand).
They hold for any proportions. `along_m` and `across_m` are whole sides, along the motion and across it.
"""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

_LARGEST_WAVE_RATIO = 2.5


class Soil(NamedTuple):
    velocity_ms: float  # of shear waves
    density_t_m3: float
    poisson_ratio: float

    @property
    def shear_modulus_kpa(self) -> float:
        return self.density_t_m3 * self.velocity_ms**2


def _proportions(along_m: float, across_m: float) -> tuple[float, float]:
    """B, half of the shorter side, and L / B."""
    shorter_m, longer_m = sorted((along_m, across_m))
    return shorter_m / 2, longer_m / shorter_m


def sway_stiffness_kn_m(soil: Soil, along_m: float, across_m: float) -> float:
    """At the surface (table 2-2a)."""
    half_m, aspect = _proportions(along_m, across_m)
    shape = 6.8 * aspect**0.65 + (2.4 if along_m > across_m else 0.8 * aspect + 1.6)
    return soil.shear_modulus_kpa * half_m / (2 - soil.poisson_ratio) * shape


def rocking_stiffness_knm(soil: Soil, along_m: float, across_m: float, depth_m: float = 0) -> float:
    """Per radian, and embedded to a depth (tables 2-2a and 2-2b)."""
    half_m, aspect = _proportions(along_m, across_m)
    shape, sides = (3.73 * aspect**2.4 + 0.27, aspect**4) if along_m > across_m else (3.2 * aspect + 0.8, aspect)
    embedded = 1 + depth_m / half_m + 1.6 / (0.35 + sides) * (depth_m / half_m) ** 2
    return soil.shear_modulus_kpa * half_m**3 / (1 - soil.poisson_ratio) * shape * embedded


def sway_dashpot_kns_m(soil: Soil, along_m: float, across_m: float) -> float:
    """Radiation from the underside, ρ Vs A (table 2-3a, as a dashpot)."""
    return soil.density_t_m3 * soil.velocity_ms * along_m * across_m


def rocking_dashpot_knms(soil: Soil, along_m: float, across_m: float, frequency_rad_s: float) -> float:
    """Radiation from the underside (table 2-3a, as a dashpot). It rises from nothing to ρ Vp I with the frequency."""
    half_m, aspect = _proportions(along_m, across_m)
    wave_ratio = min((2 * (1 - soil.poisson_ratio) / (1 - 2 * soil.poisson_ratio)) ** 0.5, _LARGEST_WAVE_RATIO)
    a0_squared = (frequency_rad_s * half_m / soil.velocity_ms) ** 2
    onset = 1.8 / (1 + 1.75 * (aspect - 1)) if along_m > across_m else 2.2 - 0.4 / aspect**3
    inertia_m4 = across_m * along_m**3 / 12
    return soil.density_t_m3 * wave_ratio * soil.velocity_ms * inertia_m4 * a0_squared / (onset + a0_squared)


def input_motion(free_field: Floats, dt_s: float, crossing_s: float, least_gain: float) -> Floats:
    """The record averaged over the time τ that a wave takes to cross the foundation (Yamahara; unchecked).

    The gain is sin(π f τ) / (π f τ), without a shift in time. That it stays at `least_gain` from there on is ours.
    """
    # Padded, so that the record's end does not wrap round to its start.
    size = 1 << (2 * len(free_field) - 1).bit_length()
    gain = np.maximum(np.sinc(np.fft.rfftfreq(size, dt_s) * crossing_s), least_gain)
    return np.fft.irfft(np.fft.rfft(free_field, size) * gain, size)[: len(free_field)]
