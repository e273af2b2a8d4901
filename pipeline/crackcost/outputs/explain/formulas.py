"""The equations of templates/explain_*.toml: their symbols, their value and their printed form.

Only our own templates are evaluated. Nothing that a user wrote gets into an equation.
"""

import math
import re
from collections.abc import Mapping
from functools import cache
from types import CodeType
from typing import Any

_SYMBOL = re.compile(r"(?<![\w.])[^\W\d]\w*")
_FIGURES = 5


def near(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=2e-5, abs_tol=1e-13)


def _unless_unknown(pick: Any) -> Any:
    """Python's min and max would pass over a value that was not stored."""
    return lambda *values: math.nan if any(map(math.isnan, values)) else pick(values)


_least, _most = _unless_unknown(min), _unless_unknown(max)
FUNCTIONS: dict[str, Any] = {
    "min": _least,
    "max": _most,
    "clip": lambda value, low, high: _least(_most(value, low), high),
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "Φ": lambda score: math.erfc(-score / math.sqrt(2)) / 2,
    "ln": math.log,
    "abs": abs,
    "near": near,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "floor", "pi")},
}


@cache
def _compiled(formula: str) -> CodeType:
    return compile(formula, "equation", "eval")


def evaluate(formula: str, values: Mapping[str, Any]) -> Any:
    """NaN where it has no value, as on a division by zero."""
    try:
        return eval(_compiled(formula), {"__builtins__": {}, **FUNCTIONS}, values)
    except (ArithmeticError, ValueError):
        return math.nan


def symbols_in(formula: str) -> list[str]:
    return [name for name in dict.fromkeys(_SYMBOL.findall(formula)) if name not in FUNCTIONS]


def substituted(formula: str, symbol: str, by: str) -> str:
    """A factor of 1 is left out."""
    name = rf"(?<![\w.]){re.escape(symbol)}(?!\w)"
    if by == "1":
        formula = re.sub(rf"(?<!/ ){name} \* | \* {name}", "", formula)
    return re.sub(name, by, formula)


def printed(formula: str) -> str:
    for ours, usual in (("**", "^"), ("*", "×"), ("sqrt", "√"), ("-", "−")):
        formula = formula.replace(ours, usual)
    return substituted(formula, "pi", "π")


def figure(value: float) -> str:
    """Enough figures to repeat the next step on a calculator."""
    if abs(value) < 1e-15:
        return "0"
    if 10**_FIGURES <= abs(value) < 1e7:
        return f"{value:.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{_FIGURES}g}")
