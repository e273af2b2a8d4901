"""claim.xlsx. Every amount is a formula, so that a measured quantity or a rate can be typed in."""

import io
import math

import xlsxwriter

from crackcost.outputs import contract
from crackcost.outputs.bases import bases_by_item
from crackcost.outputs.claim import contents
from crackcost.outputs.claim.draft import Block, Draft, School
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.workbook.assemble import EXCEL_ROWS
from crackcost.outputs.workbook.breakdown import AMOUNT, amount_formula, bill_columns, lump_sum, quantity_kind, sum_line
from crackcost.outputs.workbook.sheets import Book, Column, Formula, Styled, Table, added
from crackcost.outputs.workbook.styles import Styles
from crackcost.outputs.workbook.words import Words

_SUMMED = ("works_cost", "administration", "claimed", "state_share", "owner_share")


def claim_workbook(draft: Draft, lang: str) -> bytes:
    say, stream = Words(lang, draft.results.run["prices"]["currency"]), io.BytesIO()
    subject = draft.schools[0].name if len(draft.schools) == 1 else draft.results.run["study"]
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as file:
        book = Book(file, say, Styles(file, say), EXCEL_ROWS, subject, say("claim_draft"))
        summary = Table(
            book,
            "claim",
            [Column(say("claim_school"), 40), *(Column(say(f"claim_{name}"), 18, "money") for name in _SUMMED)],
        )
        bill = _Bill(book, draft)
        _write_summary(summary, draft, [bill.add(school) for school in draft.schools], say)
        bill.close()
        _write_lists(book, draft)
    return stream.getvalue()


def _write_summary(table: Table, draft: Draft, cells: list[dict[str, Formula]], say: Words) -> None:
    results, shared = draft.results, say.shared
    leading = (leading_cautions(results, shared, block.state["building"]) for block in draft.blocks)
    for caution in dict.fromkeys(text for texts in leading for text in texts):
        table.alert(caution)
    table.alert(say("claim_is_draft"))
    first = table.mark()
    for school, own in zip(draft.schools, cells, strict=True):
        table.add([school.name, *(own[name] for name in _SUMMED)])
    totals = [table.sum(at, first, math.fsum(own[name].value for own in cells)) for at, name in enumerate(_SUMMED, 1)]
    table.add([say("total"), *totals], "heading")
    issued = results.run["settings"].get("documents", {})
    facts = [f"{say(key)}: {issued[key]}" for key in ("department", "author") if issued.get(key)]
    table.note(say.joined(*facts, f"{say('date')}: {results.run['created'][:10]}"))
    measured = [
        f"{school.name}: {text}" for school in draft.schools if (text := contents.measured_sentence(school, shared))
    ]
    for text in (
        *contents.alerts(draft, draft.schools, shared),
        *measured,
        *contents.notes(draft, draft.schools, shared),
    ):
        table.note(f"・{text}")
    for text in contents.warnings(draft, draft.schools, shared):
        table.note(f"・{text}")
    table.close()


