"""The sentences that a comparison opens with."""

import numpy as np
import pandas as pd

from crackcost.outputs.figures import cost_range
from crackcost.outputs.wording import Wording


def answer(cases: pd.DataFrame, scenarios: pd.DataFrame, say: Wording) -> list[str]:
    """Which case costs most, against the first, or else the next; how sure that is; and what repairing between does.

    `cases` are rows of case_figures.
    """
    ranked = cases.sort_values("total_cost", ascending=False, kind="stable")
    top = ranked.iloc[0]
    other = None if len(cases) == 1 else ranked.iloc[1] if top["case"] == cases["case"].iloc[0] else cases.iloc[0]
    return [
        _costliest(top, other, say),
        *cost_range(top).lines(say),
        *([say("answer_with_parts", say.about(top["budget_cost"]))] if top["nonstructural_cost"] > 0 else []),
        *_sureness(top, other, scenarios, say),
        *_repairing_between(ranked, say),
    ]


def _costliest(top: pd.Series, other: pd.Series | None, say: Wording) -> str:
    cost = say.about(top["total_cost"])
    if top["is_integrated"]:
        cost = say("as_expected", cost)
    elif top["scenarios"] > 1:
        cost = say("on_average", cost)
    if other is None:
        return say("answer_only", top["case"], cost)
    gap = top["total_cost"] - other["total_cost"]
    if round(gap, say.decimals) == 0:
        return say("answer_tie", top["case"], other["case"], cost)
    share = say.per_cent(gap / other["total_cost"] if other["total_cost"] else np.nan, 0)
    return say("answer_costliest", top["case"], cost, say.about(gap), share, other["case"])


def _sureness(top: pd.Series, other: pd.Series | None, scenarios: pd.DataFrame, say: Wording) -> list[str]:
    # A few examples cannot tell how often one integrated group is the dearer.
    if top["is_integrated"] or (other is not None and other["is_integrated"]):
        both = [top] if other is None else [top, other]
        chances = (say("chance_in", case["case"], say.share(case["replace_share"])) for case in both)
        sentences = [say("answer_replaced", say.listed(chances))]
        return [*sentences, say("above_range")] if top["total_cost"] > top["high"] else sentences
    if other is None:
        return []
    if top["scenarios"] == 1:
        return [say("answer_unsure")]
    own, rivals = (np.sort(scenarios["total_cost"][scenarios["case"] == case["case"]]) for case in (top, other))
    return [say("answer_dearer", say.per_cent(np.searchsorted(rivals, own).mean() / len(rivals), 0))]


def _repairing_between(ranked: pd.DataFrame, say: Wording) -> list[str]:
    """For the costliest case in which it would change anything."""
    change = (ranked["total_cost_repaired_between_mean"] - ranked["total_cost"]).round(say.decimals)
    if not change.any():
        return []
    at = change[change != 0].index[0]
    return [
        say(
            "answer_repair_costs" if change[at] > 0 else "answer_repair_saves",
            ranked["case"][at],
            say.about(abs(change[at])),
        )
    ]
