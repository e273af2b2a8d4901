"""Find and read a study's tables and settings: a folder, a workbook, or data frames."""

import hashlib
import io
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any
from unicodedata import normalize

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from crackcost.case.backdrop import Outline
from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.delimited import read_delimited, refuse_too_many_lines
from crackcost.inputs.files.grid import Grid, check_row_limit
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.files.text import decode_text, read_bytes
from crackcost.inputs.files.workbook import Workbook
from crackcost.inputs.study import settings_sheet
from crackcost.inputs.study.inspection_sheets import INSPECTIONS, further_sheet, joined_sheets, without_blank_cracks
from crackcost.inputs.study.ledger_sheets import is_ledger, joined_ledgers
from crackcost.inputs.study.prices import is_unedited
from crackcost.inputs.study.unused import is_place_list, table_like, top_rows_of_file, top_rows_of_sheet
from crackcost.inputs.tables.corrections import FILE_NAMES, Corrections, read_corrections
from crackcost.inputs.tables.headers import header_rule
from crackcost.inputs.tables.schema import TABLE_NAMES, TABLES
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable, tidy
from crackcost.messages import Message, cause_of
from crackcost.resources import config

_WORKBOOKS = (".xlsx", ".xlsm")
_ENDINGS = (".csv", ".tsv", ".parquet", *_WORKBOOKS)
BOUNDARIES = ("boundaries", "境界")
_ETABS_CASES = {"output_case", "load_case/combo"}
_UNREAD_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")


