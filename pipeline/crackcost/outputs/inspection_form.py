"""The inspection sheet for use on site: a page to print, and one HTML file that works offline."""

import json

import pandas as pd

from crackcost.messages import table_name
from crackcost.outputs.reports.figures import CLASS_NAMES
from crackcost.outputs.reports.render import Document, render
from crackcost.outputs.templating import standalone_page
from crackcost.outputs.wording import Wording
from crackcost.resources import word_list

_OF_ROWS = ["member", "storey", "storey_label", "direction", "description", "total_count"]


def _buildings(rows: pd.DataFrame) -> list[dict[str, object]]:
    return [
        {
            "id": building,
            "label": building if name == building else f"{building} {name}",
            "rows": own[_OF_ROWS].astype(str).to_dict("records"),
        }
        for (building, name), own in rows.groupby(["building", "name"], sort=False)
    ]


def _earthquake(rows: pd.DataFrame) -> dict[str, str]:
    return {name: str(rows[name].iloc[0]) for name in ("scenario", "event")}


def printed_form(rows: pd.DataFrame, study: str, say: Wording) -> Document:
    context = {"say": say, "study": study, "buildings": _buildings(rows), "classes": CLASS_NAMES}
    return render("form/printed.html", context | _earthquake(rows))


def phone_form(
    rows: pd.DataFrame, study: str, name_end: str, headers: dict[str, dict[str, str]], say: Wording
) -> bytes:
    """The files that it saves have `name_end` after their tables' names, and `headers` by table and column."""
    data = _earthquake(rows) | {
        "study": study,
        "buildings": _buildings(rows),
        "classes": CLASS_NAMES,
        "headers": {table: list(own.items()) for table, own in headers.items()},
        "files": {table: f"{table_name(table, say.lang)}{name_end}.csv" for table in headers},
        "words": {key: say.pattern(key) for key in word_list("form_wording")},
    }
    context = {
        "say": say,
        "study": study,
        "data": json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
    }
    return standalone_page("form/form.html", ("form/form.js",), context | _earthquake(rows))
