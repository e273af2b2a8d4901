"""The work on each member, gathered from the result tables for the schedule."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

import pandas as pd

from crackcost.case.member_kinds import TRAITS
from crackcost.outputs.bases import bases_by_item
from crackcost.outputs.member_roles import role_columns, with_roles
from crackcost.outputs.portions import ByPortion
from crackcost.outputs.wording import Wording
from crackcost.outputs.workbook.states import KEYS, Quantities, sums_as_money
from crackcost.outputs.workbook.words import Item
from crackcost.results import Results


@dataclass
class Member:
    name: str
    storey: int
    storey_name: str
    grid: str
    kind: str
    role: str
    count: int
    damage_class: int
    quantities: dict[int, float] = field(default_factory=dict)  # by item
    bases: set[str] = field(default_factory=set)


def scheduled_members(results: Results, states: pd.DataFrame, billed: Quantities) -> dict[int, list[Member]]:
    """By state, in the order of storey and grid line. An item is kept only if its members add up to the bill."""
    if not len(states):
        return {}
    results = ByPortion(results)
    buildings, scenarios = list(states["building"].unique()), list(states["scenario"].unique())
    keys = states[KEYS].reset_index(names="state")
    grids = _texts(results, "sections", "member", "grid", buildings)
    storey_names = _texts(results, "storeys", "storey", "storey_name", buildings)
    members: dict[int, dict[str, Member]] = defaultdict(dict)
    columns = [*KEYS, "member", "storey", "count", "damage_class", *role_columns(results)]
    for row in with_roles(results.table("members", buildings, columns, scenarios)).merge(keys).to_dict("records"):
        building, name = row["building"], row["member"]
        place = row["storey"], storey_names.get((building, row["storey"]), ""), grids.get((building, name), "")
        # A column that is loaded both ways has two rows.
        member = members[row["state"]].setdefault(name, Member(name, *place, row["kind"], row["role"], row["count"], 0))
        member.damage_class = max(member.damage_class, row["damage_class"])

    items = results.run["prices"]["items"]
    lines = sums_as_money(results.table("repairs", buildings, scenarios=scenarios)).merge(keys)
    for line in lines[lines["member"] != ""].itertuples():
        member = members[line.state][line.member]
        member.bases.add(getattr(line, "basis", ""))
        item = _item_of(line.method, line.unit_price, member, {at: items[at] for at in billed[line.state]})
        member.quantities[item] = member.quantities.get(item, 0) + line.quantity
    return {state: _agreeing(list(own.values()), billed[state]) for state, own in members.items()}


def bases_by_state(results: Results, states: pd.DataFrame, say: Wording) -> dict[int, dict[int, str]]:
    """Of each item's quantity."""
    if not len(states):
        return {}
    keys, buildings = states[KEYS].reset_index(names="state"), list(states["building"].unique())
    bill, repairs = (
        results.table(name, buildings, scenarios=list(states["scenario"].unique())).merge(keys).groupby("state")
        for name in ("bill", "repairs")
    )
    return {state: bases_by_item(repairs.get_group(state), lines, say) for state, lines in bill}


def _texts(results: Results, table: str, key: str, column: str, buildings: list[str]) -> dict[tuple[str, object], str]:
    """A result stored by an earlier release lacks these columns."""
    if column not in results.columns(table):
        return {}
    rows = results.table(table, buildings, ["building", key, column]).drop_duplicates()
    return {(building, name): text for building, name, text in rows.itertuples(index=False) if text}


def _item_of(method: str, unit_price: float, member: Member, billed: dict[int, Item]) -> int:
    """`repairs` names the method and not the item, and a price list can have a method in several rows."""
    fitting = [at for at, item in billed.items() if (item["method"], item["unit_price"]) == (method, unit_price)]
    # The member's own kind, or else the one that it is priced as.
    own, alike = (
        [at for at in fitting if kind in (billed[at]["kinds"] or [kind])]
        for kind in (member.kind, TRAITS[member.kind].priced_as)
    )
    # Of the rows for one width the last holds; a member's lines come narrowest first.
    by_width = list({billed[at]["width_from_mm"]: at for at in own or alike}.values())
    return next((at for at in by_width if at not in member.quantities), -1)


def _agreeing(members: list[Member], billed: dict[int, float]) -> list[Member]:
    whole = {
        item
        for item, quantity in billed.items()
        if math.isclose(math.fsum(member.quantities.get(item, 0) for member in members), quantity, rel_tol=1e-11)
    }
    for member in members:
        member.quantities = {item: quantity for item, quantity in member.quantities.items() if item in whole}
    return sorted((member for member in members if member.quantities), key=_place)


def _place(member: Member) -> tuple[int, bool, list[str]]:
    """X2 comes before X10, and members without a grid line come last."""
    return member.storey, not member.grid, [part.zfill(9) for part in re.findall(r"\d+|\D+", member.grid)]
