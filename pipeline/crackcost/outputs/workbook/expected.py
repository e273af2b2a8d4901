"""A group's expected bill as one state: its expected repair, and beside it the chance of a replacement."""

from typing import Any

import numpy as np
import pandas as pd

from crackcost.case.repair_items import REBUILD
from crackcost.groups import CHARGES
from crackcost.outputs.contract import OVERHEADS
from crackcost.results import Results

_KEYS = ["building", "case"]
GUARD_DECIMALS = 4  # an amount is first rounded to so many more, so that binary fractions cannot tip it


def expected_bill(results: Results, cases: pd.DataFrame) -> pd.DataFrame:
    """The rows of `group_bill` of these cases, each with the index of its case as `case_row`."""
    bill = results.table("group_bill", columns=["building", "group", "method", "quantity", "unit", "cost", "item"])
    return bill.rename(columns={"group": "case"}).merge(cases[_KEYS].reset_index(names="case_row"))


def repair_lines(bill: pd.DataFrame) -> pd.DataFrame:
    """A lump sum's quantity is its amount."""
    lines = bill[(bill["item"] >= 0) & (bill["method"] != REBUILD)]
    return lines.assign(quantity=lines["quantity"].mask(lines["unit"] == "sum", lines["cost"]))


def expected_states(cases: pd.DataFrame, bill: pd.DataFrame, costs: dict[str, Any], decimals: int) -> pd.DataFrame:
    """A row per case, with the amounts that the sheet's formulas give. `costs` are the settings of that name.

    MLIT's rates fall as a work grows, so they would not give the expected overheads from the expected direct cost.
    An effective rate does: the expected overhead over the expected sum before it.
    """

    def summed(lines: pd.DataFrame, column: str = "cost") -> pd.Series:
        return lines.groupby("case_row")[column].sum().reindex(cases.index, fill_value=0.0)

    def whole(amounts: pd.Series) -> pd.Series:
        return np.floor((amounts * 10**decimals).round(GUARD_DECIMALS) + 0.5) / 10**decimals

    rebuilding, direct = bill[bill["method"] == REBUILD], summed(repair_lines(bill))
    columns: dict[str, Any] = {}
    exact_base, base = direct, direct
    for name, column in CHARGES.items():
        exact = summed(bill[(bill["item"] < 0) & (bill["method"] == name)])
        is_effective = name in OVERHEADS and costs["overheads"] != "flat"
        rate = (exact / exact_base).fillna(0) if is_effective else costs[f"{name}_rate"]
        columns |= {f"{name}_rate": rate, column: whole(base * rate)}
        exact_base, base = exact_base + exact, base + columns[column]
    chance = summed(rebuilding, "quantity")
    replacement_cost = (summed(rebuilding) / chance).round(decimals + GUARD_DECIMALS).fillna(0)
    replacement = whole(chance * replacement_cost)
    return cases[[*_KEYS, "name", "floor_area_m2", "is_screening"]].assign(
        **columns,
        case_row=cases.index,
        direct_cost=direct,
        chance=chance,
        replacement_cost=replacement_cost,
        expected_replacement=replacement,
        total_cost=base + replacement,
        nonstructural_expected_cost=whole(cases["nonstructural_cost"]),
        is_lower_bound=cases["lower_bound"],
        **dict.fromkeys(("is_expected", "is_last", "is_paid"), True),
        **dict.fromkeys(("is_replaced", "is_close"), False),
    )
