"""Members that nobody saw, in an event that only an inspection describes (ours).

A member takes the mean of the inspected ones that are just like it. Without any, the inspected members say how hard
the building was shaken, and the frame says what such a shaking does to this member.
"""

import numpy as np

from crackcost.case.columns import combine, divide, given_or, group_max, group_mean, group_sum
from crackcost.case.journal import Journal
from crackcost.case.tables import Case, Survey
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.settings import AnalysisSettings
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks import evidence
from crackcost.stages.cracks.widths import widths_of
from crackcost.stages.response.member_drifts import member_drifts
from crackcost.stages.response.pushing import pushed
from crackcost.stages.response.states import Response
from crackcost.stages.structure.capacity import Capacity
from crackcost.stages.structure.frames import Frames

_WIDTHS = ("flexural_width_mm", "shear_width_mm")
_BISECTIONS = 30
_EXACT = 1e-9


class Unseen:
    """All is by member state."""

    def __init__(self, case: Case, capacity: Capacity, frames: Frames, model: CrackModel, analysis: AnalysisSettings):
        self.case, self.capacity, self.frames, self.model, self.analysis = case, capacity, frames, model, analysis
        self.members, self.event = case.members.take(case.member_states.row), case.member_states.event

    def estimated(self, seen: Survey, inspected: Flags, unseen: Flags, journal: Journal) -> Survey:
        members, filled, wanted = self.members, seen.take(np.arange(len(unseen))), unseen.copy()
        of_kind = combine(self.event, members.storey, members.kind, members.structural)
        alike = combine(of_kind, members.direction, members.length_mm, members.depth_mm, self.capacity.fails_in_shear)
        for group in (evidence.rows_of_states(self.case), alike):
            rows = wanted & np.isin(group, group[inspected])
            for column in _WIDTHS:
                getattr(filled, column)[rows] = self._mean(group, getattr(seen, column), inspected)[rows]
            wanted &= ~rows
        of_structure = evidence.speaks_of_structure(self.case)
        is_unknown = (
            wanted
            & members.structural
            & ~np.isin(self.event, self.event[inspected & of_structure & members.structural])
        )
        is_unknown &= members.is_in_frame
        if wanted.any():
            for column, width_mm in zip(_WIDTHS, self._by_frame(seen, inspected), strict=True):
                getattr(filled, column)[wanted] = np.where(is_unknown, 0, width_mm)[wanted]
        self._limit_heavy_damage(filled, seen, inspected, unseen, (of_kind, combine(of_kind, members.direction), alike))
        lean = self._mean(combine(self.event, members.storey, members.structural), seen.residual_drift, inspected)
        filled.residual_drift[unseen] = given_or(seen.residual_drift, lean)[unseen]
        is_unlike = wanted & ~is_unknown & ~np.isin(of_kind, of_kind[inspected])
        for code, rows in (("estimated_from_unlike", is_unlike), ("structure_not_inspected", is_unknown)):
            journal.notice(code, members.building[rows], members.member[rows])
        return filled

    def _mean(self, group: Ints, values: Floats, among: Flags) -> Floats:
        return group_mean(group, values, self.members.count * among * ~np.isnan(values), group.max() + 1)[group]

    def _limit_heavy_damage(
        self, filled: Survey, seen: Survey, inspected: Flags, unseen: Flags, groups: tuple[Ints, ...]
    ) -> None:
        """No member is put beyond class III, unless those of its storey and kind are so on average.

        The last of `groups` that has any counts. A few members of a long row may be its worst, and do not.
        """
        row, limit_mm = evidence.rows_of_states(self.case), config("damage")["class_limits_mm"][-1]
        speaks = inspected & (
            self._mean(row, 1.0 * inspected, np.ones(1, bool)) >= config("inspection")["enough_share"]
        )
        usual_mm = usual_class = np.zeros(len(row))
        for group in groups:
            usual_mm = given_or(
                self._mean(group, np.fmax(seen.flexural_width_mm, seen.shear_width_mm), speaks), usual_mm
            )
            usual_class = given_or(self._mean(group, np.nan_to_num(seen.damage_class), speaks), usual_class)
        for column in _WIDTHS:
            width_mm = getattr(filled, column)
            width_mm[unseen] = np.minimum(width_mm, np.maximum(usual_mm, limit_mm))[unseen]
        filled.damage_class[unseen] = jbdpa.CRUSHED * (usual_class >= jbdpa.CRUSHED - 0.5)[unseen]

    def _ladder(self) -> Floats:
        """[severity and the two widths, rung, state], under ever stronger shaking. The lowest rung is none."""
        rules, case, capacity = config("inspection")["frame"], self.case, self.capacity
        rungs = [np.tile([[evidence.severity(np.zeros(1), np.zeros(1))[0]], [0], [0]], len(self.event))]
        for storey, springs in pushed(case, self.frames, rules["step"] ** np.arange(*rules["rungs"], dtype=float)):
            peak = np.nan_to_num(member_drifts(case, capacity, self.frames, storey, springs, self.analysis).peak_drift)
            response = Response.of_peak(peak, self.model.unloading_drift(capacity, peak))
            widths = widths_of(capacity, response, None, self.model)
            severity = evidence.computed_severity(widths, peak, capacity)
            rungs.append(np.array([severity, widths.flexure.largest_mm, widths.shear.largest_mm]))
        return np.maximum.accumulate(np.moveaxis(np.array(rungs), 0, 1), axis=1)

    def _by_frame(self, seen: Survey, inspected: Flags) -> Floats:
        """The two widths. The shaking is fitted to the building, and then to ever smaller groups of its members."""
        members, (severities, *widths_mm) = self.members, self._ladder()
        found = evidence.severity(np.fmax(seen.flexural_width_mm, seen.shear_width_mm), seen.damage_class)
        misfits = severities - found
        weight = evidence.weights(self.case, inspected)
        of_structure = weight * evidence.speaks_of_structure(self.case)
        of_structure = np.where(np.isin(self.event, self.event[of_structure > 0]), of_structure, weight)
        line = combine(self.event, members.direction)
        storey, kind = combine(line, members.storey), combine(line, members.kind, members.structural)
        own_highest = self._highest_rungs(severities, found, inspected)
        highest = -group_max(line, -own_highest, line.max() + 1, -np.inf)[line]
        rung = np.minimum(_shift(misfits, np.zeros(len(line)), self.event, of_structure), highest)
        rung = np.minimum(rung + _doubted_shift(misfits, rung, line, of_structure), highest)
        of_storey = _doubted_shift(misfits, rung, storey, of_structure)
        rung = np.minimum(rung + self._of_nearest_storey(of_storey, line, storey, of_structure > 0), highest)
        rules = config("inspection")["frame"]
        most = np.log(rules["largest_kind_factor"]) / np.log(rules["step"])
        rung += np.clip(_shift(misfits, rung, combine(kind, self.capacity.fails_in_shear), weight), -most, most)
        rung += _shift(misfits, rung, combine(kind, storey, self.capacity.fails_in_shear), weight)
        return np.array([_at(each, np.minimum(rung, own_highest)) for each in widths_mm])

    def _highest_rungs(self, severities: Floats, found: Floats, inspected: Flags) -> Floats:
        """A hairline in a member that barely deforms would otherwise stand for a shaking that wrecks the others."""
        worst = group_max(self.event[inspected], found[inspected], self.event.max() + 1, np.nan)[self.event]
        limit = worst + np.log(config("inspection")["frame"]["largest_excess"])
        row, states = evidence.rows_of_states(self.case), np.arange(len(found))
        is_limited = evidence.speaks_of_structure(self.case) & ~np.isin(row, row[inspected]) & (severities[-1] > limit)
        return np.where(is_limited, _shift(severities - limit, 0.0 * states, states, 1.0 * is_limited), np.inf)

    def _of_nearest_storey(self, shift: Floats, line: Ints, storey: Ints, is_evidence: Flags) -> Floats:
        """A storey that was not seen takes the shift of the nearest below that was, or else above."""
        grid = np.full((line.max() + 1, self.members.storey.max() + 1), np.nan)
        cells = line, self.members.storey
        grid[cells] = group_max(storey[is_evidence], shift[is_evidence], storey.max() + 1, np.nan)[storey]
        for levels in (grid.T, grid.T[::-1]):
            for at in range(1, len(levels)):
                levels[at] = given_or(levels[at], levels[at - 1])
        return np.nan_to_num(grid[cells])


