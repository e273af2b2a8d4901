"""Stored values to steps.

A stored value is printed with the first of its term's equations that gives it from the stored inputs, so that no
sheet shows an equation that the run did not follow. A term without a column is a part of such an equation, and is
worked out here.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from crackcost.outputs.explain import formulas
from crackcost.outputs.explain.sheet import Step
from crackcost.outputs.explain.stored import Row
from crackcost.outputs.explain.words import Term, Words

Way = dict[str, str]


class Working(Mapping[str, Any]):
    """The value of each symbol and fact, and the steps that have been written so far."""

    def __init__(self, terms: Mapping[str, Term], values: Row, facts: Row, words: Words, before: Row) -> None:
        self.terms, self.stored, self.facts, self.words, self.before = terms, values, facts, words, before
        self.borrowed: dict[str, tuple[Working, str]] = {}  # symbols of another working
        self._steps: list[Step] = []
        self._written: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        if name in self.facts:
            return self.facts[name]
        if name in self.borrowed:
            other, symbol = self.borrowed[name]
            return other[symbol]
        if self.is_stored(name):
            return float(self.stored.get(self.terms[name]["column"], math.nan))
        way = self._first_way(name)
        return float(formulas.evaluate(way["is"], self)) if way else math.nan

    def __iter__(self) -> Iterator[str]:
        return iter(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def is_stored(self, symbol: str) -> bool:
        return "column" in self.terms[symbol]

    def holds(self, condition: str | bool) -> bool:
        return condition is True or formulas.evaluate(str(condition), self) is True

    def quantity(self, symbol: str) -> str:
        other, own = self.borrowed.get(symbol, (self, symbol))
        return f"{formulas.figure(self[symbol])} {other.terms[own].get('unit', '')}".strip().replace(" °", "°")

    def take_steps(self) -> list[Step]:
        steps, self._steps = self._steps, []
        return steps

    def write(self, symbol: str) -> None:
        """Its step, after those of the symbols that it needs."""
        if symbol in self.borrowed:
            other, own = self.borrowed[symbol]
            return other.write(own)
        term = self.terms[symbol]
        if symbol in self._written or "input" in term or math.isnan(self[symbol]):
            return None
        self._written.add(symbol)
        way = self._explanation(symbol) if self.is_stored(symbol) else self._first_way(symbol)
        way, equation = self._spelled_out(way)
        needed = formulas.symbols_in(equation) or way.get("uses", "").split()
        for each in needed:
            self.write(each)
        self._steps.append(
            Step(
                name=self.words.of(term["name"]) + " *" * (not self.is_stored(symbol)),
                source=self.words.source(way.get("by", "ours")),
                symbol=symbol,
                equation="" if equation.replace(".", "").isdigit() else formulas.printed(equation),
                inputs=[f"{each} = {self.quantity(each)}" for each in needed],
                result=self.quantity(symbol),
                note=self.words(way["note"], self.before.get("event")) if "note" in way else "",
            )
        )
        return None

    def _first_way(self, symbol: str) -> Way:
        return next((way for way in self.terms[symbol]["ways"] if self.holds(way.get("when", True))), {})

    def _explanation(self, symbol: str) -> Way:
        column, value = self.terms[symbol]["column"], self[symbol]
        if not self.facts["has_workings"]:
            return {"by": "stored"}
        if column in self.stored.get("overrides", "").split():
            return {"by": "study", "note": "given"}
        self.facts["kept"] = kept = formulas.near(value, self.before.get(column, math.nan))
        for way in self.terms[symbol]["ways"]:
            if self.holds(way.get("when", True)) and (
                "is" not in way or formulas.near(formulas.evaluate(way["is"], self), value)
            ):
                return way
        return {"note": "kept"} if kept else {"by": "stored", "note": "unexplained"}

    def _is_part(self, symbol: str) -> bool:
        return symbol in self.terms and not self.is_stored(symbol)

    def _spelled_out(self, way: Way) -> tuple[Way, str]:
        """An equation that is just one unwritten part is that part's. A part that is just another symbol is that."""
        while self._is_part(way.get("is", "")) and way["is"] not in self._written:
            way = {key: text for key, text in way.items() if key != "is"} | self._first_way(way["is"])
        equation = way.get("is", "")
        for symbol in formulas.symbols_in(equation):
            equation = formulas.substituted(equation, symbol, self._plain(symbol))
        return way, equation

    def _plain(self, symbol: str) -> str:
        way = self._first_way(symbol) if self._is_part(symbol) else {}
        if way.get("is") in ("0", "1") and "note" not in way:
            return way["is"]
        return self._plain(way["is"]) if way.get("is") in self.terms else symbol
