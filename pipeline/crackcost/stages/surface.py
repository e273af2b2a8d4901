"""How much of a member there is to repair."""

from dataclasses import dataclass

import numpy as np

from crackcost.case import Members
from crackcost.columns import Columns
from crackcost.models import mechanics
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config
from crackcost.stages.capacity import Capacity


@dataclass(frozen=True)
class Surface(Columns):
    """Quantities include `count`. Each row of a column loaded both ways has the areas of the whole column."""

    kind: Ints
    finish: Ints
    twin_step: Ints
    row_share: Floats  # of work on the whole member
    count: Floats
    flexural_m_per_crack: Floats
    shear_m_per_crack: Floats
    face_m2: Floats
    elevation_m2: Floats
    volume_m3: Floats
    resin_depth_mm: Floats
    spalling_start_drift: Floats
    spalling_full_drift: Floats
    spalling_share: Floats


def surface_of(members: Members, capacity: Capacity) -> Surface:
    both_ways = members.twin_step != 0
    sides = np.where(both_ways, members.faces / 2, np.minimum(members.faces, 2))
    edges = members.faces - sides
    # Each quarter of a round column's girth stands for a face.
    girth = np.where(members.is_round, np.pi / 4, 1)
    elevation_mm2 = members.depth_mm * members.length_mm
    cut_mm2 = members.opening_length_mm * members.opening_height_mm
    cut_mm2 = cut_mm2 + 2 * (members.depth_mm - members.end_depth_mm) * members.end_length_mm
    solid = np.maximum(1 - cut_mm2 / elevation_mm2, 0.1)
    edge_mm = np.maximum(members.width_mm, members.boundary_width_mm)
    flange_mm2 = 2 * (members.boundary_width_mm - members.width_mm) * members.boundary_depth_mm
    flexural_m = mechanics.flexural_metres_per_crack(
        capacity.flexural_crack_mm, members.end_depth_mm, edge_mm, sides, edges
    )
    wall, frame, work = (
        config("damage")["wall_spalling"],
        config("damage")["frame_spalling"],
        config("damage")["work"],
    )
    hinged = ~members.is_panel & ~capacity.fails_in_shear
    under_load = capacity.crushing_drift / config("damage")["crushing_drift"]["frame_flexure"]
    hinge_share = frame["hinge_share"] * np.minimum(members.depth_mm / members.length_mm, 1)
    return Surface(
        kind=members.kind,
        finish=members.finish,
        twin_step=members.twin_step,
        row_share=np.where(both_ways, 0.5, 1),
        count=members.count,
        flexural_m_per_crack=members.count * girth * flexural_m * np.where(members.opening_length_mm > 0, solid, 1),
        shear_m_per_crack=members.count * solid * mechanics.shear_metres_per_crack(capacity.shear_crack_mm, sides),
        face_m2=members.count * girth * (sides * solid * elevation_mm2 + edges * edge_mm * members.length_mm) / 1e6,
        elevation_m2=members.count
        * members.faces.clip(max=2)
        * members.length_mm
        / 1e6
        * np.maximum(np.where(both_ways, np.maximum(members.depth_mm, members.width_mm), members.depth_mm), 1000),
        volume_m3=members.count
        * girth
        * (members.width_mm * solid * elevation_mm2 + flange_mm2 * members.length_mm)
        / 1e9,
        resin_depth_mm=np.minimum(members.width_mm / sides.clip(1), work["resin_depth_mm"]),
        spalling_start_drift=np.where(hinged, frame["start_drift"] * under_load, wall["start_drift"]),
        spalling_full_drift=np.where(hinged, capacity.crushing_drift, wall["full_drift"]),
        spalling_share=np.where(hinged, hinge_share, config("calibration")["spalling"]["share"]),
    )
