"""総括表 and ケース別合計: what each case costs each building, and the total of each case."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Table, added

_ASIDE = ("case_number", "is_screening", "in_bill")


class Summary:
    """Totals pick their rows by the numbers to the right, since a name could be read as a pattern or a condition."""

    def __init__(self, book: Book, scope: Scope, flags: str) -> None:
        say = self._say = book.say
        self._scope, self._flags, self._rows = scope, flags, _rows(scope)
        rows = self._rows
        self._has_screening = bool(rows["is_screening"].any())
        self._totals = None
        if len(scope.chosen) > 1:
            columns = [Column(say("name"), 28), Column(say("case"), 28), Column(say("buildings"), 11, "count")]
            columns.append(Column(say("amount"), 19, "money"))
            columns += [Column(say("screening_part"), 19, "money")] if self._has_screening else []
            self._totals = Table(book, "totals", [*columns, Column(say("remarks"), 30)])
        possible = {
            "building": (20, "text", True),
            "building_name": (30, "text", True),
            "case": (24, "text", True),
            "verdict": (12, "word", not rows["is_expected"].all()),
            "total": (17, "money", True),
            "chance": (13, "share", rows["is_expected"].any()),
            "last_state": (17, "money", (scope.states["is_paid"] & ~scope.states["is_last"]).any()),
            "remarks": (34, "text", True),
        }
        columns_by_name = {name: Column(say(name), width, kind) for name, (width, kind, has) in possible.items() if has}
        self._names = [*columns_by_name, *_ASIDE]
        aside = [Column(say(name), 20, "number") for name in _ASIDE]
        self._table = Table(book, "summary", list(columns_by_name.values()), aside)

    def write(self, totals: dict[int, Formula]) -> dict[str, Formula]:
        """`totals` is by state. Returns the parts of the bill's total that the cover shows."""
        say, table, rows, paid = self._say, self._table, self._rows, defaultdict(list)
        states = self._scope.states
        for state, case in states["case_row"][states["is_paid"]].items():
            paid[case].append(totals[state])
        self._start, has_others = table.mark(), not rows["in_bill"].all()
        for row in rows.itertuples():
            marks = {"expected": row.is_expected, "screening": row.is_screening, "lower_bound": row.is_lower_bound}
            marks["in_bill"] = row.in_bill and has_others
            cells = {"building": row.building, "building_name": row.name, "case": row.case}
            cells |= {
                "total": added(paid[row.Index]),
                "remarks": say.joined(*(say(key) for key in marks if marks[key])),
            }
            if row.is_expected:
                cells["chance"] = row.replace_share
            else:
                cells |= {"verdict": say.term(f"verdict_{row.verdict}"), "last_state": paid[row.Index][-1]}
            cells |= {name: float(getattr(row, name)) or None for name in _ASIDE}
            table.add([cells.get(name) for name in self._names])
        amounts = self._for_cover()
        if self._totals:
            self._write_totals(self._totals)
        table.note(say("note_summary"))
        table.close()
        return amounts

    def _sum(self, amount: str, **equal: int) -> Formula:
        """Of an amount, over the rows whose other columns are `equal`."""

        def ranges(name: str) -> list[str]:
            return self._table.ranges(self._names.index(name), self._start)

        holds = np.logical_and.reduce([self._rows[name].to_numpy() == number for name, number in equal.items()])
        tests = [[f"{cells},{number}" for cells in ranges(name)] for name, number in equal.items()]
        text = "+".join(f"SUMIFS({','.join(of_sheet)})" for of_sheet in zip(ranges(amount), *tests, strict=True))
        return Formula(text, math.fsum(self._rows[amount].to_numpy()[holds]))

    def _for_cover(self) -> dict[str, Formula]:
        rows, amounts = self._rows, {}
        if 0 < rows["is_screening"].sum() < len(rows):
            amounts["screening"] = self._sum("total", in_bill=1, is_screening=1)
        # An expected bill is not split by event.
        if not self._scope.works["is_last"].all() and not self._scope.has_expected:
            amounts["last"] = self._sum("last_state", in_bill=1)
        return amounts

    def _write_totals(self, table: Table) -> None:
        say = self._say
        cases = self._rows.groupby("case_number").agg(
            name=("case", "first"),
            buildings=("building", "size"),
            **{name: (name, "any") for name in ("is_expected", "is_lower_bound")},
        )
        for case in cases.itertuples():
            amounts = [self._sum("total", case_number=case.Index)]
            if self._has_screening:
                amounts.append(self._sum("total", case_number=case.Index, is_screening=1))
            remark = say.joined(self._flags, say("lower_bound") if case.is_lower_bound else "")
            table.add(
                [say("expected_total" if case.is_expected else "total"), case.name, case.buildings, *amounts, remark]
            )
        table.note(say("note_summary"))
        table.close()


def _rows(scope: Scope) -> pd.DataFrame:
    """A row per building and case."""
    paid = scope.states[scope.states["is_paid"]]
    paid = paid.assign(total_cost=paid["total_cost"] + paid["to_estimate"]).groupby("case_row")
    of_cases = ["building", "name", "case", "replace_share", "is_expected", "is_screening", "in_bill"]
    return scope.cases[of_cases].assign(
        total=paid["total_cost"].sum(),
        last_state=paid["total_cost"].last(),
        verdict=paid["verdict"].last(),
        is_lower_bound=paid["is_lower_bound"].any(),
        case_number=pd.factorize(scope.cases["case"])[0] + 1,
    )
