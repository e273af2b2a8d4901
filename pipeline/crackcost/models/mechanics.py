"""Elementary mechanics where the papers are silent. These choices are ours."""

import numpy as np

from crackcost.models.arrays import Floats


def ramp(values: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """From 0 at the start to 1 at the end, which may lie below it."""
    return np.clip((values - start) * (1 / (end - start)), 0, 1)


def bending_drift_per_curvature_mm(shear_span_mm: Floats, length_mm: Floats) -> Floats:
    """Drift per unit curvature at the critical section, under a moment that falls to zero over the span."""
    bent_mm = np.minimum(shear_span_mm, length_mm)
    return bent_mm * (3 * shear_span_mm - bent_mm) / (6 * shear_span_mm)


def wall_yield_curvature_per_mm(yield_strain: Floats, depth_mm: Floats) -> Floats:
    """2 ε_y / D: at first yield the neutral axis lies about half the length from the yielding bars."""
    return 2 * yield_strain / depth_mm


def truss_shear_strain(
    shear_stress_mpa: Floats, hoop_ratio: Floats, concrete_modulus_mpa: Floats, steel_modulus_mpa: float
) -> Floats:
    """Shear strain of a cracked web that acts as a 45° truss: the hoops stretch and the struts shorten."""
    return shear_stress_mpa * (1 / (hoop_ratio * steel_modulus_mpa) + 4 / concrete_modulus_mpa)


def neutral_axis_mm(compression_n: Floats, width_mm: Floats, depth_mm: Floats, fc_mpa: Floats) -> Floats:
    """Depth of a 0.85 Fc by 0.85 x_n stress block, held between 0.2 D (the case study's) and 0.8 D."""
    return np.clip(compression_n / (0.85**2 * width_mm * fc_mpa), 0.2 * depth_mm, 0.8 * depth_mm)


def wing_moment_nmm(
    crushing_n_per_mm: Floats, tension_n: Floats, available_n: Floats, wing_mm: Floats, depth_mm: Floats
) -> tuple[Floats, Floats]:
    """What a wing on each side adds to a column's moment, and the axial force that the two take from it.

    One wing's bars yield. The other is compressed from its tip, by no more than the section can balance.
    """
    compression_n = np.clip(available_n + tension_n, 0, crushing_n_per_mm * wing_mm)
    block_mm = compression_n / np.maximum(crushing_n_per_mm, 1)
    moment = compression_n * (depth_mm / 2 + wing_mm - block_mm / 2) + tension_n * (depth_mm + wing_mm) / 2
    return moment, compression_n - tension_n


def diagonal_spacing_mm(along_axis_mm: Floats, across_axis_mm: Floats, angle_rad: Floats) -> Floats:
    """Spacing of inclined cracks from the spacings that the two sets of bars would each give."""
    return 1 / (np.sin(angle_rad) / along_axis_mm + np.cos(angle_rad) / across_axis_mm)


def flexural_metres_per_crack(
    crack_mm: Floats, depth_mm: Floats, edge_mm: Floats, side_faces: Floats, edge_faces: Floats
) -> Floats:
    """One flexural crack of both senses: on a side the two meet across the depth, and each edge has one."""
    return (side_faces * np.minimum(2 * crack_mm, depth_mm) + edge_faces * edge_mm) / 1000


def shear_metres_per_crack(crack_mm: Floats, side_faces: Floats) -> Floats:
    """One shear crack of both senses: they cross, and show on the sides only."""
    return 2 * side_faces * crack_mm / 1000


def series_plastic_share(strength: Floats, other_strength: Floats, band: float) -> Floats:
    """The weaker of two springs in series takes the plastic drift; within ± `band` they share it."""
    return np.clip(0.5 + np.log(other_strength / strength) / (2 * np.log1p(band)), 0, 1)


def series_part(total: Floats, knee: Floats, elastic_share: Floats, plastic_share: Floats) -> Floats:
    """One spring's part of a total drift, of which all beyond the knee is plastic."""
    return elastic_share * np.minimum(total, knee) + plastic_share * np.maximum(total - knee, 0)
