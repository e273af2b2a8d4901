"""A whole study into a results folder that survives being killed."""

import hashlib
from collections.abc import Callable

import pyarrow as pa

from crackcost.batch.closing import closing_tables, describe, missing_buildings, price_list
from crackcost.batch.engines import Engine
from crackcost.batch.staging import Staging
from crackcost.batch.worker import Job, parquet_bytes, stage_part
from crackcost.errors import InputError
from crackcost.groups import SCENARIO_COLUMNS
from crackcost.inputs.study.parts import Share, Study
from crackcost.resources import CONFIG, PACKAGE
from crackcost.results import Results

Progress = Callable[[int, int], None]


def stage(study: Study, job: Job, shares: list[Share], staging: Staging, engine: Engine, progress: Progress) -> Results:
    """Compute the parts that the staging folder lacks, and complete the result there."""
    hashes = study.hashes()
    staging.begin(_fingerprint(hashes, job, shares))
    pending = [at for at in range(len(shares)) if not staging.has_part(at)]
    done = len(study.buildings) - sum(shares[at].buildings_finished for at in pending)
    progress(done, len(study.buildings))
    parts = zip(pending, study.parts([shares[at] for at in pending]), strict=True)
    tasks = ((at, (part, job, at, None if engine.is_remote else staging)) for at, part in parts)
    for at, unsaved in engine.map(stage_part, tasks):
        if unsaved:
            staging.save_part(at, *unsaved)
        done += shares[at].buildings_finished
        progress(done, len(study.buildings))
    faults = [fault for at in range(len(shares)) for fault in staging.faults(at)]
    try:
        missing = missing_buildings(study, faults, shares)
    except InputError:
        staging.discard()
        raise
    results = Results(describe(study, job, hashes, missing), {}, staging.folder)
    scenarios = pa.Table.from_pandas(results.table("scenarios", columns=SCENARIO_COLUMNS))
    for name, table in closing_tables(study, faults, scenarios, map(staging.sample_sums, range(len(shares)))).items():
        staging.save_table(name, parquet_bytes(table))
    return results


def _fingerprint(hashes: dict[str, str], job: Job, shares: list[Share]) -> str:
    """Changes with anything that a finished part depends on, our own code and defaults included."""
    digest = hashlib.sha256(
        repr((sorted(hashes.items()), job.settings, price_list(job), job.samples, job.seed, shares)).encode()
    )
    for file in sorted([*PACKAGE.rglob("*.py"), *CONFIG.glob("*.*")]):
        digest.update(file.read_bytes())
    return digest.hexdigest()
