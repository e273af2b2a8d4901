"""The page of a study's risk: its hazard, its retrofits, the run and the report."""

from flask import Blueprint, Response, abort, request
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app import kept, notes, risk_tables, runs
from crackcost.app.downloads import written_document
from crackcost.app.places import Place
from crackcost.app.screens import go_to, language, place, show, study, words
from crackcost.batch.documents import Writer
from crackcost.commands.documents import typed_amount
from crackcost.resources import config

pages = Blueprint("risk", __name__)
_DOCUMENTS = {"report": Writer.risk_report, "workbook": Writer.risk_workbook, "openquake": Writer.openquake}


@pages.get("/risk")
def page() -> Response | AnyResponse:
    own, lang = place(), language()
    if own.is_study and (kind := runs.under_way(own)):
        return show("running", kind=kind, then="risk")
    if not (own.is_study or own.has_risk):
        return go_to("result.overview")
    check, ending = (notes.current_note(own, name) for name in ("check", "ending"))
    if own.is_study and not (check or ending):
        runs.start(own, "check", lang)
        return go_to("risk.page")
    run = own.open_risk().run if own.has_risk else {}
    return show(
        "risk",
        say=words(run["prices"]["currency"]) if run else words(),
        paper=kept.risk(own, lang) if run else None,
        run=run,
        risk=check["risk"] if check else None,
        problems=[problem[lang] for problem in ending["problems"]] if ending else [],
        is_outdated=notes.is_result_outdated(own, own.risk_results),
        limits=config("limits"),
        most_years=config("risk")["lives"]["most_years"],
    )


@pages.post("/risk/run")
def run() -> AnyResponse:
    typed = request.form.get("limit", "").strip()
    years = request.form.get("years", type=int)
    terms = {
        "years": abort(400) if years is None else years,
        "limit": typed_amount("--limit", typed) if typed else None,
    }
    runs.start(study(), "risk", language(), terms)
    return go_to("risk.page")


@pages.post("/risk/option")
def add_option() -> AnyResponse:
    runs.before_change(study())
    risk_tables.add_option(
        study(), {name: request.form.get(name, "").strip() for name in risk_tables.OF_OPTION}, words()
    )
    return go_to("risk.page")


@pages.post("/risk/remove-option")
def remove_option() -> AnyResponse:
    runs.before_change(study())
    risk_tables.remove_option(study(), request.form.get("option", -1, type=int), words())
    return go_to("risk.page")


def _with_risk() -> Place:
    return place() if place().has_risk else abort(404)


@pages.post("/risk/document")
def document() -> Response:
    return written_document(_with_risk().risk_results, _DOCUMENTS.get(request.args.get("kind", "")) or abort(404))
