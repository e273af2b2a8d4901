"""科目別内訳 and 細目別内訳: a work's direct cost by trade, and by item.

The result tables hold unrounded quantities. Here each line has a rounded quantity and a whole amount, so that it can be
multiplied out, and one line of each work holds all that the rounding left.
"""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from crackcost.case.price_book import REBUILD
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.scope import Scope, State, work_heading
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table, added
from crackcost.outputs.workbook.words import Item, Words

AMOUNT = 5
_REMAINDER = 8
_TRADES = ("access", "cracks", "concrete", "finishes", "replacement")
_TRADE_OF = {
    **dict.fromkeys(("scaffold", "shoring"), "access"),
    **dict.fromkeys(("finish_paint", "finish_tile", "ceiling_services"), "finishes"),
    REBUILD: "replacement",
}
_SMALL_QUANTITY, _LEAST_QUANTITY = 0.1, 0.001


def bill_columns(say: Words) -> list[Column]:
    return [
        *(Column(say("name"), 42), Column(say("specification"), 34), Column(say("quantity"), 10, "quantity")),
        *(Column(say("unit"), 6, "word"), Column(say("unit_price"), 11, "money")),
        *(Column(say("amount"), 16, "money"), Column(say("remarks"), 24)),
    ]


def lump_sum(say: Words, name: str, amount: object, specification: str = "", remark: object = "") -> list[object]:
    return [Styled(name, "indented"), specification, Styled(1, "count"), say.term("sum"), None, amount, remark]


def sum_line(name: str, amount: object, remark: str = "") -> list[object]:
    return [name, None, None, None, None, amount, remark]


def rounded(value: float, decimals: int, rule: str = ROUND_HALF_UP) -> float:
    """As a spreadsheet rounds: on 15 digits, and a half away from zero."""
    return float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -decimals, rule))


def _trade(item: Item) -> str:
    return "cracks" if item["width_from_mm"] is not None else _TRADE_OF.get(item["method"], "concrete")


class Breakdown:
    def __init__(self, book: Book, scope: Scope) -> None:
        say = self._say = book.say
        self._styles, self._scope = book.styles, scope
        self.trades = Table(book, "trades", bill_columns(say))
        aside = [Column(say("unrounded"), 20, "number"), Column(say("remainder"), 18, "number")]
        self.items = Table(book, "items", bill_columns(say), aside)
        lines = scope.bill[scope.bill["state"].isin(scope.states.index[scope.states["is_detailed"]])]
        self._resin_l = {(line.state, line.item): line.resin_l for line in lines.itertuples() if line.resin_l > 0}

    def add(self, state: State, prices: Prices, scheduled: dict[int, Formula]) -> Formula:
        """One work. Returns its direct cost."""
        say, items, trades = self._say, self.items, self.trades
        billed = self._scope.quantities[state.Index]
        by_trade = {name: [at for at in billed if _trade(prices.items[at]) == name] for name in _TRADES}
        by_trade = {say(f"trade_{name}"): own for name, own in by_trade.items() if own}
        items.keep_together(len(billed) + 2 * len(by_trade) + 3)
        trades.keep_together(len(by_trade) + 3)
        for table in (items, trades):
            table.heading(work_heading(state, say))
        first_item, first_trade, subtotals = items.mark(), trades.mark(), []
        for name, own in by_trade.items():
            items.add([name], "strong")
            start = items.mark()
            amount = math.fsum([self._add_line(state, prices, at, billed[at], scheduled.get(at)) for at in own])
            items.add([Styled(say("subtotal"), "word"), *[None] * 4, items.sum(AMOUNT, start, amount)])
            subtotals.append(items.cell(AMOUNT, amount))
            trades.add(lump_sum(say, name, subtotals[-1], remark=say("all_in") * state.is_replaced))
        if not state.is_replaced:
            remainder = items.sum(_REMAINDER, first_item, state.direct_cost - added(subtotals).value)
            items.add(lump_sum(say, say("rounding"), remainder, say("rounding_of_items")))
            subtotals.append(items.cell(AMOUNT, remainder.value))
            trades.add(lump_sum(say, say("rounding"), subtotals[-1]))
        label = say("total" if state.is_replaced else "direct_cost")
        items.add(sum_line(label, added(subtotals)), "strong")
        trades.add(sum_line(label, trades.sum(AMOUNT, first_trade, state.direct_cost)), "strong")
        return trades.cell(AMOUNT, state.direct_cost)

    def _add_line(self, state: State, prices: Prices, at: int, quantity: float, scheduled: Formula | None) -> float:
        """Returns the amount.

        The remainder comes from the unrounded quantity alone. Were it the difference from the amount beside it, it
        would cancel a quantity or an amount that someone types over the formula.
        """
        say, item, row, decimals = self._say, prices.items[at], self.items.next_row(), self._say.decimals
        exact = scheduled or Styled(quantity, look="entry")
        remark: object = "" if scheduled else say("all_in" if state.is_replaced else "not_scheduled")
        if item["unit"] == "sum":
            amount, whole = rounded(quantity, decimals), f"ROUND(H{row},{decimals})"
            if state.is_replaced:  # its only line, so there is none for a remainder
                amount, whole = quantity, f"H{row}"
            cells = lump_sum(say, say.item_name(item), Formula(whole, amount), remark=remark)
            self.items.add([*cells, exact, Formula(f"H{row}-{whole}", quantity - amount)])
            return amount

        def amount_of(quantity_text: str) -> str:
            return f"ROUNDDOWN(ROUND({quantity_text}*E{row},6),{decimals})"

        price = prices.cells[at]
        shown = Formula(
            f"IF(AND(H{row}>0,H{row}<{_SMALL_QUANTITY}),MAX(ROUND(H{row},3),{_LEAST_QUANTITY}),ROUND(H{row},1))",
            max(rounded(quantity, 3), _LEAST_QUANTITY) if quantity < _SMALL_QUANTITY else rounded(quantity, 1),
        )
        amount = rounded(rounded(shown.value * price.value, 6), decimals, ROUND_DOWN)
        if scheduled and (resin_l := self._resin_l.get((state.Index, at))):
            remark = Styled(Formula(f"H{row}*{resin_l / quantity:.9f}", resin_l), "resin")
        elif scheduled and item["unit"] == "each" and shown.value % 1:
            remark = say("in_part")
        self.items.add(
            [
                *(Styled(say.item_name(item), "indented"), say.specification(item), shown, say.term(item["unit"])),
                *(Styled(price, self._styles.of_price(price.value)), Formula(amount_of(f"C{row}"), amount), remark),
                *(exact, Formula(f"H{row}*E{row}-{amount_of(shown.text)}", quantity * price.value - amount)),
            ]
        )
        return amount

    def close(self) -> None:
        if self._scope.detailed:
            self.items.note(self._say("note_items"))
        self.items.close()
        self.trades.close()
