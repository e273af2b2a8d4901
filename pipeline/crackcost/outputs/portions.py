"""Where an inspection has told a row's members apart, documents call each portion by a name of its own."""

from collections.abc import Sequence

import pandas as pd

from crackcost.results import Results

_WITH_PORTIONS = ("members", "cracks", "repairs", "sections")


class ByPortion(Results):
    """The same result, in which the second portion of 1C1 is the member `1C1 #2`."""

    def __init__(self, results: Results) -> None:
        super().__init__(results.run, results._tables, results.folder)

    def table(
        self,
        name: str,
        buildings: Sequence[str] | None = None,
        columns: Sequence[str] | None = None,
        scenarios: Sequence[str] | None = None,
    ) -> pd.DataFrame:
        if name not in _WITH_PORTIONS or "member" not in (columns or ["member"]) or "portion" not in self.columns(name):
            return super().table(name, buildings, columns, scenarios)
        rows = super().table(name, buildings, columns and list(dict.fromkeys([*columns, "portion"])), scenarios)
        if rows["portion"].any():
            marks = rows["member"].astype(str)
            rows["member"] = marks.mask(rows["portion"] > 0, marks + " #" + rows["portion"].astype(str))
        return rows[list(columns)] if columns else rows
