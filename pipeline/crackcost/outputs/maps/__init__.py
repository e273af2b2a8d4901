"""The files that put a result on a map. Neither needs the libraries of the PDF reports."""

from crackcost.outputs.maps.geojson import geojson
from crackcost.outputs.maps.page import map_page
from crackcost.outputs.stock import facts, is_placed, stock
from crackcost.outputs.wording import Wording, cautions
from crackcost.results import Results

GEOJSON, MAP = "buildings.geojson", "reports/map.html"


def map_files(results: Results, lang: str) -> dict[str, bytes]:
    """By their paths in the results folder; none if no building has coordinates."""
    if not is_placed(facts(results)).any():
        return {}
    say, table = Wording(lang, results.run["prices"]["currency"]), stock(results)
    warnings = cautions(results.run, set(results.table("bill", columns=["item"])["item"].unique()), say)
    warnings.append(say("map_nonstructural"))
    return {GEOJSON: geojson(results, table, warnings, say), MAP: map_page(results, table, warnings, say)}
