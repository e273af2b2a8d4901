"""Documents: written into the result as the commands write them, and then sent."""

import io
import threading
from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, Response, abort, request, send_file

from crackcost.app import result_pages as asked
from crackcost.app.places import inside, visible_in
from crackcost.app.screens import language, words
from crackcost.batch.documents import Writer
from crackcost.batch.folder import ResultsFolder, open_folder, previous_result
from crackcost.commands.documents import claim_terms
from crackcost.commands.forms import workbook_form
from crackcost.messages import table_name
from crackcost.outputs.explain import calculation_sheet
from crackcost.outputs.reports import comparison_table
from crackcost.outputs.workbook import WORKBOOK, estimate_workbook
from crackcost.results import Results

pages = Blueprint("download", __name__)
_MOST_LISTED = 500
# The renderers are not made for threads, and a results folder has one writer.
_one_at_a_time = threading.Lock()


def attachment(name: str, content: bytes | Path) -> Response:
    """Never shown in the browser: a page among a result's files might be anyone's."""
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    response = send_file(source, "application/octet-stream", True, name, conditional=False)
    response.headers["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


@pages.get("/documents")
def page() -> Response:
    folder = asked.result().results
    files = [
        path
        for each in (folder, folder / "reports")
        for path in visible_in(each)
        if path.is_file() and path.name != "run.json"
    ]
    names = [path.relative_to(folder).as_posix() for path in files]
    edited = ResultsFolder(folder).is_users
    return asked.show_result("documents", files=[(name, edited(name)) for name in names[:_MOST_LISTED]], folder=folder)


@pages.get("/download")
def file() -> Response:
    path = inside(asked.result().results, request.args.get("name", ""))
    return attachment(path.name, path) if path and path.is_file() else abort(404)


def _workbook(writer: Writer) -> None:
    """One that the user has edited may be of an earlier result, and is set aside."""
    folder, name = writer.folder, writer.folder.name_in(WORKBOOK, writer.lang)
    if (folder.path / name).is_file() and not folder.is_users(name):
        writer.written.append(name)
    else:
        writer.written += folder.save_documents({WORKBOOK: estimate_workbook(writer.results, writer.lang)}, writer.lang)


def _comparison(writer: Writer) -> None:
    baseline = request.args.get("baseline") or None
    writer.compare(comparison_table(writer.results, baseline), baseline, [asked.asked_building()])


def _claim(writer: Writer) -> None:
    school = request.args.get("school", "").strip()
    writer.claim(claim_terms(writer.results, asked.asked_claim_terms()), [school] if school else None)


def _calculation(writer: Writer) -> None:
    writer.explain(calculation_sheet(writer.results, request.args["member"], asked.asked_building(), lang=writer.lang))


_DOCUMENTS: dict[str, Callable[[Writer], object]] = {
    "portfolio": Writer.portfolio,
    "workbook": _workbook,
    "maps": Writer.maps,
    "building": lambda writer: writer.report([asked.asked_building()]),
    "calculation": _calculation,
    "budget": lambda writer: writer.budget(asked.asked_budget()),
    "comparison": _comparison,
    "changes": lambda writer: writer.changes(previous_result(writer.folder.path)),
    "claim": _claim,
}


@pages.post("/document")
def document() -> Response:
    return written_document(asked.result().results, _DOCUMENTS.get(request.args.get("kind", "")) or abort(404))


def written_document(result: Path, write: Callable[[Writer], object]) -> Response:
    """Of the files that a document has, the first with the `ending` that is asked for."""
    with _one_at_a_time, open_folder(result) as folder:
        writer = Writer(folder, Results.open(result), language(), lambda warning: None)
        write(writer)
    # Without a renderer, a report is HTML.
    endings = (ending := request.args.get("ending", ".pdf"), ".html" if ending == ".pdf" else ending)
    name = next((name for name in writer.written if name.endswith(endings)), None) or abort(404)
    return attachment(Path(name).name, result / name)


@pages.post("/inspection-sheet")
def inspection_sheet() -> Response:
    sheet, say, ending = asked.asked_inspection_sheet(), words(), request.form.get("ending")
    if ending == ".xlsx":
        return attachment(
            f"{table_name('survey', say.lang)}{sheet.name_end}.xlsx", workbook_form(sheet.tables, say.lang)
        )
    if ending == ".html":
        return attachment(f"{say('form_file')}{sheet.name_end}.html", sheet.for_phone())
    with _one_at_a_time:
        printed = sheet.to_print()
    return attachment(
        f"{say('form_file')}{sheet.name_end}-{say('form_file_to_print')}{printed.suffix}", printed.content
    )
