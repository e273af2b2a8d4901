"""Cases: a group of equally likely scenarios, or a scenario that is in none."""

import math

import numpy as np
import pandas as pd

from crackcost.models.jbdpa import RATINGS

PERCENTILES = (10, 50, 90)
HEAVY_RATINGS = ("heavy", "collapse")
SCALES = ("rating", "visible_damage")  # their grades have the same names
_MEANS = ("total_cost_repaired_between", "total_cost_with_nonstructural", "residual_capacity_pct")
_WITH_PARTS = "total_cost_with_nonstructural"
# The rows of a bill beside its items, and the columns of `buildings` that hold them.
CHARGES = {
    "temporary_works": "temporary_works_cost",
    "site_management": "site_management_cost",
    "general_overhead": "general_overhead_cost",
    "tax": "tax",
}
EVENT_COLUMNS = ["building", "scenario", "event", "position", "repaired_before", *CHARGES.values()]
GROUP_BILL_COLUMNS = ["building", "group", "method", "quantity", "unit", "cost", "item", "worker_days"]
_AMOUNTS = ["quantity", "cost", "worker_days"]
_AFTER_ALL_ITEMS = 10**6
SCENARIO_COLUMNS = [
    *("building", "scenario", "group", "total_cost", "replaced", "engineer_decides", "inventory"),
    *SCALES,
    *_MEANS,
]


def with_cases(table: pd.DataFrame) -> pd.DataFrame:
    """A table of scenarios or events, with each row's `case`. One stored before there were groups has none."""
    group = table["group"] if "group" in table else pd.Series("", table.index, dtype=table["scenario"].dtype)
    return table.assign(group=group, case=group.where(group != "", table["scenario"]))


