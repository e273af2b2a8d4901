"""The bill of quantities, exact to the yen, and the prices behind it."""

import numpy as np
import pandas as pd

from crackcost.outputs import contract
from crackcost.outputs.bases import bases_by_item
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable, styled
from crackcost.outputs.wording import Wording
from crackcost.results import Results

REPLACEMENT = "replace_building"
_NONSTRUCTURAL = ["nonstructural_drift_cost", "nonstructural_acceleration_cost"]


def has_nonstructural(case: pd.Series) -> bool:
    return bool(case["nonstructural_cost"] > 0)


class _Bill:
    """Every sum is that of the lines above it, as they are printed."""

    def __init__(self, say: Wording, further_heads: list[tuple[str, str]]) -> None:
        self.say, self.further_heads, self.so_far = say, further_heads, 0.0
        self.total_key = "total"
        self.rows: list[list[str]] = []
        self.strong: list[int] = []

    def line(self, label: str, amount: float, measures: tuple[str, str, str] = ("", "", ""), *further: str) -> None:
        """`measures` are the quantity, unit and unit price; `amount` is already rounded."""
        self.rows.append([label, *measures, self.say.amount(amount), *(further or [""] * len(self.further_heads))])
        self.so_far += amount

    def sum(self, key: str) -> None:
        self.strong.append(len(self.rows))
        self.rows.append([self.say(key), "", "", "", self.say.amount(self.so_far), *[""] * len(self.further_heads)])

    def lines_up_to(self, total: float, amounts: dict[str, float]) -> None:
        """A line for each key, rounded so that the bill reaches this total."""
        decimals = self.say.decimals
        rest = round(total, decimals) - self.so_far
        *first, _ = np.round(list(amounts.values()), decimals)
        for key, amount in zip(amounts, [*first, rest - sum(first)], strict=True):
            self.line(self.say(key), amount)

    def table(self, widths_pct: tuple[float, ...]) -> DataTable:
        say = self.say
        heads = [(say("item"), "text"), (say("quantity"), "number"), (say("unit"), "word")]
        heads += styled("number", say("unit_price"), say.in_currency("amount")) + self.further_heads
        return DataTable(heads, self.rows, self.strong, widths_pct=widths_pct)


def bill_table(
    results: Results, lines: pd.DataFrame, repairs: pd.DataFrame, last: pd.Series, case: pd.Series, say: Wording
) -> DataTable:
    """Of a scenario's last state, and then what else its row of case_figures holds."""
    items, bill = (
        results.run["prices"]["items"],
        _Bill(say, [*styled("number", say("resin"), say("worker_days")), (say("basis"), "text")]),
    )
    billed, by_item = contract.lines_of(contract.quantities_by_item(lines), results.run), lines.set_index("item")
    bases = bases_by_item(repairs, lines, say)
    for line in billed:
        item, resin_l = items[line.item], by_item["resin_l"][line.item]
        further = say.number(resin_l, 1) if resin_l else "", say.number(by_item["worker_days"][line.item], 1)
        bill.line(say.item(item), line.amount, measures_of(line, item["unit"], say), *further, bases[line.item])
    if last["cost_basis"] != "replacement":
        _add_charges(bill, contract.charges_on(billed, last["duration_months"], results.run), results)
    if round(last["total_cost"], say.decimals) != round(bill.so_far, say.decimals):
        bill.sum("works_cost")
        bill.lines_up_to(last["total_cost"], {"to_estimate": 0})
        bill.total_key = "estimate"
    is_paid_before = round(case["total_cost"] - last["total_cost"], say.decimals) > 0
    if is_paid_before:
        bill.sum("after_last_event")
        bill.lines_up_to(case["total_cost"], {"paid_on_the_way": case["total_cost"] - last["total_cost"]})
    _close(bill, case, {} if is_paid_before else last.reindex(_NONSTRUCTURAL).dropna().to_dict())
    return bill.table((35, 8, 5.5, 10.5, 13, 7, 7, 14))


