"""Mean crack spacing: Zhao & Maruyama for beams and columns, Shirai et al. for panels."""

from typing import NamedTuple

import numpy as np

from crackcost.case.columns import given_or
from crackcost.case.tables import Members, Mesh
from crackcost.models import aij, mechanics, shirai, zhao_maruyama
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.stages.structure.strength import Section

_PURE_TENSION = 0.25  # k3 of CEB-FIP
_LARGEST_PRESSURE_RATIO = 0.75  # of the tests of Shirai et al.


class Spacings(NamedTuple):
    flexural_mm: Floats
    shear_mm: Floats
    along_mm: Floats  # what the bars along the member would give the shear cracks alone
    across_mm: Floats  # likewise, the hoops


def spacings_mm(members: Members, section: Section, strength_kn: Floats, formula: str) -> Spacings:
    angle = np.radians(members.crack_angle_deg)
    hoops = members.hoops
    flexural = np.array(zhao_maruyama.mean_spacing_mm(section.bars, formula))
    along = np.array(zhao_maruyama.mean_spacing_mm(section.bars, "ceb"))
    pitch_mm = np.minimum(hoops.pitch_mm, 15 * hoops.diameter_mm)
    across = np.array(
        zhao_maruyama.ceb_spacing_mm(
            members.cover_mm, pitch_mm, hoops.diameter_mm, section.hoop_ratio, hoops.plain == 1, _PURE_TENSION
        )
    )
    rows = np.flatnonzero(members.is_panel)
    if len(rows):
        panels, modulus_mpa = members.take(rows), section.modulus_mpa[rows]
        stress_mpa = 1000 * strength_kn[rows] / (panels.width_mm * panels.depth_mm)
        strut_mpa = stress_mpa / (np.sin(angle[rows]) * np.cos(angle[rows]))
        pressure = np.minimum(strut_mpa / panels.fc_mpa, _LARGEST_PRESSURE_RATIO)
        flexural[rows] = _panel_mm(panels, panels.vertical_bars, modulus_mpa, np.zeros(len(rows)))
        along[rows] = _panel_mm(panels, panels.vertical_bars, modulus_mpa, pressure)
        across[rows] = _panel_mm(panels, panels.hoops, modulus_mpa, pressure)
    shear = mechanics.diagonal_spacing_mm(along, across, angle)
    return Spacings(
        given_or(members.flexural_spacing_mm, flexural), given_or(members.shear_spacing_mm, shear), along, across
    )


def _panel_mm(panels: Members, bars: Mesh, modulus_mpa: Floats, pressure_ratio: Floats) -> Floats:
    to_face_mm = np.where(bars.legs < 2, panels.width_mm / 2, panels.cover_mm + bars.diameter_mm / 2)
    return shirai.panel_spacing_mm(
        bars.diameter_mm,
        panels.width_mm * bars.pitch_mm / bars.legs,
        np.maximum(np.minimum(to_face_mm, bars.pitch_mm / 2), bars.diameter_mm),
        panels.fc_mpa,
        aij.tensile_strength_mpa(panels.fc_mpa),
        modulus_mpa,
        config("members")["section"]["steel_modulus_mpa"],
        pressure_ratio,
        bars.plain == 1,
        panels.hoop_fy_mpa,
    )
