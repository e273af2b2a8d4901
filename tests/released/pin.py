"""Pins the crackcost that is imported: `python -m released.pin FOLDER`, where FOLDER holds only NAME/study folders."""

import json
import shutil
import sys
from pathlib import Path

import crackcost
from released import interface
from released.marks import marks_table, read_marks
from released.totals import shipped_studies, totals_of
from studies import run

_LEDGER_ROWS = Path(__file__).with_name("commit_19f22b4") / "marks.csv"
_SAMPLES = 100


def pin(folder):
    if (folder / "interface.txt").exists():
        sys.exit(f"{folder} is pinned already, and is never written again. Give a new folder.")
    for study in sorted(folder.glob("*/study")):
        _write_results(study.parent)
    totals = {"version": crackcost.__version__, "totals": {study: totals_of(study) for study in shipped_studies()}}
    texts = {
        "marks.csv": marks_table(read_marks(_LEDGER_ROWS)).to_csv(index=False, float_format="%g", lineterminator="\n"),
        "totals.json": json.dumps(totals, ensure_ascii=False, indent=1) + "\n",
        "interface.txt": "\n".join(interface.statements()) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def _write_results(folder):
    lang = "ja" if folder.name.endswith("_ja") else "en"
    # From beside the study, so that the result holds no path of this machine.
    run("assess", "study", "--out", "results", "--no-report", "--samples", _SAMPLES, "--lang", lang, cwd=folder)
    # The documents are large, and the tests make them from the tables.
    for path in (folder / "results").iterdir():
        if path.suffix == ".parquet" or path.name == "run.json":
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


if __name__ == "__main__":
    pin(Path(sys.argv[1]))
