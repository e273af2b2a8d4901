"""A claim's figures: each school's blocks in rounded quantities, and who pays what."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from crackcost.case.repair_items import LEAST_CHARGE, REBUILD, SITE_WORK
from crackcost.errors import Fault, InputError
from crackcost.messages import Message
from crackcost.outputs import contract
from crackcost.outputs.figures import case_figures, costliest
from crackcost.outputs.reports.common import of_last_state
from crackcost.resources import config
from crackcost.results import Results
from crackcost.settings import ClaimSettings

_SCHOOL = re.compile(r".*?(学校(?!法人|給食)|高校|幼稚園|\bSchool\b(\s+(No\.?\s*|#)\d+)?)(\s*\S*分校)?")
_FOLLOWING = ("scaffold", "finish_paint", "finish_tile", "ceiling_services", *SITE_WORK)


@dataclass(frozen=True)
class Block:
    """A building after the last event of its case. The tables hold its rows of that state."""

    state: pd.Series
    case: str
    is_example: bool  # its case has other outcomes too
    bill: pd.DataFrame
    repairs: pd.DataFrame
    inspections: pd.DataFrame
    lines: list[contract.Line]

    @property
    def label(self) -> str:
        building, name = self.state["building"], self.state["name"]
        return str(name if name.startswith(building) else f"{building} {name}")

    @property
    def is_replaced(self) -> bool:
        return bool(self.state["cost_basis"] == "replacement")

    @property
    def amount(self) -> float:
        return math.fsum(line.amount for line in self.lines)

    @property
    def direct_work(self) -> pd.DataFrame:
        """The rows of `repairs` that are work on cracks and concrete. Scaffolds and finishes follow from them."""
        return self.repairs[~self.repairs["method"].isin((*_FOLLOWING, LEAST_CHARGE, REBUILD))]

    @property
    def unmeasured(self) -> pd.DataFrame:
        work = self.direct_work
        return work[work["basis"] != "measured"] if "basis" in work else work


class Amounts(NamedTuple):
    """In the order of the claim."""

    direct_cost: float
    overheads: float
    price: float
    tax: float
    replacements: float
    works_cost: float
    administration: float
    claimed: float
    state_share: float
    owner_share: float


class School(NamedTuple):
    name: str
    blocks: list[Block]
    amounts: Amounts
    is_below_least: bool


class Draft(NamedTuple):
    results: Results
    terms: ClaimSettings
    schools: list[School]
    uninspected: list[str]  # schools that are left out

    @property
    def subsidy_rate(self) -> float:
        return _subsidy_rate(self.terms)

    @property
    def blocks(self) -> list[Block]:
        return [block for school in self.schools for block in school.blocks]


def _subsidy_rate(terms: ClaimSettings) -> float:
    borne, of = config("claim")["subsidy_rate"]
    return float(borne / of if terms.subsidy_rate is None else terms.subsidy_rate)


def draft_claim(results: Results, terms: ClaimSettings, wanted: list[str] | None = None) -> Draft:
    """Of the wanted buildings or schools; or else of the schools that were inspected, and of all if none was."""
    events = results.buildings
    buildings = events.drop_duplicates("building").set_index("building")
    school = _schools_of(buildings)
    is_seen = events["source"] == "survey"
    is_seen |= events.get("inspected_share", 0) > 0
    left_out: list[str] = []
    if wanted:
        chosen = school[school.index.isin([each for name in wanted for each in _named(name, buildings, school)])]
    else:
        is_school = buildings.reindex(columns=["use"])["use"] == "school"
        chosen = school[school.isin(school[is_school])] if is_school.any() else school
        is_visited = chosen.isin(chosen[chosen.index.isin(events["building"][is_seen])])
        if is_visited.any():
            chosen, left_out = chosen[is_visited], list(chosen[~is_visited].unique())
    if len(chosen) > (most := config("claim")["most_buildings"]):
        raise InputError(Fault("--building", Message("claim_too_large", count=len(chosen), most=most)))
    figures = case_figures(results, list(chosen.index))
    # What was seen goes before what might have happened.
    seen = set(events.loc[is_seen, ["building", "scenario"]].itertuples(index=False, name=None))
    of_seen = pd.Series(
        [key in seen for key in zip(figures["building"], figures["example"], strict=True)], figures.index
    )
    figures = costliest(figures[of_seen | ~of_seen.groupby(figures["building"]).transform("any")])
    blocks = {row["building"]: _block(results, row) for _, row in figures.iterrows()}
    schools = [
        _school(str(name), [blocks[building] for building in own.index], terms, results.run)
        for name, own in chosen.groupby(chosen, sort=False)
    ]
    return Draft(results, terms, schools, left_out)


def _schools_of(buildings: pd.DataFrame) -> pd.Series:
    """A ledger may have the block in the name: 第二小学校 校舎. Two towns' schools of one name stay apart."""
    facilities = buildings.get("facility", buildings["name"]).astype(str)
    school = facilities.map(lambda name: found[0] if (found := _SCHOOL.match(name)) else name)
    town = buildings.get("municipality", pd.Series("", buildings.index)).astype(object).fillna("")
    has_namesake = town.where(town != "").groupby(school).transform("nunique") > 1
    return school.mask(has_namesake & (town != ""), school + " (" + town + ")")


def _loosely(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _named(name: str, buildings: pd.DataFrame, school: pd.Series) -> list[str]:
    for names in (buildings.index.to_series(), buildings["name"], school):
        if len(found := names[names.map(_loosely) == _loosely(name)]):
            return list(found.index)
    raise InputError(
        Fault("--building", Message("no_such_result_building", choices=list(school.index[:10])), value=name)
    )


def _block(results: Results, case: pd.Series) -> Block:
    scenarios = results.table("scenarios", [case["building"]], scenarios=[case["example"]])
    state, bill, repairs = (
        of_last_state(results, scenarios.iloc[0], name) for name in ("buildings", "bill", "repairs")
    )
    inspections = results.table("inspections", [case["building"]], scenarios=[case["example"]])
    is_example = bool(case["is_integrated"] or case["total_cost_p90"] > case["total_cost_p10"])
    lines = contract.lines_of(contract.quantities_by_item(bill), results.run)
    return Block(state.iloc[0], case["case"], is_example, bill, repairs, inspections, lines)


def _school(name: str, blocks: list[Block], terms: ClaimSettings, run: dict[str, Any]) -> School:
    decimals = contract.decimals_of(run)
    direct, replacements = (
        math.fsum(block.amount for block in blocks if block.is_replaced == is_replaced) for is_replaced in (False, True)
    )
    overheads = contract.amount_of(direct, terms.overhead_rate or 0, decimals)
    price = direct + overheads
    price -= 0 if decimals or price < contract.PRICE_STEP_JPY else price % contract.PRICE_STEP_JPY
    tax = contract.amount_of(price, run["settings"]["costs"]["tax_rate"], decimals)
    works = price + tax + replacements
    administration = contract.amount_of(works, terms.administration_rate or 0, decimals)
    claimed, is_below = works + administration, works < (terms.least_amount or 0)
    borne = 0.0 if is_below else contract.amount_of(claimed, _subsidy_rate(terms), decimals)
    amounts = Amounts(
        direct, overheads, price, tax, replacements, works, administration, claimed, borne, claimed - borne
    )
    return School(name, blocks, amounts, is_below)
