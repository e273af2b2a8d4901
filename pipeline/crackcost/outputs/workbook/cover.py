"""表紙: what is priced, the amounts, and the cautions."""

from datetime import date
from typing import Any

import pandas as pd

from crackcost.outputs.figures import StockFigures, stock_figures
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.notices import bearing_on_figures, leading_cautions, notices_of
from crackcost.outputs.ranges import CostRange
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import cautions
from crackcost.outputs.workbook.labels import when
from crackcost.outputs.workbook.scope import DETAILED_BUILDINGS, Scope
from crackcost.outputs.workbook.sheets import Book, Formula, height_pt, write
from crackcost.outputs.workbook.words import Words
from crackcost.results import Results

_WIDTHS = (26, 32, 30)


def subject_of(results: Results, scope: Scope) -> str:
    return str(scope.works["name"].iloc[0] if _is_one_building(results, scope) else results.run["study"])


def _is_one_building(results: Results, scope: Scope) -> bool:
    return len(scope.chosen) == 1 and not results.run["buildings_missing"]


class Cover:
    def __init__(self, book: Book) -> None:
        self._book, self._row = book, 1
        self.sheet = book.add_sheet(book.say("sheet_cover"), _WIDTHS)
        self.sheet.fit_to_pages(1, 1)

    def write(self, results: Results, scope: Scope, amounts: dict[str, Formula], flags: str) -> None:
        say = self._book.say
        for caution in leading_cautions(results, say.shared):
            self._add([(caution, 3, "text")], "alert", 30)
        title = say("title_screening" if scope.works["is_screening"].all() else "title")
        self._add([(title, 3, "word")], "cover_title", 70)
        for label, fact in _facts(results, scope, self._book):
            self._add([(say(label), 1, "text"), (fact, 2, "date" if isinstance(fact, date) else "text")], "", 22)
        self._row += 1
        figures = stock_figures(results, scope.chosen)
        self._add_amounts(scope, amounts, figures, flags)
        self._row += 1
        self._add([(say("cautions"), 3, "text")], "title", 24)
        for number, note in enumerate(_notes(results, scope, say, amounts, figures), 1):
            self._add([(f"{number}. {note}", 3, "text")], "bare", 0)

    def _add_amounts(self, scope: Scope, amounts: dict[str, Formula], figures: StockFigures, flags: str) -> None:
        """The sum to budget leads, as in the report. Without non-structural parts it is the bill's total."""
        say = self._book.say

        def lead(label: str, name: str, look: str, cost_range: CostRange) -> None:
            label = say("cover_expected", label) if scope.has_expected else label
            label = say("cover_at_least", label) if scope.works["is_lower_bound"].any() else label
            self._add([(label, 2, "text"), (amounts[name], 1, "cover_money")], look, 40 if look == "headline" else 26)
            for line in filter(None, (*cost_range.lines(say.shared), flags if look == "headline" else "")):
                self._add([(line, 3, "indented")], "", 20)

        def parts(**labels: str) -> None:
            for name, label in labels.items():
                if name in amounts:
                    self._add([(say(label), 2, "indented"), (amounts[name], 1, "cover_money")], "", 20)

        if "budget" in amounts:
            lead(say("cover_budget"), "budget", "headline", figures.budget_range)
            parts(structure="cover_structure", nonstructural="cover_nonstructural")
            self._row += 1
        total = say("cover_total_replaced" if "replacements" in amounts else "cover_total")
        total = say("cover_of_bill", total) if "budget" in amounts else total
        lead(total, "total", "heading" if "budget" in amounts else "headline", figures.cost_range)
        parts(price="cover_repairs" if "replacements" in amounts else "price", tax="tax")
        parts(replacements="replacements_expected" if scope.has_expected else "replacements")
        parts(estimate="estimate", screening="cover_screening", last="cover_last")

    def _add(self, cells: list[tuple[Any, int, str]], look: str, row_pt: float) -> None:
        """Each cell is its content, the columns that it spans, and its kind."""
        sheet, row, at = self.sheet, self._row, 0
        for content, span, kind in cells:
            style = self._book.styles(kind, look)
            if span > 1:
                sheet.merge_range(row, at, row, at + span - 1, "", style)
            if isinstance(content, date):
                sheet.write_datetime(row, at, content, style)
            else:
                write(sheet, row, at, content, style)
            if isinstance(content, str):
                row_pt = max(row_pt, height_pt(content, sum(_WIDTHS[at : at + span])))
            at += span
        sheet.set_row(row, row_pt)
        self._row += 1


