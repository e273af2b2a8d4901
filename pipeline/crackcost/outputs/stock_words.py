"""What the report and the maps must say beside a stock's sum. Each takes rows of `stock`, one for each building."""

import pandas as pd

from crackcost.outputs.ranges import CostRange
from crackcost.outputs.screening import share_text
from crackcost.outputs.stock import replacement_part
from crackcost.outputs.wording import Wording, count_text


def nonstructural(table: pd.DataFrame, say: Wording) -> list[str]:
    """Whose figure it is, and for how many buildings there is none. A new building includes its own."""
    is_unknown = table["nonstructural_cost"].isna() & (table["replace_share"] < 1)
    sentences = [say("stock_hazus")] if (table["nonstructural_cost"] > 0).any() else []
    if is_unknown.any():
        sentences.append(say("stock_hazus_unknown", f"{is_unknown.sum():,}"))
    return [say("sentence_gap").join(sentences)] if sentences else []


def mostly_replacement(table: pd.DataFrame, say: Wording) -> list[str]:
    """Where most of the structure's cost is replacements that may or may not happen."""
    in_doubt = table[table["replace_share"].between(0, 1, inclusive="neither")]
    part, total = replacement_part(in_doubt).sum(), table["total_cost"].sum()
    if part <= total / 2:
        return []
    expected = count_text(in_doubt["replace_share"].sum(), True, say)
    return [say("stock_mostly_replacement", share_text(part, total, say), expected)]


def above_range(total: float, cost_range: CostRange, say: Wording) -> list[str]:
    return [say("stock_above_range")] if total > cost_range.high else []


def paid_between(table: pd.DataFrame, say: Wording) -> list[str]:
    """Where repairs between events are in the sum."""
    paid = table["paid_between_cost"]
    if paid.isna().any():
        return [say("stock_paid_between_unknown")]
    return [say("stock_paid_between", say.about(paid.sum()))] if round(paid.sum(), say.decimals) else []
