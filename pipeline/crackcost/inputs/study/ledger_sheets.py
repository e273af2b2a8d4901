"""A ledger under a name of the office's own, or on a sheet for each kind of facility."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from crackcost.errors import Fault, InputError
from crackcost.inputs.tables.headers import match_header
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message


def is_ledger(rows: list[list[str]]) -> bool:
    """One of its top rows, or two together, name a building, its floor area, and its storeys, year or structure."""
    named = [
        {found.column for cell in row if 0 < len(cell) < 80 and (found := match_header("buildings", cell))}
        for row in rows
    ]
    pairs = (one | other for one, other in zip(named, [*named[1:], set()], strict=False))
    return any(
        "floor_area_m2" in each and each & {"name", "building"} and each & {"storeys", "year", "structure"}
        for each in pairs
    )


def joined_ledgers(parts: list[RawTable]) -> RawTable:
    """Sheets that list the same buildings are a ledger's versions, or its summary, and would count them twice."""
    first = parts[0]
    seen: set[tuple[str, ...]] = set()
    for part in parts:
        keys = set(zip(*(column_texts(part, column) for column in ("building", "name", "municipality")), strict=True))
        keys.discard(("", "", ""))
        shared = first.scales.keys() & part.scales.keys()
        if 2 * len(keys & seen) >= max(min(len(keys), len(seen)), 1):
            raise InputError(
                Fault(part.file, Message("ledgers_overlap", others=[each.file for each in parts if each is not part]))
            )
        if any(first.scales[column] != part.scales[column] for column in shared):
            raise InputError(Fault(part.file, Message("ledgers_differ_in_unit", other=first.file)))
        seen |= keys
        first = replace(first, scales=part.scales | first.scales)
    return stacked(parts)


def stacked(parts: list[RawTable]) -> RawTable:
    """Each row still knows its file."""
    first = parts[0]
    if len(parts) == 1:
        return first
    for part in parts:
        mark = first.decimal_mark or part.decimal_mark
        first = replace(
            first, headers=part.headers | first.headers, scales=part.scales | first.scales, decimal_mark=mark
        )
    cells = [
        pa.table(
            {
                name: part.cells[name].cast(pa.string()).fill_null("")
                if name in part.headers
                else pa.array([""] * len(part), pa.string())
                for name in first.headers
            }
        )
        for part in parts
    ]
    return replace(
        first,
        cells=pa.concat_tables(cells),
        rows=np.concatenate([part.rows for part in parts]),
        files=np.array([part.file_of(at) for part in parts for at in range(len(part))], object),
    )
