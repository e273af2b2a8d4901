"""One part of a study from raw rows to result tables. This is what jobs and cluster workers run."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import pyarrow as pa
import pyarrow.parquet

from crackcost.batch.curve_store import CurveStore
from crackcost.batch.job import Job
from crackcost.batch.staging import Staging
from crackcost.case.journal import Journal
from crackcost.case.tables import Case
from crackcost.chain.assessment import Assessment, assess_case, frame_case
from crackcost.chain.sampling import sample_case
from crackcost.chain.terms import Terms
from crackcost.curves.blends import Blend, Standard, blends_of, standard_curves, standards_of, with_own_curves
from crackcost.curves.curve import Curve
from crackcost.curves.examples import with_examples
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.kinds import case_of_kinds
from crackcost.inputs.study.parts import Part
from crackcost.inputs.study.to_case import check_part
from crackcost.models.arrays import Ints
from crackcost.models.hazard import Hazard
from crackcost.outputs.tables import accounts
from crackcost.outputs.tables.assemble import result_tables
from crackcost.outputs.tables.expected import expected_tables


@dataclass
class Outcome:
    """`tables` is empty if every building of the part is faulty."""

    faults: list[Fault]
    tables: dict[str, pa.Table] = field(default_factory=dict)
    sample_sums: dict[str, Ints] = field(default_factory=dict)


def shake_standards(standards: Sequence[Standard], job: Job) -> list[Curve]:
    case = case_of_kinds([kind for kind, _ in standards])
    return standard_curves(case, standards, Terms.of(job.settings, job.prices))


def _assessed(
    case: Case, job: Job, store: CurveStore, terms: Terms, journal: Journal
) -> tuple[Assessment, list[Blend]]:
    if not job.integrates:
        return assess_case(case, terms, journal), []
    scatter = job.settings.scatter
    wanted = standards_of(case, scatter)
    curves = {standard: curve for standard in wanted if (curve := store.get(standard))}
    if missing := [standard for standard in wanted if standard not in curves]:
        curves |= zip(missing, shake_standards(missing, job), strict=True)
    blends = blends_of(case, scatter, curves)
    if blends and case.survey:
        # An inspected building's examples are chosen from its curve.
        blends = with_own_curves(blends, frame_case(case, terms, Journal(journal.buildings)))
    assessment = assess_case(with_examples(case, blends), terms, journal)
    return assessment, with_own_curves(blends, assessment)


def _sound(
    part: Part, job: Job, curves: CurveStore, tables_of: Callable[[Assessment, list[Blend], Journal], Outcome]
) -> Outcome:
    """A faulty building is set aside, and the others are assessed without it. Curves that it lacks are made here."""
    order = {name: at for at, name in enumerate(part.buildings)}
    faults: list[Fault] = []
    keeps_histories = part.is_first or job.history_runs == sys.maxsize
    terms = Terms.of(job.settings, job.prices, job.history_runs * keeps_histories)
    while part.buildings:
        journal = Journal(part.buildings)
        try:
            assessment, blends = _assessed(check_part(part, journal), job, curves, terms, journal)
        except InputError as error:
            faults = sorted([*faults, *error.faults], key=lambda fault: order[fault.building or ""])
            part = part.without({fault.building or "" for fault in error.faults})
            continue
        outcome = tables_of(assessment, blends, journal)
        outcome.tables["defaults"] = accounts.defaults_table(
            sorted(journal.defaults, key=lambda d: (order[d.building], d))
        )
        outcome.tables["notices"] = accounts.notices_table(
            sorted(journal.notices, key=lambda n: (order[n.building], n))
        )
        return replace(outcome, faults=faults)
    return Outcome(faults)


def assess_part(part: Part, job: Job, curves: CurveStore | None = None) -> Outcome:
    def tables_of(assessment: Assessment, blends: list[Blend], journal: Journal) -> Outcome:
        ranges = sample_case(assessment, job.samples, job.seed) if job.samples else None
        tables = result_tables(assessment, ranges) | expected_tables(blends, assessment, job.seed)
        if not part.is_first:
            # What holds for the whole building was told with its first scenarios.
            tables["sections"] = tables["sections"].slice(0, 0)
            journal.defaults = [default for default in journal.defaults if default.table == "responses"]
        return Outcome([], tables, ranges.sums if ranges else {})

    return _sound(part, job, curves or {}, tables_of)


def risk_of_part(part: Part, job: Job, curves: CurveStore, hazards: dict[str, Hazard], years: int) -> Outcome:
    from crackcost.outputs.tables.risk import risk_tables

    def tables_of(assessment: Assessment, blends: list[Blend], journal: Journal) -> Outcome:
        return Outcome([], risk_tables(blends, assessment, hazards, years, job.seed, journal))

    return _sound(part, replace(job, history_runs=0), curves, tables_of)


def read_part(part: Part) -> tuple[Outcome, int]:
    """Only what reading it shows: its faults, notices and defaults. Also returns the number of its events."""
    faults: list[Fault] = []
    while part.buildings:
        journal = Journal(part.buildings)
        try:
            case = check_part(part, journal)
        except InputError as error:
            faults += error.faults
            part = part.without({fault.building or "" for fault in error.faults})
            continue
        tables = {
            "defaults": accounts.defaults_table(journal.defaults),
            "notices": accounts.notices_table(journal.notices),
        }
        return Outcome(faults, tables), len(case.events.position)
    return Outcome(faults), 0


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
    part: Part, job: Job, curves: CurveStore, number: int, staging: Staging | None
) -> tuple[list[Fault], dict[str, bytes], dict[str, Ints]] | None:
    """Assess a part and save it. A cluster's worker has no staging folder, and returns what is to be saved."""
    outcome = assess_part(part, job, curves)
    encoded = (
        outcome.faults,
        {name: parquet_bytes(table) for name, table in outcome.tables.items()},
        outcome.sample_sums,
    )
    if staging is None:
        return encoded
    staging.save_part(number, *encoded)
    return None
