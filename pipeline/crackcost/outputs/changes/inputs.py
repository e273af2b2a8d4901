"""Which inputs of each building differ between two results, as far as their tables show."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import pandas as pd

from crackcost.messages import LANGUAGES, table_name
from crackcost.results import Results
from crackcost.settings import NOT_OF_THE_ESTIMATE

_OF_LEDGER = ["floor_area_m2", "use", "year", "retrofitted", "inventory"]
_OF_SECTIONS = [
    *("member", "direction", "storey", "kind", "width_mm", "depth_mm", "length_mm", "fc_mpa", "fy_mpa", "hoop_fy_mpa"),
    *("bars_area_mm2", "hoops_bar_area_mm2", "hoops_pitch_mm", "hoops_legs", "axial_kn", "faces", "finish"),
]
_OF_INSPECTIONS = ["event", "member", "direction", "members", "damage_class", "width_mm", "length_m", "spalled_area_m2"]
_WIDTHS = ["flexural_width_mm", "shear_width_mm"]
_OF_DAMAGE = ["crack_length_m", "peak_drift", "residual_drift", "residual_capacity_pct"]
_OF_PRICES = ("currency", "exchange_rate", "price_index", "cut_and_seal_from_mm")
_CAUSE_OF_TABLE = {
    **dict.fromkeys(("members", "storeys", "buildings", "places"), "inventory"),
    **dict.fromkeys(("survey", "crack_log"), "inspection"),
    **dict.fromkeys(("responses", "motions", "earthquakes"), "shaking"),
}


class Side(NamedTuple):
    """A result, and by building the row of case_figures that counts."""

    results: Results
    cases: pd.DataFrame

    def of_examples(self, table: str, columns: list[str]) -> pd.DataFrame:
        shown = self.cases["example"].rename("scenario").reset_index()
        rows = self.results.table(table, None, ["building", "scenario", *columns], list(shown["scenario"].unique()))
        return rows.merge(shown).drop(columns="scenario")

    @property
    def sites(self) -> pd.DataFrame:
        return self.results.sites.merge(self.cases["group"].reset_index())


def _differs(tables: Iterable[pd.DataFrame], buildings: pd.Index) -> pd.Series:
    """By building, whether its rows differ between the two tables, in any order."""

    def digests(rows: pd.DataFrame) -> pd.Series:
        values = rows.drop(columns="building")
        values = values.astype(dict.fromkeys(values.select_dtypes(["number", "bool"]), float)).round(7)
        return pd.util.hash_pandas_object(values, index=False).groupby(rows["building"].to_numpy()).sum()

    old, new = (digests(rows).reindex(buildings, fill_value=0) for rows in tables)
    return old != new


def changed_inputs(old: Side, new: Side, buildings: pd.Index) -> pd.DataFrame:
    """Flags, by building and cause."""
    runs = old.results.run, new.results.run
    is_other_version = runs[0]["crackcost_version"] != runs[1]["crackcost_version"]
    changed = pd.DataFrame(
        {
            "shaking": _shaking_differs(old, new, buildings),
            "inspection": _inspection_differs(old, new, buildings),
            "inventory": _inventory_differs(old, new, buildings, is_other_version),
            "prices": _priced(runs[0]) != _priced(runs[1]),
            "settings": bool(changed_settings(*runs)),
            "version": is_other_version,
        },
        buildings,
    )
    # Prices and overheads move no crack. But they may make another run the example of a group.
    if all(name.startswith("costs.") for name in changed_settings(*runs)):
        damage = (
            side.of_examples("buildings", _shared_columns(old, new, "buildings", _OF_DAMAGE)) for side in (old, new)
        )
        is_unexplained = ~changed[["shaking", "inspection", "inventory", "version"]].any(axis=1)
        is_unexplained &= new.cases["group"].reindex(buildings) == ""
        changed[cause_by_files(*runs)] |= is_unexplained & _differs(damage, buildings)
    return changed


def _shared_columns(old: Side, new: Side, table: str, wanted: list[str]) -> list[str]:
    shared = set(old.results.columns(table)) & set(new.results.columns(table))
    return [name for name in wanted if name in shared]


def _shaking_differs(old: Side, new: Side, buildings: pd.Index) -> pd.Series:
    def at_sites(side: Side) -> pd.DataFrame:
        # Under another relation, one intensity is another PGV.
        return side.sites[["building", "pgv_cms" if has_one_relation else "intensity"]]

    def given(side: Side, source: str, table: str, columns: list[str]) -> pd.DataFrame:
        events = side.of_examples("buildings", ["event", "source"])
        events = events[(events["source"] == source) & ~events["building"].isin(side.sites["building"])]
        return side.of_examples(table, ["event", *columns]).merge(events).drop(columns=["event", "source"])

    has_one_relation = "shaking.intensity_relation" not in changed_settings(old.results.run, new.results.run)
    differs = _differs(map(at_sites, (old, new)), buildings)
    for rows in (
        ("responses", "storeys", ["storey", "direction", "peak_drift"]),
        ("motions", "shaking", ["direction", "pga_gal"]),
    ):
        differs |= _differs([given(old, *rows), given(new, *rows)], buildings)
    return differs


def _inspection_differs(old: Side, new: Side, buildings: pd.Index) -> pd.Series:
    def inspected_members(side: Side) -> pd.DataFrame:
        members = side.of_examples("members", ["member", "direction", "source", *_WIDTHS])
        members = members[members["source"] == "inspected"]
        widest_mm = members[_WIDTHS].max(axis=1)
        return members[["building", "member", "direction"]].assign(widest_mm=widest_mm)

    def measured_widths(side: Side) -> pd.DataFrame:
        flags = [name.replace("_mm", "_is_measured") for name in _WIDTHS]
        members = side.of_examples("members", ["member", "direction", *_WIDTHS, *flags])
        members[_WIDTHS] = members[_WIDTHS].where(members[flags].to_numpy(bool), 0)
        return members[members[flags].any(axis=1)]

    if all("is_inspected" in side.results.columns("buildings") for side in (old, new)):
        rows = (side.of_examples("inspections", _OF_INSPECTIONS) for side in (old, new))
        return _differs(rows, buildings) | _differs(map(measured_widths, (old, new)), buildings)
    return _differs(map(inspected_members, (old, new)), buildings)


def _inventory_differs(old: Side, new: Side, buildings: pd.Index, is_other_version: bool) -> pd.Series:
    """Another version may generate other members from the same ledger row."""
    of_ledger, of_sections = (
        ["building", *_shared_columns(old, new, *each)]
        for each in (("buildings", _OF_LEDGER), ("sections", _OF_SECTIONS))
    )

    def counts(side: Side) -> pd.DataFrame:
        storeys = side.of_examples("storeys", ["event", *(f"members_class_{level}" for level in range(6))])
        by_event = storeys.groupby(["building", "event"]).sum().sum(axis=1)
        return by_event.groupby("building").max().reset_index()

    def distinct(table: str, columns: list[str]) -> list[pd.DataFrame]:
        return [side.results.table(table, columns=columns).drop_duplicates() for side in (old, new)]

    members = _differs(distinct("sections", of_sections), buildings) | _differs(map(counts, (old, new)), buildings)
    is_generated = (new.cases["inventory"] == "generated").reindex(buildings)
    return _differs(distinct("buildings", of_ledger), buildings) | (members & ~(is_generated & is_other_version))


def price_key(item: dict[str, Any]) -> tuple[object, ...]:
    return item["method"], item["width_from_mm"], item["width_to_mm"], tuple(item["kinds"])


def _priced(run: dict[str, Any]) -> dict[tuple[object, ...], object]:
    items = (item for item in run["prices"]["items"] if item["unit"] != "sum" and item["unit_price"])
    return {price_key(item): (item["unit_price"], item["output_per_day"]) for item in items}


def changed_settings(old: dict[str, Any], new: dict[str, Any]) -> dict[str, tuple[Any, Any]]:
    """Those that the study gave, but for the ones that set the prices. A new default is the version's."""
    changed = {}
    for section in (name for name in new["settings"] if name not in NOT_OF_THE_ESTIMATE):
        keys = {**old["settings_given"].get(section, {}), **new["settings_given"].get(section, {})}
        for key in (key for key in keys if key not in (*_OF_PRICES, "keep_histories")):
            before, after = (run["settings"].get(section, {}).get(key) for run in (old, new))
            if before != after:
                changed[f"{section}.{key}"] = before, after
    return changed


def changed_files(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    names = sorted(name for name in {*old["inputs"], *new["inputs"]} if not name.startswith("crackcost:"))
    return [name for name in names if old["inputs"].get(name) != new["inputs"].get(name)]


def cause_by_files(old: dict[str, Any], new: dict[str, Any]) -> str:
    """For a difference that no table shows, as one from a storey's weight or a residual drift."""
    files = [PurePosixPath(name) for name in changed_files(old, new)]
    cause_of = {table_name(table, lang): cause for table, cause in _CAUSE_OF_TABLE.items() for lang in LANGUAGES}
    # A file in a folder of the study is a record or a history.
    causes = {"shaking" if len(file.parts) > 1 else cause_of.get(file.stem.lower().partition("-")[0]) for file in files}
    named = next((cause for cause in ("inventory", "shaking", "inspection") if cause in causes), None)
    return named or ("inventory" if files or not new["inputs"] else "version")
