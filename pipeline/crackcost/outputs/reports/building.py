"""The report on one building, in the last state of its costliest scenario, or of the middle one of that group."""

from typing import Any

import pandas as pd

from crackcost.groups import summarise, typical, with_cases
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    BLUE,
    PALE_BLUE,
    Bar,
    BarChart,
    Card,
    DataTable,
    segments,
    styled,
)
from crackcost.outputs.reports.render import Document, render
from crackcost.outputs.wording import Wording
from crackcost.results import Results

CLASS_NAMES = ("0", "I", "II", "III", "IV", "V")
_CLASS_COLOURS = ("#c9ced4", "#5da271", "#e3c229", "#e8862e", "#b3261e", "#4a1942")
_MARKS = {"computed": "", "inspected": " †", "estimated": " ‡"}
_MEMBERS_SHOWN, _EVENTS_SHOWN, _MEASURED_SHOWN = 12, 24, 60
_NONSTRUCTURAL = ("nonstructural_drift_cost", "nonstructural_acceleration_cost", "total_cost_with_nonstructural")


def building_report(results: Results, building: str, lang: str) -> Document:
    say = common.wording_for(results, lang)
    scenarios, events = (results.table(name, [building]) for name in ("scenarios", "buildings"))
    scenarios = with_cases(scenarios)
    cases = summarise(scenarios)
    case = cases.loc[cases["total_cost_mean"].idxmax()]
    scenario = typical(scenarios[scenarios["case"] == case["case"]]).iloc[0]
    has_groups = (cases["group"] != "").any()
    events = events[events["scenario"].isin(typical(scenarios)["scenario"])]
    events = events.sort_values("scenario", key=lambda names: names != scenario["scenario"], kind="stable")

    def of_state(name: str) -> pd.DataFrame:
        rows = results.table(name, [building], scenarios=[scenario["scenario"]])
        return rows[rows["event"] == scenario["last_event"]]

    state, bill = of_state("buildings"), of_state("bill")
    last = state.iloc[0]
    subtitle = [building] * (last["name"] != building) + [say("state", last["scenario"], last["event"])]
    subtitle += [say("costliest_of", len(cases))] * (len(cases) > 1)
    context = common.page(results, say, "building_title", last["name"], bill, *subtitle)
    storeys, drivers = of_state("storeys"), results.table("drivers", [building], scenarios=[scenario["scenario"]])
    names = common.storey_names(results, building)
    context |= _answer(last, scenario, storeys, names, say) | _elevation(storeys, names, say)
    if case["scenarios"] > 1:
        context["headline"] = _group_headline(case, scenario, context["headline"], say)
    context |= common.screening_marks(scenarios, "building_title", say)
    context |= {
        "sites": common.site_shaking(results, building, say),
        "cases": common.cases_table(cases, scenarios, say) if has_groups else None,
        "alerts": common.alerts_of(state, say) + _close_call(last, say) + common.cautions_of(results, building, lang),
        "notices": common.notices_of(results, [building], lang),
        "widths": _widths(results, of_state("cracks"), say),
        "bill": _bill(results, bill, last, say),
        "has_nonstructural": _has_nonstructural(last),
        "members": _members(of_state("members"), names, say),
        "side_by_side": _side_by_side(of_state("members"), say),
        "events": _events(events, say) if len(events) > 1 else None,
        "drivers": _drivers(drivers, say) if len(drivers) else None,
        "drivers_note": say("drivers_note", f"{results.run['samples']:,}"),
        "defaults": _defaults(results.table("defaults", [building]), say),
        "prices": _prices(results, bill, say),
    }
    return render("building.html", context)


def _answer(
    last: pd.Series, scenario: pd.Series, storeys: pd.DataFrame, names: dict[int, str], say: Wording
) -> dict[str, Any]:
    lines = []
    if "total_cost_p10" in last:
        lines.append(say("range", say.amount(last["total_cost_p10"]), say.amount(last["total_cost_p90"])))
    if _has_nonstructural(last):
        lines.append(say("nonstructural", *(_money_if_known(last[name], say) for name in _NONSTRUCTURAL)))
    if scenario["total_cost"] > last["total_cost"]:
        lines.append(say("paid_on_the_way", say.money(scenario["total_cost"])))
    if last["cost_basis"] == "replacement" and last["status"] == "ok":
        lines.append(say("instead_of", say.money(last["repair_cost"])))
    worst = storeys[
        (storeys["storey"] == last["worst_storey"]) & (storeys["direction"] == last["worst_direction"])
    ].iloc[0]
    drifts = [f"{say(name)} {say.per_cent(worst[name])}" for name in ("peak_drift", "residual_drift")]
    verdict = [say.term(f"reason_{last['verdict_reason']}")] if last["verdict_reason"] else []
    if "replace_probability" in last:
        verdict.append(say("replace_chance", say.per_cent(last["replace_probability"], 0)))
    if last["duration_months"] > 0:
        verdict.append(say("duration", say.number(last["duration_months"], 1), say.number(last["worker_days"])))
    capacity = f"{say('capacity')} {_capacity(last['residual_capacity_pct'], say)}"
    return {
        "headline": Card(say("total_with_tax"), say.money(last["total_cost"]), lines),
        "cards": [
            Card(say("rating"), say.term(last["rating"]), [capacity]),
            Card(say("worst_storey"), common.storey_label(worst["storey"], worst["direction"], names, say), drifts),
            Card(say("verdict"), say.term(f"verdict_{last['verdict']}"), verdict),
        ],
    }


