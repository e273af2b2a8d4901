"""Add the tables that another program's file holds to a study."""

from pathlib import Path

from crackcost.errors import Fault, InputError
from crackcost.inputs.pelicun import read_demands
from crackcost.inputs.sources import table_files
from crackcost.inputs.stbridge import Imported, read_stbridge
from crackcost.inputs.text import decode_text, read_bytes
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.staging import write_whole
from crackcost.resources import config

_NAMED = 8
_NOTES = "import-notes.txt"


def import_file(file: Path, study: Path, overwrite: bool = False) -> list[str]:
    """The format is told from the content. Returns the lines to show."""
    text = decode_text(read_bytes(file, config("limits")["import_megabytes"]), file.name)
    if text.lstrip().startswith("<"):
        imported = read_stbridge(text, file.name)
    else:
        responses, notes = read_demands(text, file.name)
        imported = Imported({"responses": responses}, notes, {})
    if study.exists() and not study.is_dir():
        raise InputError(Fault(str(study), "an import needs the study's folder, not a file."))
    existing = table_files(study) if study.exists() else {}
    tables = {name: table for name, table in imported.tables.items() if name != "buildings" or name not in existing}
    faults = []
    for name in tables.keys() & existing.keys():
        if existing[name].name != f"{name}.csv":
            faults.append(Fault(str(existing[name]), f"the study already has a {name} table here. Move it away first."))
        elif not overwrite:
            faults.append(
                Fault(str(existing[name]), f"the study already has a {name} table. Add --force to replace it.")
            )
    if faults:
        raise InputError(sorted(faults, key=str))
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    if imported.lists and (overwrite or not (study / _NOTES).exists()):
        files[_NOTES] = "".join(f"{what}: {', '.join(names)}\n" for what, names in imported.lists.items()).encode()
    for name, content in files.items():
        write_whole(study / name, content, study / ".importing")
    named = [
        f"{what}: {', '.join(names[:_NAMED])}{', …' * (len(names) > _NAMED)}" for what, names in imported.lists.items()
    ]
    return [*imported.summary, *named, *(f"Wrote {study / name}" for name in files)]
