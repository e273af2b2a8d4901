"""What takes longer the more buildings a result has, made once and kept beside it."""

import hashlib
import io
import json
import os
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from crackcost.app.places import Place
from crackcost.batch.curve_store import program_digest
from crackcost.batch.folder import previous_result
from crackcost.batch.staging import write_whole
from crackcost.errors import InputError
from crackcost.inputs.files.spelling import fold
from crackcost.outputs import stock_words
from crackcost.outputs.changes import causes
from crackcost.outputs.changes.report import changes_page
from crackcost.outputs.documents import is_stock
from crackcost.outputs.figures import costliest
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.maps import MAP, map_files
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.reports.building.report import building_page
from crackcost.outputs.reports.common import wording_for
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.reports.portfolio import totals
from crackcost.outputs.reports.portfolio.report import portfolio_page
from crackcost.outputs.reports.render import Page
from crackcost.outputs.risk.report import risk_page
from crackcost.outputs.stock import billed_items, is_placed, stock
from crackcost.outputs.templating import templates
from crackcost.outputs.wording import cautions


class Paper(NamedTuple):
    """A document's style and body, to stand within one of our pages."""

    style: str
    body: str


def on_screen(page: Page) -> Paper:
    html = templates().get_template(page.template).render(page.context, font_url=None, breaks_before_details=False)
    head, _, body = html.partition("<body>")
    return Paper(head.partition("<style>")[2].partition("</style>")[0], body.rpartition("</body>")[0])


def version_of(place: Place, of_risk: bool = False) -> str:
    """Changes when another result takes the folder, or another program reads it."""
    run = (place.risk_results if of_risk else place.results) / "run.json"
    return hashlib.sha256(repr((str(run), run.stat().st_mtime_ns, program_digest())).encode()).hexdigest()[:16]


def _kept(place: Place, name: str, make: Callable[[], bytes], of_risk: bool = False) -> bytes:
    file = place.own / ("risk-pages" if of_risk else "pages") / version_of(place, of_risk) / name
    with suppress(OSError):
        return file.read_bytes()
    content = make()
    # A result in a folder that cannot be written is still shown.
    with suppress(OSError):
        if not file.parent.exists():
            shutil.rmtree(file.parents[1], ignore_errors=True)
        write_whole(file, content, file.with_name(f"writing-{os.getpid()}-{threading.get_ident()}"), durable=False)
    return content


def _kept_json(place: Place, name: str, make: Callable[[], object], of_risk: bool = False) -> Any:
    return json.loads(_kept(place, f"{name}.json", lambda: json.dumps(make()).encode(), of_risk))


def overview(place: Place, lang: str) -> Paper:
    def page() -> Page:
        results = place.open()
        if is_stock(results):
            return portfolio_page(results, lang)
        return building_page(results, buildings(place)["building"].iloc[0], lang)

    return Paper(*_kept_json(place, f"overview-{lang}", lambda: on_screen(page())))


def changes(place: Place, lang: str) -> Paper:
    def paper() -> Paper:
        old, new = map(causes.side_of, (previous_result(place.results), place.open()))
        return on_screen(changes_page(old, new, causes.changes_table(old, new), lang))

    return Paper(*_kept_json(place, f"changes-{lang}", paper))


def risk(place: Place, lang: str) -> Paper:
    return Paper(*_kept_json(place, lang, lambda: on_screen(risk_page(place.open_risk(), lang)), of_risk=True))


def map_html(place: Place, lang: str) -> bytes:
    """Empty if no building has coordinates."""
    return _kept(place, f"map-{lang}.html", lambda: map_files(place.open(), lang, in_app=True).get(MAP, b""))


def summary(place: Place, lang: str) -> dict[str, Any]:
    """What every page of figures must say, and the total of each case."""

    def made() -> dict[str, Any]:
        results, table = place.open(), buildings(place)
        say, flags = wording_for(results, lang), LeftOut.of(results.run)
        return {
            "currency": say.currency,
            "leading": leading_cautions(results, say),
            "left_out": flags.sentences(say),
            "cautions": cautions(results.run, billed_items(results), say)
            + stock_words.nonstructural(costliest(table), say),
            "cases": list(table["case"].unique()),
            "by_case": totals.by_case(results, table, flags.flags(say), say),
            "is_stock": is_stock(results),
            "has_map": bool(is_placed(table).any()),
        }

    kept = dict(_kept_json(place, f"summary-{lang}", made))
    return kept | {"by_case": DataTable(*kept["by_case"])}


def buildings(place: Place) -> pd.DataFrame:
    """The rows of `stock`, with `is_costliest` and the `text` to search. Not to be changed."""
    return _buildings(place.path, version_of(place))


@lru_cache(4)
def _buildings(path: Path, version: str) -> pd.DataFrame:
    place = Place(path, "")

    def made() -> bytes:
        table = stock(place.open())
        text = [fold(f"{building} {name}") for building, name in zip(table["building"], table["name"], strict=True)]
        return bytes(table.assign(is_costliest=table.index.isin(costliest(table).index), text=text).to_parquet())

    return pd.read_parquet(io.BytesIO(_kept(place, "buildings.parquet", made)))


def has_previous(place: Place) -> bool:
    try:
        previous_result(place.results)
    except InputError:
        return False
    return True


def make_ahead(place: Place, lang: str) -> None:
    for make in (summary, overview, map_html):
        make(place, lang)
    # An earlier result in another currency cannot be compared, which its page will say.
    with suppress(InputError):
        changes(place, lang)
