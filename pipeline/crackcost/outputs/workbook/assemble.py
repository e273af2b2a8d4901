"""The order of the sheets, and how each one's cells lead to the next."""

import io

import xlsxwriter

from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.workbook.breakdown import Breakdown
from crackcost.outputs.workbook.building_list import write_building_list
from crackcost.outputs.workbook.cover import Cover, limit_note, subject_of
from crackcost.outputs.workbook.examples import write_examples
from crackcost.outputs.workbook.members import bases_by_state, scheduled_members
from crackcost.outputs.workbook.overheads import Overheads
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.schedule import Schedule
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Formula
from crackcost.outputs.workbook.styles import Styles
from crackcost.outputs.workbook.summary import Summary
from crackcost.outputs.workbook.words import Words
from crackcost.outputs.workbook.works import Works
from crackcost.results import Results

EXCEL_ROWS = 1_048_576
_STATES_IN_MEMORY = 20_000


def estimate_workbook(results: Results, lang: str, rows_per_sheet: int = EXCEL_ROWS) -> bytes:
    say = Words(lang, results.run["prices"]["currency"])
    scope, stream = Scope(results, say.decimals), io.BytesIO()
    file = xlsxwriter.Workbook(stream, {"constant_memory": len(scope.states) > _STATES_IN_MEMORY})
    mark = say("screening") * bool(scope.works["is_screening"].all())
    _write_sheets(Book(file, say, Styles(file, say), rows_per_sheet, subject_of(results, scope), mark), results, scope)
    try:
        file.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None
    return stream.getvalue()


def _write_sheets(book: Book, results: Results, scope: Scope) -> None:
    say, states = book.say, scope.states
    flags = say.joined(*LeftOut.of(results.run).flags(say.shared))
    # Sheets stand in the order in which they are made, and are filled from the quantities up to the cover.
    cover, works, breakdown = Cover(book), Works(book, scope, flags), Breakdown(book, scope)
    scheduled = states[states["is_detailed"] & ~states["is_replaced"] & ~states["is_expected"]]
    members = scheduled_members(results, scheduled, scope.quantities)
    # Expected quantities belong to no member.
    has_schedule = len(scheduled) or not scope.has_expected
    schedule = Schedule(book, results.run["prices"]["items"], members) if has_schedule else None
    prices = Prices(book, results.run)
    overheads = Overheads(book, "overheads", scope, prices, states["is_work"])
    summary = Summary(book, scope, flags)
    write_building_list(book, results, scope)
    bases = bases_by_state(results, scheduled, say.shared)
    if scope.is_large:
        for table in (breakdown.trades, breakdown.items, *([schedule.table] if schedule else [])):
            table.note(limit_note(scope, say))

    totals: dict[int, Formula] = {}
    first = overheads.table.mark()
    for state in works.listed.itertuples():
        sources = None
        if state.is_detailed:
            sources = breakdown.add(state, prices, schedule.add(state) if schedule else {}, bases.get(state.Index, {}))
        totals[state.Index] = overheads.add(state, sources)
        works.take(state, overheads, prices)
    first_pooled = overheads.table.mark()
    totals |= {state.Index: overheads.add(state) for state in works.pooled.itertuples()}
    works.write(overheads, first, first_pooled)
    for sheets in (breakdown, schedule, overheads):
        if sheets:
            sheets.close()

    if not states["is_work"].all():
        others = Overheads(book, "others", scope, prices, ~states["is_work"])
        totals |= {state.Index: others.add(state) for state in states[~states["is_work"]].itertuples()}
        others.table.note(say("note_others"))
        others.close()
    cover.write(results, scope, works.amounts | summary.write(totals), flags)
    write_examples(book, results, scope)
