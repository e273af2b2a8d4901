"""The rows of a generated building's members and storeys tables."""

import math
from typing import NamedTuple

from crackcost.archetypes.brief import Brief
from crackcost.archetypes.design import design
from crackcost.archetypes.layout import layout_of
from crackcost.archetypes.members import Framing
from crackcost.archetypes.sections import Cells
from crackcost.archetypes.seismic_index import reached_is, to_seismic_index


class Inventory(NamedTuple):
    members: list[Cells]
    storeys: list[Cells]
    plan_mm: tuple[float, float]  # along x and y
    is_index: float  # of these members, where they were sized for one


def generate(brief: Brief) -> Inventory:
    layout = layout_of(brief)
    framing = to_seismic_index(Framing(brief, layout, (design(brief, layout, 0), design(brief, layout, 1))))
    storeys = [
        {"storey": at + 1, "height_mm": layout.height_mm[at], "weight_kn": layout.weight_kn[at]}
        for at in range(brief.storeys)
    ]
    plan_mm = (layout.bays[0] * layout.span_mm[0], layout.bays[1] * layout.span_mm[1])
    is_index = math.nan if math.isnan(brief.target_is) else reached_is(framing)
    return Inventory([row for at in range(brief.storeys) for row in framing.members(at)], storeys, plan_mm, is_index)
