"""`crackcost risk`."""

from pathlib import Path

from crackcost.batch.documents import Writer, stage_tables
from crackcost.batch.engines import Engine
from crackcost.batch.folder import check_apart, open_folder
from crackcost.batch.resumable import ProgressBar
from crackcost.batch.risk import Request, risk_of
from crackcost.commands import console
from crackcost.commands.language import say
from crackcost.messages import Message
from crackcost.outputs.documents import is_stock
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.risk.summary import summary_lines
from crackcost.results import Results


def run_risk(
    source: Path,
    out: Path,
    lang: str,
    request: Request,
    engine: Engine,
    with_documents: bool = True,
    progress_bar: ProgressBar = console.progress_bar,
) -> bool:
    """Whether no building was faulty."""
    check_apart(source, out)
    with open_folder(out) as folder:
        folder.check_free(for_risk=True)
        staging = folder.staging
        # The curves are most of the work, so an interrupted run finds them again.
        results, _ = risk_of(source, request, engine, staging.root / "curves", progress_bar)
        results.run["lang"] = lang
        written = stage_tables(results, staging)
        folder.publish(results.run)
        _summarise(results)
        if with_documents:
            with progress_bar(Message("progress_reports")):
                Writer(folder, results, lang, console.warn, written=written).report()
        console.print_written(folder, written)
    if not with_documents:
        print(say("for_the_workbook", folder=out))
    return not LeftOut.of(results.run).faulty


def _summarise(results: Results) -> None:
    console.print_some(
        console.notice_lines(results.notices, is_stock(results), 1), "more_in_file", file="notices.parquet"
    )
    print(*summary_lines(results, console.wording(results)), sep="\n")
    console.print_left_out(results)
