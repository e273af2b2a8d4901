"""Which states the bill is made of. A state is a building after one event of one scenario."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from crackcost.groups import shown_scenarios, summarise, with_cases
from crackcost.outputs.screening import is_screening
from crackcost.outputs.workbook.words import Words
from crackcost.results import Results, is_lower_bound

DETAILED_BUILDINGS = 100
NONSTRUCTURAL = ("nonstructural_drift_cost", "nonstructural_acceleration_cost")
OVERHEADS = ("temporary_works", "site_management", "general_overhead")
PRICED = ("quantity", "unit", "unit_price", "cost")
_KEYS = ["building", "scenario", "event"]
_COLUMNS = [
    *(*_KEYS, "name", "repaired_before", "rating", "verdict", "cost_basis", "floor_area_m2", "duration_months"),
    *("direct_cost", "tax", "total_cost", *(f"{name}_{part}" for name in OVERHEADS for part in ("rate", "cost"))),
]
_LATER_COLUMNS = ["inventory", "near_limit", *NONSTRUCTURAL]

State = Any  # a row of Scope.states; its Index is its number


class Scope:
    """The bill holds, of each building, the scenario that its report shows: the middle one of the costliest case.

    Each state of that scenario which is paid for is a work (種目).
    """

    def __init__(self, results: Results) -> None:
        self.scenarios = with_cases(results.scenarios)
        cases = summarise(self.scenarios)
        self.cases_per_building = int(cases.groupby("building").size().max())
        self.chosen = shown_scenarios(self.scenarios)
        self.costliest = cases[rows_among(cases, self.chosen, ["building", "case"])]
        self.has_means = bool((self.costliest["scenarios"] > 1).any())

        states = _states(results)
        is_chosen = rows_among(states, self.chosen, ["building", "scenario"])
        states["is_work"] = is_chosen & states["is_paid"]
        works = states[states["is_work"] & (states["direct_cost"] > 0)]
        repairs = works["total_cost"].where(~works["is_replaced"], 0).groupby(works["building"], sort=False).sum()
        self.detailed: list[str] = list(repairs.nlargest(DETAILED_BUILDINGS).index)
        self.undetailed = len(repairs) - len(self.detailed)
        states["is_detailed"] = states.index.isin(works.index) & states["building"].isin(self.detailed)
        unpriced = states[states["is_paid"] & states["is_lower_bound"]].merge(self.scenarios[[*_KEYS[:2], "case"]])
        self.mean_is_lower_bound = not unpriced.merge(self.costliest[["building", "case"]]).empty
        self.states, self.works = states, states[states["is_work"]]

        bill = sums_as_money(results.table("bill", columns=[*_KEYS, "item", *PRICED, "resin_l"]))
        self.bill = bill.merge(states[_KEYS].reset_index(names="state")).drop(columns=_KEYS)
        self.quantities: dict[int, dict[int, float]] = defaultdict(dict)  # by state and item
        for state, item, quantity in zip(*(self.bill[n].tolist() for n in ("state", "item", "quantity")), strict=True):
            self.quantities[state][item] = quantity

    def items_of(self, states: pd.Series) -> list[int]:
        """The price items that the flagged states use."""
        return sorted(set(self.bill["item"][states.to_numpy()[self.bill["state"]]].tolist()))


def _states(results: Results) -> pd.DataFrame:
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
    )


def sums_as_money(lines: pd.DataFrame) -> pd.DataFrame:
    """The tables give a lump sum as one at its amount. The price list has it at 1, so its amount is its quantity."""
    is_sum = lines["unit"] == "sum"
    return lines.assign(
        quantity=lines["quantity"].mask(is_sum, lines["cost"]), unit_price=lines["unit_price"].mask(is_sum, 1)
    )


def rows_among(table: pd.DataFrame, others: pd.DataFrame, keys: list[str]) -> np.ndarray:
    return np.asarray(pd.MultiIndex.from_frame(table[keys]).isin(pd.MultiIndex.from_frame(others[keys])))


def building_label(state: State) -> str:
    return str(state.name if state.name == state.building else f"{state.building} {state.name}")


def work_heading(state: State, say: Words) -> str:
    return say("bracketed", building_label(state), say.joined(when(state, say), marks(state, say)))


def when(state: State, say: Words) -> str:
    return say.joined(
        say("state", state.scenario, state.event), say("on_the_way") * (state.is_paid and not state.is_last)
    )


def marks(state: State, say: Words) -> str:
    return say.joined(say("screening") * state.is_screening, say("lower_bound") * state.is_lower_bound)
