"""総括表 and ケース別合計: what each scenario costs each building, and the totals of scenarios and groups."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from crackcost.budget import candidates
from crackcost.outputs.workbook.scope import Scope, rows_among
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Table, added
from crackcost.results import Results

_ASIDE = ("scenario_number", "case_number", "weight", "is_screening", "in_mean", "in_need", "in_bill")


class Summary:
    """Totals pick their rows by the numbers to the right, since a name could be read as a pattern or a condition."""

    def __init__(self, book: Book, results: Results, scope: Scope, flags: str) -> None:
        say = self._say = book.say
        self._errs_together = bool(len(results.sites))
        self._flags, self._rows = flags, _rows(results, scope)
        rows = self._rows
        self._has_screening = bool(rows["is_screening"].any())
        self._has_last = bool((scope.states["is_paid"] & ~scope.states["is_last"]).any())
        self._has_many = rows["building"].nunique() > 1
        self._totals = None
        if self._has_many or (rows["weight"] < 1).any():
            columns = [Column(say("name"), 28), Column(say("case"), 28), Column(say("buildings"), 11, "count")]
            columns += [Column(say(n), 19, "money") for n in ["amount", *["screening_part"] * self._has_screening]]
            self._totals = Table(book, "totals", [*columns, Column(say("remarks"), 30)])
        columns = [Column(say("building"), 20), Column(say("building_name"), 30), Column(say("scenario"), 24)]
        columns += [Column(say("verdict"), 11, "word")]
        columns += [Column(say(name), 17, "money") for name in ["total", *["last_state"] * self._has_last]]
        columns.append(Column(say("remarks"), 31))
        self._column_of = {"total_cost": 4, "last_cost": 4 + self._has_last}
        self._column_of |= {name: at for at, name in enumerate(_ASIDE, len(columns))}
        self._arrays = {name: rows[name].to_numpy(float) for name in self._column_of}
        self._table = Table(book, "summary", columns, [Column(say(name), 20, "number") for name in _ASIDE])

    def write(self, scope: Scope, totals: dict[int, Formula]) -> dict[str, Formula]:
        """`totals` is by state. Returns the amounts for the cover that differ from the bill's total."""
        say, table, rows, paid = self._say, self._table, self._rows, defaultdict(list)
        for state in scope.states.loc[scope.states["is_paid"], ["building", "scenario"]].itertuples():
            paid[state.building, state.scenario].append(totals[state.Index])
        self._start, has_others = table.mark(), not rows["in_bill"].all()
        for row in rows.itertuples():
            own = paid[row.building, row.scenario]
            marks = (("screening", row.is_screening), ("lower_bound", row.is_lower_bound))
            remark = say.joined(
                *(say(key) for key, holds in (*marks, ("in_bill", row.in_bill and has_others)) if holds)
            )
            table.add(
                [
                    *(row.building, row.name, row.scenario, say.term(f"verdict_{row.verdict}"), added(own)),
                    *[own[-1]] * self._has_last,
                    *(remark, *(float(getattr(row, name)) or None for name in _ASIDE)),
                ]
            )
        amounts = self._for_cover(scope)
        if self._totals:
            self._write_totals(self._totals)
        table.note(say("note_summary"))
        table.close()
        return amounts

    def _sum(self, amount: str, weighted: bool = False, **equal: int) -> Formula:
        """Of an amount, over the rows whose other columns are `equal`. Weighted, it is a sum of means."""

        def ranges(name: str) -> list[str]:
            return self._table.ranges(self._column_of[name], self._start)

        holds = np.logical_and.reduce([self._arrays[name] == number for name, number in equal.items()])
        values = self._arrays[amount][holds] * (self._arrays["weight"][holds] if weighted else 1)
        function, test = ("SUMPRODUCT", "--({}={})") if weighted else ("SUMIFS", "{},{}")
        arguments = [ranges(amount), *[ranges("weight")] * weighted]
        arguments += [[test.format(cells, number) for cells in ranges(name)] for name, number in equal.items()]
        text = "+".join(f"{function}({','.join(of_sheet)})" for of_sheet in zip(*arguments, strict=True))
        return Formula(text, math.fsum(values))

    def _for_cover(self, scope: Scope) -> dict[str, Formula]:
        rows, amounts = self._rows, {}
        if 0 < rows["is_screening"].sum() < len(rows):
            amounts["screening"] = self._sum("total_cost", in_bill=1, is_screening=1)
        if not scope.works["is_last"].all():
            amounts["last"] = self._sum("last_cost", in_bill=1)
        if scope.has_means:
            amounts["mean"] = self._sum("total_cost", True, in_mean=1)
            if "screening" in amounts:
                amounts["mean_screening"] = self._sum("total_cost", True, in_mean=1, is_screening=1)
        # The portfolio report leaves out the repairs on the way, and may so find another case the costliest.
        if self._has_many and self._has_last:
            amounts["need"] = self._sum("last_cost", True, in_need=1)
        return amounts

    def _write_totals(self, table: Table) -> None:
        say, rows = self._say, self._rows

        def add(label: str, case: Any, is_mean: bool, **equal: int) -> None:
            amounts = [self._sum("total_cost", is_mean, **equal)]
            if self._has_screening:
                amounts.append(self._sum("total_cost", is_mean, is_screening=1, **equal))
            remark = say.joined(self._flags, say("lower_bound") * case.is_lower_bound)
            table.add([label, case.name, case.buildings, *amounts, remark], "strong" * is_mean)

        facts = {"buildings": ("building", "nunique"), "is_lower_bound": ("is_lower_bound", "any")}
        groups = rows[rows["group"] != ""].groupby("case_number")
        for group in groups.agg(
            name=("case", "first"), low=("weight", "min"), high=("weight", "max"), **facts
        ).itertuples():
            label = say("mean_of", f"{1 / group.low:,.0f}") if group.low == group.high else say("mean")
            add(label, group, True, case_number=group.Index)
        if self._has_many:
            for scenario in rows.groupby("scenario_number").agg(name=("scenario", "first"), **facts).itertuples():
                add(say("total"), scenario, False, scenario_number=scenario.Index)
            if self._errs_together:
                table.note(say.shared("errs_together"))
        table.note(say("note_summary"))
        table.close()


def _rows(results: Results, scope: Scope) -> pd.DataFrame:
    """A row per building and scenario."""
    keys, case = ["building", "scenario"], ["building", "case"]
    paid = scope.states[scope.states["is_paid"]]
    paid = paid.assign(is_lower_bound=paid.groupby(keys)["is_lower_bound"].transform("any"))
    last = paid.loc[paid["is_last"], [*keys, "name", "verdict", "is_screening", "is_lower_bound", "total_cost"]]
    rows = scope.scenarios[[*keys, "group", "case", "total_cost"]].merge(
        last.rename(columns={"total_cost": "last_cost"})
    )
    has_last = not paid["is_last"].all()
    return rows.assign(
        scenario_number=pd.factorize(rows["scenario"])[0] + 1,
        case_number=pd.factorize(rows["case"])[0] + 1,
        weight=1 / rows.groupby(case)["scenario"].transform("size"),
        in_mean=rows_among(rows, scope.costliest, case),
        in_need=rows_among(rows, candidates(results), case) if has_last else False,
        in_bill=rows_among(rows, scope.chosen, keys),
    )
