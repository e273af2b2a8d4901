"""Flexural crack spacing and width (Zhao & Maruyama), and the five formulas that they compare.

Fitted to beams 100 to 810 mm wide and 200 to 1300 mm deep, with one to four layers of deformed bars.
"""

from dataclasses import dataclass

import numpy as np

from crackcost.models.arrays import Flags, Floats

# Table 4: coefficient of variation of measured over computed spacing
SCATTER = {"zhao": 0.198, "jsce": 0.284, "aci": 0.229, "ceb": 0.212, "aij": 0.249, "kakuta": 0.229}
_LARGEST_OVER_MEAN = {"zhao": 1.5, "jsce": 1.45, "ceb": 1.7, "aij": 1.5, "kakuta": 1.45}
_BENDING = 0.125  # k3 of eq. 4
_KGF_CM2_PER_MPA = 10.197


@dataclass(frozen=True)
class TensionBars:
    """Cover is to the main bar, alike at side and bottom; `inner` is all further layers together."""

    width_mm: Floats
    depth_mm: Floats
    cover_mm: Floats
    outer_count: Floats
    outer_diameter_mm: Floats
    inner_count: Floats
    inner_diameter_mm: Floats
    inner_layers: Floats
    area_mm2: Floats
    bundled: Flags
    plain: Flags


@dataclass(frozen=True)
class WidthLaw:
    """The part of a width formula that the load does not change."""

    spacing_mm: Floats
    restraint_mpa: Floats  # σ_t / p_e
    cracking_stress_mpa: Floats
    bond: Floats  # β1 of eq. 5


def _layers_mm(bars: TensionBars) -> tuple[Floats, Floats]:
    """From the tension face to the outer layer, and to the middle of the others.

    Ours: layers that are not bundled lie 2.5 diameters apart, the least that section 5 expects.
    """
    outer = bars.cover_mm + bars.outer_diameter_mm / 2
    pitch = 2.5 * bars.inner_diameter_mm
    second = np.where(bars.bundled, (bars.outer_diameter_mm + bars.inner_diameter_mm) / 2, pitch)
    return outer, outer + second + pitch * np.maximum(bars.inner_layers - 1, 0) / 2


def _perimeters_mm(bars: TensionBars) -> tuple[Floats, Floats]:
    """u_1 and u_v of eq. 16. Each bar of a bundled pair loses a quarter of the thinner one's perimeter."""
    pairs = bars.bundled * np.minimum(bars.outer_count, bars.inner_count)
    lost = pairs * np.minimum(bars.outer_diameter_mm, bars.inner_diameter_mm) / 4
    return np.pi * (bars.outer_count * bars.outer_diameter_mm - lost), np.pi * (
        bars.inner_count * bars.inner_diameter_mm - lost
    )


def _mean_depth_mm(bars: TensionBars, outer_weight: Floats, inner_weight: Floats) -> Floats:
    outer, inner = _layers_mm(bars)
    return (outer * outer_weight + inner * inner_weight) / (outer_weight + inner_weight)


def centroid_cover_mm(bars: TensionBars) -> Floats:
    """From the tension face to the centroid of the bars, with layers 2.5 diameters apart or touching."""
    return _mean_depth_mm(
        bars, bars.outer_count * bars.outer_diameter_mm**2, bars.inner_count * bars.inner_diameter_mm**2
    )


def _pitch_mm(bars: TensionBars) -> Floats:
    """e0, centre to centre. Ours: a single bar has the width between the covers; crowded bars touch."""
    between = bars.width_mm - 2 * bars.cover_mm - bars.outer_diameter_mm
    return np.maximum(between / np.maximum(bars.outer_count - 1, 1), bars.outer_diameter_mm)


def layer_factor(bars: TensionBars) -> Floats:
    """Eq. 16 and 17: K2."""
    (outer_u, inner_u), (outer, inner) = _perimeters_mm(bars), _layers_mm(bars)
    return 1 / (0.2 * inner_u / outer_u * outer / inner + 1)


def ceb_spacing_mm(
    cover_mm: Floats,
    pitch_mm: Floats,
    diameter_mm: Floats,
    effective_ratio: Floats,
    plain: Flags,
    strain_factor: float,
) -> Floats:
    """Eq. 4, with k3 as the strain factor and e0 at most 15 diameters."""
    bond = np.where(plain, 0.8, 0.4) * strain_factor * diameter_mm / effective_ratio
    return 2 * (cover_mm + 0.1 * np.minimum(pitch_mm, 15 * diameter_mm)) + bond


