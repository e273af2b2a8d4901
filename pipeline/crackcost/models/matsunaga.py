"""Wall girders with a slit or an opening at their ends (Matsunaga et al.). Tested at D / b of 9 and 11."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crackcost.models import aij
from crackcost.models.arrays import Floats
from crackcost.models.fibre_section import Curve, cracked_curve

SECTIONS = 15
SPRING_STRAIN, SPRING_RETENTION = 0.002, 0.1
_POISSON, _SHAPE_FACTOR = 0.2, 1.2
_WEB_LAYERS = 20
_YIELD_SHARE = 0.95  # ours: the rod counts as yielded at this share of its largest moment


@dataclass(frozen=True)
class Girder:
    """Half a girder, from its end to the point of contraflexure."""

    width_mm: float
    depth_mm: float
    end_depth_mm: float
    end_length_mm: float
    shear_span_mm: float
    edge_bars_mm2: float  # at each of top and bottom of the end section
    bar_cover_mm: float
    web_ratio: float
    fc_mpa: float
    tensile_strength_mpa: float
    concrete_modulus_mpa: float
    fy_mpa: float
    steel_modulus_mpa: float


class RodBackbone(NamedTuple):
    cracking_shear_n: float
    cracking_drift: float
    yield_shear_n: float
    yield_drift: float
    flexural_share: float
    neutral_axis_mm: float


def yield_shear_n(girder: Girder) -> float:
    """Eq. 1 on the end section. The tension bars are the edge bars and the web bars of that half."""
    web_mm2 = girder.web_ratio * girder.width_mm * girder.end_depth_mm / 2
    first_moment = (
        girder.edge_bars_mm2 * (girder.end_depth_mm - girder.bar_cover_mm) + web_mm2 * 0.75 * girder.end_depth_mm
    )
    return 0.9 * first_moment * girder.fy_mpa / girder.shear_span_mm


def shear_stiffness_n(girder: Girder) -> float:
    """Eq. 2: the end and the middle in series."""
    per_depth = girder.concrete_modulus_mpa / (2 * (1 + _POISSON)) * girder.width_mm / _SHAPE_FACTOR
    middle_mm = girder.shear_span_mm - girder.end_length_mm
    return per_depth * girder.shear_span_mm / (girder.end_length_mm / girder.end_depth_mm + middle_mm / girder.depth_mm)


def framed_wall_retention(shear_strain: Floats | float) -> tuple[Floats | float, Floats | float]:
    """Eq. 3 (strains of 1/5000 to 1/400) and eq. 4 (1/2500 to 1/350), for walls with boundary columns."""
    return 0.24 * (1000 * shear_strain) ** -0.75, 0.29 / (1000 * shear_strain)


def framed_wall_shear_strain(elastic_shear_strain: Floats) -> Floats:
    """The strain under a force: by eq. 3 up to the level force of eq. 4, then with eq. 4's last retention.

    Joining the two is ours. Along that level force the strain steps from 1/469 to 1/350.
    """
    at_one_per_mille, level = framed_wall_retention(0.001)
    rising = np.maximum(0.001 * (1000 * elastic_shear_strain / at_one_per_mille) ** 4, elastic_shear_strain)
    return np.where(
        1000 * elastic_shear_strain <= level, rising, elastic_shear_strain / framed_wall_retention(1 / 350)[1]
    )


def smooth_framed_wall_shear_strain(elastic_shear_strain: Floats) -> Floats:
    """The same, with the step spread over a tenth of the force on each side (ours)."""
    edges = framed_wall_retention(0.001)[1] / 1000 * np.array([0.9, 1.1])
    bridged = np.interp(elastic_shear_strain, edges, framed_wall_shear_strain(edges))
    is_near = (elastic_shear_strain > edges[0]) & (elastic_shear_strain < edges[1])
    return np.where(is_near, bridged, framed_wall_shear_strain(elastic_shear_strain))


def spring_strain(shear_n: float, stiffness_n: float, cracking_n: float) -> float:
    """The bilinear shear spring of section 4, whose secant is 0.1 of the initial stiffness at 0.2 %.

    Ours: the break is at the shear cracking force, but at most 0.8 of the force at 0.2 %.
    """
    marked_n = SPRING_RETENTION * stiffness_n * SPRING_STRAIN
    cracking_n = min(cracking_n, 0.8 * marked_n)
    per_cracked_n = (SPRING_STRAIN - cracking_n / stiffness_n) / (marked_n - cracking_n)
    return min(shear_n, cracking_n) / stiffness_n + max(shear_n - cracking_n, 0) * per_cracked_n


def _curve(girder: Girder, depth_mm: float) -> Curve:
    """The edge bars run straight through, and the concrete has its effective strength (0.7 − Fc/200) Fc."""
    web = (np.arange(_WEB_LAYERS) + 0.5) / _WEB_LAYERS * depth_mm
    depths = np.append(web, [girder.bar_cover_mm, girder.end_depth_mm - girder.bar_cover_mm])
    areas = np.append(
        np.full(_WEB_LAYERS, girder.web_ratio * girder.width_mm * depth_mm / _WEB_LAYERS),
        [girder.edge_bars_mm2] * 2,
    )
    curvatures = np.geomspace(0.05, 12, 24) * girder.fy_mpa / girder.steel_modulus_mpa / depth_mm
    concrete = (girder.concrete_modulus_mpa, max(0.7 - girder.fc_mpa / 200, 0.4) * girder.fc_mpa)
    steel = (girder.steel_modulus_mpa, girder.fy_mpa)
    return cracked_curve(curvatures, girder.width_mm, depth_mm, depths, areas, concrete, steel)


@lru_cache(4096)
def rod_backbone(girder: Girder) -> RodBackbone:
    """The rod of 15 fibre sections and the shear spring. A slit weakens at least one section's length."""
    span = girder.shear_span_mm
    at_end = int(np.clip(round(SECTIONS * girder.end_length_mm / span), 1, SECTIONS - 1))
    end_mm = max(girder.end_length_mm, span / SECTIONS)
    edges = np.append(np.linspace(0, end_mm, at_end + 1), np.linspace(end_mm, span, SECTIONS - at_end + 1)[1:])
    lever, lengths = span - (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    is_end = np.arange(SECTIONS) < at_end
    depth = np.where(is_end, girder.end_depth_mm, girder.depth_mm)
    elastic_curvature = lever / (girder.concrete_modulus_mpa * girder.width_mm * depth**3 / 12)
    cracking_nmm = aij.cracking_moment_nmm(np.array(girder.fc_mpa), girder.width_mm * depth**2 / 6, np.zeros(1))
    end, middle = _curve(girder, girder.end_depth_mm), _curve(girder, girder.depth_mm)

    strength_n, stiffness_n = yield_shear_n(girder), shear_stiffness_n(girder)
    load_n = min(strength_n, _YIELD_SHARE * end.moment_nmm[-1] / span)
    cracked = np.where(is_end, *(np.interp(load_n * lever, c.moment_nmm, c.curvature_per_mm) for c in (end, middle)))
    is_cracked = (load_n * lever > cracking_nmm) | (np.arange(SECTIONS) == 0)
    bending = float((np.maximum(cracked * is_cracked, load_n * elastic_curvature) * lever * lengths).sum() / span)
    diagonal_n = girder.tensile_strength_mpa * girder.width_mm * girder.end_depth_mm / 1.5
    shearing = spring_strain(strength_n, stiffness_n, diagonal_n)
    flexibility = float((elastic_curvature * lever * lengths).sum() / span) + 1 / stiffness_n
    cracking_n = min(float(cracking_nmm[0]) / span, 0.8 * strength_n)
    return RodBackbone(
        cracking_n,
        cracking_n * flexibility,
        strength_n,
        max(bending + shearing, 1.1 * strength_n * flexibility),
        bending / (bending + shearing),
        float(np.interp(load_n * span, end.moment_nmm, end.neutral_axis_mm)),
    )
