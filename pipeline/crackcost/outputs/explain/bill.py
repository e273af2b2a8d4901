"""The member's repair items, and its place in the building's total."""

import math
import re
from typing import Any

from crackcost.case.repair_items import SITE_WORK, TOP_UP
from crackcost.messages import LANGUAGES
from crackcost.outputs.explain import formulas
from crackcost.outputs.explain.classes import billed_columns
from crackcost.outputs.explain.sheet import Step, Table
from crackcost.outputs.explain.stored import Row, Stored
from crackcost.outputs.explain.words import Term, Words
from crackcost.outputs.explain.working import Working
from crackcost.outputs.wording import Wording
from crackcost.resources import word_list

_CRUSHED = 5
_OVERHEADS = ("temporary_works", "site_management", "general_overhead")
Item = dict[str, Any]


def direct_cost(stored: Stored) -> float:
    return float(sum(loading.values["direct_repair_cost"] for loading in stored.loadings.values()))


class MemberBill:
    """A replaced building stores no repair items. Its member's are worked out, and shown if they add up to its cost."""

    def __init__(self, stored: Stored, directions: dict[str, Working], words: Words, say: Wording) -> None:
        self.stored, self.directions, self.words, self.say = stored, directions, words, say
        self.is_rebuilt = stored.building["cost_basis"] == "replacement"
        self.is_recast = stored.building["status"] != "ok" or any(
            loading.values["damage_class"] == _CRUSHED for loading in stored.loadings.values()
        )
        kind = stored.first["kind"]
        self.items: list[Item] = [item for item in stored.run["prices"]["items"] if kind in (item["kinds"] or [kind])]
        self.working = self._working()

    def blocks(self) -> list[Step | Table | str]:
        cost, words = direct_cost(self.stored), self.words
        lines = self._worked_lines() if self.is_rebuilt else self._stored_lines()
        blocks: list[Step | Table | str] = [words("rebuilt")] * self.is_rebuilt
        blocks += [words("recast")] * self.is_recast
        if not formulas.near(sum(amount for *_, amount in lines), cost):
            return [*blocks, words("items_not_stored", self.say.money(cost))]
        if not lines:
            return [*blocks, words("no_repair")]
        if self.stored.has_workings:
            for symbol in ("As", *(self._symbol_of(item) for item, *_ in lines)):
                if symbol in self.working.terms:
                    self.working.write(symbol)
            blocks += self.working.take_steps()
        rows = [
            [
                self.say.item(item),
                formulas.figure(quantity),
                self.say.term(item["unit"]),
                _price(price, self.say),
                self.say.amount(amount),
            ]
            for item, quantity, price, amount in lines
        ]
        rows.append([words("member_cost"), "", "", "", self.say.amount(cost)])
        heads = [
            words(key, self.say.term(self.say.currency)) for key in ("item", "quantity", "unit", "price", "amount")
        ]
        notes = [words("top_up") for item, *_ in lines if item["method"] == TOP_UP]
        return [*blocks, Table(heads, rows, numbers=(1, 3, 4)), *notes]

    def _symbol_of(self, item: Item) -> str:
        """A crack item's method is the user's text, and so cannot be a symbol."""
        if item["width_from_mm"] is None:
            return str(item["method"])
        starts_mm = sorted({each["width_from_mm"] for each in self.items} - {None})
        return f"lr{starts_mm.index(item['width_from_mm']) + 1}"

    def _stored_lines(self) -> list[tuple[Item, float, float, float]]:
        return [
            (self._item_of(row), row["quantity"], row["unit_price"], row["cost"])
            for row in self.stored.repairs.to_dict("records")
        ]

    def _item_of(self, row: dict[Any, Any]) -> Item:
        """Several items may share a method, with other widths and prices."""
        named = [item for item in self.items if item["method"] == row["method"]]
        priced = [item for item in named if item["unit_price"] == row["unit_price"]] or named
        lengths = [item for item in priced if formulas.near(sum(self._lengths_m(item)), row["quantity"])]
        return (lengths or priced)[0]

    def _worked_lines(self) -> list[tuple[Item, float, float, float]]:
        lines = []
        for item in self.items if self.stored.has_workings else ():
            quantity = self.working.get(self._symbol_of(item), math.nan)
            if quantity > 0:
                lines.append((item, quantity, item["unit_price"], quantity * item["unit_price"]))
        rest = direct_cost(self.stored) - sum(amount for *_, amount in lines)
        if lines and self.is_recast and rest > 1e-6 * direct_cost(self.stored):
            lines += [(item, 1, rest, rest) for item in self.items if item["method"] == TOP_UP]
        return lines

    def _lengths_m(self, item: Item) -> list[float]:
        """Of the width classes that a crack item repairs."""
        if item["width_from_mm"] is None:
            return []
        lengths: list[float] = []
        for loading in self.stored.loadings.values():
            cracks = loading.cracks[loading.cracks["method"] == item["method"]]
            inside = cracks["width_mm"].between(item["width_from_mm"], item["width_to_mm"] or math.inf, "left")
            lengths += [each for each in cracks[billed_columns(loading)[1]][inside] if each > 0]
        return lengths

    def _working(self) -> Working:
        loadings, first = self.stored.loadings.values(), next(iter(self.directions.values()))
        values: Row = {
            name: sum(loading.values.get(name, math.nan) for loading in loadings)
            for name in ("spalled_area_m2", "repaired_length_m")
        }
        facts = first.facts | {
            "recast": self.is_recast,
            "area_is_measured": any(loading.values.get("area_is_measured") for loading in loadings),
            "area_was_measured": any(loading.ever("area_is_measured") for loading in loadings),
        }
        priced = {item["method"] for item in self.items if item["unit_price"]}
        facts |= {f"has_{method}": method in priced for method in SITE_WORK}
        terms = {symbol: self._of_directions(term) for symbol, term in word_list("explain_damage")["whole"].items()}
        billed = {self._symbol_of(item): quantity for item, quantity, *_ in self._stored_lines()}
        for item in self.items:
            symbol, lengths = self._symbol_of(item), self._lengths_m(item)
            if lengths and not self.is_recast:
                way = {"is": " + ".join(f"{each:.6g}" for each in lengths), "by": "definition", "note": "from_classes"}
                terms[symbol] = {"unit": "m", "column": symbol, "ways": [way]}
            if symbol in terms:
                terms[symbol]["name"] = [Wording(lang, self.say.currency).item(item) for lang in LANGUAGES]
                if self.is_rebuilt:
                    terms[symbol].pop("column", None)
        working = Working(terms, values | billed, facts, self.words, {})
        working.borrowed["n"] = first, "n"
        for direction, each in self.directions.items():
            suffix = f"_{direction}" * (len(self.directions) > 1)
            working.borrowed |= {f"{symbol}{suffix}": (each, symbol) for symbol in each.terms}
        return working

    def _of_directions(self, term: Term) -> Term:
        both = len(self.directions) > 1
        joins = {"MAX": "max({0}_x, {0}_y)", "MEAN": "({0}_x + {0}_y) / 2", "SAME": "{0}_x"}

        def written_out(text: str) -> str:
            return re.sub(
                r"(MAX|MEAN|SAME)\((\w+)\)", lambda found: (joins[found[1]] if both else "{0}").format(found[2]), text
            )

        return term | {"ways": [{key: written_out(text) for key, text in way.items()} for way in term["ways"]]}


