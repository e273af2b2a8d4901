"""The sizes of reinforcing bars."""

import csv
import math
from functools import cache

from crackcost.resources import CONFIG


@cache
def listed_bars() -> dict[str, tuple[float, float]]:
    """Diameter and area of the deformed bars, by name."""
    with (CONFIG / "bars.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: (float(row["diameter_mm"]), float(row["area_mm2"])) for row in csv.DictReader(file)}


@cache
def bar_area_mm2(name: str) -> float:
    """Of a listed bar such as D25, or a plain one such as R22."""
    return listed_bars()[name][1] if name in listed_bars() else math.pi * float(name.removeprefix("R")) ** 2 / 4
