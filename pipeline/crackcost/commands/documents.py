"""`crackcost report`, `compare` and `budget`: documents from a finished result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from crackcost.batch import rendering
from crackcost.batch.engines import open_engine
from crackcost.batch.folder import ResultsFolder, open_folder
from crackcost.commands import console
from crackcost.errors import Fault, InputError
from crackcost.groups import with_cases
from crackcost.inputs.files.spelling import plain
from crackcost.inputs.tables import cells
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.documents import (
    BUILDING_REPORTS_UP_TO,
    building_names,
    file_stems,
    standard_reports,
)
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.maps import map_files
from crackcost.outputs.screening import marked, screening_lines
from crackcost.outputs.wording import Wording
from crackcost.outputs.workbook import WORKBOOK, estimate_workbook
from crackcost.results import Results


@contextmanager
def _opened(path: Path, lang: str | None) -> Iterator[tuple[ResultsFolder, Results, str]]:
    with open_folder(path) as folder:
        results = Results.open(path)
        yield folder, results, str(lang or results.run.get("lang", "en"))


def _write(
    folder: ResultsFolder,
    results: Results,
    tasks: dict[str, tuple[Any, ...]],
    jobs: int,
    others: dict[str, bytes],
) -> None:
    names = list(others)
    with (
        open_engine(rendering.__name__, jobs if len(tasks) > 1 else 1) as engine,
        console.progress_bar("Reports") as progress,
    ):
        for done, (name, content) in enumerate(rendering.reports_of(results, tasks, engine, console.warn), 1):
            folder.save({name: content})
            names.append(name)
            progress(done, len(tasks))
    folder.save(others)
    console.print_written(folder, names)


def _known_buildings(results: Results, wanted: list[str]) -> list[str]:
    known = building_names(results)
    names = [cells.identifier(name) for name in wanted]
    faults = []
    for name in names:
        if name in LeftOut.of(results.run).not_rc:
            faults.append(Fault("--building", "this building was left out because it is not of RC.", value=name))
        elif name in results.run["buildings_missing"]:
            faults.append(Fault("--building", "this building was left out for its faults. See errors.csv.", value=name))
        elif name not in known:
            choices = ", ".join(get_close_matches(name, known) or known[:10])
            faults.append(Fault("--building", f"the result has no such building. Try one of: {choices}.", value=name))
    if faults:
        raise InputError(faults)
    return names


def run_report(path: Path, lang: str | None, buildings: list[str] | None, every: bool, jobs: int) -> None:
    with _opened(path, lang) as (folder, results, lang):
        tasks = standard_reports(results, lang, _known_buildings(results, buildings) if buildings else None)
        if every:
            tasks |= standard_reports(results, lang, building_names(results))
        others = {} if buildings else map_files(results, lang)
        if not buildings and folder.is_users(WORKBOOK):
            print(f"{path / WORKBOOK} has been edited, so it stays as it is. Rename it to get a new one.")
        elif not buildings:
            others[WORKBOOK] = estimate_workbook(results, lang)
        _write(folder, results, tasks, jobs, others)


def run_compare(path: Path, lang: str | None, baseline: str | None, buildings: list[str] | None, jobs: int) -> None:
    from crackcost.outputs.reports import comparison_table

    with _opened(path, lang) as (folder, results, lang):
        table = comparison_table(results, baseline)
        stems = file_stems(building_names(results))
        scenarios = with_cases(results.scenarios)
        has_baseline = (scenarios["scenario"] == baseline) | (scenarios["group"] == baseline)
        wanted = list(stems) if baseline is None else list(scenarios["building"][has_baseline].unique())
        if buildings:
            wanted = _known_buildings(results, buildings)
        elif len(wanted) > BUILDING_REPORTS_UP_TO:
            wanted = wanted[:BUILDING_REPORTS_UP_TO]
            print(f"Reports are made for the first {len(wanted)} buildings; name others with --building.")
        lines = console.group_lines(results, wanted) + [
            f"{row.building}, {row.scenario}: {console.money(row.total_cost, results)}; "
            f"with widths at unloading {row.total_cost_unloading:,.0f}; "
            f"repaired in between {row.total_cost_repaired_between:,.0f}"
            + console.screening_note(getattr(row, "inventory", None))
            for row in scenarios[scenarios["building"].isin(wanted) & (scenarios["group"] == "")].itertuples()
        ]
        console.print_some(lines, "in comparison.csv.")
        tasks = {f"comparison-{stems[name]}": ("comparison_report", name, lang, baseline) for name in wanted}
        tables = {"comparison.csv": table} | ({"groups.csv": marked(results.groups)} if len(results.groups) else {})
        _write(folder, results, dict(tasks), jobs, {name: csv_bytes(each) for name, each in tables.items()})


@contextmanager
def _ending_on_interrupt() -> Iterator[None]:
    """Python would not see Ctrl-C until the solver returns. Nothing is being written, so the process may just end."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not signal.default_int_handler or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def run_budget(path: Path, lang: str | None, limit: str, scenario: str | None, time_limit_s: float) -> None:
    from crackcost.budget import plan_budget

    try:
        typed = plain(limit).replace("_", "")
        amount = cells.myriads(typed) or cells.decimal(typed, ".")
    except cells.CellError:
        raise InputError(
            Fault("--limit", "this is not an amount. Write it as 50000000, 5e7 or 5000万円.", value=limit)
        ) from None
    with _opened(path, lang) as (folder, results, lang):
        with _ending_on_interrupt():
            budget = plan_budget(results, amount, scenario, time_limit_s)
        table = budget.table
        print(
            f"{table['funded'].sum():,} of {len(table):,} buildings funded for {console.money(budget.spent, results)}, "
            f"of a need of {console.money(table['total_cost'].sum(), results)}{console.missing_note(results)}."
        )
        say = Wording("en", results.run["prices"]["currency"])
        for label, rows in (("Funded", table[table["funded"]]), ("Need", table)):
            for line in screening_lines(rows, say):
                print(f"{label}. {line}.")
        if budget.gap:
            print(
                f"The search stopped at its time limit. The gap to the best plan is at most {100 * budget.gap:.2g} %."
            )
        if assumed := table["area_assumed"].sum():
            print(f"A floor area was assumed for {assumed:,} buildings: see the report.")
        first = ["building", "total_cost", "funded"]
        table = table[[*first, *table.columns.drop(first)]]
        _write(
            folder,
            results,
            {"budget": ("portfolio_report", lang, budget)},
            1,
            {"budget.csv": csv_bytes(marked(table))},
        )
