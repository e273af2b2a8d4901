"""CPU seconds of each further building report, by both renderers: python benchmarks/report_speed.py [MODEL.stb ...]"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import crackcost
from crackcost.outputs.reports import building_report
from crackcost.resources import INVENTORIES
from measure import measure
from stock import stock

LEDGER_BUILDINGS, REPORTS = 1000, 4


def report(label, folder):
    results = crackcost.Results.open(folder)
    names = list(results.scenarios.sort_values("total_cost", ascending=False)["building"].unique())
    seconds = {"weasyprint": [], "plutoprint": []}
    for at in range(-1, REPORTS):
        for renderer, own in seconds.items():
            os.environ["CRACKCOST_PDF"] = renderer
            start = time.process_time()
            building_report(results, names[at % len(names)], ("ja", "en")[at % 2])
            own.append(time.process_time() - start)
    weasy, pluto = (statistics.median(own[1:]) for own in seconds.values())
    print(f"{label}: WeasyPrint {weasy:.2f} s, PlutoPrint {pluto:.2f} s, ratio {pluto / weasy:.2f}", flush=True)


def assessed(study, out):
    measure(sys.executable, "-m", "crackcost", "assess", study, "--out", out, "--no-report")
    return out


def imported(model, study):
    measure(sys.executable, "-m", "crackcost", "import", model, "--out", study)
    storeys = pd.read_csv(study / "members.csv")["storey"].unique()
    drifts = [{"storey": storey, "direction": way, "peak_drift": 0.008} for storey in storeys for way in "xy"]
    pd.DataFrame(drifts).to_csv(study / "responses.csv", index=False)
    return study


def ledger(study):
    study.mkdir()
    stock(LEDGER_BUILDINGS).to_csv(study / "buildings.csv", index=False)
    (study / "earthquakes.csv").write_text("scenario,event,pgv_cms\nstrong,main,80\n")
    return study


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        report("The school", assessed(INVENTORIES / "school", folder / "school"))
        for model in map(Path, sys.argv[1:]):
            report(model.name, assessed(imported(model, folder / model.stem), folder / f"{model.stem}-out"))
        report(f"The costliest of a ledger of {LEDGER_BUILDINGS:,}", assessed(ledger(folder / "city"), folder / "out"))
