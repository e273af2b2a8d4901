"""One part of a study from raw rows to result tables. This is what jobs and cluster workers run."""

import sys
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.parquet

from crackcost.batch.staging import Staging
from crackcost.case.journal import Journal
from crackcost.case.price_book import PriceBook
from crackcost.chain.assessment import assess_case
from crackcost.chain.sampling import sample_case
from crackcost.chain.terms import Terms
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.parts import Part
from crackcost.inputs.study.to_case import check_part
from crackcost.models.arrays import Ints
from crackcost.outputs.tables import accounts
from crackcost.outputs.tables.assemble import result_tables
from crackcost.settings import Settings


@dataclass(frozen=True)
class Job:
    """What all the parts of a run have in common."""

    settings: Settings
    prices: PriceBook
    samples: int = 0
    seed: int = 0
    history_runs: int = 0


@dataclass
class Outcome:
    """`tables` is empty if every building of the part is faulty."""

    faults: list[Fault]
    tables: dict[str, pa.Table] = field(default_factory=dict)
    sample_sums: dict[str, Ints] = field(default_factory=dict)


def assess_part(part: Part, job: Job) -> Outcome:
    """A faulty building is set aside, and the others are assessed without it."""
    order = {name: at for at, name in enumerate(part.buildings)}
    faults: list[Fault] = []
    keeps_histories = part.is_first or job.history_runs == sys.maxsize
    terms = Terms.of(job.settings, job.prices, job.history_runs * keeps_histories)
    while part.buildings:
        journal = Journal(part.buildings)
        try:
            assessment = assess_case(check_part(part, journal), terms, journal)
        except InputError as error:
            faults = sorted([*faults, *error.faults], key=lambda fault: order[fault.building or ""])
            part = part.without({fault.building or "" for fault in error.faults})
            continue
        ranges = sample_case(assessment, job.samples, job.seed) if job.samples else None
        tables = result_tables(assessment, ranges)
        if not part.is_first:
            # What holds for the whole building was told with its first scenarios.
            tables["sections"] = tables["sections"].slice(0, 0)
            journal.defaults = [default for default in journal.defaults if default.table == "responses"]
        tables["defaults"] = accounts.defaults_table(sorted(journal.defaults, key=lambda d: (order[d.building], d)))
        tables["notices"] = accounts.notices_table(sorted(journal.notices, key=lambda n: (order[n.building], n)))
        return Outcome(faults, tables, ranges.sums if ranges else {})
    return Outcome(faults)


def parquet_bytes(table: pa.Table) -> bytes:
    """Text is read back as plain strings. Numbers rarely repeat, so no time goes into a dictionary of them."""
    text = [column.name for column in table.schema if not pa.types.is_floating(column.type)]
    sink = pa.BufferOutputStream()
    pyarrow.parquet.write_table(
        table,
        sink,
        use_dictionary=text,
        write_statistics=["building"] if "building" in text else False,
        store_schema=False,
    )
    return bytes(sink.getvalue().to_pybytes())


def stage_part(
    part: Part, job: Job, number: int, staging: Staging | None
) -> tuple[list[Fault], dict[str, bytes], dict[str, Ints]] | None:
    """Assess a part and save it. A cluster's worker has no staging folder, and returns what is to be saved."""
    outcome = assess_part(part, job)
    encoded = (
        outcome.faults,
        {name: parquet_bytes(table) for name, table in outcome.tables.items()},
        outcome.sample_sums,
    )
    if staging is None:
        return encoded
    staging.save_part(number, *encoded)
    return None
