"""A published ledger often has two columns of like meaning, such as 施設名 and 建物名, or 延床面積 and 保有面積."""

import re
from dataclasses import replace

from crackcost.inputs.files.spelling import bare, fold
from crackcost.inputs.tables.cells import is_nothing
from crackcost.inputs.tables.headers import Header, match_header, without_unit
from crackcost.inputs.tables.ledger_words import AFTER
from crackcost.inputs.tables.schema import TABLES
from crackcost.inputs.tables.sheet import Sheet, text_column, texts_of

_FACILITY = re.compile("施設|学校|団地")
READ_TOGETHER = ("is_index", "is_before_retrofit", "retrofitted")  # such as an Is for x and one for y


def _told_apart(headers: list[str], found: dict[int, Header]) -> dict[int, Header]:
    """Beside a facility's name, another name is the block's. Beside an Is after a retrofit, a plain one is before."""
    for column, is_first, other in (
        ("name", _FACILITY.search, "block_name"),
        ("is_index", lambda text: re.search(AFTER, bare(text)), "is_before_retrofit"),
    ):
        own = [at for at, header in found.items() if header.column == column]
        others = [at for at in own if not is_first(headers[at])]
        if len(others) < len(own):
            found = found | dict.fromkeys(others, Header(other))
    return found


def with_like_columns_joined(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """Their cells go into the first, to be read as one cell with several values. Also returns the headers joined."""
    known = {at: found for at, text in enumerate(sheet.headers) if (found := match_header(sheet.name, text))}
    meanings, columns, dropped, joined = _told_apart(sheet.headers, known), list(sheet.columns), set(), []
    for column in READ_TOGETHER:
        if len(own := [at for at, header in meanings.items() if header.column == column]) > 1:
            columns[own[0]] = text_column(list(map(together, zip(*(texts_of(columns[at]) for at in own), strict=True))))
            dropped |= set(own[1:])
            joined.append(" + ".join(sheet.headers[at].strip() for at in own))
    kept = [at for at in range(len(columns)) if at not in dropped]
    return replace(sheet, headers=[sheet.headers[at] for at in kept], columns=[columns[at] for at in kept]), joined


def together(cells: tuple[str, ...]) -> str:
    return " / ".join(dict.fromkeys(cell for cell in cells if not is_nothing(cell))) or max(cells)


def settle_like_columns(headers: list[str], found: dict[int, Header], used: list[bool]) -> dict[int, Header]:
    """Of a pair, one that is filled in wins, and then the usual word; equals both stay."""
    found = _told_apart(headers, found)
    ranks = {at: (not used[at], *_rank(headers[at], header.column)) for at, header in found.items()}
    return {
        at: header
        for at, header in found.items()
        if ranks[at] == min(ranks[other] for other in found if found[other].column == header.column)
    }


def _rank(text: str, column: str) -> tuple[int, bool]:
    """Its word's place among the column's other names, the usual ones first; and whether it says more than that."""
    words, typed = [fold(word) for word in TABLES["buildings"][column].also], fold(without_unit(text))
    if not (held := [word for word in words if word in typed]):
        return -1 if typed.isascii() else len(words), False
    return words.index(max(held, key=len)), typed not in words
