"""The documents of `report`, `compare` and `budget`, written into a finished result's folder."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

import pandas as pd

from crackcost.batch import rendering
from crackcost.batch.engines import open_engine
from crackcost.batch.folder import ResultsFolder
from crackcost.batch.staging import Staging
from crackcost.batch.worker import parquet_bytes
from crackcost.budget import Budget
from crackcost.errors import Fault, InputError
from crackcost.groups import with_cases
from crackcost.inputs.tables.cells import identifier
from crackcost.messages import Message
from crackcost.outputs.claim.draft import Draft, draft_claim
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.documents import building_names, building_stems, file_stems, standard_reports
from crackcost.outputs.explain import Sheet
from crackcost.outputs.left_out import LeftOut, stored_faults
from crackcost.outputs.maps import map_files
from crackcost.outputs.portions import ByPortion
from crackcost.outputs.reports.render import Document
from crackcost.outputs.risk.openquake import openquake_files
from crackcost.outputs.risk.workbook import RISK_WORKBOOK, risk_workbook
from crackcost.outputs.screening import marked
from crackcost.outputs.wording import Wording
from crackcost.outputs.workbook import WORKBOOK, estimate_workbook
from crackcost.results import Results
from crackcost.settings import ClaimSettings

# Those that a user's spreadsheet may know by their places. Others follow them.
_BUDGET_COLUMNS = [
    *("building", "total_cost", "funded", "scenario", "group", "last_event", "name", "rating", "verdict", "cost_basis"),
    *("residual_capacity_pct", "floor_area_m2", "priority", "case", "replace_share", "scenarios", "area_assumed"),
    *("benefit", "inventory", "screening_estimate", "why_unfunded", "shortfall", "counted_cost", "nonstructural_cost"),
]


def known_buildings(results: Results, wanted: Iterable[str]) -> list[str]:
    known = building_names(results)
    names = [identifier(name) for name in wanted]
    faults = []
    for name in names:
        if name in LeftOut.of(results.run).not_rc:
            faults.append(Fault("--building", Message("left_out_not_rc"), value=name))
        elif name in results.run["buildings_missing"]:
            faults.append(Fault("--building", Message("left_out_faulty"), value=name))
        elif name not in known:
            choices = get_close_matches(name, known) or known[:10]
            faults.append(Fault("--building", Message("no_such_result_building", choices=choices), value=name))
    if faults:
        raise InputError(faults)
    return names


def comparable_buildings(results: Results, baseline: str | None) -> list[str]:
    scenarios = with_cases(results.scenarios)
    has_baseline = (scenarios["scenario"] == baseline) | (scenarios["group"] == baseline) | (baseline is None)
    return list(scenarios["building"][has_baseline].unique())


def error_file(results: Results, lang: str = "en") -> dict[str, bytes]:
    if not LeftOut.of(results.run).faulty:
        return {}
    errors = results.errors.astype({"row": "Int64"}).drop(columns="values", errors="ignore")
    problems = [fault.problem.worded(lang) for fault in stored_faults(results.errors)]
    return {"errors.csv": csv_bytes(errors.assign(problem=problems))}


def stage_tables(results: Results, staging: Staging) -> list[str]:
    """Of a result that was made in one piece. Returns the names of the files beside the tables."""
    staging.discard()
    for name, table in results.stored_tables():
        staging.save_table(name, parquet_bytes(table))
    beside = error_file(results, results.lang)
    for name, content in beside.items():
        staging.write(staging.folder / name, content)
    return list(beside)


@dataclass
class Writer:
    """`written` gathers the names of the files, relative to the folder."""

    folder: ResultsFolder
    results: Results
    lang: str
    warn: Callable[[str], None]
    progress: Callable[[int, int], None] = lambda done, total: None
    jobs: int = 1
    scheduler: str | None = None
    written: list[str] = field(default_factory=list)

    def report(self, buildings: Iterable[str] | None = None, every: bool = False) -> None:
        results, lang = self.results, self.lang
        if results.is_of_risk and not (buildings or every):
            for write in (self.risk_report, self.risk_workbook, self.openquake):
                write()
            return
        tasks = standard_reports(results, lang, known_buildings(results, buildings) if buildings else None)
        if every:
            tasks |= standard_reports(results, lang, building_names(results))
        self._render(tasks)
        if buildings:
            return
        self.maps()
        self._workbook()

    def risk_report(self) -> None:
        from crackcost.outputs.risk.report import risk_report

        self._save_report("risk", risk_report(self.results, self.lang))

    def risk_workbook(self) -> None:
        self.written += self.folder.save_documents({RISK_WORKBOOK: risk_workbook(self.results, self.lang)}, self.lang)

    def openquake(self) -> None:
        self.folder.save(files := openquake_files(self.results))
        self.written += files

    def portfolio(self) -> None:
        self._render({"portfolio": ("portfolio_report", self.lang)})

    def maps(self) -> None:
        self.written += self.folder.save_documents(map_files(self.results, self.lang), self.lang)

    def explain(self, sheet: Sheet) -> None:
        from crackcost.outputs.explain.document import sheet_document

        buildings, sections = (
            building_stems(self.results),
            ByPortion(self.results).table("sections", [sheet.building], ["member"]),
        )
        members = file_stems(dict.fromkeys(sections["member"]))
        # No stem has a dot, so no two members of a study share a file.
        of_building = f"{buildings[sheet.building]}." if len(buildings) > 1 else ""
        self._save_report(f"explain-{of_building}{members[sheet.member]}", sheet_document(sheet))

    def _workbook(self) -> None:
        name = self.folder.name_in(WORKBOOK, self.lang)
        if self.folder.is_users(name):
            self.warn(Message("workbook_edited", path=self.folder.path / name))
        else:
            self.written += self.folder.save_documents(
                {WORKBOOK: estimate_workbook(self.results, self.lang)}, self.lang
            )

    def compare(self, table: pd.DataFrame, baseline: str | None, buildings: list[str]) -> None:
        stems, groups = building_stems(self.results), self.results.groups
        self._render(
            {f"comparison-{stems[name]}": ("comparison_report", name, self.lang, baseline) for name in buildings}
        )
        self._save_tables({"comparison.csv": table} | ({"groups.csv": marked(groups)} if len(groups) else {}))

    def budget(self, budget: Budget) -> None:
        self._render({"budget": ("portfolio_report", self.lang, budget)})
        table = marked(budget.table)
        self._save_tables({"budget.csv": table[[*_BUDGET_COLUMNS, *table.columns.drop(_BUDGET_COLUMNS)]]})

    def claim(self, terms: ClaimSettings, buildings: list[str] | None) -> Draft:
        from crackcost.outputs.claim.report import claim_report
        from crackcost.outputs.claim.workbook import claim_workbook

        draft = draft_claim(self.results, terms, buildings)
        self.written += self.folder.save_documents({"claim.xlsx": claim_workbook(draft, self.lang)}, self.lang)
        stems = file_stems(school.name for school in draft.schools)
        for done, school in enumerate(draft.schools, 1):
            self._save_report(f"claim-{stems[school.name]}", claim_report(draft, school, self.lang))
            self.progress(done, len(draft.schools))
        return draft

    def changes(self, earlier: Results) -> pd.DataFrame:
        from crackcost.outputs.changes import causes, report

        old, new = causes.side_of(earlier), causes.side_of(self.results)
        table, say = causes.changes_table(old, new), Wording(self.lang, self.results.run["prices"]["currency"])
        self._save_report("changes", report.changes_report(old, new, table, self.lang))
        self._save_tables({"changes.csv": report.for_spreadsheet(table, say)})
        return table

    def _save_report(self, stem: str, document: Document) -> None:
        for warning in document.warnings:
            self.warn(warning)
        self.written += self.folder.save_documents({f"reports/{stem}{document.suffix}": document.content}, self.lang)

    def _render(self, tasks: rendering.Tasks) -> None:
        with open_engine(rendering.__name__, self.jobs if len(tasks) > 1 else 1, self.scheduler) as engine:
            for done, (name, content) in enumerate(rendering.reports_of(self.results, tasks, engine, self.warn), 1):
                self.written += self.folder.save_documents({name: content}, self.lang)
                self.progress(done, len(tasks))

    def _save_tables(self, tables: dict[str, pd.DataFrame]) -> None:
        self.folder.save({name: csv_bytes(table) for name, table in tables.items()})
        self.written += tables
