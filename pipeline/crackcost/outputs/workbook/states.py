"""The states of single runs, and their quantities. A state is a building after one event of one scenario."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from crackcost.outputs.contract import OVERHEADS
from crackcost.outputs.screening import is_screening
from crackcost.results import Results, is_lower_bound

KEYS = ["building", "scenario", "event"]
NONSTRUCTURAL = ("nonstructural_drift_cost", "nonstructural_acceleration_cost")
PRICED = ("quantity", "unit", "unit_price", "cost")
_COLUMNS = [
    *(*KEYS, "name", "repaired_before", "rating", "verdict", "cost_basis", "floor_area_m2", "duration_months"),
    *("direct_cost", "tax", "total_cost", *(f"{name}_{part}" for name in OVERHEADS for part in ("rate", "cost"))),
]
_LATER_COLUMNS = ["inventory", "near_limit", *NONSTRUCTURAL]

State = Any  # a row of a table of states; its Index is its number
Quantities = dict[int, dict[int, float]]  # by state and item


def run_states(results: Results) -> pd.DataFrame:
    stored = results.columns("buildings")
    states = results.table("buildings", columns=_COLUMNS + [name for name in _LATER_COLUMNS if name in stored])
    states = states.assign(**{name: np.nan for name in NONSTRUCTURAL if name not in stored})
    # An event's bill is a state. A scenario pays for the last one, and for each that was repaired.
    is_last = ~states.duplicated(["building", "scenario"], keep="last")
    return states.assign(
        is_last=is_last,
        is_paid=is_last | states["repaired_before"].shift(-1, fill_value=False),
        is_replaced=states["cost_basis"] == "replacement",
        is_screening=is_screening(states),
        is_lower_bound=is_lower_bound(states),
        is_close=states["near_limit"] != "" if "near_limit" in stored else False,
        is_expected=False,
    )


def bill_lines(results: Results, states: pd.DataFrame) -> pd.DataFrame:
    """The rows of `bill` of these states, each with its `state`."""
    bill = results.table("bill", list(states["building"].unique()), [*KEYS, "item", *PRICED, "resin_l"])
    lines = sums_as_money(bill).merge(states[KEYS].reset_index(names="state"))
    return lines[["state", "item", "quantity", "resin_l"]]


def quantities_of(lines: pd.DataFrame) -> Quantities:
    quantities: Quantities = defaultdict(dict)
    for state, item, quantity in zip(*(lines[name].tolist() for name in ("state", "item", "quantity")), strict=True):
        quantities[state][item] = quantity
    return quantities


def sums_as_money(lines: pd.DataFrame) -> pd.DataFrame:
    """The tables give a lump sum as one at its amount. The price list has it at 1, so its amount is its quantity."""
    is_sum = lines["unit"] == "sum"
    return lines.assign(
        quantity=lines["quantity"].mask(is_sum, lines["cost"]), unit_price=lines["unit_price"].mask(is_sum, 1)
    )
