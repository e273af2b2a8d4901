"""科目別内訳 and 細目別内訳: a work's direct cost by trade, and by item.

A single state has the lines of outputs/contract.py, as formulas. An expected bill is no contract: its lines keep three
decimals, and one more line holds what their rounding left.
"""

import math

from crackcost.case.repair_items import LEAST_CHARGE, TRADES
from crackcost.outputs.contract import LEAST_QUANTITY, amount_of, billed_quantity, rounded, trade_of_item
from crackcost.outputs.workbook.labels import work_heading
from crackcost.outputs.workbook.overheads import Sources, whole
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table, added
from crackcost.outputs.workbook.states import State
from crackcost.outputs.workbook.words import Words

AMOUNT = 5
_REMAINDER = 9


def bill_columns(say: Words) -> list[Column]:
    return [
        *(
            Column(say("name"), 42 if say.lang == "ja" else 56),
            Column(say("specification"), 34),
            Column(say("quantity"), 10, "quantity"),
        ),
        *(Column(say("unit"), 6, "word"), Column(say("unit_price"), 14, "money")),
        *(Column(say("amount"), 16, "money"), Column(say("remarks"), 27)),
    ]


def lump_sum(say: Words, name: str, amount: object, specification: str = "", remark: object = "") -> list[object]:
    return [Styled(name, "indented"), specification, Styled(1, "count"), say.term("sum"), None, amount, remark]


def sum_line(name: str, amount: object, remark: str = "") -> list[object]:
    return [name, None, None, None, None, amount, remark]


def amount_formula(quantity: str, price: str, decimals: int) -> str:
    return f"ROUNDDOWN(ROUND({quantity}*{price},6),{decimals})"


def quantity_kind(quantity: float, unit: str) -> str:
    """The style that shows all of a billed quantity's decimals."""
    return "count" if unit == "each" else "hundredths" if unit == "m3" or quantity < 1 else "quantity"


def _shown_quantity(cell: str, quantity: float, unit: str, is_expected: bool) -> Styled:
    if is_expected:
        return Styled(Formula(f"ROUND({cell},3)", rounded(quantity, 3)), "expected")
    fine = f"IF({cell}>0,MAX(ROUND({cell},2),{LEAST_QUANTITY}),0)"
    text = {"each": f"ROUND({cell},0)", "m3": fine}.get(unit, f"IF({cell}<1,{fine},ROUND({cell},1))")
    return Styled(Formula(text, billed_quantity(quantity, unit)), quantity_kind(quantity, unit))