@dataclass
class Sources:
    """What was found. A table that is there but cannot be read is in `broken`, and its faults in `faults`."""

    name: str
    folder: Path
    tables: dict[str, RawTable] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    setting_cells: dict[str, settings_sheet.Typed] = field(default_factory=dict)
    hashes: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    broken: set[str] = field(default_factory=set)
    place_lists: list[RawTable] = field(default_factory=list)  # a city publishes one for each kind of facility
    boundaries: list[Outline] = field(default_factory=list)
    corrections: Corrections = field(default_factory=Corrections)
    headers: dict[str, dict[str, str]] = field(default_factory=dict)  # by file: those that were read, by column

    def _tidied(self, table: str, grid: Grid) -> RawTable | None:
        if self.corrections.leaves_out(grid.file):
            return None
        raw = tidy(table, grid, self.notices, self.corrections)
        self.headers[raw.file] = raw.headers
        for column, value in self.corrections.for_empty_cells(table, raw.file).items():
            raw = raw.with_texts(column, [text or value for text in column_texts(raw, column)])
        return raw

    def add(self, table: str, read: Callable[[], Grid | None]) -> None:
        try:
            grid = read()
            if grid and "drift" in map(fold, grid.headers) and _ETABS_CASES & set(map(fold, grid.headers)):
                problem = Message("etabs_table_in_study")
                raise InputError(Fault(grid.file, problem))
            raw = self._tidied(table, grid) if grid else None
            if raw and table == "crack_log":
                raw = without_blank_cracks(raw)
            if raw and table in INSPECTIONS and table in self.tables:
                self.tables[table] = joined_sheets(self.tables[table], raw)
                return
            if raw and table == "places":
                self.place_lists.append(raw)
                return
            if raw and table == "prices" and table in self.tables:
                # The list that `init` wrote gives way to the user's own.
                if is_unedited(raw):
                    return
                if is_unedited(self.tables[table]):
                    del self.tables[table]
            if raw and table in self.tables:
                problem = Message("table_twice", table=table, file=self.tables[table].file)
                raise InputError(Fault(raw.file, problem))
            if raw:
                self.tables[table] = raw
        except InputError as error:
            self.faults += error.faults
            self.broken.add(table)

    def add_ledgers(self, reads: list[Callable[[], Grid | None]]) -> None:
        """Sheets or files that are one ledger together."""
        try:
            if parts := [raw for read in reads if (grid := read()) and (raw := self._tidied("buildings", grid))]:
                self.tables["buildings"] = joined_ledgers(parts)
                self.notices.append(make_notice(WHOLE_STUDY, "read_as_ledger", [part.file for part in parts]))
        except InputError as error:
            self.faults += error.faults
            self.broken.add("buildings")

    @property
    def may_lack_ledger(self) -> bool:
        """Members that name their buildings may be those of a few rows of a ledger, as an export's are."""
        members = self.tables.get("members")
        return "buildings" not in {*self.tables, *self.broken} and (members is None or "building" in members.headers)

    def add_settings(self, read: Callable[[], Grid | None]) -> None:
        try:
            grid = read()
        except InputError as error:
            self.faults += error.faults
            return
        for name, typed in settings_sheet.read_settings(grid, self.faults, self.notices).items() if grid else ():
            earlier = self.setting_cells.setdefault(name, typed)
            if earlier.value != typed.value:
                self._clash(typed, earlier.place.file)

    def join_settings(self) -> None:
        """Those of sheets to those of settings.toml."""
        for name, typed in self.setting_cells.items():
            section, key = name.split(".")
            keys = self.settings.setdefault(section, {})
            if isinstance(keys, dict) and keys.setdefault(key, typed.value) != typed.value:
                self._clash(typed, "settings.toml")

    def _clash(self, typed: settings_sheet.Typed, other: str) -> None:
        problem = Message("setting_given_twice", other=other)
        self.faults.append(replace(typed.place, problem=problem))

    def load(self, path: Path) -> bytes:
        refuse_too_many_lines(path)
        data = read_bytes(path, config("limits")["table_megabytes"])
        self.hashes[path.name] = hashlib.sha256(data).hexdigest()
        return data

    def point_out(self, name: str, label: str, rows: list[list[str]]) -> None:
        """A table under another name would be passed over, and its defaults used."""
        close = get_close_matches(fold(name), [*TABLE_NAMES, *settings_sheet.SHEET_NAMES], n=1, cutoff=0.8)
        if table := "settings" if any(map(settings_sheet.names_settings, rows)) else table_like(rows):
            self.notices.append(make_notice(WHOLE_STUDY, "ignored_file", [f"{label} → {table}"]))
        elif close and TABLE_NAMES.get(close[0]) not in self.tables:
            self.notices.append(make_notice(WHOLE_STUDY, "ignored_file", [f"{label} → {close[0]}"]))

    def add_other_sheets(self, book: Workbook, sheets: list[str]) -> None:
        """Of those that are no table, only the settings are read."""
        for sheet in sheets:
            rows = top_rows_of_sheet(book, sheet)
            if _holds_settings(sheet, rows):
                self.add_settings(partial(book.grid, settings_sheet.HEADER_RULE, sheet))
            elif table := further_sheet(sheet, rows):
                self.add(table, partial(book.grid, header_rule(table), sheet))
            else:
                self.point_out(sheet, f"{book.file} [{sheet}]", rows)


def _holds_settings(name: str, rows: list[list[str]]) -> bool:
    """A sheet of that name may also be the user's own, for something else."""
    return fold(name) in settings_sheet.SHEET_NAMES and any(map(settings_sheet.is_header, rows))


