"""A study's hazard and retrofits tables, from a dropped curve or a typed option."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import pandas as pd

from crackcost.app.corrections_file import corrections_of, write_corrections
from crackcost.app.own_tables import check_plain_numbers, replace_table
from crackcost.app.places import Place
from crackcost.commands.documents import typed_amount
from crackcost.inputs.study.sources import Sources, from_path
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.outputs.wording import Wording

OF_OPTION = ("building", "name", "is_index", "cost")
_MOST_SHOWN = 300


def described(sources: Sources, buildings: Iterable[str] = ()) -> dict[str, Any]:
    hazard, options = (sources.tables.get(name, RawTable.absent(name)) for name in ("hazard", "retrofits"))
    files = list(dict.fromkeys(filter(None, column_texts(hazard, "file"))))
    rows = pd.DataFrame({name: column_texts(options, name) for name in (*OF_OPTION, "design")})
    ledger = sources.tables.get("buildings", RawTable.absent("buildings"))
    names = dict(zip(column_texts(ledger, "building"), column_texts(ledger, "name"), strict=True))
    return {
        "hazard": (files or [hazard.file])[:_MOST_SHOWN] if len(hazard) else [],
        "options": rows.head(_MOST_SHOWN).to_dict("records"),
        "offered": [(each, names.get(each, "")) for each in islice(buildings, _MOST_SHOWN)],
    }


def set_hazard(place: Place, file: str, say: Wording) -> None:
    _write(place, "hazard", pd.DataFrame({"file": [file]}), say)


def add_option(place: Place, typed: dict[str, str], say: Wording) -> None:
    row = typed | {"cost": f"{typed_amount(say('risk_cost'), typed['cost']):.15g}"}
    _write(place, "retrofits", pd.concat([_options(place), pd.DataFrame([row])]).fillna(""), say)


def remove_option(place: Place, at: int, say: Wording) -> None:
    _write(place, "retrofits", _options(place).drop(index=at, errors="ignore"), say)


def _options(place: Place) -> pd.DataFrame:
    """As corrected."""
    raw = from_path(place.path).tables.get("retrofits", RawTable.absent("retrofits"))
    check_plain_numbers(raw)
    return pd.DataFrame({name: column_texts(raw, name) for name in raw.headers}, dtype=str)


def _write(place: Place, table: str, rows: pd.DataFrame, say: Wording) -> None:
    """The corrections of the table that was there are in the rows."""
    corrections = list(corrections_of(place).values())
    replaced = {path.name for path in replace_table(place, table, rows, say.lang)}
    if (others := [each for each in corrections if each.file not in replaced]) != corrections:
        write_corrections(place, others, say.lang)
