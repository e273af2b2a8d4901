"""A member's strengths to its backbone, and the split of its drift between flexure and shear."""

from typing import NamedTuple

import numpy as np

from crackcost.case.tables import Members
from crackcost.models import matsunaga, mechanics, takeda
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.stages.structure.strength import Mechanism, Section

NEVER = 1e6  # as a drift


class Behaviour(NamedTuple):
    backbone: takeda.Backbone  # in kN, up to whichever strength comes first
    flexural_share: Floats
    flexural_cracking_kn: Floats
    shear_cracking_kn: Floats
    shear_cracking_drift: Floats  # NEVER where the member yields first


def behaviour_of(members: Members, section: Section, mechanism: Mechanism) -> Behaviour:
    constants = config("members")["section"]
    gravity_n = 1000 * members.gravity_shear_kn
    spare_shear_n = np.maximum(mechanism.shear_strength_n - gravity_n, 0.05 * mechanism.shear_strength_n)
    in_shear = spare_shear_n < mechanism.flexural_strength_n
    strength_n = np.minimum(spare_shear_n, mechanism.flexural_strength_n)

    def below(force_n: Floats, limit_n: Floats) -> Floats:
        return np.clip(force_n, 0.05 * limit_n, constants["largest_cracking_share"] * limit_n)

    bent_n = below(mechanism.flexural_cracking_n, mechanism.flexural_strength_n)
    flexure = takeda.Backbone(
        bent_n, bent_n * mechanism.bending_per_n, mechanism.flexural_strength_n, mechanism.bending_at_yield
    )
    bending = takeda.drift_at(flexure, strength_n)
    elastic_strain = strength_n * mechanism.shearing_per_n
    truss = mechanics.truss_shear_strain(
        strength_n / (section.width_mm * section.effective_depth_mm),
        section.hoop_ratio,
        section.modulus_mpa,
        constants["steel_modulus_mpa"],
    )
    # The truss takes over between the first shear crack and 1.5 times that force.
    developed = np.where(in_shear, 1, np.clip(2 * ((strength_n + gravity_n) / mechanism.shear_cracking_n - 1), 0, 1))
    shearing = elastic_strain + developed * np.minimum(truss, constants["largest_truss_strain"])
    framed = np.flatnonzero(members.boundary_depth_mm > 0)
    shearing[framed] = matsunaga.framed_wall_shear_strain(elastic_strain[framed])
    summed = in_shear | np.isnan(mechanism.yield_drift)
    elastic = mechanism.bending_per_n + mechanism.shearing_per_n
    yield_drift = np.maximum(np.where(summed, bending + shearing, mechanism.yield_drift), 1.1 * strength_n * elastic)
    share = np.where(
        in_shear | np.isnan(mechanism.flexural_share),
        bending / (bending + shearing),
        mechanism.flexural_share,
    )
    cracking_n = below(np.minimum(bent_n, mechanism.shear_cracking_n - gravity_n), strength_n)
    backbone = takeda.Backbone(cracking_n / 1000, cracking_n * elastic, strength_n / 1000, yield_drift)
    sheared_n = np.maximum(mechanism.shear_cracking_n - gravity_n, cracking_n)
    sheared_n = np.where(in_shear, below(sheared_n, strength_n), sheared_n)
    # Up to its first shear crack the web is elastic, however far the flexural cracks have got.
    sheared_drift = np.maximum(
        takeda.drift_at(flexure, sheared_n) + sheared_n * mechanism.shearing_per_n, backbone.cracking_drift
    )
    return Behaviour(
        backbone,
        np.where(in_shear, share / constants["shear_failure_ductility"], share),
        bent_n / 1000,
        sheared_n / 1000,
        np.where(sheared_n <= strength_n, np.minimum(sheared_drift, yield_drift), NEVER),
    )