def _group_headline(case: pd.Series, scenario: pd.Series, of_scenario: Card, say: Wording) -> Card:
    lines = [
        say("range", say.amount(case["total_cost_p10"]), say.amount(case["total_cost_p90"])),
        say("group_shares", say.per_cent(case["replace_share"], 0), say.per_cent(case["heavy_share"], 0)),
        say("group_typical", scenario["scenario"], of_scenario.figure),
    ]
    label = say("group_mean", case["case"], f"{case['scenarios']:,}")
    return Card(label, say.money(case["total_cost_mean"]), [*lines, *of_scenario.lines])


def _has_nonstructural(last: pd.Series) -> bool:
    return bool(last.get("total_cost_with_nonstructural", 0) > last["total_cost"])


def _money_if_known(amount: float, say: Wording) -> str:
    return say("not_known") if pd.isna(amount) else say.money(amount)


def _close_call(last: pd.Series, say: Wording) -> list[str]:
    if not last.get("near_limit"):
        return []
    repair = say.money(last["repair_cost"])
    if last["repair_cost_with_nonstructural"] > last["repair_cost"]:
        repair = say("with_nonstructural", repair, say.money(last["repair_cost_with_nonstructural"]))
    return [
        say(
            "close_call",
            say.term(f"limit_{last['near_limit']}"),
            repair,
            _money_if_known(last["replacement_cost"], say),
        )
    ]


