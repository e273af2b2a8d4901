"""The trilinear Takeda spring with its inner loops, and the time-stepping loop that drives it.

Both are in one file because numba renews a cached function only when its own file changes.
The path is followed from corner to corner, so it does not depend on the size of a step.
"""

import numpy as np
from numba import njit

from crackcost.models.arrays import Floats
from crackcost.models.takeda import UNLOADING_EXPONENT

# A spring is one row of numbers: its backbone, where it is, and the straight branch that it is on.
CRACK_D, CRACK_F, YIELD_D, YIELD_F, HARDENING, D, F, SLOPE, END, HEADING, SIDE, BRANCH, UNLOADING, CLOCK = range(14)
# Then for each side (negative, positive) the points that reloading aims at: the peak, then later reversals.
_DEPTH, _TARGETS, _REVERSALS_KEPT = 14, 16, 24
_WIDTH = _TARGETS + 2 * 3 * _REVERSALS_KEPT
_BACKBONE, _RELOADING, _ON_UNLOADING_LINE = range(3)
OK, COLLAPSED, DIVERGED = range(3)


def new_springs(crack_d: Floats, crack_f: Floats, yield_d: Floats, yield_f: Floats, post_yield_ratio: Floats) -> Floats:
    springs = np.zeros((len(crack_d), _WIDTH))
    springs[:, :D] = np.column_stack([crack_d, crack_f, yield_d, yield_f, post_yield_ratio * crack_f / crack_d])
    springs[:, SIDE], springs[:, BRANCH] = 1, _RELOADING
    for side in (-1.0, 1.0):
        peak = _target.py_func(side, 0)
        springs[:, peak], springs[:, peak + 1] = side * crack_d, side * crack_f
    return springs


@njit(cache=True)
def _target(side: float, depth: int) -> int:
    """Where a target's displacement, force and time stand in the row."""
    return _TARGETS + 3 * (_REVERSALS_KEPT * int(side > 0) + depth)


@njit(cache=True)
def _start_unloading(s: Floats) -> None:
    side = s[SIDE]
    peak = _target(side, 0)
    if s[BRANCH] == _BACKBONE:
        s[peak], s[peak + 1] = s[D], s[F]
    elif abs(s[peak]) > s[CRACK_D] or abs(s[_target(-side, 0)]) > s[CRACK_D]:
        depth = min(int(s[_DEPTH + int(side > 0)]) + 1, _REVERSALS_KEPT - 1)
        s[_DEPTH + int(side > 0)], s[CLOCK] = depth, s[CLOCK] + 1
        at = _target(side, depth)
        s[at], s[at + 1], s[at + 2] = s[D], s[F], s[CLOCK]
    reach, force = abs(s[peak]), abs(s[peak + 1])
    opposite = _target(-side, 0)
    if reach > s[YIELD_D] > abs(s[opposite]):
        # Once one side has yielded, the other aims at its yield point.
        s[opposite], s[opposite + 1] = -side * s[YIELD_D], -side * s[YIELD_F]
    if reach <= s[YIELD_D]:
        stiffness = (force + s[CRACK_F]) / (reach + s[CRACK_D])
    else:
        stiffness = (s[YIELD_F] + s[CRACK_F]) / (s[YIELD_D] + s[CRACK_D]) * (reach / s[YIELD_D]) ** -UNLOADING_EXPONENT
    # No softer than the way in, or a loop would give back energy.
    s[UNLOADING] = max(stiffness, force / reach, s[SLOPE])
    s[BRANCH] = _ON_UNLOADING_LINE


