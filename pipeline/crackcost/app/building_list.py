"""The list of buildings, sorted and filtered here, so that the browser gets one page of it however long it is."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pandas as pd
from flask import Blueprint, Response, request

from crackcost import chances
from crackcost.app import kept
from crackcost.app.downloads import attachment
from crackcost.app.result_pages import result, show_result
from crackcost.app.screens import language, words
from crackcost.inputs.files.spelling import fold
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.figures import budget_range
from crackcost.outputs.reports.common import building_label
from crackcost.outputs.screening import screening_lines
from crackcost.outputs.wording import Wording, intensity_classes

pages = Blueprint("list", __name__)
_ROWS_A_PAGE = 50
_KINDS = ("use", "era", "inventory")


class Column(NamedTuple):
    name: str  # of the stock
    head: str
    style: str
    cells: Callable[[pd.Series], Iterable[str]]


def _columns(table: pd.DataFrame, say: Wording) -> list[Column]:
    """Chances go with an expected cost, and a rating and a verdict with the cost of one outcome."""

    def chance(name: str, head: str) -> Column:
        return Column(name, say(head), "number", lambda shares: shares.map(say.share))

    damage = [
        Column("rating", say("rating"), "word", lambda ratings: ratings.map(say.term)),
        Column("verdict", say("verdict"), "word", lambda verdicts: [say.term(f"verdict_{each}") for each in verdicts]),
    ]
    if chances.is_uncertain(table).any():
        damage = [chance("moderate_share", "chance_of_moderate"), chance("replace_share", "chance_of_replacement")]
    return [
        Column("budget_cost", say("stock_sum"), "number", lambda costs: costs.map(say.about)),
        Column("total_cost", say("stock_structure"), "number", lambda costs: costs.map(say.about)),
        *damage,
        Column("use", say("use"), "word", lambda uses: [say.kind("use", use) for use in uses]),
        Column(
            "year", say("year"), "number", lambda years: ["–" if pd.isna(each) else f"{each:.0f}" for each in years]
        ),
        Column("floor_area_m2", say("floor_area"), "number", lambda areas: areas.map(say.number)),
        Column("intensity", say("intensity"), "word", lambda values: intensity_classes(values).map(say.term)),
        Column("inspected", say("inspected"), "word", lambda flags: ["○" if each else "" for each in flags]),
    ]


def _asked_rows(table: pd.DataFrame, sortable: list[str]) -> pd.DataFrame:
    asked = request.args
    is_shown = table["case"] == asked["case"] if asked.get("case") else table["is_costliest"]
    for name in (name for name in _KINDS if asked.get(name)):
        is_shown = is_shown & (table[name] == asked[name])
    if asked.get("inspected"):
        is_shown = is_shown & (table["inspected"] == (asked["inspected"] == "yes"))
    if asked.get("rating") in RATINGS:
        is_shown = is_shown & table["rating"].isin(RATINGS[RATINGS.index(asked["rating"]) :])
    for word in asked.get("search", "").split():
        is_shown = is_shown & table["text"].str.contains(fold(word), regex=False)
    by = asked["sort"] if asked.get("sort") in sortable else "budget_cost"
    keys = table[by][is_shown]
    keys = keys.astype(object).map(RATINGS.index) if by == "rating" else keys
    return table.loc[keys.sort_values(ascending=asked.get("order") == "up", kind="stable").index]


@pages.get("/buildings")
def page() -> Response:
    table, say = kept.buildings(result()), words(kept.summary(result(), language())["currency"])
    columns = _columns(table, say)
    rows = _asked_rows(table, ["name", *(column.name for column in columns)])
    last_page = max((len(rows) - 1) // _ROWS_A_PAGE + 1, 1)
    number = min(max(request.args.get("page", 1, int), 1), last_page)
    shown = rows.iloc[(number - 1) * _ROWS_A_PAGE : number * _ROWS_A_PAGE]
    ranges = [budget_range(row).cell(say) for row in shown.to_dict("records")]
    cells = zip(*(column.cells(shown[column.name]) for column in columns), strict=True)
    lines = screening_lines(rows.assign(total_cost=rows["budget_cost"]), say, rounded=True)
    if unpriced := rows["lower_bound"].sum():
        lines.append(say("lower_bounds", f"{unpriced:,}"))
    return show_result(
        "buildings",
        columns=columns,
        rows=list(zip(shown["building"], map(building_label, shown.itertuples()), ranges, cells, strict=True)),
        total=say("app_list_total", f"{len(rows):,}", say.about(rows["budget_cost"].sum())),
        lines=lines,
        number=number,
        last_page=last_page,
        filters=_filters(table, say),
    )


def _filters(table: pd.DataFrame, say: Wording) -> list[tuple[str, str, list[tuple[str, str]]]]:
    rating = say("map_median_rating" if chances.is_uncertain(table).any() else "rating")
    return [
        *(
            (name, say(name), [(word, say.kind(name, word)) for word in table[name].unique() if word])
            for name in _KINDS
        ),
        ("rating", rating, [(grade, say("app_or_worse", say.term(grade))) for grade in RATINGS[1:]]),
        ("inspected", say("app_inspection"), [("yes", say("inspected")), ("no", say("app_not_inspected"))]),
    ]


@pages.get("/buildings.csv")
def as_csv() -> Response:
    """Every row that the filters leave, with numbers that a spreadsheet can add."""
    table, say = kept.buildings(result()), words(kept.summary(result(), language())["currency"])
    columns = _columns(table, say)
    rows = _asked_rows(table, ["name", *(column.name for column in columns)])
    cells = {say("building"): rows["building"], say("app_name"): rows["name"], say("case"): rows["case"]}
    cells[say("inventory")] = [say.kind("inventory", each) for each in rows["inventory"]]
    for column in columns:
        if column.name.endswith("cost"):
            cells[say("bracketed", column.head, say.term(say.currency))] = rows[column.name].round(say.decimals)
        else:
            cells[column.head] = (
                rows[column.name].round(4) if column.style == "number" else column.cells(rows[column.name])
            )
    cells[say("app_lower_bound")] = ["○" if each else "" for each in rows["lower_bound"]]
    return attachment(f"{say('app_buildings')}.csv", csv_bytes(pd.DataFrame(cells).convert_dtypes()))