def _capacity(per_cent: float, say: Wording) -> str:
    """Rounded down, so that it never seems to reach the next rating."""
    return say.per_cent(per_cent // 1 / 100, 0)


def _elevation(storeys: pd.DataFrame, names: dict[int, str], say: Wording) -> dict[str, Any]:
    boxes = {}
    for row in storeys.to_dict("records"):
        counts = [row[f"members_class_{level}"] for level in range(len(CLASS_NAMES))]
        label = f"{say.term(row['rating'])}  {_capacity(row['residual_capacity_pct'], say)}"
        boxes[row["storey"], row["direction"]] = {
            "rating": row["rating"],
            "label": label if sum(counts) else say("no_members"),
            "facts": say.per_cent(row["peak_drift"]),
            "segments": segments(counts, _CLASS_COLOURS, sum(counts)),
        }
    directions = sorted(set(storeys["direction"]))
    levels = sorted(set(storeys["storey"]), reverse=True)
    return {
        "directions": [f"{say('direction')} {direction}" for direction in directions],
        "storeys": [
            (names.get(level, level), [boxes.get((level, direction)) for direction in directions]) for level in levels
        ],
        "class_legend": list(zip(CLASS_NAMES, _CLASS_COLOURS, strict=True)),
    }


def _widths(results: Results, cracks: pd.DataFrame, say: Wording) -> BarChart:
    states = [common.length_by_band_m(results, cracks, column) for column in ("length_m", "length_unloading_m")]
    longest = max(lengths.max() for lengths in states)
    bars = [
        Bar(
            label if colour == BLUE else "",
            segments([lengths[at]], [colour], longest),
            f"{say.number(lengths[at], 1)} m",
        )
        for at, label in enumerate(common.band_labels(results, say))
        for lengths, colour in zip(states, (BLUE, PALE_BLUE), strict=True)
    ]
    return BarChart(bars, [(say("at_rest"), BLUE), (say("at_unloading"), PALE_BLUE)])


def _bill(results: Results, bill: pd.DataFrame, last: pd.Series, say: Wording) -> DataTable:
    items = results.run["prices"]["items"]
    amounts = common.rounded_to_add_up(bill["cost"], last["direct_cost"], say.decimals)
    rows = [
        [
            *(say.item(items[line.item]), say.number(line.quantity, 2), say.term(line.unit)),
            *(say.amount(line.unit_price), say.amount(amount)),
            *(say.number(line.resin_l, 1) if line.resin_l else "", say.number(line.worker_days, 1)),
        ]
        for line, amount in zip(bill.itertuples(), amounts, strict=True)
    ]

    def summary(label: str, amount: float, rate: float | None = None) -> list[str]:
        return [label, "" if rate is None else say.per_cent(rate), "", "", say.amount(amount), "", ""]

    strong = [len(rows)]
    if last["cost_basis"] != "replacement":
        rows.append(summary(say("direct_cost"), last["direct_cost"]))
        for name in ("temporary_works", "site_management", "general_overhead"):
            rows.append(summary(say(name), last[f"{name}_cost"], last[f"{name}_rate"]))
        rows.append(summary(say("tax"), last["tax"], results.run["settings"]["costs"]["tax_rate"]))
    rows.append(summary(say("total"), last["total_cost"]))
    if _has_nonstructural(last):
        strong.append(len(rows) - 1)
        rows += [summary(say(name), last[name]) for name in _NONSTRUCTURAL]
    heads = [(say("item"), "text"), (say("quantity"), "number"), (say("unit"), "word")]
    heads += styled("number", say("unit_price"), say.in_currency("amount"), say("resin"), say("worker_days"))
    return DataTable(heads, rows, [*strong, len(rows) - 1])


def _members(members: pd.DataFrame, names: dict[int, str], say: Wording) -> DataTable:
    costliest = members[members["direct_repair_cost"] > 0].nlargest(_MEMBERS_SHOWN, "direct_repair_cost")
    rows = [
        [
            f"{row['member']} ({row['direction']}){_MARKS[row['source']]}",
            *(say.term(row["kind"]), say.term(row["failure_mode"]), CLASS_NAMES[row["damage_class"]]),
            *(names.get(row["storey"], row["storey"]), row["count"], say.per_cent(row["peak_drift"])),
            *(f"{row[f'{at}flexural_width_mm']:.2f} / {row[f'{at}shear_width_mm']:.2f}" for at in ("", "peak_")),
            *(
                say.number(row["shear_ratio"], 2),
                say.number(row.get("repaired_length_m", row["crack_length_m"])),
                say.amount(row["direct_repair_cost"]),
            ),
        ]
        for row in costliest.to_dict("records")
    ]
    heads = [(say("member"), "text"), *styled("word", *map(say, ("kind", "mode", "damage_class")))]
    heads += styled("number", *map(say, ("storey", "count", "peak_drift", "residual_width", "loaded_width")))
    return DataTable(heads + styled("number", "Q/Q_AS1", say("repaired_m"), say("amount")), rows)


def _side_by_side(members: pd.DataFrame, say: Wording) -> DataTable | None:
    both = members[members.reindex(columns=["predicted_shear_width_mm"]).notna().all(axis=1)]
    if not len(both):
        return None
    rows = []
    for row in both.head(_MEASURED_SHOWN).to_dict("records"):
        pairs = [
            f"{row[f'predicted_{name}']:.{decimals}f} / " + (f"{row[name]:.{decimals}f}" if row[flag] else "–")
            for name, decimals, flag in (
                ("flexural_width_mm", 2, "flexural_width_is_measured"),
                ("shear_width_mm", 2, "shear_width_is_measured"),
                ("repaired_length_m", 1, "length_is_measured"),
                ("spalled_area_m2", 2, "area_is_measured"),
            )
        ]
        rows.append([f"{row['member']} ({row['direction']})", row["count"], *pairs])
    heads = styled("number", *map(say, ("count", "flexural_width", "shear_width", "repaired_m", "spalled_m2")))
    return DataTable([(say("member"), "text"), *heads], rows, more=common.more(len(both), len(rows), say))


def _events(events: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            *(
                event.scenario,
                common.event_label(event, say),
                say.term(event.rating),
                say.term(f"verdict_{event.verdict}"),
            ),
            *(
                say.per_cent(event.peak_drift),
                say.number(getattr(event, "repaired_length_m", event.crack_length_m)),
                say.amount(event.total_cost),
            ),
        ]
        for event in events.head(_EVENTS_SHOWN).itertuples()
    ]
    heads = styled("text", say("scenario"), say("event")) + styled("word", say("rating"), say("verdict"))
    heads += styled("number", say("peak_drift"), say("repaired_m"), say.in_currency("total"))
    return DataTable(heads, rows, more=common.more(len(events), len(rows), say))


def _drivers(drivers: pd.DataFrame, say: Wording) -> BarChart:
    ranked = drivers.sort_values("share", ascending=False).itertuples()
    return BarChart(
        [Bar(say.term(row.driver), segments([row.share], [BLUE], 1), say.per_cent(row.share, 0)) for row in ranked]
    )


def _defaults(defaults: pd.DataFrame, say: Wording) -> DataTable:
    groups = defaults.groupby(["table", "column", "value", "source"], sort=False)
    rows = [
        [
            f"{table}.{column}",
            ", ".join(map(say.term, dict.fromkeys(group["kind"]))),
            *(say.phrase(value), say.phrase(source), group["cases"].sum()),
        ]
        for (table, column, value, source), group in groups
    ]
    heads = [
        (say("column"), "word"),
        *styled("text", say("kind"), say("value"), say("source")),
        (say("cases"), "number"),
    ]
    return DataTable(heads, rows)


def _prices(results: Results, bill: pd.DataFrame, say: Wording) -> DataTable:
    billed = set(bill["item"])
    rows = [
        [
            say.item(item),
            "–" if item["unit"] == "sum" else f"{say.amount(item['unit_price'])} / {say.term(item['unit'])}",
            say.source(item),
        ]
        for at, item in enumerate(results.run["prices"]["items"])
        if at in billed or item["width_from_mm"] is not None
    ]
    return DataTable([(say("item"), "text"), (say.in_currency("unit_price"), "number"), (say("source"), "text")], rows)
