"""The report that sets one building's scenarios, or their groups, side by side."""

from typing import Any

import numpy as np
import pandas as pd

from crackcost.errors import Fault, InputError, first_few
from crackcost.groups import with_cases
from crackcost.messages import Message
from crackcost.models.histories import shaking_window
from crackcost.outputs.figures import case_figures, cost_range
from crackcost.outputs.plain_words import file_name
from crackcost.outputs.reports import common, page_one_notices
from crackcost.outputs.reports.answer import answer
from crackcost.outputs.reports.cases import cases_table, cost_bars, estimates_table
from crackcost.outputs.reports.figures import (
    SERIES,
    Bar,
    BarChart,
    DataTable,
    Plot,
    band_colours,
    money_scale,
    segments,
    styled,
)
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.screening import marked
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_NAMES_LISTED, _EVENTS_SHOWN = 30, 40
_KEYS = ["building", "scenario"]
_OF_EVENTS = [
    *(*_KEYS, "event", "position", "repaired_before", "status", "rating", "verdict", "cost_basis"),
    *("peak_drift", "residual_drift", "residual_capacity_pct", "crack_length_m"),
    *("total_cost", "total_cost_residual", "total_cost_unloading", "total_cost_alone"),
]


def _with_baseline_first(scenarios: pd.DataFrame, baseline: str | None) -> pd.DataFrame:
    """A baseline that is one scenario of a group is a case of its own."""
    scenarios = with_cases(scenarios)
    is_alone = scenarios["scenario"] == baseline
    scenarios = with_cases(scenarios.assign(group=scenarios["group"].where(~is_alone, "")))
    return scenarios.sort_values("case", key=lambda names: names != baseline, kind="stable")


def comparison_table(results: Results, baseline: str | None, buildings: list[str] | None = None) -> pd.DataFrame:
    """A row per event, with what it added, its scenario's totals, and the figures of its case.

    The scenarios of an integrated group are examples, whose mean is not the case's cost.
    """
    events = results.table("buildings", buildings, _OF_EVENTS)
    scenarios = _with_baseline_first(results.table("scenarios", buildings), baseline)
    names = list(dict.fromkeys(scenarios["case"]))
    if baseline is not None and baseline not in names:
        problem = Message("no_such_case", names=list(names[:_NAMES_LISTED]))
        raise InputError(Fault("--baseline", problem, value=baseline))
    carried = (events["position"] > 0) & ~events["repaired_before"]
    events["added_cost"] = events["total_cost"] - events["total_cost"].shift().where(carried, 0)
    cases = case_figures(results, buildings, baseline)
    base = cases if baseline is None else cases[cases["case"] == baseline]
    base_costs = base.groupby("building")["total_cost"].first()
    base_cost = scenarios["building"].map(base_costs)
    totals = scenarios[_KEYS].assign(
        scenario_cost=scenarios["total_cost"],
        scenario_cost_repaired_between=scenarios["total_cost_repaired_between"],
        scenario_cost_over_baseline=scenarios["total_cost"] - base_cost,
        group=scenarios["group"],
        inventory=scenarios.get("inventory", "given"),
    )
    of_cases = cases[["building", "case"]].assign(
        is_example=cases["is_integrated"],
        case_cost=cases["total_cost"],
        case_cost_low=cases["low"],
        case_cost_high=cases["high"],
        case_range_basis=cases["basis"],
        case_cost_with_nonstructural=cases["budget_cost"],
        case_cost_repaired_between=cases["total_cost_repaired_between_mean"],
        case_cost_over_baseline=cases["total_cost"] - cases["building"].map(base_costs),
    )
    return marked(events.merge(totals, on=_KEYS)).merge(scenarios[[*_KEYS, "case"]].merge(of_cases), on=_KEYS)


def comparison_report(results: Results, building: str, lang: str, baseline: str | None) -> Document:
    return render(*comparison_page(results, building, lang, baseline))


