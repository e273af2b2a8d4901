"""What each of a study's files is used for, so that none that was dropped is passed over in silence."""

from pathlib import Path, PurePosixPath
from typing import Any

from crackcost.app import notes
from crackcost.app.places import Place
from crackcost.commands.importing import NOTES
from crackcost.errors import InputError
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.files.workbook import Workbook
from crackcost.inputs.study.settings_sheet import SHEET_NAMES
from crackcost.inputs.study.sources import BOUNDARIES, Sources
from crackcost.inputs.study.unused import top_rows_of_sheet
from crackcost.inputs.tables.schema import TABLE_NAMES
from crackcost.inputs.tables.typed import column_texts
from crackcost.messages import LANGUAGES, table_name
from crackcost.outputs.wording import Wording

_NAMING_FILES = ("file", "base_file", "stations", "soil", "records", "fault")
_NAMED_AS = {"hazard": "app_role_hazard", "fault": "app_role_fault"}  # by the table or the column that names a file
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".parquet")


def roles(place: Place, sources: Sources) -> list[dict[str, Any]]:
    """A file without a `role` is not used, and neither are a workbook's `unread_sheets`."""
    sheets = sources.corrections.sheets or {}
    tables: dict[str, dict[str, None]] = {}
    for name, sheet in sheets.items():
        tables.setdefault(name.partition(" [")[0], {})[sheet.name] = None
    named = {
        next(iter(PurePosixPath(text.replace("\\", "/")).parts), ""): _NAMED_AS.get(name)
        or _NAMED_AS.get(column, "app_shaking")
        for name, raw in sources.tables.items()
        for column in _NAMING_FILES
        for text in set(column_texts(raw, column))
    }
    rows = []
    for path in place.files() if place.path.is_dir() else [place.path]:
        key = named.get(path.name) or _other_role(place, path, sources)
        role = {
            lang: say.listed(table_name(each, lang) for each in tables.get(path.name, ())) or (key and say(key))
            for lang in LANGUAGES
            for say in [Wording(lang, "JPY")]
        }
        unread = (
            [each for each in _filled_sheets(path) if f"{path.name} [{each}]" not in sheets]
            if path.name in tables
            else []
        )
        may_be_table = path.suffix.lower() in _TABLE_ENDINGS
        rows.append({"name": path.name, "role": role, "unread_sheets": unread, "may_be_table": may_be_table})
    return rows


def _other_role(place: Place, path: Path, sources: Sources) -> str:
    """The key of its words."""
    stem, ending = fold(path.stem), path.suffix.lower()
    if path.name == sources.corrections.file:
        return "app_corrections"
    if path.name in sources.hashes and (stem in SHEET_NAMES or stem in BOUNDARIES):
        return "app_role_boundaries" if stem in BOUNDARIES else "app_role_settings"
    if stem == "code_p":
        return "app_shaking"
    imported = notes.read_note(place.own / "imported.json") or {}
    if path.name == NOTES or (path.name, path.lstat().st_mtime_ns) == (imported.get("model"), imported.get("date")):
        return "app_role_imported"
    is_blank_table = stem in TABLE_NAMES and path.name in sources.hashes
    return "app_role_no_input" if is_blank_table or ending in (".html", ".pdf", ".md") else ""


def _filled_sheets(file: Path) -> list[str]:
    """But for those that are named after a table or the settings, which are read if they have rows."""
    try:
        book = Workbook(file.read_bytes(), file.name) if file.suffix.lower() in (".xlsx", ".xlsm") else None
    except (InputError, OSError):
        return []
    others = [each for each in book.sheets if fold(each) not in (*TABLE_NAMES, *SHEET_NAMES)] if book else []
    return [each for each in others if book and any(map(any, top_rows_of_sheet(book, each)))]