def mean_spacing_mm(bars: TensionBars, formula: str) -> Floats:
    """Eq. 18, or a row of Table 1. Ours: a formula that is silent on plain bars takes JSCE's factor, 1.3."""
    cover, pitch = bars.cover_mm, _pitch_mm(bars)
    gap = pitch - bars.outer_diameter_mm
    count = bars.outer_count + bars.inner_count
    perimeter = np.pi * (bars.outer_count * bars.outer_diameter_mm + bars.inner_count * bars.inner_diameter_mm)
    if formula == "ceb":
        reach = 7.5 * bars.outer_diameter_mm
        outer, inner = _layers_mm(bars)
        height = np.minimum(np.where(bars.inner_count > 0, inner, outer) + reach, bars.depth_mm)
        area = np.minimum(bars.width_mm, 2 * reach * bars.outer_count) * height
        diameter = perimeter / (np.pi * count)
        return ceb_spacing_mm(cover, pitch, diameter, perimeter * diameter / 4 / area, bars.plain, _BENDING)
    if formula == "zhao":
        spacing = layer_factor(bars) * (3.1 * cover + 0.54 * gap)
    elif formula == "jsce":
        spacing = 2.76 * cover + 0.48 * gap
    elif formula == "kakuta":
        spacing = np.where(gap <= 2.5 * cover, 3.72 * cover, 2.57 * cover + 0.46 * gap)
    elif formula in ("aci", "aij"):
        area = 2 * centroid_cover_mm(bars) * bars.width_mm
        aci = 1.88 * np.cbrt(_layers_mm(bars)[0] * area / count)
        spacing = aci if formula == "aci" else 2 * (cover + 0.1 * pitch) + 0.4 * area / perimeter
    else:
        raise ValueError(f"unknown crack spacing formula {formula!r}")
    return spacing * np.where(bars.plain, 1.3, 1)


def width_law(
    bars: TensionBars,
    formula: str,
    mean_spacing_mm: Floats,
    cracking_stress_mpa: Floats,
    tensile_strength_mpa: Floats,
) -> WidthLaw:
    """Their own formula centres the effective concrete on the bond, and the others on the bars."""
    centre = _mean_depth_mm(bars, *_perimeters_mm(bars)) if formula == "zhao" else centroid_cover_mm(bars)
    restraint = tensile_strength_mpa * 2 * centre * bars.width_mm / bars.area_mm2
    return WidthLaw(mean_spacing_mm, restraint, cracking_stress_mpa, np.where(bars.plain, 0.5, 1.0))


def width_under_load_mm(
    law: WidthLaw,
    formula: str,
    steel_stress_mpa: Floats,
    steel_modulus_mpa: float,
    shrinkage_strain: float,
    sustained: bool = False,
) -> Floats:
    """The largest width: eq. 22 to 24, or eq. 1, 2, 3, 7 or 11. Shrinkage is positive, and widens each."""
    steel_stress_mpa = np.maximum(steel_stress_mpa, 0)  # bars in compression open no crack
    strain = steel_stress_mpa / steel_modulus_mpa
    if formula == "aci":
        # Eq. 2 is in kgf/cm², and its cube root is the spacing over 1.88.
        loaded = 0.00108e-3 * 1.2 * steel_stress_mpa * _KGF_CM2_PER_MPA / 1.88
        return law.spacing_mm * (loaded + 1.45 * shrinkage_strain)
    if formula == "ceb":
        uncracked = law.cracking_stress_mpa / np.maximum(steel_stress_mpa, np.maximum(law.cracking_stress_mpa, 1e-9))
        strain = strain * np.maximum(1 - law.bond * (0.5 if sustained else 1) * uncracked**2, 0.4)
    elif formula == "aij":
        # Eq. 9 and 10 together are a quadratic in the mean strain.
        square = (2000 * strain + 0.8) ** 2 - 8000 * law.restraint_mpa / steel_modulus_mpa
        root = (2000 * strain - 0.8 + np.sqrt(np.maximum(square, 0))) / 4000
        strain = np.maximum(root * (square >= 0), 0.4 * strain)
    elif formula != "jsce" and not sustained:
        strain = np.maximum(strain - 0.4 * law.restraint_mpa / steel_modulus_mpa, 0)
    return _LARGEST_OVER_MEAN[formula] * law.spacing_mm * (strain + shrinkage_strain)
