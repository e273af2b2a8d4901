"""The files that put a result on a map. Neither needs the libraries of the PDF reports."""

from crackcost.outputs import stock_words
from crackcost.outputs.figures import costliest
from crackcost.outputs.maps.geojson import geojson
from crackcost.outputs.maps.page import map_page
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.stock import billed_items, facts, is_placed, stock
from crackcost.outputs.wording import Wording, cautions
from crackcost.results import Results

GEOJSON, MAP = "buildings.geojson", "reports/map.html"


def map_files(results: Results, lang: str, in_app: bool = False) -> dict[str, bytes]:
    """By their paths in the results folder; none if no building has coordinates."""
    if not is_placed(facts(results)).any():
        return {}
    say, table = Wording(lang, results.run["prices"]["currency"]), stock(results)
    warnings = cautions(results.run, billed_items(results), say) + stock_words.nonstructural(costliest(table), say)
    leading = leading_cautions(results, say)
    return {
        GEOJSON: geojson(results, table, leading + warnings, say),
        MAP: map_page(results, table, leading, warnings, say, in_app),
    }
