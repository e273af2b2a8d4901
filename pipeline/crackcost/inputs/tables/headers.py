"""Which column a typed header means, and in which unit."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from crackcost.inputs.files.grid import HeaderRule
from crackcost.inputs.files.spelling import fold, plain
from crackcost.inputs.tables.ledger_words import ledger_column, looks_like
from crackcost.inputs.tables.schema import TABLES, Column
from crackcost.messages import Message

# By the unit that a column's name ends in: other units, and what one of them is in that unit.
_UNITS: dict[str, dict[str, float]] = {
    "mm": {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "inch": 25.4, "inches": 25.4, "ft": 304.8},
    "m": {"m": 1, "mm": 0.001, "cm": 0.01, "in": 0.0254, "ft": 0.3048},
    "mpa": {"mpa": 1, "n": 1, "n/mm2": 1, "n_mm2": 1, "psi": 0.006894757293168, "ksi": 6.894757293168}
    | {"kgf/cm2": 0.0980665, "kg/cm2": 0.0980665, "kgf_cm2": 0.0980665},
    "kn": {"kn": 1, "n": 0.001, "mn": 1000, "kip": 4.4482216152605, "kips": 4.4482216152605}
    | {"lb": 0.0044482216152605, "lbf": 0.0044482216152605, "tf": 9.80665, "t": 9.80665},
    "m2": {"m2": 1, "ft2": 0.09290304, "sqft": 0.09290304, "坪": 400 / 121}
    | {
        "平方メートル": 1,
        "平米": 1,
        "平方m": 1,
        "百m2": 100,
        "千m2": 1e3,
        "千平方メートル": 1e3,
        "万m2": 1e4,
        "ha": 1e4,
    },
    "deg": {"deg": 1, "°": 1, "度": 1},
    "s": {"s": 1, "sec": 1, "秒": 1},
    "gal": {"gal": 1, "cm/s2": 1, "g": 980.665, "m/s2": 100},
    "g": {"g": 1, "gal": 1 / 980.665, "cm/s2": 1 / 980.665, "m/s2": 1 / 9.80665},
    "cms": {"cms": 1, "cm/s": 1, "kine": 1, "m/s": 100},
    "ms": {"ms": 1, "m/s": 1, "m/sec": 1},
    "drift": {"rad": 1, "%": 0.01, "pct": 0.01, "percent": 0.01, "mrad": 0.001, "‰": 0.001}
    | {
        f"{times}{factor}{rad}": 10.0**-power
        for power in (2, 3)
        for times in ("", "×", "x")
        for factor in (f"10-{power}", f"1/{10**power}")
        for rad in ("", "rad")
    },
    "count": {"本": 1, "枚": 1, "個": 1, "箇所": 1, "pcs": 1},
    "cost": {"円": 1, "jpy": 1, "yen": 1, "千円": 1e3, "万円": 1e4, "百万円": 1e6, "億円": 1e8},
    "price": {"円": 1, "jpy": 1, "yen": 1, "千円": 1e3, "万円": 1e4},
}
_BRACKETS = re.compile(r"\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]\s*$")
_ANY_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MOST_PARTS = 3
_NEVER_SUSPECTED = (
    "note",
    "estimated",
    "caution",
    "x_mm",
    "y_mm",
    "grid",
    "address",
    "municipality",
    "prefecture",
    "retrofit_year",
    "soil",
    *("magnitude", "depth_km", "fault"),
    *("place", "photo", "description", "total_count", *(f"members_class_{level}" for level in range(6))),
)
_SHORTEST_IN_LEDGER = 5  # among its dozens of columns, a shorter header is near one of ours by chance
_SYMBOL_OR_NEWTONS = re.compile(r".*軸力\s*N")


class Header(NamedTuple):
    column: str
    scale: float = 1.0


def units_of(column: Column) -> dict[str, float]:
    return _UNITS.get(column.name.rpartition("_")[2], {})


def unit_of(column: Column) -> str:
    """The unit that its name ends in, or ""."""
    return column.name.removeprefix(_stem(column)).lstrip("_")


def _stem(column: Column) -> str:
    stem, _, unit = column.name.rpartition("_")
    return stem if unit in _UNITS.get(unit, ()) else column.name


def _key(text: str) -> str:
    return fold(_BRACKETS.sub(r"_\1", plain(text)).replace("^", "")).replace("_", "")


@cache
def _known(table: str) -> dict[str, Header]:
    known: dict[str, Header] = {}
    for column in TABLES[table].values():
        for name in (_stem(column), *column.also):
            for unit, scale in units_of(column).items():
                known[_key(f"{name}_{unit}")] = Header(column.name, scale)
    for column in TABLES[table].values():
        for name in (column.name, *column.also):
            known[_key(name)] = Header(column.name)
        for unit, scale in units_of(column).items():
            if scale == 1:
                known[_key(f"{column.name}_{unit}")] = Header(column.name)
    return known


@lru_cache(4096)
def match_header(table: str, text: str) -> Header | None:
    if _SYMBOL_OR_NEWTONS.fullmatch(plain(text)):
        return None
    text = text.translate(str.maketrans("【】〔〕", "[][]"))
    if known := _known(table).get(_key(text)):
        return known
    found = [header for column in TABLES[table].values() if (header := _composed(table, column, plain(text)))]
    if len(found) == 1:
        return found[0]
    return _of_ledger(table, text) if table in ("buildings", "places") else None


def _of_ledger(table: str, text: str) -> Header | None:
    if (name := ledger_column(without_unit(text)) or "") not in TABLES[table] or (table, name) == ("places", "name"):
        return None
    scales = _spellings(table, name)[1] | {"": 1} | ({"°": 1, "度": 1, "deg": 1} if name.endswith("itude") else {})
    return Header(name, scales[unit]) if (unit := _key(unit_in(text))) in scales else None


def _composed(table: str, column: Column, text: str) -> Header | None:
    """A header of several parts, such as 幅b(mm) or "せい / depth (mm)". Each part must be this column's."""
    words, units = _spellings(table, column.name)
    scales = {units[key] for inside in _ANY_BRACKETS.findall(text) if (key := _key(inside)) in units}
    rest = _key(_ANY_BRACKETS.sub(lambda found: "" if _key(found[1]) in units else found[1], text)).replace("/", "")
    parts = re.findall(words, rest)
    if "".join(parts) != rest or len(parts) > _MOST_PARTS:
        return None
    if _key(column.name) in parts and _stem(column) != column.name:
        scales.add(1)
    names = {column.name, *column.also, *[_stem(column)] * bool(scales)}
    if len(scales) > 1 or not set(parts) & set(map(_key, names)):
        return None
    return Header(column.name, scales.pop() if scales else 1)


