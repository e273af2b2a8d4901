"""A study read, and cut into parts that can be assessed on their own."""

from collections.abc import Mapping
from typing import Any

from crackcost.batch.worker import Job
from crackcost.case.journal import Journal
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.parts import Study, StudySource
from crackcost.inputs.study.to_case import check_part
from crackcost.resources import config

_STATES_PER_PART = 60_000
_BUILDINGS_PER_PART = 500
_SLOW_BUILDINGS_PER_PART = 20  # with motions or samples, so that little is lost to an interruption


def plan(
    source: StudySource, settings: Mapping[str, Any] | None, samples: int, seed: int, chunk_size: int | None
) -> tuple[Study, Job, list[range]]:
    """Read the study and cut it into runs of buildings. Faults of the whole study raise InputError."""
    limit = config("limits")["samples"]
    if not 0 <= samples <= limit or seed < 0:
        raise InputError(Fault("samples", f"give 0 to {limit:,} samples, and a seed of 0 or more."))
    study = Study(source, settings)
    slow = bool(samples) or "motions" in study.tables
    buildings = chunk_size or (_SLOW_BUILDINGS_PER_PART if slow else _BUILDINGS_PER_PART)
    runs = study.split(_STATES_PER_PART // study.events_per_building(), buildings)
    if study.faults:
        faults = list(study.faults)
        for part in study.parts(runs):
            try:
                check_part(part, Journal(part.buildings), study.broken)
            except InputError as error:
                faults += error.faults
        raise InputError(faults)
    return study, Job(study.settings, study.prices, samples, seed), runs
