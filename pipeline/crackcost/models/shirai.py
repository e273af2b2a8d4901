"""Crack spacing along a wall's bars under diagonal compression (Shirai, Sato, Ono & Adachi).

Tested on 13 and 19 mm bars in concrete of about 20 MPa, under pressures of 0 to 0.75 f_c.
"""

from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Flags, Floats

MPA_PER_KGF_CM2 = 0.0980665
_CONCRETE_POISSON, _STEEL_POISSON = 1 / 6, 0.3
_DEFORMED_SLOPE_MPA_PER_MM = 3432 * MPA_PER_KGF_CM2 / 10  # Table 3
_PLAIN_YIELD_SLIP_MM = 0.1225  # Table 3
_SPLIT_OVER_DIRECT_STRENGTH = 20.2 / (0.33 * (191.4 * MPA_PER_KGF_CM2) ** 0.5 / MPA_PER_KGF_CM2)  # their concrete
_LARGEST_TRANSFER = 0.8  # ours: of the bar's yield force


class Bond(NamedTuple):
    """Eq. 5 and 6: τ = slope S + locked, up to the strength."""

    strength_mpa: Floats
    locked_mpa: Floats
    slope_mpa_per_mm: Floats


def _inclusion(concrete_modulus_mpa: Floats, steel_modulus_mpa: float) -> tuple[Floats, Floats]:
    """A and B of eq. 7 and 8."""
    concrete = concrete_modulus_mpa / (2 * (1 + _CONCRETE_POISSON))
    steel = steel_modulus_mpa / (2 * (1 + _STEEL_POISSON))
    soft = (1 - 2 * _STEEL_POISSON) * concrete
    return (
        (soft - (1 - 2 * _CONCRETE_POISSON) * steel) / (soft + steel),
        (concrete - steel) / (concrete + (3 - 4 * _CONCRETE_POISSON) * steel),
    )


def splitting_bond_mpa(split_strength_mpa: Floats, pressure_mpa: Floats, radii: Floats, a: Floats, b: Floats) -> Floats:
    """Eq. 14, `radii` being the cover radius over the bar's. Pressure can use up the ring's part, no more."""
    hoop = pressure_mpa * (a / (2 * radii) - b * (radii**2 + radii + 1) / (2 * radii**3))
    ring = (radii - 1) * (0.192 * split_strength_mpa + hoop) / np.tan(np.radians(20))
    return 2.39 * split_strength_mpa + np.maximum(ring, 0)


def bond_of(
    fc_mpa: Floats,
    split_strength_mpa: Floats,
    pressure_ratio: Floats,
    radii: Floats,
    concrete_modulus_mpa: Floats,
    steel_modulus_mpa: float,
    plain: Flags,
) -> Bond:
    """Eq. 9 to 11 and 14. Without pressure the strength is twice AIJ's short-term allowable bond stress."""
    a, b = _inclusion(concrete_modulus_mpa, steel_modulus_mpa)
    pressure_mpa, cap_mpa = pressure_ratio * fc_mpa, 13.5 * MPA_PER_KGF_CM2
    radial_mpa = (1 - a) * pressure_mpa / 2
    locked_mpa = 0.05 * radial_mpa
    ribbed = 3 * np.minimum(fc_mpa / 10, cap_mpa + fc_mpa / 25) * (1 + 2 * (radial_mpa / fc_mpa) ** 2) + locked_mpa
    ribbed = np.minimum(ribbed, splitting_bond_mpa(split_strength_mpa, pressure_mpa, radii, a, b))
    smooth = 3 * np.minimum(0.06 * fc_mpa, cap_mpa) + 0.36 * radial_mpa
    return Bond(
        np.where(plain, smooth, ribbed),
        np.where(plain, 0, np.minimum(locked_mpa, ribbed)),
        np.where(plain, smooth / _PLAIN_YIELD_SLIP_MM, _DEFORMED_SLOPE_MPA_PER_MM),
    )


def transfer_length_mm(bond: Bond, compliance: Floats, middle_gradient: Floats, crack_gradient: Floats) -> Floats:
    """Eq. 4, S'' = compliance · τ(S), in closed form: from S = 0 between two cracks to the crack.

    The gradients are dS/dx at those two places.
    """
    wave = np.sqrt(compliance * bond.slope_mpa_per_mm)
    start, limit = bond.locked_mpa / bond.slope_mpa_per_mm, bond.strength_mpa / bond.slope_mpa_per_mm
    gradient = np.minimum(crack_gradient, np.sqrt(middle_gradient**2 + wave**2 * (limit**2 - start**2)))
    end = np.sqrt(start**2 + (gradient**2 - middle_gradient**2) / wave**2)
    elastic_mm = np.log((end + gradient / wave) / (start + middle_gradient / wave)) / wave
    return elastic_mm + (crack_gradient - gradient) / (compliance * bond.strength_mpa)


def panel_spacing_mm(
    bar_diameter_mm: Floats,
    concrete_area_per_bar_mm2: Floats,
    cover_radius_mm: Floats,
    fc_mpa: Floats,
    tensile_strength_mpa: Floats,
    concrete_modulus_mpa: Floats,
    steel_modulus_mpa: float,
    pressure_ratio: Floats,
    plain: Flags,
    fy_mpa: Floats,
) -> Floats:
    """The mean spacing with the bars at yield. The steps from the transfer length are ours.

    A block longer than two transfer lengths cracks again, so spacings lie between one and two, 1.5 in the
    mean. In a lightly reinforced panel a bar cracks only as much concrete as 0.8 of its yield force can.
    Under pressure Table 3 makes plain bars stiffer in bond than deformed ones, though in the tests pressure
    did little for them; so their cracks are never taken to be closer.
    """
    split_mpa, radii = (
        _SPLIT_OVER_DIRECT_STRENGTH * tensile_strength_mpa,
        2 * cover_radius_mm / bar_diameter_mm,
    )
    materials = (fc_mpa, split_mpa, pressure_ratio, radii, concrete_modulus_mpa, steel_modulus_mpa)
    bonds = (bond_of(*materials, plain), bond_of(*materials, np.array(False)))
    strength_mpa = (1 - 0.8 * pressure_ratio) * tensile_strength_mpa  # eq. 15
    modular = steel_modulus_mpa / concrete_modulus_mpa
    least_ratio = 1 / np.maximum(_LARGEST_TRANSFER * fy_mpa / strength_mpa - modular, 1)
    ratio = np.maximum(np.pi * bar_diameter_mm**2 / 4 / concrete_area_per_bar_mm2, least_ratio)
    compliance = (1 + modular * ratio) * 4 / (bar_diameter_mm * steel_modulus_mpa)
    handed_over_mpa = np.minimum(strength_mpa * (1 / ratio + modular), _LARGEST_TRANSFER * fy_mpa)
    gradients = ((fy_mpa - handed_over_mpa) / steel_modulus_mpa, fy_mpa / steel_modulus_mpa)
    own_mm, deformed_mm = (transfer_length_mm(bond, compliance, *gradients) for bond in bonds)
    return 1.5 * np.maximum(own_mm, deformed_mm)
