"""risk.xlsx: every building and every option, as plain values to sort and to filter."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from crackcost.outputs.notices import leading_cautions, merged_lines, notices_of
from crackcost.outputs.risk.totals import Stock, with_parts
from crackcost.outputs.screening import is_screening
from crackcost.outputs.workbook.assemble import EXCEL_ROWS
from crackcost.outputs.workbook.sheets import Book, Column, Table
from crackcost.outputs.workbook.styles import Styles
from crackcost.outputs.workbook.words import Words
from crackcost.resources import config
from crackcost.results import Results

RISK_WORKBOOK = "risk.xlsx"
Cells = tuple[Column, Iterable[Any]]


def risk_workbook(results: Results, lang: str) -> bytes:
    say, stock, stream = Words(lang, results.run["prices"]["currency"]), Stock(results), io.BytesIO()
    mark = say("screening") * bool(is_screening(stock.buildings).all())
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as file:
        book = Book(file, say, Styles(file, say), EXCEL_ROWS, results.run["study"], mark)
        _write_answer(book, stock)
        _write_buildings(book, stock)
        _write_periods(book, stock)
        if stock.years:
            _write_lives(book, stock)
        if len(results.retrofits):
            _write_retrofits(book, stock)
    return stream.getvalue()


def _write_answer(book: Book, stock: Stock) -> None:
    say, shared = book.say, book.say.shared
    table = Table(book, "risk", [Column(say("risk_item"), 90), Column(say("risk_amount"), 22, "money")])
    for text in (*leading_cautions(stock.results, shared), *stock.alerts(shared)):
        table.alert(text)
    table.add([say("risk_headline"), round(stock.annual_loss, say.decimals)], "heading")
    parts = {"risk_structure_loss": stock.structure_loss, "risk_hazus_loss": stock.annual_loss - stock.structure_loss}
    for key, amount in parts.items():
        table.add([say(key), amount])
    for policy in stock.results.lives["policy"].unique():
        label = say("bracketed", say("risk_lives", stock.years), stock.policy_name(policy, shared))
        table.add([label, stock.life_cost(policy)])
        table.add([say.joined(label, say("risk_discounted")), stock.life_cost(policy, "discounted_cost")])
    screening = [say("screening_many")] if is_screening(stock.buildings).any() else []
    notices = merged_lines(notices_of(stock.results), say.lang)
    for text in (say("risk_is_an_average"), *stock.best_set(shared), *screening, *stock.cautions(shared), *notices):
        table.note(f"・{text}")
    table.close()


def _write_list(
    book: Book, key: str, stock: Stock, ids: pd.Series, columns: Sequence[Cells], notes: Iterable[str]
) -> None:
    names = ids.map(stock.buildings.set_index("building")["name"])
    columns = [(Column(book.say("building"), 16), ids), (Column(book.say("building_name"), 28), names), *columns]
    table = Table(book, key, [column for column, _ in columns])
    for cells in zip(*(list(cells) for _, cells in columns), strict=True):
        table.add(cells)
    table.sheet.autofilter(1, 0, table.row - 1, len(columns) - 1)
    for note in notes:
        table.note(note)
    table.close()


def _columns(book: Book, stock: Stock, *columns: tuple[str, str, Iterable[Any]]) -> list[Cells]:
    """Each is the key of its head, its kind and its cells."""
    widths = {"money": 15, "text": 24}
    return [
        (Column(book.say(f"risk_{key}", stock.years), widths.get(kind, 12), kind), cells)
        for key, kind, cells in columns
    ]


def _write_buildings(book: Book, stock: Stock) -> None:
    say, rows = book.say, stock.buildings
    remarks = [
        say.joined(say("screening") * is_generated, say("lower_bound") * is_bound)
        for is_generated, is_bound in zip(is_screening(rows), rows["lower_bound"], strict=True)
    ]
    columns = _columns(
        book,
        stock,
        ("annual_loss", "money", rows["whole_loss"]),
        ("structure_loss", "money", rows["annual_loss"]),
        ("hazus_share", "share", rows["hazus_share"]),
        ("replacement_cost", "money", rows["replacement_cost"]),
        ("loss_ratio", "chance", rows["loss_ratio"]),
        ("pgv_475", "quantity", rows["pgv_475_cms"]),
        ("mean_475", "share", rows["mean_loss_475_pct"] / 100),
        ("replace_475", "share", rows["replace_475_probability"]),
        ("pml", "share", rows["pml_pct"] / 100),
        ("pml_structure", "share", rows["pml_structure_pct"] / 100),
        *([("heavy_probability", "share", rows["heavy_probability"])] if stock.years else []),
        ("hazard_source", "text", rows["hazard_source"]),
        ("soil_factor", "hundredths", rows["soil_factor"]),
        ("remarks", "text", remarks),
    )
    _write_list(book, "risk_buildings", stock, rows["building"], columns, stock.about_pml(say.shared))


def _write_periods(book: Book, stock: Stock) -> None:
    rows = stock.results.return_periods
    columns = _columns(
        book,
        stock,
        ("period", "count", rows["years"]),
        ("exceeded_loss", "money", rows["exceeded_loss"]),
        ("pgv_of_period", "quantity", rows["pgv_cms"]),
        ("mean_loss", "money", rows["mean_loss"]),
        ("hazus_share", "share", 1 - rows["mean_structure_loss"] / rows["mean_loss"]),
        ("p90_loss", "money", rows["p90_loss"]),
    )
    _write_list(book, "risk_periods", stock, rows["building"], columns, [book.say("risk_periods_note")])


def _write_lives(book: Book, stock: Stock) -> None:
    say, rows = book.say, stock.results.lives
    policies = {policy: stock.policy_name(policy, say.shared) for policy in rows["policy"].unique()}
    columns = _columns(
        book,
        stock,
        ("policy", "text", rows["policy"].map(policies)),
        ("mean", "money", with_parts(rows, "cost", "_mean")),
        ("low", "money", with_parts(rows, "cost", "_p10")),
        ("high", "money", with_parts(rows, "cost", "_p90")),
        ("hazus_share", "share", 1 - rows["cost_mean"] / rows["cost_with_nonstructural_mean"]),
        ("discounted", "money", with_parts(rows, "discounted_cost", "_mean")),
        ("low", "money", with_parts(rows, "discounted_cost", "_p10")),
        ("high", "money", with_parts(rows, "discounted_cost", "_p90")),
        ("left_unrepaired", "money", rows["left_unrepaired_mean"]),
    )
    note = say("risk_lives_note", f"{config('risk')['lives']['count']:,}", stock.setting("discount_rate", say.shared))
    _write_list(book, "risk_lives", stock, rows["building"], columns, [say("risk_lives", stock.years), note])


def _write_retrofits(book: Book, stock: Stock) -> None:
    say, rows = book.say, stock.results.retrofits
    columns = _columns(
        book,
        stock,
        ("option", "text", rows["name"]),
        ("cost", "money", rows["cost"]),
        ("avoided", "money", rows["annual_loss_avoided"]),
        ("avoided_hazus", "money", rows["annual_loss_avoided"] - rows["structure_loss_avoided"]),
        ("heavy_before", "share", rows["heavy_probability_before"]),
        ("heavy_after", "share", rows["heavy_probability_after"]),
        ("pml_before", "share", rows["pml_pct_before"] / 100),
        ("pml_after", "share", rows["pml_pct_after"] / 100),
        ("benefit", "money", rows["benefit"]),
        ("benefit_cost", "hundredths", rows["benefit_cost_ratio"]),
        ("chosen", "word", ["○" if is_funded else "" for is_funded in rows["funded"]]),
        ("is_best_buy", "word", ["○" if is_best else "" for is_best in rows["best_buy"]]),
    )
    note = say("risk_retrofits_note", stock.years, stock.setting("discount_rate", say.shared))
    _write_list(book, "risk_retrofits", stock, rows["building"], columns, [*stock.best_set(say.shared), note])
