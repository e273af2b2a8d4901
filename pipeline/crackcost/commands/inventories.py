"""A study's members, given or generated, and the export of those generated for a ledger row."""

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from crackcost.case.journal import Journal
from crackcost.commands.forms import csv_form
from crackcost.commands.new_files import write_new
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.cutting import Share, parts_of, split
from crackcost.inputs.study.generated import export_caution
from crackcost.inputs.study.inspection_sheets import ids_by_name, name_key
from crackcost.inputs.study.sources import table_files
from crackcost.inputs.study.stock import Stock, read_listing, read_stock
from crackcost.inputs.study.study import Study
from crackcost.inputs.tables.cells import identifier
from crackcost.messages import Message, table_name

_ROWS_AT_ONCE, _BUILDINGS_AT_ONCE = 60_000, 500


def stocks_of(study: Study, wanted: list[str] | None) -> Iterator[Stock]:
    if study.broken & {"members", "buildings"}:
        raise InputError(study.faults)
    runs = split(study, _ROWS_AT_ONCE, _BUILDINGS_AT_ONCE)
    if wanted:
        runs = [
            range(at, at + 1)
            for at in dict.fromkeys(at for name in wanted for at in _positions(study, identifier(name)))
        ]
    for part in parts_of(study, [Share(run) for run in runs]):
        faults: list[Fault] = []
        journal = Journal(part.buildings)
        stock = read_stock(read_listing(part, faults, journal), faults, journal)
        if of_members := [fault for fault in faults if fault.file == stock.tables["members"].raw.file]:
            raise InputError(of_members)
        yield stock


def _positions(study: Study, name: str) -> list[int]:
    """Of an ID; or of a name, which may be that of several blocks."""
    named = [] if name in study.buildings else ids_by_name(study.tables.get("buildings")).get(name_key(name), [])
    return [_position(study, each) for each in named or [name]]


def _position(study: Study, name: str) -> int:
    if name in study.not_rc:
        raise InputError(Fault("--building", Message("export_not_rc"), value=name))
    if name not in study.buildings:
        choices = get_close_matches(name, study.buildings) or study.buildings[:10]
        raise InputError(Fault("--building", Message("no_such_study_building", choices=choices), value=name))
    return study.buildings.index(name)


def export_generated(source: Path, buildings: list[str], out: Path | None, lang: str = "en") -> list[Path]:
    study = Study(source)
    stocks = list(stocks_of(study, buildings))
    for name in (stock.buildings.building[0] for stock in stocks if not stock.buildings.is_generated[0]):
        raise InputError(Fault("--building", Message("export_has_members"), value=name))
    folder, tables = out or study.folder, ("members", "storeys")
    taken = [file for name, file in (table_files(folder) if folder.is_dir() else {}).items() if name in tables]
    if taken or (out is None and source.is_file()):
        problem = Message("export_keeps_tables")
        raise InputError(Fault(str(taken[0] if taken else source), problem))
    frames = {
        name: pd.concat([stock.tables[name].raw.cells.to_pandas() for stock in stocks]).convert_dtypes()
        for name in tables
    }
    frames["members"]["caution"] = export_caution(lang)
    files = {folder / f"{table_name(name, lang)}.csv": csv_form(name, frame, lang) for name, frame in frames.items()}
    return write_new(files, [])
