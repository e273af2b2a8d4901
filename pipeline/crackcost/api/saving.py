"""A result written to a folder, and its documents."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from crackcost.api.words import language
from crackcost.batch.documents import Writer, comparable_buildings, stage_tables
from crackcost.batch.folder import open_folder
from crackcost.budget import Budget, plan_budget
from crackcost.errors import Fault, InputError
from crackcost.messages import Message, worded
from crackcost.outputs.documents import BUILDING_REPORTS_UP_TO
from crackcost.results import Results


def save(results: Results, path: Path) -> Results:
    if results.folder and path.resolve() == results.folder.resolve():
        return results
    if any((path / name).is_file() for name in results.run["inputs"] if Path(name).name == name):
        raise InputError(Fault(str(path), Message("results_in_study")))
    with open_folder(path) as folder:
        folder.check_free(results.is_of_risk)
        stage_tables(results, folder.staging)
        folder.publish(results.run)
    return Results.open(path)


@contextmanager
def _writing(results: Results, lang: str | None, jobs: int = 1) -> Iterator[Writer]:
    if results.folder is None:
        raise InputError(Fault("results", Message("results_only_in_memory")))
    with open_folder(results.folder) as folder:
        chosen = language(results, lang)

        def warn(message: str) -> None:
            warnings.warn(worded(message, chosen), stacklevel=6)

        yield Writer(folder, Results.open(folder.path), chosen, warn, jobs=jobs)
        for path in folder.kept_aside:
            warn(Message("file_set_aside", path=path))


def report(results: Results, lang: str | None, buildings: Sequence[str] | None, jobs: int) -> list[Path]:
    with _writing(results, lang, jobs) as writer:
        writer.report([buildings] if isinstance(buildings, str) else buildings)
    return [writer.folder.path / name for name in sorted(writer.written)]


def compare(results: Results, baseline: str | None, lang: str | None) -> pd.DataFrame:
    from crackcost.outputs.reports import comparison_table

    table = comparison_table(results, baseline)
    if results.folder:
        with _writing(results, lang) as writer:
            writer.compare(table, baseline, comparable_buildings(results, baseline)[:BUILDING_REPORTS_UP_TO])
    return table


def budget(results: Results, limit: float, scenario: str | None, lang: str | None, with_nonstructural: bool) -> Budget:
    plan = plan_budget(results, limit, scenario, with_nonstructural=with_nonstructural)
    if results.folder:
        with _writing(results, lang) as writer:
            writer.budget(plan)
    return plan
