"""Inspection sheets as they come back from site: several files, rows left blank, and buildings called by name."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.study.ledger_sheets import stacked
from crackcost.inputs.tables.headers import match_header
from crackcost.inputs.tables.schema import TABLE_NAMES
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message
from crackcost.models.arrays import Flags

INSPECTIONS = ("survey", "crack_log")
_KEYS = ("building", "scenario", "event", "member", "storey", "direction")
_PRINTED = (*_KEYS, "kind", "description", "total_count", "count")


def further_sheet(name: str, top_rows: list[list[str]]) -> str | None:
    """The table of which `survey-North` is a part. It must have a `count`, so that an old copy is not taken for one."""
    starts = [name[: found.start()] for found in re.finditer(r"[-_ 　(（]", name)]
    for table in {TABLE_NAMES.get(fold(start)) for start in starts} & set(INSPECTIONS):
        headers = (match_header(str(table), cell) for row in top_rows for cell in row if 0 < len(cell) < 80)
        if {"member", "count"} <= {header.column for header in headers if header}:
            return table
    return None


def _is_filled_in(raw: RawTable) -> Flags:
    typed = [np.array(column_texts(raw, column), object) != "" for column in raw.headers if column not in _PRINTED]
    return np.logical_or.reduce([np.zeros(len(raw), bool), *typed])


def without_blank_cracks(raw: RawTable) -> RawTable:
    """A new crack log offers a row for each member."""
    return raw.take(np.flatnonzero(_is_filled_in(raw))) if "count" in raw.headers else raw


def joined_sheets(earlier: RawTable, later: RawTable) -> RawTable:
    """A member in two files is most often one sheet saved twice, whose cracks would then be billed twice."""

    def rows_by_key(raw: RawTable) -> dict[tuple[str, ...], int]:
        keys = list(zip(*(column_texts(raw, key) for key in _KEYS), strict=True))
        return {keys[at]: at for at in np.flatnonzero(_is_filled_in(raw)).tolist()}

    first, second = rows_by_key(earlier), rows_by_key(later)
    for key in (key for key in second if key in first):
        problem = Message("member_in_two_sheets", file=earlier.file_of(first[key]), row=int(earlier.rows[first[key]]))
        raise InputError(Fault(later.file, problem, int(later.rows[second[key]]), later.headers["member"], key[3]))
    is_alike = all(earlier.scales[column] == later.scales[column] for column in earlier.scales.keys() & later.scales)
    if not is_alike or {earlier.decimal_mark, later.decimal_mark} == {".", ","}:
        raise InputError(Fault(later.file, Message("sheets_differ_in_unit", other=earlier.file)))
    return stacked([earlier, later])


def ids_by_name(ledger: RawTable | None) -> dict[str, list[str]]:
    """By folded name, with its block and without."""
    ids: dict[str, dict[str, None]] = defaultdict(dict)
    columns = ("building", "name", "block", "block_name")
    for building, name, *block in (
        zip(*(column_texts(ledger, column) for column in columns), strict=True) if ledger else ()
    ):
        for parts in ([name], [name, *block], [name, block[0]], [name, block[1]]) if building and name else ():
            ids[name_key(" ".join(parts))][building] = None
    return {name: list(own) for name, own in ids.items()}


def name_key(name: str) -> str:
    return fold(name).replace("_", "")


def with_ids_for_names(tables: dict[str, RawTable], faults: list[Fault], among: Collection[str] = INSPECTIONS) -> None:
    """In these tables. An ID wins over a name."""
    calling = [name for name in among if name in tables and "building" in tables[name].headers]
    if not calling or "buildings" not in tables:
        return
    known = {text for name, raw in tables.items() if name not in among for text in column_texts(raw, "building")}
    by_name = ids_by_name(tables["buildings"])
    for name in calling:
        raw, typed = tables[name], column_texts(tables[name], "building")
        meant = {text: by_name.get(name_key(text), [text]) for text in set(typed) - known}
        for text in sorted(text for text in meant if len(meant[text]) > 1):
            at, problem = typed.index(text), Message("name_of_several", ids=meant[text][:10])
            faults.append(Fault(raw.file_of(at), problem, int(raw.rows[at]), raw.headers["building"], text))
        if meant:
            tables[name] = raw.with_texts("building", [meant.get(text, [text])[0] for text in typed])
