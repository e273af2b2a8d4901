"""A result's pages. Most are the reports themselves, laid out for a screen."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, request

from crackcost.app import kept
from crackcost.app.notes import is_result_outdated
from crackcost.app.places import Place
from crackcost.app.screens import fault_lines, go_to, language, place, show, standalone, study, words
from crackcost.batch.documents import known_buildings
from crackcost.budget import Budget, plan_budget
from crackcost.commands.documents import claim_terms, typed_amount
from crackcost.commands.inspection_sheet import InspectionSheet
from crackcost.errors import InputError
from crackcost.inputs.study.study import Study
from crackcost.outputs.claim.draft import draft_claim
from crackcost.outputs.claim.report import claim_page
from crackcost.outputs.explain import calculation_sheet
from crackcost.outputs.explain.document import sheet_page
from crackcost.outputs.portions import ByPortion
from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.report import building_page
from crackcost.outputs.reports.comparison import comparison_page
from crackcost.outputs.reports.portfolio.report import portfolio_page
from crackcost.resources import config

pages = Blueprint("result", __name__)
CLAIM_TERMS = ("overhead_rate", "subsidy_rate", "administration_rate", "least_amount")
_MOST_OFFERED = 300  # buildings, in a field's list


def result() -> Place:
    if not place().has_result:
        abort(go_to("study.page" if place().is_study else "risk.page"))
    return place()


def show_result(template: str, **context: Any) -> Response:
    summary = kept.summary(result(), language())
    return show(
        template,
        summary=summary,
        is_outdated=is_result_outdated(place(), place().results),
        say=words(summary["currency"]),
        **context,
    )


def asked_building() -> str:
    """By its ID or its name; or else the costliest."""
    table, typed = kept.buildings(result()), request.args.get("building", "")
    if not typed:
        return str(table["building"][table["budget_cost"].idxmax()])
    for column in ("building", "name"):
        if len(found := table["building"][table[column] == typed].unique()) == 1:
            return str(found[0])
    return known_buildings(result().open(), [typed])[0]


def _offered() -> list[tuple[str, str]]:
    table = kept.buildings(result())
    return list(
        table[table["is_costliest"]]
        .nlargest(_MOST_OFFERED, "budget_cost")[["building", "name"]]
        .itertuples(index=False)
    )


@pages.get("/overview")
def overview() -> Response:
    return show_result("overview", paper=kept.overview(result(), language()))


@pages.get("/map")
def map_() -> Response:
    return show_result("map")


@pages.get("/map-frame")
def map_frame() -> Response:
    return standalone(kept.map_html(result(), language()) or abort(404))


@pages.get("/building")
def building() -> Response:
    results, name, say = result().open(), asked_building(), words()
    members = ByPortion(results).table("sections", [name], ["storey", "member"]).drop_duplicates()
    names = common.storey_names(results, name)
    storeys = [
        (names.get(storey) or say("storey_number", storey), list(own["member"]))
        for storey, own in members.groupby("storey")
    ]
    paper = kept.on_screen(building_page(results, name, say.lang))
    return show_result("building", paper=paper, building=name, storeys=storeys)


@pages.get("/calculation")
def calculation() -> Response:
    name, member = asked_building(), request.args["member"]
    sheet = calculation_sheet(result().open(), member, name, lang=language())
    return show_result("calculation", paper=kept.on_screen(sheet_page(sheet)), building=name, member=member)


@pages.get("/inspection")
def inspection() -> Response:
    return show_result(
        "inspection", building=asked_building(), offered=_offered(), limits=config("limits"), case=_inspected_case()
    )


def _inspected_case() -> str:
    return str(request.args.get("case") or kept.summary(result(), language())["cases"][0])


def asked_inspection_sheet() -> InspectionSheet:
    read = _read(study().path, tuple(study().state_of_files()))
    return InspectionSheet(read, [asked_building()], language(), _inspected_case())


@lru_cache(2)
def _read(path: Path, state_of_files: object) -> Study:
    """Once for all its buildings' sheets."""
    return Study(path)


@pages.get("/form")
def form() -> Response:
    return standalone(asked_inspection_sheet().for_phone())


def asked_budget() -> Budget:
    limit, case = typed_amount("--limit", request.args.get("limit", "")), request.args.get("case") or None
    return _budget(result().path, kept.version_of(result()), limit, case, "nonstructural" in request.args)


@lru_cache(4)
def _budget(path: Path, version: str, limit: float, case: str | None, with_nonstructural: bool) -> Budget:
    """Kept, so that the plan which is downloaded is the one that was shown, even if its search was cut off."""
    return plan_budget(Place(path, "").open(), limit, case, with_nonstructural=with_nonstructural)


@pages.get("/budget")
def budget() -> Response:
    try:
        if request.args.get("limit"):
            return show_result(
                "budget", paper=kept.on_screen(portfolio_page(result().open(), language(), asked_budget()))
            )
    except InputError as error:
        return show_result("budget", problems=fault_lines(error))
    return show_result("budget")


@pages.get("/comparison")
def comparison() -> Response:
    try:
        name, baseline = asked_building(), request.args.get("baseline") or None
        paper = kept.on_screen(comparison_page(result().open(), name, language(), baseline))
    except InputError as error:
        return show_result(
            "comparison", problems=fault_lines(error), building=request.args.get("building"), offered=_offered()
        )
    return show_result("comparison", paper=paper, building=name, offered=_offered())


@pages.get("/changes")
def changes() -> Response:
    return show_result("changes", paper=kept.changes(result(), language()) if kept.has_previous(result()) else None)


def asked_claim_terms() -> dict[str, str | None]:
    return {name: request.args.get(name, "").strip() or None for name in CLAIM_TERMS}


@pages.get("/claim")
def claim() -> Response:
    if "school" not in request.args:
        return show_result("claim", terms=CLAIM_TERMS, schools=[])
    results, wanted = result().open(), request.args["school"].strip()
    try:
        draft = draft_claim(results, claim_terms(results, asked_claim_terms()), [wanted] if wanted else None)
    except InputError as error:
        return show_result("claim", terms=CLAIM_TERMS, schools=[], problems=fault_lines(error))
    paper = kept.on_screen(claim_page(draft, draft.schools[0], language()))
    return show_result("claim", terms=CLAIM_TERMS, schools=[school.name for school in draft.schools], paper=paper)
