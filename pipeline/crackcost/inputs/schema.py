"""The tables and columns of a study, as columns.toml lists them."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\u200b\ufeff"))


def plain(text: str) -> str:
    """Full-width and typographic characters as their ASCII forms, without surrounding space."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def fold(text: str) -> str:
    """A header or a word, without what people vary: case, width and separators."""
    return re.sub(r"[\s_\-]+", "_", plain(text).casefold()).strip("_")


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    note: str
    required: bool = False
    range: tuple[float, float] | None = None
    also: tuple[str, ...] = ()
    choices: str | None = None


_LISTED: dict[str, Any] = tomllib.loads(Path(__file__).with_name("columns.toml").read_text(encoding="utf-8"))

TABLES = {
    table: {name: Column(name, **(_LISTED["common"].get(name, {}) | spec)) for name, spec in _LISTED[table].items()}
    for table in _LISTED["table_names"]
}
TABLE_NAMES = {fold(name): table for table, also in _LISTED["table_names"].items() for name in (table, *also)}
CHOICES = {group: tuple(words) for group, words in _LISTED["choices"].items()}
CHOICE_CODES = {
    group: {fold(name): code for code, (word, also) in enumerate(words.items()) for name in (word, *also)}
    for group, words in _LISTED["choices"].items()
}
