"""The work on a member besides its cracks, and what each item is like. docs/contributing.md says how to add one."""

from typing import NamedTuple

TRADES = ("access", "cracks", "concrete", "finishes", "disposal", "least_charge", "replacement")


class Work(NamedTuple):
    trade: str
    may_be_left_out: bool  # of a price list in another currency, which then has it in proportion to recasting
    trade_names: tuple[str, ...]  # by which a price list may call it, besides its labels


MEMBER_WORK = {
    "patch": Work("concrete", False, ("断面修復工", "断面修復工法", "欠損部補修")),
    "replace_member": Work("concrete", False, ()),
    "shoring": Work("access", False, ("支保工",)),
    "finish_paint": Work("finishes", False, ("塗装",)),
    "finish_tile": Work("finishes", False, ("タイル",)),
    "scaffold": Work("access", False, ("仮設足場", "足場工")),
    "hinge_repair": Work("concrete", True, ()),
    "ceiling_services": Work("finishes", True, ()),
    "protection": Work("access", True, ("養生費", "養生工")),
    "cleaning": Work("access", True, ("清掃", "清掃費", "整理清掃後片付け")),
    "disposal": Work("disposal", True, ("発生材処分費", "発生材処理", "廃材処分")),
}
# The papers' model has none of these, and a complete price list of the user's only those that it names.
SITE_WORK = ("protection", "cleaning", "disposal")
# Lump sums, which are no items of a price list. stages/bill/repairs.py explains the top-up.
LEAST_CHARGE, TOP_UP, REBUILD = "least_charge", "replace_top_up", "replace_building"
_TRADES_OF_LUMP_SUMS = {LEAST_CHARGE: "least_charge", TOP_UP: "concrete", REBUILD: "replacement"}


def trade_of(method: str, is_crack_work: bool) -> str:
    if is_crack_work:
        return "cracks"
    return _TRADES_OF_LUMP_SUMS.get(method) or MEMBER_WORK[method].trade
