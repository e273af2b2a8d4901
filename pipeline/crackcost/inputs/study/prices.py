"""The user's prices over the shipped ones, checked into a price book."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from crackcost.case.member_kinds import KINDS, TRAITS
from crackcost.case.price_book import Item, PriceBook
from crackcost.case.repair_items import LEAST_CHARGE, MEMBER_WORK, REBUILD, SITE_WORK, TOP_UP
from crackcost.case.tables import USES
from crackcost.errors import Fault, InputError
from crackcost.inputs.files.delimited import read_delimited
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.tables.headers import header_rule
from crackcost.inputs.tables.schema import CHOICE_CODES
from crackcost.inputs.tables.typed import Table
from crackcost.inputs.tables.untyped import RawTable, tidy
from crackcost.messages import Message
from crackcost.resources import CONFIG, config, config_entries
from crackcost.settings import CostSettings

_UNIT_SPELLINGS = {
    "m^2": "m2",
    "sqm": "m2",
    "m^3": "m3",
    "ea": "each",
    "本": "each",
    "箇所": "each",
    "平米": "m2",
    "立米": "m3",
    "metre": "m",
    "meter": "m",
}
_MAY_BE_LEFT_OUT = tuple(method for method, work in MEMBER_WORK.items() if work.may_be_left_out)
_RELEASED_OUTPUT = ("inject", 5)  # in the lists that `init` of version 0.1 wrote
_YEN = {"円": "JPY", "¥": "JPY", "YEN": "JPY"}
# What `init` writes as the source of the shipped prices. Users' files hold these words: keep them.
SHIPPED_MARKS = {"en": "shipped (indicative)", "ja": "同梱の参考単価"}
_LUMP_SUMS = (
    Item(LEAST_CHARGE, "Allowance up to the least charge", "最低工事費までの加算", "sum", 1, "our assumption", False),
    Item(
        TOP_UP,
        "Allowance up to the cost of repairing a crushed member",
        "圧壊部材の補修費相当までの加算",
        "sum",
        1,
        "our assumption",
        False,
    ),
    Item(
        REBUILD, "Replacement of the building", "建替え", "sum", 1, "the study's replacement cost, or floor area", False
    ),
)


def make_price_book(raw: RawTable | None, costs: CostSettings, has_site_work: bool = True) -> PriceBook:
    faults: list[Fault] = []
    own: list[Item] = []
    listed: dict[int, Item] = {}
    currency = _currency_code(costs.currency) if costs.currency else None
    if raw:
        table = Table(raw, [""], faults)
        listed = _own_items(table)
        edited = _edited(listed)
        own = list(edited.values())
        currency = _currency(table, currency, list(edited) if len(edited) < len(table) and not faults else None)
    if faults:
        raise InputError(replace(fault, building=None) for fault in faults)
    currency = currency or "JPY"
    needed = _shipped_still_needed(own)
    missing = [item.method for item in needed if not item.method.startswith(("rebuild_", *_MAY_BE_LEFT_OUT))]
    rate = 1.0 if currency == "JPY" else costs.exchange_rate
    if rate is None and missing:
        problem = Message("prices_only_in_yen", currency=currency, items=list(missing))
        raise InputError(Fault(raw.file if raw else "settings.toml", problem))
    named = {item.method for item in listed.values()}
    uses_shipped = rate is not None and has_site_work and bool(missing or named & set(SITE_WORK))
    wage = config("labour")["day_wage_jpy"] * (rate or 0) * costs.price_index * uses_shipped
    if rate is None:
        needed, rate = _like_recasting(needed, own), 1.0
    if costs.cut_and_seal_from_mm:
        needed = _with_cutting(needed, costs.cut_and_seal_from_mm)
    items = [
        replace(item, unit_price=item.unit_price * rate * (uses_shipped or item.method not in SITE_WORK))
        for item in needed
    ] + own
    # Crack work first, then the shipped order; the user's row of a name comes last, and so wins.
    order = [item.method for item in _shipped()]
    items.sort(key=lambda i: (0, i.width_from_mm) if i.width_from_mm is not None else (1, order.index(i.method)))
    return _book(currency, [replace(item, unit_price=item.unit_price * costs.price_index) for item in items], wage)


def _with_cutting(shipped: list[Item], from_mm: float) -> list[Item]:
    if all(item.width_from_mm is None for item in shipped):
        raise InputError(Fault("settings.toml", Message("cutting_beside_own_prices")))
    figures, source = config("labour")["cut_and_seal"], config_entries("labour")["cut_and_seal"]["unit_price"]["source"]
    names = ("cut_and_seal", "Cutting a U and sealing it", "Uカットシール材充填工法")
    narrower = [
        item if item.width_from_mm is None else replace(item, width_to_mm=min(item.width_to_mm or math.inf, from_mm))
        for item in shipped
        if (item.width_from_mm or 0) < from_mm
    ]
    return [*narrower, Item(*names, "m", source=source, shipped=True, width_from_mm=from_mm, **figures)]


def below_wages(prices: PriceBook) -> list[str]:
    """The items of which a day's output earns less than a day's wage. In yen only; one that is free was meant to be."""
    wage = config("labour")["day_wage_jpy"]
    return [
        f"{item.method}: {item.unit_price:,.0f} × {item.output_per_day:g} < {wage:,.0f}"
        for item in prices.items
        if prices.currency == "JPY" and 0 < item.unit_price * (item.output_per_day or 0) < wage
    ]


def is_unedited(raw: RawTable) -> bool:
    """Whether these are just the prices that `init` wrote."""
    faults: list[Fault] = []
    return "building" not in raw.headers and not _edited(_own_items(Table(raw, [""], faults))) and not faults


def _edited(items: dict[int, Item]) -> dict[int, Item]:
    """Without the rows that repeat shipped ones, which then serve in any currency. Crack work stands or goes whole."""
    edited = {at for at, item in items.items() if item not in _shipped()}
    crack_work = {at for at, item in items.items() if item.width_from_mm is not None}
    return {at: item for at, item in items.items() if at in edited or (at in crack_work and edited & crack_work)}


def _attributed(item: Item, currency: str, file: str) -> Item:
    """A row that names our source is ours while its price is, and once that is typed over it is the user's."""
    ours = next((shipped for shipped in _shipped() if shipped.method == item.method), None)
    marks = [*SHIPPED_MARKS.values(), *([ours.source] if ours else [])]
    if fold(item.source) not in map(fold, marks):
        return item
    # Under another name or for other widths, a shipped price is still only indicative.
    alike = [ours] if ours else [shipped for shipped in _shipped() if shipped.unit == item.unit]
    for shipped in alike if _currency_code(currency) in ("", "JPY") else ():
        if shipped.unit_price == item.unit_price:
            output = shipped.output_per_day if (item.method, item.output_per_day) == _RELEASED_OUTPUT else None
            dated = replace(item, year=item.year or shipped.year, output_per_day=output or item.output_per_day)
            return replace(dated, source=shipped.source, shipped=True)
    # The year that `init` wrote is that of the price which was typed over.
    return replace(item, source=file, year=None if ours and item.year == ours.year else item.year)


