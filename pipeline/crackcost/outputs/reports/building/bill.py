"""The bill of quantities, exact to the yen, and the prices behind it."""

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    DataTable,
    styled,
)
from crackcost.outputs.wording import Wording
from crackcost.results import Results

NONSTRUCTURAL = ("nonstructural_drift_cost", "nonstructural_acceleration_cost", "total_cost_with_nonstructural")


def has_nonstructural(last: pd.Series) -> bool:
    return bool(last.get("total_cost_with_nonstructural", 0) > last["total_cost"])


def bill_table(results: Results, bill: pd.DataFrame, last: pd.Series, say: Wording) -> DataTable:
    items = results.run["prices"]["items"]
    amounts = common.rounded_to_add_up(bill["cost"], last["direct_cost"], say.decimals)
    rows = [
        [
            *(say.item(items[line.item]), say.number(line.quantity, 2), say.term(line.unit)),
            *(say.amount(line.unit_price), say.amount(amount)),
            *(say.number(line.resin_l, 1) if line.resin_l else "", say.number(line.worker_days, 1)),
        ]
        for line, amount in zip(bill.itertuples(), amounts, strict=True)
    ]

    def summary(label: str, amount: float, rate: float | None = None) -> list[str]:
        return [label, "" if rate is None else say.per_cent(rate), "", "", say.amount(amount), "", ""]

    strong = [len(rows)]
    if last["cost_basis"] != "replacement":
        rows.append(summary(say("direct_cost"), last["direct_cost"]))
        for name in ("temporary_works", "site_management", "general_overhead"):
            rows.append(summary(say(name), last[f"{name}_cost"], last[f"{name}_rate"]))
        rows.append(summary(say("tax"), last["tax"], results.run["settings"]["costs"]["tax_rate"]))
    rows.append(summary(say("total"), last["total_cost"]))
    if has_nonstructural(last):
        strong.append(len(rows) - 1)
        rows += [summary(say(name), last[name]) for name in NONSTRUCTURAL]
    heads = [(say("item"), "text"), (say("quantity"), "number"), (say("unit"), "word")]
    heads += styled("number", say("unit_price"), say.in_currency("amount"), say("resin"), say("worker_days"))
    return DataTable(heads, rows, [*strong, len(rows) - 1], widths_pct=(43, 10, 6, 13, 13, 7.5, 7.5))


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
