"""Progress, warnings and summaries for the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import pandas as pd

from crackcost.batch.folder import ResultsFolder
from crackcost.commands.language import relay, say, spoken
from crackcost.outputs.left_out import LeftOut, stored_faults
from crackcost.outputs.notices import StoredNotice, notices_in
from crackcost.outputs.wording import Wording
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

    columns = (relay(label), BarColumn(), MofNCompleteColumn(), say("time_left"), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@cache
def warn(message: str) -> None:
    """Each message once."""
    print(relay(message), file=sys.stderr)


def print_some(lines: list[str], rest: str, **values: object) -> None:
    """`rest` is the code of the message that says how many are not printed."""
    for line in lines[:ROWS_PRINTED]:
        print(line)
    if len(lines) > ROWS_PRINTED:
        print(say(rest, count=len(lines) - ROWS_PRINTED, **values))


def wording(results: Results) -> Wording:
    return Wording(spoken(), results.run["prices"]["currency"])


def money(amount: float, results: Results) -> str:
    return wording(results).money(amount)


def missing_note(results: Results) -> str:
    left_out, notes = LeftOut.of(results.run), []
    if count := len(left_out.faulty):
        notes.append(say("faulty_missing", count=count, plural="s are" if count > 1 else " is"))
    if count := len(left_out.not_rc):
        notes.append(say("not_rc_unpriced", count=count, plural="s are" if count > 1 else " is"))
    return say("clauses_in_brackets", clauses=notes) if notes else ""


def screening_note(inventory: str | None) -> str:
    return say("screening_mark") if inventory == "generated" else ""


def notice_lines(notices: pd.DataFrame, name_buildings: bool, of_a_kind: int = 3) -> list[str]:
    """A notice that many buildings have is shown for the first few, so that it hides no other."""
    kinds: dict[tuple[str, str], list[StoredNotice]] = {}
    for notice in notices_in(notices):
        kinds.setdefault((notice.message.severity, notice.code), []).append(notice)
    lines = []
    for (severity, code), alike in kinds.items():
        for notice in alike[:of_a_kind]:
            whose = say("in_brackets", text=notice.building) if notice.building and name_buildings else ""
            # The user's caution has a heading of its own, which would say the same twice.
            text = notice.subjects if code == "caution" else notice.message
            lines.append(say("caution_line" if severity == "caution" else "notice_line", building=whose, text=text))
        if len(alike) > of_a_kind:
            lines[-1] += say("notices_alike", count=len(alike) - of_a_kind)
    return lines


def print_written(folder: ResultsFolder, names: list[str]) -> None:
    for path in folder.kept_aside:
        print(say("file_set_aside", path=path))
    print_some([say("wrote", path=folder.path / name) for name in sorted(names)], "more_files")


def print_left_out(results: Results) -> None:
    for fault in stored_faults(results.errors.head(ROWS_PRINTED)):
        print(say("left_out_names", building=fault.building, fault=fault.message), file=sys.stderr)
