"""The rows of a generated building's members and storeys tables."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crackcost.archetypes import sections
from crackcost.archetypes.brief import Brief
from crackcost.archetypes.design import Design, design
from crackcost.archetypes.layout import Layout, layout_of, sum_from_top
from crackcost.archetypes.sections import Cells
from crackcost.case.tables import DIRECTIONS
from crackcost.resources import config


class Inventory(NamedTuple):
    members: list[Cells]
    storeys: list[Cells]


class _ColumnCounts(NamedTuple):
    """A column at the end of a wall is part of that wall, and a column only in the other direction."""

    both_ways: int
    along_x: int
    along_y: int
    short: int  # along x

    def loaded(self, direction: int) -> int:
        return self.both_ways + (self.along_y if direction else self.along_x + self.short)


def generate(brief: Brief) -> Inventory:
    layout = layout_of(brief)
    designs = design(brief, layout, 0), design(brief, layout, 1)
    counts = _column_counts(brief, layout, designs)
    materials = {"fc_mpa": brief.fc_mpa} | {name: brief.of_era[name] for name in ("fy_mpa", "hoop_fy_mpa")}
    members = [
        {"member": f"{at + 1}{mark}", "storey": at + 1, "direction": direction, "count": count} | cells | materials
        for at in range(brief.storeys)
        for mark, direction, count, cells in _storey(brief, layout, designs, counts, at)
        if count > 0
    ]
    storeys = [
        {"storey": at + 1, "height_mm": layout.height_mm[at], "weight_kn": layout.weight_kn[at]}
        for at in range(brief.storeys)
    ]
    return Inventory(members, storeys)


def _column_counts(brief: Brief, layout: Layout, designs: tuple[Design, Design]) -> _ColumnCounts:
    ends_x, ends_y = (min(2 * each.walls, layout.columns) for each in designs)
    corners = max(ends_x + ends_y - layout.columns, 0)
    both_ways, along_x, along_y = layout.columns - ends_x - ends_y + corners, ends_y - corners, ends_x - corners
    # A retrofit cuts slits beside short columns, and an adequate Is rules them out.
    is_sound = brief.is_modern or brief.target_is >= config("archetypes")["law"]["adequate_is"]
    short = 0 if is_sound else round(brief.of_use.get("short_column_share", 0) * (both_ways + along_x))
    of_both = max(short - along_x, 0)
    return _ColumnCounts(both_ways - of_both, along_x - short + of_both, along_y + of_both, short)


def _beam_moment_knm(brief: Brief, layout: Layout, each: Design, beams: int, at: int) -> float:
    """At the joints' centres: a floor's beams balance half of the storey below it, and half of the one above."""
    halves_knm = np.append(each.frame_kn * layout.height_mm / 2000, 0)
    return float(brief.of_era["beam_margin"] * (halves_knm[at] + halves_knm[at + 1]) / (2 * max(beams, 1)))


def _column_shear_kn(layout: Layout, designs: tuple[Design, Design], counts: _ColumnCounts, at: int) -> float:
    """Where walls take up most of the columns, they carry what those would have."""
    return max(each.frame_kn[at] / max(counts.loaded(way), layout.columns / 2) for way, each in enumerate(designs))


def _least_column_mm(brief: Brief, layout: Layout, designs: tuple[Design, Design], counts: _ColumnCounts) -> int:
    """The usual least size would make a low building stronger than a low Is says that it is."""
    sizes = config("archetypes")["sizes"]
    if not brief.target_is < config("archetypes")["law"]["adequate_is"]:
        return int(sizes["least_column_mm"])
    axial_kn, shear_kn = layout.weight_above_kn[0] / layout.columns, _column_shear_kn(layout, designs, counts, 0)
    lowest_mm = sections.column_size_mm(brief, axial_kn, shear_kn)
    return int(np.clip(lowest_mm, sizes["least_assessed_column_mm"], sizes["least_column_mm"]))


def _storey(
    brief: Brief, layout: Layout, designs: tuple[Design, Design], counts: _ColumnCounts, at: int
) -> Iterator[tuple[str, str, int, Cells]]:
    """The mark, direction, count and section of each kind of member."""
    height_mm, axial_kn = layout.height_mm[at], layout.weight_above_kn[at] / layout.columns
    beams = [layout.frame_bays(way) - each.walls for way, each in enumerate(designs)]
    moments_knm = [_beam_moment_knm(brief, layout, each, beams[way], at) for way, each in enumerate(designs)]
    beam_sizes = [sections.beam_size_mm(brief, layout.span_mm[way], moments_knm[way], height_mm) for way in (0, 1)]
    clear_mm = height_mm - max(
        [depth_mm for (_, depth_mm), count in zip(beam_sizes, beams, strict=True) if count] or [0]
    )
    shear_kn = _column_shear_kn(layout, designs, counts, at)
    size_mm = max(sections.column_size_mm(brief, axial_kn, shear_kn), _least_column_mm(brief, layout, designs, counts))
    size_mm = min(size_mm, sections.rounded_up(min(*layout.span_mm, 2 * clear_mm) / 2.5))
    column, bars = sections.column(brief, size_mm, clear_mm, axial_kn, shear_kn)
    yield "C1", "xy", counts.both_ways, column
    yield "C2", "x", counts.along_x, column
    yield "C3", "y", counts.along_y, column
    yield (
        "C4",
        "x",
        counts.short,
        column | {"length_mm": min(brief.of_use.get("short_column_ratio", 0) * size_mm, clear_mm)},
    )

    bay_kn = layout.weight_kn[at] / math.prod(layout.bays)
    for way, (direction, each, span_mm) in enumerate(zip(DIRECTIONS, designs, layout.span_mm, strict=True)):
        length_mm = span_mm - size_mm
        carried_kn = config("archetypes")["sizes"]["beam_gravity_share"] * bay_kn * span_mm / max(layout.span_mm)
        gravity_kn = carried_kn / 2 * math.prod(layout.bays) / layout.frame_bays(way)
        face_knm = moments_knm[way] * length_mm / span_mm
        yield (
            f"G{way + 1}",
            direction,
            beams[way],
            sections.beam(brief, beam_sizes[way], length_mm, face_knm, gravity_kn),
        )
        if each.walls:
            overturning_knm = sum_from_top(each.wall_kn * layout.height_mm / 1000)[at] / each.walls
            cells = sections.wall(brief, each.wall_thickness_mm[at], span_mm, column, bars, overturning_knm)
            yield f"W{way + 1}", direction, each.walls, cells
    if partitions := brief.of_use.get("partitions_per_bay", 0) * layout.bays[0]:
        yield "NW", "x", partitions, sections.partition(brief, clear_mm)
