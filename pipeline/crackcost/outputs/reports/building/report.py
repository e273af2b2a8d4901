"""The report on one building, in its costliest case. Of a group it gives the expected figures, and draws an example."""

from functools import partial
from typing import Any

import pandas as pd

from crackcost.groups import with_cases
from crackcost.outputs.bases import inspection_sentences
from crackcost.outputs.figures import budget_range, case_figures, cost_range, costliest
from crackcost.outputs.member_roles import with_roles
from crackcost.outputs.portions import ByPortion
from crackcost.outputs.reports import common, page_one_notices
from crackcost.outputs.reports.building import damage, expected, headline
from crackcost.outputs.reports.building.bill import bill_table, expected_bill_table, has_nonstructural, prices_table
from crackcost.outputs.reports.building.defaults import defaults_table
from crackcost.outputs.reports.building.member_figures import member_figures
from crackcost.outputs.reports.building.members import members_table, ranked_members, side_by_side
from crackcost.outputs.reports.building.scenarios import drivers_chart, events_table, example_sentences
from crackcost.outputs.reports.building.storey_plans import storey_plans
from crackcost.outputs.reports.cases import cases_table
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_OUTCOME = ["total_cost", "total_cost_with_nonstructural", "rating", "verdict"]


def building_report(results: Results, building: str, lang: str) -> Document:
    return render(*building_page(results, building, lang))


def building_page(results: Results, building: str, lang: str) -> Page:
    results = ByPortion(results)
    say, figures = common.wording_for(results, lang), case_figures(results, [building])
    case, scenarios = costliest(figures).iloc[0], with_cases(results.table("scenarios", [building]))
    events, notices = (results.table(name, [building]) for name in ("buildings", "notices"))
    runs, names = scenarios[scenarios["case"] == case["case"]], common.storey_names(results, building)
    scenario = runs[runs["scenario"] == case["example"]].iloc[0]
    of_state = partial(common.of_last_state, results, scenario)
    state, storeys = of_state("buildings"), of_state("storeys")
    last = state.iloc[0]
    # The scenarios of an inspected building all end alike, so there is nothing to average.
    is_expected = case["is_integrated"] or len(runs.filter(_OUTCOME).drop_duplicates()) > 1
    state_cards = headline.state_cards(last, storeys, names, say)
    answer: dict[str, Any]
    if is_expected:
        bill = results.table("group_bill", [building])
        bill = bill[bill["group"] == case["group"]]
        last_states = events.merge(runs[["scenario", "last_event"]].rename(columns={"last_event": "event"}))
        subject, replacement_cost = expected.subject(results, case, say), last["replacement_cost"]
        is_paid_once = not (events["repaired_before"] & events["scenario"].isin(runs["scenario"])).any()
        answer = expected.first_page(results, case, runs, bill, say) | {
            "cards": expected.cards(case, replacement_cost, is_paid_once, say),
            "alerts": headline.group_alerts(results, case, last_states, say),
            "bill": expected_bill_table(results, bill, case, say),
            "example": {
                "sentences": example_sentences(results, scenario, say),
                "cards": state_cards,
                "alerts": common.alerts_of(state, say) + headline.open_verdict(results, last, say),
            },
        }
    else:
        bill, subject = of_state("bill"), say("state", case["case"], last["event"])
        answer = {
            "cards": state_cards,
            "alerts": common.alerts_of(state, say) + headline.open_verdict(results, last, say),
            "bill": bill_table(results, bill, of_state("repairs"), last, case, say),
            "example": None,
        }
    subtitle = [subject] if last["name"] == building else [building, subject]
    if len(figures) > 1:
        subtitle.append(say("costliest_of", len(figures)))
    priced = bill[bill["item"] >= 0]
    context = common.page(results, say, "building_title", building, last["name"], priced, *subtitle) | answer
    context |= common.screening_marks(
        figures, "building_title", say, bool(last.get("is_inspected"))
    ) | damage.by_storey(storeys, names, say)
    context |= _members(results, scenario, last, names, bool(context["screening"]), say)
    context["cautions"][:0] = page_one_notices.model_paragraph(notices, say)
    context["cautions"] += common.range_note([cost_range(case), budget_range(case)], say)
    drawn = events[events["scenario"].isin(figures["example"])]
    drawn = drawn.sort_values("scenario", key=lambda names: names != scenario["scenario"], kind="stable")
    drivers = results.table("drivers", [building], scenarios=[scenario["scenario"]])
    has_groups = (figures["scenarios"] > 1).any()
    context |= {
        "headline": headline.sum_to_budget(case, last, is_expected, say),
        "inspection": inspection_sentences(last, None if is_expected else of_state("repairs"), say),
        "sites": common.site_shaking(results, building, say),
        "cases": cases_table(figures, scenarios, say) if has_groups and len(figures) > 1 else None,
        "has_groups": has_groups,
        "has_nonstructural": has_nonstructural(case),
        "events": events_table(drawn, say) if len(drawn) > 1 else None,
        "drivers": drivers_chart(drivers, say) if len(drivers) else None,
        "drivers_note": say("drivers_note", f"{results.run['samples']:,}"),
        "defaults": defaults_table(results.table("defaults", [building]), say),
        "prices": prices_table(results, priced, say),
    }
    return Page("building.html", context)


def _members(
    results: Results, scenario: pd.Series, last: pd.Series, names: dict[int, str], is_generated: bool, say: Wording
) -> dict[str, Any]:
    """The tables and drawings of the members and their cracks, in the scenario's last state."""
    of_state = partial(common.of_last_state, results, scenario)
    members, cracks, is_replaced = with_roles(of_state("members")), of_state("cracks"), last["verdict"] == "replace"
    ranked, sections = ranked_members(members, is_replaced), results.table("sections", [scenario["building"]])
    context = storey_plans(members, sections, names, say)
    context |= member_figures(results, ranked, members, sections, cracks, of_state("repairs"), names, say)
    notes = [say("members_note")]
    if is_generated:
        context["figures_notes"].append(say("generated_drawn"))
        notes.insert(0, say("generated_members"))
    if is_replaced:
        notes.append(say("members_of_replaced" if last["status"] == "ok" else "members_of_collapsed"))
    return context | {
        "widths": damage.by_width(results, cracks, say),
        "members": members_table(ranked, names, say),
        "members_title": say("damaged_members" if is_replaced else "costliest_members"),
        "members_notes": notes,
        "side_by_side": side_by_side(members, say),
    }
