"""共通費計算書: a row per state, from its direct cost to its total."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from crackcost.models import mlit
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.scope import NONSTRUCTURAL, OVERHEADS, Scope, State, building_label, marks, when
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table

COLUMN_OF = {"direct_cost": 3, "temporary_works": 5, "site_management": 7, "general_overhead": 9, "tax": 10}
COLUMN_OF |= {"replacement": 11, "total": 12} | {name: at for at, name in enumerate(NONSTRUCTURAL, 13)}


def _mlit_rate(name: str, base: str, months: str) -> str:
    general = name == "general_overhead"
    low, high = mlit.GENERAL_RANGE_THOUSAND_JPY if general else mlit.RANGE_THOUSAND_JPY
    thousands = f"MIN(MAX({base}/1000,{low}),{high})"
    if general:
        return f"ROUND({mlit.GENERAL[0]}{mlit.GENERAL[1]:+}*LOG10({thousands}),2)/100"
    constant, on_amount, on_months = mlit.TEMPORARY_WORKS if name == "temporary_works" else mlit.SITE_MANAGEMENT
    return f"ROUND(EXP({constant}{on_amount:+}*LN({thousands}){on_months:+}*LN({months})),2)/100"


class Overheads:
    """A state without a breakdown has its quantities of `items` beside its row, so that it follows the prices too."""

    def __init__(self, book: Book, key: str, scope: Scope, prices: Prices, items: list[int]) -> None:
        say = self._say = book.say
        self._scope, self._prices, self._items = scope, prices, items
        self._nonstructural = NONSTRUCTURAL if (scope.states[list(NONSTRUCTURAL)] > 0).any(axis=None) else ()
        columns = [Column(say("building"), 22), Column(say("specification"), 26), Column(say("months"), 8, "months")]
        columns.append(Column(say("direct_cost"), 14, "money"))
        for name in OVERHEADS:
            columns += [Column(say("rate"), 7, "rate"), Column(say(name), 13, "money")]
        columns += [
            Column(say(name), 14, "money") for name in ("tax", "replacement_head", "total", *self._nonstructural)
        ]
        aside = [Column(say.item_head(prices.items[at]), 26, "working") for at in items]
        # A lump sum's quantity is its amount.
        above = [Styled(prices.cells.get(at, 1), "number") for at in items]
        self._first, self._last = xl_col_to_name(len(columns)), xl_col_to_name(len(columns) + len(items) - 1)
        self.table = Table(book, key, columns, aside, above)

    def add(self, state: State, direct: Formula | None = None) -> Formula:
        """Returns the state's total."""
        say, row, billed = self._say, self.table.next_row(), self._scope.quantities.get(state.Index)
        quantities = []
        if billed and not direct:
            quantities = [Styled(billed[at], look="entry") if at in billed else None for at in self._items]
            first, last = self._first, self._last
            direct = Formula(f"SUMPRODUCT({first}{row}:{last}{row},{first}$1:{last}$1)", state.direct_cost)
        figures: list[Any]
        if not direct:
            figures = [None, 0, *[None] * 8, 0]
        elif state.is_replaced:
            figures = [*[None] * 9, direct, Formula(f"L{row}", state.total_cost)]
        else:
            figures = [Styled(state.duration_months, look="entry"), direct, *self._on_top(state, row)]
        besides = [getattr(state, name) for name in self._nonstructural]
        besides = [amount if amount == amount else Styled(say("not_known"), "word") for amount in besides]
        about = [building_label(state), say.joined(when(state, say), marks(state, say))]
        self.table.add([*about, *figures, *besides, *quantities])
        return self.table.cell(COLUMN_OF["total"], state.total_cost)

    def _on_top(self, state: State, row: int) -> list[Formula | None]:
        """Each overhead with its rate, the tax, no replacement, and the total; as stages/bill/costs.py has them."""
        decimals, rates, base = self._say.decimals, self._prices.rates, f"D{row}"
        cells: list[Formula | None] = []

        def rounded_down(rate: str) -> str:
            return f"ROUNDDOWN(ROUND(({base})*{rate},{4 + decimals}),{decimals})"

        for name, rate_column, amount_column in zip(OVERHEADS, "EGI", "FHJ", strict=True):
            rate = rates.get(name) or Formula(_mlit_rate(name, f"({base})", f"C{row}"), getattr(state, f"{name}_rate"))
            cells += [rate, Formula(rounded_down(f"{rate_column}{row}"), getattr(state, f"{name}_cost"))]
            base += f"+{amount_column}{row}"
        tax = Formula(rounded_down(rates["tax"].text), state.tax)
        return [*cells, tax, None, Formula(f"{base}+K{row}", state.total_cost)]

    def close(self) -> None:
        self.table.note(self._say("note_overheads"))
        if OVERHEADS[0] not in self._prices.rates:
            self.table.note(self._say("note_mlit"))
        self.table.close()