def _like_recasting(needed: list[Item], own: list[Item]) -> list[Item]:
    """Heavy work that a list in another currency lacks, in the shipped proportion to its price for recasting."""
    theirs, ours = (
        max(item.unit_price for item in items if item.method == "replace_member") for items in (own, _shipped())
    )
    source = "our assumption: in proportion to the price of replace_member"
    return [
        replace(item, unit_price=item.unit_price * theirs / ours, source=source)
        for item in needed
        if item.method in _MAY_BE_LEFT_OUT
    ]


def _book(currency: str, priced: list[Item], day_wage: float) -> PriceBook:
    items = (*priced, *_LUMP_SUMS)
    starts = sorted({item.width_from_mm for item in items if item.width_from_mm is not None})
    jobs = [*starts, *MEMBER_WORK, TOP_UP]
    item_of = np.full((len(jobs), len(KINDS)), -1)
    for at, item in enumerate(items):
        for job, what in enumerate(jobs):
            if _does(item, what):
                item_of[job, [KINDS.index(kind) for kind in item.kinds or KINDS]] = at
    named = _kinds_priced_apart(priced)
    item_of = item_of[:, [KINDS.index(kind if kind in named else TRAITS[kind].priced_as) for kind in KINDS]]
    assert (item_of >= 0).all()
    rebuild = {item.method: item.unit_price for item in items if item.width_from_mm is None}
    per_m2 = np.array([rebuild.get(f"rebuild_{use}", np.nan) for use in USES])
    return PriceBook(currency, items, np.array(starts[1:]), item_of, per_m2, day_wage)


