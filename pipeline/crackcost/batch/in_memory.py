"""A whole study into memory: `crackcost.assess`."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from crackcost.batch import WORKER_MODULE
from crackcost.batch.closing import closing_tables, describe, missing_buildings
from crackcost.batch.curve_store import CurveFolder, CurveStore, chosen_folder
from crackcost.batch.engines import open_engine
from crackcost.batch.job import Job
from crackcost.batch.plan import plan
from crackcost.batch.standard_curves import parts_with_curves
from crackcost.batch.worker import Outcome, assess_part
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.cutting import Share, parts_of
from crackcost.inputs.study.study import Study, StudySource
from crackcost.messages import LANGUAGES, Message, few, sentences
from crackcost.outputs.tables.expected import INTEGRATED
from crackcost.results import TABLES, Results


class MissingBuildingsWarning(UserWarning):
    """Buildings were left out of the results: faulty ones, or those not of reinforced concrete."""


def assess(
    study: StudySource | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    samples: int = 0,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    chunk_size: int | None = None,
    cache: str | os.PathLike[str] | None = None,
    lang: str = "en",
    **tables: Any,
) -> Results:
    """Assess a study, and return its tables as attributes. Nothing is written but to a cache.

    `study` is a path, or a mapping of table names to data frames; the frames may also be given by keyword.
    `settings` is laid out as settings.toml is, and overrides it. Bad input raises InputError; if only some
    buildings are faulty, they are left out with a warning and listed in `errors`. `cache` is a folder in which loss
    curves are kept; by default the study's own, if `crackcost prepare` has made one. `lang` is the language of
    its errors and warnings, and of the result's summary and documents.
    """
    source = source_of(study, tables)
    check_language(lang)
    try:
        with open_engine(WORKER_MODULE, jobs, scheduler) as engine:
            opened, job, shares = plan(source, settings, samples, seed, chunk_size)
            folder = chosen_folder(cache, None if isinstance(source, Mapping) else opened.folder)
            store: CurveStore = CurveFolder.for_job(folder, job) if folder else {}
            with_curves = parts_with_curves(lambda: parts_of(opened, shares), job, engine, store)
            tasks = ((at, (part, job, curves)) for at, (part, curves) in enumerate(with_curves))
            outcomes = [outcome for _, outcome in sorted(engine.map(assess_part, tasks), key=lambda done: done[0])]
        return _closed(opened, job, shares, outcomes, lang)
    except InputError as error:
        error.lang = lang
        raise


def source_of(study: StudySource | None, tables: dict[str, Any]) -> StudySource:
    if tables and study is not None:
        raise TypeError(f"give a study or its tables, not both: {', '.join(tables)}")
    return tables if study is None else study


def check_language(lang: str) -> None:
    if lang not in LANGUAGES:
        raise InputError(Fault("lang", Message("not_a_choice", choices=LANGUAGES), value=str(lang)))


def warn_of_missing(run: dict[str, Any], faults: list[Fault], lang: str, stacklevel: int) -> None:
    if missing := run["buildings_missing"]:
        said = [Message("missing_from_totals", count=len(missing))]
        if not_rc := run["buildings_not_rc"]:
            said.append(Message("missing_not_rc", count=len(not_rc), names=few(not_rc)))
        said += [Message("missing_faulty", fault=InputError(fault).message) for fault in faults[:1]]
        warnings.warn(sentences(said).worded(lang), MissingBuildingsWarning, stacklevel=stacklevel)


def _closed(opened: Study, job: Job, shares: list[Share], outcomes: list[Outcome], lang: str) -> Results:
    faults = [fault for outcome in outcomes for fault in outcome.faults]
    missing = missing_buildings(opened, faults, shares)
    parts = [outcome.tables for outcome in outcomes if outcome.tables]
    joined = {name: pa.concat_tables([_plain(part[name]) for part in parts]) for name in parts[0] if name in TABLES}
    integrated = {name: [part[name] for part in parts if name in part] for name in INTEGRATED}
    run = describe(opened, job, opened.hashes(), missing)
    closing = closing_tables(opened, faults, Results(run, joined), integrated, (each.sample_sums for each in outcomes))
    closing["notices"] = pa.concat_tables([closing["notices"], joined["notices"]])
    warn_of_missing(run, faults, lang, stacklevel=4)
    return Results(run | {"lang": lang}, joined | closing)


def _plain(table: pa.Table) -> pa.Table:
    return table.cast(
        pa.schema((f.name, pa.string() if pa.types.is_dictionary(f.type) else f.type) for f in table.schema)
    )
