"""OpenQuake's classical risk on exported functions, in its own environment. Prints JSON.

Usage: openquake_risk.py VULNERABILITY.xml HAZARD.json, where the second has `pgv_cms` and each function's `rates`.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

# OpenQuake's average loss is of the worst earthquake in a span. Over one so short, that is the sum of all.
_SPAN_YEARS = 1e-3
_STEPS = 5  # lrem_steps_per_interval, as in its demos


def classical_risk(python: str, model: bytes, pgv_cms: list[float], rates: dict[str, list[float]]) -> dict[str, Any]:
    """From another environment: `annual_loss_ratio` by function, and the `seconds` of the integrals alone."""
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "vulnerability.xml"), Path(scratch, "hazard.json")
        files[0].write_bytes(model)
        files[1].write_text(json.dumps({"pgv_cms": pgv_cms, "rates": rates}))
        return json.loads(subprocess.run([python, "-I", __file__, *files], stdout=subprocess.PIPE, check=True).stdout)


def main(model: str, hazard_file: str) -> None:
    import openquake.risklib.read_nrml  # noqa: F401  (it registers the reader)
    from openquake.hazardlib import nrml
    from openquake.risklib import scientific

    functions, hazard = nrml.to_python(model), json.loads(Path(hazard_file).read_text())
    levels, found, start = np.array(hazard["pgv_cms"]), {}, time.perf_counter()
    for name, rates in hazard["rates"].items():
        function = functions["PGV", name].strictly_increasing()
        function.init()
        ratios, chances = tuple(function.mean_loss_ratios_with_steps(_STEPS)), -np.expm1(-np.array(rates))
        curve = scientific.classical(function, levels, chances, ratios, 1, _SPAN_YEARS)
        found[name] = float(scientific.average_loss(curve)) / _SPAN_YEARS
    print(json.dumps({"annual_loss_ratio": found, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
