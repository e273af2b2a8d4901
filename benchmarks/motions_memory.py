"""Peak memory of one building under many motions, with its workbook and report."""

import shutil
import sys
import tempfile
from pathlib import Path

from measure import measure

INVENTORIES = Path(__file__).parents[1] / "inventories"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        study = shutil.copytree(
            INVENTORIES / "school", Path(scratch, "study"), ignore=shutil.ignore_patterns("responses.csv")
        )
        record, found = INVENTORIES / "motions" / "simulated_stiff_soil.csv", []
        for runs in (1000, 10_000):
            rows = "".join(f"set,{at},{record},{0.3 + at / runs}\n" for at in range(runs))
            (study / "motions.csv").write_text(f"group,scenario,file,scale\n{rows}")
            found.append(measure(sys.executable, "-m", "crackcost", "assess", study, "--out", Path(scratch, str(runs))))
            print(f"the school under {runs:,} motions: {found[-1].megabytes:.0f} MB, {found[-1].seconds:.0f} s")
        print(f"{found[1].megabytes / found[0].megabytes:.2f} times the memory")
