"""A ledger under a shaking map, through to its documents: from nothing, prepared, and by the last release.

python benchmarks/ledger_speed.py [BUILDINGS]    10,000 by default, which takes about half an hour
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import Measured, measure

RELEASE = "19f22b4"


def write_prefecture(folder: Path, buildings: int) -> None:
    import numpy as np

    from stock import stock, with_assessments

    folder.mkdir()
    latitude, longitude = np.random.default_rng(0).uniform((37, 140), (37.8, 141), (buildings, 2)).T
    ledger = with_assessments(stock(buildings)).assign(latitude=latitude, longitude=longitude)
    ledger.to_csv(folder / "buildings.csv", index=False)
    write_map(folder, 37.4, 140.5)


def write_map(folder: Path, latitude: float, longitude: float) -> None:
    """Stations every 5 km, with intensities from 6.4 at this place down to about 5 at 60 km."""
    import numpy as np
    import pandas as pd

    north, east = (each.ravel() for each in np.meshgrid(np.linspace(37, 37.8, 19), np.linspace(140, 141, 19)))
    intensity = (6.4 - 2.4 * np.hypot(north - latitude, east - longitude)).round(1)
    pd.DataFrame({"latitude": north, "longitude": east, "intensity": intensity}).to_csv(folder / "map.csv", index=False)
    (folder / "earthquakes.csv").write_text("scenario,file\nquake,map.csv\n")


def check_out_release(folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=Path(__file__).parents[1], capture_output=True, check=True
    )
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder / "pipeline"


def main(folder: Path, buildings: int) -> None:
    released = ("env", f"PYTHONPATH={check_out_release(folder / 'release')}")
    for size in (2, buildings // 10, buildings):
        measure(sys.executable, __file__, "write", folder / str(size), size)

    def run(label: str, size: int, jobs: int, *options: object, before: tuple[str, ...] = ()) -> Measured:
        shutil.rmtree(folder / "out", ignore_errors=True)
        assess = ("assess", folder / str(size), "--out", folder / "out", "--jobs", jobs, *options)
        done = measure(*before, sys.executable, "-m", "crackcost", *assess)
        print(f"{label}, {size:,} buildings, {jobs} jobs: {done.seconds:.0f} s, {done.megabytes:.0f} MB", flush=True)
        return done

    run("compiling the release", 2, 1, before=released)
    run("compiling", 2, 1)
    cache = ("--cache", folder / "curves")
    release, two = run("the release", buildings, 2, before=released), run("from nothing", buildings, 2, *cache)
    small, small_alone = (run("from nothing", buildings // 10, jobs) for jobs in (2, 1))
    for size in (buildings // 10, buildings):
        measure(sys.executable, __file__, "map", folder / str(size))
    measure(sys.executable, "-m", "crackcost", "prepare", folder / str(buildings // 10), *cache)
    prepared, prepared_small = run("a new map", buildings, 2, *cache), run("a new map", buildings // 10, 2, *cache)
    print(f"from nothing: {two.seconds / release.seconds:.2f} of the release's time")
    print(f"prepared: {release.seconds / prepared.seconds:.1f} times as fast as the release")
    print(f"two jobs from nothing: {small_alone.seconds / small.seconds:.2f} times as fast as one")
    growth = two.seconds / small.seconds, prepared.seconds / prepared_small.seconds
    print("ten times the rows: {:.1f} times as long from nothing, and {:.1f} prepared".format(*growth))


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write_prefecture(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1:2] == ["map"]:
        write_map(Path(sys.argv[2]), 37.5, 140.4)
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 10_000)
