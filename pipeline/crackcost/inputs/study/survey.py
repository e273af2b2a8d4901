"""The survey table: what inspectors saw, by member."""

from dataclasses import fields

import numpy as np

from crackcost.case.columns import group_max
from crackcost.case.tables import BOTH_DIRECTIONS, Case, Survey
from crackcost.inputs.study.member_names import find_members
from crackcost.inputs.tables.typed import Table
from crackcost.models.arrays import Flags, Floats, Ints

_DAMAGE = ("flexural_width_mm", "shear_width_mm", "damage_class")


def inspected_rows(table: Table) -> Flags:
    """A row of the inspection sheet that was left blank says nothing."""
    return np.logical_or.reduce([table.given(column.name) for column in fields(Survey)])


def read_survey(table: Table, storey: Floats, event: Ints, case: Case) -> Survey:
    rows, members = find_members(table, event >= 0, storey, case.members, twin=BOTH_DIRECTIONS)
    states = case.member_states.index(event[rows], members)
    problem = "this is repeated: row {row} has this member for the same event and direction. Keep the wider crack."
    table.refuse_repeats((states,), rows, "member", problem)
    widest_mm = np.fmax(table["flexural_width_mm"], table["shear_width_mm"])
    problem = "class 0 means no crack, but a width is given. Correct one of them."
    table.fault((table["damage_class"] == 0) & (widest_mm > 0), "damage_class", problem)
    says_damage = np.logical_or.reduce([table.given(column) for column in _DAMAGE])
    seen = group_max(event[event >= 0], says_damage[event >= 0], len(case.events.event)) > 0
    for at in np.flatnonzero(case.events.survey_only & ~seen).tolist():
        label = case.events.labels(np.array([at]))[0]
        problem = f"the survey {label} gives no crack width and no class. Fill in at least one member."
        table.building_fault(case.events.building[at], problem)
    survey = Survey(*np.full((4, len(case.member_states)), np.nan))
    for column in fields(Survey):
        getattr(survey, column.name)[states] = table[column.name][rows]
    return survey
