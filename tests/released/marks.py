"""The marks of generated buildings. Users' inspection sheets name them, so each must go on meaning the same members."""

import pandas as pd

from crackcost.archetypes import Brief, generate
from crackcost.case.tables import ERAS, USES

LEDGER_COLUMNS = ["use", "era", "year", "system", "is_index", "retrofitted", "storeys", "floor_m2"]


def read_marks(file):
    """A ledger row a line, then a column a mark, whose cell reads `column xy 12`: kind, direction and count."""
    return pd.read_csv(file, keep_default_na=False, na_values={"year": "", "is_index": ""})


def generated_marks(row):
    """Today's marks of a ledger row, by storey, as in `{1: {"C1": "column xy 12"}}`."""
    cells = {name: row[name] for name in LEDGER_COLUMNS}
    brief = Brief(**cells | {"use": USES.index(row["use"]), "era": ERAS.index(row["era"])})
    marks = {storey: {} for storey in range(1, brief.storeys + 1)}
    for member in generate(brief).members:
        of_storey, mark = marks[member["storey"]], member["member"].removeprefix(str(member["storey"]))
        assert mark not in of_storey, f"{member['member']} is generated twice"
        of_storey[mark] = f"{member['kind']} {member['direction']} {member['count']}"
    return marks


def marks_table(ledger):
    marks = []
    for row in ledger.to_dict("records"):
        lowest, *upper = generated_marks(row).values()
        assert all(each == lowest for each in upper), "the table has no room for marks that differ by storey"
        marks.append(lowest)
    return ledger[LEDGER_COLUMNS].join(pd.DataFrame(marks).sort_index(axis="columns"))
