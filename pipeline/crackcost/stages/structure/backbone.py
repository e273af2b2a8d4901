"""A member's strengths to its backbone, and the split of its drift between flexure and shear."""

from typing import NamedTuple

import numpy as np

from crackcost.case.tables import Members
from crackcost.models import matsunaga, mechanics, takeda
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.stages.structure.strength import Mechanism, Section, SectionRules

NEVER = 1e6  # as a drift


class Behaviour(NamedTuple):
    backbone: takeda.Backbone  # in kN, up to whichever strength comes first
    strength_ratio: Floats  # Qsu, less gravity's shear, over Qmu
    brittle_share: Floats  # 1 where shear governs and 0 where flexure does, or a ramp between them
    flexural_share: Floats
    flexural_cracking_kn: Floats
    shear_cracking_kn: Floats
    shear_cracking_drift: Floats  # NEVER where the member yields first
    shear_pattern_share: Floats  # of the shear cracks, those that ever form
    flexure: takeda.Backbone  # in kN, as if it could not fail in shear
    shear: takeda.Backbone  # in kN against shear strain, as if it could not yield


def behaviour_of(members: Members, section: Section, mechanism: Mechanism, rules: SectionRules) -> Behaviour:
    gravity_n, smoothing = 1000 * members.gravity_shear_kn, config("calibration")["smoothing"]
    spare_shear_n = np.maximum(mechanism.shear_strength_n - gravity_n, 0.05 * mechanism.shear_strength_n)
    strength_n, ratio = (
        np.minimum(spare_shear_n, mechanism.flexural_strength_n),
        spare_shear_n / mechanism.flexural_strength_n,
    )
    brittle = mechanics.ramp(ratio, *smoothing["brittle_strength_ratios"]) if rules.is_continuous else 1.0 * (ratio < 1)

    bent_n = _cracking_below(mechanism.flexural_cracking_n, mechanism.flexural_strength_n)
    flexure = takeda.Backbone(
        bent_n, bent_n * mechanism.bending_per_n, mechanism.flexural_strength_n, mechanism.bending_at_yield
    )
    bending = takeda.drift_at(flexure, strength_n)
    # The truss takes over between the first shear crack and 1.5 times that force.
    developed = np.maximum(mechanics.ramp((strength_n + gravity_n) / mechanism.shear_cracking_n, 1, 1.5), brittle)
    summed = bending + _shear_strain(members, section, mechanism, rules, strength_n, developed)
    elastic = mechanism.bending_per_n + mechanism.shearing_per_n
    # Sugano's stiffness, and the rod's, hold the shear deformation already.
    whole = takeda.Backbone(bent_n, bent_n * elastic, mechanism.flexural_strength_n, mechanism.yield_drift)
    is_summed = np.isnan(mechanism.yield_drift) | ((ratio < 1) & (not rules.shears_on_sugano))
    yield_drift = np.maximum(
        np.where(is_summed, summed, takeda.drift_at(whole, strength_n)), 1.1 * strength_n * elastic
    )
    share = np.where(is_summed | np.isnan(mechanism.flexural_share), bending / summed, mechanism.flexural_share)
    # What a brittle member drifts beyond its strength is shear.
    share = share * (1 - brittle * (1 - 1 / config("members")["section"]["shear_failure_ductility"]))

    cracking_n = _cracking_below(np.minimum(bent_n, mechanism.shear_cracking_n - gravity_n), strength_n)
    backbone = takeda.Backbone(cracking_n / 1000, cracking_n * elastic, strength_n / 1000, yield_drift)
    sheared_n = np.maximum(mechanism.shear_cracking_n - gravity_n, cracking_n)
    if rules.is_continuous:
        pattern_share = np.maximum(mechanics.ramp(strength_n / sheared_n, *smoothing["shear_pattern_ratios"]), brittle)
    else:
        pattern_share = np.maximum(sheared_n <= strength_n, brittle)
    sheared_n = (1 - brittle) * sheared_n + brittle * _cracking_below(sheared_n, strength_n)
    # Up to its first shear crack the web is elastic, however far the flexural cracks have got.
    sheared_drift = takeda.drift_at(flexure, sheared_n) + sheared_n * mechanism.shearing_per_n
    return Behaviour(
        backbone=backbone,
        strength_ratio=ratio,
        brittle_share=brittle,
        flexural_share=share,
        flexural_cracking_kn=bent_n / 1000,
        shear_cracking_kn=sheared_n / 1000,
        shear_cracking_drift=np.where(
            pattern_share > 0, np.clip(sheared_drift, backbone.cracking_drift, yield_drift), NEVER
        ),
        shear_pattern_share=pattern_share,
        flexure=_in_kn(flexure),
        shear=_in_kn(_shear_backbone(members, section, mechanism, rules)),
    )


def _cracking_below(force_n: Floats, limit_n: Floats) -> Floats:
    return np.clip(force_n, 0.05 * limit_n, config("members")["section"]["largest_cracking_share"] * limit_n)


def _in_kn(backbone: takeda.Backbone) -> takeda.Backbone:
    return backbone._replace(cracking_force=backbone.cracking_force / 1000, yield_force=backbone.yield_force / 1000)


def _shear_strain(
    members: Members,
    section: Section,
    mechanism: Mechanism,
    rules: SectionRules,
    shear_n: Floats,
    developed: Floats | float,
) -> Floats:
    """Elastic, plus the `developed` share of a truss's; or Matsunaga's for a wall with boundary columns or flanges."""
    constants = config("members")["section"]
    elastic_strain = shear_n * mechanism.shearing_per_n
    truss = mechanics.truss_shear_strain(
        shear_n / (section.width_mm * section.effective_depth_mm),
        section.hoop_ratio,
        section.modulus_mpa,
        constants["steel_modulus_mpa"],
    )
    strain = elastic_strain + developed * np.minimum(truss, constants["largest_truss_strain"])
    framed = np.flatnonzero((members.boundary_depth_mm > 0) | (members.flange_length_mm > 0))
    law = matsunaga.smooth_framed_wall_shear_strain if rules.is_continuous else matsunaga.framed_wall_shear_strain
    strain[framed] = law(elastic_strain[framed])
    return strain


def _shear_backbone(members: Members, section: Section, mechanism: Mechanism, rules: SectionRules) -> takeda.Backbone:
    strength_n = mechanism.shear_strength_n
    cracking_n = _cracking_below(mechanism.shear_cracking_n, strength_n)
    strain = np.maximum(
        _shear_strain(members, section, mechanism, rules, strength_n, 1.0), 1.1 * strength_n * mechanism.shearing_per_n
    )
    return takeda.Backbone(cracking_n, cracking_n * mechanism.shearing_per_n, strength_n, strain)
