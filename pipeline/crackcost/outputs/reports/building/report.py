"""The report on one building, in the last state of its costliest scenario, or of the middle one of that group."""

from functools import partial

from crackcost.groups import shown_scenarios, summarise, typical, with_cases
from crackcost.outputs.member_roles import with_roles
from crackcost.outputs.ranges import range_of, scenario_ranges
from crackcost.outputs.reports import common, page_one_notices
from crackcost.outputs.reports.building import damage, headline
from crackcost.outputs.reports.building.bill import bill_table, has_nonstructural, prices_table
from crackcost.outputs.reports.building.defaults import defaults_table
from crackcost.outputs.reports.building.member_figures import member_figures
from crackcost.outputs.reports.building.members import members_table, ranked_members, side_by_side
from crackcost.outputs.reports.building.scenarios import drivers_chart, events_table
from crackcost.outputs.reports.building.storey_plans import storey_plans
from crackcost.outputs.reports.render import Document, render
from crackcost.results import Results


def building_report(results: Results, building: str, lang: str) -> Document:
    say = common.wording_for(results, lang)
    scenarios, events = (results.table(name, [building]) for name in ("scenarios", "buildings"))
    scenarios = with_cases(scenarios)
    cases = summarise(scenarios)
    scenario = shown_scenarios(scenarios).iloc[0]
    case = cases[cases["case"] == scenario["case"]].iloc[0]
    has_groups = (cases["group"] != "").any()
    of_case = scenarios.loc[scenarios["case"] == case["case"], ["scenario", "last_event"]]
    runs = events.merge(of_case.rename(columns={"last_event": "event"}))
    events = events[events["scenario"].isin(typical(scenarios)["scenario"])]
    events = events.sort_values("scenario", key=lambda names: names != scenario["scenario"], kind="stable")
    of_state = partial(common.of_last_state, results, scenario)
    state, bill = of_state("buildings"), of_state("bill")
    last = state.iloc[0]
    subtitle = [building] * (last["name"] != building) + [say("state", last["scenario"], last["event"])]
    subtitle += [say("costliest_of", len(cases))] * (len(cases) > 1)
    context = common.page(results, say, "building_title", last["name"], bill, *subtitle)
    storeys, drivers = of_state("storeys"), results.table("drivers", [building], scenarios=[scenario["scenario"]])
    names = common.storey_names(results, building)
    context |= headline.answer(last, scenario, storeys, names, say) | damage.by_storey(storeys, names, say)
    if case["scenarios"] > 1:
        context["headline"] = headline.group_headline(case, scenario, context["headline"], say)
    # A group is given with the repairs paid on the way, and a single scenario by its last state.
    shown = scenarios if case["scenarios"] > 1 else state.assign(last_event=last["event"], case=case["case"])
    cost_range = range_of(scenario_ranges(results, building, shown).loc[case["case"]])
    context["headline"] = headline.with_range(context["headline"], cost_range, say)
    notices = results.table("notices", [building])
    context["cautions"][:0] = page_one_notices.model_paragraph(notices, say)
    context["cautions"] += common.range_note([cost_range], say)
    members, cracks, is_replaced = with_roles(of_state("members")), of_state("cracks"), last["verdict"] == "replace"
    ranked, sections = ranked_members(members, is_replaced), results.table("sections", [building])
    context |= storey_plans(members, sections, names, say)
    context |= member_figures(results, ranked, members, sections, cracks, of_state("repairs"), names, say)
    context |= common.screening_marks(scenarios, "building_title", say)
    context["figures_notes"] += [say("generated_drawn")] * bool(context["screening"])
    context |= {
        "sites": common.site_shaking(results, building, say),
        "cases": common.cases_table(cases, scenarios, say) if has_groups else None,
        "alerts": common.alerts_of(state, say)
        + headline.open_verdict(results, last, runs, say)
        + page_one_notices.alerts(notices, say),
        "notices": common.notices_of(results, [building], lang),
        "widths": damage.by_width(results, cracks, say),
        "bill": bill_table(results, bill, last, say),
        "paid_on_the_way": say("paid_on_the_way", say.money(scenario["total_cost"]))
        * bool(scenario["total_cost"] > last["total_cost"]),
        "has_nonstructural": has_nonstructural(last),
        "members": members_table(ranked, names, say),
        "members_title": say("damaged_members" if is_replaced else "costliest_members"),
        "members_notes": [say("generated_members")] * bool(context["screening"])
        + [say("members_note")]
        + [say("members_of_replaced" if last["status"] == "ok" else "members_of_collapsed")] * is_replaced,
        "side_by_side": side_by_side(members, say),
        "events": events_table(events, say) if len(events) > 1 else None,
        "drivers": drivers_chart(drivers, say) if len(drivers) else None,
        "drivers_note": say("drivers_note", f"{results.run['samples']:,}"),
        "defaults": defaults_table(results.table("defaults", [building]), say),
        "prices": prices_table(results, bill, say),
    }
    return render("building.html", context)
