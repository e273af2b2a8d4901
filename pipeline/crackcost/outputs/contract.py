"""One state's repair as a bill that can be multiplied out. The report, the workbook and the claim all print this one.

The result tables keep their quantities unrounded, so that a small change of input makes a small change there.
"""

import math
from collections.abc import Mapping
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from crackcost.case.repair_items import TRADES, trade_of
from crackcost.settings import CostSettings
from crackcost.stages.bill.costs import bill_of

Item = Mapping[str, Any]  # of `prices.items` in run.json
LEAST_QUANTITY = 0.01
PRICE_STEP_JPY = 1000
OVERHEADS = ("temporary_works", "site_management", "general_overhead")
SUM_AFTER = {"temporary_works": "net_cost", "site_management": "prime_cost", "general_overhead": "price"}


class Line(NamedTuple):
    item: int
    trade: str
    quantity: float  # of a lump sum, 1
    unit_price: float
    amount: float


def rounded(value: float, decimals: int, rule: str = ROUND_HALF_UP) -> float:
    """As a spreadsheet rounds: on 15 digits, and a half away from zero."""
    return float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -decimals, rule))


def decimals_of(run: Mapping[str, Any]) -> int:
    return 0 if run["prices"]["currency"] == "JPY" else 2


def trade_of_item(item: Item) -> str:
    return trade_of(item["method"], item["width_from_mm"] is not None)


def billed_quantity(quantity: float, unit: str) -> float:
    """Things are whole. A volume, and anything below 1, has two decimals and is never 0.00; the rest has one."""
    if unit == "each":
        return rounded(quantity, 0)
    return max(rounded(quantity, 2), LEAST_QUANTITY) if unit == "m3" or quantity < 1 else rounded(quantity, 1)


def amount_of(quantity: float, unit_price: float, decimals: int) -> float:
    return rounded(rounded(quantity * unit_price, 6), decimals, ROUND_DOWN)


def lines_of(quantities: Mapping[int, float], run: Mapping[str, Any]) -> list[Line]:
    """By trade. `quantities` are by item, and that of a lump sum is its amount."""
    lines, decimals = [], decimals_of(run)
    for at, exact in quantities.items():
        item = run["prices"]["items"][at]
        if item["unit"] == "sum":
            quantity, unit_price = 1.0, rounded(exact, decimals)
        else:
            quantity, unit_price = billed_quantity(exact, item["unit"]), item["unit_price"]
        if quantity and (unit_price or item["unit"] != "sum"):
            lines.append(Line(at, trade_of_item(item), quantity, unit_price, amount_of(quantity, unit_price, decimals)))
    return sorted(lines, key=lambda line: (TRADES.index(line.trade), line.item))


def charges_on(lines: list[Line], duration_months: float, run: Mapping[str, Any]) -> dict[str, float]:
    """The columns of `buildings` from `direct_cost` to `total_cost`, for these lines.

    In yen the price before tax is rounded down to thousands, out of the general overheads, as is the custom.
    """
    decimals, direct = decimals_of(run), math.fsum(line.amount for line in lines)
    costs = CostSettings.model_validate(run["settings"]["costs"])
    costs = costs.model_copy(update={"duration_months": duration_months})
    bill = vars(bill_of(np.array([direct]), np.zeros(1), costs, 10**decimals))
    charges = {name: float(bill[name][0]) for each in OVERHEADS for name in (f"{each}_rate", f"{each}_cost")}
    price = direct + math.fsum(charges[f"{name}_cost"] for name in OVERHEADS)
    if not decimals and (odd := price % PRICE_STEP_JPY) <= charges["general_overhead_cost"]:
        charges["general_overhead_cost"] -= odd
        price -= odd
    tax = amount_of(price, costs.tax_rate, decimals)
    return charges | {"direct_cost": direct, "tax": tax, "total_cost": round(price + tax, decimals)}


def quantities_by_item(bill: pd.DataFrame) -> dict[int, float]:
    """Of one state's rows of `bill`."""
    return dict(zip(bill["item"].tolist(), bill["quantity"].mask(bill["unit"] == "sum", bill["cost"]), strict=True))
