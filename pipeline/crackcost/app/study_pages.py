"""A study's page: its files, its shaking, what the check understood, and the run."""

from typing import Any, get_args

from flask import Blueprint, Response, abort, jsonify, request
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app import correcting, runs, shaking, uploads
from crackcost.app.places import Place
from crackcost.app.screens import go_to, language, link, show, study, words
from crackcost.commands.importing import import_file
from crackcost.messages import table_name
from crackcost.resources import config

pages = Blueprint("study", __name__)
_LEDGER_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm")


@pages.get("/study")
def page() -> Response:
    place, lang = study(), language()
    # In this order, since a run writes its note before it ends.
    kind = runs.under_way(place)
    check, ending = (runs.current_note(place, name) for name in ("check", "ending"))
    if not (kind or check or ending):
        runs.start(place, kind := "check", lang)
    if kind:
        return show("running", kind=kind)
    return show(
        "study",
        check=check,
        problems=[problem[lang] for problem in ending["problems"]] if ending else [],
        was_cancelled=bool(ending and not ending["problems"]),
        replaced=(runs.current_note(place, "dropped") or {}).get("replaced"),
        files=_files(place, check),
        maps=[
            path.name
            for path in place.files()
            if shaking.may_be_map(path) and not (check and path.name in check["files_read"])
        ],
        limits=config("limits"),
        **correcting.of_study_page(place, check),
    )


def _files(place: Place, check: dict[str, Any] | None) -> list[dict[str, Any]]:
    say, rows = words(), []
    for path in place.files():
        table = check["files_read"].get(path.name) if check else None
        is_map = bool(check and path.name in check["shaking"]["files"])
        role = table_name(table, say.lang) if table else say("app_shaking") if is_map else ""
        lacks_ledger = bool(check and not check["can_run"] and "buildings" not in check["files_read"].values())
        may_be_ledger = (
            lacks_ledger and not role and path.suffix.lower() in _LEDGER_ENDINGS and shaking.may_be_map(path)
        )
        rows.append({"name": path.name, "role": role, "may_be_ledger": may_be_ledger and place.path.is_dir()})
    return rows


@pages.get("/status")
def status() -> Response:
    """`next` is where to go, once the run has ended."""
    place, say = study(), words()
    if not runs.under_way(place):
        is_done = request.args.get("kind") == "assess" and place.has_result and not runs.current_note(place, "ending")
        return jsonify(next=link("result.overview" if is_done else "study.page"))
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
    take_in(study(), uploads.named(request.files.getlist("files")))
    return go_to("study.page")


def take_in(place: Place, dropped: uploads.Dropped) -> None:
    runs.before_change(place)
    before = set(place.files())
    new = uploads.keep(place, dropped)
    shaking.take_dropped(place, new, words())
    for model in (path for path in new if path.suffix.lower() == ".stb"):
        import_file(model, place.folder, lang=language())
    runs.write_note(
        place.own / "dropped.json",
        {"files": place.state_of_files(), "replaced": [path.name for path in new if path in before]},
    )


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
