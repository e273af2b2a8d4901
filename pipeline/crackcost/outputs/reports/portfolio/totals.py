"""The portfolio's totals by case and by method of repair."""

import pandas as pd

from crackcost.groups import with_cases
from crackcost.outputs.figures import stock_figures
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.reports.portfolio.columns import Column, table_of
from crackcost.outputs.screening import is_screening, share_text
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_CASES_SHOWN = 12
_AMOUNTS = ["quantity", "cost"]


def by_case(results: Results, figures: pd.DataFrame, flags: list[str], say: Wording) -> DataTable:
    """`figures` has every row of `case_figures`."""
    names = list(figures["case"].unique())
    cases = [figures[figures["case"] == name] for name in names[:_CASES_SHOWN]]
    sums = [stock_figures(results, rows) for rows in cases]
    columns = [
        Column(say("case"), "text", names[:_CASES_SHOWN]),
        Column(say("buildings"), "number", [f"{each.buildings:,}" for each in sums]),
    ]
    if (figures["nonstructural_cost"] > 0).any():
        structures = [say.amount(each.total_cost) for each in sums]
        columns.append(Column(say.in_currency("stock_structure"), "number", structures))
    columns.append(Column(say.in_currency("stock_sum"), "number", [say.amount(each.budget_cost) for each in sums]))
    columns.append(Column(say("cost_range"), "number", [each.budget_range.cell(say) for each in sums]))
    if is_screening(figures).any():
        costs = [(rows["budget_cost"][is_screening(rows)].sum(), rows["budget_cost"].sum()) for rows in cases]
        columns.append(Column(say("screening_part"), "number", [share_text(*pair, say) for pair in costs]))
    more = " ・ ".join(filter(None, [common.more(len(names), len(cases), say), *flags]))
    return table_of(columns)._replace(more=more)


def by_method(
    results: Results, table: pd.DataFrame, last_state_only: bool, flags: list[str], say: Wording
) -> DataTable:
    """The expected quantities of the cases in `table`, which add up to its `total_cost` and `budget_cost`."""
    lines = _bill_lines(results, table, last_state_only).groupby("item")[_AMOUNTS].sum()
    items, structure, total = results.run["prices"]["items"], table["total_cost"].sum(), table["budget_cost"].sum()
    charges = max(structure - lines["cost"].sum(), 0)
    *amounts, charges = common.rounded_to_add_up([*lines["cost"], charges], structure, say.decimals)
    rows = [
        [say.item(items[item]), _quantity(quantity, say), say.term(items[item]["unit"]), say.amount(amount)]
        for item, quantity, amount in zip(lines.index, lines["quantity"], amounts, strict=True)
    ]
    rows.append([say("overheads_and_tax"), "", "", say.amount(charges)])
    strong = [len(rows)]
    if parts := round(total, say.decimals) - round(structure, say.decimals):
        rows.append([say("stock_structure"), "", "", say.amount(structure)])
        rows.append([say("stock_nonstructural"), "", "", say.amount(parts)])
        strong.append(len(rows))
    rows.append([" ・ ".join([say("total"), *flags]), "", "", say.amount(total)])
    heads = [(say("item"), "text"), (say("quantity"), "number"), (say("unit"), "word")]
    return DataTable([*heads, (say.in_currency("amount"), "number")], rows, strong)


def _quantity(quantity: float, say: Wording) -> str:
    return "< 0.1" if 0 < quantity < 0.05 else say.number(quantity, 1)


def _bill_lines(results: Results, table: pd.DataFrame, last_state_only: bool) -> pd.DataFrame:
    """From `group_bill` where that has them; else from the bill of each scenario, by its share of the case."""
    is_group = (table["group"] == table["case"]) & ~(last_state_only & (table["paid_between_cost"] > 0))
    expected = results.table("group_bill", columns=["building", "group", "item", *_AMOUNTS])
    expected = expected[expected["item"] >= 0].merge(table.loc[is_group, ["building", "group"]])
    if is_group.all():
        return expected
    others, keys = table.loc[~is_group, ["building", "case", "scenarios"]], ["building", "scenario", "event"]
    buildings = list(others["building"])
    stored = [name for name in ("group", "position", "repaired_before") if name in results.columns("buildings")]
    events = with_cases(results.table("buildings", buildings, [*keys, *stored]))
    ends_state = (events["position"] == 0) | (events["repaired_before"] & (not last_state_only))
    paid = events[ends_state.shift(-1, fill_value=True)]
    # A scenario that was asked for on its own is a case of its own, whatever its group.
    paid = pd.concat([paid, paid.assign(case=paid["scenario"])[paid["group"] != ""]])
    bill = results.table("bill", buildings, [*keys, "item", *_AMOUNTS]).merge(paid[[*keys, "case"]].merge(others))
    return pd.concat([expected, bill.assign(**bill[_AMOUNTS].div(bill["scenarios"], axis=0))])
