"""Where the shipped config, inventories and templates are, in a wheel or in a checkout."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parents[1]

CONFIG = _ROOT / "config"
INVENTORIES = _ROOT / "inventories"
TEMPLATES = _ROOT / "templates"


@cache
def config_entries(name: str) -> dict[str, Any]:
    """config/NAME.toml as written: nested tables whose leaves are {value, unit, source}."""
    return tomllib.loads((CONFIG / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def config(name: str) -> dict[str, Any]:
    """config/NAME.toml with each leaf reduced to its value."""
    return _values(config_entries(name))


def _values(table: dict[str, Any]) -> Any:
    if "source" in table:
        return table.get("value")
    return {key: _values(entry) for key, entry in table.items()}


@cache
def word_list(name: str) -> dict[str, Any]:
    """templates/NAME.toml."""
    return tomllib.loads((TEMPLATES / f"{name}.toml").read_text(encoding="utf-8"))