@cache
def _spellings(table: str, name: str) -> tuple[str, dict[str, float]]:
    """A pattern for any of a column's names and symbols, longest first, and its units."""
    column = TABLES[table][name]
    words = sorted({_key(word) for word in (name, _stem(column), *column.also, *column.symbols)}, key=len, reverse=True)
    return "|".join(map(re.escape, words)), {_key(unit): scale for unit, scale in units_of(column).items()}


def unit_in(text: str) -> str:
    """The unit in brackets at the end of a header, or "" for none."""
    found = _BRACKETS.search(plain(text))
    return found[1] if found and is_unit(found[1]) else ""


def without_unit(text: str) -> str:
    return _BRACKETS.sub("", plain(text)) if unit_in(text) else text


def header_rule(table: str) -> HeaderRule:
    examples = [name for name in TABLES[table] if name != "building"][:6]
    return HeaderRule(lambda text: found.column if (found := match_header(table, text)) else None, tuple(examples))


def is_unit(text: str) -> bool:
    return _key(text) in _unit_keys()


@cache
def _unit_keys() -> set[str]:
    return {_key(unit) for units in _UNITS.values() for unit in units}


def likely_meaning(table: str, text: str, absent: set[str]) -> str | None:
    """The absent column that an unknown header is probably a slip for."""
    spellings: dict[str, str] = {}
    for column in TABLES[table].values():
        if column.name in absent and column.name not in _NEVER_SUSPECTED:
            spellings |= dict.fromkeys(map(fold, (column.name, _stem(column), *column.also)), column.name)
    typed = fold(text)
    reordered = {"_".join(sorted(spelling.split("_"))): name for spelling, name in spellings.items()}
    bare = fold(_BRACKETS.sub("", plain(text)))
    if _SYMBOL_OR_NEWTONS.fullmatch(plain(text)) and "axial_kn" in absent:
        return Message("axial_symbol_or_newtons")
    if (
        table == "buildings"
        and "structure" in absent
        and "構造" in typed
        and not re.search("計算|設計|非構造|指標", typed)
    ):
        return "structure"
    exact = spellings.get(bare) or reordered.get("_".join(sorted(typed.split("_"))))
    close = get_close_matches(typed, spellings, n=1, cutoff=0.8)
    if table == "buildings" and (len(typed) < _SHORTEST_IN_LEDGER or (looks_like(text) and not typed.isascii())):
        close = []
    return exact or (spellings[close[0]] if close else None)
