"""The report that sets one building's scenarios side by side."""

from typing import Any

import pandas as pd

from crackcost.errors import Fault, InputError
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    BLUE,
    PALE_BLUE,
    SERIES,
    Bar,
    BarChart,
    DataTable,
    Plot,
    band_colours,
    segments,
    styled,
)
from crackcost.outputs.reports.render import Document, render
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_SCENARIOS_LISTED, _SCENARIOS_DRAWN, _EVENTS_SHOWN = 30, 8, 40
_KEYS = ["building", "scenario"]
_OF_EVENTS = [
    *(
        *_KEYS,
        "event",
        "position",
        "repaired_before",
        "status",
        "rating",
        "verdict",
        "cost_basis",
        "peak_drift",
    ),
    *(
        "residual_drift",
        "crack_length_m",
        "total_cost",
        "total_cost_residual",
        "total_cost_unloading",
        "total_cost_alone",
    ),
]


def comparison_table(results: Results, baseline: str | None, buildings: list[str] | None = None) -> pd.DataFrame:
    """A row per event, with what it added and with its scenario's totals."""
    events, scenarios = (
        results.table("buildings", buildings, _OF_EVENTS),
        results.table("scenarios", buildings),
    )
    names = list(dict.fromkeys(scenarios["scenario"]))
    if baseline is not None and baseline not in names:
        problem = f"there is no such scenario. Choose one of: {', '.join(names[:_SCENARIOS_LISTED])}."
        raise InputError(Fault("--baseline", problem, value=baseline))
    carried = (events["position"] > 0) & ~events["repaired_before"]
    events["added_cost"] = events["total_cost"] - events["total_cost"].shift().where(carried, 0)
    base = scenarios if baseline is None else scenarios[scenarios["scenario"] == baseline]
    base_cost = scenarios["building"].map(base.groupby("building")["total_cost"].first())
    totals = scenarios[_KEYS].assign(
        scenario_cost=scenarios["total_cost"],
        scenario_cost_repaired_between=scenarios["total_cost_repaired_between"],
        scenario_cost_over_baseline=scenarios["total_cost"] - base_cost,
    )
    return events.merge(totals, on=_KEYS)


def comparison_report(results: Results, building: str, lang: str, baseline: str | None) -> Document:
    say = common.wording_for(results, lang)
    events, scenarios = (
        comparison_table(results, baseline, [building]),
        results.table("scenarios", [building]),
    )
    baseline = baseline or scenarios["scenario"].iloc[0]
    scenarios = scenarios.sort_values("scenario", key=lambda names: names != baseline, kind="stable")
    drawn = events[events["scenario"].isin(scenarios["scenario"].head(_SCENARIOS_DRAWN))].head(_EVENTS_SHOWN)
    name = results.table("buildings", [building], ["name"])["name"].iloc[0]
    context = common.page(results, say, "comparison_title", name, results.table("bill", [building]))
    context |= {
        "alerts": common.alerts_of(events, say),
        "notices": common.notices_of(results, [building], lang),
        "scenarios": _scenarios(scenarios, say),
        "costs": _costs(drawn, say),
        "events": _events(drawn, len(events), say),
        "widths": _widths(results, building, drawn, say),
        "histories": _histories(results.table("histories", [building]), drawn, say),
        "records": _records(results.table("shaking", [building]), say),
    }
    return render("comparison.html", context)


def _scenarios(scenarios: pd.DataFrame, say: Wording) -> DataTable:
    base = scenarios.iloc[0]
    rows = [
        [
            *(
                row.scenario,
                say.term(row.rating),
                say.term(f"verdict_{row.verdict}"),
                say.amount(row.total_cost),
            ),
            say.change(row.total_cost - base["total_cost"]),
            *map(
                say.amount,
                (row.total_cost_residual, row.total_cost_unloading, row.total_cost_repaired_between),
            ),
        ]
        for row in scenarios.head(_SCENARIOS_LISTED).itertuples()
    ]
    heads = [(say("scenario"), "text"), *styled("word", say("rating"), say("verdict"))]
    heads += styled("number", say.in_currency("total"), say("against", base["scenario"][:24]))
    heads += styled("number", *map(say, ("at_rest", "at_unloading", "repaired_between")))
    return DataTable(heads, rows, [0], common.more(len(scenarios), len(rows), say))


def _label(event: Any, say: Wording) -> str:
    return f"{event.scenario} / {common.event_label(event, say)}"


def _costs(events: pd.DataFrame, say: Wording) -> BarChart:
    dearest = events[["total_cost_residual", "total_cost_unloading"]].to_numpy().max()
    bars = []
    for event in events.itertuples():
        parts = (event.total_cost_residual, event.total_cost_unloading - event.total_cost_residual)
        bars.append(Bar(_label(event, say), segments(parts, (BLUE, PALE_BLUE), dearest), say.amount(event.total_cost)))
    return BarChart(bars, [(say("at_rest"), BLUE), (say("at_unloading"), PALE_BLUE)])


def _events(events: pd.DataFrame, count: int, say: Wording) -> DataTable:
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
    return DataTable(heads, rows, more=common.more(count, len(rows), say))


def _widths(results: Results, building: str, events: pd.DataFrame, say: Wording) -> BarChart:
    cracks = results.table("cracks", [building], ["scenario", "event", "width_mm", "length_m"]).groupby(
        ["scenario", "event"]
    )
    labels = common.band_labels(results, say)
    colours, longest = band_colours(len(labels)), events["crack_length_m"].max()
    bars = []
    for event in events.itertuples():
        lengths = common.length_by_band_m(results, cracks.get_group((event.scenario, event.event)), "length_m")
        bars.append(Bar(_label(event, say), segments(lengths, colours, longest), f"{say.number(lengths.sum(), 1)} m"))
    return BarChart(bars, list(zip(labels, colours, strict=True)))


def _histories(histories: pd.DataFrame, events: pd.DataFrame, say: Wording) -> list[dict[str, Any]]:
    """The storey that drifts most in each direction, on the same axes for every scenario."""
    histories = histories[histories["scenario"].isin(events["scenario"])]
    figures = []
    for direction, along in histories.groupby("direction"):
        storey = along.loc[along["drift"].abs().idxmax(), "storey"]
        along = along[along["storey"] == storey]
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
                    "title": f"{scenario}: {say('storey_in', storey, direction)}",
                    "plots": plots,
                    "legend": legend,
                }
            )
    return figures


def _records(shaking: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            f"{row.scenario} / {row.event}",
            row.file,
            row.direction,
            f"{row.factor:.3f}",
            say.number(row.pga_gal),
            f"{row.period_s:.2f}",
        ]
        for row in shaking.head(_EVENTS_SHOWN).itertuples()
    ]
    heads = [*styled("text", say("event"), say("file")), (say("direction"), "word")]
    heads += styled("number", say("factor"), "PGA, gal", say("period"))
    return DataTable(heads, rows, more=common.more(len(shaking), len(rows), say))
