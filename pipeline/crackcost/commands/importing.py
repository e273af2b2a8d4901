"""Add the tables that another program's file holds to a study."""

import tempfile
from pathlib import Path

import pandas as pd

from crackcost.commands.language import say, spoken
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.text import read_bytes
from crackcost.inputs.imports import etabs
from crackcost.inputs.imports.imported import Imported
from crackcost.inputs.imports.pelicun import read_demands
from crackcost.inputs.imports.stbridge import read_stbridge
from crackcost.inputs.records.unsupported import as_text
from crackcost.inputs.study.sources import table_files
from crackcost.messages import Message, about, cause_of
from crackcost.outputs.csv_text import csv_bytes
from crackcost.resources import config

_NAMED = 8
NOTES = "import-notes.txt"
_DEMANDS = {"motions", "responses", "survey", "crack_log", "earthquakes"}
_MOTIONS_TO_FILL_IN = ("scenario", "direction", "file", "unit", "target_pgv_cms")


def import_file(file: Path, study: Path, overwrite: bool = False, lang: str = "en") -> list[str]:
    """The format is told from the content. Returns the lines to show.

    The members' cautions are written in `lang`, and are from then on the user's own text.
    """
    imported = _read(file)
    is_model = "members" in imported.tables
    if study.exists() and not study.is_dir():
        raise InputError(Fault(str(study), Message("import_needs_folder")))
    existing = table_files(study) if study.exists() else {}
    tables = {name: table for name, table in imported.tables.items() if name != "buildings" or name not in existing}
    _refuse_to_replace({name: existing[name] for name in tables if name in existing}, overwrite)
    files = {
        existing.get(name, Path(f"{name}.csv")).name: csv_bytes(_worded(table, lang)) for name, table in tables.items()
    }
    blank = csv_bytes(pd.DataFrame(columns=list(_MOTIONS_TO_FILL_IN)))
    present = {*tables, *(name for name, path in existing.items() if not _holds(path, blank))}
    if not _DEMANDS & {*existing, *tables}:
        files["motions.csv"] = blank
    has_notes = is_model and (overwrite or not (study / NOTES).exists())
    if has_notes:
        files[NOTES] = "\n".join([*_notes(imported, lang, False), ""]).encode("utf-8-sig")
    _write_all(study, files)
    # Without notes to look them up in, all names are shown.
    notes = _notes(imported, spoken(), has_notes)
    return [*notes, *(say("wrote", path=study / name) for name in files), _next_step(study, present)]


def _worded(table: pd.DataFrame, lang: str) -> pd.DataFrame:
    if "caution" not in table:
        return table
    return table.assign(caution=[caution and caution.worded(lang) for caution in table["caution"]])


def _notes(imported: Imported, lang: str, is_short: bool) -> list[str]:
    lines = [line.worded(lang) for line in imported.summary]
    for what, names in imported.lists.items():
        shown = [*names[:_NAMED], "…"] if is_short and len(names) > _NAMED else names
        lines.append(about(what, ", ".join(shown)).worded(lang))
    return lines


def _read(file: Path) -> Imported:
    data = read_bytes(file, config("limits")["import_megabytes"])
    if etabs.is_workbook(data):
        return etabs.read_workbook(data, file.name)
    text = as_text(data, file.name, Message("importable_files"))
    if text.lstrip().startswith("<"):
        return read_stbridge(text, file.name)
    return (etabs.read_story_drifts if etabs.is_export(text) else read_demands)(text, file.name)


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _next_step(study: Path, tables: set[str]) -> str:
    folder = f'"{study}"' if " " in str(study) else str(study)
    assess = f"`crackcost assess {folder} --out results`"
    if "members" not in tables:
        return say("next_add_members", command=assess)
    if not tables & _DEMANDS:
        return say("next_list_records", file=study / "motions.csv", folder=folder, command=assess)
    return say("next_run", command=assess)


def _refuse_to_replace(existing: dict[str, Path], overwrite: bool) -> None:
    faults = []
    for name, path in existing.items():
        # A workbook may hold much else, and is never deleted.
        if path.suffix != ".csv":
            faults.append(Fault(str(path), Message("table_in_the_way", table=name)))
        elif not overwrite:
            faults.append(Fault(str(path), Message("table_needs_force", table=name)))
    if faults:
        raise InputError(faults)


def _write_all(study: Path, files: dict[str, bytes]) -> None:
    """All or nothing: a table that is open in Excel cannot be replaced, and the others are then put back."""
    try:
        study.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".importing", dir=study) as folder:
            moves = []
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
                if (study / name).is_file():
                    moves.append((study / name, Path(folder, f"old-{name}")))
                moves.append((Path(folder, name), study / name))
            _move_all(moves)
    except OSError as error:
        problem = Message("tables_not_written", cause=cause_of(error))
        raise InputError(Fault(str(study), problem)) from None


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    for done, (source, target) in enumerate(moves):
        try:
            source.replace(target)
        except BaseException:
            for origin, moved in reversed(moves[:done]):
                moved.replace(origin)
            raise
