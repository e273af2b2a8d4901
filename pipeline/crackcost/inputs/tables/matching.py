"""Which of a table's headers are used, which are refused, and what is said of the others."""

import re

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.grid import Grid
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.tables.headers import Header, likely_meaning, match_header, without_unit
from crackcost.inputs.tables.ledger_headers import settle_like_columns
from crackcost.inputs.tables.ledger_words import looks_like
from crackcost.inputs.tables.schema import TABLES
from crackcost.messages import Message

_MAY_REPEAT = ("note", "address", "municipality", "prefecture", "place", "photo")  # the first is used


def matched_columns(
    name: str, headers: list[str], used: list[bool], grid: Grid, notices: list[Notice]
) -> dict[int, Header]:
    """By their places. `used` says which columns have any cell filled in."""
    matched: dict[int, Header] = {}
    faults, header_row = [], grid.first_row - 1
    known = {at: found for at, text in enumerate(headers) if (found := match_header(name, text))}
    for at, found in (settle_like_columns(headers, known, used) if name == "buildings" else known).items():
        if all(found.column != other.column for other in matched.values()):
            matched[at] = found
        elif found.column not in _MAY_REPEAT:
            faults.append(Fault(grid.file, Message("column_twice", column=found.column), header_row, headers[at]))
    absent = set(TABLES[name]) - {found.column for found in matched.values()}
    unread = [
        at
        for at in range(len(headers))
        if used[at] and at not in matched and (at not in known or known[at].column != "note")
    ]
    for at in unread if name != "places" else ():
        if at not in known and (meant := likely_meaning(name, headers[at], absent)):
            faults.append(Fault(grid.file, Message("column_misspelled", meant=meant), header_row, headers[at]))
            absent.discard(meant.split()[0])
    for column in TABLES[name].values():
        if column.required and column.name in absent:
            problem = Message("column_missing", note=Message("column_note", note=column.note))
            faults.append(Fault(grid.file, problem, header_row, column.name))
    if faults:
        raise InputError(faults)
    # A published list of places has two dozen columns that are none of our business.
    if name != "places":
        notices += _of_unread(name, {at: headers[at].strip() for at in unread}, grid.file)
    if name == "buildings":
        notices += _of_doubtful(headers, matched, used, grid.file)
    return matched


def _of_unread(name: str, headers: dict[int, str], file: str) -> list[Notice]:
    """A ledger's column that may matter much has a notice of its own, so that it is not lost among dozens."""
    alike = {at: like for at, text in headers.items() if name == "buildings" and (like := looks_like(text))}
    notices = [
        make_notice(
            WHOLE_STUDY, "like_column_unread", [Message("column_like", file=file, header=headers[at], column=like)]
        )
        for at, like in alike.items()
    ]
    if others := [
        f"{file}: {text if fold(text) else f'({at + 1})'}" for at, text in headers.items() if at not in alike
    ]:
        notices.append(make_notice(WHOLE_STUDY, "ignored_column", others))
    return notices


def _of_doubtful(headers: list[str], matched: dict[int, Header], used: list[bool], file: str) -> list[Notice]:
    notices = []
    for at, header in matched.items():
        if fold(without_unit(headers[at])) == "面積":
            notices.append(make_notice(WHOLE_STUDY, "area_as_floor_area", [f"{file}: {headers[at].strip()}"]))
        # Minutes and seconds may stand beside the degrees, under no header.
        if (
            re.fullmatch("latitude|longitude", header.column)
            and any(used[at + 1 : at + 2])
            and not headers[at + 1].strip()
        ):
            like = Message("column_like", file=file, header=f"({at + 2})", column=header.column)
            notices.append(make_notice(WHOLE_STUDY, "like_column_unread", [like]))
    return notices
