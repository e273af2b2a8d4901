"""The portfolio's totals by case and by method of repair."""

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable, styled
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_CASES_SHOWN = 12


def by_case(totals: pd.DataFrame, flags: list[str], say: Wording) -> DataTable:
    """`totals` is from case_totals."""
    ranges = [column for column in totals if column.startswith("total_cost_p")]
    has_screening = bool(totals["screening_buildings"].any())
    rows = [
        [
            row["case"],
            f"{row['buildings']:,}",
            *(say.amount(row[column]) for column in ("total_cost", *ranges)),
            *[share_text(row["screening_cost"], row["total_cost"], say)] * has_screening,
        ]
        for row in totals.head(_CASES_SHOWN).to_dict("records")
    ]
    total = say.in_currency("total")
    heads = [(say("case"), "text"), *styled("number", say("buildings"), total, *(name[-3:].upper() for name in ranges))]
    heads += [(say("screening_part"), "number")] * has_screening
    return DataTable(heads, rows, more=" ・ ".join(filter(None, [common.more(len(totals), len(rows), say), *flags])))


def by_method(
    results: Results, bill: pd.DataFrame, states: pd.DataFrame, total: float, flags: list[str], say: Wording
) -> DataTable:
    """Each state's bill counts once over the number of scenarios in its case."""
    bill = bill.merge(states.rename(columns={"last_event": "event"})[["building", "scenario", "event", "scenarios"]])
    items = results.run["prices"]["items"]
    lines = bill[["quantity", "cost"]].div(bill["scenarios"], axis=0).groupby(bill["item"]).sum()
    *amounts, rest = common.rounded_to_add_up(
        [*lines["cost"], max(total - lines["cost"].sum(), 0)], total, say.decimals
    )
    rows = [
        [say.item(items[item]), say.number(quantity, 1), say.term(items[item]["unit"]), say.amount(amount)]
        for item, quantity, amount in zip(lines.index, lines["quantity"], amounts, strict=True)
    ]
    rows += [
        [say("overheads_and_tax"), "", "", say.amount(rest)],
        [" ・ ".join([say("total"), *flags]), "", "", say.amount(total)],
    ]
    heads = [
        (say("item"), "text"),
        (say("quantity"), "number"),
        (say("unit"), "word"),
        (say.in_currency("amount"), "number"),
    ]
    return DataTable(heads, rows, [len(rows) - 1])
