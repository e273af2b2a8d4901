"""The soil: whole frames on it in OpenSees, and what a foundation takes up of real records.

Usage: soil_checks.py PYTHON_WITH_OPENSEESPY [DATA].
"""

import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import experiments
import frames
import whole_frames
from crackcost.inputs.records import read_record
from crackcost.stages.response.soil import footing_of

KINDS, STOREYS, SOILS_MS, LEVEL_CMS = ("weak beams", "with a wall"), (3, 10), (150, 300), 50
NAMES = dict(zip(whole_frames.RECORDS, ("El Centro", "Kobe", "Yarimca"), strict=True))
# File, unit and time step; one component of each station
STRONG_RECORDS = (
    ("CE36456.V2", None, None),
    ("RSN6_IMPVALL.I_I-ELC180.AT2", None, None),
    ("JMA_Kobe_NS.txt", "gal", 0.02),
    ("KOCAELI_DZC180_old.AT2", None, None),
    ("KOCAELI_YPT150_ngaw2.AT2", None, None),
    ("Q4149CF2.csv", None, None),
)


def soil_table(rival_python: str, data: Path) -> pd.DataFrame:
    """A row per run. A pair is ours and then OpenSees'."""
    runs = whole_frames.compare(rival_python, data, product(KINDS, STOREYS, (None, *SOILS_MS), NAMES, [LEVEL_CMS]))
    is_fixed = runs["vs30_ms"].isna()
    runs = runs[~is_fixed].merge(runs[is_fixed], on=["kind", "storeys", "record"], suffixes=("", "_fixed"))
    runs = runs.assign(ours=runs["shaken_peak"] / runs["shaken_peak_fixed"], theirs=runs["peak"] / runs["peak_fixed"])
    return pd.DataFrame(
        {
            "Frame, storeys": f"{run.kind.capitalize()}, {run.storeys}",
            "Vs30, m/s": f"{run.vs30_ms:.0f}",
            "Record": NAMES[run.record],
            "Period, s": f"{run.period * run.period_s:.2f} / {run.period_s:.2f}",
            "Largest drift, %": f"{100 * run.shaken_peak:.2f} / {100 * run.peak:.2f}",
            "Over that on a fixed base": f"{run.ours:.2f} / {run.theirs:.2f}",
            "Storey drifts: median error": f"{100 * np.median(run.storey_errors):.0f} %",
            "Cost ratio": f"{run.shaken_cost:.2f}" if np.isfinite(run.shaken_cost) else f"{run.cost:,.0f} yen / 0",
        }
        for run in runs.itertuples()
    )


def input_loss_table(data: Path) -> pd.DataFrame:
    """The peaks of the foundation's input over the free field's: the median of the records, and their range."""
    records = [read_record(data / "motions" / file, unit, dt_s=dt_s) for file, unit, dt_s in STRONG_RECORDS]
    rows = []
    for vs30_ms, length_m in product((150, 300, 1500), (10, 30, 60)):
        tables = frames.frame_tables("weak beams", 1)
        tables["storeys"] = tables["storeys"].assign(vs30_ms=vs30_ms, plan_x_mm=1000 * length_m, plan_y_mm=10_000)
        footing = footing_of(frames.until_shaken(tables).case.storeys, 0)
        taken = [
            replace(each, acceleration_gal=footing.input_motion(each.acceleration_gal, each.dt_s)) for each in records
        ]
        row = {"Vs30, m/s": vs30_ms, "Longer side, m": length_m}
        for name, peak in (("PGA", "pga_gal"), ("PGV", "pgv_cms")):
            shares = [
                getattr(after, peak) / getattr(before, peak) for before, after in zip(records, taken, strict=True)
            ]
            row[name] = f"{np.median(shares):.2f} ({min(shares):.2f} to {max(shares):.2f})"
        rows.append(row)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    folder = Path(sys.argv[2]) if sys.argv[2:] else experiments.DATA
    for table in (input_loss_table(folder), soil_table(sys.argv[1], folder)):
        print(table.to_string(index=False), end="\n\n")
