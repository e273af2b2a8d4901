"""Which states the bill is made of."""

from typing import Any

import pandas as pd

from crackcost.groups import with_cases
from crackcost.outputs import contract
from crackcost.outputs.figures import case_figures, costliest
from crackcost.outputs.screening import is_screening
from crackcost.outputs.workbook.expected import expected_bill, expected_states, repair_lines
from crackcost.outputs.workbook.states import NONSTRUCTURAL, bill_lines, quantities_of, run_states
from crackcost.results import Results

DETAILED_BUILDINGS = 100
_KEYS = ["building", "case"]
_SCENARIO_COLUMNS = [
    *("building", "scenario", "group", "rating", "verdict"),
    *("total_cost", "total_cost_with_nonstructural"),
]


class Scope:
    """The bill holds each building's costliest case, as its report does.

    A group whose scenarios differ is one state of expected values. Any other case has the states of its scenario.
    Each state of the bill that is paid for is a work (種目).
    """

    def __init__(self, results: Results, decimals: int) -> None:
        stored = results.columns("scenarios")
        self.scenarios = with_cases(results.table("scenarios", columns=[n for n in _SCENARIO_COLUMNS if n in stored]))
        runs = run_states(results)
        self.figures = case_figures(results).reset_index(drop=True)
        self.cases = cases = _cases(self.figures, self.scenarios, runs)
        self.chosen = cases[cases["in_bill"]]
        self.has_expected = bool(self.chosen["is_expected"].any())
        self.is_large = len(self.chosen) > DETAILED_BUILDINGS

        shown = cases[[*_KEYS, "example"]].rename(columns={"example": "scenario"}).reset_index(names="case_row")
        runs = runs.merge(shown)
        is_example = runs["case_row"].map(cases["is_expected"])
        examples = runs[is_example & runs["is_paid"] & runs["case_row"].map(cases["in_bill"])]
        self.examples = examples.assign(case=examples["scenario"])  # each speaks for itself, not for its group
        groups = cases[cases["is_expected"]]
        bill = expected_bill(results, groups)
        expected = expected_states(groups, bill, results.run["settings"]["costs"], decimals)
        states = pd.concat([runs[~is_example], expected]).sort_values("case_row", kind="stable", ignore_index=True)
        states["is_work"] = states["case_row"].map(cases["in_bill"]) & states["is_paid"]

        works = states[states["is_work"] & (states["total_cost"] > 0)]
        repairs = works["total_cost"].mask(works["is_replaced"], 0) - works["expected_replacement"].fillna(0)
        repairs = repairs.groupby(works["building"], sort=False).sum()
        self.detailed: list[str] = list(repairs.nlargest(DETAILED_BUILDINGS).index)
        states["is_detailed"] = states.index.isin(works.index) & states["building"].isin(self.detailed)
        self.nonstructural = _nonstructural_columns(states)

        of_groups = states.loc[states["is_expected"], ["case_row"]].reset_index(names="state")
        of_runs = bill_lines(results, states[~states["is_expected"]])
        self.bill = pd.concat([of_runs, repair_lines(bill).merge(of_groups)[["state", "item", "quantity"]]])
        self.quantities = quantities_of(self.bill)
        self.states = self._as_contracts(states, results.run)
        self.works = self.states[states["is_work"]]

    def _as_contracts(self, states: pd.DataFrame, run: dict[str, Any]) -> pd.DataFrame:
        """A single repair that has a breakdown is billed in rounded quantities, and so differs from its estimate."""
        is_contract = states["is_detailed"] & ~states["is_expected"] & ~states["is_replaced"]
        charges = {}
        for state, months in states["duration_months"][is_contract].items():
            lines = contract.lines_of(self.quantities[state], run)
            self.quantities[state] = {line.item: self.quantities[state][line.item] for line in lines}
            charges[state] = contract.charges_on(lines, months, run)
        billed = states.assign(is_contract=is_contract)
        billed.update(pd.DataFrame.from_dict(charges, orient="index"))
        return billed.assign(to_estimate=states["total_cost"] - billed["total_cost"])

    def items_of(self, states: pd.Series) -> list[int]:
        """The price items that the flagged states use."""
        return sorted(set(self.bill["item"][states.to_numpy()[self.bill["state"]]].tolist()))


def _cases(cases: pd.DataFrame, scenarios: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    costs = scenarios.groupby(_KEYS)[[name for name in scenarios.columns if name.startswith("total_cost")]]
    differs = (costs.max() > costs.min()).any(axis=1).rename("differs")
    facts = runs.drop_duplicates("building").set_index("building")[["name", "floor_area_m2"]]
    cases = cases.join(differs, on=_KEYS).join(facts, on="building")
    return cases.assign(
        is_expected=cases["is_integrated"] | cases["differs"],
        is_screening=is_screening(cases),
        in_bill=cases.index.isin(costliest(cases).index),
    )


def _nonstructural_columns(states: pd.DataFrame) -> list[str]:
    """A run has its loss by cause, and a group only as one sum."""
    kinds = (NONSTRUCTURAL, ("nonstructural_expected_cost",))
    return [name for names in kinds if (states[list(names)] > 0).any(axis=None) for name in names]