def comparison_page(results: Results, building: str, lang: str, baseline: str | None) -> Page:
    say = common.wording_for(results, lang)
    events = comparison_table(results, baseline, [building])
    scenarios = _with_baseline_first(results.table("scenarios", [building]), baseline)
    cases = case_figures(results, [building], baseline)
    cases = cases.sort_values("case", key=lambda names: names != baseline, kind="stable", ignore_index=True)
    # The baseline and the costliest others, in their own order.
    drawn = cases.loc[[0, *cases["total_cost"][1:].nlargest(len(SERIES) - 1).index]].sort_index()
    # An integrated group has no expected figures for the events before its last.
    middle, traced = drawn["example"], list(drawn["case"][~drawn["is_integrated"]])
    of_middle = events.set_index("scenario").loc[middle].reset_index()
    detailed, name = of_middle.head(_EVENTS_SHOWN), results.table("buildings", [building], ["name"])["name"].iloc[0]
    histories = results.table("histories", [building], scenarios=list(middle))
    without_history = [each for each in middle if len(histories) and each not in set(histories["scenario"])]
    context = common.page(results, say, "comparison_title", building, name, results.table("bill", [building], ["item"]))
    notices = results.table("notices", [building])
    context["cautions"][:0] = page_one_notices.model_paragraph(notices, say)
    context["cautions"] += common.range_note((cost_range(row) for _, row in cases.iterrows()), say)
    context |= common.screening_marks(cases, "comparison_title", say)
    context |= {
        "sites": common.site_shaking(results, building, say),
        "sentences": answer(cases, scenarios, say),
        "estimates": estimates_table(cases, scenarios, say),
        "has_groups": (cases["group"] != "").any(),
        "alerts": _alerts(cases, events, say),
        "cases": cases_table(cases, scenarios, say),
        "bars": cost_bars(drawn, "case", say) if len(traced) < len(drawn) else None,
        "courses": _courses(events, traced, say) if traced else [],
        "course_legend": list(zip(traced, SERIES, strict=False)),
        "not_drawn": _left_out(list(cases["case"].drop(drawn.index)), say),
        "not_detailed": _left_out([_label(event, say) for event in of_middle[len(detailed) :].itertuples()], say),
        "events": _events(detailed, say),
        "widths": _widths(results, building, detailed, say),
        "histories": _histories(histories, common.storey_names(results, building), say),
        "no_histories": say("no_histories", first_few(without_history)) if without_history else "",
        "records": _records(results.table("shaking", [building], scenarios=list(middle)), say),
    }
    return Page("comparison.html", context)


def _alerts(cases: pd.DataFrame, events: pd.DataFrame, say: Wording) -> list[str]:
    """A collapse in one run of a group is in the group's share of replacement, and is no verdict on the building."""
    is_group = cases["group"] != ""
    unpriced = cases["replace_share"][is_group & cases["lower_bound"]]
    alerts = common.alerts_of(events[events["group"] == ""], say)
    return [*alerts, say("group_lower_bound", say.share(unpriced.max()))] if len(unpriced) else alerts


def _left_out(names: list[str], say: Wording) -> str:
    return say("not_drawn", f"{len(names):,}", first_few(names)) if names else ""


def _courses(events: pd.DataFrame, drawn: list[str], say: Wording) -> list[Plot]:
    """Mean cost, with the repairs paid so far, and mean capacity. A shorter scenario stays as it ended."""
    paid = events["total_cost"].shift().where((events["position"] > 0) & events["repaired_before"], 0)
    events = events.assign(cost=events["total_cost"] + paid.groupby(events["scenario"]).cumsum())
    means = {
        column: [
            events[events["case"] == case]
            .pivot(index="position", columns="scenario", values=column)
            .ffill()
            .mean(axis=1)
            .to_numpy()
            for case in drawn
        ]
        for column in ("cost", "residual_capacity_pct")
    }
    count, dearest = max(map(len, means["cost"])), max(each.max() for each in means["cost"])
    scale, along = money_scale(dearest), say("events_axis")
    cost = Plot(250, 165, (0, count), (0, dearest / scale), along, common.money_axis("cost_so_far", scale, say), True)
    capacity = Plot(250, 165, (0, count), (0, 100), along, f"{say('capacity')}, %", True)
    cost.lines_apart([np.append(0, each) / scale for each in means["cost"]], SERIES, 1.3)
    capacities = [np.append(100, np.nan_to_num(each, nan=100)) for each in means["residual_capacity_pct"]]
    capacity.lines_apart(capacities, SERIES, 1.3)
    return [cost, capacity]


