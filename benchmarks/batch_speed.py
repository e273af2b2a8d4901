"""A large batch against just reading its inputs and writing its results with pyarrow."""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median_low

from measure import Measured, best_of, measure

CRACKCOST = (sys.executable, "-m", "crackcost")


def floor_seconds(study: Path, results: Path) -> float:
    """With pyarrow's defaults, and without starting Python or importing anything."""
    import pyarrow.csv
    import pyarrow.parquet

    tables = [pyarrow.parquet.read_table(folder) for folder in results.glob("*.parquet")]
    start = time.perf_counter()
    for file in study.glob("*.csv"):
        pyarrow.csv.read_csv(file)
    for table in tables:
        pyarrow.parquet.write_table(table, results.parent / "floor.parquet")
    return time.perf_counter() - start


def main(folder: Path) -> None:
    # This process stays small, since a child's peak memory starts from its parent's.
    for buildings in (1000, 10_000):
        measure(sys.executable, __file__, "city", folder / str(buildings), buildings)
    assess = (*CRACKCOST, "assess", "--no-report", "--out")
    small = best_of(3, *assess, folder / "small", folder / "1000")
    floor = min(
        float(measure(sys.executable, __file__, "floor", folder / "1000", folder / "small").output) for _ in range(2)
    )
    print(f"1,000 buildings: {small.seconds:.1f} s, {small.seconds / floor:.1f} times pyarrow's {floor:.1f} s")

    def large(jobs: int) -> Measured:
        """Each starts with an idle disk, and not while the last one's 1.4 GB are being written."""
        shutil.rmtree(folder / "large", ignore_errors=True)
        os.sync()
        return measure(*assess, folder / "large", folder / "10000", "--jobs", jobs)

    pairs = [(large(1), large(2)) for _ in range(3)]
    one, two = (median_low(runs) for runs in zip(*pairs, strict=True))
    gains = sorted(alone.seconds / shared.seconds for alone, shared in pairs)
    print(f"10,000: {one.seconds:.1f} s, {one.seconds / small.seconds:.1f} times as long, {one.megabytes:.0f} MB")
    print(f"two jobs: {two.seconds:.1f} s, {median_low(gains):.2f} times as fast ({gains[0]:.2f} to {gains[-1]:.2f})")
    print(f"--help: {best_of(5, *CRACKCOST, '--help').seconds:.2f} s")
    for name in ("school", "sequences"):
        study = Path(__file__).parents[1] / "inventories" / name
        print(f"{name} to its PDF: {best_of(2, *CRACKCOST, 'assess', study, '--out', folder / name).seconds:.1f} s")


if __name__ == "__main__":
    if sys.argv[1:2] == ["city"]:
        from city import write_city

        write_city(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1:2] == ["floor"]:
        print(floor_seconds(Path(sys.argv[2]), Path(sys.argv[3])))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
