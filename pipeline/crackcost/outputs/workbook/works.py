"""種目別内訳: the direct cost of each work, and from their sum to the total."""

import math
from dataclasses import dataclass

from crackcost.outputs.workbook.breakdown import AMOUNT, bill_columns, lump_sum, rounded, sum_line
from crackcost.outputs.workbook.overheads import COLUMN_OF, Overheads
from crackcost.outputs.workbook.scope import NONSTRUCTURAL, OVERHEADS, Scope, State, building_label, marks, when
from crackcost.outputs.workbook.sheets import Book, Formula, Styled, Table, added

_SUM_AFTER = {"temporary_works": "net_cost", "site_management": "prime_cost", "general_overhead": "price"}


@dataclass
class Work:
    state: State
    direct: Formula  # or the cost of its replacement
    rates: dict[str, Formula]


class Works:
    """`amounts` gathers the cells that the cover shows."""

    def __init__(self, book: Book, scope: Scope, flags: str) -> None:
        self._say, self._states, self._flags = book.say, scope.works, flags
        self._has_means = scope.has_means
        self.table = Table(book, "works", bill_columns(book.say))
        self.amounts: dict[str, Formula] = {}

    def write(self, works: list[Work], overheads: Overheads, since: tuple[int, int]) -> None:
        """`since` marks the first of these works on the sheet of overheads."""
        say = self._say

        def listed(name: str, own: list[Work]) -> Formula:
            whole = summed(name, math.fsum(work.direct.value for work in own))
            return self._add_works(say(f"{name}_sum"), own, whole, overheads.table.ranges(COLUMN_OF[name], since))

        def summed(name: str, value: float) -> Formula:
            return overheads.table.sum(COLUMN_OF[name], since, value)

        repairs, replacements = ([w for w in works if w.state.is_replaced == which] for which in (False, True))
        parts = []
        if repairs:
            self.table.heading(say("direct_cost"))
            so_far = listed("direct_cost", repairs)
            self.table.keep_together(8)
            for name in (*OVERHEADS, "tax"):
                amount = summed(name, self._states[name if name == "tax" else f"{name}_cost"].sum())
                rate = repairs[0].rates.get(name) if len(repairs) == 1 else None
                remark = Styled(rate, "remark_rate") if rate else say("by_work") * (len(repairs) > 1)
                self.table.add(lump_sum(say, say(name), amount, remark=remark))
                self.amounts[name] = self.table.cell(AMOUNT, amount.value)
                so_far = self._add_sum(_SUM_AFTER.get(name, "works_cost"), [so_far, self.amounts[name]])
            parts.append(so_far)
        if replacements:
            self.table.keep_together(4)
            self.table.heading(say("replacements"))
            self.amounts["replacements"] = listed("replacement", replacements)
            self._add_sum("total", [*parts, self.amounts["replacements"]])
        else:
            self.amounts["total"] = parts[0]
        if (self._states[list(NONSTRUCTURAL)] > 0).any(axis=None):
            self._add_nonstructural({name: summed(name, self._states[name].sum()) for name in NONSTRUCTURAL})
        if self._has_means:
            self.table.note(say("note_mean"))
        if len(repairs) > 1:
            self.table.note(say("note_overheads"))
        self.table.close()

    def _add_works(self, label: str, works: list[Work], whole: Formula, ranges: list[str]) -> Formula:
        """Each is shown in whole yen or cents. With several, a line holds what that leaves of their sum."""
        say, table, start, shown = self._say, self.table, self.table.mark(), []
        for work in works:
            state, amount = work.state, work.direct
            if len(works) > 1:
                amount = Formula(f"ROUND({amount.text},{say.decimals})", rounded(amount.value, say.decimals))
            remark = say.joined(say.term("verdict_none") * (state.verdict == "none"), marks(state, say))
            table.add(lump_sum(say, building_label(state), amount, when(state, say), remark))
            shown.append(amount.value)
        if len(works) > 1:
            lines = "".join(f"-SUMPRODUCT(ROUND({cells},{say.decimals}))" for cells in ranges)
            remainder = Formula(whole.text + lines, whole.value - math.fsum(shown))
            table.add(lump_sum(say, say("rounding"), remainder, say("rounding_of_works")))
        table.add(sum_line(label, table.sum(AMOUNT, start, whole.value)), "strong")
        return table.cell(AMOUNT, whole.value)

    def _add_sum(self, name: str, parts: list[Formula]) -> Formula:
        amount, is_total = added(parts), name in ("works_cost", "total", "with_nonstructural")
        self.table.add(sum_line(self._say(name), amount, self._flags * is_total), "heading" if is_total else "strong")
        self.amounts[name] = self.table.cell(AMOUNT, amount.value)
        return self.amounts[name]

    def _add_nonstructural(self, amounts: dict[str, Formula]) -> None:
        say, cells = self._say, []
        self.table.keep_together(4)
        self.table.heading(say("nonstructural"))
        for name, amount in amounts.items():
            is_known = self._states[name][~self._states["is_replaced"]].notna().any()
            shown = amount if is_known else Styled(say("not_known"), "word")
            self.table.add(lump_sum(say, say(name), shown, say("where_known")))
            cells += [self.table.cell(AMOUNT, amount.value)] * bool(is_known)
        self.amounts["nonstructural"] = added(cells)
        self._add_sum("with_nonstructural", [self.amounts["total"], *cells])
