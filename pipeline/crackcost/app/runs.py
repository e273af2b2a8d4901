"""A study's check or assessment, as the server sees it. Each runs in a process of its own, which `job` is.

A run is wanted as long as its order lies in the study. So it outlives the tab and the server, starts again after a
kill, and is cancelled by taking the order away.
"""

import secrets
import subprocess
import sys
import threading
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, get_args

from filelock import FileLock, Timeout

from crackcost.app.notes import in_both_languages, read_note, write_note
from crackcost.app.places import Place, Workspace
from crackcost.errors import Fault, InputError
from crackcost.messages import Message

Kind = Literal["check", "assess", "risk"]
INTERRUPTED = 130  # a job's exit code when Ctrl-C stops the app
_MOST_STARTS = 3

_processes: dict[Path, subprocess.Popen[bytes]] = {}  # by order
_starts: Counter[Path] = Counter()
_starting = threading.RLock()


def lock_of(place: Place) -> FileLock:
    return FileLock(place.own / "lock")


def _orders(place: Place) -> list[Path]:
    return sorted(place.own.glob("order-*.json"))


def start(place: Place, kind: Kind, lang: str, terms: dict[str, Any] | None = None) -> None:
    """Only a check gives way to another run."""
    with _starting:
        if under_way(place) not in (kind, "assess", "risk"):
            cancel(place)
            (place.own / "ending.json").unlink(missing_ok=True)
            write_note(place.own / f"order-{secrets.token_hex(8)}.json", {"kind": kind, "lang": lang, "terms": terms})
            under_way(place)


def cancel(place: Place) -> None:
    with _starting:
        for order in _orders(place):
            order.unlink(missing_ok=True)


def note_ending(place: Place, problems: list[Message]) -> None:
    """Of a run that was cancelled, or could not finish. No check then starts by itself until a file changes."""
    write_note(
        place.own / "ending.json", {"files": place.state_of_files(), "problems": list(map(in_both_languages, problems))}
    )


def before_change(place: Place) -> None:
    """A check of the files as they were is of no more use, but an assessment is not thrown away unasked."""
    if under_way(place) in ("assess", "risk"):
        raise InputError(Fault(place.name, Message("run_under_way")))
    cancel(place)
    place.own.mkdir(parents=True, exist_ok=True)


def under_way(place: Place) -> Kind | None:
    """Starts a run that is wanted and has no process."""
    with _starting:
        for order in _orders(place):
            if (wanted := read_note(order)) and _is_kept_going(place, order):
                return next((kind for kind in get_args(Kind) if kind == wanted["kind"]), "check")
    return None


def progress(place: Place) -> dict[str, Any] | None:
    """The stage of the run under way, in both languages, with `done` and `total`."""
    note = read_note(place.own / "progress.json")
    return note if note and place.own / note["order"] in _orders(place) else None


def _is_kept_going(place: Place, order: Path) -> bool:
    if (order in _processes and _processes[order].poll() is None) or _is_locked(place):
        return True
    if not order.exists():
        return False
    if _starts[order] >= _MOST_STARTS:
        note_ending(place, [Message("run_died")])
        order.unlink(missing_ok=True)
        return False
    _starts[order] += 1
    # -P, so that no file of a study is ever imported as code.
    command = [sys.executable, "-P", "-m", "crackcost.app.job", str(place.path), str(order)]
    _processes[order] = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    threading.Thread(target=_follow, args=[place, _processes[order]], daemon=True).start()
    return True


def _follow(place: Place, process: subprocess.Popen[bytes]) -> None:
    """So that a run which was killed, or had to wait for a cancelled one, goes on with no page open."""
    if process.wait() != INTERRUPTED:
        with suppress(OSError):
            under_way(place)


def _is_locked(place: Place) -> bool:
    try:
        with lock_of(place).acquire(timeout=0):
            return False
    except Timeout:
        return True


def resume_all(workspace: Workspace) -> None:
    for place in workspace.places():
        with suppress(OSError):
            under_way(place)