def from_path(path: Path, keeps_sheets: bool = False) -> Sources:
    try:
        is_folder = path.is_dir()
        if not (is_folder or (path.is_file() and path.suffix.lower() in _WORKBOOKS)):
            what = Message("not_a_study") if path.exists() else Message("no_such_study")
            problem = Message("give_a_study", problem=what)
            raise InputError(Fault(str(path), problem))
        folder = path if is_folder else path.parent
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(Fault(str(path), Message("cannot_be_read", cause=cause_of(error)))) from None
    sources = Sources(path.resolve().stem if not is_folder else path.resolve().name, folder)
    _add_corrections(sources, keeps_sheets)
    if not is_folder:
        _add_sheets(sources, Workbook(sources.load(path), path.name))
    others = []
    for file in (file for file in files if file.name != sources.corrections.file):
        table = sources.corrections.table_of(file.name) or TABLE_NAMES.get(fold(file.stem))
        if file.name.lower() == "settings.toml":
            _add_settings(sources, file)
        elif table == "hazard" and is_folder and _is_published_curve(file):
            sources.add(table, partial(_row_naming, file))
        elif fold(file.stem) in BOUNDARIES and file.suffix.lower() in (".geojson", ".topojson", ".json"):
            _add_boundaries(sources, file)
        elif fold(file.stem) in settings_sheet.SHEET_NAMES and file.suffix.lower() in (".csv", ".tsv"):
            if _holds_settings(file.stem, rows := top_rows_of_file(file)):
                sources.add_settings(partial(_read_settings_file, sources, file))
            else:
                sources.point_out(file.stem, file.name, rows)
        elif (
            table
            and file.suffix.lower() in _ENDINGS
            and file != path
            and (is_folder or table in ("prices", "survey", "crack_log", "places"))
        ):
            sources.add(table, partial(_read_file, sources, table, file))
            if table not in {*sources.tables, *sources.broken, "places", "crack_log"}:
                sources.notices.append(make_notice(WHOLE_STUDY, "empty_table", [file.name]))
        elif file != path and (further := _further_sheet_in(file)):
            sources.add(further, partial(_read_file, sources, further, file))
        elif (is_folder or table) and file != path and file.is_file():
            others.append(file)
    used = []
    if is_folder and ("members" not in {*sources.tables, *sources.broken} or sources.may_lack_ledger):
        used = _add_lone_workbook(sources, [file for file in others if file.suffix.lower() in _WORKBOOKS])
    named = _named_by_tables(sources)
    others = [file for file in others if file.name not in named]
    if is_folder and sources.may_lack_ledger:
        used += _add_ledgers_of_other_names(sources, [file for file in others if file.name not in used])
    for file in others:
        if file.suffix.lower() in _UNREAD_WORKBOOKS:
            sources.notices.append(make_notice(WHOLE_STUDY, "unread_workbook", [file.name]))
        elif file.suffix.lower() in (*_ENDINGS, ".txt", ".toml") and file.name not in used:
            rows = top_rows_of_file(file)
            if "buildings" in sources.tables and file.suffix.lower() in _ENDINGS and is_place_list(rows):
                sources.add("places", partial(_read_file, sources, "places", file))
                sources.notices.append(make_notice(WHOLE_STUDY, "place_list", [file.name]))
            else:
                sources.point_out(file.name.partition(".")[0], file.name, rows)
    sources.join_settings()
    sources.notices += sources.corrections.notices()
    return sources


def _is_published_curve(file: Path) -> bool:
    from crackcost.inputs.sites.hazard_files import is_hazard_file

    return is_hazard_file(file)


def _row_naming(file: Path) -> Grid:
    """A curve that was saved under the table's own name holds for all."""
    return Grid(file.name, ["file"], [pa.chunked_array([[file.name]])], 1)


def corrections_file(folder: Path) -> Path | None:
    return next((file for name in FILE_NAMES.values() if (file := folder / name).is_file()), None)


def _add_corrections(sources: Sources, keeps_sheets: bool) -> None:
    sources.corrections.sheets = {} if keeps_sheets else None
    if file := corrections_file(sources.folder):
        sources.corrections.file = file.name
        try:
            sources.corrections.by_row = read_corrections(sources.load(file), file.name)
        except InputError as error:
            sources.faults += error.faults


def _further_sheet_in(file: Path) -> str | None:
    """Only a file with such a name is opened."""
    is_named = file.suffix.lower() in _ENDINGS and further_sheet(file.stem, [["member", "count"]])
    return further_sheet(file.stem, top_rows_of_file(file)) if is_named else None


