"""A whole study's risk, into memory: `crackcost.risk`."""

import math
import os
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from crackcost.batch import WORKER_MODULE
from crackcost.batch.closing import describe
from crackcost.batch.curve_store import CurveFolder, CurveStore, chosen_folder
from crackcost.batch.engines import Engine, open_engine
from crackcost.batch.in_memory import check_language, source_of, warn_of_missing
from crackcost.batch.plan import plan
from crackcost.batch.resumable import ProgressBar
from crackcost.batch.standard_curves import parts_with_curves
from crackcost.batch.worker import Outcome, risk_of_part
from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.cutting import parts_of
from crackcost.inputs.study.hazards import Origin
from crackcost.inputs.study.retrofits import Option
from crackcost.inputs.study.risk_study import RiskStudy
from crackcost.inputs.study.study import StudySource
from crackcost.messages import Message
from crackcost.outputs.tables import accounts
from crackcost.resources import config
from crackcost.results import Results
from crackcost.retrofit import weighed, with_best_sets


class Request(NamedTuple):
    """What is asked of a study, beside its own tables."""

    years: int = 50
    limit: float | None = None
    seed: int = 0
    cache: str | os.PathLike[str] | None = None
    settings: Mapping[str, Any] | None = None


def risk(
    study: StudySource | None = None,
    *,
    years: int = 50,
    limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    lang: str = "en",
    **tables: Any,
) -> Results:
    """Annual loss, PML, the cost of `years` of life, and the best retrofits for the sum `limit`.

    The study needs a `hazard` table. The other arguments are those of `assess`. The result has the tables `risk`,
    `return_periods`, `lives`, `retrofits` and `loss_curves`.
    """
    source = source_of(study, tables)
    check_language(lang)
    try:
        with open_engine(WORKER_MODULE, jobs, scheduler) as engine:
            request = Request(years, limit, seed, cache, settings)
            results, faults = risk_of(source, request, engine)
    except InputError as error:
        error.lang = lang
        raise
    warn_of_missing(results.run, faults, lang, stacklevel=3)
    results.run["lang"] = lang
    return results


def risk_of(
    source: StudySource,
    request: Request,
    engine: Engine,
    scratch: Path | None = None,
    progress_bar: ProgressBar = lambda label: nullcontext(lambda done, total: None),
) -> tuple[Results, list[Fault]]:
    """Also returns the faults of the buildings that are left out. `scratch` keeps the curves if no cache does."""
    years, limit, seed, cache, settings = request
    if years != int(years) or not 0 <= years <= config("risk")["lives"]["most_years"]:
        raise InputError(
            Fault(
                "--years", Message("years_out_of_range", most=config("risk")["lives"]["most_years"]), value=str(years)
            )
        )
    if limit is not None and not 0 <= limit < math.inf:
        raise InputError(Fault("--limit", Message("negative_budget"), value=f"{limit:g}"))
    study, job, shares = plan(source, settings, 0, seed, None, RiskStudy)
    assert isinstance(study, RiskStudy)
    if (study.options and not years) or (limit is not None and not study.options):
        raise InputError(Fault("--years" if study.options else "--limit", Message("options_need_years")))
    folder = chosen_folder(cache, None if isinstance(source, Mapping) else study.folder) or scratch
    store: CurveStore = CurveFolder.for_job(folder, job) if folder else {}
    with progress_bar(Message("progress_curves")) as progress:
        parts = parts_with_curves(lambda: parts_of(study, shares), job, engine, store, progress)

    def task(part: Any, curves: CurveStore) -> tuple[Any, ...]:
        hazards = {name: study.hazards[name] for name in part.buildings if name in study.hazards}
        return part.without(set(part.buildings) - set(hazards)), job, curves, hazards, int(years)

    outcomes, done = {}, 0
    with progress_bar(Message("progress_buildings")) as progress:
        for at, outcome in engine.map(risk_of_part, ((at, task(*each)) for at, each in enumerate(parts))):
            outcomes[at], done = outcome, done + shares[at].buildings_finished
            progress(done, len(study.buildings))
    tables, faults, gap = _closed(study, [outcomes[at] for at in sorted(outcomes)], request)
    missing = [*dict.fromkeys(fault.building or "" for fault in faults), *study.not_rc]
    run = describe(study, job, study.hashes(), missing) | {
        "kind": "risk",
        "years": int(years),
        "limit": limit,
        "gap": gap,
    }
    return Results(run | {"buildings": len(tables["risk"])}, tables), faults


