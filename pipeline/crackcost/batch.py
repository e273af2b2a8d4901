"""A whole study, part by part: into memory, or into a results folder that survives being killed."""

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa

from crackcost.engines import Engine, open_engine
from crackcost.errors import Fault, InputError
from crackcost.inputs.check import check_part
from crackcost.inputs.study import Study, StudySource
from crackcost.journal import Journal
from crackcost.models.arrays import Ints
from crackcost.outputs import record_tables
from crackcost.outputs.staging import Staging
from crackcost.resources import CONFIG, config
from crackcost.results import FORMAT_VERSION, Results
from crackcost.version import __version__
from crackcost.worker import Job, assess_part, parquet_bytes, stage_part

_STATES_PER_PART = 60_000
_BUILDINGS_PER_PART = 500
_SLOW_BUILDINGS_PER_PART = 20  # with motions or samples, so that little is lost to an interruption

Progress = Callable[[int, int], None]


class MissingBuildingsWarning(UserWarning):
    """Faulty buildings were left out of the results."""


def assess(
    study: StudySource | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    samples: int = 0,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    chunk_size: int | None = None,
    **tables: Any,
) -> Results:
    """Assess a study, and return its tables as attributes. Nothing is written.

    `study` is a path, or a mapping of table names to data frames; the frames may also be given by keyword.
    `settings` is laid out as settings.toml is, and overrides it. Bad input raises InputError; if only some
    buildings are faulty, they are left out with a warning and listed in `errors`.
    """
    if tables and study is not None:
        raise TypeError(f"give a study or its tables, not both: {', '.join(tables)}")
    with open_engine(jobs, scheduler) as engine:
        opened, job, runs = plan(tables if study is None else study, settings, samples, seed, chunk_size)
        tasks = ((at, (part, job)) for at, part in enumerate(opened.parts(runs)))
        outcomes = [outcome for _, outcome in sorted(engine.map(assess_part, tasks), key=lambda done: done[0])]
    faults = [fault for outcome in outcomes for fault in outcome.faults]
    missing = _missing_buildings(opened, faults)
    parts = [outcome.tables for outcome in outcomes if outcome.tables]
    joined = {name: pa.concat_tables([_plain(part[name]) for part in parts]) for name in parts[0]}
    closing = _closing_tables(opened, faults, joined["scenarios"], (outcome.sample_sums for outcome in outcomes))
    closing["notices"] = pa.concat_tables([closing["notices"], joined["notices"]])
    if missing:
        message = (
            f"{len(missing)} faulty buildings are missing from every total; see `errors`:\n{InputError(faults[0])}"
        )
        warnings.warn(message, MissingBuildingsWarning, stacklevel=2)
    return Results(_describe(opened, job, opened.hashes(), missing), joined | closing)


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


def stage(study: Study, job: Job, runs: list[range], staging: Staging, engine: Engine, progress: Progress) -> Results:
    """Compute the parts that the staging folder lacks, and complete the result there."""
    hashes = study.hashes()
    staging.begin(_fingerprint(hashes, job, runs))
    pending = [at for at in range(len(runs)) if not staging.has_part(at)]
    done = len(study.buildings) - sum(len(runs[at]) for at in pending)
    progress(done, len(study.buildings))
    parts = zip(pending, study.parts([runs[at] for at in pending]), strict=True)
    tasks = ((at, (part, job, at, None if engine.is_remote else staging)) for at, part in parts)
    for at, unsaved in engine.map(stage_part, tasks):
        if unsaved:
            staging.save_part(at, *unsaved)
        done += len(runs[at])
        progress(done, len(study.buildings))
    faults = [fault for at in range(len(runs)) for fault in staging.faults(at)]
    try:
        missing = _missing_buildings(study, faults)
    except InputError:
        staging.discard()
        raise
    results = Results(_describe(study, job, hashes, missing), {}, staging.folder)
    scenarios = pa.Table.from_pandas(results.table("scenarios", columns=["scenario", "total_cost"]))
    for name, table in _closing_tables(study, faults, scenarios, map(staging.sample_sums, range(len(runs)))).items():
        staging.save_table(name, parquet_bytes(table))
    return results


def _plain(table: pa.Table) -> pa.Table:
    return table.cast(
        pa.schema((f.name, pa.string() if pa.types.is_dictionary(f.type) else f.type) for f in table.schema)
    )


def _missing_buildings(study: Study, faults: list[Fault]) -> list[str]:
    missing = list(dict.fromkeys(fault.building or "" for fault in faults))
    if len(missing) == len(study.buildings):
        raise InputError(faults)
    return missing


def _closing_tables(
    study: Study, faults: list[Fault], scenarios: pa.Table, sample_sums: Iterable[Mapping[str, Ints]]
) -> dict[str, pa.Table]:
    """The tables that speak of the study as a whole."""
    sums: dict[str, Any] = {}
    for part in sample_sums:
        for scenario, values in part.items():
            sums[scenario] = sums.get(scenario, 0) + values
    missing = len({fault.building for fault in faults})
    return {
        "portfolio": record_tables.portfolio_table(scenarios, sums, study.prices.minor_units, missing),
        "errors": record_tables.errors_table(faults),
        "notices": record_tables.notices_table(study.notices),
    }


def _describe(study: Study, job: Job, hashes: dict[str, str], missing: list[str]) -> dict[str, Any]:
    """The content of run.json."""
    run = {
        "format_version": FORMAT_VERSION,
        "crackcost_version": __version__,
        "study": os.fsencode(study.name).decode(errors="replace"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "settings": job.settings.model_dump(),
        "settings_given": study.given_settings,
        "prices": _price_list(job),
        "inputs": hashes,
        "samples": job.samples,
        "seed": job.seed,
        "buildings": len(study.buildings) - len(missing),
        "buildings_missing": missing,
    }
    return dict(json.loads(json.dumps(run, default=str)))


def _price_list(job: Job) -> dict[str, Any]:
    prices = job.prices
    return {
        "currency": prices.currency,
        "limits_mm": prices.limits_mm.tolist(),
        "items": [asdict(i) for i in prices.items],
    }


def _fingerprint(hashes: dict[str, str], job: Job, runs: list[range]) -> str:
    """Changes with anything that a finished part depends on, our own code and defaults included."""
    digest = hashlib.sha256(
        repr((sorted(hashes.items()), job.settings, _price_list(job), job.samples, job.seed, runs)).encode()
    )
    for file in sorted([*Path(__file__).parent.rglob("*.py"), *CONFIG.glob("*.*")]):
        digest.update(file.read_bytes())
    return digest.hexdigest()
