"""A result's backdrop as both maps draw it. A ring is [point, longitude and latitude]."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.case.backdrop import Extent
from crackcost.models.arrays import Floats
from crackcost.models.jma import intensity_class
from crackcost.outputs.maps.coast import sea_rings
from crackcost.outputs.maps.symbols import INTENSITY_TINTS
from crackcost.outputs.wording import Wording
from crackcost.results import Results

COAST_UP_TO_PX_PER_KM = 14  # nearer, it would put a harbour's buildings in the sea


class Area(NamedTuple):
    """It lies over those of a weaker intensity."""

    label: str
    colour: str
    rings: list[Floats]


class Label(NamedTuple):
    text: str
    longitude: float
    latitude: float


class Layers:
    def __init__(self, results: Results, placed: pd.DataFrame, say: Wording) -> None:
        self._rows, self._say = results.table("backdrop"), say
        self._extent = Extent.around(placed["longitude"].to_numpy(), placed["latitude"].to_numpy())

    def group_of(self, cases: list[str]) -> str | None:
        """Whose shaking stands for these cases: "" is the strongest of several, and None is none."""
        drawn = set(self._rows["group"][self._rows["layer"] != "boundary"])
        own = drawn.intersection(cases)
        return "" if len(own) > 1 else next(iter(own), None)

    def _of(self, layer: str, group: str | None = "") -> pd.DataFrame:
        return self._rows[(self._rows["layer"] == layer) & (self._rows["group"] == group)]

    def areas(self, group: str | None) -> list[Area]:
        areas = []
        for level, rows in self._of("shaking", group).groupby("intensity"):
            name = intensity_class(level) if level else "weak"
            label = self._say.term(name) if level else self._say("map_weak")
            areas.append(Area(label, INTENSITY_TINTS[name], _rings(rows)))
        # An area that the next one covers whole is neither seen nor listed.
        return [
            area
            for area, above in zip(areas, [*areas[1:], None], strict=False)
            if above is None or not np.isclose(_size(area.rings), _size(above.rings), rtol=1e-6, atol=0)
        ]

    def stations(self, group: str | None) -> list[Label]:
        """The strongest first."""
        rows = self._of("station", group).sort_values("intensity", ascending=False, kind="stable")
        levels = ["" if pd.isna(each) else self._say.term(intensity_class(each)) for each in rows["intensity"]]
        return [
            Label(f"{name} {level}".strip(), *ring[0].tolist())
            for name, level, ring in zip(rows["name"], levels, _rings(rows), strict=True)
        ]

    def boundaries(self) -> list[Floats]:
        return _rings(self._of("boundary"))

    def boundary_names(self) -> list[Label]:
        """In the middle of each name's largest ring, the largest first."""
        rows = self._of("boundary")
        middles: dict[str, list[float]] = {}
        for name, ring in sorted(zip(rows["name"], _rings(rows), strict=True), key=lambda each: -_size(each[1:])):
            middles.setdefault(name, ring.mean(axis=0).round(6).tolist())
        return [Label(name, *middle) for name, middle in middles.items() if name]

    def sea(self) -> list[Floats]:
        return sea_rings(self._extent)


def _rings(rows: pd.DataFrame) -> list[Floats]:
    return [np.column_stack(each) for each in zip(rows["longitude"], rows["latitude"], strict=True)]


def _size(rings: list[Floats] | tuple[Floats]) -> float:
    """In square degrees. A hole runs the other way round, and so counts against it."""
    moved = (ring - ring[0] for ring in rings)
    return abs(sum(float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) for x, y in (ring.T for ring in moved))) / 2
