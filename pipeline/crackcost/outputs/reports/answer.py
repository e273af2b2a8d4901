"""The sentences that a comparison opens with."""

import numpy as np
import pandas as pd

from crackcost.outputs.ranges import range_of
from crackcost.outputs.wording import Wording


def answer(cases: pd.DataFrame, scenarios: pd.DataFrame, ranges: pd.DataFrame, say: Wording) -> list[str]:
    """Which case costs most, against the first, or else the next; how sure that is; and what repairing between does."""
    ranked = cases.sort_values("total_cost_mean", ascending=False, kind="stable")
    top = ranked.iloc[0]
    other = None if len(cases) == 1 else ranked.iloc[1] if top["case"] == cases["case"].iloc[0] else cases.iloc[0]
    return [
        _costliest(top, other, say),
        *range_of(ranges.loc[top["case"]]).lines(say),
        *_sureness(top, other, scenarios, say),
        *_repairing_between(ranked, say),
    ]


def _costliest(top: pd.Series, other: pd.Series | None, say: Wording) -> str:
    cost = say.about(top["total_cost_mean"])
    cost = say("on_average", cost) if top["scenarios"] > 1 else cost
    if other is None:
        return say("answer_only", top["case"], cost)
    gap = top["total_cost_mean"] - other["total_cost_mean"]
    if round(gap, say.decimals) == 0:
        return say("answer_tie", top["case"], other["case"], cost)
    share = say.per_cent(gap / other["total_cost_mean"] if other["total_cost_mean"] else np.nan, 0)
    return say("answer_costliest", top["case"], cost, say.about(gap), share, other["case"])


def _sureness(top: pd.Series, other: pd.Series | None, scenarios: pd.DataFrame, say: Wording) -> list[str]:
    if other is None:
        return []
    if top["scenarios"] == 1:
        return [say("answer_unsure")]
    own, rivals = (np.sort(scenarios["total_cost"][scenarios["case"] == case["case"]]) for case in (top, other))
    return [say("answer_dearer", say.per_cent(np.searchsorted(rivals, own).mean() / len(rivals), 0))]


def _repairing_between(ranked: pd.DataFrame, say: Wording) -> list[str]:
    """For the costliest case in which it would change anything."""
    change = (ranked["total_cost_repaired_between_mean"] - ranked["total_cost_mean"]).round(say.decimals)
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
