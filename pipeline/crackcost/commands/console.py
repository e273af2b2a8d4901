"""Progress, warnings and summaries for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import pandas as pd

from crackcost.batch.folder import ResultsFolder
from crackcost.commands.language import relay, say, spoken
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.wording import Wording, notice_text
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

    columns = (say(label), BarColumn(), MofNCompleteColumn(), say("time left"), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@cache
def warn(message: str) -> None:
    """Each message once."""
    print(relay(message), file=sys.stderr)


def print_some(lines: list[str], rest: str, *values: object) -> None:
    """`rest` says how many are not printed."""
    for line in lines[:ROWS_PRINTED]:
        print(line)
    if len(lines) > ROWS_PRINTED:
        print(say(rest, len(lines) - ROWS_PRINTED, *values))


def wording(results: Results) -> Wording:
    return Wording(spoken(), results.run["prices"]["currency"])


def money(amount: float, results: Results) -> str:
    return wording(results).money(amount)


def missing_note(results: Results) -> str:
    left_out, notes = LeftOut.of(results.run), []
    if count := len(left_out.faulty):
        notes.append(say("{:,} faulty building{} missing from it", count, "s are" if count > 1 else " is"))
    if count := len(left_out.not_rc):
        notes.append(say("{:,} steel, timber or masonry building{} not priced", count, "s are" if count > 1 else " is"))
    return say(" ({})", say("; ").join(notes)) if notes else ""


def screening_note(inventory: str | None) -> str:
    return say(" (screening estimate)") if inventory == "generated" else ""


def notice_lines(notices: pd.DataFrame, name_buildings: bool, of_a_kind: int = 3) -> list[str]:
    """A notice that many buildings have is shown for the first few, so that it hides no other."""
    lines = []
    for code, alike in notices.groupby("code", sort=False):
        for row in alike.head(of_a_kind).itertuples():
            whose = say(" ({})", row.building) if row.building and name_buildings else ""
            # A caution's own heading would only repeat "Notice".
            subjects = relay(row.subjects)
            text = subjects if code == "caution" else notice_text(code, row.cases, subjects, spoken())
            lines.append(say("Notice{}: {}", whose, text))
        if len(alike) > of_a_kind:
            lines[-1] += say(" Notices like this: {:,} more.", len(alike) - of_a_kind)
    return lines


def print_written(folder: ResultsFolder, names: list[str]) -> None:
    for path in folder.kept_aside:
        print(say("A file that you made or edited was in the way, and is now {}", path))
    print_some([say("Wrote {}", folder.path / name) for name in sorted(names)], "… and {:,} more files.")
