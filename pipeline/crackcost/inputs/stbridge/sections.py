"""ST-Bridge sections to cells of the members table. What the file lacks is left out, to take its default."""

import re
from typing import Any

from crackcost.inputs.stbridge.document import Element, number_of, text_of

Cells = dict[str, Any]


def _parts(section: Element, *positions: str) -> list[Element]:
    """The section and what it holds; of parts that differ along the member, those at these positions."""
    return [part for part in section.iter() if part.get("pos", positions[0]).upper() in positions]


def _size(name: str) -> str:
    """A bar name as our tables write it."""
    return name.upper().replace(" ", "")


def _layers(counts: list[float], size: str) -> str:
    return "+".join(f"{count:g}-{_size(size)}" for count in counts if count > 0) if size else ""


def _mesh(legs: float, size: str, pitch_mm: float) -> str:
    return f"{f'{legs:g}-' * (legs > 0)}{_size(size)}@{pitch_mm:g}" if size and pitch_mm > 0 else ""


def strength_of(grade: str) -> str:
    """Fc24, SD295A or SBPD1275/1420, as its figure."""
    found = re.search(r"\d{2,4}(\.\d+)?", grade)
    return found[0] if found else ""


def _steel(parts: list[Element], grades: dict[str, str], size: str, *names: str) -> str:
    return strength_of(text_of(parts, *names) or grades.get(_size(size), ""))


def column_cells(section: Element, grades: dict[str, str]) -> Cells:
    parts = _parts(section, "BASE", "BOTTOM")
    size = text_of(parts, "D_main", "D_reinforcement_main")
    hoop, pitch_mm = (
        text_of(parts, "D_band", "D_hoop", "D_reinforcement_band"),
        number_of(parts, "pitch_band", "pitch_hoop"),
    )
    cells: Cells = {
        "fy_mpa": _steel(parts, grades, size, "strength_main", "strength_reinforcement_main"),
        "hoop_fy_mpa": _steel(parts, grades, hoop, "strength_band", "strength_hoop", "strength_reinforcement_band"),
        "cover_mm": number_of(parts, "depth_cover_start_X", "depth_cover"),
    }
    total = number_of(parts, "N_main_total", "count_main_total", "N_main", "count_main")
    if circles := [part for part in parts if part.tag.endswith("Circle")]:
        diameter_mm = number_of(circles, "D")
        bars = _layers([total // 4], size)
        ring = {
            "shape": "round",
            "total_bars": total,
            "tension_bars": bars,
            "hoops": _mesh(2, hoop, pitch_mm),
        }
        return cells | ring | {"width_mm": diameter_mm, "depth_mm": diameter_mm}
    outer = {}
    for axis, suffix in (("X", ""), ("Y", "_y")):
        layers = [number_of(parts, f"N_main_{axis}_{nth}", f"count_main_{axis}_{nth}") for nth in ("1st", "2nd")]
        layers[0] = outer[axis] = layers[0] or number_of(parts, f"N_{axis}", f"N_start_{axis}")
        cells[f"tension_bars{suffix}"] = _layers(layers, size)
        legs = number_of(parts, f"N_band_direction_{axis}", f"count_band_dir_{axis}", f"N_hoop_{axis}")
        cells[f"hoops{suffix}"] = _mesh(legs, hoop, pitch_mm)
    total = total or (2 * sum(outer.values()) - 4) * all(outer.values())
    return cells | {
        "depth_mm": number_of(parts, "width_X", "DX"),
        "width_mm": number_of(parts, "width_Y", "DY"),
        "total_bars": total,
    }


def girder_cells(section: Element, grades: dict[str, str]) -> Cells:
    """The end section. In a sway the top bars yield at one end and the bottom ones at the other: their mean counts."""
    parts = _parts(section, "START", "TOP", "BOTTOM")
    simple = [part for part in parts if part.tag == "StbSecBarBeamSimpleMain"]
    simple = [part for part in simple if part.getparent() is simple[0].getparent()]
    size = text_of(parts, "D_main", "D_reinforcement_main") or text_of(simple, "D")
    layers = [
        sum(number_of(parts, f"N_main_{face}_{nth}", f"count_main_{face}_{nth}") for face in ("top", "bottom")) / 2
        or sum(number_of([part], "N") for part in simple if number_of([part], "step") == step) / 2
        for step, nth in enumerate(("1st", "2nd", "3rd"), 1)
    ]
    if 0 < layers[1] < 1:
        layers[:2] = layers[0] + layers[1], 0
    stirrup = text_of(parts, "D_stirrup")
    return {
        "width_mm": number_of(parts, "width", "width_start", "start_width"),
        "depth_mm": number_of(parts, "depth", "depth_start", "start_depth"),
        "tension_bars": _layers(layers, size),
        "hoops": _mesh(number_of(parts, "N_stirrup", "count_stirrup"), stirrup, number_of(parts, "pitch_stirrup")),
        "fy_mpa": strength_of(text_of(simple, "strength"))
        or _steel(parts, grades, size, "strength_main", "strength_reinforcement_main"),
        "hoop_fy_mpa": _steel(parts, grades, stirrup, "strength_stirrup"),
        "cover_mm": number_of(parts, "depth_cover_top", "depth_cover_bottom"),
    }


def wall_cells(section: Element, grades: dict[str, str]) -> Cells:
    parts = list(section.iter())
    cells: Cells = {
        "width_mm": number_of(parts, "t", "depth", "t_bottom"),
        "cover_mm": number_of(parts, "depth_cover_outside"),
    }
    for column, position in (("vertical_bars", "VERTICAL"), ("hoops", "HORIZONTAL")):
        nets = [part for part in parts if part.get("pos", "").upper().startswith(position) and part.get("pitch")]
        curtains = 2 if nets and re.search("Double|Inside", nets[0].tag) else 1
        size = text_of(nets, "D")
        cells[column] = _mesh(curtains, size, number_of(nets, "pitch"))
        cells["hoop_fy_mpa"] = _steel(nets, grades, size, "strength") or cells.get("hoop_fy_mpa", "")
    return cells