def _label(event: Any, say: Wording) -> str:
    return f"{event.scenario} / {common.event_label(event, say)}"


def _events(events: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            *(
                _label(event, say),
                say.term(event.rating),
                say.per_cent(event.peak_drift),
                say.per_cent(event.residual_drift),
            ),
            *map(say.amount, (event.total_cost_residual, event.total_cost_unloading)),
            *(say.change(event.added_cost), say.amount(event.total_cost_alone)),
        ]
        for event in events.itertuples()
    ]
    heads = [(say("event"), "text"), (say("rating"), "word")]
    heads += styled("number", *map(say, ("peak_drift", "residual_drift", "at_rest", "at_unloading", "added", "alone")))
    return DataTable(heads, rows)


def _widths(results: Results, building: str, events: pd.DataFrame, say: Wording) -> BarChart:
    cracks = results.table(
        "cracks", [building], ["scenario", "event", "width_mm", "length_m"], list(events["scenario"].unique())
    ).groupby(["scenario", "event"])
    labels = common.band_labels(results, say)
    colours, longest = band_colours(len(labels)), events["crack_length_m"].max()
    bars = []
    for event in events.itertuples():
        lengths = common.length_by_band_m(results, cracks.get_group((event.scenario, event.event)), "length_m")
        bars.append(Bar(_label(event, say), segments(lengths, colours, longest), f"{say.number(lengths.sum(), 1)} m"))
    return BarChart(bars, list(zip(labels, colours, strict=True)))


def _histories(histories: pd.DataFrame, names: dict[int, str], say: Wording) -> list[dict[str, Any]]:
    """The storey that drifts most in each direction, on the same axes for every scenario, without the quiet times."""
    figures = []
    for direction, along in histories.groupby("direction"):
        storey = along.loc[along["drift"].abs().idxmax(), "storey"]
        of_events = along[along["storey"] == storey].groupby(["scenario", "event"], sort=False)
        along = pd.concat(points.iloc[shaking_window(points["drift"].to_numpy())] for _, points in of_events)
        along["time_s"] -= along.groupby(["scenario", "event"])["time_s"].transform("min")
        drift, shear = 100 * along["drift"].abs().max(), along["shear_kn"].abs().max()
        seconds = along.groupby(["scenario", "event"])["time_s"].max().groupby("scenario").sum().max()
        for scenario, sequence in along.groupby("scenario", sort=False):
            plots = [Plot(330, 120, (0, seconds), (-drift, drift), say("time_axis"), say("drift_axis"))]
            if sequence["shear_kn"].notna().all():
                plots.append(Plot(165, 120, (-drift, drift), (-shear, shear), say("drift_axis"), say("shear_axis")))
            start_s, legend = 0.0, []
            for at, (event, points) in enumerate(sequence.groupby("event", sort=False)):
                colour, per_cent = SERIES[at % len(SERIES)], 100 * points["drift"].to_numpy()
                plots[0].line(start_s + points["time_s"].to_numpy(), per_cent, colour)
                for loops in plots[1:]:
                    loops.line(per_cent, points["shear_kn"].to_numpy(), colour)
                start_s += points["time_s"].max()
                legend.append((event, colour))
            figures.append(
                {
                    "title": f"{scenario}: {common.storey_label(storey, str(direction), names, say)}",
                    "plots": plots,
                    "legend": legend,
                }
            )
    return figures


def _records(shaking: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            f"{row.scenario} / {row.event}",
            file_name(row.file, say.lang),
            row.direction,
            f"{row.factor:.3f}",
            say.number(row.pga_gal),
            f"{row.period_s:.2f}",
        ]
        for row in shaking.head(_EVENTS_SHOWN).itertuples()
    ]
    heads = [*styled("text", say("event"), say("file")), (say("direction"), "word")]
    heads += styled("number", say("factor"), say("pga"), say("period"))
    return DataTable(heads, rows, more=common.more(len(shaking), len(rows), say))
