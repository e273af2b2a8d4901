"""Correcting a column's meaning or a row. It goes into the study's corrections, which the commands read too."""

from typing import Any

from flask import Blueprint, Response, abort, request
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app import findings, notes, runs
from crackcost.app.corrections_file import corrections_of, write_corrections
from crackcost.app.places import Place
from crackcost.app.screens import go_to, language, show, study
from crackcost.errors import Fault, InputError
from crackcost.inputs.tables.corrections import IGNORE, Correction, row_text
from crackcost.inputs.tables.schema import TABLES
from crackcost.messages import Message, column_name, table_name

pages = Blueprint("correcting", __name__)


def _save(place: Place, corrections: list[Correction]) -> AnyResponse:
    runs.before_change(place)
    write_corrections(place, corrections, language())
    return go_to("study.page")


def of_study_page(place: Place, check: dict[str, Any] | None) -> dict[str, Any]:
    lang = language()
    try:
        corrections = corrections_of(place)
    except InputError:  # the check lists it
        corrections = {}
    tables = {sheet["table"] for sheet in check["sheets"]} if check else set()
    return {
        "corrections": {row: each.message.worded(lang) for row, each in corrections.items()},
        "chosen": {(each.file, each.column): each.value for each in corrections.values() if each.row is None},
        "meanings": {table: {name: column_name(table, name, lang) for name in TABLES[table]} for table in tables},
        "table_names": {table: table_name(table, lang) for table in TABLES},
        "sheet_files": [sheet["file"] for sheet in check["sheets"]] if check else [],
        "ignore": IGNORE,
    }


def _sheet(place: Place) -> tuple[int, dict[str, Any]]:
    """The one that the address names, as the last check read it."""
    if not (check := notes.current_note(place, "check")):
        raise InputError(Fault(place.name, Message("study_changed")))
    found = (each for each in enumerate(check["sheets"]) if each[1]["file"] == request.args.get("file"))
    return next(found, None) or abort(404)


@pages.post("/columns")
def set_columns() -> AnyResponse:
    place, (_, sheet) = study(), _sheet(study())
    kept = [
        each
        for each in corrections_of(place).values()
        if not (each.file == sheet["file"] and each.column and not each.row)
    ]
    chosen = [(column["header"], request.form.get(f"column-{at}")) for at, column in enumerate(sheet["columns"])]
    return _save(
        place, kept + [Correction(sheet["file"], None, header, value) for header, value in chosen if header and value]
    )


def _row(place: Place) -> tuple[dict[str, Any], int, list[str]]:
    (at, sheet), row = _sheet(place), request.args.get("row", 0, int)
    if not (cells := findings.cells_of_row(place, at, row) if 0 < row < 10**9 else None):
        raise InputError(Fault(sheet["file"], Message("no_such_row"), value=request.args.get("row", "")))
    return sheet, row, cells


@pages.get("/row")
def row_page() -> Response:
    sheet, row, cells = _row(study())
    own = {
        each.column: each.value
        for each in corrections_of(study()).values()
        if (each.file, each.row) == (sheet["file"], row)
    }
    check = notes.current_note(study(), "check")
    told = [
        each for each in (*check["faults"], *check["doubts"]) if (each["file"], each["row"]) == (sheet["file"], row)
    ]
    fields = [
        {
            "at": at,
            "header": column["header"],
            "was": cell,
            "value": own.get(column["header"], cell),
            "is_faulty": any(column["header"] == each.get("column") for each in told),
        }
        for at, (column, cell) in enumerate(zip(sheet["columns"], cells, strict=True))
        if column["is_distinct"]
    ]
    problems = [each["text"][language()] for each in told]
    return show("row", file=sheet["file"], row=row, fields=fields, is_left_out="" in own, problems=problems)


@pages.post("/row")
def set_row() -> AnyResponse:
    place, (sheet, row, cells) = study(), _row(study())
    file, starts = sheet["file"], row_text(cells)
    corrections = [each for each in corrections_of(place).values() if (each.file, each.row) != (file, row)]
    for at, (column, cell) in enumerate(zip(sheet["columns"], cells, strict=True)):
        # A field of one line drops a cell's line breaks, which is no correction.
        typed = request.form.get(f"cell-{at}", cell).strip()
        if column["header"] and "".join(typed.splitlines()) != "".join(cell.splitlines()):
            corrections.append(Correction(file, row, column["header"], typed, cell, starts))
    if request.form.get("leave_out"):
        corrections.append(Correction(file, row, "", IGNORE, "", starts))
    return _save(place, corrections)


@pages.post("/read-as")
def read_as() -> AnyResponse:
    """A file as a table; or a file or a sheet as none."""
    if (table := request.form["table"]) not in (*TABLES, IGNORE):
        abort(400)
    return _save(study(), [*corrections_of(study()).values(), Correction(request.form["name"], None, "", table)])


@pages.post("/undo")
def undo() -> AnyResponse:
    number = request.form.get("correction", 0, int)
    return _save(study(), [each for row, each in corrections_of(study()).items() if row != number])