def _read_settings_file(sources: Sources, file: Path) -> Grid | None:
    return read_delimited(settings_sheet.HEADER_RULE, sources.load(file), file.name)


def _named_by_tables(sources: Sources) -> set[str]:
    raws = (sources.tables[table] for table in ("earthquakes", "hazard") if table in sources.tables)
    columns = ("file", "stations", "soil", "fault")
    return {Path(name).name for raw in raws for column in columns for name in column_texts(raw, column)}


def table_files(folder: Path) -> dict[str, Path]:
    """The file that holds each table of a study."""
    files: dict[str, Path] = {}
    for file in sorted(folder.iterdir()):
        if file.suffix.lower() in _WORKBOOKS and not file.name.startswith((".", "~$")):
            files |= dict.fromkeys(tables_in(file), file)
        if file.suffix.lower() in _ENDINGS and fold(file.stem) in TABLE_NAMES:
            files[TABLE_NAMES[fold(file.stem)]] = file
    return files


def tables_in(workbook: Path) -> set[str]:
    """Those of its sheets that have rows. None, if it cannot be read."""
    try:
        book = Workbook(read_bytes(workbook, config("limits")["table_megabytes"]), workbook.name)
        named = [(TABLE_NAMES[fold(sheet)], sheet) for sheet in book.sheets if fold(sheet) in TABLE_NAMES]
        return {
            table for table, sheet in named if (grid := book.grid(header_rule(table), sheet)) and len(grid.row_numbers)
        }
    except InputError:
        return set()


def from_frames(frames: Mapping[str, Any]) -> Sources:
    sources = Sources("study", Path.cwd())
    for name, frame in frames.items():
        if name not in TABLES:
            sources.faults.append(Fault(name, Message("no_such_table", tables=list(TABLES))))
        elif frame is not None:
            sources.add(name, partial(_frame_grid, name, frame))
    return sources


def _add_settings(sources: Sources, file: Path) -> None:
    try:
        sources.settings = tomllib.loads(normalize("NFKC", decode_text(sources.load(file), file.name)))
    except tomllib.TOMLDecodeError as error:
        problem = Message("not_toml", cause=cause_of(error))
        sources.faults.append(Fault(file.name, problem))
    except InputError as error:
        sources.faults += error.faults


def _add_boundaries(sources: Sources, file: Path) -> None:
    from crackcost.inputs.sites.boundaries import read_boundaries

    try:
        sources.boundaries += read_boundaries(sources.load(file), file.name)
    except InputError as error:
        sources.faults += error.faults


def _add_lone_workbook(sources: Sources, files: list[Path]) -> list[str]:
    """Returns the names of the files that were used."""
    wanted = {"members", "buildings"} - set(sources.tables)
    if "members" in sources.tables:
        # A workbook with members of its own is another version of the study.
        files = [file for file in files if tables_in(file) & {"members", "buildings"} == {"buildings"}]
    books = [Workbook(sources.load(file), file.name) for file in files]
    books = [
        book
        for book in books
        if {TABLE_NAMES.get(fold(sheet)) for sheet in book.sheets} & wanted or _is_study_of_ledger(book)
    ]
    for book in books:
        _add_sheets(sources, book)
    return [book.file for book in books]


def _add_ledgers_of_other_names(sources: Sources, files: list[Path]) -> list[str]:
    """Returns the names of the files that were used."""
    files = [file for file in files if file.suffix.lower() in _ENDINGS and is_ledger(top_rows_of_file(file))]
    reads: list[Callable[[], Grid | None]] = []
    for file in files:
        if file.suffix.lower() in _WORKBOOKS:
            book = Workbook(sources.load(file), file.name)
            sheets = _ledger_sheets(book)
            reads += [partial(book.grid, header_rule("buildings"), sheet) for sheet in sheets]
            sources.add_other_sheets(book, [sheet for sheet in book.sheets if sheet not in sheets])
        else:
            reads.append(partial(_read_file, sources, "buildings", file))
    sources.add_ledgers(reads)
    return [file.name for file in files]


