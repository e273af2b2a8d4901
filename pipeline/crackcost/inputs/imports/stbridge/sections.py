"""ST-Bridge sections to cells of the members table. What the file lacks is left out, to take its default."""

import re
from collections import defaultdict
from typing import Any

from crackcost.inputs.imports.stbridge.document import Element, number_of, text_of

Cells = dict[str, Any]
Grades = dict[str, str]  # the project's steel grade for each bar size
Face = list[tuple[int, str, float]]  # step from the outside, size and count of each group of bars

_THINNEST_MAIN_MM = 13
_STEPS = ("1st", "2nd", "3rd")
_MAIN_SIZES = {"main": ("D_main", "D_reinforcement_main"), "2nd_main": ("D_2nd_main", "D_reinforcement_2nd_main")}
_MAIN_GRADE = ("strength_main", "strength_reinforcement_main")


def strength_of(grade: str) -> str:
    """Fc24, SD295A or SBPD1275/1420, as its figure. A grade in kgf/mm², such as SD35, stays one."""
    found = re.search(r"(?i)S[DR]\d\d(?!\d)|\d{2,4}(\.\d+)?", grade)
    return found[0] if found else ""


def diameter_mm(size: str) -> float:
    found = re.search(r"\d{1,4}(\.\d+)?", size)
    return float(found[0]) if found else 0.0


def _size(name: str) -> str:
    """Makers put letters of their own before a high-strength bar: U11.8, KH13 and RB12.6 are deformed bars."""
    return re.sub(r"^(?!R\d)[A-Z]*(?=\d[\d.]*$)", "D", name.upper().replace(" ", ""))


def _steel(parts: list[Element], grades: Grades, size: str, *names: str) -> str:
    return strength_of(text_of(parts, *names) or grades.get(size.upper(), ""))


def _bars(layers: list[tuple[float, str]]) -> str:
    """Counts and sizes, outermost first. Less than one bar joins the first layer, by its area."""
    layers = [(count, size) for count, size in layers if count > 0]
    if not layers or not all(diameter_mm(size) for _, size in layers):
        return ""
    (count, size), *inner = layers
    count += sum(n * (diameter_mm(other) / diameter_mm(size)) ** 2 for n, other in inner if n < 1)
    whole = [(count, size), *(layer for layer in inner if layer[0] >= 1)]
    return "+".join(f"{round(n, 2):g}-{_size(name)}" for n, name in whole)


def _mesh(legs: float, size: str, pitch_mm: float) -> str:
    return f"{f'{legs:g}-' * (legs > 0)}{_size(size)}@{pitch_mm:g}" if size and pitch_mm > 0 else ""


def _face(parts: list[Element], face: str) -> Face:
    """As versions 1 and 2.0 give it: attributes for each step, of a main and a second size."""
    return [
        (step, text_of(parts, *sizes) or text_of(parts, *_MAIN_SIZES["main"]), count)
        for step, nth in enumerate(_STEPS, 1)
        for which, sizes in _MAIN_SIZES.items()
        if (count := number_of(parts, f"N_{which}_{face}_{nth}", f"count_{which}_{face}_{nth}"))
    ]


def _listed_face(parts: list[Element], face: str) -> Face:
    """As version 2.1 gives it: an element for each layer, with a count or with each bar's place."""
    return [
        (int(number_of([part], "step")), text_of([part], "D"), number_of([part], "N") or len(part))
        for part in parts
        if part.tag.endswith(("SimpleMain", "MainLine")) and text_of([part, part.getparent()], "pos").lower() == face
    ]