def measures_of(line: contract.Line, unit: str, say: Wording) -> tuple[str, str, str]:
    """The quantity, the unit and the unit price, with every decimal that they have."""
    decimals = 0 if unit in ("each", "sum") else 2 if unit == "m3" or line.quantity < 1 else 1
    is_whole = round(line.unit_price, say.decimals) == round(line.unit_price, 6)
    price = say.amount(line.unit_price) if is_whole else say.number(line.unit_price, 6).rstrip("0")
    return say.number(line.quantity, decimals), say.term(unit), price


def _add_charges(bill: _Bill, charges: dict[str, float], results: Results) -> None:
    say = bill.say
    bill.sum("direct_cost")
    for name in contract.OVERHEADS:
        bill.line(say(name), charges[f"{name}_cost"], (say.per_cent(charges[f"{name}_rate"]), "", ""))
        bill.sum(contract.SUM_AFTER[name])
    bill.line(say("tax"), charges["tax"], (say.per_cent(results.run["settings"]["costs"]["tax_rate"]), "", ""))


def expected_bill_table(results: Results, lines: pd.DataFrame, case: pd.Series, say: Wording) -> DataTable:
    """Of a group's rows of `group_bill`: the repairs, and then the replacement, whose quantity is its chance."""
    items, bill = results.run["prices"]["items"], _Bill(say, styled("number", say("worker_days")))
    lines = lines.assign(amount=common.rounded_to_add_up(lines["cost"], case["total_cost"], say.decimals))
    lines = lines[lines["amount"] > 0]
    is_charge, is_replacement = lines["item"] < 0, lines["method"] == REPLACEMENT
    for line in lines[~is_charge & ~is_replacement].itertuples():
        measures = _quantity(line.quantity, say), say.term(line.unit), say.amount(items[line.item]["unit_price"])
        measures = ("", say.term(line.unit), "") if line.unit == "sum" else measures
        bill.line(say.item(items[line.item]), line.amount, measures, say.number(line.worker_days, 1))
    if bill.rows:
        bill.sum("direct_cost")
    for line in lines[is_charge].itertuples():
        bill.line(say(line.method), line.amount)
    for line in lines[is_replacement].itertuples():
        if bill.rows:
            bill.sum("all_repairs")
        measures = f"{_quantity(100 * line.quantity, say)} %", "", say.amount(line.cost / line.quantity)
        bill.line(say("replacement_by_chance"), line.amount, measures, "")
    _close(bill, case, {})
    return bill.table((47, 11, 6, 14, 14, 8))


def _quantity(value: float, say: Wording) -> str:
    """An expected quantity may be a small part of a unit."""
    if value < 0.0001:
        return "< 0.0001"
    return say.number(value, 2 if value >= 1 else 4)


def _close(bill: _Bill, case: pd.Series, nonstructural: dict[str, float]) -> None:
    """`nonstructural` has the kinds of that loss, where they can be told apart."""
    if not has_nonstructural(case):
        bill.sum(bill.total_key)
        return
    bill.sum("structure_total")
    bill.lines_up_to(case["budget_cost"], nonstructural or {"nonstructural_parts": case["nonstructural_cost"]})
    bill.sum("total_cost_with_nonstructural")


def prices_table(results: Results, bill: pd.DataFrame, say: Wording) -> DataTable:
    billed = set(bill["item"])
    rows = [
        [
            say.item(item),
            "–" if item["unit"] == "sum" else f"{say.amount(item['unit_price'])} / {say.term(item['unit'])}",
            say.source(item),
        ]
        for at, item in enumerate(results.run["prices"]["items"])
        if at in billed or item["width_from_mm"] is not None
    ]
    return DataTable(
        [(say("item"), "text"), (say.in_currency("unit_price"), "number"), (say("source"), "text")],
        rows,
        widths_pct=(42, 14, 44),
    )