def _price(price: float, say: Wording) -> str:
    return say.amount(price) if price == round(price, say.decimals) or price > 1e4 else formulas.figure(price)


def place_blocks(stored: Stored, words: Words, say: Wording) -> list[Step | Table | str]:
    building, cost = stored.building, direct_cost(stored)
    costs = stored.members.groupby("member", observed=True)["direct_repair_cost"].sum()
    rows = [
        [words("member_cost"), "", say.amount(cost)],
        [words("all_members"), "", say.amount(costs.sum())],
    ]
    if building["cost_basis"] == "replacement":
        rows.append([words("repair_total"), "", say.amount(building["repair_cost"])])
        rows.append([words("replacement_total"), "", say.amount(building["total_cost"])])
    else:
        if (least := round(building["direct_cost"] - costs.sum(), say.decimals)) > 0:
            rows.append([say("trade_least_charge"), "", say.amount(least)])
        rows += [
            [words(name), say.per_cent(building[f"{name}_rate"]), say.amount(building[f"{name}_cost"])]
            for name in _OVERHEADS
        ]
        rows.append([words("tax"), say.per_cent(stored.first["costs.tax_rate"]), say.amount(building["tax"])])
        rows.append([words("total"), "", say.amount(building["total_cost"])])
    blocks: list[Step | Table | str] = [
        Table([words("item"), words("rate"), words("amount", say.term(say.currency))], rows, numbers=(1, 2))
    ]
    if cost > 0:
        rank = int((costs > cost * (1 + 1e-9)).sum()) + 1
        blocks.append(words("share", say.per_cent(cost / costs.sum(), 1), rank, len(costs)))
    if building["cost_basis"] != "replacement":
        blocks.append(words(f"overheads_{stored.first['costs.overheads']}"))
        blocks += [words("lower_bound")] * (building["verdict"] == "replace")
    return blocks
