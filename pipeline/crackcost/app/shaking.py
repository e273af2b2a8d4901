"""A study's earthquakes table, from a dropped file or a typed intensity."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from crackcost.app.corrections_file import corrections_of, write_corrections
from crackcost.app.places import Place
from crackcost.app.uploads import set_aside
from crackcost.commands.forms import csv_form
from crackcost.commands.new_files import files_named, write_new
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.sites import parse_intensity, read_shaking
from crackcost.inputs.study.building_rows import DEMANDS
from crackcost.inputs.study.events import UNNAMED
from crackcost.inputs.study.ledger_sheets import is_ledger
from crackcost.inputs.study.sources import BOUNDARIES, Sources, from_path, table_files, table_in
from crackcost.inputs.study.unused import top_rows_of_file
from crackcost.inputs.tables.cells import CellError
from crackcost.inputs.tables.corrections import EVERY_ROW, FILE_NAMES, Correction
from crackcost.inputs.tables.schema import TABLE_NAMES
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, cause_of, table_name
from crackcost.outputs.wording import Wording

How = Literal["replace", "case", "aftershock"]
_SHOWN, _MOST_SHOWN = ("building", "scenario", "event", "file", "intensity", "pgv_cms"), 30


def described(sources: Sources) -> dict[str, Any]:
    raw = sources.tables.get("earthquakes", RawTable.absent("earthquakes"))
    rows = pd.DataFrame({name: column_texts(raw, name) for name in _SHOWN}).head(_MOST_SHOWN)
    return {
        "rows": rows.to_dict("records"),
        "files": sorted({name for column in ("file", "stations", "soil") for name in column_texts(raw, column)}),
        "is_given": bool({*sources.tables, *sources.broken} & {*DEMANDS, "earthquakes"}),
    }


def may_be_map(path: Path) -> bool:
    """By its name alone."""
    is_table = fold(path.stem) in (*TABLE_NAMES, *BOUNDARIES, "settings", "code_p") or path.name in FILE_NAMES.values()
    return not is_table and path.suffix.lower() not in (".html", ".pdf", ".stb")


def take_dropped(place: Place, dropped: list[Path], say: Wording) -> None:
    """One map, dropped on a study that has no earthquakes or responses yet, needs no question."""
    maps = [path for path in dropped if may_be_map(path) and _is_map(path)]
    if len(maps) == 1 and not table_files(place.folder).keys() & {"earthquakes", "responses", "motions"}:
        set_shaking(place, "replace", "", maps[0].name, "", say)


def _is_map(path: Path) -> bool:
    try:
        if path.is_file() and is_ledger(top_rows_of_file(path)):
            return False
        read_shaking(path)
    except InputError:
        return False
    return True


def set_shaking(place: Place, how: How, name: str, file: str, intensity: str, say: Wording) -> None:
    """The table that was there is kept among the replaced files."""
    if bool(file) == bool(intensity):
        raise InputError(Fault(say("app_shaking"), Message("shaking_wanted")))
    try:
        if intensity:
            parse_intensity(intensity)
    except CellError as error:
        raise InputError(Fault(say("intensity"), cause_of(error), value=intensity)) from None
    earlier, holder = files_named(place.folder, "earthquakes"), table_files(place.folder).get("earthquakes")
    if place.path.is_file() or (holder and holder not in earlier):
        raise InputError(Fault((holder or place.path).name, Message("shaking_in_workbook")))
    raw = table_in(holder, "earthquakes") if holder else None
    rows = _with_names(raw) if raw else pd.DataFrame({"scenario": [], "event": []}, dtype=str)
    names, own = rows[["scenario", "event"]].drop_duplicates().to_numpy().tolist(), _own_sheets(place)
    scenario, event = (
        name or Path(file).name.partition(".")[0] or say("app_at_intensity", intensity),
        say("app_main_shock"),
    )
    if how == "replace":
        # Inspections name the earthquake that they are of.
        scenario, event = names[0] if own and len(names) == 1 and not name else (scenario, event)
        rows = rows[["scenario", "event"]].head(0)
    elif raw and (raw.decimal_mark == "," or any(scale != 1 for scale in raw.scales.values())):
        raise InputError(Fault(raw.file, Message("shaking_in_other_units")))
    elif how == "aftershock" and names:
        scenario = names[-1][0]
        event = name or say("app_aftershock_number", sum(each == scenario for each, _ in names))
    elif scenario in set(rows["scenario"]):
        raise InputError(Fault(say("app_shaking_name"), Message("scenario_taken"), value=scenario))
    if how != "replace" and len(names) == 1:
        _name_the_unnamed(place, own, names[0][0], names[0][1], say.lang)
    row = {"scenario": scenario, "event": event} | ({"file": file} if file else {"intensity": intensity})
    content = csv_form("earthquakes", pd.concat([rows, pd.DataFrame([row])]).fillna(""), say.lang)
    for path in earlier:
        set_aside(place, path)
    write_new({place.folder / f"{table_name('earthquakes', say.lang)}.csv": content}, [])


def _with_names(raw: RawTable) -> pd.DataFrame:
    """A further row needs every scenario and event to have a name."""
    rows = pd.DataFrame({name: column_texts(raw, name) for name in dict.fromkeys(["scenario", "event", *raw.headers])})
    return rows.replace({"scenario": {"": UNNAMED}, "event": {"": UNNAMED}})


def _own_sheets(place: Place) -> list[RawTable]:
    return [raw for name, raw in from_path(place.path).tables.items() if name in DEMANDS]


def _name_the_unnamed(place: Place, own: list[RawTable], scenario: str, event: str, lang: str) -> None:
    """Rows that name no earthquake were of the only one, and stay so beside a second."""
    fills = {
        Correction(raw.file_of(at), EVERY_ROW, column, value): None
        for raw in own
        for column, value in (("scenario", scenario), ("event", event))
        for at, text in enumerate(column_texts(raw, column))
        if not text
    }
    if fills:
        write_corrections(place, [*corrections_of(place).values(), *fills], lang)
