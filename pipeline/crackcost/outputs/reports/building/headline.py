"""The building report's answer: its cost, rating and verdict, to an estimate's precision."""

from typing import Any

import pandas as pd

from crackcost.outputs.ranges import CostRange
from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.bill import NONSTRUCTURAL, has_nonstructural
from crackcost.outputs.reports.building.damage import capacity_text
from crackcost.outputs.reports.figures import (
    Card,
)
from crackcost.outputs.screening import share_text
from crackcost.outputs.wording import Wording, engineer_limit
from crackcost.results import Results


def answer(
    last: pd.Series, scenario: pd.Series, storeys: pd.DataFrame, names: dict[int, str], say: Wording
) -> dict[str, Any]:
    lines = []
    if has_nonstructural(last):
        lines.append(say("nonstructural", *(_money_if_known(last[name], say) for name in NONSTRUCTURAL)))
    if scenario["total_cost"] > last["total_cost"]:
        lines.append(say("paid_on_the_way", say.about(scenario["total_cost"])))
    if last["cost_basis"] == "replacement" and last["status"] == "ok":
        lines.append(say("instead_of", say.about(last["repair_cost"])))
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
    return {
        "headline": Card(say("total_with_tax"), say.about(last["total_cost"]), lines),
        "cards": [
            Card(say("rating"), say.term(last["rating"]), damage),
            Card(say("worst_storey"), common.storey_label(worst["storey"], worst["direction"], names, say), drifts),
            Card(say("verdict"), say.term(f"verdict_{last['verdict']}"), verdict),
        ],
    }


def group_headline(case: pd.Series, scenario: pd.Series, of_scenario: Card, say: Wording) -> Card:
    lines = [
        say("group_shares", say.per_cent(case["replace_share"], 0), say.per_cent(case["heavy_share"], 0)),
        say("group_typical", scenario["scenario"], of_scenario.figure),
    ]
    label = say("group_mean", case["case"], f"{case['scenarios']:,}")
    return Card(label, say.about(case["total_cost_mean"]), [*lines, *of_scenario.lines])


def _money_if_known(amount: float, say: Wording) -> str:
    return say("not_known") if pd.isna(amount) else say.about(amount)


def open_verdict(results: Results, last: pd.Series, runs: pd.DataFrame, say: Wording) -> list[str]:
    """Why the verdict is not the last word, with both costs. `runs` are the last states of the case of `last`."""
    undecided = runs[runs["engineer_decides"]] if "engineer_decides" in runs else runs.head(0)
    sentences = []
    if len(undecided) and len(runs) > 1:
        share = share_text(len(undecided), len(runs), say)
        means = undecided[["repair_cost", "repair_cost_with_nonstructural", "replacement_cost"]].mean()
        sentences.append(say("engineer_in_share", engineer_limit(results.run, say), share))
        sentences += _both_costs(means, "repair_costs_in_those", say)
    elif len(undecided):
        sentences += [say("engineer", engineer_limit(results.run, say)), *_both_costs(last, "repair_costs", say)]
    if last.get("near_limit"):
        sentences.append(
            say("close_in_middle" if len(runs) > 1 else "close_call", say.term(f"limit_{last['near_limit']}"))
        )
        if not len(undecided):
            sentences += _both_costs(last, "repair_costs", say)
    return [say("sentence_gap").join(sentences)] if sentences else []


def _both_costs(state: pd.Series, repair_key: str, say: Wording) -> list[str]:
    repair, rebuilding = say.about(state["repair_cost"]), state["replacement_cost"]
    if state["repair_cost_with_nonstructural"] > state["repair_cost"]:
        repair = say("with_nonstructural", repair, say.about(state["repair_cost_with_nonstructural"]))
    return [
        say(repair_key, repair),
        say("rebuilding_unknown") if pd.isna(rebuilding) else say("rebuilding_costs", say.about(rebuilding)),
    ]


def with_range(headline: Card, cost_range: CostRange, say: Wording) -> Card:
    return headline._replace(lines=[*cost_range.lines(say), *headline.lines])
