"""`crackcost assess` and `demo`."""

import sys
from pathlib import Path

from crackcost.batch.engines import Engine
from crackcost.batch.folder import open_folder
from crackcost.batch.plan import plan
from crackcost.batch.rendering import reports_of
from crackcost.batch.resumable import stage
from crackcost.commands import console
from crackcost.errors import Fault, InputError
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.documents import BUILDING_REPORTS_UP_TO, standard_reports
from crackcost.outputs.workbook import WORKBOOK, estimate_workbook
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
) -> bool:
    """Whether every building was assessed."""
    study, job, shares = plan(source, None, samples, seed, chunk_size)
    if source.is_dir() and out.resolve() == source.resolve():
        raise InputError(Fault(str(out), "the results would be taken for the study's tables. Choose another --out."))
    with open_folder(out) as folder:
        folder.check_free()
        staging = folder.staging
        with console.progress_bar("Buildings") as progress:
            results = stage(study, job, shares, staging, engine, progress)
        del study
        names = []
        if with_reports or results.run["buildings"] <= _WORKBOOK_WITHOUT_REPORTS_UP_TO:
            names.append(WORKBOOK)
            staging.write(staging.folder / names[-1], estimate_workbook(results, lang))
        if results.run["buildings_missing"]:
            names.append("errors.csv")
            staging.write(staging.folder / names[-1], csv_bytes(results.errors.astype({"row": "Int64"})))
        tasks = standard_reports(results, lang) if with_reports else {}
        with console.progress_bar("Reports") as progress:
            for done, (name, content) in enumerate(
                reports_of(results, tasks, _HERE if engine.is_remote else engine, console.warn), 1
            ):
                staging.write(staging.folder / name, content)
                names.append(name)
                progress(done, len(tasks))
        folder.publish(results.run | {"lang": lang})
        _summarise(Results.open(out))
        console.print_written(folder, names)
    if WORKBOOK not in names:
        print(f"For the workbook and the portfolio report: crackcost report {out}")
    if with_reports and results.run["buildings"] > BUILDING_REPORTS_UP_TO:
        print(f"For a building's report: crackcost report {out} --building ID (or --all)")
    return not results.run["buildings_missing"]


def _summarise(results: Results) -> None:
    several = results.run["buildings"] > 1 or bool(results.run["buildings_missing"])
    console.print_some(console.notice_lines(results.notices, several), "in notices.parquet.")
    if defaults := len(results.table("defaults", columns=["cases"])):
        print(f"{defaults:,} defaults stand in for empty cells: see the report, or `crackcost check`.")

    def total(row: dict[str, float]) -> str:
        text = console.money(row["total_cost"], results)
        if "total_cost_p10" in row:
            text += f" (P10 {row['total_cost_p10']:,.0f}, P90 {row['total_cost_p90']:,.0f})"
        if row.get("total_cost_with_nonstructural", 0) > row["total_cost"]:
            text += f", {row['total_cost_with_nonstructural']:,.0f} with non-structural parts"
        return text

    scenarios = results.scenarios[results.scenarios["group"] == ""]
    lines = console.group_lines(results) + [
        f"{row['building']}, {row['scenario']}: {total(row)}; damage {row['rating']}, verdict {row['verdict']}"
        for row in scenarios.head(console.ROWS_PRINTED).to_dict("records")
    ]
    console.print_some(lines + [""] * (len(scenarios) + len(results.groups) - len(lines)), "in the result tables.")
    if several:
        sums = results.groups.groupby("group", sort=False)["total_cost_mean"].sum()
        lines = [f"Total, group {name}: a mean of {console.money(mean, results)}" for name, mean in sums.items()]
        alone = results.portfolio[results.portfolio["group"] == ""]
        lines += [f"Total, {row['scenario']}: {total(row)}" for row in alone.to_dict("records")]
        console.print_some([line + console.missing_note(results) for line in lines], "in portfolio.parquet.")
    for row in (
        results.errors.head(console.ROWS_PRINTED).astype(object).where(results.errors.notna(), None).to_dict("records")
    ):
        fault = Fault(**(row | {"row": row["row"] and int(row["row"])}))
        print(f"Left out, {fault.building}: {fault}", file=sys.stderr)