class Breakdown:
    def __init__(self, book: Book, scope: Scope) -> None:
        say = self._say = book.say
        self._styles, self._scope = book.styles, scope
        self.trades = Table(book, "trades", bill_columns(say))
        aside = [Column(say("unrounded"), 20, "number")]
        aside += [Column(say("remainder"), 18, "number")] if scope.has_expected else []
        self.items = Table(book, "items", [*bill_columns(say), Column(say("basis"), 22)], aside)
        lines = scope.bill[scope.bill["state"].isin(scope.states.index[scope.states["is_detailed"]])]
        self._resin_l = {(line.state, line.item): line.resin_l for line in lines.itertuples() if line.resin_l > 0}

    def add(self, state: State, prices: Prices, scheduled: dict[int, Formula], bases: dict[int, str]) -> Sources:
        """One work. `scheduled` and `bases` are by item."""
        billed = self._scope.quantities[state.Index]
        trades = len({trade_of_item(prices.items[at]) for at in billed})
        self.items.keep_together(len(billed) + 2 * trades + 4)
        self.trades.keep_together(trades + 4)
        for table in (self.items, self.trades):
            table.heading(work_heading(state, self._say))
        direct = self._add_items(state, prices, scheduled, bases) if billed else None
        if state.is_replaced:
            return Sources(replacement=direct)
        return Sources(direct, self._add_chance(state) if state.chance > 0 else None)

    def _add_chance(self, state: State) -> Formula:
        """An expected replacement, which stands apart from the direct cost since it bears no overheads."""
        say, row = self._say, self.items.next_row()
        name, specification = say("expected_replacement"), say("chance_times_cost")
        amount = Formula(whole(f"C{row}*E{row}", say.decimals), state.expected_replacement)
        chance, cost = Styled(state.chance, "chance", "entry"), Styled(state.replacement_cost, look="entry")
        self.items.add([name, specification, chance, None, cost, amount, say("all_in")], "strong")
        self.trades.add(sum_line(name, self.items.cell(AMOUNT, amount.value), say("all_in")), "strong")
        return self.trades.cell(AMOUNT, amount.value)

    def _add_items(self, state: State, prices: Prices, scheduled: dict[int, Formula], bases: dict[int, str]) -> Formula:
        """Returns the direct cost."""
        say, items, trades = self._say, self.items, self.trades
        billed = self._scope.quantities[state.Index]
        by_trade = {name: [at for at in billed if trade_of_item(prices.items[at]) == name] for name in TRADES}
        by_trade = {say.shared(f"trade_{name}"): own for name, own in by_trade.items() if own}
        first_item, first_trade, subtotals = items.mark(), trades.mark(), []
        for name, own in by_trade.items():
            items.add([name], "strong")
            start = items.mark()
            amount = math.fsum([self._add_line(state, prices, at, scheduled.get(at), bases.get(at, "")) for at in own])
            items.add([Styled(say("subtotal"), "word"), *[None] * 4, items.sum(AMOUNT, start, amount)])
            subtotals.append(items.cell(AMOUNT, amount))
            trades.add(lump_sum(say, name, subtotals[-1], remark=say("all_in") if state.is_replaced else ""))
        if state.is_expected:
            remainder = items.sum(_REMAINDER, first_item, state.direct_cost - added(subtotals).value)
            items.add(lump_sum(say, say("rounding"), remainder, say("rounding_of_items")))
            subtotals.append(items.cell(AMOUNT, remainder.value))
            trades.add(lump_sum(say, say("rounding"), subtotals[-1]))
        label = say("total" if state.is_replaced else "direct_cost")
        items.add(sum_line(label, added(subtotals)), "strong")
        trades.add(sum_line(label, trades.sum(AMOUNT, first_trade, state.direct_cost)), "strong")
        return trades.cell(AMOUNT, state.direct_cost)

    def _add_line(self, state: State, prices: Prices, at: int, scheduled: Formula | None, basis: str) -> float:
        """Returns the amount.

        The remainder comes from the unrounded quantity alone. Were it the difference from the amount beside it, it
        would cancel a quantity or an amount that someone types over the formula.
        """
        say, item, row, decimals = self._say, prices.items[at], self.items.next_row(), self._say.decimals
        quantity = self._scope.quantities[state.Index][at]
        exact = scheduled or Styled(quantity, look="entry")
        origin = "all_in" if state.is_replaced else "expected" if state.is_expected else "not_scheduled"
        remark: object = "" if scheduled or (item["method"] == LEAST_CHARGE and not state.is_expected) else say(origin)
        if item["unit"] == "sum":
            amount, text = rounded(quantity, decimals), f"ROUND(I{row},{decimals})"
            if state.is_replaced:
                amount, text = quantity, f"I{row}"
            cells = lump_sum(say, say.item_name(item), Formula(text, amount), remark=remark)
            remainder = Formula(f"I{row}-{text}", quantity - amount)
        else:
            price, shown = prices.cells[at], _shown_quantity(f"I{row}", quantity, item["unit"], state.is_expected)
            amount = amount_of(shown.content.value, price.value, decimals)
            if scheduled and (resin_l := self._resin_l.get((state.Index, at))):
                remark = Styled(Formula(f"I{row}*{resin_l / quantity:.9f}", resin_l), "resin")
            cells = [
                *(Styled(say.item_name(item), "indented"), say.specification(item), shown, say.term(item["unit"])),
                Styled(price, self._styles.of_price(price.value)),
                *(Formula(amount_formula(f"C{row}", f"E{row}", decimals), amount), remark),
            ]
            text = amount_formula(shown.content.text, f"E{row}", decimals)
            remainder = Formula(f"I{row}*E{row}-{text}", quantity * price.value - amount)
        self.items.add([*cells, basis, exact, remainder if state.is_expected else None])
        return amount

    def close(self) -> None:
        is_expected = self._scope.works["is_expected"][self._scope.works["is_detailed"]]
        if not is_expected.all():
            self.items.note(
                self._say.shared("bill_note") + self._say.shared("sentence_gap") + self._say.shared("basis_note")
            )
        if is_expected.any():
            self.items.note(self._say("note_expected_items"))
            for table in (self.items, self.trades):
                table.note(self._say("note_expected"))
        self.items.close()
        self.trades.close()
