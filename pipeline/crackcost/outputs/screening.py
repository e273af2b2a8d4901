"""A figure that rests on members generated from a ledger row is a screening estimate, and every document says so."""

import math

import pandas as pd

from crackcost.outputs.wording import Wording


def is_screening(table: pd.DataFrame) -> pd.Series:
    """Of each row. A result stored before there were ledgers has no `inventory`."""
    return table["inventory"] == "generated" if "inventory" in table else pd.Series(False, table.index)


def marked(table: pd.DataFrame) -> pd.DataFrame:
    """For a file that is read without the docs at hand. The marks come last, so that no other column moves."""
    screening = is_screening(table)
    return table.drop(columns="inventory", errors="ignore").assign(
        inventory=screening.map({True: "generated", False: "given"}), screening_estimate=screening
    )


def share_text(part: float, whole: float, say: Wording) -> str:
    return say.share(part / whole if whole else math.nan)


def screening_lines(table: pd.DataFrame, say: Wording, rounded: bool = False) -> list[str]:
    """How much of the total of a table with a row per building is screening estimates; nothing if none is."""
    costs = table["total_cost"][is_screening(table)]
    if not len(costs):
        return []
    share = share_text(costs.sum(), table["total_cost"].sum(), say)
    return [say("screening_share", f"{len(costs):,}", (say.about if rounded else say.money)(costs.sum()), share)]