class _Bill:
    def __init__(self, book: Book, draft: Draft) -> None:
        self._draft, self._styles, self._say = draft, book.styles, book.say
        say, terms = book.say, draft.terms
        self.table = Table(book, "claim_bill", bill_columns(say))
        rates = Table(
            book, "claim_terms", [Column(say("name"), 44), Column(say("value"), 16, "rate"), Column(say("remarks"), 70)]
        )
        given = {
            "overhead_rate": terms.overhead_rate,
            "tax_rate": draft.results.run["settings"]["costs"]["tax_rate"],
            "administration_rate": terms.administration_rate,
            "least_amount": terms.least_amount,
            "subsidy_rate": draft.subsidy_rate,
        }
        self._terms = {}
        for name, value in given.items():
            cell = Styled(value, "money" if name == "least_amount" else "rate", "entry")
            rates.add([say(f"claim_{name}"), cell, say("claim_type_it") if value is None else ""])
            self._terms[name] = rates.cell(1, value or 0)
        rates.close()

    def _line(self, name: str, amount: Formula, look: str = "", rate: str = "") -> Formula:
        say, remark = self._say, Styled(self._terms[rate], "remark_rate") if rate else ""
        self.table.add(sum_line(name, amount) if look else lump_sum(say, name, amount, remark=remark), look)
        return self.table.cell(AMOUNT, amount.value)

    def _times(self, base: Formula, rate: str, value: float) -> Formula:
        return Formula(amount_formula(base.text, self._terms[rate].text, self._say.decimals), value)

    def add(self, school: School) -> dict[str, Formula]:
        """Returns the cells of the summary."""
        say, amounts = self._say, school.amounts
        self.table.heading(contents.title_of(school, self._draft.results, say.shared))
        repaired = [self._add_block(block) for block in school.blocks if not block.is_replaced]
        self.table.keep_together(10)
        direct = self._line(say("direct_cost"), added(repaired), "strong")
        overheads = self._times(direct, "overhead_rate", amounts.overheads)
        before = added([direct, self._line(say("claim_overheads"), overheads, rate="overhead_rate")])
        step = contract.PRICE_STEP_JPY
        cut = "0" if say.decimals else f"-IF({before.text}<{step},0,MOD({before.text},{step}))"
        odd = self._line(say("claim_cut"), Formula(cut, amounts.price - before.value))
        price = self._line(say("price"), added([before, odd]), "strong")
        tax = self._line(say("tax"), self._times(price, "tax_rate", amounts.tax), rate="tax_rate")
        replaced = [self._add_block(block) for block in school.blocks if block.is_replaced]
        works = self._line(say("claim_works_cost"), added([price, tax, *replaced]), "strong")
        charge = self._times(works, "administration_rate", amounts.administration)
        administration = self._line(say("claim_administration"), charge, rate="administration_rate")
        claimed = self._line(say("claim_claimed"), added([works, administration]), "heading")
        share = self._times(claimed, "subsidy_rate", amounts.state_share)
        share = share._replace(text=f"IF({works.text}<{self._terms['least_amount'].text},0,{share.text})")
        borne = self._line(say("claim_state_share"), share, rate="subsidy_rate")
        rest = self._line(say("claim_owner_share"), Formula(f"{claimed.text}-{borne.text}", amounts.owner_share))
        return dict(zip(_SUMMED, (works, administration, claimed, borne, rest), strict=True))

    def _add_block(self, block: Block) -> Formula:
        say, table, items = self._say, self.table, self._draft.results.run["prices"]["items"]
        table.keep_together(len(block.lines) + 2)
        table.add([block.label, say("claim_example") if block.is_example else ""], "strong")
        first, bases = table.mark(), bases_by_item(block.repairs, block.bill, say.shared)
        for line in block.lines:
            item, row = items[line.item], table.next_row()
            kind = "count" if item["unit"] == "sum" else quantity_kind(line.quantity, item["unit"])
            table.add(
                [
                    *(Styled(say.item_name(item), "indented"), say.specification(item)),
                    *(Styled(line.quantity, kind, "entry"), say.term(item["unit"])),
                    Styled(line.unit_price, self._styles.of_price(line.unit_price), "entry"),
                    *(Formula(amount_formula(f"C{row}", f"E{row}", say.decimals), line.amount), bases[line.item]),
                ]
            )
        table.add([Styled(say("subtotal"), "word"), *[None] * 4, table.sum(AMOUNT, first, block.amount)])
        return table.cell(AMOUNT, block.amount)

    def close(self) -> None:
        self.table.note(self._say("basis_note"))
        self.table.close()


def _write_lists(book: Book, draft: Draft) -> None:
    say, results = book.say, draft.results

    def table(key: str, **widths: int) -> Table:
        return Table(
            book,
            key,
            [Column(say(name), width, "money" if name == "amount" else "text") for name, width in widths.items()],
        )

    work = table("claim_marks", claim_number=6, storey=8, member=14, form_place=20, claim_methods=80, form_photo=18)
    photographs = table("claim_photographs", form_photo=16, storey=8, member=14, form_place=20, claim_shows=70)
    to_measure = table("claim_measure", name=40, quantity=16, amount=16, member=70)
    for block in (block for block in draft.blocks if block.lines or len(block.inspections)):
        marks = contents.marks(block, results, say.shared)
        rows = [
            [
                str(mark.number),
                mark.storey_label,
                mark.member,
                ", ".join(mark.places),
                "\n".join(mark.work),
                mark.photos,
            ]
            for mark in marks
        ]
        for sheet, own in (
            (work, rows),
            (photographs, contents.photographs(block, results, say.shared)),
            (to_measure, contents.to_measure(block, results, say.shared)),
        ):
            if own:
                sheet.heading(block.label)
            for row in own:
                sheet.add(row)
        if lacking := contents.without_photographs(marks, say.shared):
            photographs.note(f"{block.label}: {lacking}")
    to_measure.note(say("claim_measure_how"))
    for sheet in (work, photographs, to_measure):
        sheet.close()
