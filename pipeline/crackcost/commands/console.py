"""Progress, warnings and summaries for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import pandas as pd

from crackcost.batch.folder import ResultsFolder
from crackcost.outputs.left_out import LeftOut
from crackcost.results import Results

ROWS_PRINTED = 20


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). Silent when the output is piped."""
    if not (sys.stderr.isatty() and sys.stdout.isatty()):
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (label, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@cache
def warn(message: str) -> None:
    """Each message once."""
    print(message, file=sys.stderr)


def print_some(lines: list[str], rest: str) -> None:
    for line in lines[:ROWS_PRINTED]:
        print(line)
    if len(lines) > ROWS_PRINTED:
        print(f"… and {len(lines) - ROWS_PRINTED:,} more {rest}")


def money(amount: float, results: Results) -> str:
    currency = results.run["prices"]["currency"]
    return f"{amount:,.{0 if currency == 'JPY' else 2}f} {currency}"


def group_lines(results: Results, buildings: list[str] | None = None) -> list[str]:
    """The first few."""
    return [
        f"{row.building}, group {row.group}: a mean of {money(row.total_cost_mean, results)} "
        f"over {row.scenarios:,} scenarios (P10 {row.total_cost_p10:,.0f}, P90 {row.total_cost_p90:,.0f}); "
        f"replaced in {row.replace_share:.0%}{screening_note(getattr(row, 'inventory', None))}"
        for row in results.table("groups", buildings).head(ROWS_PRINTED).itertuples()
    ]


def missing_note(results: Results) -> str:
    left_out, notes = LeftOut.of(results.run), []
    if count := len(left_out.faulty):
        notes.append(f"{count:,} faulty building{'s are' if count > 1 else ' is'} missing from it")
    if count := len(left_out.not_rc):
        notes.append(f"{count:,} steel, timber or masonry building{'s are' if count > 1 else ' is'} not priced")
    return f" ({'; '.join(notes)})" if notes else ""


def screening_note(inventory: str | None) -> str:
    return " (screening estimate)" if inventory == "generated" else ""


def notice_lines(notices: pd.DataFrame, name_buildings: bool, of_a_kind: int = 3) -> list[str]:
    """A notice that many buildings have is shown for the first few, so that it hides no other."""
    lines = []
    for _, alike in notices.groupby("code", sort=False):
        for building, message in alike[["building", "message"]].head(of_a_kind).to_numpy():
            lines.append(f"Notice{f' ({building})' if building and name_buildings else ''}: {message}")
        if len(alike) > of_a_kind:
            lines[-1] += f" Notices like this: {len(alike) - of_a_kind:,} more."
    return lines


def print_written(folder: ResultsFolder, names: list[str]) -> None:
    for path in folder.kept_aside:
        print(f"A file that you made or edited was in the way, and is now {path}")
    print_some([f"Wrote {folder.path / name}" for name in sorted(names)], "files.")
