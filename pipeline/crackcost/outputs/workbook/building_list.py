"""建物別一覧: a row for each building, in the case that the bill holds. Plain values, to sort and to filter."""

from typing import Any

import pandas as pd

from crackcost.outputs.stock import stock
from crackcost.outputs.wording import intensity_classes
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Column, Table
from crackcost.outputs.workbook.words import Words
from crackcost.results import Results


def write_building_list(book: Book, results: Results, scope: Scope) -> None:
    say = book.say
    rows = scope.chosen[["building", "case", "is_expected"]].merge(stock(results, scope.figures))
    offered: list[tuple[Column, Any]] = [
        (Column(say("building"), 18), rows["building"]),
        (Column(say("building_name"), 28), rows["name"]),
        (Column(say("case"), 22), rows["case"]),
        (Column(say.shared("intensity"), 9, "word"), intensity_classes(rows["intensity"]).map(say.term)),
        (Column(say.shared("pgv"), 10, "quantity"), rows["pgv_cms"]),
        (Column(say("rating"), 11, "word"), rows["rating"].map(say.term)),
        (Column(say("verdict"), 10, "word"), ("verdict_" + rows["verdict"]).map(say.term)),
        (Column(say("chance"), 10, "share"), rows["replace_share"].where(rows["is_expected"])),
        (Column(say.shared("structure"), 15, "money"), rows["total_cost"]),
        (Column(say("cover_budget"), 15, "money"), rows["budget_cost"]),
        (Column(say("range_from"), 15, "money"), rows["budget_low"]),
        (Column(say("range_to"), 15, "money"), rows["budget_high"]),
        (Column(say("inspected_share"), 10, "share"), rows["inspected_share"].where(rows["inspected_share"] > 0)),
        (Column(say("basis"), 44), pd.Series([_basis(row, say) for row in rows.itertuples()])),
    ]
    shown = [(column, cells.tolist()) for column, cells in offered if (cells.notna() & (cells != "")).any()]
    table = Table(book, "building_list", [column for column, _ in shown])
    for cells in zip(*(cells for _, cells in shown), strict=True):
        table.add(cells)
    table.sheet.autofilter(1, 0, table.row - 1, len(shown) - 1)
    table.note(say("note_building_list"))
    table.close()


def _basis(row: Any, say: Words) -> str:
    seen = "inspected" if row.inspected else "partly_inspected" if row.inspected_share > 0 else "not_inspected"
    return say.joined(
        say(seen),
        say("screening") if row.inventory == "generated" else "",
        say("expected") if row.is_expected else "",
        say("rough_range") if row.budget_basis == "rough" and row.budget_cost else "",
        say("lower_bound") if row.lower_bound else "",
    )
