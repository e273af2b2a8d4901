"""The tables of a run, in memory or in a results folder. docs/results.md describes them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset

from crackcost.errors import Fault, InputError
from crackcost.groups import groups_table

FORMAT_VERSION = 1
TABLES = (
    *("members", "cracks", "repairs", "bill", "storeys", "histories", "shaking", "sites", "sections"),
    *("defaults", "notices", "errors", "drivers", "portfolio", "groups", "scenarios", "buildings"),
)
SITES = pa.schema(
    [(name, pa.string()) for name in ("building", "group", "event")]
    + [(name, pa.float64()) for name in ("pgv_cms", "intensity", "distance_km")]
    + [("source", pa.string())]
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
        self,
        name: str,
        buildings: Sequence[str] | None = None,
        columns: Sequence[str] | None = None,
        scenarios: Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """A table, or just some buildings' or scenarios' rows or some columns of it."""
        if name == "groups" and "group" not in self.columns("scenarios"):
            return groups_table(self.table("scenarios", buildings)).pipe(lambda table: table[columns or table.columns])
        if name == "sites" and "inventory" not in self.columns("scenarios"):
            return SITES.empty_table().select(columns or SITES.names).to_pandas()
        rows = None
        for key, wanted in (("building", buildings), ("scenario", scenarios)):
            if wanted is not None:
                among = pyarrow.dataset.field(key).isin(pa.array(list(wanted), pa.string()))
                rows = among if rows is None else rows & among
        with self._reading(name) as dataset:
            # Part by part, so that a few rows of a large table take little memory.
            table = dataset.to_table(
                columns and list(columns), rows, fragment_readahead=1, batch_readahead=2
            ).to_pandas()
        # A building that was cut into parts has its notices in each.
        return table.drop_duplicates(ignore_index=True) if name == "notices" and not columns else table

    def columns(self, name: str) -> list[str]:
        """A stored result has those of the release that wrote it."""
        with self._reading(name) as dataset:
            return list(dataset.schema.names)

    @contextmanager
    def _reading(self, name: str) -> Iterator[pyarrow.dataset.Dataset]:
        try:
            yield pyarrow.dataset.dataset(self._tables[name] if self.folder is None else self._parts(name))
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
