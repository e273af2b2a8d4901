"""`crackcost report`, `compare`, `budget`, `claim` and `changes`: documents from a finished result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crackcost.batch.documents import Writer, comparable_buildings, known_buildings
from crackcost.batch.folder import open_folder, previous_result
from crackcost.commands import console
from crackcost.commands.language import say
from crackcost.commands.summary import case_lines
from crackcost.errors import NO_PROBLEM, Fault, InputError
from crackcost.groups import with_cases
from crackcost.inputs.files.spelling import plain
from crackcost.inputs.tables import cells
from crackcost.messages import Message
from crackcost.outputs.documents import (
    BUILDING_REPORTS_UP_TO,
)
from crackcost.outputs.figures import case_figures
from crackcost.outputs.screening import screening_lines
from crackcost.results import Results
from crackcost.settings import ClaimSettings, make_settings


@contextmanager
def _writing(path: Path, lang: str | None, jobs: int = 1, scheduler: str | None = None) -> Iterator[Writer]:
    with open_folder(path) as folder:
        results = Results.open(path)
        with console.progress_bar(Message("progress_reports")) as progress:
            writer = Writer(folder, results, str(lang or results.lang), console.warn, progress, jobs, scheduler)
            yield writer
        console.print_written(folder, writer.written)


def run_report(
    path: Path, lang: str | None, buildings: list[str] | None, every: bool, jobs: int, scheduler: str | None = None
) -> None:
    with _writing(path, lang, jobs, scheduler) as writer:
        writer.report(buildings, every)


def run_compare(
    path: Path,
    lang: str | None,
    baseline: str | None,
    buildings: list[str] | None,
    jobs: int,
    scheduler: str | None = None,
) -> None:
    from crackcost.outputs.reports import comparison_table

    with _writing(path, lang, jobs, scheduler) as writer:
        results = writer.results
        table, scenarios = comparison_table(results, baseline), with_cases(results.scenarios)
        wanted = comparable_buildings(results, baseline)
        if buildings:
            wanted = known_buildings(results, buildings)
        elif len(wanted) > BUILDING_REPORTS_UP_TO:
            wanted = wanted[:BUILDING_REPORTS_UP_TO]
            print(say("first_reports_only", count=len(wanted)))
        figures = case_figures(results, wanted)
        lines = case_lines(results, figures[figures["group"] != ""]) + [
            say(
                "compared_case",
                building=row.building,
                case=row.scenario,
                cost=console.money(row.total_cost, results),
                at_unloading=row.total_cost_unloading,
                repaired=row.total_cost_repaired_between,
            )
            + console.screening_note(getattr(row, "inventory", None))
            for row in scenarios[scenarios["building"].isin(wanted) & (scenarios["group"] == "")].itertuples()
        ]
        console.print_some(lines, "more_in_file", file="comparison.csv")
        writer.compare(table, baseline, wanted)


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


def typed_amount(flag: str, text: str) -> float:
    try:
        typed = plain(text).replace("_", "")
        return cells.myriads(typed) or cells.decimal(typed, ".")
    except cells.CellError:
        raise InputError(Fault(flag, Message("not_an_amount"), value=text)) from None


def claim_terms(results: Results, typed: dict[str, str | None]) -> ClaimSettings:
    """`typed` has the flags, by the settings that they take the place of."""
    flags = {key: f"--{key.replace('_', '-')}" for key, text in typed.items() if text is not None}
    given = {
        key: typed_amount(flag, text) if key == "least_amount" else plain(text)
        for key, flag in flags.items()
        for text in [typed[key] or ""]
    }
    places = {f"claim.{key}": Fault(flag, NO_PROBLEM, value=typed[key]) for key, flag in flags.items()}
    return make_settings({"claim": results.run["settings"].get("claim", {}) | given}, places=places).claim


def run_claim(path: Path, lang: str | None, buildings: list[str] | None, typed: dict[str, str | None]) -> None:
    from crackcost.outputs.claim import contents

    with _writing(path, lang) as writer:
        words = console.wording(writer.results)
        draft = writer.claim(claim_terms(writer.results, typed), buildings)
        lines = [
            say(
                "claim_line",
                school=each.name,
                **{
                    name: words.money(getattr(each.amounts, name)) for name in ("claimed", "state_share", "owner_share")
                },
            )
            for each in draft.schools
        ]
        console.print_some(lines, "more_in_file", file="claim.xlsx")
        print(words("claim_is_draft"), *contents.alerts(draft, draft.schools, words), sep="\n")


def run_changes(old: Path, new: Path | None, lang: str | None) -> None:
    """With one folder, its result is set against the one that it replaced."""
    from crackcost.outputs.changes.report import cause_lines

    with _writing(new or old, lang) as writer:
        earlier = Results.open(old) if new and new.resolve() != old.resolve() else previous_result(old)
        print(*cause_lines(writer.changes(earlier), console.wording(writer.results)), sep="\n")


def run_budget(
    path: Path,
    lang: str | None,
    limit: str,
    scenario: str | None,
    time_limit_s: float,
    with_nonstructural: bool = False,
) -> None:
    from crackcost.budget import plan_budget
    from crackcost.outputs import budget_words

    amount = typed_amount("--limit", limit)
    with _writing(path, lang) as writer:
        results = writer.results
        with _ending_on_interrupt():
            budget = plan_budget(results, amount, scenario, time_limit_s, with_nonstructural)
        table, words = budget.table.assign(total_cost=budget.table["counted_cost"]), console.wording(results)
        spent, need = (console.money(total, results) for total in (budget.spent, table["total_cost"].sum()))
        counts = {"funded": table["funded"].sum(), "buildings": len(table)}
        print(say("funded_count", spent=spent, need=need, marks=console.missing_note(results), **counts))
        for line in (*budget_words.why_unspent(budget, words), *budget_words.what_is_counted(budget, words)):
            print(line)
        for code, rows in (("funded_marks", table[table["funded"]]), ("need_marks", table)):
            for line in screening_lines(rows, words):
                print(say(code, marks=line))
        if budget.gap:
            print(say("search_cut_off", gap=100 * budget.gap))
        if assumed := table["area_assumed"].sum():
            print(say("areas_assumed", count=assumed))
        writer.budget(budget)
