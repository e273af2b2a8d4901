"""The tables of a run, in memory or in a results folder. docs/results.md describes them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet

from crackcost import groups
from crackcost.errors import Fault, InputError
from crackcost.messages import Message, cause_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from crackcost.budget import Budget
    from crackcost.outputs.explain.sheet import Sheet

FORMAT_VERSION = 1
_PARTS_WORTH_AN_INDEX = 4
TABLES = (
    *("members", "cracks", "repairs", "bill", "storeys", "histories", "shaking", "sites", "sections", "inspections"),
    *("defaults", "notices", "errors", "drivers", "portfolio", "loss_curves", "backdrop"),
    *("groups", "grades", "group_bill", "group_totals", "scenarios", "buildings"),
)
_ONLY_OF_RISK = ("risk", "return_periods", "lives", "retrofits")
RISK_TABLES = ("defaults", "notices", "errors", "loss_curves", *_ONLY_OF_RISK)
ALL_TABLES = (*TABLES, *_ONLY_OF_RISK)
SITES = pa.schema(
    [(name, pa.string()) for name in ("building", "group", "event")]
    + [(name, pa.float64()) for name in ("pgv_cms", "intensity", "distance_km")]
    + [("source", pa.string())]
    + [(name, pa.float64()) for name in ("pgv_p10_cms", "pgv_p90_cms", "intensity_p10", "intensity_p90")]
)
LOSS_CURVES = pa.schema(
    [("building", pa.string())]
    + [
        (name, pa.float64())
        for name in ("pgv_cms", "total_cost_mean", "total_cost_with_nonstructural_mean", "replace_share", "heavy_share")
    ]
)
INSPECTIONS = pa.schema(
    [(name, pa.string()) for name in ("building", "scenario", "event", "table", "member")]
    + [("storey", pa.int64()), ("direction", pa.string()), ("members", pa.int64())]
    + [(name, pa.float64()) for name in ("damage_class", "width_mm", "length_m", "spalled_area_m2")]
    + [(name, pa.string()) for name in ("place", "photo", "note")]
)
BACKDROP = pa.schema(
    [(name, pa.string()) for name in ("layer", "group", "name")]
    + [("intensity", pa.float64())]
    + [(name, pa.list_(pa.float64())) for name in ("longitude", "latitude")]
)
_EMPTY_IF_LACKING = {"sites": SITES, "loss_curves": LOSS_CURVES, "inspections": INSPECTIONS, "backdrop": BACKDROP}
_OF_LATER_RELEASES = (*_EMPTY_IF_LACKING, "groups", "grades", "group_bill", "group_totals")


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
            problem = Message("no_result")
            raise InputError(Fault(str(folder), problem)) from None
        if version > FORMAT_VERSION:
            raise InputError(Fault(str(folder), Message("result_of_later_version")))
        return cls(run, {}, folder)

    def table(
        self,
        name: str,
        buildings: Sequence[str] | None = None,
        columns: Sequence[str] | None = None,
        scenarios: Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """A table, or just some buildings' or scenarios' rows or some columns of it."""
        self._check_kind(name)
        if name in _OF_LATER_RELEASES and not self._has_stored(name):
            table = self._derived(name, buildings)
            return table[list(columns)] if columns else table
        rows = None
        for key, wanted in (("building", buildings), ("scenario", scenarios)):
            if wanted is not None:
                among = pyarrow.dataset.field(key).isin(pa.array(list(wanted), pa.string()))
                rows = among if rows is None else rows & among
        with self._reading(name, buildings) as dataset:
            # Part by part, so that a few rows of a large table take little memory.
            table = dataset.to_table(
                columns and list(columns), rows, fragment_readahead=1, batch_readahead=2
            ).to_pandas()
        # A building that was cut into parts has its notices in each.
        return table.drop_duplicates(ignore_index=True) if name == "notices" and not columns else table

    @property
    def is_of_risk(self) -> bool:
        """Written by `risk`, and not by `assess`."""
        return self.run.get("kind") == "risk"

    @property
    def _names(self) -> tuple[str, ...]:
        return RISK_TABLES if self.is_of_risk else TABLES

    def _check_kind(self, name: str) -> None:
        if name in ALL_TABLES and name not in self._names:
            problem = Message("result_is_of_risk") if self.is_of_risk else Message("result_is_not_of_risk")
            raise InputError(Fault(str(self.folder or "results"), problem))

    def _has_stored(self, name: str) -> bool:
        """A result that should have a table, and has lost it, is told so, unless no figure depends on it."""
        is_there = name in self._tables or bool(self.folder and (self.folder / f"{name}.parquet").is_dir())
        return is_there or (name != "backdrop" and self.run.get("crackcost_version") != "0.1.0")

    def _derived(self, name: str, buildings: Sequence[str] | None) -> pd.DataFrame:
        """As much of a table as a result that was stored without it can tell."""
        if name in _EMPTY_IF_LACKING:
            return _EMPTY_IF_LACKING[name].empty_table().to_pandas()
        scenarios = self.table("scenarios", buildings)
        if name == "group_bill":
            events = self.table("buildings", buildings, groups.EVENT_COLUMNS)
            return groups.group_bill_table(scenarios, events, self.table("bill", buildings))
        if name == "group_totals":
            return groups.group_totals_table(scenarios, groups.groups_table(scenarios))
        return groups.groups_table(scenarios) if name == "groups" else groups.grades_table(scenarios)

    def columns(self, name: str) -> list[str]:
        """A stored result has those of the release that wrote it."""
        self._check_kind(name)
        if name in _OF_LATER_RELEASES and not self._has_stored(name):
            return list(self._derived(name, []).columns)
        with self._reading(name) as dataset:
            return list(dataset.schema.names)

    @contextmanager
    def _reading(self, name: str, buildings: Sequence[str] | None = None) -> Iterator[pyarrow.dataset.Dataset]:
        try:
            yield pyarrow.dataset.dataset(self._tables[name] if self.folder is None else self._parts(name, buildings))
        except (OSError, pa.ArrowInvalid) as error:
            problem = Message("table_unreadable", cause=cause_of(error))
            raise InputError(Fault(f"{self.folder}/{name}.parquet", problem)) from None

    def _parts(self, name: str, buildings: Sequence[str] | None = None) -> list[str]:
        assert self.folder
        parts = sorted((self.folder / f"{name}.parquet").glob("part-*.parquet"))
        if not parts:
            raise FileNotFoundError(Message("table_missing"))
        if buildings is None or len(parts) < _PARTS_WORTH_AN_INDEX:
            return list(map(str, parts))
        scenarios = self.folder / "scenarios.parquet"
        index = _parts_by_building(scenarios, scenarios.stat().st_ino, scenarios.stat().st_mtime_ns)
        wanted = {part for building in buildings for part in index.get(building, ())}
        # The first speaks of the whole study, and gives the columns where no row is found.
        return [str(part) for at, part in enumerate(parts) if at == 0 or part.name in wanted]

    def stored_tables(self, buildings: Sequence[str] | None = None) -> Iterator[tuple[str, pa.Table]]:
        """The tables as Arrow, one at a time; with `buildings`, their rows and those of the whole study."""
        for name in self._names:
            if name in self._tables or (self.folder and (self.folder / f"{name}.parquet").is_dir()):
                with self._reading(name, buildings) as dataset:
                    is_cut = buildings is not None and "building" in dataset.schema.names
                    among = pyarrow.dataset.field("building").isin([*(buildings or ()), ""])
                    table = dataset.to_table(filter=among if is_cut else None)
                yield name, table

    @property
    def lang(self) -> str:
        """Of the documents, unless they are asked for in another."""
        return str(self.run.get("lang", "en"))

    def save(self, folder: str | os.PathLike[str]) -> Results:
        """Write the tables as `crackcost assess` does, in place of any earlier result there. Returns the saved one."""
        return _api("saving").save(self, Path(folder))

    def report(self, lang: str | None = None, buildings: Sequence[str] | None = None, jobs: int = 1) -> list[Path]:
        """Write the reports, the workbook and the map of a saved result; or just these buildings' reports."""
        return _api("saving").report(self, lang, buildings, jobs)

    def compare(self, baseline: str | None = None, lang: str | None = None) -> pd.DataFrame:
        """A row per event, set against the baseline scenario or group. A saved result also gets the reports."""
        return _api("saving").compare(self, baseline, lang)

    def budget(
        self, limit: float, scenario: str | None = None, lang: str | None = None, with_nonstructural: bool = False
    ) -> Budget:
        """The buildings that this sum repairs. A saved result also gets the report."""
        return _api("saving").budget(self, limit, scenario, lang, with_nonstructural)

    def explain(self, member: str, building: str | None = None, lang: str | None = None, **state: str) -> Sheet:
        """One member's calculation sheet, to print. `state` may name its scenario, event and direction."""
        sheets = import_module("crackcost.outputs.explain")
        return sheets.calculation_sheet(self, member, building, lang=lang or self.lang, **state)

    def charts(self, building: str | None = None, lang: str | None = None) -> dict[str, Figure]:
        """Matplotlib figures by name: a building's; or, of several, those of the whole stock."""
        return _api("charts").charts(self, building, lang)

    def __repr__(self) -> str:
        return _api("overview").as_text(self)

    def _repr_html_(self) -> str:
        return _api("overview").as_html(self)

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in TABLES and not (name in ALL_TABLES and self.is_of_risk):
            names = self._names if "run" in self.__dict__ else TABLES
            raise AttributeError(f"there is no table {name}; the tables are {', '.join(names)}")
        self.__dict__[name] = self.table(name)
        return self.__dict__[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._names]


def _api(module: str) -> Any:
    """What these methods do lies in the upper layers, which import this module and are slow to load."""
    return import_module(f"crackcost.api.{module}")


@lru_cache(4)
def _parts_by_building(scenarios: Path, *version: int) -> dict[str, list[str]]:
    """Every table is cut into the same parts. `version` changes when another result takes the folder."""
    index: dict[str, list[str]] = {}
    for part in scenarios.glob("part-*.parquet"):
        for building in pyarrow.parquet.ParquetFile(part).read(["building"])["building"].unique().to_pylist():
            index.setdefault(building, []).append(part.name)
    return index


def is_lower_bound(states: pd.DataFrame) -> pd.Series:
    """Rows of `buildings` that are to be replaced at a cost that is unknown."""
    return (states["verdict"] == "replace") & (states["cost_basis"] != "replacement")
