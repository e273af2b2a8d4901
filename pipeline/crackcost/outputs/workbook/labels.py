"""What a state is called."""

from crackcost.outputs.workbook.states import State
from crackcost.outputs.workbook.words import Words


def building_label(state: State) -> str:
    return str(state.name if state.name == state.building else f"{state.building} {state.name}")


def work_heading(state: State, say: Words) -> str:
    return say("bracketed", building_label(state), say.joined(when(state, say), marks(state, say)))


def when(state: State, say: Words) -> str:
    if state.is_expected:
        return say("expected_of", state.case)
    on_the_way = say("on_the_way") if state.is_paid and not state.is_last else ""
    return say.joined(say("state", state.case, state.event), on_the_way)


def marks(state: State, say: Words) -> str:
    return say.joined(
        say("screening") if state.is_screening else "", say("lower_bound") if state.is_lower_bound else ""
    )
