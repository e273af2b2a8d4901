"""数量調書: a row per member and a column per item, by storey and grid line. It gives the bill its quantities."""

import math
from itertools import groupby

from crackcost.outputs.bases import BASES
from crackcost.outputs.workbook.labels import work_heading
from crackcost.outputs.workbook.members import Member
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table, added
from crackcost.outputs.workbook.states import State
from crackcost.outputs.workbook.words import Item

_CLASSES = ("0", "I", "II", "III", "IV", "V")
_FIRST_ITEM = 6


class Schedule:
    """That of an example gives the bill nothing, so it has no cells to change."""

    def __init__(
        self, book: Book, items: list[Item], members: dict[int, list[Member]], is_example: bool = False
    ) -> None:
        say = self._say = book.say
        self._members, self._is_example = members, is_example
        self._used = sorted({item for own in members.values() for member in own for item in member.quantities})
        columns = [Column(say("storey"), 8, "word"), Column(say("grid"), 16), Column(say("member"), 18)]
        columns += [Column(say("kind"), 14, "word"), Column(say("count"), 8, "count")]
        columns += [Column(say("damage_class"), 8, "word")]
        columns += [
            Column(say.item_head(items[at]), 14, "money" if items[at]["unit"] == "sum" else "working")
            for at in self._used
        ]
        columns.append(Column(say("basis"), 14, "word"))
        self.table = Table(book, "example_schedule" if is_example else "schedule", columns)

    def add(self, state: State) -> dict[int, Formula]:
        """One work's members. Returns the total of each item."""
        say, table, members = self._say, self.table, self._members.get(state.Index)
        if not members:
            return {}
        column_of = {item: at for at, item in enumerate(self._used, _FIRST_ITEM)}
        subtotals: dict[int, list[Formula]] = {item: [] for member in members for item in member.quantities}

        def figures(by_item: dict[int, float] | dict[int, Formula], look: str = "") -> list[Styled]:
            return [
                Styled(by_item.get(at), look=look if at in subtotals or self._is_example else "closed")
                for at in self._used
            ]

        table.keep_together(len(members) + len({member.storey for member in members}) + 2)
        heading = say.joined(work_heading(state, say), say("generated_members") if state.is_screening else "")
        table.heading(say("example_of", heading) if self._is_example else heading)
        first = table.mark()
        for _, rows in groupby(members, lambda member: member.storey):
            own, start = list(rows), table.mark()
            storey = own[0].storey_name or say("storey_number", own[0].storey)
            for member in own:
                facts = [storey, member.grid, member.name, say.term(member.role), member.count]
                table.add(
                    [
                        *facts,
                        _CLASSES[member.damage_class],
                        *figures(member.quantities, "" if self._is_example else "entry"),
                        say.joined(*(say.term(f"basis_{basis}") for basis in BASES if basis in member.bases)),
                    ]
                )
            sums = {
                item: table.sum(column_of[item], start, math.fsum(member.quantities.get(item, 0) for member in own))
                for item in subtotals
            }
            table.add([storey, say("storey_sum"), None, None, None, None, *figures(sums)], "strong")
            for item, cells in subtotals.items():
                cells.append(table.cell(column_of[item], sums[item].value))
        if not self._is_example:
            for item in self._used:
                self._guard(column_of[item], first, item in subtotals)
        totals = {item: added(cells) for item, cells in subtotals.items()}
        table.add([None, say("total"), None, None, None, None, *figures(totals)], "heading")
        return {item: table.cell(column_of[item], total.value) for item, total in totals.items()}

    def _guard(self, column: int, since: tuple[int, int], is_billed: bool) -> None:
        """A sum would pass over text in silence, and the bill over an item for which it has no line."""
        rule = {"validate": "decimal", "criteria": ">=" if is_billed else "==", "value": 0}
        self.table.validate(
            column, since, rule | {"error_message": self._say("numbers_only" if is_billed else "no_entry")}
        )

    def close(self) -> None:
        if self._used:
            self.table.note(self._say("note_example_schedule" if self._is_example else "note_schedule"))
        self.table.close()