def _at(ladder: Floats, rung: Floats) -> Floats:
    rung = rung.clip(0, len(ladder) - 1)
    below, states = np.minimum(rung.astype(int), len(ladder) - 2), np.arange(len(rung))
    return ladder[below, states] + (rung - below) * (ladder[below + 1, states] - ladder[below, states])


def _doubted_shift(misfits: Floats, rung: Floats, group: Ints, weight: Floats) -> Floats:
    """A rise counts as far as its evidence outweighs the usual scatter, since a crack may have another cause."""
    rules, size, shift = config("inspection"), group.max() + 1, _shift(misfits, rung, group, weight)
    precision = group_sum(group, weight, size)[group]
    gain = group_sum(group, weight * (_at(misfits, rung + shift) - _at(misfits, rung)), size)[group]
    slope = divide(gain, precision * shift * np.log(rules["frame"]["step"]))
    information = precision * (slope * rules["log_std"]["part"]) ** 2
    return np.where(shift > 0, shift * information / (1 + information), shift)


def _shift(misfits: Floats, rung: Floats, group: Ints, weight: Floats) -> Floats:
    """The fewest rungs up or down at which each group's members fit on average, or as well as they ever do.

    So an uncracked member lowers the shaking only as far as it must.
    """
    size, rows = group.max() + 1, np.flatnonzero(weight)
    misfits, rung, own, weight = misfits[:, rows], rung[rows], group[rows], weight[rows]

    def misfit(shift: Floats) -> Floats:
        return group_sum(own, weight * _at(misfits, rung + shift[own]), size)

    sign = -np.sign(misfit(np.zeros(size)))
    short, enough = np.zeros(size), np.full(size, 2.0 * len(misfits))
    reachable = np.minimum(sign * misfit(sign * enough), 0)
    for _ in range(_BISECTIONS):
        middle = (short + enough) / 2
        is_enough = sign * misfit(sign * middle) >= reachable - _EXACT
        short, enough = np.where(is_enough, short, middle), np.where(is_enough, middle, enough)
    return (sign * enough)[group]
