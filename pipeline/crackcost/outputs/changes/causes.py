"""The difference between two results, by building and by cause. docs/changes.md has the rules."""

from typing import Any

import numpy as np
import pandas as pd

from crackcost.case.repair_items import REBUILD
from crackcost.errors import Fault, InputError
from crackcost.messages import Message
from crackcost.outputs.changes.inputs import Side, cause_by_files, changed_inputs, changed_settings, price_key
from crackcost.outputs.contract import decimals_of
from crackcost.outputs.figures import case_figures, costliest
from crackcost.results import Results
from crackcost.settings import CostSettings
from crackcost.stages.bill.costs import bill_of

CAUSES = ("shaking", "inspection", "inventory", "prices", "settings", "version")
# Of several causes that cannot be told apart, the first takes the difference.
_PRECEDENCE = ("inspection", "inventory", "shaking", "version", "settings", "prices")
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


def side_of(results: Results) -> Side:
    return Side(results, costliest(case_figures(results)).set_index("building"))


def changes_table(old: Side, new: Side) -> pd.DataFrame:
    """A row per building. The causes add up to `difference`, which is that of the structure's cost."""
    runs = old.results.run, new.results.run
    if len(currencies := {run["prices"]["currency"] for run in runs}) > 1:
        raise InputError(
            Fault(str(old.results.folder), Message("results_in_two_currencies", currencies=sorted(currencies)))
        )
    decimals, everyone = decimals_of(runs[1]), new.cases.index.union(old.cases.index, sort=False)
    both = new.cases.index.intersection(old.cases.index, sort=False)
    before, after = (side.cases["total_cost"].reindex(everyone, fill_value=0).round(decimals) for side in (old, new))
    changed = changed_inputs(old, new, both).reindex(everyone, fill_value=False)
    changed.loc[everyone.difference(both), "inventory"] = True
    # An inspection that stands in for the shaking leaves it no part.
    changed["shaking"] &= ~everyone.isin(_surveyed(new))
    by_cause = pd.DataFrame(0.0, everyone, CAUSES)
    by_cause.update(_by_pricing(old, new, both))
    by_cause.update(_by_shaking(old, new, changed.index[changed["shaking"]]))
    is_told = by_cause != 0
    if any(not name.startswith("costs.") for name in changed_settings(*runs)):
        is_told["settings"] = False
    untold = changed & ~is_told
    takes_rest = untold.where(untold.any(axis=1), changed, axis=0)[list(_PRECEDENCE)]
    main = takes_rest.idxmax(axis=1).where(takes_rest.any(axis=1), cause_by_files(*runs))
    by_cause = (by_cause * changed).round(decimals)
    rest = after - before - by_cause.sum(axis=1)
    by_cause += pd.DataFrame({cause: rest * (main == cause) for cause in CAUSES})
    with_others = untold.apply(lambda flags: flags & (main != flags.name) & (rest != 0))
    parts = [side.cases["nonstructural_cost"].reindex(everyone).fillna(0).round(decimals) for side in (old, new)]
    names = pd.concat([side.results.table("buildings", columns=["building", "name"]) for side in (new, old)])
    table = {
        "name": names.drop_duplicates("building").set_index("building")["name"].reindex(everyone),
        "old_cost": before,
        "new_cost": after,
        "difference": (after - before).round(decimals),
        **{cause: by_cause[cause].round(decimals) + 0.0 for cause in CAUSES},
        "not_told_apart": [" ".join(np.array(CAUSES)[flags]) for flags in with_others[list(CAUSES)].to_numpy()],
        "nonstructural_difference": (parts[1] - parts[0]).round(decimals),
        "old_case": old.cases["case"].reindex(everyone, fill_value=""),
        "new_case": new.cases["case"].reindex(everyone, fill_value=""),
    }
    return pd.DataFrame(table).rename_axis("building").reset_index()


def _surveyed(side: Side) -> pd.Index:
    sources = side.of_examples("buildings", ["source"])
    return pd.Index(sources["building"]).difference(sources["building"][sources["source"] != "survey"])


def _paid_lines(side: Side) -> pd.DataFrame:
    """The bill of each building's case, with the repairs on the way; of a group, the expected one."""
    columns, is_group = ["method", "item", "quantity", "cost", "worker_days"], side.cases["group"] != ""
    expected = side.results.group_bill.merge(side.cases.loc[is_group, "group"].reset_index())
    events = side.of_examples("buildings", ["event", "position", "repaired_before"])
    paid = events[((events["position"] == 0) | events["repaired_before"]).shift(-1, fill_value=True)]
    single = side.of_examples("bill", ["event", *columns]).merge(
        paid[paid["building"].isin(side.cases.index[~is_group])]
    )
    lines = pd.concat([expected[["building", *columns]], single[["building", *columns]]], ignore_index=True)
    return lines[lines["item"] >= 0]


