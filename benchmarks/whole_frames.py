"""The fishbone against whole frames in OpenSees. Usage: whole_frames.py PYTHON_WITH_OPENSEESPY [DATA]."""

import os
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import crackcost
import experiments
import frames
from crackcost.inputs.records import read_record

RECORDS = {"elcentro_chopra.csv": "g", "JMA_Kobe_NS.txt": "gal", "KOCAELI_YPT150_ngaw2.AT2": "g"}
LEVELS_CMS, STOREYS = (25, 50, 75), (3, 5, 10)
COST_BAND = (0.75, 1.33)


def _one_by_one(tables: dict[str, pd.DataFrame], found: dict, spans: pd.Series) -> crackcost.Results:
    """Every member of the whole frame at its own drift."""
    members = tables["members"].loc[tables["members"].index.repeat(tables["members"]["count"])]
    place = members.groupby("member").cumcount()
    drifts = {
        f"{name}_drift": [
            found[kind][name][storey - 1][at]
            for kind, storey, at in zip(members["kind"], members["storey"], place, strict=True)
        ]
        for name in ("peak", "residual")
    }
    members = members.assign(
        count=1, shear_span_mm=members["member"].map(spans), member=members["member"] + "." + place.astype(str)
    )
    return crackcost.assess(
        tables | {"members": members, "responses": members[["member"]].assign(**drifts)}, settings=frames.SETTINGS
    )


def _cost_ratio(ours: crackcost.Results, whole: crackcost.Results) -> float:
    """1 where both are nothing."""
    cost, reference = (each.buildings["repair_cost"][0] for each in (ours, whole))
    return cost / reference if reference else np.inf if cost else 1.0


def _compare(tables: dict[str, pd.DataFrame], motion: dict, found: dict) -> dict:
    peak, residual = (np.ravel(found["storey"][name]) for name in ("peak", "residual"))
    motions = {"motions": pd.DataFrame([motion])}
    given = {"responses": tables["storeys"][["storey"]].assign(peak_drift=peak, residual_drift=residual)}
    shaken, split = (crackcost.assess(tables | demand, settings=frames.SETTINGS) for demand in (motions, given))
    released = {"analysis": frames.SETTINGS["analysis"] | {"frame_model": "shear"}}
    sheared = crackcost.assess(tables | motions, settings=released)
    whole = _one_by_one(tables, found, shaken.sections.set_index("member")["shear_span_mm"])
    theirs = whole.members.groupby(whole.members["member"].str.partition(".")[0])["peak_drift"].mean()
    return {
        "period": shaken.shaking["period_s"][0] / found["period"],
        "period_s": found["period"],
        "peak": peak.max(),
        "shaken_peak": shaken.storeys["peak_drift"].max(),
        "storey_errors": np.abs(shaken.storeys["peak_drift"].to_numpy() / peak - 1),
        "shear_errors": np.abs(sheared.storeys["peak_drift"].to_numpy() / peak - 1),
        "member_errors": np.abs(split.members.set_index("member")["peak_drift"] / theirs - 1).to_numpy(),
        "cost": shaken.buildings["repair_cost"][0],
        "shaken_cost": _cost_ratio(shaken, whole),
        "split_cost": _cost_ratio(split, whole),
        "shear_cost": _cost_ratio(sheared, whole),
    }


def compare_all(rival_python: str, data: Path) -> pd.DataFrame:
    return compare(rival_python, data, product(frames.KINDS, STOREYS, [None], RECORDS, LEVELS_CMS))


def compare(rival_python: str, data: Path, runs: Iterable[tuple[str, int, float | None, str, float]]) -> pd.DataFrame:
    """A row per run: errors by storey or member, and our cost over that from OpenSees' member drifts."""
    cases, jobs = [], []
    for kind, storeys, vs30_ms, file, level in runs:
        tables, path = frames.frame_tables(kind, storeys), data / "motions" / file
        if vs30_ms:
            tables = frames.on_soil(tables, vs30_ms)
        motion = {
            "file": str(path),
            "unit": RECORDS[file],
            "dt_s": 0.02 if "Kobe" in file else None,
            "target_pgv_cms": level,
        }
        record = read_record(path, motion["unit"], dt_s=motion["dt_s"])
        ground_gal = record.acceleration_gal * level / record.pgv_cms
        jobs.append(frames.opensees_job(tables, ground_gal, record.dt_s, 0.01 if storeys > 5 else 0.005))
        keys = {"kind": kind, "storeys": storeys, "vs30_ms": vs30_ms, "record": file, "level": level}
        cases.append((keys, tables, motion))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        answers = pool.map(lambda job: frames.in_opensees(rival_python, job), jobs)
        return pd.DataFrame(
            [keys | _compare(*case, found) for (keys, *case), found in zip(cases, answers, strict=True)]
        )


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    def median_error(errors: pd.Series) -> str:
        return f"{100 * np.median(np.concatenate(list(errors))):.0f} %"

    def costs(ratios: pd.Series) -> str:
        return f"{ratios.between(*COST_BAND).sum()} ({ratios.min():.2f} to {ratios.max():.2f})"

    groups = [
        (f"{kind.capitalize()}, {storeys}", part)
        for (kind, storeys), part in runs.groupby(["kind", "storeys"], sort=False)
    ]
    return pd.DataFrame(
        {
            "Frame, storeys": name,
            "Runs": len(part),
            "Shaken: storey drifts": median_error(part["storey_errors"]),
            "Shaken: cost": costs(part["shaken_cost"]),
            "Given: member drifts": median_error(part["member_errors"]),
            "Given: cost": costs(part["split_cost"]),
            "`shear`: storey drifts": median_error(part["shear_errors"]),
            "`shear`: cost": costs(part["shear_cost"]),
        }
        for name, part in [*groups, ("All", runs)]
    )


if __name__ == "__main__":
    print(
        summary(compare_all(sys.argv[1], Path(sys.argv[2]) if sys.argv[2:] else experiments.DATA)).to_string(
            index=False
        )
    )
