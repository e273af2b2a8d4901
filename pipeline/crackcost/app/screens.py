"""What every page needs: the language, the place that its address names, and the layout around it."""

from typing import Any
from urllib.parse import urlencode

from flask import Response, abort, current_app, g, redirect, request, url_for
from werkzeug.wrappers import Response as AnyResponse

from crackcost.app.guards import OF_STANDALONE_PAGE
from crackcost.app.places import Place, Workspace
from crackcost.errors import InputError
from crackcost.messages import LANGUAGES, Message, about
from crackcost.outputs.templating import templates
from crackcost.outputs.wording import Wording

LANGUAGE_COOKIE = "crackcost-lang"
_MOST_FAULTS = 50
# The commands' faults name their flags, for which a page has fields.
_LABELS = {
    "--limit": "app_budget_limit",
    "--years": "app_risk_years",
    "--building": "building",
    "--member": "member",
    "--baseline": "app_baseline",
    "--scenario": "case",
    "--overhead-rate": "claim_overhead_rate",
    "--subsidy-rate": "claim_subsidy_rate",
    "--administration-rate": "claim_administration_rate",
    "--least-amount": "claim_least_amount",
}


def workspace() -> Workspace:
    own: Workspace = current_app.config["WORKSPACE"]
    return own


def language() -> str:
    asked = (request.args.get("lang"), request.cookies.get(LANGUAGE_COOKIE), current_app.config["LANGUAGE"])
    return next(str(lang) for lang in asked if lang in LANGUAGES)


def words(currency: str = "JPY") -> Wording:
    return Wording(language(), currency)


def place() -> Place:
    if "place" not in g:
        g.place = workspace().place(request.args.get("at", "")) or abort(404)
    own: Place = g.place
    return own


def study() -> Place:
    return place() if place().is_study else abort(404)


def link(endpoint: str, **values: Any) -> str:
    """To a page of the same place."""
    return url_for(endpoint, **({"at": g.place.at} if "place" in g else {}) | values)


def same_page(**changes: Any) -> str:
    """This page's address with other values."""
    if request.method != "GET" or not request.endpoint or request.view_args:
        return url_for("home.home", **changes)
    kept = {name: value for name, value in request.args.items() if name not in ("token", "lang")}
    return f"{url_for(request.endpoint)}?{urlencode(kept | changes)}"


def go_to(endpoint: str, **values: Any) -> AnyResponse:
    return redirect(link(endpoint, **values), 303)


def fault_lines(error: InputError) -> list[str]:
    say, lines = words(), []
    for (fault, _), line in list(zip(error.distinct(), error.lines, strict=True))[:_MOST_FAULTS]:
        if fault.file in _LABELS:
            shown = [Message("with_value", value=fault.shown_value)] if fault.value else []
            line = about([say(_LABELS[fault.file]), *shown], fault.problem)
        lines.append((line if fault.file else fault.problem).worded(say.lang))
    return lines


def show(template: str, status: int = 200, **context: Any) -> Response:
    common = {"say": words(), "place": g.get("place"), "page": request.endpoint, "asked": request.args}
    common |= {"link": link, "url_for": url_for, "same_page": same_page, "paper": None, "problems": []}
    html = templates().get_template(f"app/{template}.html").render(common | context)
    return Response(html.encode(errors="replace"), status, mimetype="text/html")


def standalone(html: bytes) -> Response:
    return Response(html, mimetype="text/html", headers={"Content-Security-Policy": OF_STANDALONE_PAGE})
