"""Which member, building, scenario, event and directions a sheet is for."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from crackcost.errors import Fault, InputError
from crackcost.groups import shown_scenarios, with_cases
from crackcost.messages import Message, few
from crackcost.results import Results


class Selection(NamedTuple):
    building: str
    member: str
    scenario: str
    event: str
    directions: list[str]


def select(
    results: Results, member: str, building: str | None, scenario: str | None, event: str | None, direction: str | None
) -> Selection:
    if building is not None:
        _check("--building", building, results.table("scenarios", columns=["building"])["building"])
    rows = results.table("sections", None if building is None else [building], ["building", "member", "direction"])
    if member not in set(rows["member"]) and f"{member} #1" in set(rows["member"]):
        member = f"{member} #1"  # the most damaged of its portions
    _check("--member", member, rows["member"])
    rows = rows[rows["member"] == member]
    owners = list(dict.fromkeys(rows["building"]))
    if len(owners) > 1:
        problem = Message("member_in_several_buildings", buildings=few(owners))
        raise InputError(Fault("--member", problem, value=member))
    scenario = _scenario(results, owners[0], scenario, event)
    events = list(results.table("buildings", owners, ["event"], [scenario])["event"])
    if event is not None:
        _check("--event", event, events)
    if direction is not None:
        _check("--direction", direction, rows["direction"])
    directions = list(rows["direction"]) if direction is None else [direction]
    return Selection(owners[0], member, scenario, events[-1] if event is None else event, directions)


def _scenario(results: Results, building: str, wanted: str | None, event: str | None) -> str:
    """A scenario by its name; or the example that reports draw of the group named, or else of the costliest case."""
    scenarios = with_cases(results.table("scenarios", [building]))
    if wanted is not None:
        _check("--scenario", wanted, [*scenarios["case"], *scenarios["scenario"]])
        if (scenarios["scenario"] == wanted).any():
            return wanted
        scenarios = scenarios[scenarios["case"] == wanted]
    elif event is not None:
        events = results.table("buildings", [building], ["scenario", "event"])
        _check("--event", event, events["event"])
        scenarios = scenarios[scenarios["scenario"].isin(events["scenario"][events["event"] == event])]
    return str(shown_scenarios(scenarios, results.table("groups", [building]))["scenario"].iloc[0])


def _check(flag: str, name: str, among: Iterable[str]) -> None:
    known = list(dict.fromkeys(among))
    if name in known:
        return
    folded = {each.casefold(): each for each in known}
    close = [folded[each] for each in get_close_matches(name.casefold(), folded)]
    if close:
        raise InputError(Fault(flag, Message("name_misspelled", names=few(close)), value=name))
    raise InputError(Fault(flag, Message("name_unknown", names=few(known)), value=name))
