"""What a claim's workbook and its report both say: cautions, the work by mark, photographs, and what to measure."""

import re
from typing import NamedTuple

import pandas as pd

from crackcost.outputs import contract
from crackcost.outputs.bases import basis_text
from crackcost.outputs.claim.draft import Block, Draft, School
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.notices import bearing_on_figures, notices_of
from crackcost.outputs.reports.common import storey_names
from crackcost.outputs.reports.figures import CLASS_NAMES
from crackcost.outputs.wording import Wording, cautions, significant, some
from crackcost.results import Results

_NOT_GIVEN = ("overhead_rate", "administration_rate", "least_amount")


class Mark(NamedTuple):
    """A row of members that needs work, under the number that the plan shows."""

    number: int
    storey: int
    storey_label: str
    member: str
    places: list[str]
    work: list[str]
    photos: str


def alerts(draft: Draft, schools: list[School], say: Wording) -> list[str]:
    """What keeps these schools' figures from being filed as they are."""
    blocks = [block for school in schools for block in school.blocks]

    def naming(key: str, names: list[str]) -> list[str]:
        return [say(key, some(names))] if names else []

    lacking = [say(f"claim_{name}") for name in _NOT_GIVEN if getattr(draft.terms, name) is None]
    has_no_school = draft.terms.subsidy_rate is None and all(block.state.get("use") != "school" for block in blocks)
    return [
        *naming("claim_of_examples", [block.label for block in blocks if block.is_example]),
        *naming("claim_of_generated", [block.label for block in blocks if block.state.get("inventory") == "generated"]),
        *naming("claim_of_replaced", [block.label for block in blocks if block.state["verdict"] == "replace"]),
        *naming("claim_below_least", [school.name for school in schools if school.is_below_least]),
        *([say("claim_not_given", say.listed(lacking))] if lacking else []),
        *([say("claim_not_a_school")] if has_no_school else []),
    ]


def notes(draft: Draft, schools: list[School], say: Wording) -> list[str]:
    run, items = draft.results.run, {line.item for each in schools for block in each.blocks for line in block.lines}
    left_out = [say("claim_uninspected", some(draft.uninspected))] if draft.uninspected else []
    return [
        say("claim_rules"),
        say("claim_scope"),
        *cautions(run, items, say),
        *LeftOut.of(run).sentences(say),
        *left_out,
    ]


def warnings(draft: Draft, schools: list[School], say: Wording) -> list[str]:
    """The notices that bear on the blocks' figures."""
    texts = (
        f"{block.label}: {notice.text(say.lang)}" if notice.building else notice.text(say.lang)
        for school in schools
        for block in school.blocks
        for notice in bearing_on_figures(notices_of(draft.results, block.state["building"]))
    )
    return list(dict.fromkeys(texts))


def title_of(school: School, results: Results, say: Wording) -> str:
    return str(results.run["settings"].get("documents", {}).get("title") or say("claim_works", school.name))


def _quantity_text(quantity: float, unit: str, say: Wording) -> str:
    least = contract.LEAST_QUANTITY
    return f"{f'< {least}' if quantity < least / 2 else say.number(quantity, 2)} {say.term(unit)}"


def _labels(results: Results, say: Wording) -> dict[str, str]:
    return {item["method"]: say.item_name(item) for item in results.run["prices"]["items"]}


def _distinct(texts: pd.Series) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def marks(block: Block, results: Results, say: Wording) -> list[Mark]:
    """By storey."""
    building, labels = block.state["building"], _labels(results, say)
    sections = results.table("sections", [building]).drop_duplicates("member").set_index("member")
    names = storey_names(results, building)
    found: list[Mark] = []
    work = block.direct_work.join(sections["storey"], on="member")
    for (storey, member), own in work.groupby(["storey", "member"], observed=True):
        seen = block.inspections[block.inspections["member"] == member]
        grid = sections.get("grid", pd.Series()).get(member, "")
        texts = [
            say("claim_work", labels[method], _quantity_text(each["quantity"].sum(), unit, say), basis_text(each, say))
            for (method, unit), each in own.groupby(["method", "unit"], observed=True, sort=False)
            if unit != "sum"
        ]
        label = names.get(storey, say("storey_number", storey))
        places, photos = _distinct(seen["place"]) or _distinct(pd.Series([grid])), ", ".join(_distinct(seen["photo"]))
        found.append(Mark(len(found) + 1, storey, label, member, places, texts, photos))
    return found


def photographs(block: Block, results: Results, say: Wording) -> list[list[str]]:
    """Number, storey, member, place, and what it shows; in the order of their numbers."""
    names, rows = storey_names(results, block.state["building"]), []
    for seen in block.inspections[block.inspections["photo"] != ""].itertuples():
        shows = [say("claim_class", CLASS_NAMES[int(seen.damage_class)])] if pd.notna(seen.damage_class) else []
        shows += [
            say(f"claim_{name}", f"{getattr(seen, name):g}")
            for name in ("width_mm", "length_m", "spalled_area_m2")
            if pd.notna(getattr(seen, name))
        ]
        storey = names.get(seen.storey, say("storey_number", seen.storey))
        rows.append([seen.photo, storey, seen.member, seen.place, say.listed(filter(None, [*shows, seen.note]))])
    return sorted(rows, key=lambda row: [part.zfill(9) for part in re.findall(r"\d+|\D+", row[0])])


def without_photographs(found: list[Mark], say: Wording) -> str:
    members = [mark.member for mark in found if not mark.photos]
    return say("claim_no_photo", some(members, 30)) if members else ""


def to_measure(block: Block, results: Results, say: Wording) -> list[tuple[str, str, float, str]]:
    """By method: the quantity that was not measured, its direct cost to three figures, and the members."""
    labels = _labels(results, say)
    return [
        (
            labels[method],
            "" if unit == "sum" else _quantity_text(own["quantity"].sum(), unit, say),
            round(significant(own["cost"].sum()), say.decimals),
            some(_distinct(own["member"]), 30),
        )
        for (method, unit), own in block.unmeasured.groupby(["method", "unit"], observed=True, sort=False)
    ]


def measured_sentence(school: School, say: Wording) -> str:
    whole, rest = (
        sum(getattr(block, name)["cost"].sum() for block in school.blocks) for name in ("direct_work", "unmeasured")
    )
    if not rest:
        return say("claim_all_measured") if whole else ""
    return say("claim_to_measure", say.share(min(rest / whole, 1)))
