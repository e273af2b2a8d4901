"""The first page: drop files for a new study, run the example, or open what is there."""

import shutil
from datetime import datetime

from flask import Blueprint, Response, g, request
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app import runs, uploads
from crackcost.app.intake import take_in
from crackcost.app.screens import go_to, language, show, words, workspace
from crackcost.resources import INVENTORIES, config

pages = Blueprint("home", __name__)


@pages.get("/")
def home() -> Response:
    listed = [
        {"place": each, "date": datetime.fromtimestamp(each.path.stat().st_mtime).strftime("%Y-%m-%d %H:%M")}
        for each in workspace().places()
    ]
    return show("home", listed=listed, folder=workspace().folder, limits=config("limits"))


@pages.post("/new")
def new() -> AnyResponse:
    name, dropped = uploads.as_new_study(uploads.named(request.files.getlist("files")))
    g.place = workspace().new_study(
        request.form.get("name", "").strip() or name or words()("app_unnamed", f"{datetime.now():%Y-%m-%d}")
    )
    take_in(g.place, dropped, words())
    return go_to("study.page")


@pages.post("/example")
def example() -> AnyResponse:
    g.place = workspace().new_study(words()("app_example_name"))
    for file in (INVENTORIES / "town").glob("*.csv"):
        shutil.copyfile(file, g.place.folder / file.name)
    runs.start(g.place, "assess", language())
    return go_to("study.page")
