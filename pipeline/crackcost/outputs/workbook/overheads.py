"""共通費計算書: a row per state, from its direct cost to its total."""

from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from crackcost.models import mlit
from crackcost.outputs.contract import OVERHEADS, PRICE_STEP_JPY
from crackcost.outputs.workbook.expected import GUARD_DECIMALS
from crackcost.outputs.workbook.labels import building_label, marks, when
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table, added
from crackcost.outputs.workbook.states import State

COLUMN_OF = {"direct_cost": 3, "temporary_works": 5, "site_management": 7, "general_overhead": 9, "tax": 10}
COLUMN_OF |= {"replacement": 11, "total": 12}
FIRST_NONSTRUCTURAL = 13


class Sources(NamedTuple):
    """The cells of a work's breakdown that its row takes up."""

    direct_cost: Formula | None = None
    replacement: Formula | None = None


def whole(amount: str, decimals: int, function: str = "ROUND") -> str:
    return f"{function}(ROUND({amount},{GUARD_DECIMALS + decimals}),{decimals})"


def _mlit_rate(name: str, base: str, months: str) -> str:
    general = name == "general_overhead"
    low, high = mlit.GENERAL_RANGE_THOUSAND_JPY if general else mlit.RANGE_THOUSAND_JPY
    thousands = f"MIN(MAX({base}/1000,{low}),{high})"
    if general:
        return f"ROUND({mlit.GENERAL[0]}{mlit.GENERAL[1]:+}*LOG10({thousands}),2)/100"
    constant, on_amount, on_months = mlit.TEMPORARY_WORKS if name == "temporary_works" else mlit.SITE_MANAGEMENT
    return f"ROUND(EXP({constant}{on_amount:+}*LN({thousands}){on_months:+}*LN({months})),2)/100"


class Overheads:
    """A state without a breakdown has its quantities beside its row, so that it follows the prices too."""

    def __init__(self, book: Book, key: str, scope: Scope, prices: Prices, listed: pd.Series) -> None:
        """`listed` flags the states that will be added."""
        say = self._say = book.say
        self._scope, self._prices, self._states = scope, prices, scope.states[listed]
        self.is_flat = OVERHEADS[0] in prices.rates
        undetailed = listed & ~scope.states["is_detailed"]
        self._items = scope.items_of(undetailed)
        columns = [Column(say("building"), 22), Column(say("specification"), 26), Column(say("months"), 8, "months")]
        columns.append(Column(say("direct_cost"), 14, "money"))
        for name in OVERHEADS:
            columns += [Column(say("rate"), 7, "rate"), Column(say(name), 13, "money")]
        columns += [Column(say(name), 14, "money") for name in ("tax", "replacement_head", "total")]
        columns += [Column(say(name), 14, "money") for name in scope.nonstructural]
        self.to_estimate_column = len(columns) if self._states["is_contract"].any() else None
        columns += [Column(say("to_estimate"), 12, "money")] if self.to_estimate_column else []
        aside = [Column(say.item_head(prices.items[at]), 26, "working") for at in self._items]
        after = len(columns) + len(aside)
        self._first, self._last, self._chance, self._cost = map(
            xl_col_to_name, (len(columns), after - 1, after, after + 1)
        )
        if (scope.states["chance"][undetailed] > 0).any():
            aside += [Column(say("chance"), 18, "chance"), Column(say("replacement_cost"), 18, "money")]
        # A lump sum's quantity is its amount.
        above = [Styled(prices.cells.get(at, 1), "number") for at in self._items]
        self.table = Table(book, key, columns, aside, above)

    def add(self, state: State, sources: Sources | None = None) -> Formula:
        """Returns the state's total, as the result tables have it."""
        say, row = self._say, self.table.next_row()
        (direct, replacement), aside = (sources, []) if sources else self._from_aside(state, row)
        figures: list[Any]
        if direct:
            months = None if state.is_expected else Styled(state.duration_months, look="entry")
            on_top, total = self._on_top(state, row)
            total += f"+L{row}" if replacement else ""
            figures = [months, direct, *on_top, replacement, Formula(total, state.total_cost)]
        elif replacement:
            figures = [*[None] * 9, replacement, Formula(f"L{row}", state.total_cost)]
        else:
            figures = [None, 0, *[None] * 8, 0]
        besides = [self._nonstructural(state, name) for name in self._scope.nonstructural]
        about = [building_label(state), say.joined(when(state, say), marks(state, say))]
        besides += [state.to_estimate if state.is_contract else None] if self.to_estimate_column else []
        self.table.add([*about, *figures, *besides, *aside])
        cells = [self.table.cell(COLUMN_OF["total"], state.total_cost)]
        if self.to_estimate_column and state.is_contract:
            cells.append(self.table.cell(self.to_estimate_column, state.to_estimate))
        return added(cells)

    def _from_aside(self, state: State, row: int) -> tuple[Sources, list[Styled | None]]:
        billed = self._scope.quantities.get(state.Index, {})
        aside = [Styled(billed[at], look="entry") if at in billed else None for at in self._items]
        text = f"SUMPRODUCT({self._first}{row}:{self._last}{row},{self._first}$1:{self._last}$1)"
        priced = Formula(text, state.direct_cost) if billed else None
        if not state.chance > 0:
            return Sources(replacement=priced) if state.is_replaced else Sources(priced), aside
        aside += [Styled(state.chance, look="entry"), Styled(state.replacement_cost, look="entry")]
        text = whole(f"{self._chance}{row}*{self._cost}{row}", self._say.decimals)
        return Sources(priced, Formula(text, state.expected_replacement)), aside

    def _nonstructural(self, state: State, name: str) -> Any:
        if state.is_expected != (name == "nonstructural_expected_cost"):
            return None
        amount = getattr(state, name)
        return amount if amount == amount else Styled(self._say("not_known"), "word")

    def _on_top(self, state: State, row: int) -> tuple[list[Formula | Styled], str]:
        """Each overhead with its rate, and the tax, as stages/bill/costs.py has them; and their sum with the cost."""
        rates, base = self._prices.rates, f"D{row}"
        cells: list[Formula | Styled] = []

        def charge(rate: str) -> str:
            # An expected amount is a mean of amounts that were rounded down already.
            return whole(f"({base})*{rate}", self._say.decimals, "ROUND" if state.is_expected else "ROUNDDOWN")

        for name, rate_column, amount_column in zip(OVERHEADS, "EGI", "FHJ", strict=True):
            rate = getattr(state, f"{name}_rate")
            if name in rates:
                cells.append(rates[name])
            elif state.is_expected:
                cells.append(Styled(rate, look="entry"))
            else:
                cells.append(Formula(_mlit_rate(name, f"({base})", f"C{row}"), rate))
            amount = charge(f"{rate_column}{row}")
            if name == OVERHEADS[-1] and state.is_contract and not self._say.decimals:
                odd = f"MOD({base}+{amount},{PRICE_STEP_JPY})"
                amount = f"{amount}-IF({odd}<={amount},{odd},0)"
            cells.append(Formula(amount, getattr(state, f"{name}_cost")))
            base += f"+{amount_column}{row}"
        return [*cells, Formula(charge(rates["tax"].text), state.tax)], f"{base}+K{row}"

    def close(self) -> None:
        is_expected = self._states["is_expected"]
        notes = {
            "note_overheads": not is_expected.all(),
            "note_expected_overheads": is_expected.any(),
            "note_mlit": not self.is_flat,
            "note_effective_rates": is_expected.any() and not self.is_flat,
        }
        for key in (key for key, applies in notes.items() if applies):
            self.table.note(self._say(key))
        self.table.close()