def _is_study_of_ledger(book: Workbook) -> bool:
    return "earthquakes" in {TABLE_NAMES.get(fold(sheet)) for sheet in book.sheets} and bool(_ledger_sheets(book))


def _ledger_sheets(book: Workbook) -> list[str]:
    return [
        sheet for sheet in book.sheets if fold(sheet) not in TABLE_NAMES and is_ledger(top_rows_of_sheet(book, sheet))
    ]


def _add_sheets(sources: Sources, book: Workbook) -> None:
    for sheet in book.sheets:
        if table := TABLE_NAMES.get(fold(sheet)):
            sources.add(table, partial(book.grid, header_rule(table), sheet))
    ledgers = _ledger_sheets(book) if sources.may_lack_ledger and "members" not in sources.tables else []
    sources.add_ledgers([partial(book.grid, header_rule("buildings"), sheet) for sheet in ledgers])
    sources.add_other_sheets(
        book, [sheet for sheet in book.sheets if fold(sheet) not in TABLE_NAMES and sheet not in ledgers]
    )


def _read_file(sources: Sources, table: str, file: Path) -> Grid | None:
    data = sources.load(file)
    if file.suffix.lower() == ".parquet":
        return _parquet_grid(data, file.name)
    if file.suffix.lower() not in _WORKBOOKS:
        return read_delimited(header_rule(table), data, file.name)
    book = Workbook(data, file.name)
    named = {sheet: TABLE_NAMES[fold(sheet)] for sheet in book.sheets if fold(sheet) in TABLE_NAMES}
    for sheet, other in named.items():
        if other != table:
            sources.add(other, partial(book.grid, header_rule(other), sheet))
    sheets = [sheet for sheet, other in named.items() if other == table] or [
        sheet for sheet in book.sheets if sheet not in named and header_rule(table).find(book.top_rows(sheet))[0] > 1
    ]
    if (
        table == "buildings"
        and len(sheets) > 1
        and table not in {*named.values(), *sources.tables}
        and (ledgers := _ledger_sheets(book))
    ):
        sources.add_ledgers([partial(book.grid, header_rule(table), sheet) for sheet in ledgers])
        sources.add_other_sheets(book, [sheet for sheet in book.sheets if sheet not in named and sheet not in ledgers])
        return None
    if len(sheets) > 1:
        problem = Message("sheets_unclear", sheets=list(sheets), table=table)
        raise InputError(Fault(file.name, problem))
    chosen = (sheets or book.sheets)[0]
    sources.add_other_sheets(book, [sheet for sheet in book.sheets if sheet not in named and sheet != chosen])
    return book.grid(header_rule(table), chosen)


def _parquet_grid(data: bytes, file: str) -> Grid:
    try:
        stored = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        check_row_limit(stored.metadata.num_rows, file)
        table = stored.read()
        table = table.select([at for at, name in enumerate(table.column_names) if not name.startswith("__")])
        return Grid(file, table.column_names, [_text_or_numbers(cells) for cells in table.columns], 1)
    except (pa.ArrowException, OSError) as error:
        raise InputError(Fault(file, Message("not_parquet", cause=cause_of(error)))) from None


def _frame_grid(name: str, frame: Any) -> Grid | None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(Fault(name, Message("not_a_data_frame", type=type(frame).__name__)))
    check_row_limit(len(frame), name)
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    columns = []
    for _, cells in frame.items():
        numeric = pd.api.types.is_numeric_dtype(cells)
        array = pa.array(cells if numeric else cells.astype("string"), from_pandas=True)
        columns.append(_text_or_numbers(pa.chunked_array(getattr(array, "chunks", [array]), array.type)))
    return Grid(name, list(map(str, frame.columns)), columns, 1) if columns else None


def _text_or_numbers(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return cells
    return pc.fill_null(cells.cast(pa.string()), "")
