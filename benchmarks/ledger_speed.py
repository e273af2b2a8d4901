"""A ledger under a shaking map, in both directions and five runs each, against its time stepping alone.

python benchmarks/ledger_speed.py [BUILDINGS]    10,000 by default, which takes about half an hour
"""

import sys
import tempfile
import time
from pathlib import Path

from measure import measure


def write_prefecture(folder: Path, buildings: int) -> None:
    """Stations every 5 km, with intensities from 6.4 in the middle down to about 5 at the edges."""
    import numpy as np
    import pandas as pd

    from stock import stock

    folder.mkdir()
    latitude, longitude = np.random.default_rng(0).uniform((37, 140), (37.8, 141), (buildings, 2)).T
    stock(buildings).assign(latitude=latitude, longitude=longitude).to_csv(folder / "buildings.csv", index=False)
    north, east = (each.ravel() for each in np.meshgrid(np.linspace(37, 37.8, 19), np.linspace(140, 141, 19)))
    intensity = (6.4 - 2.4 * np.hypot(north - 37.4, east - 140.5)).round(1)
    pd.DataFrame({"latitude": north, "longitude": east, "intensity": intensity}).to_csv(folder / "map.csv", index=False)
    (folder / "earthquakes.csv").write_text("scenario,file\nquake,map.csv\n")


def assess_and_time_steps() -> None:
    """The command line, with a stopwatch around the compiled time stepping."""
    from crackcost.cli import main
    from crackcost.dynamics import fishbone_steps

    integrate, seconds = fishbone_steps.integrate, []

    def timed(*arguments):
        start = time.perf_counter()
        outcome = integrate(*arguments)
        seconds.append(time.perf_counter() - start)
        return outcome

    fishbone_steps.integrate = timed
    try:
        main()
    finally:
        print(sum(seconds))


def main(folder: Path, buildings: int) -> None:
    def run(size: int, jobs: int):
        study = folder / str(size)
        if not study.exists():
            measure(sys.executable, __file__, "write", study, size)
        program = (__file__,) if jobs == 1 else ("-m", "crackcost")
        return measure(sys.executable, *program, "assess", study, "--out", folder / f"{size}-{jobs}", "--jobs", jobs)

    run(10, 1)  # compiles
    small, two, one = run(buildings // 10, 1), run(buildings, 2), run(buildings, 1)
    stepping_s = float(one.output.split()[-1])
    print(f"{buildings:,} buildings: {one.seconds:.0f} s, {one.megabytes:.0f} MB, with the reports, map and workbook")
    print(f"  {one.seconds / stepping_s:.2f} times their time stepping ({stepping_s:.0f} s)")
    print(f"  {one.seconds / small.seconds:.1f} times {buildings // 10:,} buildings ({small.seconds:.0f} s)")
    print(f"two jobs: {two.seconds:.0f} s, {one.seconds / two.seconds:.2f} times as fast, {two.megabytes:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write_prefecture(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1:2] == ["assess"]:
        assess_and_time_steps()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 10_000)
