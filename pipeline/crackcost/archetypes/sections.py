"""A section for the forces that it must carry, as the cells of a members table."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from crackcost.archetypes.brief import Brief
from crackcost.bar_sizes import bar_area_mm2
from crackcost.models import aij
from crackcost.resources import config

Cells = dict[str, Any]

_STEP_MM = 50
_BAR_PITCH_MM, _EDGE_MM = 75, 70  # between main bars, and from a face to their centre
_MOST_LEGS, _CLOSEST_HOOPS_MM = 8, 100
_LARGEST_TENSION_RATIO = 0.02
_WALL_BAR_FY_MPA = 295  # thin bars are of no higher grade


class Bars(NamedTuple):
    size: str
    outer: int
    inner: int

    @property
    def total(self) -> int:
        return self.outer + self.inner

    @property
    def area_mm2(self) -> float:
        return self.total * bar_area_mm2(self.size)

    def __str__(self) -> str:
        return f"{self.outer}-{self.size}" + f"+{self.inner}-{self.size}" * bool(self.inner)


def rounded_up(size_mm: float, step_mm: int = _STEP_MM) -> int:
    return step_mm * math.ceil(size_mm / step_mm - 1e-9)


def _bars(brief: Brief, area_mm2: float, width_mm: float, layers: int) -> Bars:
    """The thinnest bars that fit into so many layers; else the thickest, in two."""
    per_layer = max(int((width_mm - 2 * _EDGE_MM) // _BAR_PITCH_MM) + 1, 2)
    for size in brief.of_era["main_bars"]:
        count = max(math.ceil(area_mm2 / bar_area_mm2(size) - 0.25), 2)
        if count <= layers * per_layer:
            break
    outer = min(count, max(per_layer, math.ceil(count / 2)))
    return Bars(size, outer, count - outer)


def _hoops(brief: Brief, least: str, width_mm: float, depth_mm: float, length_mm: float, bars: Bars, kn: float) -> str:
    """Since 1981, enough to yield in flexure at the shear `kn` before failing in shear."""
    if not brief.is_modern:
        return least
    effective_mm, materials = depth_mm - _EDGE_MM, brief.materials
    needed_mpa = config("archetypes")["sizes"]["hoop_shear_margin"] * 1000 * kn / (width_mm * 7 / 8 * effective_mm)
    span_ratio = _within(length_mm / 2 / effective_mm, 1, 3)  # as Arakawa holds it
    section = (
        width_mm,
        bars.area_mm2 / (width_mm * effective_mm),
        span_ratio,
        materials["fc_mpa"],
        materials["hoop_fy_mpa"],
    )
    choices = _hoop_choices(least, *section)
    return next(hoops for hoops, stress_mpa in choices if stress_mpa >= min(needed_mpa, choices[-1][1]))


@lru_cache(65536)
def _hoop_choices(
    least: str, width_mm: float, tension_ratio: float, span_ratio: float, fc_mpa: float, fy_mpa: float
) -> list[tuple[str, float]]:
    """From the lightest up, each with the shear stress that the member then carries."""
    legs, size, pitch_mm = re.split("[-@]", least)
    choices = [(int(legs), int(pitch_mm)), *((count, _CLOSEST_HOOPS_MM) for count in range(int(legs), _MOST_LEGS + 1))]
    ratios = [count * bar_area_mm2(size) / (pitch * width_mm) for count, pitch in choices]
    stresses_mpa = aij.arakawa_shear_stress_mpa(*map(np.array, (tension_ratio, fc_mpa, span_ratio, ratios, fy_mpa, 0)))
    return [
        (f"{count}-{size}@{pitch}", stress)
        for (count, pitch), stress in zip(choices, stresses_mpa.tolist(), strict=True)
    ]


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


def column_size_mm(brief: Brief, axial_kn: float, shear_kn: float) -> int:
    """What the loads alone ask for."""
    for_load_mm2 = 1000 * axial_kn / (config("archetypes")["sizes"]["column_axial_ratio"] * brief.fc_mpa)
    return rounded_up(math.sqrt(max(for_load_mm2, 1000 * shear_kn / brief.of_era["column_shear_mpa"])))


def column(brief: Brief, size_mm: int, length_mm: float, axial_kn: float, shear_kn: float) -> tuple[Cells, Bars]:
    """Square, with the same bars on each face."""
    era, axial_n = brief.of_era, 1000 * axial_kn
    by_load_nmm = 0.5 * axial_n * size_mm * (1 - axial_n / (size_mm**2 * brief.fc_mpa))
    needed_nmm = era["column_margin"] * 1000 * shear_kn * length_mm / 2
    nmm_per_mm2 = 0.8 * era["fy_mpa"] * size_mm
    ratios = config("archetypes")["sizes"]["column_tension_ratio"], _LARGEST_TENSION_RATIO
    bars = _bars(
        brief, _within((needed_nmm - by_load_nmm) / nmm_per_mm2 / size_mm**2, *ratios) * size_mm**2, size_mm, 1
    )
    strength_kn = 2 * (by_load_nmm + 0.8 * brief.materials["fy_mpa"] * size_mm * bars.area_mm2) / length_mm / 1000
    return {
        "kind": "column",
        "width_mm": size_mm,
        "depth_mm": size_mm,
        "length_mm": length_mm,
        "tension_bars": str(bars),
        "total_bars": 4 * (bars.total - 1),
        "hoops": _hoops(brief, era["column_hoops"], size_mm, size_mm, length_mm, bars, strength_kn),
        "axial_kn": round(axial_kn),
    }, bars


def beam_size_mm(brief: Brief, span_mm: float, moment_knm: float, height_mm: float) -> tuple[int, int]:
    """Width and depth. It grows deeper up to a third of the storey, and then wider."""
    sizes = config("archetypes")["sizes"]
    least_width_mm, least_depth_mm = sizes["least_beam_mm"]
    moment_nmm, stress_mpa = 1e6 * moment_knm, 0.8 * sizes["beam_tension_ratios"][1] * brief.of_era["fy_mpa"]
    depth_mm = max(least_depth_mm, span_mm / sizes["beam_span_ratio"], (2 * moment_nmm / stress_mpa) ** (1 / 3))
    depth_mm = rounded_up(min(depth_mm, height_mm / 3, span_mm / 4))
    for_shear_mm = 2 * moment_nmm / span_mm / (sizes["beam_shear_mpa"] * depth_mm)
    width_mm = max(least_width_mm, depth_mm / 2, moment_nmm / (stress_mpa * depth_mm**2), for_shear_mm)
    return min(rounded_up(width_mm), depth_mm), depth_mm


def beam(brief: Brief, size_mm: tuple[int, int], length_mm: float, moment_knm: float, gravity_kn: float) -> Cells:
    era, (width_mm, depth_mm) = brief.of_era, size_mm
    nmm_per_mm2 = 0.9 * era["fy_mpa"] * (depth_mm - _EDGE_MM)
    # Gravity's end moment V L / 6 is carried at two thirds of the yield stress.
    moment_nmm = max(1e6 * moment_knm, 1.5 * 1000 * gravity_kn * length_mm / 6)
    ratios = config("archetypes")["sizes"]["beam_tension_ratios"][0], _LARGEST_TENSION_RATIO
    area_mm2 = _within(moment_nmm / nmm_per_mm2 / (width_mm * depth_mm), *ratios) * width_mm * depth_mm
    bars = _bars(brief, area_mm2, width_mm, 2)
    real, materials = config("archetypes")["real_building"], brief.materials
    slab_mm2 = 2 * bar_area_mm2(era["wall_bar"]) * real["slab_width_mm"] / real["mesh_pitch_mm"]
    # The slab is in tension at one of the two ends.
    tension_n = bars.area_mm2 * materials["fy_mpa"] + slab_mm2 * materials["hoop_fy_mpa"] / 2
    shear_kn = 2 * 0.9 * tension_n * (depth_mm - _EDGE_MM) / length_mm / 1000 + gravity_kn
    return {
        "kind": "beam",
        "width_mm": width_mm,
        "depth_mm": depth_mm,
        "length_mm": length_mm,
        "tension_bars": str(bars),
        "hoops": _hoops(brief, era["beam_hoops"], width_mm, depth_mm, length_mm, bars, shear_kn),
        "gravity_shear_kn": round(gravity_kn),
        "slab_bars": f"2-{era['wall_bar']}@{real['mesh_pitch_mm']}",
        "slab_width_mm": real["slab_width_mm"],
    }


def wall(brief: Brief, panel_mm: tuple[float, float, float], column: Cells, bars: Bars, moment_knm: float) -> Cells:
    """A bay's panel with the two columns that bound it, whose bars are added to where the moment needs it.

    `panel_mm` is its thickness, its span between the columns' centres, and its clear height.
    """
    thickness_mm, span_mm, height_mm = panel_mm
    era, size_mm = brief.of_era, column["width_mm"]
    thickness_mm, bar_mm2 = (
        min(rounded_up(thickness_mm * era["wall_margin"], 10), size_mm),
        bar_area_mm2(era["wall_bar"]),
    )
    pitch_mm = max(25 * (2 * bar_mm2 / (config("archetypes")["sizes"]["wall_bar_ratio"] * thickness_mm) // 25), 50)
    web_n = 2 * bar_mm2 / pitch_mm * (span_mm - size_mm) * min(era["fy_mpa"], _WALL_BAR_FY_MPA)
    axial_kn = 2 * column["axial_kn"]
    needed_mm2 = (era["wall_margin"] * 1e6 * moment_knm / span_mm - 0.5 * web_n - 0.5 * 1000 * axial_kn) / era["fy_mpa"]
    needed_mm2 = min(needed_mm2, 2 * _LARGEST_TENSION_RATIO * size_mm**2)
    end_bars = max(column["total_bars"], math.ceil(needed_mm2 / bar_area_mm2(bars.size)))
    mesh = f"2-{era['wall_bar']}@{pitch_mm:g}"
    return {
        "kind": "wall",
        "width_mm": thickness_mm,
        "depth_mm": span_mm + size_mm,
        "length_mm": height_mm,
        "tension_bars": f"{end_bars}-{bars.size}",
        "hoops": mesh,
        "vertical_bars": mesh,
        "axial_kn": axial_kn,
        "boundary_width_mm": size_mm,
        "boundary_depth_mm": size_mm,
    }


def partition(brief: Brief, clear_height_mm: float) -> Cells:
    thickness_mm, length_mm, height_mm = brief.of_use["partition_mm"]
    mesh = f"1-{brief.of_era['wall_bar']}@{config('archetypes')['real_building']['mesh_pitch_mm']}"
    return {
        "kind": "wall",
        "structural": "no",
        "width_mm": thickness_mm,
        "depth_mm": length_mm,
        "length_mm": min(height_mm, clear_height_mm),
        "tension_bars": f"2-{brief.of_era['wall_bar']}",
        "hoops": mesh,
        "vertical_bars": mesh,
    }
