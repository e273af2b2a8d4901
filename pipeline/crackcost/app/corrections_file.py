"""The study's corrections, as the pages read and write them."""

import pandas as pd

from crackcost.app.places import Place
from crackcost.batch.staging import write_whole
from crackcost.inputs.study.sources import corrections_file
from crackcost.inputs.tables.corrections import FILE_NAMES, HEADERS, Correction, read_corrections
from crackcost.outputs.csv_text import csv_bytes


def corrections_of(place: Place) -> dict[int, Correction]:
    file = corrections_file(place.folder)
    return read_corrections(file.read_bytes(), file.name) if file else {}


def write_corrections(place: Place, corrections: list[Correction], lang: str) -> None:
    rows = pd.DataFrame([each.cells for each in corrections], columns=HEADERS[lang])
    write_whole(
        corrections_file(place.folder) or place.folder / FILE_NAMES[lang], csv_bytes(rows), place.own / "corrections"
    )
