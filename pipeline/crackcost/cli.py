"""The command line: arguments and exit codes. The work is in `commands`, which is slow to import."""

import codecs
import enum
import io
import os
import sys
import unicodedata
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from crackcost.commands import language
from crackcost.commands.language import relay, say
from crackcost.commands.usage import Commands
from crackcost.errors import InputError, RunError
from crackcost.messages import about, cause_of, looked_up
from crackcost.version import __version__

_FAULTS_PRINTED = 500

app = typer.Typer(
    cls=Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


class Lang(enum.StrEnum):
    en = "en"
    ja = "ja"


Study = Annotated[Path, Argument(metavar="STUDY", help="A folder of tables, or a workbook.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that `assess` wrote.")]
Language = Annotated[Lang | None, Option(help="Language; else that of your locale.")]
LanguageOfResult = Annotated[Lang | None, Option(help="Language; else the result's for documents.")]
Jobs = Annotated[int, Option(min=0, help="Local processes; 0 for every core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Cache = Annotated[Path | None, Option(metavar="DIR", help="Folder for the loss curves; else the one in the study.")]
Buildings = Annotated[list[str] | None, Option(metavar="ID", help="Only this building; may be repeated.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"crackcost {__version__}")
        raise typer.Exit


@app.callback()
def _crackcost(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """What it costs to repair reinforced-concrete buildings after earthquakes.

    Exit codes: 0 done, 1 could not finish, 2 bad input, 3 done but for the buildings in errors.csv.
    """


@app.command("app")
def app_(
    folder: Annotated[
        Path, Argument(metavar="[FOLDER]", help="Where your studies are kept; or one study, or one result.")
    ] = Path("crackcost-studies"),
    port: Annotated[int | None, Option(metavar="N", min=0, max=65535, help="The port; else a free one.")] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    lang: Language = None,
) -> None:
    """Open crackcost in the browser, on this computer alone."""
    from crackcost.app.server import serve

    serve(folder, port, not no_browser, language.choose(lang))


@app.command()
def demo(
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the results.")] = Path("crackcost-demo"),
    lang: Language = None,
) -> None:
    """Assess the example school."""
    from crackcost.commands.assess import run_assess
    from crackcost.resources import INVENTORIES

    chosen = language.choose(lang)
    print(say("study_is", path=INVENTORIES / "school"))
    run_assess(INVENTORIES / "school", out, chosen, samples=1000)


@app.command()
def init(
    study: Study,
    xlsx: Annotated[bool, Option("--xlsx", help="A workbook with notes and drop-down lists.")] = False,
    survey: Annotated[bool, Option("--survey", help="The inspection sheet for the study's members.")] = False,
    form: Annotated[
        bool, Option("--form", help="The inspection sheet as a page to print, and as a form for a phone.")
    ] = False,
    motions: Annotated[
        bool, Option("--motions", help="A set of simulated records for the study, as one group.")
    ] = False,
    ledger: Annotated[bool, Option("--ledger", help="A list of buildings and an earthquake, without members.")] = False,
    building: Annotated[
        list[str] | None,
        Option(metavar="ID", help="With --survey: only the building of this ID or name; may be repeated."),
    ] = None,
    lang: Language = None,
) -> None:
    """Write a study to fill in, which already runs."""
    from crackcost.commands.inspection_sheet import write_inspection_sheet
    from crackcost.commands.starter import write_motions, write_starter

    chosen = language.choose(lang)
    files = write_inspection_sheet(study, xlsx, form, building, chosen) if survey or form else []
    files += write_motions(study, chosen) if motions else []
    for file in files or write_starter(study, xlsx, ledger, chosen):
        print(say("wrote", path=file))


@app.command()
def export(
    study: Study,
    building: Annotated[list[str], Option(metavar="ID", help="A building of the ledger; may be repeated.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="Folder for the tables; else the study's.")] = None,
    lang: Language = None,
) -> None:
    """Write the members and storeys generated for a ledger row, to correct them."""
    from crackcost.commands.inventories import export_generated

    for file in export_generated(study, building, out, language.choose(lang)):
        print(say("wrote", path=file))


@app.command()
def check(study: Study, lang: Language = None) -> None:
    """List a study's faults, notices and defaults. Writes nothing."""
    from crackcost.commands.check import run_check

    language.choose(lang)
    run_check(study)


@app.command()
def prepare(
    study: Study, cache: Cache = None, lang: Language = None, jobs: Jobs = 1, scheduler: Scheduler = None
) -> None:
    """Make a ledger's loss curves before any earthquake, so that a map is then only looked up."""
    from crackcost.batch import WORKER_MODULE
    from crackcost.batch.engines import open_engine

    language.choose(lang)
    with open_engine(WORKER_MODULE, jobs, scheduler) as engine:
        from crackcost.commands.prepare import run_prepare

        run_prepare(study, cache, engine)


@app.command()
def assess(
    study: Study,
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the results.")],
    no_report: Annotated[
        bool, Option("--no-report", help="Leave out the PDFs, and past 500 buildings the workbook.")
    ] = False,
    lang: Language = None,
    samples: Annotated[int, Option(min=0, help="Samples for P10, P50 and P90.")] = 0,
    seed: Annotated[int, Option(min=0, help="Seed of the samples.")] = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    chunk_size: Annotated[int | None, Option(min=1, help="Buildings per chunk, at most.")] = None,
    cache: Cache = None,
) -> None:
    """Price a study: tables, workbook and reports. Carries on after an interruption."""
    from crackcost.batch import WORKER_MODULE
    from crackcost.batch.engines import open_engine

    chosen = language.choose(lang)
    with open_engine(WORKER_MODULE, jobs, scheduler) as engine:
        from crackcost.commands.assess import run_assess

        whole = run_assess(study, out, chosen, not no_report, samples, seed, chunk_size, engine, cache)
    raise typer.Exit(0 if whole else 3)


@app.command()
def risk(
    study: Study,
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the results.")],
    years: Annotated[int, Option(help="The life to simulate; 0 for annual loss and PML alone.")] = 50,
    limit: Annotated[str | None, Option(metavar="AMOUNT", help="Choose the best retrofits for this sum.")] = None,
    no_report: Annotated[bool, Option("--no-report", help="Write the tables alone.")] = False,
    lang: Language = None,
    seed: Annotated[int, Option(min=0, help="Seed of the samples.")] = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    cache: Cache = None,
) -> None:
    """From a hazard curve: annual loss, PML, the cost of a life, and what retrofits avoid."""
    from crackcost.batch import WORKER_MODULE
    from crackcost.batch.engines import open_engine

    chosen = language.choose(lang)
    with open_engine(WORKER_MODULE, jobs, scheduler) as engine:
        from crackcost.batch.risk import Request
        from crackcost.commands.documents import typed_amount
        from crackcost.commands.risk import run_risk

        request = Request(years, None if limit is None else typed_amount("--limit", limit), seed, cache)
        whole = run_risk(study, out, chosen, request, engine, not no_report)
    raise typer.Exit(0 if whole else 3)


@app.command()
def report(
    folder: Folder,
    lang: LanguageOfResult = None,
    building: Buildings = None,
    every: Annotated[bool, Option("--all", help="Every building, however many.")] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Write the reports and the workbook of a result."""
    from crackcost.commands.documents import run_report

    language.choose(lang)
    run_report(folder, lang, building, every, jobs, scheduler)


@app.command()
def compare(
    folder: Folder,
    baseline: Annotated[
        str | None, Option(metavar="SCENARIO", help="A scenario or a group to compare with; else the first.")
    ] = None,
    lang: LanguageOfResult = None,
    building: Buildings = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Compare a result's scenarios, event by event."""
    from crackcost.commands.documents import run_compare

    language.choose(lang)
    run_compare(folder, lang, baseline, building, jobs, scheduler)


@app.command()
def budget(
    folder: Folder,
    limit: Annotated[str, Option(metavar="AMOUNT", help="The sum to spend, in the study's currency.")],
    scenario: Annotated[
        str | None, Option("--scenario", "--group", help="A scenario or a group; else each building's costliest.")
    ] = None,
    lang: LanguageOfResult = None,
    time_limit: Annotated[float, Option(min=0, metavar="SECONDS", help="Then take the best plan found.")] = 5.0,
    with_nonstructural: Annotated[
        bool, Option("--with-nonstructural", help="Pay for non-structural parts too, where their cost is known.")
    ] = False,
) -> None:
    """Choose the buildings that a sum repairs, for the most capacity restored."""
    from crackcost.commands.documents import run_budget

    language.choose(lang)
    run_budget(folder, lang, limit, scenario, time_limit, with_nonstructural)


@app.command()
def claim(
    folder: Folder,
    building: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this school or building, by name or ID; may be repeated.")
    ] = None,
    overhead_rate: Annotated[
        str | None, Option(metavar="RATE", help="Of the direct cost, from the ministry's table: 0.15 or 15%.")
    ] = None,
    subsidy_rate: Annotated[
        str | None, Option(metavar="RATE", help="The state's share, such as 4/5; else 2/3.")
    ] = None,
    administration_rate: Annotated[str | None, Option(metavar="RATE", help="Of the cost of the works.")] = None,
    least_amount: Annotated[
        str | None, Option(metavar="AMOUNT", help="The cost of the works below which a school cannot claim.")
    ] = None,
    lang: LanguageOfResult = None,
) -> None:
    """Draft a public school's claim to the state."""
    from crackcost.commands.documents import run_claim

    language.choose(lang)
    rates = {"overhead_rate": overhead_rate, "subsidy_rate": subsidy_rate, "administration_rate": administration_rate}
    run_claim(folder, lang, building, rates | {"least_amount": least_amount})


@app.command()
def changes(
    old: Annotated[
        Path, Argument(metavar="OLD", help="The earlier result; alone, a folder whose result replaced another.")
    ],
    new: Annotated[Path | None, Argument(metavar="[NEW]", help="The later result.")] = None,
    lang: LanguageOfResult = None,
) -> None:
    """Explain the difference between two results, by building and by cause."""
    from crackcost.commands.documents import run_changes

    language.choose(lang)
    run_changes(old, new, lang)


@app.command()
def explain(
    folder: Folder,
    member: Annotated[str, Option(metavar="ID", help="The member's name.")],
    building: Annotated[str | None, Option(metavar="ID", help="Its building, if several have that member.")] = None,
    scenario: Annotated[str | None, Option(help="Else the one that the building's report shows.")] = None,
    event: Annotated[str | None, Option(help="Else the scenario's last.")] = None,
    direction: Annotated[str | None, Option(help="x or y, for a column loaded both ways; else both.")] = None,
    lang: LanguageOfResult = None,
    pdf: Annotated[bool, Option("--pdf", help="Also write the sheet as a PDF.")] = False,
) -> None:
    """Print one member's calculation, step by step from its section to its cost."""
    from crackcost.commands.explain import run_explain

    language.choose(lang)
    run_explain(folder, lang, member, building, scenario, event, direction, pdf)


@app.command("import")
def import_(
    file: Annotated[Path, Argument(metavar="FILE", help="ST-Bridge, pelicun demands or ETABS story drifts.")],
    out: Annotated[Path, Option(metavar="STUDY", help="The study's folder, new or existing.")],
    force: Annotated[bool, Option("--force", help="Replace tables that the study already has.")] = False,
    lang: Language = None,
) -> None:
    """Add the tables that another program's file holds to a study."""
    from crackcost.commands.importing import import_file

    print("\n".join(import_file(file, out, force, language.choose(lang))))


@app.command()
def record(
    file: Annotated[Path, Argument(metavar="FILE", help="A ground motion.")],
    unit: Annotated[str | None, Option(help="gal, g or m/s2, where the file gives none.")] = None,
    component: Annotated[str | None, Option(help="A name or number; `all` reads lines as one series.")] = None,
    dt: Annotated[float | None, Option("--dt", "--dt-s", help="Time step in s, where the file has none.")] = None,
    as_json: Annotated[bool, Option("--json", help="As JSON.")] = False,
    lang: Language = None,
) -> None:
    """Show what is read from a ground-motion file."""
    from crackcost.commands.record import run_record

    language.choose(lang)
    run_record(file, unit, component, dt, as_json)


class _Output(io.TextIOWrapper):
    """Goes on in silence once its reader has left, as `head` does, so that the run still ends as it should."""

    def write(self, text: str) -> int:
        try:
            super().write(text)
            self.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
        return len(text)


def _nearest_characters(error: UnicodeError) -> tuple[str, int]:
    """For a console that lacks a character: m2 for m², or else its code."""
    assert isinstance(error, UnicodeEncodeError)
    alike = unicodedata.normalize("NFKC", error.object[error.start : error.end]).replace("–", "-")
    return alike.encode("ascii", "backslashreplace").decode(), error.end


def _asked_language(arguments: list[str]) -> str | None:
    """The help is worded before the arguments are parsed."""
    return next((lang for lang in Lang if f" --lang {lang} " in f" {' '.join(arguments)} ".replace("=", " ")), None)


def _word_help(command: Any) -> None:
    for each in (command, *command.params):
        if getattr(each, "help", None):
            each.help = "\n\n".join(looked_up("help", text, language.spoken()) for text in each.help.split("\n\n"))
    for subcommand in getattr(command, "commands", {}).values():
        _word_help(subcommand)
        # Text without spaces cannot be shortened at a word.
        subcommand.short_help = subcommand.help.partition("。")[0] + "。"


def main() -> None:
    codecs.register_error("crackcost.nearest", _nearest_characters)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is not None and stream is getattr(sys, f"__{name}__"):
            setattr(sys, name, _Output(stream.buffer, stream.encoding, "crackcost.nearest"))
    language.choose(_asked_language(sys.argv[1:]))
    command = typer.main.get_command(app)
    if language.spoken() != "en":
        _word_help(command)
    try:
        command(prog_name="crackcost")
    except InputError as error:
        lines = list(map(relay, error.lines))
        more = [say("more_faults", count=len(lines) - _FAULTS_PRINTED)] * (len(lines) > _FAULTS_PRINTED)
        print(*lines[:_FAULTS_PRINTED], *more, say("nothing_written"), sep="\n", file=sys.stderr)
        sys.exit(2)
    except (RunError, OSError) as error:
        file = getattr(error, "filename", None)
        sys.exit(say("could_not_finish", cause=about(file, cause_of(error)) if file else cause_of(error)))
    except MemoryError:
        sys.exit(say("out_of_memory"))
