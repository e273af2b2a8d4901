"""One school's claim as a PDF."""

from itertools import groupby
from typing import Any

from crackcost.outputs.bases import bases_by_item
from crackcost.outputs.claim import contents
from crackcost.outputs.claim.draft import Block, Draft, School
from crackcost.outputs.claim.plans import plan_of
from crackcost.outputs.member_roles import with_roles
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.bill import measures_of
from crackcost.outputs.reports.figures import Card, DataTable, styled
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_DRAWN = ["member", "direction", "width_mm", "depth_mm", "length_mm", "x_mm", "y_mm", "grid"]


def claim_report(draft: Draft, school: School, lang: str) -> Document:
    return render(*claim_page(draft, school, lang))


def claim_page(draft: Draft, school: School, lang: str) -> Page:
    results, amounts = draft.results, school.amounts
    say, buildings = common.wording_for(results, lang), [block.state["building"] for block in school.blocks]
    cases = say.listed(dict.fromkeys(block.case for block in school.blocks))
    context = common.page(results, say, "claim_title", buildings[0], school.name, school.blocks[0].bill, cases)
    notices = contents.warnings(draft, [school], say)
    rate = say.per_cent(draft.subsidy_rate, 1)
    context |= {
        "leading_cautions": list(
            dict.fromkeys(text for each in buildings for text in leading_cautions(results, say, each))
        ),
        "screening": say("claim_is_draft"),
        "headline": Card(say("claim_claimed"), say.money(amounts.claimed), [contents.title_of(school, results, say)]),
        "cards": [
            Card(say("claim_works_cost"), say.money(amounts.works_cost)),
            Card(say("claim_state_share"), say.money(amounts.state_share), [say("claim_at_rate", rate)]),
            Card(say("claim_owner_share"), say.money(amounts.owner_share)),
        ],
        "measured": contents.measured_sentence(school, say),
        "alerts": contents.alerts(draft, [school], say),
        "cautions": contents.notes(draft, [school], say),
        "notices": notices,
        "notices_on_figures": len(notices),
        "sums": _sums(draft, school, say),
        "blocks": [_block(block, results, say) for block in school.blocks if block.lines],
    }
    return Page("claim.html", context)


def _sums(draft: Draft, school: School, say: Wording) -> DataTable:
    amounts, terms = school.amounts, draft.terms
    rows = [[block.label, "", say.amount(block.amount)] for block in school.blocks if not block.is_replaced]
    strong = []

    def add(key: str, amount: float, rate: float | None = None, has_rate: bool = False) -> None:
        shown = "" if not has_rate else say("claim_empty") if rate is None else say.per_cent(rate)
        rows.append([say(key), shown, say.amount(amount)])

    def add_sum(key: str, amount: float) -> None:
        strong.append(len(rows))
        add(key, amount)

    add_sum("direct_cost", amounts.direct_cost)
    add("claim_overheads", amounts.overheads, terms.overhead_rate, True)
    add("claim_cut", amounts.price - amounts.direct_cost - amounts.overheads)
    add_sum("price", amounts.price)
    add("tax", amounts.tax, draft.results.run["settings"]["costs"]["tax_rate"], True)
    rows += [
        [say("claim_rebuilding", each.label), "", say.amount(each.amount)] for each in school.blocks if each.is_replaced
    ]
    add_sum("claim_works_cost", amounts.works_cost)
    add("claim_administration", amounts.administration, terms.administration_rate, True)
    add_sum("claim_claimed", amounts.claimed)
    add("claim_state_share", amounts.state_share, draft.subsidy_rate, True)
    add("claim_owner_share", amounts.owner_share)
    heads = [(say("item"), "text"), *styled("number", say("claim_rate"), say.in_currency("amount"))]
    return DataTable(heads, rows, strong, widths_pct=(64, 14, 22))


def _block(block: Block, results: Results, say: Wording) -> dict[str, Any]:
    items, bases = results.run["prices"]["items"], bases_by_item(block.repairs, block.bill, say)
    rows = [
        [say.item(item), *measures_of(line, item["unit"], say), say.amount(line.amount), bases[line.item]]
        for line in block.lines
        for item in [items[line.item]]
    ]
    rows.append([say("total" if block.is_replaced else "direct_cost"), "", "", "", say.amount(block.amount), ""])
    heads = [(say("item"), "text"), (say("quantity"), "number"), (say("unit"), "word")]
    heads += [*styled("number", say("unit_price"), say.in_currency("amount")), (say("basis"), "text")]
    marks = contents.marks(block, results, say)
    unmeasured = [
        (*texts, say.amount(cost), members) for *texts, cost, members in contents.to_measure(block, results, say)
    ]
    of_unmeasured = [(say("item"), "text"), *styled("number", say("quantity"), say.in_currency("amount"))]
    of_photographs = styled("text", *map(say, ("form_photo", "storey", "member", "form_place", "claim_shows")))
    return {
        "label": block.label,
        "bill": DataTable(heads, rows, [len(rows) - 1], widths_pct=(40, 9, 6, 11, 13, 21)),
        "storeys": _storeys(block, marks, results, say),
        "to_measure": DataTable([*of_unmeasured, (say("member"), "text")], unmeasured, widths_pct=(30, 13, 13, 44)),
        "photographs": DataTable(
            of_photographs, contents.photographs(block, results, say), widths_pct=(14, 8, 12, 16, 50)
        ),
        "without_photographs": contents.without_photographs(marks, say),
    }


def _storeys(block: Block, marks: list[contents.Mark], results: Results, say: Wording) -> list[dict[str, Any]]:
    building = [block.state["building"]]
    members = with_roles(
        results.table("members", building, scenarios=[block.state["scenario"]]).drop_duplicates("member")
    )
    sections = results.table("sections", building).reindex(columns=_DRAWN).drop_duplicates("member")
    members = members[["member", "storey", "kind", "role"]].merge(sections)
    places, storeys = [place for mark in marks for place in mark.places], []
    heads = [
        (say("claim_number"), "number"),
        *styled("text", *map(say, ("member", "form_place", "claim_methods", "form_photo"))),
    ]
    for label, of_storey in groupby(marks, lambda mark: mark.storey_label):
        own = list(of_storey)
        plan, unplaced = plan_of(own, members, places)
        rows = [
            [each.number, each.member, ", ".join(each.places), say("claim_between").join(each.work), each.photos]
            for each in own
        ]
        note = say("claim_unplaced", ", ".join(map(str, unplaced))) if unplaced else ""
        storeys.append(
            {
                "label": label,
                "plan": plan,
                "note": note,
                "table": DataTable(heads, rows, widths_pct=(6, 10, 14, 58, 12)),
            }
        )
    return storeys
