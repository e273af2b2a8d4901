"""What was seen of each member, and how long it stands."""

from dataclasses import dataclass, fields

import numpy as np

from crackcost.case.columns import Columns
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.response.states import Steps

SOURCES = ("computed", "inspected", "estimated")
COMPUTED, INSPECTED, ESTIMATED = range(3)


@dataclass(frozen=True)
class Observed(Columns):
    """By member state. A width that is NaN is computed, but no wider than `cap_mm`. Quantities include `count`."""

    source: Ints
    flexural_width_mm: Floats
    shear_width_mm: Floats
    cap_mm: Floats
    damage_class: Floats
    implied_drift: Floats  # the peak drift that leaves such widths
    is_floor: Flags  # a stronger event has followed, so the damage may be worse
    length_m: Floats  # NaN where it was not measured
    spalled_m2: Floats  # likewise; of the whole column, on each of its rows
    logged_m: Floats  # [state, mode, band]; NaN without a crack log
    width_is_typical: Flags  # of a class that was given without one
    rules_out_spalling: Flags  # a class below IV was given

    @property
    def is_seen(self) -> Flags:
        """A length or an area may have been measured on a member whose widths are computed."""
        return (self.source != COMPUTED) | ~np.isnan(self.length_m) | ~np.isnan(self.spalled_m2)

    def widths_mm(self, states: Ints) -> Floats:
        """[mode, state]. 0 where none was seen."""
        return np.nan_to_num([self.flexural_width_mm[states], self.shear_width_mm[states]])


def carry_observed(own: Observed, peak_drift: Floats, steps: Steps, may_heal: bool) -> Observed:
    """An inspection stands until a repair, a larger drift, or the next; unless `may_heal`, that only adds to it."""
    state = own.take(np.arange(len(peak_drift)))
    floor = np.zeros(len(peak_drift), bool)
    for later, earlier in steps:
        is_wider = (own.widths_mm(later) > state.widths_mm(earlier)).any(axis=0)
        guessed = own.source[later] == ESTIMATED
        says_nothing_new = guessed & ~is_wider & (own.damage_class[later] <= state.damage_class[earlier])
        says_nothing_new &= (state.source[earlier] != COMPUTED) & np.isnan(own.length_m[later])
        takes_over = (~own.is_seen[later] | says_nothing_new) & state.is_seen[earlier]
        for column in fields(Observed):
            getattr(state, column.name)[later[takes_over]] = getattr(state, column.name)[earlier[takes_over]]
        # Measured metres give way to the model's only at a drift that would leave wider cracks than were seen.
        has_length = ~np.isnan(state.length_m[later]) | ~np.isnan(state.logged_m[later]).all(axis=(1, 2))
        outdone = peak_drift[later] > np.maximum(peak_drift[earlier], state.implied_drift[later] * has_length)
        floor[later] = takes_over & (floor[earlier] | outdone)
        floor[later] |= guessed & (state.source[earlier] == COMPUTED)
        again = own.source[later] == INSPECTED
        again &= (state.source[earlier] == INSPECTED) & (not may_heal)
        state.cap_mm[later[again]] = np.maximum(state.cap_mm[later[again]], state.cap_mm[earlier[again]])
        state.rules_out_spalling[later[again]] &= state.rules_out_spalling[earlier[again]]
        kept = guessed | again
        for values in (
            state.flexural_width_mm,
            state.shear_width_mm,
            state.damage_class,
            state.implied_drift,
        ):
            values[later[kept]] = np.fmax(values[later[kept]], values[earlier[kept]])
    state.is_floor[:] = floor
    return state
