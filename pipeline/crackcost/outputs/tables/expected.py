"""A part's integrated figures: its rows of `groups`, `grades` and `group_bill`, its loss curves, and its samples."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array

from crackcost.case.columns import divide, group_sum
from crackcost.case.price_book import LEAST_CHARGE_AT, REBUILD_AT, TOP_UP_AT
from crackcost.chain.assessment import Assessment
from crackcost.curves.blends import Blend, inspected_events
from crackcost.curves.curve import HEAVY
from crackcost.curves.integrals import PricedRuns, Scattered, priced_runs, quantiles, weights_at_sites
from crackcost.curves.stock import sampled_runs
from crackcost.groups import CHARGES, PERCENTILES, SCALES
from crackcost.models.arrays import Floats
from crackcost.models.jbdpa import RATINGS
from crackcost.resources import config
from crackcost.results import LOSS_CURVES

# What a part hands to the closing of the study, and is no table of the result.
INTEGRATED = ("integrated_groups", "integrated_grades", "integrated_group_bill", "integrated_samples")


def expected_tables(blends: Sequence[Blend], assessment: Assessment, seed: int) -> dict[str, pa.Table]:
    tables = {"loss_curves": LOSS_CURVES.empty_table()}
    if not blends:
        return tables
    priced = priced_runs(blends, assessment)
    tables["loss_curves"] = _loss_curves(priced, assessment)
    scattered = [blend for blend in blends if blend.spread.log_std > 0]
    if scattered:
        at_sites = _AtSites(priced if len(scattered) == len(blends) else priced_runs(scattered, assessment), assessment)
        made = at_sites.groups(), at_sites.grades(), at_sites.bill(), at_sites.samples(seed)
        tables |= zip(INTEGRATED, made, strict=True)
    return tables


def _costs_by_run(priced: PricedRuns) -> dict[str, Floats]:
    return {
        "total_cost": priced.by_run(priced.costs.bill.total_cost),
        "total_cost_with_nonstructural": priced.by_run(priced.costs.nonstructural.total_cost_with_nonstructural),
    }


def _loss_curves(priced: PricedRuns, assessment: Assessment) -> pa.Table:
    """Of each building's first scenario that is one event under scaled records, and was not inspected."""
    first: dict[int, int] = {}
    inspected = inspected_events(assessment.case)
    for at, blend in enumerate(priced.blends):
        if blend.spread.path.is_loss_curve and not inspected[blend.site.first_events[0]]:
            first.setdefault(blend.site.building, at)
    if not first:
        return LOSS_CURVES.empty_table()
    ladder, size = config("curves")["ladder"], len(priced.blends)
    rungs = np.arange(ladder["reported_rungs"][0], ladder["reported_rungs"][1] + 1) * math.log(ladder["step"])
    scattered = Scattered(priced.ladders, np.zeros(size), np.array([each.spread.of_strength for each in priced.blends]))
    by_run = np.array([*_costs_by_run(priced).values(), priced.is_replaced, priced.runs.rating >= HEAVY])
    means = np.stack([priced.ladders.sums(scattered.weights(np.full(size, rung)) * by_run) for rung in rungs], axis=-1)
    names = assessment.case.buildings.building[list(first)]
    pgv_cms = np.tile((ladder["middle_pgv_cms"] * np.exp(rungs)).round(9), len(first))
    columns = [np.repeat(names, len(rungs)), pgv_cms, *means[:, list(first.values())].reshape(len(by_run), -1)]
    return pa.table(columns, schema=LOSS_CURVES)


