"""The order of the sheets, and how each one's cells lead to the next."""

import io

import xlsxwriter

from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.workbook.breakdown import Breakdown
from crackcost.outputs.workbook.cover import Cover, limit_note, subject_of
from crackcost.outputs.workbook.members import scheduled_members
from crackcost.outputs.workbook.overheads import COLUMN_OF, Overheads
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.schedule import Schedule
from crackcost.outputs.workbook.scope import OVERHEADS, Scope
from crackcost.outputs.workbook.sheets import Book, Formula
from crackcost.outputs.workbook.styles import Styles
from crackcost.outputs.workbook.summary import Summary
from crackcost.outputs.workbook.words import Words
from crackcost.outputs.workbook.works import Work, Works
from crackcost.results import Results

EXCEL_ROWS = 1_048_576
_STATES_IN_MEMORY = 2_000


def estimate_workbook(results: Results, lang: str, rows_per_sheet: int = EXCEL_ROWS) -> bytes:
    say, scope, stream = Words(lang, results.run["prices"]["currency"]), Scope(results), io.BytesIO()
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
    schedule = Schedule(book, results.run["prices"]["items"], scheduled_members(results, scope))
    prices = Prices(book, results.run)
    overheads = Overheads(book, "overheads", scope, prices, scope.items_of(states["is_work"] & ~states["is_detailed"]))
    summary = Summary(book, results, scope, flags)
    for table in (breakdown.trades, breakdown.items, schedule.table) if scope.undetailed else ():
        table.note(limit_note(scope, say))

    totals: dict[int, Formula] = {}
    first, priced = overheads.table.mark(), []
    for state in scope.works.itertuples():
        direct = breakdown.add(state, prices, schedule.add(state)) if state.is_detailed else None
        totals[state.Index] = overheads.add(state, direct)
        cell = overheads.table.cell
        rates = {name: cell(COLUMN_OF[name] - 1, getattr(state, f"{name}_rate")) for name in OVERHEADS}
        direct = cell(COLUMN_OF["replacement" if state.is_replaced else "direct_cost"], state.direct_cost)
        priced.append(Work(state, direct, rates | {"tax": prices.rates["tax"]} if state.direct_cost else {}))
    works.write(priced, overheads, first)
    for sheets in (breakdown, schedule, overheads):
        sheets.close()

    if not states["is_work"].all():
        others = Overheads(book, "others", scope, prices, scope.items_of(~states["is_work"]))
        totals |= {state.Index: others.add(state) for state in states[~states["is_work"]].itertuples()}
        others.table.note(say("note_others"))
        others.table.close()
    cover.write(results, scope, works.amounts | summary.write(scope, totals), flags)
