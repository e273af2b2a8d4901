"""A results folder: one writer at a time, results swapped in whole, and no file of the user's deleted.

`.crackcost/` holds the lock, the list of files that we wrote, the staging folder, and the result before this one.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from crackcost.batch.staging import Staging, write_whole
from crackcost.errors import DISK_FULL, Fault, InputError, RunError
from crackcost.messages import Message, cause_of
from crackcost.results import ALL_TABLES, Results

_PART = re.compile(r"part-\d{6}\.parquet")
_TABLE_FOLDERS = [f"{name}.parquet" for name in ALL_TABLES]
_NOT_KEPT = ("cracks", "repairs", "histories")  # of the previous result: large, and `changes` does without them
_INPUTS = ("inputs", "settings", "prices", "crackcost_version")


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path, self._own = path, path / ".crackcost"
        self.staging = Staging(self._own / "staging")
        self.kept_aside: list[Path] = []

    def _written(self) -> dict[str, str]:
        """Our documents' paths and hashes. One that has another hash now was edited, and is the user's."""
        try:
            lines = (self._own / "written").read_text(encoding="utf-8").splitlines()
        except FileNotFoundError:
            return {}
        return {line[65:]: line[:64] for line in lines}

    def _enter(self, written: dict[str, str]) -> None:
        text = "".join(f"{digest} {name}\n" for name, digest in written.items())
        write_whole(self._own / "written", text.encode(), self._own / "writing")

    def is_users(self, name: str) -> bool:
        """Whether a file of that name is there, which we did not write or which has been edited since."""
        path = self.path / name
        return path.is_file() and self._written().get(name) != _sha256(path)

    def _clear(self, name: str, written: dict[str, str], needed: bool) -> None:
        """Remove our document; move the user's out of the way if its name is needed."""
        path = self.path / name
        if path.is_file() and written.get(name) == _sha256(path):
            path.unlink()
        elif needed and os.path.lexists(path):
            aside = next(p for n in count(1) if not (p := path.with_stem(f"{path.stem} (yours {n})")).exists())
            path.rename(aside)
            self.kept_aside.append(aside)

    def save(self, documents: dict[str, bytes]) -> None:
        """Add documents to a finished result."""
        written = self._written()
        for name, content in documents.items():
            staged = self._own / "document"
            write_whole(staged, content, self._own / "writing")
            self._clear(name, written, needed=True)
            written[name] = _sha256(staged)
            with (self._own / "written").open("a", encoding="utf-8") as ledger:
                ledger.write(f"{written[name]} {name}\n")
            (self.path / name).parent.mkdir(exist_ok=True)
            staged.replace(self.path / name)

    def _languages(self) -> dict[str, str]:
        """Of the documents under their plain names that were added after `assess`."""
        try:
            return dict(json.loads((self._own / "languages").read_bytes()))
        except (FileNotFoundError, ValueError):
            return {}

    def name_in(self, name: str, lang: str) -> str:
        """A document keeps its plain name in its first language, and is NAME.ja.pdf or NAME.en.pdf in the second."""
        second = PurePosixPath(name).with_suffix(f".{lang}{PurePosixPath(name).suffix}").as_posix()
        if not (self.path / name).exists():
            return second if (self.path / second).exists() else name
        first = self._languages().get(name) or Results.open(self.path).lang
        return name if first == lang else second

    def save_documents(self, documents: dict[str, bytes], lang: str) -> list[str]:
        """Returns the names that they were given."""
        named = {name: self.name_in(name, lang) for name in documents}
        known, usual = self._languages(), Results.open(self.path).lang
        languages = known | {name: lang for name in named if named[name] == name and known.get(name, usual) != lang}
        if languages != known:
            write_whole(self._own / "languages", json.dumps(languages).encode(), self._own / "writing")
        self.save({named[name]: content for name, content in documents.items()})
        return list(named.values())

    def check_free(self, for_risk: bool = False) -> None:
        """Tables or a run.json that are not ours cannot be moved aside: other programs may read them."""
        foreign = [name for name in _TABLE_FOLDERS if os.path.lexists(self.path / name) and not self._is_ours(name)]
        run = self.path / "run.json"
        if run.exists() and not (run.is_file() and b'"crackcost_version"' in run.read_bytes()):
            foreign.append(run.name)
        if (self.path / "reports").is_file():
            foreign.append("reports")
        if foreign:
            problem = Message("foreign_files", files=list(foreign))
            raise InputError(Fault(str(self.path), problem))
        if run.exists() and (self.path / "risk.parquet").exists() != for_risk:
            raise InputError(Fault(str(self.path), Message("folder_of_other_kind")))

    def _is_ours(self, table: str) -> bool:
        folder = self.path / table
        return folder.is_dir() and any(_PART.fullmatch(file.name) for file in folder.iterdir())

    def publish(self, run: dict[str, object]) -> None:
        self.staging.write(
            self.staging.root / "run.json",
            json.dumps(run, indent=1, ensure_ascii=False).encode(errors="replace"),
        )
        self.finish_publishing()

    def finish_publishing(self) -> None:
        """Swap the staged result in. Every step can be repeated, so the next run completes a broken swap.

        run.json and the totals go first and come last: old and new are never seen together.
        """
        root, staged = self.staging.root, self.staging.folder
        if not (root / "run.json").exists():
            return
        old = root / "old"
        if not (root / "cleared").exists():
            old.mkdir(exist_ok=True)
            if (self.path / "run.json").exists():
                (self.path / "run.json").replace(old / "run.json")
            (self._own / "languages").unlink(missing_ok=True)
            written = self._written()
            for name in written:
                self._clear(name, written, needed=False)
            for name in reversed(_TABLE_FOLDERS):
                if (self.path / name).exists():
                    _hand_over_foreign_files(self.path / name, staged / name)
                    (self.path / name).rename(old / name)
            documents = [
                f for f in staged.rglob("*") if f.is_file() and f.relative_to(staged).parts[0] not in _TABLE_FOLDERS
            ]
            self._enter({file.relative_to(staged).as_posix(): _sha256(file) for file in documents})
            self.staging.write(root / "cleared", b"")
        for name in (*_TABLE_FOLDERS, *self._written()):
            if (staged / name).exists():
                self._clear(name, {}, needed=True)
                (self.path / name).parent.mkdir(exist_ok=True)
                (staged / name).rename(self.path / name)
        self._keep_as_previous(old, root / "run.json")
        for mark in root.glob("input-*"):
            mark.unlink()
        (root / "run.json").replace(self.path / "run.json")
        self.staging.discard()

    def _keep_as_previous(self, old: Path, new_run: Path) -> None:
        """The same study, run again for another language or report, does not push out the one before it."""
        previous = self._own / "previous"
        try:
            before, after = (json.loads(file.read_bytes()) for file in (old / "run.json", new_run))
        except (FileNotFoundError, ValueError):
            return
        if previous.exists() and after["inputs"] and all(before.get(key) == after[key] for key in _INPUTS):
            return
        for folder in (*(old / f"{name}.parquet" for name in _NOT_KEPT), previous):
            shutil.rmtree(folder, ignore_errors=True)
        old.rename(previous)


