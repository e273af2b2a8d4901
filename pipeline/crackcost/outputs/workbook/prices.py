"""単価表: the one place where each unit price and each fixed rate stands."""

from typing import Any

from crackcost.outputs.contract import OVERHEADS
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table
from crackcost.outputs.workbook.words import Item

_PRICE = 3


class Prices:
    """`cells` is by item, and lacks the lump sums. `rates` has the tax, and the overheads if they are flat."""

    def __init__(self, book: Book, run: dict[str, Any]) -> None:
        say, costs = book.say, run["settings"]["costs"]
        self.items: list[Item] = run["prices"]["items"]
        self.cells: dict[int, Formula] = {}
        self.rates: dict[str, Formula] = {}
        columns = [Column(say("name"), 40), Column(say("specification"), 27), Column(say("unit"), 7, "word")]
        table = Table(book, "prices", [*columns, Column(say("unit_price"), 13, "money"), Column(say("source"), 56)])
        for at, item in enumerate(self.items):
            # A new building's price by area would change nothing: the bill holds a replacement as a lump sum.
            if item["unit"] != "sum" and not item["method"].startswith("rebuild_"):
                price = Styled(item["unit_price"], book.styles.of_price(item["unit_price"]), "entry")
                source = say.shared.source(item)
                source = say("indicative", source) if item["shipped"] else source
                table.add([say.item_name(item), say.specification(item), say.term(item["unit"]), price, source])
                self.cells[at] = table.cell(_PRICE, item["unit_price"])
        table.heading(say("rates"))
        for name in [*OVERHEADS * (costs["overheads"] == "flat"), "tax"]:
            table.add(
                [
                    say("tax_rate") if name == "tax" else say("rate_of", say(name)),
                    None,
                    None,
                    Styled(costs[f"{name}_rate"], "rate", "entry"),
                ]
            )
            self.rates[name] = table.cell(_PRICE, costs[f"{name}_rate"])
        table.close()
