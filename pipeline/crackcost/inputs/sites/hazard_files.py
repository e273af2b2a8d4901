"""Hazard curves as others publish them: J-SHIS's JSON, and OpenQuake's CSV."""

import csv
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.text import decode_text
from crackcost.inputs.sites.meshes import centre_of
from crackcost.inputs.sites.unpacking import is_json, parse_json, read_unpacked
from crackcost.messages import Message
from crackcost.models.arrays import Floats


class HazardFile(NamedTuple):
    pgv_cms: Floats
    probabilities: Floats  # [site, level]
    years: float  # NaN if it does not say
    places: Floats  # [site, latitude and longitude]; empty if it has none
    is_on_bedrock: bool


def read_hazard_file(path: Path) -> HazardFile:
    data = read_unpacked(path)
    try:
        if is_json(data):
            return _of_jshis(parse_json(data, path.name), path.name)
        return _of_openquake(decode_text(data, path.name), path.name)
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, StopIteration, csv.Error):
        raise InputError(Fault(path.name, Message("no_hazard_file"))) from None


def is_hazard_file(path: Path) -> bool:
    """Also one that will be refused, so that the user is told why."""
    if not (path.is_file() and path.suffix.lower() in (".json", ".csv")):
        return False
    try:
        return bool(read_hazard_file(path))
    except InputError as error:
        return error.faults[0].code in ("hazard_not_pgv", "hazard_is_an_error")


def _of_jshis(content: Any, file: str) -> HazardFile:
    if content["status"] != "Success":
        raise InputError(Fault(file, Message("hazard_is_an_error"), value=str(content["status"])))
    measure = content["sim"]
    if str(measure["type"]).lower() != "bv" or measure.get("unit", "cm/s") != "cm/s":
        raise InputError(
            Fault(file, Message("hazard_not_pgv"), value=f"{measure['type']} {measure.get('unit', '')}".strip())
        )
    periods = (re.fullmatch(r"T?(30|50)", str(value)) for value in content.get("metaData", {}).values())
    years = next((float(found[1]) for found in periods if found), math.nan)
    levels, probabilities = (np.array(each["value"], float) for each in (measure, content["prob"]))
    centre = centre_of(str(content.get("metaData", {}).get("meshcode", "")))
    places = np.array([centre]) if centre else np.empty((0, 2))
    in_per_cent = 100 if content["prob"].get("unit") == "%" else 1
    return HazardFile(levels, probabilities.reshape(1, len(levels)) / in_per_cent, years, places, True)


def _of_openquake(text: str, file: str) -> HazardFile:
    lines = [line for line in text.splitlines() if line.strip()]
    remarks = " ".join(line for line in lines if line.startswith(("#", '"#')))
    headers, *rows = csv.reader(line for line in lines if not line.startswith(("#", '"#')))
    levels = {at: float(header.removeprefix("poe-")) for at, header in enumerate(headers) if header.startswith("poe-")}
    if not (levels and rows):
        raise ValueError
    measure = found[1] if (found := re.search(r"imt=['\"]*([\w().]+)", remarks)) else None
    if measure != "PGV":
        raise InputError(Fault(file, Message("hazard_not_pgv"), value=measure))
    years = float(found[1]) if (found := re.search(r"investigation_time=([\d.]+)", remarks)) else math.nan
    places, probabilities = (
        np.array([[row[at] for at in columns] for row in rows], float)
        for columns in ([headers.index("lat"), headers.index("lon")], levels)
    )
    return HazardFile(np.array(list(levels.values())), probabilities, years, places, False)
