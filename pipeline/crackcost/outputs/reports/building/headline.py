"""The building report's answer: the sum to budget, and a state's rating and verdict, to an estimate's precision."""

import math

import pandas as pd

from crackcost.outputs.figures import budget_range, cost_range
from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.bill import has_nonstructural
from crackcost.outputs.reports.building.damage import capacity_text
from crackcost.outputs.reports.figures import Card
from crackcost.outputs.wording import Wording, engineer_limit, engineer_sentence, parts_that_add_up
from crackcost.results import Results


def sum_to_budget(case: pd.Series, last: pd.Series, is_expected: bool, say: Wording) -> Card:
    """`case` is a row of case_figures, and `last` the last state of the scenario that is drawn."""
    if has_nonstructural(case):
        parts = parts_that_add_up(case["total_cost"], case["nonstructural_cost"])
        lines = [say("two_parts", *map(say.about, parts)), *budget_range(case).lines(say)]
        if case["total_cost"] > 0:
            lines.append(say("structure_range", cost_range(case).cell(say)))
        if pd.isna(last.get("nonstructural_acceleration_cost")):
            lines.append(say("acceleration_unknown"))
    else:
        lines = cost_range(case).lines(say)
        if pd.isna(case["nonstructural_cost"]):
            lines.append(say("parts_unknown"))
        elif last["cost_basis"] == "replacement":
            lines.append(say("parts_in_replacement"))
    if not is_expected and round(case["total_cost"] - last["total_cost"], say.decimals) > 0:
        lines.append(say("includes_paid", say.about(case["total_cost"] - last["total_cost"])))
    if not is_expected and last["cost_basis"] == "replacement" and last["status"] == "ok":
        lines.append(say("instead_of", say.about(last["repair_cost"])))
    if not is_expected:
        label = say("budget_sum")
    else:
        label = say("budget_expected") if case["is_integrated"] else say("budget_mean", f"{case['scenarios']:,}")
    return Card(label, say.about(case["budget_cost"]), lines)


def state_cards(last: pd.Series, storeys: pd.DataFrame, names: dict[int, str], say: Wording) -> list[Card]:
    worst = storeys[
        (storeys["storey"] == last["worst_storey"]) & (storeys["direction"] == last["worst_direction"])
    ].iloc[0]
    drifts = [f"{say(name)} {say.per_cent(worst[name])}" for name in ("peak_drift", "residual_drift")]
    verdict = [say.term(f"reason_{last['verdict_reason']}")] if last["verdict_reason"] else []
    if "replace_probability" in last:
        verdict.append(say("replace_chance", say.per_cent(last["replace_probability"], 0)))
    if last["duration_months"] > 0:
        verdict.append(say("duration", say.number(last["duration_months"], 1), say.number(last["worker_days"])))
    damage = [f"{say('capacity')} {capacity_text(last['residual_capacity_pct'], say)}"]
    if "visible_damage" in last:
        damage.append(say("visible_is", say.term(f"visible_{last['visible_damage']}")))
    return [
        Card(say("rating"), say.term(last["rating"]), damage),
        Card(say("worst_storey"), common.storey_label(worst["storey"], worst["direction"], names, say), drifts),
        Card(say("verdict"), say.term(f"verdict_{last['verdict']}"), verdict),
    ]


def open_verdict(results: Results, last: pd.Series, say: Wording) -> list[str]:
    """Why a state's verdict is not the last word, with both costs."""
    sentences = []
    if last.get("engineer_decides"):
        sentences += [say("engineer", engineer_limit(results.run, say)), *_both_costs(last, "repair_costs", say)]
    if last.get("near_limit"):
        sentences.append(say("close_call", say.term(f"limit_{last['near_limit']}")))
        if not last.get("engineer_decides"):
            sentences += _both_costs(last, "repair_costs", say)
    return [say("sentence_gap").join(sentences)] if sentences else []


def group_alerts(results: Results, case: pd.Series, last_states: pd.DataFrame, say: Wording) -> list[str]:
    """What keeps a group's figures from being the last word. `last_states` are those of its scenarios."""
    alerts = [say("group_lower_bound", say.share(case["replace_share"]))] if case["lower_bound"] else []
    if sentence := engineer_sentence(case, results.run, say):
        if case["is_integrated"]:
            costs = [_rebuilding(last_states["replacement_cost"].iloc[0], say)]
        else:
            undecided = last_states[last_states["engineer_decides"]]
            means = undecided[["repair_cost", "repair_cost_with_nonstructural", "replacement_cost"]].mean()
            costs = _both_costs(means, "repair_costs_in_those", say)
        alerts.append(say("sentence_gap").join([sentence, *costs]))
    return alerts


def _both_costs(state: pd.Series, repair_key: str, say: Wording) -> list[str]:
    repair = say.about(state["repair_cost"])
    if state.get("repair_cost_with_nonstructural", 0) > state["repair_cost"]:
        repair = say("with_nonstructural", repair, say.about(state["repair_cost_with_nonstructural"]))
    return [say(repair_key, repair), _rebuilding(state["replacement_cost"], say)]


def _rebuilding(cost: float, say: Wording) -> str:
    return say("rebuilding_unknown") if math.isnan(cost) else say("rebuilding_costs", say.about(cost))
