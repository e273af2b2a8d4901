"""`crackcost assess` and `demo`."""

from pathlib import Path

from crackcost.batch.curve_store import chosen_folder
from crackcost.batch.documents import error_file
from crackcost.batch.engines import Engine
from crackcost.batch.folder import check_apart, open_folder
from crackcost.batch.plan import plan
from crackcost.batch.rendering import reports_of, workbook_of
from crackcost.batch.resumable import ProgressBar, stage
from crackcost.commands import console
from crackcost.commands.language import say
from crackcost.commands.summary import summarise
from crackcost.messages import Message
from crackcost.outputs.documents import BUILDING_REPORTS_UP_TO, standard_reports
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.maps import map_files
from crackcost.outputs.workbook import WORKBOOK
from crackcost.results import Results

_HERE = Engine()
_WORKBOOK_WITHOUT_REPORTS_UP_TO = 500  # buildings


def run_assess(
    source: Path,
    out: Path,
    lang: str,
    with_reports: bool = True,
    samples: int = 0,
    seed: int = 0,
    chunk_size: int | None = None,
    engine: Engine = _HERE,
    cache: Path | None = None,
    progress_bar: ProgressBar = console.progress_bar,
    with_workbook: bool = True,
) -> bool:
    """Whether no building was faulty. Those that are not of RC are left out too, but nothing is wrong with them."""
    study, job, shares = plan(source, None, samples, seed, chunk_size)
    check_apart(source, out)
    with open_folder(out) as folder:
        folder.check_free()
        staging = folder.staging
        results = stage(study, job, shares, staging, engine, chosen_folder(cache, study.folder), progress_bar)
        del study
        has_workbook = with_workbook and (with_reports or results.run["buildings"] <= _WORKBOOK_WITHOUT_REPORTS_UP_TO)
        workbook = engine.start_locally(workbook_of, results.run, staging.folder, lang) if has_workbook else None
        names = [WORKBOOK] if workbook else []
        for name, content in (map_files(results, lang) | error_file(results, lang)).items():
            names.append(name)
            staging.write(staging.folder / name, content)
        tasks = standard_reports(results, lang) if with_reports else {}
        with progress_bar(Message("progress_reports")) as progress:
            for done, (name, content) in enumerate(reports_of(results, tasks, engine, console.warn), 1):
                staging.write(staging.folder / name, content)
                names.append(name)
                progress(done, len(tasks))
        if workbook:
            staging.write(staging.folder / WORKBOOK, workbook())
        folder.publish(results.run | {"lang": lang})
        summarise(Results.open(out))
        console.print_written(folder, names)
    if WORKBOOK not in names:
        print(say("for_the_workbook", folder=out))
    if with_reports and results.run["buildings"] > BUILDING_REPORTS_UP_TO:
        print(say("for_a_building_report", folder=out))
    return not LeftOut.of(results.run).faulty
