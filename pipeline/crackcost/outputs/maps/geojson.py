"""buildings.geojson (RFC 7946): a point for each building that has coordinates, in its costliest case."""

import pandas as pd

from crackcost.budget import costliest
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.maps.json_values import capacity_pct, json_text, values
from crackcost.outputs.screening import is_screening, marked
from crackcost.outputs.stock import is_placed
from crackcost.outputs.wording import Wording, intensity_classes
from crackcost.results import Results

_AS_THEY_ARE = (
    *("building", "name", "use", "era", "retrofitted", "floor_area_m2", "priority"),
    *("inventory", "screening_estimate", "inspected", "case", "scenarios", "rating", "visible_damage", "verdict"),
)
_MONEY = ("total_cost", "total_cost_p10", "total_cost_p90")
_DEGREE_DECIMALS = 6  # about 0.1 m


def geojson(results: Results, stock: pd.DataFrame, cautions: list[str], say: Wording) -> bytes:
    table = marked(costliest(stock))
    placed, left_out = table[is_placed(table)], LeftOut.of(results.run)
    columns = {
        **{name: values(placed[name]) for name in _AS_THEY_ARE},
        "year": values(placed["year"], 0),
        **{name: values(placed[name], say.decimals) for name in _MONEY},
        "currency": [say.currency] * len(placed),
        "lower_bound": values(placed["lower_bound"]),
        **{name: values(placed[name], 4) for name in ("heavy_share", "replace_share")},
        "residual_capacity_pct": capacity_pct(placed["residual_capacity_pct"]),
        "intensity": values(placed["intensity"], 2),
        "intensity_class": values(intensity_classes(placed["intensity"])),
        "pgv_cms": values(placed["pgv_cms"], 1),
    }
    points = placed[["longitude", "latitude"]].round(_DEGREE_DECIMALS).to_numpy().tolist()
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point},
            "properties": dict(zip(columns, row, strict=True)),
        }
        for point, row in zip(points, zip(*columns.values(), strict=True), strict=True)
    ]
    # A foreign member, which the RFC allows: what a sum over the features lacks.
    about = {
        "version": results.run["crackcost_version"],
        "study": results.run["study"],
        "cautions": cautions + [say("screening_many")] * bool(is_screening(table).any()),
        "buildings_faulty": left_out.faulty,
        "buildings_not_rc": left_out.not_rc,
        "buildings_without_coordinates": list(table["building"][~is_placed(table)]),
    }
    return json_text({"type": "FeatureCollection", "crackcost": about, "features": features}).encode(errors="replace")
