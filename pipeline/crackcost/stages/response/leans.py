"""Given drifts that cannot be from the plumb line, because they stay below the lean that an earlier event left."""

from dataclasses import replace

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Drifts, States

_ROUNDING = 0.98


def with_leans_kept(case: Case, journal: Journal) -> Case:
    return replace(
        case,
        storey_drifts=_kept(case, case.storey_states, case.storey_drifts, journal),
        member_drifts=_kept(case, case.member_states, case.member_drifts, journal),
    )


def _kept(case: Case, states: States, given: Drifts, journal: Journal) -> Drifts:
    """Such an event was analysed on its own. The lean stands: adding its own would make a weak event cost most."""
    if np.isnan(given.residual_drift).all():
        return given
    drifts, lean = given.take(np.arange(len(states))), np.nan_to_num(given.residual_drift)
    is_apart = np.zeros(len(states), bool)
    for later, earlier in states.steps:
        is_apart[later] = drifts.peak_drift[later] < _ROUNDING * np.abs(lean[earlier])
        lean[later] = np.where(is_apart[later] | np.isnan(given.residual_drift[later]), lean[earlier], lean[later])
    drifts.residual_drift[is_apart], drifts.peak_drift[is_apart] = lean[is_apart], np.abs(lean[is_apart])
    events = np.unique(states.event[is_apart])
    journal.notice("peak_below_lean", case.events.building[events], case.events.labels(events))
    return drifts
