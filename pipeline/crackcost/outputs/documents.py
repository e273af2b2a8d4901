"""Which documents a result gets, and under which file names."""

import hashlib
import re
from collections.abc import Iterable
from typing import Any

from crackcost.results import Results

BUILDING_REPORTS_UP_TO = 20
_LONGEST_STEM = 50
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|portfolio|budget|map|comparison.*|explain.*)")


def file_stems(buildings: Iterable[str]) -> dict[str, str]:
    """A building's name where that is safe on every system, and else a cleaned one with a hash of it."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in buildings:
        stem = re.sub(r"[^\w-]", "_", name)[:_LONGEST_STEM].lstrip("-")
        if stem != name or _RESERVED.fullmatch(stem) or stem.casefold() in taken:
            stem = f"{stem}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        taken.add(stem.casefold())
        stems[name] = stem
    return stems


def building_names(results: Results) -> list[str]:
    return list(dict.fromkeys(results.table("scenarios", columns=["building"])["building"]))


def standard_reports(results: Results, lang: str, wanted: list[str] | None = None) -> dict[str, tuple[Any, ...]]:
    """The wanted buildings; or else the portfolio, and its buildings unless they are many."""
    stems = file_stems(building_names(results))
    tasks: dict[str, tuple[Any, ...]] = {}
    if wanted is None:
        wanted = list(stems) if len(stems) <= BUILDING_REPORTS_UP_TO else []
        if len(stems) + len(results.run["buildings_missing"]) > 1:
            tasks["portfolio"] = ("portfolio_report", lang)
    return tasks | {stems[name]: ("building_report", name, lang) for name in wanted}
