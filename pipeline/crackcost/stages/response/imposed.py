"""Given storey drifts imposed on the fishbone, whose rotations are solved statically.

With the drifts known, each spring ties two neighbouring rotations, so every line of every event is part of one
tridiagonal system. It is solved in numpy, which spares a study without motions the wait for numba.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import solveh_banded

from crackcost.case.columns import Columns, given_or, group_sum
from crackcost.case.tables import Case, Drifts
from crackcost.models import takeda
from crackcost.models.arrays import Floats, Ints
from crackcost.stages.structure.fishbone import FAMILIES, JOINT, PLACES, Fishbone

_SECANT_ROUNDS, _MOST_ROUNDS, _MOST_HALVINGS = 14, 200, 40
_LEAST_HARDENING = 1e-4  # of the initial stiffness, so that a joint of yielded springs has one answer
_LEAST_SET = 0.02  # of its peak, what an uncracked spring is taken to keep


@dataclass(frozen=True)
class Deformations(Columns):
    """[storey state, family], in rad. NaN where nothing is known."""

    peak: Floats
    residual: Floats
    unloading: Floats

    @classmethod
    def empty(cls, size: int) -> "Deformations":
        return cls(*np.full((3, size, FAMILIES), np.nan))


@dataclass(frozen=True)
class _Links(Columns):
    """Springs in their storey states. Each deforms by `imposed`, plus its terms on two neighbouring rotations."""

    line: Ints
    first: Ints
    on_first: Floats
    on_second: Floats
    imposed: Floats
    backbone: takeda.Backbone
    hardening: Floats

    def turned_by(self, rotations: Floats) -> Floats:
        return self.on_first * rotations[self.first] + self.on_second * rotations[self.first + 1]

    def law(self, deformation: Floats) -> tuple[Floats, Floats, Floats]:
        """The force, the tangent stiffness and the stored energy."""
        crack_f, crack_d, yield_f, yield_d = self.backbone
        size = np.abs(deformation)
        initial, cracked = crack_f / crack_d, (yield_f - crack_f) / (yield_d - crack_d)
        past_crack, past_yield = np.maximum(size - crack_d, 0), np.maximum(size - yield_d, 0)
        parts = (initial * size, (cracked - initial) * past_crack, (self.hardening - cracked) * past_yield)
        tangent = np.where(past_yield > 0, self.hardening, np.where(past_crack > 0, cracked, initial))
        energy = (parts[0] * size + parts[1] * past_crack + parts[2] * past_yield) / 2
        return np.copysign(parts[0] + parts[1] + parts[2], deformation), tangent, energy

    def correction(self, force: Floats, stiffness: Floats, size: int) -> Floats:
        """The rotations that would bring these forces into balance, on this stiffness."""

        def gathered(of_first: Floats, of_second: Floats) -> Floats:
            return group_sum(self.first, of_first, size) + group_sum(self.first + 1, of_second, size)

        diagonal = gathered(stiffness * self.on_first**2, stiffness * self.on_second**2)
        beside = group_sum(self.first, stiffness * self.on_first * self.on_second, size)
        unbalanced = gathered(force * self.on_first, force * self.on_second)
        return solveh_banded([diagonal + (diagonal == 0), beside], -unbalanced, lower=True, check_finite=False)


def impose(case: Case, fishbone: Fishbone, storey: Drifts, post_yield_ratio: Floats) -> Deformations:
    """All storeys are taken to peak at once, in one sense. No strength is lost: the drifts already show what was."""
    states = case.storey_states
    springs, size = fishbone.springs.take(states.row), len(states)
    level = states.index(states.event, fishbone.level[states.row])
    line = 2 * states.event + case.storeys.direction[states.row]
    # The joints' chain, then the walls', each after one spare rotation that stands for the ground.
    first = np.where(PLACES[:, 1] == JOINT, level[:, None], size + 2 + 2 * level[:, None] + PLACES[:, 1] - 1)
    unknowns = 3 * size + 2
    on_first, on_second, on_drift = np.moveaxis(springs.terms, 2, 0)

    peak = _with_gaps_filled(storey.peak_drift, level, line)
    acting = springs.exists & ((on_first != 0) | (on_second != 0)) & (peak >= 0)[:, None]
    state = np.nonzero(acting)[0]
    backbone = takeda.Backbone(*(values[acting] for values in springs.backbone))
    ratio = np.maximum(post_yield_ratio[states.row[state]], _LEAST_HARDENING)

    def deformed(laws: takeda.Backbone, drift: Floats) -> Floats:
        hardening = np.minimum(takeda.post_yield_stiffness(backbone, ratio), takeda.post_yield_stiffness(laws, ratio))
        imposed = on_drift[acting] * drift[state]
        links = _Links(line[state], first[acting], on_first[acting], on_second[acting], imposed, laws, hardening)
        rotations = _balance(links, unknowns)
        return np.abs(on_drift * drift[:, None] + on_first * rotations[first] + on_second * rotations[first + 1])

    reached = deformed(backbone, peak)

    def left_by(given: Floats) -> Floats:
        """A drift without load goes to the springs as their permanent sets do."""
        if np.isnan(given).all():
            return np.full(reached.shape, np.nan)
        lean = peak * np.nan_to_num(_with_gaps_filled(np.abs(given) / np.maximum(peak, 1e-30), level, line))
        return np.minimum(deformed(_permanent_sets(backbone), lean), reached) * np.sign(given)[:, None]

    known = np.where(np.isnan(storey.peak_drift)[:, None], np.nan, reached)
    return Deformations(known, left_by(storey.residual_drift), left_by(storey.unloading_drift))


def _with_gaps_filled(values: Floats, level: Ints, line: Ints) -> Floats:
    """A storey without a value takes that of the nearest one below that has one, or else above."""
    order = np.argsort(level)
    filled, line = values[order], line[order]
    for _ in range(2):
        source = np.maximum.accumulate(np.where(np.isnan(filled), 0, np.arange(len(filled))))
        filled, line = given_or(filled, np.where(line[source] == line, filled[source], np.nan))[::-1], line[::-1]
    return filled[level]


def _balance(links: _Links, unknowns: int) -> Floats:
    """Newton's method on the stored energy, which is convex. Each line stops on its own, whatever else is solved."""
    rotations, lines = np.zeros(unknowns), links.line.max(initial=0) + 1
    line_of = np.zeros(unknowns, int)
    for place, term in ((links.first, links.on_first), (links.first + 1, links.on_second)):
        line_of[place[term != 0]] = links.line[term != 0]
    # Secant steps cannot overshoot, and bring Newton's near the answer.
    for _ in range(_SECANT_ROUNDS):
        deformation = links.imposed + links.turned_by(rotations)
        size = np.maximum(np.abs(deformation), links.backbone.cracking_drift)
        secant = links.law(size)[0] / size
        rotations += links.correction(secant * deformation, secant, unknowns)
    links = replace(links, imposed=links.imposed + links.turned_by(rotations))
    force, tangent, energy = links.law(links.imposed)
    for _ in range(_MOST_ROUNDS):
        if not len(links.line):
            break
        step = links.correction(force, tangent, unknowns)
        turn = links.turned_by(step)
        new_force, new_tangent, new_energy = links.law(links.imposed + turn)
        # The laws are straight between their corners, so a step is exact if the forces come out as it assumed.
        missed = np.abs(new_force - force - tangent * turn) > 1e-9 * links.backbone.yield_force
        is_open = group_sum(links.line, missed, lines) > 0
        share, searching = np.ones(lines), is_open
        for _ in range(_MOST_HALVINGS):
            searching = searching & (group_sum(links.line, new_energy - energy, lines) > 0)
            if not searching.any():
                break
            share[searching] /= 2
            rows = np.flatnonzero(searching[links.line])
            tried = links.imposed[rows] + share[links.line[rows]] * turn[rows]
            new_force[rows], new_tangent[rows], new_energy[rows] = links.take(rows).law(tried)
        rotations += share[line_of] * step
        rows = np.flatnonzero((is_open & ~searching)[links.line])
        links = replace(links, imposed=links.imposed + share[links.line] * turn).take(rows)
        force, tangent, energy = new_force[rows], new_tangent[rows], new_energy[rows]
    return rotations


def _permanent_sets(backbone: takeda.Backbone) -> takeda.Backbone:
    """Each force against the deformation that unloading from it leaves."""
    at_cracking = _LEAST_SET * backbone.cracking_drift
    at_yield = takeda.unloading_drift(backbone, backbone.yield_drift, backbone.yield_force)
    return backbone._replace(
        cracking_drift=at_cracking, yield_drift=np.maximum(at_yield, 2 * _LEAST_SET * backbone.yield_drift)
    )
