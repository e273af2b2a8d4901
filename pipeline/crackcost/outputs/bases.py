"""What a bill rests on, in words: how much was inspected, and what was measured, estimated or computed."""

import pandas as pd

from crackcost.outputs.wording import Wording

BASES = ("measured", "estimated", "computed")


def basis_text(repairs: pd.DataFrame, say: Wording, amount: str = "quantity") -> str:
    """Of rows of `repairs`: one word, or the share of each. Nothing for a result that was stored without them."""
    if "basis" not in repairs:
        return ""
    sums = repairs.groupby("basis", observed=True)[amount].sum()
    sums = sums[[basis for basis in BASES if sums.get(basis, 0) > 0]]
    if len(sums) == 1:
        return say.term(f"basis_{sums.index[0]}")
    return say.listed(f"{say.term(f'basis_{basis}')} {say.share(each / sums.sum())}" for basis, each in sums.items())


def bases_by_item(repairs: pd.DataFrame, bill: pd.DataFrame, say: Wording) -> dict[int, str]:
    """Of one state. A lump sum has its amount as its unit price, which is not a member's."""
    texts = {}
    for line in bill.itertuples():
        is_own = repairs["method"] == line.method
        is_own &= (repairs["unit_price"] == line.unit_price) | (line.unit == "sum")
        texts[line.item] = basis_text(repairs[is_own], say, "cost" if line.unit == "sum" else "quantity")
    return texts


def inspection_sentences(state: pd.Series, repairs: pd.DataFrame | None, say: Wording) -> list[str]:
    """Of a row of `buildings`. `repairs` are its rows of that table, unless it is only an example."""
    if not state.get("inspected_share", 0) > 0:
        return []
    shares = (say.share(state[name]) for name in ("inspected_share", "first_storey_inspected_share"))
    sentences = [say("inspected_so_much", *shares)]
    if repairs is not None and state["direct_cost"] > 0 and state["cost_basis"] != "replacement":
        seen, unseen = say.share(state["inspected_cost_share"]), basis_text(repairs, say, "cost")
        sentences.append(say("cost_on_inspected", seen, unseen))
    return sentences if state["is_inspected"] else [*sentences, say("inspect_more")]
