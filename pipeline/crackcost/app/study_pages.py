"""A study's page: its files, its shaking, what the check understood, and the run."""

from pathlib import Path
from typing import get_args

from flask import Blueprint, Response, abort, jsonify, request
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app import correcting, notes, runs, shaking, uploads
from crackcost.app.intake import take_in
from crackcost.app.screens import go_to, language, link, show, study, words
from crackcost.resources import config

pages = Blueprint("study", __name__)


@pages.get("/study")
def page() -> Response:
    place, lang = study(), language()
    # In this order, since a run writes its note before it ends.
    kind = runs.under_way(place)
    check, ending = (notes.current_note(place, name) for name in ("check", "ending"))
    if not (kind or check or ending):
        runs.start(place, kind := "check", lang)
    if kind:
        return show("running", kind=kind, then=None)
    files = check["roles"] if check else []
    unused = [each for each in files if not each["role"][lang]]
    return show(
        "study",
        check=check,
        problems=[problem[lang] for problem in ending["problems"]] if ending else [],
        was_cancelled=bool(ending and not ending["problems"]),
        replaced=(notes.current_note(place, "dropped") or {}).get("replaced"),
        files=files,
        unused=unused,
        maps=[
            each["name"]
            for each in files
            if each["role"][lang] in ("", words()("app_shaking")) and shaking.may_be_map(Path(each["name"]))
        ],
        limits=config("limits"),
        **correcting.of_study_page(place, check),
    )


def _page_after() -> str:
    """The page of the risk has the same files and runs."""
    return "risk.page" if "risk" in (request.args.get("then"), request.args.get("kind")) else "study.page"


@pages.get("/status")
def status() -> Response:
    """`next` is where to go, once the run has ended."""
    place, say = study(), words()
    if not runs.under_way(place):
        is_done = request.args.get("kind") == "assess" and place.has_result and not notes.current_note(place, "ending")
        return jsonify(next=link("result.overview" if is_done else _page_after()))
    if not (progress := runs.progress(place)):
        return jsonify(text=say("app_reading"), done=0, total=0)
    counted = f" {progress['done']:,} / {progress['total']:,}" if progress["total"] else ""
    return jsonify(text=progress["stage"][say.lang] + counted, done=progress["done"], total=progress["total"])


@pages.post("/run")
def run() -> AnyResponse:
    runs.start(study(), "check" if request.form.get("kind") == "check" else "assess", language())
    return go_to("study.page")


@pages.post("/cancel")
def cancel() -> AnyResponse:
    if runs.under_way(study()):
        runs.cancel(study())
        runs.note_ending(study(), [])
    return go_to("study.page")


@pages.post("/files")
def add_files() -> AnyResponse:
    take_in(study(), uploads.named(request.files.getlist("files")), words())
    return go_to(_page_after())


@pages.post("/set-aside")
def set_aside() -> AnyResponse:
    place = study()
    path = next(
        (path for path in place.files() if path.name == request.form["name"] and path != place.path), None
    ) or abort(404)
    runs.before_change(place)
    uploads.set_aside(place, path)
    return go_to("study.page")


@pages.post("/shaking")
def set_shaking() -> AnyResponse:
    place, form = study(), request.form
    how = next((how for how in get_args(shaking.How) if how == form.get("how", "replace")), None) or abort(400)
    if (file := form.get("file", "")) and file not in [path.name for path in place.files()]:
        abort(404)
    runs.before_change(place)
    shaking.set_shaking(place, how, form.get("name", "").strip(), file, form.get("intensity", "").strip(), words())
    return go_to("study.page")
