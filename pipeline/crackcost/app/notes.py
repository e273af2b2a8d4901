"""The app's own notes on a study, as small JSON files that its processes share."""

import json
import os
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from crackcost.app.places import Place
from crackcost.batch.staging import write_whole
from crackcost.messages import LANGUAGES, Message
from crackcost.results import Results

_TRIES, _PAUSE_S = 20, 0.05


def write_note(file: Path, content: object) -> None:
    scratch, text = file.with_name(f"writing-{os.getpid()}-{threading.get_ident()}"), json.dumps(content).encode()
    # On Windows, a file cannot be replaced while another process reads it.
    for _ in range(_TRIES):
        with suppress(PermissionError):
            return write_whole(file, text, scratch, durable=False)
        time.sleep(_PAUSE_S)
    return write_whole(file, text, scratch, durable=False)


def read_note(file: Path) -> Any:
    """None if there is none."""
    try:
        return json.loads(file.read_bytes())
    except (OSError, ValueError):
        return None


def _is_current(note: dict[str, Any], place: Place) -> bool:
    return list(map(tuple, note["files"])) == place.state_of_files()


def current_note(place: Place, name: str) -> Any:
    """None if the study's files have changed since it was written."""
    note = read_note(place.own / f"{name}.json")
    return note if note and _is_current(note, place) else None


def in_both_languages(message: Message) -> dict[str, str]:
    return {lang: message.worded(lang) for lang in LANGUAGES}


def _date_of(result: Path) -> int:
    return (result / "run.json").stat().st_mtime_ns


def _note_of(place: Place, result: Path) -> Path:
    return place.own / ("assessed.json" if result == place.results else "risk.json")


def note_computed(place: Place, result: Path, files: object) -> None:
    write_note(_note_of(place, result), {"files": files, "result": _date_of(result)})


def is_result_outdated(place: Place, result: Path) -> bool:
    """Of a result that the command wrote, only the dates and the names of its files can tell."""
    if not (place.is_study and (result / "run.json").is_file()):
        return False
    if (note := read_note(_note_of(place, result))) and note["result"] == _date_of(result):
        return not _is_current(note, place)
    names = (name for name in Results.open(result).run["inputs"] if not {"/", ":"} & set(name))
    is_gone = any(not (place.folder / name).exists() for name in names)
    return is_gone or any(date > _date_of(result) for *_, date in place.state_of_files())
