"""計算例: the single runs behind an expected bill. They are plain numbers, which no sum takes up."""

from crackcost.outputs.workbook.members import scheduled_members
from crackcost.outputs.workbook.schedule import Schedule
from crackcost.outputs.workbook.scope import Scope
from crackcost.outputs.workbook.sheets import Book, Column, Table
from crackcost.outputs.workbook.states import bill_lines, quantities_of
from crackcost.results import Results


def write_examples(book: Book, results: Results, scope: Scope) -> None:
    """Every scenario of the groups, and the members of the one that each building's report draws."""
    groups = scope.cases.loc[scope.cases["is_expected"], ["building", "case", "name", "example", "in_bill"]]
    if scope.is_large or not len(groups):
        return
    say = book.say
    columns = [Column(say("building"), 20), Column(say("building_name"), 30), Column(say("scenario"), 26)]
    columns += [Column(say("rating"), 14, "word"), Column(say("verdict"), 12, "word")]
    table = Table(book, "examples", [*columns, Column(say("example_cost"), 17, "money"), Column(say("remarks"), 26)])
    for run in scope.scenarios.merge(groups).itertuples():
        remark = say("drawn") if run.in_bill and run.scenario == run.example else ""
        damage = [say.term(run.rating), say.term(f"verdict_{run.verdict}")]
        table.add([run.building, run.name, run.scenario, *damage, run.total_cost, remark])
    table.note(say("note_examples"))
    table.close()

    repaired = scope.examples[(scope.examples["direct_cost"] > 0) & ~scope.examples["is_replaced"]]
    members = scheduled_members(results, repaired, quantities_of(bill_lines(results, repaired)))
    if any(members.values()):
        schedule = Schedule(book, results.run["prices"]["items"], members, is_example=True)
        for state in repaired.itertuples():
            schedule.add(state)
        schedule.close()
