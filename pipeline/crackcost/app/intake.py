"""What is done with dropped files where there is no doubt. The study's page asks about the others."""

from contextlib import suppress
from itertools import count
from pathlib import Path

from crackcost.app import notes, risk_tables, runs, shaking, uploads
from crackcost.app.places import Place
from crackcost.commands.importing import import_file
from crackcost.errors import InputError
from crackcost.inputs.records.station_header import read_station_header
from crackcost.inputs.sites import read_shaking
from crackcost.inputs.sites.boundaries import read_boundaries
from crackcost.inputs.sites.hazard_files import is_hazard_file
from crackcost.inputs.study.ledger_sheets import is_ledger
from crackcost.inputs.study.sources import from_path, table_files
from crackcost.inputs.study.unused import top_rows_of_file
from crackcost.outputs.wording import Wording


def take_in(place: Place, dropped: uploads.Dropped, say: Wording) -> None:
    runs.before_change(place)
    before = set(place.files())
    new = uploads.keep(place, dropped)
    replaced, tables = [path.name for path in new if path in before], table_files(place.folder)
    if "motions" not in tables and tables.get("earthquakes") not in new:
        new = _with_records_gathered(place, new)
    new = [_named_if_boundaries(place, path) for path in new]
    curves = [path for path in new if shaking.may_be_map(path) and is_hazard_file(path)]
    if len(curves) == 1 and tables.get("hazard") not in new and not _is_named_as_hazard(place, curves[0]):
        risk_tables.set_hazard(place, curves[0].name, say)
    maps = [path for path in new if path not in curves and shaking.may_be_map(path) and _is_map(path)]
    if len(maps) == 1 and not tables.keys() & {"earthquakes", "responses", "motions"}:
        shaking.set_shaking(place, "replace", "", maps[0].name, "", say)
    if len(models := [path for path in new if path.suffix.lower() == ".stb"]) == 1:
        _import(place, models[0], "members" in tables, say.lang)
    notes.write_note(place.own / "dropped.json", {"files": place.state_of_files(), "replaced": replaced})


def _is_named_as_hazard(place: Place, path: Path) -> bool:
    """A newer file for one building's row must not become everyone's curve."""
    return path.name in risk_tables.described(from_path(place.path))["hazard"]


def _is_ledger(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm") and is_ledger(top_rows_of_file(path))


def _is_map(path: Path) -> bool:
    try:
        return not _is_ledger(path) and bool(read_shaking(path))
    except InputError:
        return False


def _with_records_gathered(place: Place, new: list[Path]) -> list[Path]:
    """Stations' records make one map, which has to be a folder."""
    records = [path for path in new if path.is_file() and read_station_header(path)]
    if len(records) < 2:
        return new
    folder = next(path for number in count(1) if not (path := place.folder / f"records-{number}").exists())
    folder.mkdir()
    for record in records:
        record.rename(folder / record.name)
    return [folder, *(path for path in new if path not in records)]


def _named_if_boundaries(place: Place, path: Path) -> Path:
    if path.suffix.lower() in (".geojson", ".topojson") and path.is_file() and shaking.may_be_map(path):
        with suppress(InputError):
            read_boundaries(path.read_bytes(), path.name)
            if not (named := path.with_stem("boundaries")).exists():
                return path.rename(named)
    return path


def _import(place: Place, model: Path, has_members: bool, lang: str) -> None:
    """A model is one building, and so is not taken beside a ledger; nor over members that are not its own."""
    earlier = notes.read_note(place.own / "imported.json") or {}
    is_newer = earlier.get("model") == model.name
    if any(map(_is_ledger, place.files())) or (has_members and not is_newer):
        return
    for path in place.files() if is_newer else ():
        if path.name in earlier["wrote"] and path.name != "motions.csv":
            uploads.set_aside(place, path)
    before = set(place.files())
    import_file(model, place.folder, lang=lang)
    wrote = [path.name for path in place.files() if path not in before]
    notes.write_note(
        place.own / "imported.json", {"model": model.name, "date": model.stat().st_mtime_ns, "wrote": wrote}
    )
