"""Risk against an assessment of the same prepared ledger, and our integral against OpenQuake's.

python benchmarks/risk_speed.py PYTHON_WITH_OPENQUAKE [BUILDINGS]    10,000 by default
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from crackcost import Results
from crackcost.curves.annual import levels_cms
from crackcost.inputs.study.risk_study import RiskStudy
from crackcost.models.hazard import annual_mean
from crackcost.outputs.risk.openquake import FOLDER, openquake_files
from crackcost.resources import INVENTORIES, config
from ledger_speed import write_prefecture
from measure import measure
from openquake_risk import classical_risk
from risk_checks import HAZARD_LEVELS_CMS

_CURVES_COMPARED = 20


def time_commands(study: Path, out: Path) -> None:
    """Leaves the last result in `out`."""
    measure(sys.executable, "-m", "crackcost", "risk", INVENTORIES / "risk", "--out", out)  # compiles the lives
    seconds = {}
    for label, command, *options in (
        ("assessment, tables", "assess", "--no-report"),
        ("assessment, with documents", "assess"),
        ("annual loss and PML, tables", "risk", "--years", 0, "--no-report"),
        ("annual loss and PML, with documents", "risk", "--years", 0),
        ("with lives of 50 years, tables", "risk", "--no-report"),
        ("with lives of 50 years, with documents", "risk"),
    ):
        shutil.rmtree(out, ignore_errors=True)
        done = measure(sys.executable, "-m", "crackcost", command, study, "--out", out, "--jobs", 2, *options)
        seconds[label] = done.seconds
        ratio = done.seconds / seconds[f"assessment, {label.rpartition(', ')[2]}"]
        print(f"{label}: {done.seconds:.0f} s, {done.megabytes:.0f} MB, {ratio:.2f} of the assessment", flush=True)


def time_integrals(python: str, study: Path, results: Results) -> None:
    names, hazards = list(results.risk["building"][:_CURVES_COMPARED]), RiskStudy(study).hazards
    few = Results(results.run, dict(results.stored_tables(names)))
    losses = few.loss_curves["total_cost_with_nonstructural_mean"].to_numpy().reshape(len(names), -1)
    start, steps = time.perf_counter(), config("risk")["steps_per_level"]
    annual_mean(losses, np.array([hazards[name].rate_at(levels_cms(steps)) for name in names]))
    ours = time.perf_counter() - start
    rates = {name: hazards[name].rate_at(HAZARD_LEVELS_CMS).tolist() for name in names}
    model = openquake_files(few)[f"{FOLDER}/vulnerability.xml"]
    theirs = classical_risk(python, model, HAZARD_LEVELS_CMS.tolist(), rates)["seconds"]
    print(f"{len(names)} integrals: {1000 * ours:.1f} ms, OpenQuake {theirs:.1f} s, {theirs / ours:,.0f} times as fast")


def main(python: str, folder: Path, buildings: int) -> None:
    study, out = folder / "study", folder / "out"
    write_prefecture(study, buildings)
    shutil.copy(INVENTORIES / "risk" / "hazard.csv", study)
    measure(sys.executable, "-m", "crackcost", "prepare", study, "--jobs", 2)
    time_commands(study, out)
    time_integrals(python, study, Results.open(out))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch), int(sys.argv[2]) if sys.argv[2:] else 10_000)
