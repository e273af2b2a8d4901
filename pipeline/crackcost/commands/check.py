"""`crackcost check`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from crackcost.batch.job import Job
from crackcost.batch.plan import plan
from crackcost.batch.worker import assess_part, read_part
from crackcost.commands import console
from crackcost.commands.language import say, spoken
from crackcost.commands.ledger_reading import print_doubts, print_reading
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.cutting import Share, parts_of
from crackcost.inputs.study.risk_study import RiskStudy, UndamagedStudy
from crackcost.inputs.study.study import Study
from crackcost.inputs.study.understood import Understood, understood
from crackcost.messages import Message, choice_name, column_name
from crackcost.outputs.plain_words import default_value, source_text
from crackcost.outputs.tables.accounts import notices_table

_LEDGER_ROWS_SHAKEN = 20


class Checked(NamedTuple):
    """`faults` are those of single buildings. One of the whole study raises InputError instead."""

    ledger: Understood | None
    faults: list[Fault]
    notices: pd.DataFrame
    defaults: Counter[tuple[str, ...]]  # by table, column, kind, value and source
    buildings: int
    members: int
    events: int
    of_risk: list[Fault]  # of the hazard and the retrofits, which keep no assessment from running


def _planned(source: Path) -> tuple[Study, Job, list[Share]]:
    """A study with a hazard curve needs no earthquake."""
    try:
        return plan(source, None, 0, 0, None)
    except InputError as error:
        if not any(fault.code == "study_is_of_risk" for fault in error.faults):
            raise
    return plan(source, None, 0, 0, None, UndamagedStudy)


def checked(source: Path, progress: Callable[[int, int], None]) -> Checked:
    """Runs the stages too, since some faults and most notices only show there; but a large ledger is not shaken."""
    study, job, shares = _planned(source)
    ledger = understood(study, parts_of(study, shares)) if study.has_ledger else None
    faults: list[Fault] = []
    events = 0
    notices = [notices_table(study.notices).to_pandas()]
    defaults: Counter[tuple[str, ...]] = Counter()
    is_generated = study.rows.per_building("members") == 0
    for share, part in zip(shares, parts_of(study, shares), strict=True):
        if is_generated[share.buildings.start] and is_generated.sum() > _LEDGER_ROWS_SHAKEN:
            outcome, count = read_part(part)
        else:
            outcome = assess_part(part, replace(job, integrates=False))
            count = len(outcome.tables.get("buildings", ()))
        faults, events = faults + outcome.faults, events + count
        if outcome.tables:
            notices.append(outcome.tables["notices"].to_pandas())
            for row in outcome.tables["defaults"].to_pylist():
                if row["table"] != "members" or not is_generated[share.buildings.start]:  # nobody left those empty
                    defaults[row["table"], row["column"], row["kind"], row["value"], row["source"]] += row["cases"]
        progress(share.buildings.stop, len(study.buildings))
    of_risk: list[Fault] = []
    if "hazard" in study.of_risk:
        with_options = RiskStudy(source)
        of_risk = with_options.faults or with_options.without_hazard
        notices.append(
            notices_table(
                [each for each in with_options.notices if each.code.startswith(("hazard", "retrofit"))]
            ).to_pandas()
        )
    told, members = pd.concat(notices).drop_duplicates(), len(study.tables.get("members", ()))
    return Checked(ledger, faults, told, defaults, len(study.buildings), members, events, of_risk)


def default_lines(defaults: Counter[tuple[str, ...]], lang: str) -> list[str]:
    lines = []
    for (table, column, kind, value, origin), cases in sorted(defaults.items()):
        where = {"table": table, "column": column_name(table, column, lang)}
        whose = Message("in_brackets", text=choice_name(kind, lang)) if kind else ""
        what = {"value": default_value(column, value, lang), "count": cases, "source": source_text(origin, lang)}
        lines.append(Message("default_used", kind=whose, **where, **what).worded(lang))
    return lines


def run_check(source: Path) -> None:
    with console.progress_bar(Message("progress_buildings")) as progress:
        found = checked(source, progress)
    told = found.notices
    if found.ledger:
        print_reading(found.ledger)
        told = print_doubts(found.ledger, told)
    console.print_some(console.notice_lines(told, found.buildings > 1), "more_notices")
    if found.faults or found.of_risk:
        raise InputError([*found.faults, *found.of_risk])
    for line in default_lines(found.defaults, spoken()):
        print(line)
    print(say("no_faults", buildings=found.buildings, members=found.members, events=found.events))
