"""A published ledger often has two columns of like meaning, such as 施設名 and 建物名, or 延床面積 and 保有面積."""

import re

from crackcost.inputs.files.spelling import fold
from crackcost.inputs.tables.headers import Header
from crackcost.inputs.tables.schema import TABLES

_FACILITY = re.compile("施設|学校|団地")


def settle_like_columns(headers: list[str], found: dict[int, Header]) -> dict[int, Header]:
    """Beside a facility's name, another name is the block's. Of other pairs, the usual word wins; equals both stay."""
    names = [at for at, header in found.items() if header.column == "name"]
    of_block = [at for at in names if not _FACILITY.search(headers[at])]
    if len(of_block) < len(names):
        found = found | dict.fromkeys(of_block, Header("block_name"))
    ranks = {at: _rank(headers[at], header.column) for at, header in found.items()}
    return {
        at: header
        for at, header in found.items()
        if ranks[at] == min(ranks[other] for other in found if found[other].column == header.column)
    }


def _rank(text: str, column: str) -> int:
    """Its word's place among the column's other names, which columns.toml lists with the usual ones first."""
    words, typed = [fold(word) for word in TABLES["buildings"][column].also], fold(text)
    held = [word for word in words if word in typed]
    return words.index(max(held, key=len)) if held else -1
