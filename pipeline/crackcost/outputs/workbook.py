"""estimate.xlsx: a bill of quantities whose amounts and totals are live formulas."""

import io
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import xlsxwriter

from crackcost.groups import with_cases
from crackcost.models import mlit
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording, cautions
from crackcost.results import Results, is_lower_bound

WORKBOOK = "estimate.xlsx"
EXCEL_ROWS = 1_048_576


class Formula(NamedTuple):
    text: str
    value: float  # shown by programs that do not recalculate


class _Pages:
    """A sheet that continues on further sheets when it is full."""

    def __init__(self, book: Any, name: str, heads: Sequence[str], widths: Sequence[int], rows: int) -> None:
        self._book, self._name, self._heads, self._widths, self._rows = book, name, heads, widths, rows
        self._head = book.add_format({"bold": True, "bg_color": "#17456e", "font_color": "white"})
        self.sheets: list[Any] = []
        self.row = rows
        self.reserve(1)

    def reserve(self, rows: int) -> None:
        if self.row + rows > self._rows:
            sheet = self._book.add_worksheet(f"{self._name} {len(self.sheets) + 1}" if self.sheets else self._name)
            for column, width in enumerate(self._widths):
                sheet.set_column(column, column, width)
            sheet.freeze_panes(1, 0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            self.sheets.append(sheet)
            self.row = 0
            self.add([(head, self._head) for head in self._heads])

    def add(self, cells: Sequence[Any]) -> int:
        """Cells are values or (value, format). Text is always written as text. Returns the row's number."""
        self.reserve(1)
        for column, cell in enumerate(cells):
            value, style = cell if type(cell) is tuple else (cell, None)
            if isinstance(value, Formula):
                self.sheets[-1].write_formula(self.row, column, value.text, style, value.value)
            elif isinstance(value, str):
                self.sheets[-1].write_string(self.row, column, value[:32_767], style)
            elif value is not None and value == value:
                self.sheets[-1].write_number(self.row, column, value, style)
        self.row += 1
        return self.row

    def address(self, column: str, row: int) -> str:
        return f"'{self.sheets[-1].name}'!${column}${row}"


class _Estimate:
    def __init__(self, book: Any, results: Results, say: Wording, rows: int) -> None:
        self.say, self.costs, self.items = (
            say,
            results.run["settings"]["costs"],
            results.run["prices"]["items"],
        )
        money = "#,##0" if say.decimals == 0 else "#,##0.00"
        self.money, self.decimal, self.rate = (book.add_format({"num_format": f}) for f in (money, "#,##0.00", "0.00%"))
        self.bold = book.add_format({"bold": True, "num_format": money, "top": 1})
        self.entry = book.add_format({"num_format": "#,##0.00", "bg_color": "#fdf6e3"})
        keys = [say("building"), say("scenario")]
        self.has_screening = bool(is_screening(results.buildings).any())
        self.summary = _Pages(
            book,
            say("sheet_summary"),
            [*keys, say("name"), say("verdict"), say.in_currency("total"), "#"]
            + [say("remarks"), say.in_currency("screening_part")] * self.has_screening,
            [22, 20, 40, 14, 20, 4, 20, 30],
            rows,
        )
        heads = [
            *keys,
            *map(say, ("event", "item", "quantity", "unit", "unit_price")),
            say.in_currency("amount"),
            say("resin"),
        ]
        self.bill = _Pages(book, say("sheet_bill"), heads, [14, 16, 14, 50, 12, 6, 14, 18, 10], rows)
        heads = [say("item"), say("unit"), say.in_currency("unit_price"), say("source")]
        prices = _Pages(book, say("sheet_prices"), heads, [52, 6, 18, 90], EXCEL_ROWS)
        self.price_cells = {
            at: prices.address(
                "C",
                prices.add(
                    [
                        say.item(item),
                        say.term(item["unit"]),
                        (item["unit_price"], self.entry),
                        say.source(item),
                    ]
                ),
            )
            for at, item in enumerate(self.items)
            if item["unit"] != "sum" and not item["method"].startswith("rebuild_")
        }

    def add_event(self, event: Any, lines: Sequence[Any]) -> str:
        """One event's bill. Returns the address of its total."""
        bill, say, keys = self.bill, self.say, [event.building, event.scenario, event.event]
        bill.reserve(len(lines) + 11)
        first = bill.row + 1
        for line in lines:
            item, row = self.items[line.item], bill.row + 1
            cell = self.price_cells.get(line.item)
            price = (Formula(cell, line.unit_price), self.money) if cell else (line.unit_price, self.entry)
            amount = Formula(f"E{row}*G{row}", line.cost)
            cells = [
                (line.quantity, self.decimal),
                say.term(line.unit),
                price,
                (amount, self.money),
                (line.resin_l or None, self.decimal),
            ]
            bill.add([*keys, say.item(item), *cells])

        def add(label: str, figure: Any, amount: Any) -> int:
            return bill.add([*keys, say(label), figure, None, None, amount])

        direct = add(
            "direct_cost",
            None,
            (Formula(f"SUM(H{first}:H{bill.row})" if lines else "0", event.direct_cost), self.bold),
        )
        if event.cost_basis != "replacement" and lines:
            months = add("months", (event.duration_months, self.entry), None)
            for name in ("temporary_works", "site_management", "general_overhead", "tax"):
                base, row = f"SUM(H{direct}:H{bill.row})", bill.row + 1
                rate = self.costs["tax_rate"] if name == "tax" else getattr(event, f"{name}_rate")
                if name != "tax" and self.costs["overheads"] == "mlit":
                    rate = Formula(_mlit_rate(name, base, f"E{months}"), rate)
                rounded = f"ROUNDDOWN(ROUND({base}*E{row},{4 + say.decimals}),{say.decimals})"
                add(
                    name,
                    (rate, self.rate),
                    (Formula(rounded, getattr(event, name if name == "tax" else f"{name}_cost")), self.money),
                )
        label = "total_screening" if _is_generated(event) else "total"
        total = add(label, None, (Formula(f"SUM(H{direct}:H{bill.row})", event.total_cost), self.bold))
        address = bill.address("H", total)
        if getattr(event, "total_cost_with_nonstructural", 0) > event.total_cost:
            for name in ("nonstructural_drift_cost", "nonstructural_acceleration_cost"):
                add(name, None, (getattr(event, name), self.money))
            with_them = Formula(f"SUM(H{total}:H{bill.row})", event.total_cost_with_nonstructural)
            add("total_cost_with_nonstructural", None, (with_them, self.bold))
        bill.add([])
        return address


def _is_generated(event: Any) -> bool:
    return getattr(event, "inventory", "") == "generated"


def _mlit_rate(name: str, base: str, months: str) -> str:
    general = name == "general_overhead"
    low, high = mlit.GENERAL_RANGE_THOUSAND_JPY if general else mlit.RANGE_THOUSAND_JPY
    thousands = f"MIN(MAX({base}/1000,{low}),{high})"
    if general:
        return f"ROUND({mlit.GENERAL[0]}{mlit.GENERAL[1]:+}*LOG10({thousands}),2)/100"
    constant, on_amount, on_months = mlit.TEMPORARY_WORKS if name == "temporary_works" else mlit.SITE_MANAGEMENT
    return f"ROUND(EXP({constant}{on_amount:+}*LN({thousands}){on_months:+}*LN({months})),2)/100"


def _add_totals(estimate: _Estimate, results: Results, number: dict[str, int], last_rows: dict[str, int]) -> None:
    """Of each scenario, and then the mean of each group whose scenarios are adjacent and whole."""
    say, summary, portfolio = estimate.say, estimate.summary, with_cases(results.portfolio).set_index("scenario")
    flags = ", ".join(LeftOut.of(results.run).flags(say))
    screening = results.scenarios[is_screening(results.scenarios)].groupby("scenario")["total_cost"].sum()
    amounts = {"E": portfolio["total_cost"], "H": screening.reindex(portfolio.index, fill_value=0)}

    def add(label: str, case: str, formulas: dict[str, Formula]) -> None:
        cells = [label, case, flags, "", formulas["E"], *["", "", formulas["H"]] * estimate.has_screening]
        summary.add([(cell, estimate.bold) for cell in cells])

    def sum_if(column: str, first: int, last: int) -> str:
        """Of the scenarios with these numbers."""
        tests = [str(first)] if first == last else [f'">={first}"', f'"<={last}"']
        return "+".join(
            f"SUMIFS('{name}'!{column}2:{column}{row}," + ",".join(f"'{name}'!F2:F{row},{test}" for test in tests) + ")"
            for name, row in last_rows.items()
        )

    for scenario, at in number.items():
        add(say("total"), scenario, {c: Formula(sum_if(c, at, at), each[scenario]) for c, each in amounts.items()})
    sizes = results.groups["group"].value_counts()
    for group, own in portfolio[portfolio["group"] != ""].groupby("group", sort=False):
        first, last = number[own.index[0]], number[own.index[-1]]
        if len(own) > 1 and (own["buildings"] == sizes[group]).all() and last - first + 1 == len(own):
            means = {
                column: Formula(f"({sum_if(column, first, last)})/{len(own)}", each[own.index].mean())
                for column, each in amounts.items()
            }
            add(say("mean_of", len(own)), group, means)


def estimate_workbook(results: Results, lang: str, rows_per_sheet: int = EXCEL_ROWS) -> bytes:
    say, stream = Wording(lang, results.run["prices"]["currency"]), io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"constant_memory": len(results.bill) > 20_000})
    estimate = _Estimate(book, results, say, rows_per_sheet)
    summary = estimate.summary
    lines = {
        key: list(rows) for key, rows in groupby(results.bill.itertuples(), lambda r: (r.building, r.scenario, r.event))
    }
    number = {scenario: at for at, scenario in enumerate(results.portfolio["scenario"], 1)}
    last_rows = {}
    for _, sequence in groupby(results.buildings.itertuples(), lambda event: (event.building, event.scenario)):
        events = list(sequence)
        totals = [estimate.add_event(e, lines.get((e.building, e.scenario, e.event), [])) for e in events]
        # An event's bill is a state. A scenario pays for the last one, and for each that was repaired.
        paid = [at for at in range(len(events)) if at + 1 == len(events) or events[at + 1].repaired_before]
        total = Formula("+".join(totals[at] for at in paid), sum(events[at].total_cost for at in paid))
        last = events[-1]
        cells = [
            last.building,
            last.scenario,
            last.name,
            say.term(f"verdict_{last.verdict}"),
            (total, estimate.money),
        ]
        cells.append(number[last.scenario])
        if _is_generated(last):
            summary.reserve(1)
            cells += [say("screening"), (Formula(f"E{summary.row + 1}", total.value), estimate.money)]
        row = summary.add(cells)
        last_rows[summary.sheets[-1].name] = row
    _add_totals(estimate, results, number, last_rows)
    unpriced = is_lower_bound(results.buildings)
    notes = LeftOut.of(results.run).sentences(say) + [say("screening_many")] * estimate.has_screening
    notes += [say("errs_together")] * bool(len(results.sites))
    notes += [say("lower_bounds", results.buildings["building"][unpriced].nunique())] * bool(unpriced.any())
    for note in ("", *notes, *cautions(results.run, set(results.bill["item"]), say), say("edit_note")):
        summary.add([note])
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None
    return stream.getvalue()
