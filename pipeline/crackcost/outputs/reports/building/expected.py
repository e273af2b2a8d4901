"""What page one says of a group: its chances, why its mean lies where it does, and its loss curve."""

from typing import Any

import numpy as np
import pandas as pd

from crackcost.models.jbdpa import RATINGS
from crackcost.models.jma import intensity_class
from crackcost.outputs.reports import common
from crackcost.outputs.reports.building.bill import REPLACEMENT, has_nonstructural
from crackcost.outputs.reports.cases import cost_bars
from crackcost.outputs.reports.figures import BLUE, SERIES, Card, DataTable, Plot, money_scale, styled
from crackcost.outputs.wording import Wording, significant
from crackcost.results import Results

_UNLIKELY = 0.5
_LARGE_PCT = 10
_SCENARIOS_SHOWN = 12
_CURVE_PAST_SITE, _CURVE_AT_LEAST_CMS = 2.0, 100.0
_ORANGE, _RED = SERIES[1], SERIES[4]


def subject(results: Results, case: pd.Series, say: Wording) -> str:
    site = common.strongest_site(results, case)
    if site is None or pd.isna(site["intensity"]):
        return say("case_named", case["case"])
    return say("case_at_intensity", case["case"], say.term(intensity_class(site["intensity"])))


def cards(case: pd.Series, replacement_cost: float, is_paid_once: bool, say: Wording) -> list[Card]:
    """`is_paid_once`: no repair is paid on the way, so only a building that stands has non-structural parts to mend."""
    standing, stands = case["repair_cost_if_standing_mean"], 1 - case["replace_share"]
    rebuilding = say("not_known") if pd.isna(replacement_cost) else say.about(replacement_cost)
    if pd.isna(standing):
        repair = [say("never_stands")]
    else:
        repair = [say("structure_on_average")]
        if has_nonstructural(case) and is_paid_once:
            repair.append(say("with_parts_is", say.about(standing + case["nonstructural_cost"] / stands)))
    median = case["total_cost_with_nonstructural_p50" if has_nonstructural(case) else "total_cost_p50"]
    return [
        Card(
            say("chance_replaced" if case["is_integrated"] else "scenarios_replaced"),
            say.share(case["replace_share"]),
            [say("rebuilding_is", rebuilding)],
        ),
        Card(say("repair_if_standing"), say.about(standing), repair),
        Card(say("median_sum"), say.about(median), [say("median_note")]),
    ]


def first_page(
    results: Results, case: pd.Series, runs: pd.DataFrame, bill: pd.DataFrame, say: Wording
) -> dict[str, Any]:
    """`runs` are the group's rows of `scenarios`, and `bill` its rows of `group_bill`."""
    curve, site = results.table("loss_curves", [case["building"]]), common.strongest_site(results, case)
    site_cms = site["pgv_cms"] if site is not None and len(curve) else np.nan
    return {
        "why": why(case, bill["cost"][bill["method"] == REPLACEMENT].sum(), say),
        "grades_title": say("grade_chances" if case["is_integrated"] else "grade_scenarios"),
        "grades": _grades(results, case, say),
        "curve": _loss_curve(curve, site_cms, say) if site_cms > 0 else None,
        "runs": None if case["is_integrated"] or site_cms > 0 else _scenario_bars(runs, say),
    }


def why(case: pd.Series, of_replacement: float, say: Wording) -> str:
    """A sentence, where the mean is not a likely cost. `of_replacement` is the part of the mean that replaces."""
    mean, chance = case["total_cost"], say.share(case["replace_share"])
    # As they are printed, so that the sentence never speaks of a difference that the reader cannot see.
    means, lows, highs = (
        np.array([significant(case[name]) for name in names])
        for names in (("total_cost", "budget_cost"), ("low", "budget_low"), ("high", "budget_high"))
    )
    if case["replace_share"] < _UNLIKELY and of_replacement > mean / 2:
        key = "above_by_replacement" if means[0] > highs[0] else "mostly_replacement"
        return say(key, say.about(of_replacement), chance)
    if (means > highs).any():
        return say("above_range")
    return say("below_range") if (means < lows).any() else ""


def per_cents(shares: pd.Series, say: Wording) -> list[str]:
    """Of the grades: whole per cents that add up to 100, in which "< 1 %" counts for nothing."""
    whole = (100 * shares).round().where(shares >= 0.01, 0)
    # A large share takes up the rounding. Collapse is spared, lest it seem likelier than replacement.
    standing = whole.drop("collapse")
    whole[(standing if standing.max() >= _LARGE_PCT else whole).idxmax()] += 100 - whole.sum()
    shown = (whole / 100).mask(whole == 0, shares).mask(whole == 100, shares.clip(lower=0.999))
    return [say.share(share) for share in shown]


def _grades(results: Results, case: pd.Series, say: Wording) -> DataTable:
    grades = results.table("grades", [case["building"]])
    by_scale = grades[grades["group"] == case["group"]].set_index("grade").groupby("scale", sort=False)["share"]
    rows = [[say(str(scale)), *per_cents(shares[list(RATINGS)], say)] for scale, shares in by_scale]
    heads = [("", "text"), *styled("number", *map(say.term, RATINGS))]
    return DataTable(heads, rows, widths_pct=(22, *[13] * len(RATINGS)))


def _loss_curve(curve: pd.DataFrame, site_cms: float, say: Wording) -> dict[str, Any]:
    reach_cms = max(_CURVE_PAST_SITE * site_cms, _CURVE_AT_LEAST_CMS)
    curve = curve.head(int(curve["pgv_cms"].searchsorted(reach_cms)) + 1)
    pgv_cms, lines = curve["pgv_cms"].to_numpy(), [(say("structure"), BLUE, curve["total_cost_mean"])]
    if (curve["total_cost_with_nonstructural_mean"] > curve["total_cost_mean"]).any():
        lines.insert(0, (say("total_cost_with_nonstructural"), _ORANGE, curve["total_cost_with_nonstructural_mean"]))
    dearest = lines[0][2].max()
    scale = money_scale(dearest)
    label = common.money_axis("amount", scale, say)
    plot = Plot(500, 135, (0, max(pgv_cms[-1], site_cms)), (0, dearest / scale), say("pgv"), label)
    for _, colour, costs in lines:
        plot.line(pgv_cms, costs.to_numpy() / scale, colour, 1.4)
    plot.upright(site_cms, _RED)
    legend = [*((name, colour) for name, colour, _ in lines), (say("site_pgv", say.number(site_cms)), _RED)]
    return {"plot": plot, "legend": legend}


def _scenario_bars(runs: pd.DataFrame, say: Wording) -> dict[str, Any]:
    """Of many, those at equal steps from the cheapest to the dearest."""
    runs = runs.assign(budget_cost=runs.get("total_cost_with_nonstructural", runs["total_cost"]))
    places = np.unique(np.linspace(0, len(runs) - 1, min(len(runs), _SCENARIOS_SHOWN)).round().astype(int))
    shown = runs.sort_values("budget_cost", kind="stable").iloc[places]
    return {"bars": cost_bars(shown, "scenario", say), "more": common.more(len(runs), len(shown), say)}
