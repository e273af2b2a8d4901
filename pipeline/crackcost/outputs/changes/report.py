"""The changes in words, for the terminal and as a PDF."""

import pandas as pd

from crackcost.outputs.changes.causes import CAUSES
from crackcost.outputs.changes.inputs import Side, changed_files, changed_settings
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.plain_words import setting_name, setting_value, without_folders
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import BLUE, SERIES, Bar, BarChart, Card, DataTable, segments, styled
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.wording import Wording, some

_BUILDINGS_SHOWN = 60
_RED = SERIES[4]


def signed(amount: float, say: Wording) -> str:
    return f"{say.change(amount)} {say.term(say.currency)}"


def cause_lines(table: pd.DataFrame, say: Wording) -> list[str]:
    before, after, difference = (table[name].sum() for name in ("old_cost", "new_cost", "difference"))
    lines = [say("changes_from_to", say.money(before), say.money(after), signed(difference, say))]
    for cause in (cause for cause in CAUSES if table[cause].any()):
        amount = say("changes_in_buildings", signed(table[cause].sum(), say), (table[cause] != 0).sum())
        lines.append(f"  {say(f'changes_{cause}')}: {amount}")
    return lines + _remarks(table, say)


def _remarks(table: pd.DataFrame, say: Wording) -> list[str]:
    parts, mixed = table["nonstructural_difference"].sum(), (table["not_told_apart"] != "").sum()
    remarks = (
        [say("changes_of_parts", signed(parts, say), signed(parts + table["difference"].sum(), say))] if parts else []
    )
    for key, column in (("changes_added", "old_case"), ("changes_removed", "new_case")):
        if len(names := table["building"][table[column] == ""]):
            remarks.append(say(key, some(list(names))))
    return remarks + ([say("changes_mixed", mixed)] if mixed else [])


def for_spreadsheet(table: pd.DataFrame, say: Wording) -> pd.DataFrame:
    """In Japanese with Japanese headers; in English with those that docs/changes.md lists."""
    if say.lang == "en":
        return table
    worded = table.assign(not_told_apart=[_causes_text(each, say) for each in table["not_told_apart"]])
    return worded.rename(columns=lambda name: say(name if name in ("building", "name") else f"changes_{name}"))


def _causes_text(causes: str, say: Wording) -> str:
    return say.listed(say(f"changes_{cause}") for cause in causes.split())


def changes_report(old: Side, new: Side, table: pd.DataFrame, lang: str) -> Document:
    return render(*changes_page(old, new, table, lang))


def changes_page(old: Side, new: Side, table: pd.DataFrame, lang: str) -> Page:
    results, say = new.results, common.wording_for(new.results, lang)
    context = common.page(results, say, "changes_title", None, results.run["study"], pd.DataFrame({"item": []}))
    sums = table[list(CAUSES)].sum()
    bars = [
        Bar(
            say(f"changes_{cause}"),
            segments([abs(amount)], [_RED if amount > 0 else BLUE], sums.abs().max()),
            say.change(amount),
        )
        for cause, amount in sums.items()
    ]
    sides = (("old_cost", old.results.run), ("new_cost", results.run))
    context |= {
        "leading_cautions": list(dict.fromkeys([*context["leading_cautions"], *leading_cautions(old.results, say)])),
        "headline": Card(say("changes_headline"), signed(table["difference"].sum(), say)),
        "cards": [
            Card(say(f"changes_{name}"), say.money(table[name].sum()), [f"{run['created'][:16].replace('T', ' ')} UTC"])
            for name, run in sides
        ]
        + [Card(say("changes_buildings"), f"{table[list(CAUSES)].any(axis=1).sum():,} / {len(table):,}")],
        "remarks": _remarks(table, say),
        "alerts": [],
        "cautions": [say("changes_note")],
        "notices": [],
        "notices_on_figures": 0,
        "bars": BarChart(bars, [(say("changes_up"), _RED), (say("changes_down"), BLUE)]),
        "inputs": _inputs(old, new, say),
        "buildings": _buildings(table, say),
    }
    return Page("changes.html", context)


def _inputs(old: Side, new: Side, say: Wording) -> list[str]:
    runs, lines = (old.results.run, new.results.run), []
    if files := changed_files(*runs):
        lines.append(say("changes_files", some([without_folders(name, say.lang) for name in files], 10)))
    for name, values in changed_settings(*runs).items():
        section, key = name.split(".")
        before, after = ("–" if value is None else setting_value(section, key, value, say.lang) for value in values)
        lines.append(f"{setting_name(section, key, say.lang)}: {before} → {after}")
    if len(set(versions := [run["crackcost_version"] for run in runs])) > 1:
        lines.append(f"crackcost {' → '.join(versions)}")
    return lines


def _buildings(table: pd.DataFrame, say: Wording) -> DataTable:
    causes = [cause for cause in CAUSES if table[cause].any()]
    changed = table[table[causes].any(axis=1)].sort_values("difference", key=abs, ascending=False, kind="stable")
    rows = [
        [
            (row["name"] if row["name"].startswith(row["building"]) else f"{row['building']} {row['name']}")
            + (say("changes_also", _causes_text(row["not_told_apart"], say)) if row["not_told_apart"] else ""),
            *(say.amount(row[name]) for name in ("old_cost", "new_cost")),
            *(say.change(row[name]) for name in ("difference", *causes)),
        ]
        for row in changed.head(_BUILDINGS_SHOWN).to_dict("records")
    ]
    heads = styled("number", *(say(f"changes_{name}") for name in ("old_cost", "new_cost", "difference", *causes)))
    more = say("changes_more", f"{len(changed) - len(rows):,}") if len(changed) > len(rows) else ""
    return DataTable([(say("building"), "text"), *heads], rows, more=more)