def column_cells(section: Element, grades: Grades) -> Cells:
    """At its foot. The X bars line the two faces that loading along x puts in tension."""
    parts = [part for part in section.iter() if part.get("pos", "").upper() != "TOP" and "XReinforced" not in part.tag]
    size = text_of(parts, *_MAIN_SIZES["main"])
    hoop = text_of(parts, "D_band", "D_hoop", "D_reinforcement_band")
    pitch_mm = number_of(parts, "pitch_band", "pitch_hoop")
    total = number_of(parts, "N_main_total", "count_main_total", "N_main", "count_main")
    cells: Cells = {
        "fy_mpa": _steel(parts, grades, size, *_MAIN_GRADE),
        "hoop_fy_mpa": _steel(parts, grades, hoop, "strength_band", "strength_hoop", "strength_reinforcement_band"),
        "cover_mm": number_of(parts, "depth_cover_start_X", "depth_cover_start_Y", "depth_cover"),
    }
    if circles := [part for part in parts if part.tag.endswith("Circle")]:
        across_mm = number_of(circles, "D")
        bars = {"total_bars": total, "tension_bars": _bars([(total // 4, size)]), "hoops": _mesh(2, hoop, pitch_mm)}
        return cells | bars | {"shape": "round", "width_mm": across_mm, "depth_mm": across_mm}
    per_face = []
    for axis, suffix in (("X", ""), ("Y", "_y")):
        layers = _face(parts, axis) or [(1, size, number_of(parts, f"N_{axis}"))]
        per_face.append(sum(count for _, _, count in layers))
        cells[f"tension_bars{suffix}"] = _bars([(count, name) for _, name, count in layers])
        legs = number_of(parts, f"N_band_direction_{axis}", f"count_band_dir_{axis}", f"N_hoop_{axis}")
        cells[f"hoops{suffix}"] = _mesh(legs, hoop, pitch_mm)
    if text_of(parts, "D_sub") not in ("", size):
        cells["remark"] = "columns have a second bar size (D_sub), which is taken as the main one"
    return cells | {
        "depth_mm": number_of(parts, "width_X", "DX"),
        "width_mm": number_of(parts, "width_Y", "DY"),
        "total_bars": total or (2 * sum(per_face) - 4) * all(per_face),
    }


def _ends(section: Element, tag: str) -> list[list[Element]]:
    """What holds at the start and at the end of a girder. Version 2.1 numbers its stretches."""
    stretches = sorted(section.iter(tag), key=lambda part: number_of([part], "order"))
    if len(stretches) > 1:
        return [list(stretch.iter()) for stretch in (stretches[0], stretches[-1])]
    at = defaultdict(list)
    for part in section.iter():
        position = part.get("pos", "").upper()
        at[position if position in ("START", "CENTER", "END") else ""].append(part)
    # A haunch at one end leaves the other end as the centre.
    return [
        [*at[end], *at[""], *(part for part in at["CENTER"] if part.tag not in {each.tag for each in at[end]})]
        for end in ("START", "END")
    ]


def girder_cells(section: Element, grades: Grades) -> Cells:
    """A sway yields the top bars at one end and the bottom ones at the other, so the mean of all four counts."""
    ends = _ends(section, "StbSecBarArrangementBeam_RC")
    sides = (_face(parts, side) or _listed_face(parts, side) for parts in ends for side in ("top", "bottom"))
    faces = [face for face in sides if face]
    counts: dict[tuple[int, str], float] = defaultdict(float)
    for step, size, count in (layer for face in faces for layer in face):
        counts[step, size] += count / len(faces)
    layers = [(counts[key], key[1]) for key in sorted(counts, key=lambda key: (key[0], -counts[key]))]
    start = ends[0]
    # A line of bars has a depth of its own.
    figure = [part for part in _ends(section, "StbSecFigureBeam_RC")[0] if "Bar" not in part.tag]
    lines = [part for part in start if part.tag.endswith(("SimpleMain", "MainLine"))]
    drawn = [part for part in start if part.tag.endswith("ComplexStirrup")]
    stirrup = text_of(start, "D_stirrup") or text_of(drawn, "D")
    legs = number_of(start, "N_stirrup", "count_stirrup") or sum(len(part) for part in drawn)
    main = layers[0][1] if layers else ""
    remarks: Cells = {}
    if 0 < diameter_mm(main) < _THINNEST_MAIN_MM:
        remarks["remark"] = f"girders have main bars under {_THINNEST_MAIN_MM} mm, which may be placeholders"
    return remarks | {
        "width_mm": number_of(figure, "width", "width_start", "start_width", "width_center"),
        "depth_mm": number_of(figure, "depth", "depth_start", "start_depth", "depth_center"),
        "tension_bars": _bars(layers),
        "hoops": _mesh(legs, stirrup, number_of(start, "pitch_stirrup") or number_of(drawn, "pitch")),
        "fy_mpa": strength_of(text_of(lines, "strength")) or _steel(start, grades, main, *_MAIN_GRADE),
        "hoop_fy_mpa": strength_of(text_of(drawn, "strength")) or _steel(start, grades, stirrup, "strength_stirrup"),
        "cover_mm": number_of(start, "depth_cover_top", "depth_cover_bottom"),
    }


def wall_cells(section: Element, grades: Grades) -> Cells:
    parts = list(section.iter())
    cells: Cells = {
        "width_mm": number_of(parts, "t", "depth", "t_bottom"),
        "cover_mm": number_of(parts, "depth_cover_outside", "depth_cover_inside"),
    }
    for column, position in (("vertical_bars", "VERTICAL"), ("hoops", "HORIZONTAL")):
        nets = (list(part.iter()) for part in parts if part.get("pos", "").upper().startswith(position))
        net: list[Element] = next((each for each in nets if number_of(each, "pitch")), [])
        curtains = 2 if net and re.search("Double|Inside", net[0].tag) else 1
        size = text_of(net, "D")
        cells[column] = _mesh(curtains, size, number_of(net, "pitch"))
        cells["hoop_fy_mpa"] = _steel(net, grades, size, "strength") or cells.get("hoop_fy_mpa", "")
    edge = [part for part in parts if part.tag.endswith("Edge") and part.get("pos", "").upper().startswith("VERT")]
    size = text_of(edge, "D")
    bars = _bars([(number_of(edge, "N", "count"), size)])
    return cells | {"tension_bars": bars, "fy_mpa": _steel(edge, grades, size, "strength")}