def check_apart(study: Path, results: Path) -> None:
    if study.is_dir() and results.resolve() == study.resolve():
        raise InputError(Fault(str(results), Message("results_in_study")))


def previous_result(path: Path) -> Results:
    previous = path / ".crackcost" / "previous"
    if not (previous / "run.json").is_file():
        raise InputError(Fault(str(path), Message("no_previous_result")))
    return Results.open(previous)


def _hand_over_foreign_files(old: Path, new: Path) -> None:
    for file in old.iterdir():
        if not _PART.fullmatch(file.name):
            file.rename(new / file.name)


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@contextlib.contextmanager
def open_folder(path: Path) -> Iterator[ResultsFolder]:
    """Lock the folder. If the input turns out bad, a folder that we made is taken away again."""
    own = path / ".crackcost"
    made = [folder for folder in (own, path, *path.parents) if not os.path.lexists(folder)]
    try:
        own.mkdir(parents=True, exist_ok=True)
        with FileLock(own / "lock", timeout=0):
            folder = ResultsFolder(path)
            folder.finish_publishing()
            yield folder
    except Timeout:
        raise InputError(Fault(str(path), Message("folder_in_use"))) from None
    except InputError:
        with contextlib.suppress(OSError):
            if made:
                (own / "lock").unlink(missing_ok=True)
            for folder_made in made:
                folder_made.rmdir()
        raise
    except OSError as error:
        if error.errno in DISK_FULL:
            # The workbook is put together in the temporary folder, which may be on another disk.
            places = Message("or_temporary_folder", path=path, temporary=tempfile.gettempdir())
            raise RunError(Message("disk_full_at", places=places)) from None
        if not own.is_dir():
            raise InputError(Fault(str(path), Message("folder_not_made", cause=cause_of(error)))) from None
        is_writable = os.access(path, os.W_OK) and os.access(own, os.W_OK)
        advice = Message("close_the_file") if is_writable else Message("folder_read_only")
        raise RunError(
            Message("file_refused", file=error.filename or path, cause=cause_of(error), advice=advice)
        ) from None