@njit(cache=True)
def _aim(s: Floats) -> None:
    """Choose the branch that loads the spring further on its side."""
    side = s[SIDE]
    own, other = _DEPTH + int(side > 0), _DEPTH + int(side < 0)
    while s[BRANCH] != _BACKBONE:
        at = _target(side, int(s[own]))
        if (s[at] - s[D]) * side > 1e-12 * s[YIELD_D]:
            s[SLOPE], s[END] = (s[at + 1] - s[F]) / (s[at] - s[D]), s[at]
            return
        # The loop is closed, and the reversals inside it are forgotten.
        while s[other] > 0 and s[_target(-side, int(s[other])) + 2] > s[at + 2]:
            s[other] -= 1
        s[BRANCH] = _RELOADING if s[own] > 0 else _BACKBONE
        s[own] = max(s[own] - 1, 0)
    if abs(s[D]) < s[YIELD_D]:
        s[SLOPE], s[END] = (s[YIELD_F] - s[CRACK_F]) / (s[YIELD_D] - s[CRACK_D]), side * s[YIELD_D]
    else:
        s[SLOPE], s[END] = s[HARDENING], side * np.inf


@njit(cache=True)
def move(s: Floats, d: float) -> None:
    """Take the spring to a displacement."""
    while d != s[D]:
        heading = 1.0 if d > s[D] else -1.0
        if heading != s[HEADING] or s[D] == s[END]:
            at_zero = s[F] * s[SIDE] <= 0 or (s[D] == s[END] and s[HEADING] == -s[SIDE] and heading == s[HEADING])
            if heading != s[SIDE] and at_zero:
                s[F], s[SIDE], s[BRANCH] = 0.0, heading, _RELOADING
            if heading == s[SIDE]:
                _aim(s)
            else:
                if s[BRANCH] != _ON_UNLOADING_LINE:
                    _start_unloading(s)
                s[SLOPE], s[END] = s[UNLOADING], s[D] - s[F] / s[UNLOADING]
            s[HEADING] = heading
        to = d if (s[END] - d) * heading > 0 else s[END]
        s[F] += s[SLOPE] * (to - s[D])
        s[D] = to


@njit(cache=True)
def integrate(
    springs: Floats,
    motion: Floats,
    storeys: Floats,
    ground: Floats,
    substeps: int,
    dt: float,
    damping_s: float,
    drag: float,
    history: Floats,
    every: int,
) -> tuple[int, int]:
    """Central differences, in mm, kN and s. Returns the status and the number of steps.

    `motion` is [displacement, velocity, largest, smallest storey displacement][storey], and `storeys` is
    [1 / mass, P / height, displacement at collapse][storey]. A dashpot on the tangent stiffness gives
    `damping_s` times the rate of the spring's force. `drag` is damping on the mass, per second.
    """
    count = len(springs)
    rate, kept = damping_s / dt, 1 - drag * dt
    steps, due, written, status = 0, 0, 0, OK
    for sample in range(len(ground) - 1):
        rise = (ground[sample + 1] - ground[sample]) / substeps
        for substep in range(substeps):
            acceleration, above = ground[sample] + rise * substep, 0.0
            for i in range(count - 1, -1, -1):
                d = motion[0, i] - motion[0, i - 1] if i else motion[0, 0]
                before, change = springs[i, F], d - springs[i, D]
                if change * springs[i, HEADING] > 0 and (springs[i, END] - d) * springs[i, HEADING] > 0:
                    springs[i, F], springs[i, D] = before + springs[i, SLOPE] * change, d
                elif abs(d) < 1e12:
                    move(springs[i], d)
                else:
                    return DIVERGED, steps
                motion[2, i], motion[3, i] = max(motion[2, i], d), min(motion[3, i], d)
                if abs(d) >= storeys[2, i]:
                    status = COLLAPSED
                shear = springs[i, F] + rate * (springs[i, F] - before) - storeys[1, i] * d
                motion[1, i] = kept * motion[1, i] + dt * ((above - shear) * storeys[0, i] - acceleration)
                motion[0, i] += dt * motion[1, i]
                above = shear
            if steps == due and written < len(history):
                for i in range(count):
                    history[written, 0, i], history[written, 1, i] = springs[i, D], springs[i, F]
                due, written = due + every, written + 1
            steps += 1
            if status != OK:
                return status, steps
    return OK, steps
