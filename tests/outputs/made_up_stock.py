"""A result with as many ledger buildings as a test wants, made from one column's bills at a few drifts."""

from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa

from crackcost.groups import grades_table, groups_table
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


def results_of(ledger, groups=("main",), not_rc=(), faulty=()):
    """Each further group is one step milder."""
    samples = _samples()
    runs = pd.concat(
        ledger.assign(
            group=group,
            scenario=f"{group} #{run + 1}",
            sample=(ledger["level"] + run - milder).clip(0, len(DRIFTS) - 1).astype(str),
        )
        for milder, group in enumerate(groups)
        for run in range(RUNS)
    ).sort_index(kind="stable")
    tables = {name: samples.table(name) for name in TABLES}
    own = {"buildings": list(runs.columns.drop(["level", "inspected", "sample"]))}
    own["scenarios"] = ["building", "scenario", "group", "inventory"]
    own["members"] = ["building", "scenario", "inspected"]
    for name in ("buildings", "scenarios", "bill", "members", "storeys", "cracks"):
        columns = own.get(name, ["building", "scenario"])
        rows = tables[name].rename(columns={"building": "sample"}).drop(columns=columns, errors="ignore")
        tables[name] = runs[[*columns, "sample"]].merge(rows).drop(columns="sample")
    tables["members"].loc[tables["members"].pop("inspected"), "source"] = "inspected"
    tables["groups"] = groups_table(tables["scenarios"])
    tables["grades"] = grades_table(tables["scenarios"])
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
    notices = [{"building": name, "code": "not_rc", "cases": 1, "subjects": "S", "message": ""} for name in not_rc]
    tables["notices"] = pd.DataFrame(notices) if notices else tables["notices"].head(0)
    run = samples.run | {"study": "town", "buildings": len(ledger)}
    run |= {"buildings_missing": [*faulty, *not_rc], "buildings_not_rc": list(not_rc)}
    return Results(run, {name: pa.Table.from_pandas(rows, preserve_index=False) for name, rows in tables.items()})
