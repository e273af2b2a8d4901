"""One part of a study from raw rows to result tables. This is what jobs and cluster workers run."""

from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.parquet

from crackcost.chain import Assessment, assess_case
from crackcost.errors import Fault, InputError
from crackcost.inputs.check import check_part
from crackcost.inputs.study import Part
from crackcost.journal import Journal
from crackcost.models.arrays import Ints
from crackcost.outputs import building_tables, member_tables, record_tables
from crackcost.outputs.labels import Labels
from crackcost.outputs.staging import Staging
from crackcost.price_book import PriceBook
from crackcost.sampling import Ranges, sample_case
from crackcost.settings import Settings


@dataclass(frozen=True)
class Job:
    """What all the parts of a run have in common."""

    settings: Settings
    prices: PriceBook
    samples: int = 0
    seed: int = 0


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
    while part.buildings:
        journal = Journal(part.buildings)
        try:
            assessment = assess_case(check_part(part, journal), job.settings, job.prices, journal)
        except InputError as error:
            faults = sorted([*faults, *error.faults], key=lambda fault: order[fault.building or ""])
            part = part.without({fault.building or "" for fault in error.faults})
            continue
        ranges = sample_case(assessment, job.settings, job.prices, job.samples, job.seed) if job.samples else None
        tables = _tables(assessment, ranges, job)
        tables["defaults"] = record_tables.defaults_table(
            sorted(journal.defaults, key=lambda d: (order[d.building], d))
        )
        tables["notices"] = record_tables.notices_table(sorted(journal.notices, key=lambda n: (order[n.building], n)))
        return Outcome(faults, tables, ranges.sums if ranges else {})
    return Outcome(faults)


def _tables(assessment: Assessment, ranges: Ranges | None, job: Job) -> dict[str, pa.Table]:
    labels = Labels(assessment.case)
    cracks, resin_l = member_tables.cracks_table(assessment, labels, job.prices)
    repairs, bill = member_tables.repairs_tables(assessment, labels, job.prices, resin_l)
    buildings = building_tables.buildings_table(assessment, labels, ranges)
    scenarios = building_tables.scenarios_table(assessment, buildings, ranges)
    return {
        "sections": member_tables.sections_table(assessment, labels),
        "members": member_tables.members_table(assessment, labels, job.settings),
        "cracks": cracks,
        "repairs": repairs,
        "bill": bill,
        "storeys": building_tables.storeys_table(assessment, labels, job.settings),
        "buildings": buildings,
        "scenarios": scenarios,
        "drivers": building_tables.drivers_table(scenarios, ranges),
        "shaking": building_tables.shaking_table(assessment, labels),
        "histories": building_tables.histories_table(assessment, labels, job.settings),
    }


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
