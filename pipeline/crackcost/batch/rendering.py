"""Documents rendered on an engine."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from crackcost.batch.engines import Engine
from crackcost.outputs.workbook import estimate_workbook
from crackcost.results import Results

Tasks = dict[str, tuple[Any, ...]]  # by file stem: a function of `reports`, and its arguments after the results

_OF_ONE_BUILDING = ("building_report", "comparison_report")


def render(kind: str, run: dict[str, Any], tables: dict[str, pa.Table], folder: Path | None, *arguments: Any) -> Any:
    from crackcost.outputs import reports

    return getattr(reports, kind)(Results(run, tables, folder), *arguments)


def workbook_of(run: dict[str, Any], folder: Path, lang: str) -> bytes:
    return estimate_workbook(Results(run, {}, folder), lang)


def reports_of(
    results: Results, tasks: Tasks, engine: Engine, warn: Callable[[str], None]
) -> Iterator[tuple[str, bytes]]:
    """A cluster's workers cannot see the folder: each is sent its building's rows, and the portfolio stays here."""

    def calls(stems: list[str], is_sent: bool) -> Iterator[tuple[str, tuple[Any, ...]]]:
        for stem in stems:
            kind, *arguments = tasks[stem]
            source = (dict(results.stored_tables(arguments[:1])), None) if is_sent else ({}, results.folder)
            yield stem, (kind, results.run, *source, *arguments)

    shared = [stem for stem in tasks if len(tasks) > 1 and (not engine.is_remote or tasks[stem][0] in _OF_ONE_BUILDING)]
    kept = sorted(tasks.keys() - set(shared))
    for where, stems in ((engine, shared), (Engine(), kept)):
        for stem, document in where.map(render, calls(stems, where.is_remote)):
            for warning in document.warnings:
                warn(warning)
            yield f"reports/{stem}{document.suffix}", document.content
