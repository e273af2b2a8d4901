"""A study's earthquakes table, from a dropped file or a typed intensity."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from crackcost.app.corrections_file import corrections_of, write_corrections
from crackcost.app.own_tables import check_plain_numbers, replace_table
from crackcost.app.places import Place
from crackcost.commands.importing import NOTES
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.spelling import fold, plain
from crackcost.inputs.sites import parse_intensity
from crackcost.inputs.study.building_rows import DEMANDS
from crackcost.inputs.study.events import UNNAMED
from crackcost.inputs.study.sources import BOUNDARIES, Sources, from_path
from crackcost.inputs.tables.cells import CellError
from crackcost.inputs.tables.corrections import EVERY_ROW, FILE_NAMES, Correction
from crackcost.inputs.tables.schema import TABLE_NAMES
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, cause_of
from crackcost.outputs.wording import Wording

How = Literal["replace", "case", "aftershock"]
Named = tuple[str, str]
_NAMES = ("scenario", "event")
_SHOWN, _MOST_SHOWN = ("building", "scenario", "event", "file", "intensity", "pgv_cms", "magnitude"), 30


def described(sources: Sources) -> dict[str, Any]:
    raw = sources.tables.get("earthquakes", RawTable.absent("earthquakes"))
    rows = pd.DataFrame({name: column_texts(raw, name) for name in _SHOWN}).head(_MOST_SHOWN)
    return {
        "rows": rows.to_dict("records"),
        "is_given": bool({*sources.tables, *sources.broken} & {*DEMANDS, "earthquakes"}),
    }


def may_be_map(path: Path) -> bool:
    """By its name alone."""
    is_table = fold(path.stem) in (*TABLE_NAMES, *BOUNDARIES, "settings", "code_p") or path.name in FILE_NAMES.values()
    return not is_table and path.suffix.lower() not in (".html", ".pdf", ".stb", ".xls", ".toml") and path.name != NOTES


def set_shaking(place: Place, how: How, name: str, file: str, intensity: str, say: Wording) -> None:
    """The table that was there is kept among the replaced files, and its corrections go into the new one."""
    _check_choice(file, intensity, say)
    tables = from_path(place.path).tables
    raw, own = (
        tables.get("earthquakes", RawTable.absent("earthquakes")),
        [tables[each] for each in DEMANDS if each in tables],
    )
    # A further row needs every scenario and event to have a name.
    rows = pd.DataFrame({each: column_texts(raw, each) for each in dict.fromkeys([*_NAMES, *raw.headers])}, dtype=str)
    rows = rows.replace({each: {"": UNNAMED} for each in _NAMES})
    names = list(dict.fromkeys(zip(rows["scenario"], rows["event"], strict=True)))
    corrections = [each for each in corrections_of(place).values() if each.file != raw.file]
    if how == "replace" or not names:
        (scenario, event), rows = _in_place_of(names, name, own, say), rows[list(_NAMES)].head(0)
    else:
        check_plain_numbers(raw)
        by_itself = Path(file).name.partition(".")[0] or say("app_at_intensity", intensity)
        scenario, event = _aftershock(names, name, say) if how == "aftershock" else _case(names, name or by_itself, say)
        corrections += _naming_the_unnamed(own, names[0]) if len(names) == 1 else []
    row = {"scenario": scenario, "event": event} | ({"file": file} if file else {"intensity": intensity})
    replace_table(place, "earthquakes", pd.concat([rows, pd.DataFrame([row])]).fillna(""), say.lang)
    if corrections != list(corrections_of(place).values()):
        write_corrections(place, corrections, say.lang)


def _check_choice(file: str, intensity: str, say: Wording) -> None:
    if bool(file) == bool(intensity):
        raise InputError(Fault(say("app_shaking"), Message("shaking_wanted")))
    if plain(intensity) in ("5", "6"):
        raise InputError(
            Fault(say("intensity"), Message("intensity_lacks_half", level=plain(intensity)), value=intensity)
        )
    try:
        if intensity:
            parse_intensity(intensity)
    except CellError as error:
        raise InputError(Fault(say("intensity"), cause_of(error), value=intensity)) from None


def _in_place_of(names: list[Named], name: str, own: list[RawTable], say: Wording) -> Named:
    """Inspections name the earthquake that they are of, so its name stays, and says nothing of its strength."""
    named = {key for raw in own for key in zip(*(column_texts(raw, each) for each in _NAMES), strict=True)}
    inspected = [each for each in names if each in named]
    if len(inspected) > 1 or (inspected and name not in ("", inspected[0][0])):
        raise InputError(Fault(say("app_shaking"), Message("shaking_is_named", names=[each for each, _ in inspected])))
    return inspected[0] if inspected else (name or say("app_earthquake"), say("app_main_shock"))


def _aftershock(names: list[Named], name: str, say: Wording) -> Named:
    scenario = names[-1][0]
    return scenario, name or say("app_aftershock_number", sum(each == scenario for each, _ in names))


def _case(names: list[Named], name: str, say: Wording) -> Named:
    if name in dict(names):
        raise InputError(Fault(say("app_shaking_name"), Message("scenario_taken"), value=name))
    return name, say("app_main_shock")


def _naming_the_unnamed(own: list[RawTable], only: Named) -> list[Correction]:
    """Rows that name no earthquake were of the only one, and stay so beside a second."""
    fills = (
        Correction(raw.file_of(at), EVERY_ROW, column, value)
        for raw in own
        for column, value in zip(_NAMES, only, strict=True)
        for at, text in enumerate(column_texts(raw, column))
        if not text
    )
    return list(dict.fromkeys(fills))
