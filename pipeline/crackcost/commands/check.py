"""`crackcost check`."""

from collections import Counter
from pathlib import Path

import pandas as pd

from crackcost.batch.plan import plan
from crackcost.batch.worker import assess_part
from crackcost.commands import console
from crackcost.errors import InputError
from crackcost.outputs.tables.accounts import notices_table


def run_check(source: Path) -> None:
    """Runs the stages too, since some faults and most notices only show there."""
    study, job, shares = plan(source, None, 0, 0, None)
    faults, events = [], 0
    notices = [notices_table(study.notices).to_pandas()]
    defaults: Counter[tuple[str, ...]] = Counter()
    with console.progress_bar("Buildings") as progress:
        for share, part in zip(shares, study.parts(shares), strict=True):
            outcome = assess_part(part, job)
            faults += outcome.faults
            if outcome.tables:
                events += len(outcome.tables["buildings"])
                notices.append(outcome.tables["notices"].to_pandas())
                for row in outcome.tables["defaults"].to_pylist():
                    defaults[row["table"], row["column"], row["kind"], row["value"], row["source"]] += row["cases"]
            progress(share.buildings.stop, len(study.buildings))
    console.print_some(console.notice_lines(pd.concat(notices).drop_duplicates(), len(study.buildings) > 1), "notices.")
    if faults:
        raise InputError(faults)
    for (table, column, kind, value, source_text), cases in sorted(defaults.items()):
        print(f"Default: {table}.{column}{f' ({kind})' if kind else ''} = {value}, {cases:,} times ({source_text})")
    members = len(study.tables.get("members", ()))
    print(f"No faults. Buildings: {len(study.buildings):,}; member rows: {members:,}; events: {events:,}.")
