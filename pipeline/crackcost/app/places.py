"""The studies and results under the app's folder. Nothing outside it is ever named."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.study.sources import tables_in
from crackcost.inputs.tables.schema import TABLE_NAMES
from crackcost.messages import Message, cause_of
from crackcost.outputs.documents import file_stems
from crackcost.results import Results

RESULTS, RISK_RESULTS, REPLACED, OWN = "results", "risk-results", "replaced", ".crackcost-app"
OWN_FOLDERS = (RESULTS, RISK_RESULTS, REPLACED)  # in a study, and no part of its input
_DEEPEST, _MOST_FOLDERS, _MOST_WORKBOOKS = 3, 2000, 20
_TABLE_ENDINGS, _WORKBOOKS = (".csv", ".tsv", ".parquet", ".xlsx", ".xlsm"), (".xlsx", ".xlsm")


def visible_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError:
        return []


def inside(folder: Path, name: str) -> Path | None:
    """What is there under that name; None if it is hidden, or if it or a link leads out of the folder."""
    try:
        root = folder.resolve()
        # Told from the name first: on Windows, even to look at \\\\host\\share is a request to that host.
        if Path(name).anchor or any(part.startswith(".") for part in Path(name).parts):
            return None
        path = (root / name).resolve(strict=True)
    except (OSError, ValueError, RuntimeError):
        return None
    is_within = path.is_relative_to(root) and not any(part.startswith(".") for part in path.relative_to(root).parts)
    return path if is_within else None


@dataclass(frozen=True)
class Place:
    """A study, as a folder or a workbook, with its result; or a result alone."""

    path: Path
    at: str  # as an address names it

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def is_study(self) -> bool:
        return not (self.path / "run.json").is_file()

    @property
    def folder(self) -> Path:
        return self.path if self.path.is_dir() else self.path.parent

    def _folder_for(self, name: str) -> Path:
        if not self.is_study:
            return self.path
        return self.path / name if self.path.is_dir() else self.path.with_name(f"{self.path.stem}-{name}")

    @property
    def results(self) -> Path:
        return self._folder_for(RESULTS)

    @property
    def risk_results(self) -> Path:
        return self._folder_for(RISK_RESULTS)

    @property
    def has_result(self) -> bool:
        return _is_finished(self.results) and not _has(self.results, "risk.parquet")

    @property
    def has_risk(self) -> bool:
        return _is_finished(self.risk_results) and _has(self.risk_results, "risk.parquet")

    @property
    def own(self) -> Path:
        """The app's notes on runs, and pages kept for speed. It may be deleted."""
        return self.path / OWN if self.path.is_dir() else self.folder / OWN / self.path.name

    def open(self) -> Results:
        return Results.open(self.results)

    def open_risk(self) -> Results:
        return Results.open(self.risk_results)

    def files(self) -> list[Path]:
        """Of the study, with its folders of records."""
        return [path for path in visible_in(self.folder) if path.name != REPLACED and not _is_result(path)]

    def state_of_files(self) -> list[tuple[str, int, int]]:
        return [(path.name, (stat := path.lstat()).st_size, stat.st_mtime_ns) for path in self.files()]


def _is_finished(folder: Path) -> bool:
    return not folder.is_symlink() and (folder / "run.json").is_file()


def _is_result(path: Path) -> bool:
    return path.name in (RESULTS, RISK_RESULTS) or _has(path, "run.json") or _has(path, ".crackcost")


def _has(folder: Path, name: str) -> bool:
    """Not if it may not be looked into."""
    return os.path.lexists(folder / name)


@dataclass(frozen=True)
class Workspace:
    folder: Path

    @classmethod
    def at(cls, path: Path) -> "Workspace":
        folder = path.parent if path.is_file() else path
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(Fault(str(path), Message("folder_not_made", cause=cause_of(error)))) from None
        return cls(folder.resolve())

    def place(self, at: str) -> Place | None:
        path = inside(self.folder, at)
        return self._place(path) if path and (path.is_dir() or path.suffix.lower() in _WORKBOOKS) else None

    def _place(self, path: Path) -> Place:
        return Place(path, path.relative_to(self.folder).as_posix())

    def new_study(self, name: str) -> Place:
        stem = file_stems([name])[name] if name.strip() and name not in OWN_FOLDERS else "study"
        for number in count(1):
            folder = self.folder / (stem if number == 1 else f"{stem}-{number}")
            try:
                folder.mkdir()
            except FileExistsError:
                continue
            (folder / OWN).mkdir()
            return self._place(folder)
        raise AssertionError

    def places(self) -> list[Place]:
        """The latest first."""
        paths = [path for folder in islice(self._folders(self.folder, 0), _MOST_FOLDERS) for path in _held_in(folder)]
        places = [self._place(path) for path in sorted(paths, key=lambda path: -path.stat().st_mtime)]
        of_studies = {folder for place in places if place.is_study for folder in (place.results, place.risk_results)}
        return [place for place in places if place.is_study or place.path not in of_studies]

    def _folders(self, folder: Path, depth: int) -> Iterator[Path]:
        yield folder
        if depth < _DEEPEST and not _is_result(folder):
            for path in visible_in(folder):
                if path.name != REPLACED and not path.is_symlink() and path.is_dir():
                    yield from self._folders(path, depth + 1)


def _held_in(folder: Path) -> list[Path]:
    """The folder, if it is a study or a result; or else its workbooks that are studies."""
    files = visible_in(folder)
    named = {TABLE_NAMES.get(fold(file.stem)) for file in files if file.suffix.lower() in _TABLE_ENDINGS}
    is_ours = _has(folder, OWN) and not any(path.suffix in _WORKBOOKS for path in visible_in(folder / OWN))
    if is_ours or named & {"members", "buildings", "earthquakes"} or folder / "run.json" in files:
        return [folder]
    books = [file for file in files if file.suffix.lower() in _WORKBOOKS and not file.is_symlink()]
    return [book for book in books[:_MOST_WORKBOOKS] if tables_in(book) & {"members", "buildings", "earthquakes"}]