def _facts(results: Results, scope: Scope, book: Book) -> list[tuple[str, Any]]:
    say, run, issued = book.say, results.run, results.run["settings"].get("documents", {})
    facts: list[tuple[str, Any]] = [("project", issued.get("title") or say("project_repair", book.subject))]
    if _is_one_building(results, scope):
        *_, last = scope.works.itertuples()
        facts.append(
            ("building", last.name if last.name == last.building else say("bracketed", last.name, last.building))
        )
        if last.floor_area_m2 > 0:
            facts.append(("floor_area", f"{last.floor_area_m2:,.2f}".rstrip("0").rstrip(".") + " m²"))
        if last.is_expected:
            facts += _chances(scope.chosen.iloc[0], say)
        else:
            facts += [("rating", say.term(last.rating)), ("verdict", say.term(f"verdict_{last.verdict}"))]
        costliest = say("costliest_case", f"{len(scope.cases):,}") if len(scope.cases) > 1 else ""
        assumed = say.joined(when(last, say), costliest)
    else:
        facts.append(("buildings", say("buildings_count", f"{len(scope.chosen):,}")))
        first = scope.chosen.iloc[0]
        if scope.chosen["case"].nunique() > 1:
            assumed = say("each_costliest")
        elif scope.has_expected:
            assumed = say("expected_of", first["case"])
        else:
            assumed = say("one_group" if first["group"] else "one_scenario", first["case"])
    made = [("date", date.fromisoformat(run["created"][:10])), ("made_with", f"crackcost {run['crackcost_version']}")]
    return [
        *facts,
        ("assumed", assumed),
        *((key, issued[key]) for key in ("department", "author") if issued.get(key)),
        *made,
    ]


def _chances(case: pd.Series, say: Words) -> list[tuple[str, str]]:
    """In place of a rating and a verdict, which only a single run has."""
    chance, standing = share_text(case["replace_share"], 1, say.shared), case["repair_cost_if_standing_mean"]
    return [("chance", chance), *([("if_standing", say.shared.about(standing))] if pd.notna(standing) else [])]


def limit_note(scope: Scope, say: Words) -> str:
    others = len(scope.chosen) - len(scope.detailed)
    return say("note_limit", len(scope.detailed), f"{others:,}", say("sheet_overheads"))


def _notes(results: Results, scope: Scope, say: Words, amounts: dict[str, Formula], figures: StockFigures) -> list[str]:
    shared, works, states, is_one = say.shared, scope.works, scope.states, len(scope.chosen) == 1
    unpriced = states["building"][states["is_lower_bound"] & states["is_paid"]].nunique()
    close = works["building"][works["is_close"]].nunique()
    notes = [
        (shared("screening_one" if is_one else "screening_many"), works["is_screening"].any()),
        (shared("lower_bounds", f"{unpriced:,}"), unpriced),
        (say("note_expected"), scope.has_expected),
        (say("note_some_expected"), scope.has_expected and not works["is_expected"].all()),
        (say("note_above_range"), figures.total_cost > figures.cost_range.high),
        (say("note_on_the_way"), not works["is_last"].all()),
        (say("note_expected_on_the_way"), not scope.examples["is_last"].all()),
        (say("note_replaced"), "replacements" in amounts),
        (say("note_close", f"{close:,}"), close),
        (say("note_nonstructural"), "nonstructural" in amounts),
        (say("note_notices"), bool(bearing_on_figures(notices_of(results)))),
        (limit_note(scope, say), scope.is_large),
        (say("note_no_examples", DETAILED_BUILDINGS), scope.is_large and states["is_expected"].any()),
        (say("note_edit"), True),
    ]
    always = [*cautions(results.run, set(scope.bill["item"]), shared), *LeftOut.of(results.run).sentences(shared)]
    return [*always, *(note for note, applies in notes if applies)]
