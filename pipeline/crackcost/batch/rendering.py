"""Reports rendered on an engine."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from crackcost.batch.engines import Engine
from crackcost.results import Results


def render(kind: str, run: dict[str, Any], folder: Path, *arguments: Any) -> Any:
    from crackcost.outputs import reports

    return getattr(reports, kind)(Results(run, {}, folder), *arguments)


def reports_of(
    results: Results, tasks: dict[str, tuple[Any, ...]], engine: Engine, warn: Callable[[str], None]
) -> Iterator[tuple[str, bytes]]:
    """Each task is a file stem, with the name of a function in `reports` and its arguments after the results."""
    calls = ((stem, (kind, results.run, results.folder, *arguments)) for stem, (kind, *arguments) in tasks.items())
    for stem, document in (engine if len(tasks) > 1 else Engine()).map(render, calls):
        for warning in document.warnings:
            warn(warning)
        yield f"reports/{stem}{document.suffix}", document.content
