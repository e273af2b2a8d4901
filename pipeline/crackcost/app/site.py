"""The pages put together, behind their guard, with an answer to every fault."""

from flask import Flask, Response, request, send_file
from werkzeug.exceptions import HTTPException

from crackcost.app import building_list, correcting, downloads, home, result_pages, risk_pages, study_pages
from crackcost.app.guards import Guard, upload_limit_bytes
from crackcost.app.places import Workspace
from crackcost.app.screens import LANGUAGE_COOKIE, fault_lines, language, show, words
from crackcost.errors import InputError, RunError, file_name
from crackcost.messages import Message, about, cause_of
from crackcost.outputs.font import font_file
from crackcost.resources import TEMPLATES, config

_KEPT_S = 3600
_FILES = {"app.css": "text/css", "app.js": "text/javascript"}  # Windows' own list of types may be wrong


def create_site(workspace: Workspace, port: int, token: str, lang: str) -> Flask:
    site, guard = Flask(__name__, static_folder=None), Guard(port, token)
    site.config.update(
        WORKSPACE=workspace,
        LANGUAGE=lang,
        MAX_CONTENT_LENGTH=upload_limit_bytes(),
        MAX_FORM_PARTS=config("limits")["upload_files"] + 1,
    )
    site.before_request(guard.check)
    site.after_request(guard.finish)
    site.after_request(_remember_language)
    for module in (home, study_pages, correcting, result_pages, building_list, downloads, risk_pages):
        site.register_blueprint(module.pages)
    site.add_url_rule('/<any("app.css", "app.js"):name>', "file", _file)
    site.add_url_rule("/font.ttf", "font", lambda: send_file(font_file(), "font/ttf", max_age=_KEPT_S))
    site.register_error_handler(InputError, lambda error: show("problem", 400, problems=fault_lines(error)))
    site.register_error_handler(RunError, _could_not_finish)
    site.register_error_handler(OSError, _could_not_finish)
    site.register_error_handler(HTTPException, _refused)
    return site


def _file(name: str) -> Response:
    return send_file(TEMPLATES / "app" / name, _FILES[name])


def _remember_language(response: Response) -> Response:
    if "lang" in request.args and response.status_code != 403:
        response.set_cookie(LANGUAGE_COOKIE, language(), httponly=True, samesite="Strict")
    return response


def _could_not_finish(error: Exception) -> Response:
    file = getattr(error, "filename", None)
    cause = about(file_name(str(file)), cause_of(error)) if file else cause_of(error)
    problem = Message("could_not_finish", cause=cause)
    if file and isinstance(error, PermissionError):
        advice = Message("close_the_file")
        problem = Message("file_refused", file=file_name(str(file)), cause=cause_of(error), advice=advice)
    return show("problem", 500, problems=[problem.worded(language())])


def _refused(error: HTTPException) -> Response:
    status, limits = error.code or 500, config("limits")
    if status == 403:
        return show("forbidden", status)
    key = {404: "app_not_found", 413: "app_too_large", 500: "app_failed"}.get(status, "app_bad_request")
    return show("problem", status, problems=[words()(key, limits["upload_megabytes"], f"{limits['upload_files']:,}")])
