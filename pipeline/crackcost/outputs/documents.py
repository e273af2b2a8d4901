"""Which documents a result gets, and under which file names."""

import hashlib
import re
from collections.abc import Iterable
from typing import Any

from crackcost.results import Results

BUILDING_REPORTS_UP_TO = 20
_LONGEST_STEM = 50
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|portfolio|budget|map|changes|claim.*|comparison.*|explain.*)")


def safe_stem(name: str) -> str:
    return re.sub(r"[^\w-]", "_", name)[:_LONGEST_STEM].lstrip("-")


def file_stems(buildings: Iterable[str]) -> dict[str, str]:
    """A building's name, with _ for a space, where that is safe on every system; else a cleaned one with a hash."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    names = dict.fromkeys(buildings)
    for name in names:
        stem = safe_stem(name)
        is_plain = stem == name or (stem == name.replace(" ", "_") and stem not in names)
        if not is_plain or _RESERVED.fullmatch(stem) or stem.casefold() in taken:
            stem = f"{stem}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        taken.add(stem.casefold())
        stems[name] = stem
    return stems


def is_stock(results: Results) -> bool:
    """Whether the study had several buildings, even if all but one were left out."""
    return bool(results.run["buildings"] + len(results.run["buildings_missing"]) > 1)


def building_names(results: Results) -> list[str]:
    return list(dict.fromkeys(results.table("scenarios", columns=["building"])["building"]))


def building_stems(results: Results) -> dict[str, str]:
    """An ID that is only a number says nothing in a list of files, so the building's name follows it."""
    chosen = results.run["settings"].get("documents", {}).get("file_names")
    names = dict(results.table("buildings", columns=["building", "name"]).drop_duplicates().itertuples(index=False))
    stems = file_stems(names)
    taken = {stem.casefold() for stem in stems.values()}
    for building, name in names.items():
        is_wanted = chosen == "name" or (chosen is None and not any(map(str.isalpha, building)))
        named = safe_stem(f"{stems[building]}_{name}")
        if is_wanted and name != building and named.casefold() not in taken:
            stems[building] = named
            taken.add(named.casefold())
    return stems


def standard_reports(results: Results, lang: str, wanted: list[str] | None = None) -> dict[str, tuple[Any, ...]]:
    """The wanted buildings; or else the portfolio, and its buildings unless they are many."""
    stems = building_stems(results)
    tasks: dict[str, tuple[Any, ...]] = {}
    if wanted is None:
        wanted = list(stems) if len(stems) <= BUILDING_REPORTS_UP_TO else []
        if is_stock(results):
            tasks["portfolio"] = ("portfolio_report", lang)
    return tasks | {stems[name]: ("building_report", name, lang) for name in wanted}
