"""A row of the earthquakes table that describes a scenario by its magnitude and its place."""

import re
from typing import TYPE_CHECKING

import numpy as np

from crackcost.errors import InputError
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.tables import cells
from crackcost.inputs.tables.degrees import degrees
from crackcost.inputs.tables.typed import Table
from crackcost.messages import Message, cause_of
from crackcost.models.arrays import Flags
from crackcost.models.si_midorikawa import KINDS
from crackcost.resources import config
from crackcost.settings import Settings

if TYPE_CHECKING:
    from crackcost.inputs.sites.rupture import Rupture

COLUMNS = ("magnitude", "latitude", "longitude", "depth_km", "kind", "fault")


def is_rupture(table: Table) -> Flags:
    """Beside a map or an intensity, a magnitude is only a remark."""
    return table.given("magnitude") & ~(table.given("file") | table.given("pgv_cms") | table.given("intensity"))


def rupture_of(table: Table, at: int, library: Library, settings: Settings) -> "Rupture | None":
    """None if the row is faulty, which is then recorded."""
    from crackcost.inputs.sites.rupture import Rupture, read_corners

    rules, typed = config("risk")["scenario"], {column: table[column][at] for column in COLUMNS}
    ranges = {
        "magnitude": rules["magnitudes"],
        "latitude": (-90, 90),
        "longitude": (-180, 360),
        "depth_km": (0, rules["deepest_km"]),
    }
    needed, values = ("magnitude", "kind", *(() if typed["fault"] else ("latitude", "longitude", "depth_km"))), {}
    for column in (column for column in COLUMNS if typed[column] or column in needed):
        try:
            if not typed[column]:
                raise cells.CellError(Message("rupture_needs"))
            if column == "fault":
                corners = read_corners(library.path(typed[column]))
            elif column == "kind":
                kind = KINDS[int(cells.choice(typed[column], "earthquake_kind"))]
            else:
                values[column] = _number(table, column, typed[column], *ranges[column])
        except (cells.CellError, InputError) as error:
            table.fault(np.array([at]), column, cause_of(error))
    if table.faulty()[at]:
        return None
    if not typed["fault"]:
        corners = np.array([[values["latitude"], values["longitude"], values["depth_km"]]])
    depth_km = values.get("depth_km", corners[:, 2].mean())
    rupture = Rupture(
        values["magnitude"], kind, corners, depth_km, settings.shaking.intensity_relation, settings.scatter.shaking
    )
    rupture.files += [library.path(typed["fault"])] if typed["fault"] else []
    return rupture


def _number(table: Table, column: str, text: str, low: float, high: float) -> float:
    if column in ("latitude", "longitude"):
        value = degrees(text)
    elif re.match(r"(?i)mj?\s*\d", text):
        raise cells.CellError(Message("magnitude_is_not_mw"))
    else:
        value = cells.decimal(text.lower().removeprefix("mw").removesuffix("km").strip(), table.raw.decimal_mark)
        value *= table.raw.scales.get(column, 1)
    if not low <= value <= high:
        raise cells.CellError(Message("outside_range", low=low, high=high, hint=Message("correct_it")))
    return value
