"""A result with as many ledger buildings as a test wants, made from one column's bills at a few drifts."""

from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa

from crackcost.groups import grades_table, group_bill_table, group_totals_table, groups_table
from crackcost.results import TABLES, Results
from studies import COLUMN, assess

DRIFTS = (0.0001, 0.001, 0.002, 0.004, 0.007, 0.012, 0.02, 0.03, 0.12)
RUNS = 5


@cache
def _samples():
    """A building for each drift, named by its index."""
    names = [str(level) for level in range(len(DRIFTS))]
    return assess(
        [COLUMN | {"building": name, "count": 12} for name in names],
        [{"building": name, "storey": 1, "peak_drift": drift} for name, drift in zip(names, DRIFTS, strict=True)],
        buildings=[{"building": name, "floor_area_m2": 500, "use": "school"} for name in names],
    )


def ledger(count, **columns):
    """`level` is the index in DRIFTS of a building's mildest scenario; each further one is a step worse."""
    random = np.random.default_rng(1)
    towns = random.uniform((36.9, 139.6), (37.9, 141.0), (40, 2))
    place = towns[random.integers(0, 40, count)] + random.normal(0, 0.04, (count, 2))
    year = random.integers(1958, 2015, count).astype(float)
    level = np.clip((place[:, 1] - 141.0) * 4 + random.normal(1.5, 1.3, count), -3, 6).round().astype(int)
    table = {
        "building": [f"B{at}" for at in range(count)],
        "name": [f"第{at}小学校 校舎" for at in range(count)],
        "inventory": np.where(np.arange(count) % 10 == 1, "given", "generated"),
        "use": random.choice(["housing", "school", "office", "hospital", "other"], count),
        "year": year,
        "era": np.select([year <= 1971, year <= 1981], ["to_1971", "to_1981"], "from_1982"),
        "retrofitted": (year <= 1981) & (random.random(count) < 0.4),
        "latitude": place[:, 0],
        "longitude": place[:, 1],
        "floor_area_m2": random.integers(300, 5000, count).astype(float),
        "priority": 1.0,
        "level": level,
        "inspected": False,
    }
    return pd.DataFrame(table | columns)


def results_of(ledger, groups=("main",), not_rc=(), faulty=(), weights=None):
    """Each further group is one step milder.

    With `weights`, how often each of DRIFTS is reached from a building's level up, the groups are integrated: their
    figures are those of that many runs, and their five scenarios only examples.
    """
    tables = _tables_of(ledger, groups, range(RUNS))
    if weights is not None:
        tables |= _integrated(ledger, groups, weights)
    notices = [{"building": name, "code": "not_rc", "cases": 1, "subjects": "S", "message": ""} for name in not_rc]
    tables["notices"] = pd.DataFrame(notices) if notices else tables["notices"].head(0)
    run = _samples().run | {"study": "town", "buildings": len(ledger)}
    run |= {"buildings_missing": [*faulty, *not_rc], "buildings_not_rc": list(not_rc)}
    return Results(run, {name: pa.Table.from_pandas(rows, preserve_index=False) for name, rows in tables.items()})


def _integrated(ledger, groups, weights):
    """Buildings of one level are alike, so one of each is run."""
    kinds = ledger.drop_duplicates("level")
    of_kinds = _tables_of(kinds, groups, np.repeat(np.arange(len(weights)), weights))
    alike = ledger[["building", "inventory"]].assign(kind=ledger["level"].map(kinds.set_index("level")["building"]))
    tables = {}
    for name in ("groups", "grades", "group_bill"):
        rows = of_kinds[name].drop(columns="inventory", errors="ignore").rename(columns={"building": "kind"})
        tables[name] = alike.merge(rows)[of_kinds[name].columns]
    tables["groups"] = tables["groups"].assign(scenarios=RUNS, is_integrated=True)
    # The stock's range is made up: half its mean to twice.
    totals = tables["groups"].groupby("group", sort=False)
    tables["group_totals"] = pd.DataFrame(
        {
            f"{cost}_{figure}": factor * totals[f"{cost}_mean"].sum()
            for cost in ("total_cost", "total_cost_with_nonstructural")
            for figure, factor in (("mean", 1), ("p10", 0.5), ("p50", 0.9), ("p90", 2))
        }
        | {"buildings": totals.size()}
    ).reset_index()
    return tables


def _tables_of(ledger, groups, steps):
    samples = _samples()
    runs = pd.concat(
        ledger.assign(
            group=group,
            scenario=f"{group} #{run + 1}",
            sample=(ledger["level"] + step - milder).clip(0, len(DRIFTS) - 1).astype(str),
        )
        for milder, group in enumerate(groups)
        for run, step in enumerate(steps)
    ).sort_index(kind="stable")
    tables = {name: samples.table(name) for name in TABLES}
    own = {"buildings": list(runs.columns.drop(["level", "sample"]))}
    own["scenarios"] = ["building", "scenario", "group", "inventory"]
    own["members"] = ["building", "scenario", "inspected"]
    for name in ("buildings", "scenarios", "bill", "members", "storeys", "cracks"):
        columns = own.get(name, ["building", "scenario"])
        rows = tables[name].rename(columns={"building": "sample"}).drop(columns=columns, errors="ignore")
        tables[name] = runs[[*columns, "sample"]].merge(rows).drop(columns="sample")
    tables["members"].loc[tables["members"].pop("inspected"), "source"] = "inspected"
    tables["buildings"]["is_inspected"] = tables["buildings"].pop("inspected")
    tables["groups"] = groups_table(tables["scenarios"])
    tables["grades"] = grades_table(tables["scenarios"])
    tables["group_bill"] = group_bill_table(tables["scenarios"], tables["buildings"], tables["bill"])
    tables["group_totals"] = group_totals_table(tables["scenarios"], tables["groups"])
    totals = tables["scenarios"].groupby(["scenario", "group"], sort=False)["total_cost"]
    tables["portfolio"] = totals.agg(total_cost="sum", buildings="size").reset_index()
    sites = runs.drop_duplicates(["building", "group"])
    tables["sites"] = sites[["building", "group"]].assign(
        event=tables["buildings"]["event"].iloc[0],
        pgv_cms=10 ** ((5.2 + 0.25 * sites["level"] - 2.68) / 1.72),
        intensity=5.2 + 0.25 * sites["level"],
        distance_km=1.5,
        source="Station 7",
    )
    return tables
