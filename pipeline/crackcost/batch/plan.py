"""A study read, and cut into parts that can be assessed on their own."""

from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from crackcost.batch.job import Job
from crackcost.case.journal import Journal
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.cutting import Share, events_by_scenario, events_per_building, parts_of, split
from crackcost.inputs.study.study import Study, StudySource
from crackcost.inputs.study.to_case import check_part
from crackcost.messages import Message
from crackcost.resources import config

_STATES_PER_PART = 60_000
_BUILDINGS_PER_PART = 500
_SLOW_BUILDINGS_PER_PART = 20  # with motions or samples, so that little is lost to an interruption
_RUNS_PER_PART = 1000


def plan(
    source: StudySource,
    settings: Mapping[str, Any] | None,
    samples: int,
    seed: int,
    chunk_size: int | None,
    read: type[Study] = Study,
) -> tuple[Study, Job, list[Share]]:
    """Read the study and cut it into shares. Faults of the whole study raise InputError."""
    limit = config("limits")["samples"]
    if not 0 <= samples <= limit or seed < 0:
        raise InputError(Fault("samples", Message("samples_out_of_range", limit=limit)))
    study = read(source, settings)
    slow = bool(samples) or "motions" in study.tables or bool(study.earthquakes.runs)
    buildings = chunk_size or (_SLOW_BUILDINGS_PER_PART if slow else _BUILDINGS_PER_PART)
    events = events_per_building(study)
    most = min(buildings, max(_RUNS_PER_PART // events, 1)) if slow else buildings
    is_looked_up = study.earthquakes.are_single_shocks and not (samples or "motions" in study.tables)
    most_generated = (chunk_size or _BUILDINGS_PER_PART) if is_looked_up else most
    shares = [Share(run) for run in split(study, _STATES_PER_PART // events, most, most_generated)]
    if study.faults:
        faults = list(study.faults)
        for part in parts_of(study, shares):
            try:
                check_part(part, Journal(part.buildings), study.broken)
            except InputError as error:
                faults += error.faults
        raise InputError(faults)
    return (
        study,
        Job(study.settings, study.prices, samples, seed, study.history_runs),
        [piece for share in shares for piece in _cut(study, share, events)],
    )


def _cut(study: Study, share: Share, usual_events: int) -> list[Share]:
    """One building's scenarios in several shares, so that memory does not grow with their number."""
    if len(share.buildings) > 1:
        return [share]
    building = share.buildings[0]
    most = max(min(_STATES_PER_PART // max(study.rows.per_building("members")[building], 1), _RUNS_PER_PART), 1)
    if usual_events <= most and len(study.buildings) > _SLOW_BUILDINGS_PER_PART:
        return [share]
    events = events_by_scenario(study, building)
    piece_of = (np.cumsum(list(events.values()), dtype=int) - 1) // most
    pieces = [tuple(name for name, _ in rows) for _, rows in groupby(zip(events, piece_of, strict=True), itemgetter(1))]
    if len(pieces) < 2 or _is_faulty(study, share):
        return [share]
    return [Share(share.buildings, names, at == 0, at == len(pieces) - 1) for at, names in enumerate(pieces)]


def _is_faulty(study: Study, share: Share) -> bool:
    """Checked whole, since a faulty building must be left out whole."""
    part = next(parts_of(study, [share]))
    try:
        check_part(part, Journal(part.buildings))
    except InputError:
        return True
    return False