def summarise(scenarios: pd.DataFrame, groups: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row per building and case, in order of appearance.

    An integrated group's scenarios are only examples, so its figures are taken from `groups`, the result's table.
    """
    cases = _of_equally_likely(scenarios)
    if groups is None or "is_integrated" not in groups or not groups["is_integrated"].any():
        return cases
    integrated = cases[["building", "group"]].merge(groups[groups["is_integrated"]], how="left")
    is_integrated = integrated["is_integrated"].notna()
    figures = integrated.select_dtypes("number").drop(columns="scenarios")
    return cases.assign(
        **{name: values.where(is_integrated, cases.get(str(name))) for name, values in figures.items()},
        is_integrated=is_integrated,
    )


def _of_equally_likely(scenarios: pd.DataFrame) -> pd.DataFrame:
    scenarios = with_cases(scenarios)
    replaced = scenarios["replaced"] if "replaced" in scenarios else scenarios["verdict"] == "replace"
    scenarios = scenarios.assign(replaced=replaced, heavy=scenarios["rating"].isin(HEAVY_RATINGS))
    scenarios = scenarios.assign(costs=scenarios["total_cost"] > 0, standing=scenarios["total_cost"].mask(replaced))
    cases = scenarios.groupby(["building", "case"], sort=False)
    totals = cases["total_cost"]
    with_parts = {level: cases[_WITH_PARTS].quantile(level / 100) for level in PERCENTILES if _WITH_PARTS in scenarios}
    return pd.DataFrame(
        {
            "group": cases["group"].first(),
            "scenarios": totals.size(),
            "total_cost_mean": totals.mean(),
            **{f"total_cost_p{level}": totals.quantile(level / 100) for level in PERCENTILES},
            "replace_share": cases["replaced"].mean(),
            "heavy_share": cases["heavy"].mean(),
            **{f"{name}_mean": cases[name].mean() for name in _MEANS if name in scenarios},
            **({"inventory": cases["inventory"].first()} if "inventory" in scenarios else {}),
            **({"engineer_share": cases["engineer_decides"].mean()} if "engineer_decides" in scenarios else {}),
            "repair_cost_if_standing_mean": cases["standing"].mean(),
            "cost_share": cases["costs"].mean(),
            **{f"{_WITH_PARTS}_p{level}": values for level, values in with_parts.items()},
            "is_integrated": False,
        }
    ).reset_index()


def groups_table(scenarios: pd.DataFrame) -> pd.DataFrame:
    return summarise(scenarios[with_cases(scenarios)["group"] != ""]).drop(columns="case")


def grades_table(scenarios: pd.DataFrame) -> pd.DataFrame:
    """The share of each group's scenarios that end in each grade, on the scales that `scenarios` has."""
    scenarios = with_cases(scenarios)
    scenarios = scenarios[scenarios["group"] != ""]
    scales = [scale for scale in SCALES if scale in scenarios]
    grades = pd.MultiIndex.from_product([scales, RATINGS], names=["scale", "grade"]).to_frame(index=False)
    ends_in = pd.DataFrame(np.column_stack([scenarios[scale] == grade for scale, grade in grades.to_numpy()]))
    shares = ends_in.set_axis(scenarios.index).groupby([scenarios["building"], scenarios["group"]], sort=False).mean()
    return shares.index.to_frame(index=False).merge(grades, how="cross").assign(share=shares.to_numpy().ravel())


def group_bill_table(scenarios: pd.DataFrame, events: pd.DataFrame, bill: pd.DataFrame) -> pd.DataFrame:
    """The mean of each group's bills, those of the repairs on the way included. `events` has EVENT_COLUMNS."""
    keys, scenarios = ["building", "scenario", "event"], with_cases(scenarios)
    scenarios = scenarios.loc[scenarios["group"] != "", ["building", "scenario", "group"]]
    cases = scenarios.groupby(["building", "group"], sort=False)
    scenarios = scenarios.assign(order=cases.ngroup(), runs=cases["scenario"].transform("size"))
    paid = events[((events["position"] == 0) | events["repaired_before"]).shift(-1, fill_value=True)].merge(scenarios)
    shares = paid[[*keys, "group", "order", "runs"]]
    items = shares.merge(bill[[*keys, "method", "quantity", "unit", "cost", "item", "worker_days"]])
    rows = [items.assign(rank=items["item"])]
    for rank, (method, column) in enumerate(CHARGES.items(), start=_AFTER_ALL_ITEMS):
        charged = {"method": method, "quantity": 1.0, "unit": "sum", "cost": paid[column], "item": -1, "rank": rank}
        rows.append(shares.assign(**charged, worker_days=0.0)[paid[column] > 0])
    lines = pd.concat(rows).astype(dict.fromkeys(_AMOUNTS, float))
    lines[_AMOUNTS] = lines[_AMOUNTS].div(lines["runs"], axis=0)
    totals = lines.groupby(["order", "rank", "building", "group", "method", "unit", "item"])[_AMOUNTS].sum(min_count=1)
    return totals.reset_index()[GROUP_BILL_COLUMNS]


def group_totals_table(
    scenarios: pd.DataFrame, groups: pd.DataFrame, sampled: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Of the whole stock. `sampled` has, by group and sample, the sums of the buildings whose figures are integrated.

    The others' first scenarios are taken to go together, and so on.
    """
    scenarios, rows = with_cases(scenarios), []
    costs = [name for name in ("total_cost", _WITH_PARTS) if f"{name}_mean" in groups]
    for group, own in groups.groupby("group", sort=False):
        row = {"group": group} | {f"{name}_mean": math.fsum(own[f"{name}_mean"]) for name in costs}
        listed = own["building"][~own["is_integrated"]] if "is_integrated" in own else own["building"]
        runs = scenarios[(scenarios["group"] == group) & scenarios["building"].isin(listed)]
        samples = None if sampled is None or len(listed) == len(own) else sampled[sampled["group"] == group]
        for name in costs:
            sums = _sums_by_run(runs, name, None if samples is None else samples[name].to_numpy())
            for level in PERCENTILES:
                column = f"{name}_p{level}"
                row[column] = own[column].iloc[0] if len(own) == 1 and column in own else np.percentile(sums, level)
        rows.append(row | {"buildings": len(own)})
    figures = [f"{name}_{figure}" for name in costs for figure in ("mean", *(f"p{level}" for level in PERCENTILES))]
    types = {"group": "str", **dict.fromkeys(figures, float), "buildings": "int64"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _sums_by_run(runs: pd.DataFrame, column: str, samples: np.ndarray | None) -> np.ndarray:
    """Buildings with fewer runs than there are sums have each of theirs in as many sums."""
    by_building = runs.groupby("building", sort=False)
    size, place = by_building[column].transform("size"), by_building.cumcount()
    sums = np.zeros(size.max()) if samples is None else samples.astype(float)
    for count, alike in runs.groupby(size)[column]:
        sums += alike.groupby(place).sum().to_numpy()[np.arange(len(sums)) * count // len(sums)]
    return sums


def typical(table: pd.DataFrame, cases: pd.DataFrame | None = None) -> pd.DataFrame:
    """Of each building and case, the row of the middle cost; of two, the dearer.

    With `cases`, from `summarise`, that of an integrated group is the row whose cost is nearest the group's median.
    """
    keys, costs = ["building", "case"], [name for name in ("total_cost", _WITH_PARTS) if name in table]
    ranked = table[[*keys, *costs]].reset_index(drop=True).sort_values("total_cost", kind="stable")
    of_case = ranked.groupby(keys, sort=False)
    distances = [(of_case.cumcount() - of_case["total_cost"].transform("size") // 2).abs().to_numpy()]
    if cases is not None and cases["is_integrated"].any():
        medians = ranked[keys].merge(cases[cases["is_integrated"]], how="left")
        # Where several cost the same, as when none cracks, the non-structural parts decide.
        distances += [
            np.nan_to_num(np.abs(ranked[name].to_numpy() - medians[f"{name}_p50"].to_numpy())) for name in costs[::-1]
        ]
    nearest = ranked.iloc[np.lexsort(distances)].drop_duplicates(keys)
    return table.iloc[np.sort(nearest.index)]


def shown_scenarios(scenarios: pd.DataFrame, groups: pd.DataFrame | None = None) -> pd.DataFrame:
    """Of each building, the row that its documents draw: the typical scenario of its costliest case."""
    cases = summarise(scenarios, groups)
    costliest = cases.loc[cases.groupby("building", sort=False)["total_cost_mean"].idxmax()]
    return typical(with_cases(scenarios).merge(costliest[["building", "case"]]), costliest)