def _by_pricing(old: Side, new: Side, buildings: pd.Index) -> pd.DataFrame:
    """The new quantities, taken back to the old prices and then to the old overheads and tax."""
    before, after, lines = old.results.run, new.results.run, _paid_lines(new)
    old_prices = {price_key(item): item["unit_price"] for item in before["prices"]["items"]}
    ratios = np.array([_old_over_new(item, old_prices) for item in after["prices"]["items"]])
    lines = lines.assign(old_cost=lines["cost"] * ratios[lines["item"].to_numpy(int)])
    is_rebuilt = lines["method"] == REBUILD

    def summed(rows: pd.DataFrame, column: str) -> pd.Series:
        return rows.groupby("building")[column].sum().reindex(buildings, fill_value=0.0)

    def total(column: str, run: dict[str, Any]) -> pd.Series:
        direct, days = (summed(lines[~is_rebuilt], name).to_numpy(float) for name in (column, "worker_days"))
        costs = CostSettings.model_validate(run["settings"]["costs"])
        return pd.Series(bill_of(direct, days, costs, 10 ** decimals_of(run)).total_cost, buildings)

    rebuilding, today = summed(lines[is_rebuilt], "cost"), total("cost", after)
    scale = ((new.cases["total_cost"].reindex(buildings) - rebuilding) / today).where(today > 0, 0)
    by_prices = scale * (today - total("old_cost", after)) + rebuilding * (
        1 - _rebuilding_ratios(new, old_prices, buildings)
    )
    return pd.DataFrame(
        {"prices": by_prices, "settings": scale * (total("old_cost", after) - total("old_cost", before))}
    )


def _old_over_new(item: dict[str, Any], old_prices: dict[tuple[object, ...], float]) -> float:
    """Work that had no price cost nothing, but a crack of a band that is cut otherwise had that of its old band."""
    if item["unit"] == "sum" or not item["unit_price"]:
        return 1.0
    price = old_prices.get(price_key(item))
    if price is None and item["width_from_mm"] is not None:
        starts = {key[1]: each for key, each in old_prices.items() if isinstance(key[1], int | float)}
        price = starts[max(start for start in starts if start <= item["width_from_mm"])]
    return float((price or 0) / item["unit_price"])


def _rebuilding_ratios(new: Side, old_prices: dict[tuple[object, ...], float], buildings: pd.Index) -> pd.Series:
    """Old over new, where a replacement is priced by its floor area."""
    items = {item["method"]: item for item in new.results.run["prices"]["items"]}
    rows = new.results.buildings.drop_duplicates("building").set_index("building").reindex(buildings)
    ratios = pd.Series(1.0, buildings)
    for use, own in rows.groupby("use") if "use" in rows else ():
        if item := items.get(f"rebuild_{use}"):
            is_by_area = np.isclose(own["replacement_cost"], own["floor_area_m2"] * item["unit_price"])
            ratios[own.index[is_by_area]] = _old_over_new(item, old_prices)
    return ratios


def _by_shaking(old: Side, new: Side, buildings: pd.Index) -> pd.DataFrame:
    """The old cost, moved along the old loss curve from the old PGV to the new. Only where there is such a curve."""
    scatter, effects = old.results.run["settings"]["scatter"].get("shaking", 0), {}
    before, after = (side.sites.groupby("building")["pgv_cms"].agg(["max", "size"]) for side in (old, new))
    has_one_event = buildings.intersection(before.index[before["size"] == 1]).intersection(
        after.index[after["size"] == 1]
    )
    for building, curve in old.results.table("loss_curves", list(has_one_event)).groupby("building"):
        log_pgv, log_cost = np.log(curve["pgv_cms"]), np.log(curve["total_cost_mean"] + 1)
        at_old, at_new = (
            _WEIGHTS @ np.exp(np.interp(np.log(side["max"][building]) + scatter * _NODES, log_pgv, log_cost))
            for side in (before, after)
        )
        effects[building] = old.cases["total_cost"][building] * (at_new / at_old - 1)
    return pd.DataFrame({"shaking": pd.Series(effects, dtype=float)})
