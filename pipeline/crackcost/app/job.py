"""The process of one check or assessment: python -m crackcost.app.job STUDY ORDER"""

import io
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

from crackcost.app import findings, kept, notes, runs
from crackcost.app.places import Place
from crackcost.batch import WORKER_MODULE
from crackcost.batch.curve_store import usual_folder
from crackcost.batch.engines import Engine, open_engine
from crackcost.batch.resumable import ProgressBar
from crackcost.batch.risk import Request
from crackcost.commands.assess import run_assess
from crackcost.commands.risk import run_risk
from crackcost.errors import InputError, RunError
from crackcost.messages import LANGUAGES, Message, cause_of, worded

_LOOK_EVERY_S = 0.2
_MOST_JOBS = 4  # each takes some 400 MB


def _end_when_cancelled(order: Path) -> None:
    while order.exists():
        time.sleep(_LOOK_EVERY_S)
    # A result is swapped in by steps that the next run completes, so any moment will do.
    os._exit(0)


@contextmanager
def _progress_bar(order: Path, label: str) -> Iterator[Callable[[int, int], None]]:
    def note(done: int, total: int) -> None:
        stage = {lang: worded(label, lang) for lang in LANGUAGES}
        notes.write_note(
            order.with_name("progress.json"), {"order": order.name, "stage": stage, "done": done, "total": total}
        )

    note(0, 0)
    yield note


@contextmanager
def _engine() -> Iterator[Engine]:
    jobs, unheard = min(os.cpu_count() or 1, _MOST_JOBS), io.StringIO()  # what the command prints, the pages show
    with open_engine(WORKER_MODULE, jobs) as engine, redirect_stdout(unheard), redirect_stderr(unheard):
        yield engine


def _assess(place: Place, lang: str, progress_bar: ProgressBar) -> None:
    # The curves are kept, since a ledger is corrected and run again many times.
    cache, files = usual_folder(place.folder), place.state_of_files()
    with _engine() as engine:
        run_assess(
            place.path,
            place.results,
            lang,
            with_reports=False,
            engine=engine,
            cache=cache,
            progress_bar=progress_bar,
            with_workbook=False,
        )
    notes.note_computed(place, place.results, files)
    with progress_bar(Message("progress_reports")):
        kept.make_ahead(place, lang)


def _risk(place: Place, lang: str, terms: dict[str, Any], progress_bar: ProgressBar) -> None:
    request, files = Request(terms["years"], terms["limit"], cache=usual_folder(place.folder)), place.state_of_files()
    with _engine() as engine:
        run_risk(place.path, place.risk_results, lang, request, engine, with_documents=False, progress_bar=progress_bar)
    notes.note_computed(place, place.risk_results, files)


def main(study: Path, order: Path) -> None:
    signal.signal(signal.SIGINT, lambda *_: os._exit(runs.INTERRUPTED))
    threading.Thread(target=_end_when_cancelled, args=[order], daemon=True).start()
    place, progress_bar = Place(study, ""), partial(_progress_bar, order)
    with runs.lock_of(place):
        if not (wanted := notes.read_note(order)):
            return
        try:
            if wanted["kind"] == "assess":
                _assess(place, wanted["lang"], progress_bar)
            elif wanted["kind"] == "risk":
                _risk(place, wanted["lang"], wanted["terms"], progress_bar)
            else:
                with progress_bar(Message("progress_buildings")) as progress:
                    findings.note_check(place, progress)
        except InputError as error:
            runs.note_ending(place, error.lines[: findings.MOST_LISTED])
        except (RunError, OSError, MemoryError) as error:
            runs.note_ending(place, [Message("could_not_finish", cause=cause_of(error))])
        order.unlink(missing_ok=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
