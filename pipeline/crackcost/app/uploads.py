"""Dropped files, kept byte for byte. One that another takes the place of is moved aside, and never deleted."""

import re
import unicodedata
from datetime import datetime
from itertools import count
from pathlib import Path, PurePosixPath

from werkzeug.datastructures import FileStorage

from crackcost.app.places import OWN_FOLDERS, REPLACED, Place
from crackcost.errors import Fault, InputError
from crackcost.messages import Message

_UNSAFE = re.compile(r'[\x00-\x1f<>:"|?*]|[. ]$|(?i:^(con|prn|aux|nul|com\d|lpt\d)(\.|$))')
_LONGEST_NAME_BYTES, _DEEPEST = 240, 5

Dropped = dict[PurePosixPath, FileStorage]


def named(files: list[FileStorage]) -> Dropped:
    """By their paths. A dropped folder's hidden files, results and replaced files are not the study's."""
    dropped = {}
    for file in (file for file in files if file.filename):
        path = PurePosixPath(unicodedata.normalize("NFC", file.filename or "").replace("\\", "/"))
        is_unsafe = any(
            _UNSAFE.search(part) or len(part.encode(errors="replace")) > _LONGEST_NAME_BYTES for part in path.parts
        )
        if is_unsafe or path.is_absolute() or not 0 < len(path.parts) <= _DEEPEST or path in dropped:
            raise InputError(Fault(str(file.filename), Message("upload_name")))
        if not any(part.startswith((".", "~$")) for part in path.parts) and not set(OWN_FOLDERS) & set(
            path.parts[1:-1]
        ):
            dropped[path] = file
    for both in dropped.keys() & {folder for path in dropped for folder in path.parents}:
        raise InputError(Fault(str(both), Message("upload_name")))
    if not dropped:
        raise InputError(Fault("", Message("upload_empty")))
    return dropped


def as_new_study(dropped: Dropped) -> tuple[str, Dropped]:
    """Its name if it has one, and its files. One folder that holds them all is the study itself."""
    tops = {path.parts[0] for path in dropped}
    if len(tops) == 1 and all(len(path.parts) > 1 for path in dropped):
        return tops.pop(), {PurePosixPath(*path.parts[1:]): file for path, file in dropped.items()}
    return "", dropped


def keep(place: Place, dropped: Dropped) -> list[Path]:
    """Returns the study's files and folders that are new."""
    tops = list(dict.fromkeys(path.parts[0] for path in dropped))
    for top in tops:
        if top.casefold() in (*OWN_FOLDERS, "run.json") or (place.folder / top / "run.json").exists():
            raise InputError(Fault(top, Message("upload_name")))
    # One by one, so that a file which is open in Excel leaves no other without its successor.
    for top in tops:
        set_aside(place, place.folder / top)
        for path in (path for path in dropped if path.parts[0] == top):
            (place.folder / path).parent.mkdir(parents=True, exist_ok=True)
            with (place.folder / path).open("xb") as target:
                dropped[path].save(target)
    return [place.folder / top for top in tops]


def set_aside(place: Place, path: Path) -> None:
    if path.exists() or path.is_symlink():
        stamp = datetime.now().strftime("%Y-%m-%d-%H%M%S")
        folders = (place.folder / REPLACED / (stamp if number == 1 else f"{stamp}-{number}") for number in count(1))
        folder = next(folder for folder in folders if not (folder / path.name).exists())
        folder.mkdir(parents=True, exist_ok=True)
        path.rename(folder / path.name)
