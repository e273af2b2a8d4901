"""Runs a second on one core, against OpenSeesPy. Usage: frame_speed.py PYTHON_WITH_OPENSEESPY.

Ours is all of `crackcost.assess`, from tables to priced results. OpenSees only integrates, with the same step.
"""

import math
import sys
import time
from itertools import product

import pandas as pd

import crackcost
import frames
from crackcost.dynamics.fishbone import STEPS_PER_PERIOD
from crackcost.inputs.records import read_record
from crackcost.resources import INVENTORIES

RECORD, SCALE, RUNS = INVENTORIES / "motions" / "simulated_a.csv", 1.5, 200
VS30_MS = 300


def ours(tables: dict[str, pd.DataFrame]) -> tuple[float, float]:
    """Seconds a run, and the first period."""
    # Runs that are exactly alike would be computed only once.
    scales = [SCALE + at * 1e-6 for at in range(RUNS)]
    motions = pd.DataFrame({"scenario": range(RUNS), "file": str(RECORD), "scale": scales})
    settings = {"analysis": frames.SETTINGS["analysis"] | {"keep_histories": False}}
    start = time.process_time()
    results = crackcost.assess(tables | {"motions": motions}, settings=settings)
    return (time.process_time() - start) / RUNS, results.shaking["period_s"][0]


if __name__ == "__main__":
    record = read_record(RECORD)
    for kind, on_soil in product(("weak beams", "with a wall"), (False, True)):
        tables = frames.frame_tables(kind, 5)
        if on_soil:
            tables = frames.on_soil(tables, VS30_MS)
        seconds, period_s = min(ours(tables) for _ in range(3))
        step_s = record.dt_s / math.ceil(record.dt_s / period_s * STEPS_PER_PERIOD)
        print(f"five storeys, {kind}, on {'soil' if on_soil else 'a fixed base'}: {1 / seconds:.0f} runs/s")
        for name, as_fishbone in (("the whole frame", False), ("the same fishbone", True)):
            job = frames.opensees_job(tables, SCALE * record.acceleration_gal, record.dt_s, step_s, as_fishbone)
            theirs = min(frames.in_opensees(sys.argv[1], job | {"timed": True})["seconds"] for _ in range(3))
            print(f"  OpenSeesPy on {name}: {1 / theirs:.2f} runs/s: {theirs / seconds:.0f} times")
