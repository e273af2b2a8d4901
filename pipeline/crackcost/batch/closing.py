"""What is said of a study as a whole, once its parts are done."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa

from crackcost.batch.job import Job
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.backdrop import backdrop_of
from crackcost.inputs.study.cutting import Share
from crackcost.inputs.study.study import Study
from crackcost.models.arrays import Ints
from crackcost.outputs.tables import accounts
from crackcost.outputs.tables.backdrop import backdrop_table
from crackcost.outputs.tables.groups import group_tables
from crackcost.results import FORMAT_VERSION, Results
from crackcost.stages.cracks.bands import Bands
from crackcost.version import __version__


def missing_buildings(study: Study, faults: list[Fault], shares: list[Share]) -> list[str]:
    """A building that was cut into shares cannot be left out any more, so a fault in its analysis stops the run."""
    missing = list(dict.fromkeys(fault.building or "" for fault in faults))
    cut = {study.buildings[share.buildings[0]] for share in shares if share.scenarios}
    if len(missing) == len(study.buildings) or cut & set(missing):
        raise InputError(faults)
    return missing + study.not_rc


def closing_tables(
    study: Study,
    faults: list[Fault],
    parts: Results,
    integrated: Mapping[str, list[pa.Table]],
    sample_sums: Iterable[Mapping[str, Ints]],
) -> dict[str, pa.Table]:
    """The tables that speak of the study as a whole. `integrated` has each part's tables that are handed over."""
    scenarios = pa.Table.from_pandas(parts.table("scenarios", columns=["scenario", "group", "total_cost"]))
    joined = {name: pa.concat_tables(tables) for name, tables in integrated.items() if tables}
    sums: dict[str, Any] = {}
    for part in sample_sums:
        for scenario, values in part.items():
            sums[scenario] = sums.get(scenario, 0) + values
    missing = len({fault.building for fault in faults}) + len(study.not_rc)
    return {
        "portfolio": accounts.portfolio_table(scenarios, sums, study.prices.minor_units, missing),
        **group_tables(parts, joined, study.prices.minor_units),
        "backdrop": backdrop_table(backdrop_of(study)),
        "errors": accounts.errors_table(faults),
        "notices": accounts.notices_table(study.notices),
    }


def describe(study: Study, job: Job, hashes: dict[str, str], missing: list[str]) -> dict[str, Any]:
    """The content of run.json."""
    run = {
        "format_version": FORMAT_VERSION,
        "crackcost_version": __version__,
        "study": os.fsencode(study.name).decode(errors="replace"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "settings": job.settings.model_dump(),
        "settings_given": study.given_settings,
        "prices": price_list(job),
        "crack_bands_mm": Bands.of(job.prices, job.settings.cracks.repair_from_mm).limits_mm.tolist(),
        "inputs": hashes,
        "samples": job.samples,
        "seed": job.seed,
        "buildings": len(study.buildings) + len(study.not_rc) - len(missing),
        "buildings_missing": missing,
        "buildings_not_rc": study.not_rc,
    }
    return dict(json.loads(json.dumps(run, default=str)))


def price_list(job: Job) -> dict[str, Any]:
    prices = job.prices
    return {
        "currency": prices.currency,
        "limits_mm": prices.limits_mm.tolist(),
        "items": [asdict(i) for i in prices.items],
    }