def _kinds_priced_apart(items: Iterable[Item]) -> tuple[str, ...]:
    """Any other kind is priced as the one that its traits name."""
    named = {kind for item in items for kind in item.kinds}
    return tuple(kind for kind, traits in TRAITS.items() if kind in named or traits.priced_as == kind)


def _does(item: Item, job: object) -> bool:
    if item.width_from_mm is None:
        return item.method == job
    return isinstance(job, float) and item.width_from_mm <= job < (item.width_to_mm or math.inf)


@cache
def _shipped() -> tuple[Item, ...]:
    grid = read_delimited(header_rule("prices"), (CONFIG / "prices.csv").read_bytes(), "config/prices.csv")
    assert grid
    table = Table(tidy("prices", grid, []), [""], [])
    items = tuple(replace(_item(table, at), shipped=True) for at in range(len(table)))
    others = {item.method for item in items if item.width_from_mm is None}
    if odd := others ^ {*MEMBER_WORK, *(f"rebuild_{use}" for use in USES)}:
        raise KeyError(sorted(odd))
    return items


def _shipped_still_needed(own: list[Item]) -> list[Item]:
    has_crack_work = any(item.width_from_mm is not None for item in own)

    def is_replaced(shipped: Item) -> bool:
        if shipped.width_from_mm is not None:
            return has_crack_work
        same = [item for item in own if item.method == shipped.method and item.width_from_mm is None]
        return {kind for item in same for kind in item.kinds or KINDS} >= set(_kinds_priced_apart(own))

    return [item for item in _shipped() if not is_replaced(item)]


def _item(table: Table, at: int) -> Item:
    def number(column: str) -> float | None:
        return None if np.isnan(table[column][at]) else float(table[column][at])

    method, unit, year = table["method"][at], fold(table["unit"][at]), number("year")
    start, end = number("width_from_mm"), number("width_to_mm")
    is_crack_work = start is not None or end is not None
    says_injection = bool(re.search("inject|epoxy|注入", f"{method} {table['label'][at]}".lower()))
    return Item(
        method=method if is_crack_work else fold(method),
        label=table["label"][at],
        label_ja=table["label_ja"][at],
        unit=_UNIT_SPELLINGS.get(unit, unit),
        unit_price=float(table["unit_price"][at]),
        source=table["source"][at] or table.raw.file,
        shipped=False,
        width_from_mm=(start or 0.0) if is_crack_work else None,
        width_to_mm=end,
        kinds=_kinds(table, at),
        resin=is_crack_work and (says_injection if number("resin") is None else bool(number("resin"))),
        output_per_day=number("output_per_day"),
        year=int(year) if year else None,
    )


def _kinds(table: Table, at: int) -> tuple[str, ...]:
    typed = re.sub(r"wall_(?=girder)", "wall~", fold(table["kinds"][at]))
    words = [word.replace("~", "_") for word in re.split(r"[_,;/、・|+]+", typed) if word not in ("", "all")]
    if any(word not in CHOICE_CODES["kind"] for word in words):
        table.fault(np.array([at]), "kinds", Message("not_kinds", kinds=list(KINDS)))
        return ()
    return tuple(KINDS[CHOICE_CODES["kind"][word]] for word in words)