def _closed(
    study: RiskStudy, outcomes: list[Outcome], request: Request
) -> tuple[dict[str, pa.Table], list[Fault], float]:
    """The tables, the faults of the buildings that are left out, and the solver's gap."""
    stock, parts = set(study.stock), [each.tables for each in outcomes if each.tables]
    found = [*study.without_hazard, *(fault for each in outcomes for fault in each.faults)]
    faults = [fault for fault in found if fault.building in stock]
    assessed = stock - {fault.building for fault in faults}
    options = [option for option in study.options if option.building in assessed]
    # An option that cannot be assessed has no building to be left out with.
    if not assessed or {fault.building for fault in found} & {option.assessed_as for option in options}:
        raise InputError(found if assessed else faults or found)
    tables = {name: pa.concat_tables([part[name] for part in parts]) for name in parts[0]}
    retrofits, notices = _weighed(study, options, tables["risk"].to_pandas(), int(request.years))
    retrofits, gap = with_best_sets(retrofits, request.limit)
    tables["notices"] = pa.concat_tables([accounts.notices_table([*study.notices, *notices]), tables["notices"]])
    tables = {name: _of_stock(name, table, study) for name, table in tables.items()}
    origins = [study.origins[name] for name in tables["risk"]["building"].to_pylist()]
    for column, values in zip(Origin._fields, zip(*origins, strict=True), strict=True):
        tables["risk"] = tables["risk"].append_column(column, pa.array(values))
    tables |= {"retrofits": pa.Table.from_pandas(retrofits, preserve_index=False)}
    return tables | {"errors": accounts.errors_table(faults)}, faults, gap


def _of_stock(name: str, table: pa.Table, study: RiskStudy) -> pa.Table:
    """What is said of an option that is an Is was said of its building, unless it does not reach that Is."""
    if name != "notices":
        return table.filter(pc.is_in(table["building"], pa.array(study.stock)))
    is_own = pc.is_in(table["building"], pa.array([WHOLE_STUDY, *study.stock, *study.designs, *study.not_rc]))
    return table.filter(pc.or_(is_own, pc.equal(table["code"], "is_not_reached")))


def _weighed(
    study: RiskStudy, options: list[Option], risk: pd.DataFrame, years: int
) -> tuple[pd.DataFrame, list[Notice]]:
    """With the doubts about them."""
    types = {"building": str, "name": str, "is_index": float, "cost": float}
    listed, rules = pd.DataFrame(options, columns=Option._fields).astype(types), config("risk")["doubtful"]
    values = risk.set_index("building")["replacement_cost"]
    before, after = (values[listed[column]].to_numpy() for column in ("building", "assessed_as"))
    if len(unlike := listed["assessed_as"][np.isnan(before) != np.isnan(after)]):
        file = study.of_risk["retrofits"].file
        raise InputError(Fault(file, Message("design_needs_area"), value=name) for name in unlike)
    table = weighed(listed, risk, years, study.settings.risk.discount_rate)
    labels, kept = table["building"] + " → " + table["name"], set(options)
    doubts = {
        "options_left_out": [f"{each.building} → {each.name}" for each in study.options if each not in kept],
        "design_of_other_size": labels[np.abs(np.log(after / before)) > np.log(rules["size_ratio"])],
        "retrofit_raises_loss": labels[table["is_index"].notna() & (table["annual_loss_avoided"] < 0)],
        "retrofit_too_cheap": labels[table["benefit_cost_ratio"] > rules["benefit_cost_ratio"]],
    }
    return table, [make_notice(WHOLE_STUDY, code, list(names)) for code, names in doubts.items() if len(names)]
