"""The sentences that a comparison opens with."""

import numpy as np
import pandas as pd

from crackcost.outputs.wording import Wording


def answer(cases: pd.DataFrame, scenarios: pd.DataFrame, say: Wording) -> list[str]:
    """Which case costs most, against the first, or else the next; how sure that is; and what repairing between does."""
    ranked = cases.sort_values("total_cost_mean", ascending=False, kind="stable")
    top = ranked.iloc[0]
    other = None if len(cases) == 1 else ranked.iloc[1] if top["case"] == cases["case"].iloc[0] else cases.iloc[0]
    return [_costliest(top, other, say), _sureness(top, other, scenarios, say), *_repairing_between(ranked, say)]


def _costliest(top: pd.Series, other: pd.Series | None, say: Wording) -> str:
    cost = say.money(top["total_cost_mean"])
    cost = say("on_average", cost) if top["scenarios"] > 1 else cost
    if other is None:
        return say("answer_only", top["case"], cost)
    gap = top["total_cost_mean"] - other["total_cost_mean"]
    if round(gap, say.decimals) == 0:
        return say("answer_tie", top["case"], other["case"], cost)
    share = say.per_cent(gap / other["total_cost_mean"] if other["total_cost_mean"] else np.nan, 0)
    return say("answer_costliest", top["case"], cost, say.money(gap), share, other["case"])


def _sureness(top: pd.Series, other: pd.Series | None, scenarios: pd.DataFrame, say: Wording) -> str:
    own = scenarios[scenarios["case"] == top["case"]]
    if top["scenarios"] == 1:
        if "total_cost_p10" not in own:
            return say("answer_unsure")
        return say("answer_samples", *(say.amount(own[f"total_cost_{level}"].iloc[0]) for level in ("p10", "p90")))
    spread = [say.amount(top[f"total_cost_{level}"]) for level in ("p10", "p90")]
    if other is None:
        return say("answer_range", *spread)
    rivals = np.sort(scenarios["total_cost"][scenarios["case"] == other["case"]])
    return say("answer_odds", *spread, say.per_cent(np.searchsorted(rivals, own["total_cost"]).mean() / len(rivals), 0))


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
            say.money(abs(change[at])),
        )
    ]