class _AtSites:
    def __init__(self, priced: PricedRuns, assessment: Assessment) -> None:
        self.priced, self.buildings, self.terms = priced, assessment.case.buildings, assessment.terms
        self.weights, self.blend, self.size = (
            weights_at_sites(priced.blends, priced.ladders),
            priced.blend,
            len(priced.blends),
        )
        self.building = np.array([blend.site.building for blend in priced.blends])
        self.group = np.array([blend.site.group for blend in priced.blends], object)
        self.costs = _costs_by_run(priced)

    def _mean(self, by_run: Floats) -> Floats:
        return self.priced.ladders.sums(self.weights * by_run)

    def _keys(self, rows: Any) -> dict[str, Any]:
        return {"building": self.buildings.building[self.building[rows]], "group": self.group[rows]}

    def groups(self) -> pa.Table:
        priced, total = self.priced, self.costs["total_cost"]
        stands = ~priced.is_replaced
        columns: dict[str, Any] = {
            "scenarios": [len(blend.site.first_events) for blend in priced.blends],
            "replace_share": self._mean(~stands),
            "heavy_share": self._mean(priced.runs.rating >= HEAVY),
            "engineer_share": self._mean(priced.runs.engineer_decides),
            "cost_share": self._mean(total > 0),
            "total_cost_repaired_between_mean": self._mean(
                priced.by_run(priced.costs.bill.total_cost, priced.bills.if_repaired)
            ),
            "residual_capacity_pct_mean": self._mean(priced.runs.capacity_pct),
            "repair_cost_if_standing_mean": divide(self._mean(total * stands), self._mean(stands), np.nan),
            "inventory": np.where(self.buildings.is_screening[self.building], "generated", "given"),
            "is_integrated": np.ones(self.size, bool),
        }
        columns |= {name: np.minimum(values, 1) for name, values in columns.items() if name.endswith("_share")}
        likely, shares = np.flatnonzero(self.weights), [level / 100 for level in PERCENTILES]
        for name, by_run in self.costs.items():
            levels = quantiles(self.blend[likely], by_run[likely], self.weights[likely], shares)
            columns[f"{name}_mean"] = self._mean(by_run)
            columns |= {f"{name}_p{level}": values for level, values in zip(PERCENTILES, levels, strict=True)}
        return pa.table(self._keys(slice(None)) | columns)

    def grades(self) -> pa.Table:
        cells = self.size * len(RATINGS)
        shares = [
            group_sum(self.blend * len(RATINGS) + getattr(self.priced.runs, scale), self.weights, cells)
            for scale in SCALES
        ]
        blend, scale, grade = np.indices((self.size, len(SCALES), len(RATINGS))).reshape(3, -1)
        share = np.minimum(np.reshape(shares, (len(SCALES), self.size, -1))[scale, blend, grade], 1)
        return pa.table(
            self._keys(blend) | {"scale": np.array(SCALES)[scale], "grade": np.array(RATINGS)[grade], "share": share}
        )

    def bill(self) -> pa.Table:
        """As in `bill`, a lump sum is one unit; so its expected quantity is how often it is expected to be paid."""
        priced, prices = self.priced, self.terms.prices
        bills, costs, is_rebuilt = priced.bills, priced.costs.bill, priced.is_rebuilt
        weights = self.weights[bills.run] * bills.as_planned
        first_bills = np.searchsorted(self.blend[bills.run], np.arange(self.size + 1))
        # [blend, bill]
        if_paid, if_repaired = (
            csr_array((each, np.arange(len(weights)), first_bills)) for each in (weights, weights * ~is_rebuilt)
        )
        of_repairs = bills.quantity.copy()
        of_repairs[:, LEAST_CHARGE_AT] = priced.costs.least_charge
        # The last item is the replacement. The quantity of any lump sum is its amount, at a unit price of 1.
        on_top = np.column_stack([costs.direct_cost * is_rebuilt, *(getattr(costs, name) for name in CHARGES.values())])
        expected, times_paid = (
            np.hstack([(if_repaired @ of_items)[:, :-1], if_paid @ of_rest]).T
            for of_items, of_rest in ((of_repairs, on_top), (of_repairs > 0, on_top > 0))
        )
        units = np.array([item.unit for item in prices.items] + ["sum"] * len(CHARGES))
        quantity = np.where(units[:, None] == "sum", times_paid, expected)
        unit_prices, days_per_unit = (
            np.append(values, [rest] * len(CHARGES))
            for values, rest in ((prices.unit_prices, 1), (prices.days_per_unit, 0))
        )
        days = expected * days_per_unit[:, None]
        top_up, replacement = len(prices.items) + TOP_UP_AT, len(prices.items) + REBUILD_AT
        all_days = if_repaired @ bills.worker_days
        days[top_up], days[replacement] = np.maximum(all_days - sum(days), 0), np.nan
        row, line = np.nonzero(expected.T > 0)
        columns = {
            "method": np.array([*(item.method for item in prices.items), *CHARGES])[line],
            "quantity": quantity[line, row],
            "unit": units[line],
            "cost": expected[line, row] * unit_prices[line],
            "item": np.where(line <= replacement, line, -1),
            "worker_days": days[line, row],
        }
        return pa.table(self._keys(row) | columns)

    def samples(self, seed: int) -> pa.Table:
        """In whole minor units, so that the order in which parts are added cannot matter."""
        runs = sampled_runs(self.priced, self.buildings, self.terms.settings.scatter.portfolio_share, seed)
        names, samples = list(dict.fromkeys(self.group)), runs.shape[1]
        columns = {
            "group": np.repeat(np.array(names, object), samples),
            "sample": np.tile(np.arange(samples), len(names)),
        }
        for column, by_run in self.costs.items():
            minor = np.round(by_run * self.terms.prices.minor_units).astype(np.int64)
            columns[column] = np.concatenate([minor[runs[self.group == name]].sum(axis=0) for name in names])
        return pa.table(columns)
