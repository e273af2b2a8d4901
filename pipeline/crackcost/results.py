"""The tables of a run, in memory or in a results folder. docs/results.md describes them."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset

from crackcost.errors import Fault, InputError

FORMAT_VERSION = 1
TABLES = (
    *("members", "cracks", "repairs", "bill", "storeys", "histories", "shaking", "sections"),
    *("defaults", "notices", "errors", "drivers", "portfolio", "scenarios", "buildings"),
)


class Results:
    """Each table is an attribute, read on first use: `results.buildings`, `results.cracks`, ..."""

    def __init__(self, run: dict[str, Any], tables: Mapping[str, pa.Table], folder: Path | None = None) -> None:
        self.run, self.folder, self._tables = run, folder, tables

    @classmethod
    def open(cls, folder: str | os.PathLike[str]) -> Results:
        folder = Path(folder)
        try:
            run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
            version = int(run["format_version"])
        except (OSError, ValueError, KeyError, TypeError):
            problem = "there is no finished result here. Run `crackcost assess STUDY --out` with this folder first."
            raise InputError(Fault(str(folder), problem)) from None
        if version > FORMAT_VERSION:
            raise InputError(Fault(str(folder), "a later crackcost wrote this result. Upgrade to open it."))
        return cls(run, {}, folder)

    def table(
        self, name: str, buildings: Sequence[str] | None = None, columns: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """A table, or just some buildings' rows or some columns of it."""
        rows = None if buildings is None else pyarrow.dataset.field("building").isin(pa.array(buildings, pa.string()))
        try:
            source = self._tables[name] if self.folder is None else self._parts(name)
            return pyarrow.dataset.dataset(source).to_table(columns and list(columns), rows).to_pandas()
        except (OSError, pa.ArrowInvalid) as error:
            problem = f"this table cannot be read ({error}). Run `crackcost assess` again."
            raise InputError(Fault(f"{self.folder}/{name}.parquet", problem)) from None

    def _parts(self, name: str) -> list[str]:
        assert self.folder
        parts = sorted(map(str, (self.folder / f"{name}.parquet").glob("part-*.parquet")))
        if not parts:
            raise FileNotFoundError("it is missing")
        return parts

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise AttributeError(f"there is no table {name}; the tables are {', '.join(TABLES)}")
        self.__dict__[name] = self.table(name)
        return self.__dict__[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *TABLES]


def is_lower_bound(states: pd.DataFrame) -> pd.Series:
    """Rows of `buildings` that are to be replaced at a cost that is unknown."""
    return (states["verdict"] == "replace") & (states["cost_basis"] != "replacement")