def _own_items(table: Table) -> dict[int, Item]:
    """By row."""
    by_name = {item.method: item for item in _shipped()}
    others = [name for name, item in by_name.items() if item.width_from_mm is None]
    by_label = {fold(label): name for name in others for label in (by_name[name].label, by_name[name].label_ja)}
    by_label |= {name: method for method, work in MEMBER_WORK.items() for name in work.trade_names}
    items: dict[int, Item] = {}
    for at in np.flatnonzero(~table.faulty("method", "width_from_mm", "width_to_mm")).tolist():
        item, row = _item(table, at), np.array([at])
        if item.width_from_mm is None:
            item = replace(item, method=by_label.get(item.method, item.method))
        if item.width_from_mm is not None:
            like = next(shipped for shipped in _shipped() if _does(shipped, item.width_from_mm))
            if item.width_to_mm is not None and item.width_to_mm <= item.width_from_mm:
                table.fault(row, "width_to_mm", Message("band_ends_before_start"))
                continue
        elif item.method in others:
            like = by_name[item.method]
            kinds = set(item.kinds or KINDS)
            if any(o.method == item.method and kinds & set(o.kinds or KINDS) for o in items.values()):
                table.fault(row, "method", Message("item_priced_twice"))
        else:
            problem = Message("unknown_work", methods=list(others))
            table.fault(row, "method", problem)
            continue
        if item.unit and item.unit != like.unit:
            table.fault(row, "unit", Message("price_unit", unit=like.unit))
        named = by_name.get(item.method)
        item = _attributed(item, table["currency"][at], table.raw.file)
        items[at] = replace(
            item,
            label=item.label or (named.label if named else item.label_ja or item.method),
            label_ja=item.label_ja or (named.label_ja if named else item.label or item.method),
            output_per_day=item.output_per_day or like.output_per_day,
        )
    if not table.faulty("method", "width_from_mm", "width_to_mm").any():
        crack_work = {at: item for at, item in items.items() if item.width_from_mm is not None}
        _check_bands(table, crack_work, _kinds_priced_apart(items.values()))
    return items


def _check_bands(table: Table, crack_work: dict[int, Item], kinds: tuple[str, ...]) -> None:
    """For each kind of member, the bands must run from 0 to no limit without a gap or an overlap."""
    by_kind = any(item.kinds for item in crack_work.values())
    for kind in (kinds if by_kind else KINDS[:1]) if crack_work else ():
        whose = Message("for_kind", kind=kind) if by_kind else ""
        bands = sorted(
            (item.width_from_mm or 0.0, item.width_to_mm or math.inf, at)
            for at, item in crack_work.items()
            if kind in (item.kinds or KINDS)
        )
        last = bands[-1][2] if bands else next(iter(crack_work))
        for (_, end, _), (start, _, at) in pairwise([(0.0, 0.0, last), *bands, (math.inf, math.inf, last)]):
            column = "width_to_mm" if start == math.inf else "width_from_mm"
            if start > end:
                span = (
                    Message("band_from", from_mm=end)
                    if start == math.inf
                    else Message("band_from_to", from_mm=end, to_mm=start)
                )
                problem = Message("gap_in_bands", whose=whose, span=span)
                table.fault(np.array([at]), column, problem)
            elif start < end:
                problem = Message("bands_overlap", whose=whose, from_mm=start)
                table.fault(np.array([at]), column, problem)


def _currency_code(text: str) -> str:
    return _YEN.get(text.upper(), text.upper())


def _currency(table: Table, setting: str | None, rows: list[int] | None) -> str | None:
    """Of these rows, or of all."""
    typed = enumerate(table["currency"])
    codes = np.array([_currency_code(text) if rows is None or at in rows else "" for at, text in typed], object)
    currency = setting or next((code for code in codes if code), None)
    table.fault((codes != "") & (codes != currency), "currency", Message("mixed_currencies", currency=currency))
    return currency
