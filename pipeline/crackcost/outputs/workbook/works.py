"""種目別内訳: the direct cost of each work, and from their sum to the total."""

import math
from typing import NamedTuple

import pandas as pd

from crackcost.outputs.contract import OVERHEADS, SUM_AFTER, rounded
from crackcost.outputs.workbook.breakdown import AMOUNT, bill_columns, lump_sum, sum_line
from crackcost.outputs.workbook.labels import building_label, marks, when
from crackcost.outputs.workbook.overheads import COLUMN_OF, FIRST_NONSTRUCTURAL, Overheads
from crackcost.outputs.workbook.prices import Prices
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Formula, Styled, Table, added
from crackcost.outputs.workbook.states import State

Mark = tuple[int, int]


class _Line(NamedTuple):
    state: State
    amount: Formula


def _amounts(states: pd.DataFrame, name: str) -> pd.Series:
    """Of the states that have a line under `direct_cost`, or under `replacement`."""
    if name == "direct_cost":
        return states["direct_cost"][~states["is_replaced"]]
    amounts = states["direct_cost"].where(states["is_replaced"], states["expected_replacement"])
    return amounts[states["is_replaced"] | (states["chance"] > 0)]


class Works:
    """`amounts` gathers the cells that the cover shows."""

    def __init__(self, book: Book, scope: Scope, flags: str) -> None:
        self._say, self._scope, self._states, self._flags = book.say, scope, scope.works, flags
        is_listed = self._states["is_detailed"] | (not scope.is_large)
        self.listed, self.pooled = self._states[is_listed], self._states[~is_listed]
        self.table = Table(book, "works", bill_columns(book.say))
        self.amounts: dict[str, Formula] = {}
        self._lines: dict[str, list[_Line]] = {"direct_cost": [], "replacement": []}
        self._rates: dict[str, Formula] = {}

    def take(self, state: State, overheads: Overheads, prices: Prices) -> None:
        """Give a line to the work that was last added to the sheet of overheads."""
        cell = overheads.table.cell
        if not state.is_replaced:
            self._lines["direct_cost"].append(_Line(state, cell(COLUMN_OF["direct_cost"], state.direct_cost)))
            rates = {name: cell(COLUMN_OF[name] - 1, getattr(state, f"{name}_rate")) for name in OVERHEADS}
            self._rates = rates | {"tax": prices.rates["tax"]} if state.direct_cost else {}
        if state.is_replaced or state.chance > 0:
            amount = state.direct_cost if state.is_replaced else state.expected_replacement
            self._lines["replacement"].append(_Line(state, cell(COLUMN_OF["replacement"], amount)))

    def write(self, overheads: Overheads, first: Mark, first_pooled: Mark) -> None:
        """On the sheet of overheads the listed works come first, and then those that share a line."""
        say, states, sheet = self._say, self._states, overheads.table
        repairs, replacements = (len(_amounts(states, name)) for name in self._lines)
        parts = []
        if repairs:
            self.table.heading(say("direct_cost_expected" if states["is_expected"].all() else "direct_cost"))
            so_far = self._add_works("direct_cost", sheet, first, first_pooled)
            self.table.keep_together(8)
            for name in (*OVERHEADS, "tax"):
                amount = sheet.sum(COLUMN_OF[name], first, states[name if name == "tax" else f"{name}_cost"].sum())
                remark: object = say("by_work") if repairs > 1 else ""
                if repairs == 1 and name in self._rates:
                    remark = Styled(self._rates[name], "remark_rate")
                self.table.add(lump_sum(say, say(name), amount, remark=remark))
                self.amounts[name] = self.table.cell(AMOUNT, amount.value)
                so_far = self._add_sum(SUM_AFTER.get(name, "works_cost"), [so_far, self.amounts[name]])
            parts.append(so_far)
        if replacements:
            self.table.keep_together(4)
            self.table.heading(say("replacements_expected" if self._scope.has_expected else "replacements"))
            self.amounts["replacements"] = self._add_works("replacement", sheet, first, first_pooled)
            self._add_sum("total", [*parts, self.amounts["replacements"]])
        else:
            self.amounts["total"] = parts[0]
        self.amounts["structure"] = self.amounts["total"]
        if overheads.to_estimate_column:
            amount = sheet.sum(overheads.to_estimate_column, first, math.fsum(states["to_estimate"]))
            self.table.add(lump_sum(say, say.shared("to_estimate"), amount))
            parts = [self.amounts["total"], self.table.cell(AMOUNT, amount.value)]
            self.amounts["structure"] = self._add_sum("estimate", parts)
        if (states[self._scope.nonstructural] > 0).any(axis=None):
            self._add_nonstructural(sheet, first)
        if self._scope.has_expected:
            self.table.note(say("note_expected"))
        if repairs > 1 and not states["is_expected"].all():
            self.table.note(say("note_overheads"))
        if self._scope.has_expected and not overheads.is_flat:
            self.table.note(say("note_effective_rates"))
        self.table.close()

    def _add_works(self, name: str, overheads: Table, first: Mark, first_pooled: Mark) -> Formula:
        """Each is shown in whole yen or cents. With several, a line holds what that leaves of their sum."""
        say, table, start, shown = self._say, self.table, self.table.mark(), []
        amounts, pooled = _amounts(self._states, name), _amounts(self.pooled, name)
        total = overheads.sum(COLUMN_OF[name], first, math.fsum(amounts))

        def rounded_since(mark: Mark) -> str:
            ranges = overheads.ranges(COLUMN_OF[name], mark)
            return "+".join(f"SUMPRODUCT(ROUND({cells},{say.decimals}))" for cells in ranges)

        for state, amount in self._lines[name]:
            if len(amounts) > 1:
                amount = Formula(f"ROUND({amount.text},{say.decimals})", rounded(amount.value, say.decimals))
            needs_none = not state.total_cost if state.is_expected else state.verdict == "none"
            remark = say.joined(say.term("verdict_none") if needs_none else "", marks(state, say))
            table.add(lump_sum(say, building_label(state), amount, when(state, say), remark))
            shown.append(amount.value)
        if len(pooled):
            shown.append(math.fsum(rounded(amount, say.decimals) for amount in pooled.tolist()))
            label = say("other_buildings", f"{self.pooled['building'][pooled.index].nunique():,}")
            amount = Formula(rounded_since(first_pooled), shown[-1])
            table.add(lump_sum(say, label, amount, say("listed_on", say("sheet_overheads"))))
        if len(amounts) > 1 or len(pooled):
            remainder = Formula(f"{total.text}-({rounded_since(first)})", total.value - math.fsum(shown))
            table.add(lump_sum(say, say("rounding"), remainder, say("rounding_of_works")))
        table.add(sum_line(say(f"{name}_sum"), table.sum(AMOUNT, start, total.value)), "strong")
        return table.cell(AMOUNT, total.value)

    def _add_sum(self, name: str, parts: list[Formula]) -> Formula:
        amount, is_total = added(parts), name in ("works_cost", "total", "budget")
        self.table.add(
            sum_line(self._say(name), amount, self._flags if is_total else ""), "heading" if is_total else "strong"
        )
        self.amounts[name] = self.table.cell(AMOUNT, amount.value)
        return self.amounts[name]

    def _add_nonstructural(self, overheads: Table, first: Mark) -> None:
        say, cells = self._say, []
        self.table.keep_together(5)
        self.table.heading(say("nonstructural"))
        standing = self._states[~self._states["is_replaced"]]
        for column, name in enumerate(self._scope.nonstructural, FIRST_NONSTRUCTURAL):
            own = standing[name][standing["is_expected"] == (name == "nonstructural_expected_cost")]
            if own.notna().any():
                amount = overheads.sum(column, first, own.sum())
                self.table.add(lump_sum(say, say(name), amount, say("where_known")))
                cells.append(self.table.cell(AMOUNT, amount.value))
            elif len(own):
                self.table.add(lump_sum(say, say(name), Styled(say("not_known"), "word"), say("where_known")))
        self.amounts["nonstructural"] = added(cells)
        self._add_sum("budget", [self.amounts["structure"], *cells])
