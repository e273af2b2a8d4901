"""The time steps of a frame of springs whose rotations have no mass, on a fixed base or on soil. In mm, kN and s.

The midpoint rule is implicit, so stiff walls do not shorten the step. Within a step the springs are followed from
corner to corner, which solves it exactly and without iteration. The banded matrix is factorised again only when a
spring's slope has changed.

The frame's unknowns are relative to its rigid foundation. The foundation's sway and rocking come after them, and
meet them only through the floors' masses and weights, so they are the matrix's border.
"""

from typing import NamedTuple

import numpy as np

from crackcost.dynamics import COLLAPSED, DIVERGED, OK, banded
from crackcost.dynamics.compiling import compiled, inlined
from crackcost.dynamics.spring import END, HARDENING, HEADING, SLOPE, YIELD_D, YIELD_F, D, F, move, turn
from crackcost.models.arrays import Floats, Ints

# Rows of `wear`, by spring. Its force is STRENGTH times that of its Takeda spring.
STRENGTH, LOSS_START, LOSS_RATE, LEAST_STRENGTH = range(4)
# Rows of `floors`, by storey, and of `foundation`, by SLIDING and ROCKING
MASS, LEANING, HEIGHT, LEVEL = range(4)
STIFFNESS, DASHPOT = 1, 2
SLIDING, ROCKING = range(2)
# Rows of `motion` and of `base`. A floor's sway is from the foundation's axis, and its velocity is over the ground.
SWAY, VELOCITY, PEAK_ACCELERATION = range(3)
# Rows of `gauges`, by spring and then by what is only measured
NOW, LARGEST, SMALLEST = range(3)
_SAME_SLOPE, _STILL = 1e-9, 1e-16
_SOLVES_PER_SPRING = 4


class Model(NamedTuple):
    """Gauge `i` deforms by `terms[i]` times the unknowns at `places[i]`; the first gauges are the springs."""

    places: Ints
    terms: Floats
    sways: Ints  # the places of the floors' sways
    floors: Floats
    foundation: Floats  # without columns on a fixed base


class State(NamedTuple):
    """What the steps change."""

    springs: Floats
    wear: Floats
    gauges: Floats
    motion: Floats
    base: Floats


class Rule(NamedTuple):
    dt: float
    substeps: int  # to a sample of the ground
    damping_s: float  # a dashpot on the tangent stiffness gives this times the rate of each spring's force
    drag: float  # damping on the mass, per second
    collapse_drift: float


class _Equations(NamedTuple):
    """A step's equilibrium, divided by `weight`: the matrix times `moved` is the load."""

    weight: float  # of a step's change of force, in its equilibrium
    matrix: banded.Matrix
    forces: Floats  # by unknown: the springs'
    load: Floats
    change: Floats  # under the whole load, at the springs' present slopes
    moved: Floats  # so far in this step
    rates: Floats  # by spring: its part in `change`
    stiffness: Floats  # as it stands in the matrix
    inertia: Floats  # by storey
    shear: Floats


@compiled
def integrate(model: Model, state: State, rule: Rule, ground: Floats, history: Floats, every: int) -> tuple[int, int]:
    """Returns the status and the number of steps. `history` is [point, drift | shear, storey]."""
    count, storeys = len(state.springs), len(model.sways)
    matrix = banded.zeros(int(model.sways[-1]) + 1, model.foundation.size > 0)
    forces, load, change, moved = np.zeros((4, matrix.border.shape[1]))
    by_spring, by_storey = (np.zeros(count), np.zeros(count)), (np.zeros(storeys), np.zeros(storeys))
    equations = _Equations(0.5 + rule.damping_s / rule.dt, matrix, forces, load, change, moved, *by_spring, *by_storey)
    _enter_floors(model, rule, equations)
    if matrix.is_bordered:
        _enter_foundation(model, rule, equations)
    _enter_springs(model, state, equations)
    return _run(model, state, rule, equations, ground, history, every)


@inlined
def _run(
    model: Model, state: State, rule: Rule, equations: _Equations, ground: Floats, history: Floats, every: int
) -> tuple[int, int]:
    is_stale, steps, written, on_soil = True, 0, 0, equations.matrix.is_bordered
    for sample in range(len(ground) - 1):
        rise = (ground[sample + 1] - ground[sample]) / rule.substeps
        for substep in range(rule.substeps):
            acceleration = ground[sample] + rise * (substep + 0.5)
            _set_load(model, state, rule, equations, acceleration)
            is_stale = _follow_springs(model, state, equations, is_stale)
            _move_floors(model, state, rule, equations, acceleration)
            if on_soil:
                _move_foundation(state, rule, equations, acceleration)
            status = _status(model, state, rule)
            if written < len(history) and steps == written * every:
                for i in range(len(model.sways)):
                    history[written, 0, i], history[written, 1, i] = _drift(model, state, i), equations.shear[i]
                written += 1
            if status == DIVERGED:
                return status, steps
            _read_gauges(model, state, equations.moved)
            is_stale |= _weaken(model, state, equations)
            steps += 1
            if status != OK:
                return status, steps
    return OK, steps


@inlined
def _stiffen(model: Model, band: Floats, spring: int, stiffness: float) -> None:
    """A spring's places do not fall."""
    places, terms = model.places, model.terms
    for a in range(4):
        for b in range(a, 4):
            product = stiffness * terms[spring, a] * terms[spring, b]
            if product != 0:
                band[places[spring, a], places[spring, b] - places[spring, a]] += product


@inlined
def _push(model: Model, forces: Floats, spring: int, force: float) -> None:
    for a in range(4):
        forces[model.places[spring, a]] += force * model.terms[spring, a]


@inlined
def _deformation(model: Model, values: Floats, gauge: int) -> float:
    total = 0.0
    for a in range(4):
        total += model.terms[gauge, a] * values[model.places[gauge, a]]
    return total


@inlined
def _racking_mm(state: State, storey: int) -> float:
    return state.motion[SWAY, storey] - state.motion[SWAY, storey - 1] if storey else state.motion[SWAY, 0]


@inlined
def _drift(model: Model, state: State, storey: int) -> float:
    return _racking_mm(state, storey) / model.floors[HEIGHT, storey]


@inlined
def _enter_floors(model: Model, rule: Rule, equations: _Equations) -> None:
    """Half of the step's P-Δ is taken with the inertia, to keep the rule centred."""
    sways, band, weight = model.sways, equations.matrix.band, equations.weight
    for i in range(len(sways)):
        equations.inertia[i] = model.floors[MASS, i] * (2 / rule.dt**2 + rule.drag / rule.dt) / weight
        leaning = model.floors[LEANING, i] / (2 * weight)
        band[sways[i], 0] += equations.inertia[i] - leaning
        if i:
            band[sways[i - 1], 0] -= leaning
            band[sways[i - 1], sways[i] - sways[i - 1]] += leaning


@inlined
def _enter_foundation(model: Model, rule: Rule, equations: _Equations) -> None:
    """The border. Its corner is filled on and above the diagonal."""
    sways, floors, foundation, weight = model.sways, model.floors, model.foundation, equations.weight
    border, size = equations.matrix.border, equations.matrix.size
    for way in (SLIDING, ROCKING):
        inertia = foundation[MASS, way] * (2 / rule.dt**2 + rule.drag / rule.dt)
        soil = foundation[STIFFNESS, way] / 2 + foundation[DASHPOT, way] / rule.dt
        border[way, size + way] = (inertia + soil) / weight
    for i in range(len(sways)):
        inertia, level = equations.inertia[i], floors[LEVEL, i]
        leaning = floors[LEANING, i] * floors[HEIGHT, i] / (2 * weight)
        border[SLIDING, sways[i]] = inertia
        border[ROCKING, sways[i]] = inertia * level - leaning
        if i:
            border[ROCKING, sways[i - 1]] += leaning
        border[SLIDING, size + SLIDING] += inertia
        border[ROCKING, size + SLIDING] += inertia * level
        border[ROCKING, size + ROCKING] += inertia * level**2 - leaning * floors[HEIGHT, i]


@inlined
def _enter_springs(model: Model, state: State, equations: _Equations) -> None:
    springs, wear = state.springs, state.wear
    for s in range(len(springs)):
        if springs[s, HEADING] == 0:
            turn(springs[s], 1.0)
        equations.stiffness[s] = wear[STRENGTH, s] * springs[s, SLOPE]
        _stiffen(model, equations.matrix.band, s, equations.stiffness[s])
        _push(model, equations.forces, s, wear[STRENGTH, s] * springs[s, F])


@inlined
def _set_load(model: Model, state: State, rule: Rule, equations: _Equations, acceleration: float) -> None:
    sways, floors, foundation, base = model.sways, model.floors, model.foundation, state.base
    forces, load, size = equations.forces, equations.load, equations.matrix.size
    for row in range(size + 2):
        load[row], equations.moved[row] = -forces[row], 0.0
    leaning_above, shear, moment = 0.0, 0.0, 0.0
    for i in range(len(sways) - 1, -1, -1):
        leaning = floors[LEANING, i] * (_racking_mm(state, i) + floors[HEIGHT, i] * base[SWAY, ROCKING])
        carried = floors[MASS, i] * (2 * state.motion[VELOCITY, i] / rule.dt - acceleration)
        load[sways[i]] = (carried + leaning - leaning_above - forces[sways[i]]) / equations.weight
        shear += carried
        moment += (shear + leaning) * floors[HEIGHT, i]
        leaning_above = leaning
    if equations.matrix.is_bordered:
        for way, from_above in ((SLIDING, shear - foundation[MASS, SLIDING] * acceleration), (ROCKING, moment)):
            carried = foundation[MASS, way] * 2 * base[VELOCITY, way] / rule.dt
            load[size + way] = (from_above + carried - foundation[STIFFNESS, way] * base[SWAY, way]) / equations.weight


@inlined
def _follow_springs(model: Model, state: State, equations: _Equations, is_stale: bool) -> bool:
    """Applies the load, from one spring's corner to the next. Returns whether the matrix's factors are out of date."""
    springs, matrix, rates, change = state.springs, equations.matrix, equations.rates, equations.change
    left, solves = 1.0, 0  # the share of the load that is still to be applied
    while left > 0:
        if is_stale:
            banded.factorise(matrix)
        if is_stale or solves == 0:
            banded.solve(matrix, equations.load, change)
            for s in range(len(springs)):
                rates[s] = _deformation(model, change, s)
            solves += 1
        if solves > _SOLVES_PER_SPRING * len(springs):
            _force_through(model, state, equations, left)
            return True
        share, nearest, is_stale = _next_corner(model, state, equations, left)
        if is_stale:
            continue
        for s in range(len(springs)):
            springs[s, D] += share * rates[s]
            springs[s, F] += share * rates[s] * springs[s, SLOPE]
        if nearest >= 0:
            springs[nearest, D] = springs[nearest, END]
        for row in range(matrix.size + 2):
            equations.moved[row] += share * change[row]
        left = left - share if nearest >= 0 else 0.0
    return False


@inlined
def _next_corner(model: Model, state: State, equations: _Equations, left: float) -> tuple[float, int, bool]:
    """The share of the load up to it, its spring or -1, and whether a spring has turned onto another slope."""
    springs, stiffness = state.springs, equations.stiffness
    share, nearest, has_changed = left, -1, False
    for s in range(len(springs)):
        rate = equations.rates[s]
        if abs(rate) <= _STILL:
            continue
        if rate * springs[s, HEADING] < 0 or springs[s, D] == springs[s, END]:
            turn(springs[s], 1.0 if rate > 0 else -1.0)
            gain = state.wear[STRENGTH, s] * springs[s, SLOPE] - stiffness[s]
            if abs(gain) > _SAME_SLOPE * stiffness[s]:
                _stiffen(model, equations.matrix.band, s, gain)
                stiffness[s], has_changed = stiffness[s] + gain, True
        room = (springs[s, END] - springs[s, D]) * springs[s, HEADING]
        if room < share * abs(rate):
            share, nearest = max(room, 0.0) / abs(rate), s
    return share, nearest, has_changed


@inlined
def _force_through(model: Model, state: State, equations: _Equations, left: float) -> None:
    """Springs that keep turning back are moved anyway. The next step takes up what that unbalances."""
    springs, wear, rates, stiffness = state.springs, state.wear, equations.rates, equations.stiffness
    for s in range(len(springs)):
        expected = springs[s, F] + springs[s, SLOPE] * left * rates[s]
        move(springs[s], springs[s, D] + left * rates[s])
        _push(model, equations.forces, s, wear[STRENGTH, s] * (springs[s, F] - expected))
        _stiffen(model, equations.matrix.band, s, wear[STRENGTH, s] * springs[s, SLOPE] - stiffness[s])
        stiffness[s] = wear[STRENGTH, s] * springs[s, SLOPE]
    for row in range(equations.matrix.size + 2):
        equations.moved[row] += left * equations.change[row]


@inlined
def _move_floors(model: Model, state: State, rule: Rule, equations: _Equations, acceleration: float) -> None:
    """The step's own equation says what the springs' forces have become."""
    sways, floors, motion = model.sways, model.floors, state.motion
    forces, moved, size = equations.forces, equations.moved, equations.matrix.size
    for row in range(size):
        forces[row] += equations.load[row]
    slid, rocked = moved[size + SLIDING], moved[size + ROCKING]
    leaning_above, shear = 0.0, 0.0
    for i in range(len(sways) - 1, -1, -1):
        swayed = moved[sways[i]]
        racked = swayed - moved[sways[i - 1]] if i else swayed
        over_ground = swayed + slid + floors[LEVEL, i] * rocked
        leaning = floors[LEANING, i] * (racked + floors[HEIGHT, i] * rocked) / (2 * equations.weight)
        forces[sways[i]] -= equations.inertia[i] * over_ground - leaning + leaning_above
        velocity, leaning_above = 2 * over_ground / rule.dt - motion[VELOCITY, i], leaning
        felt = abs((velocity - motion[VELOCITY, i]) / rule.dt + acceleration)
        motion[PEAK_ACCELERATION, i] = max(motion[PEAK_ACCELERATION, i], felt)
        motion[SWAY, i], motion[VELOCITY, i] = motion[SWAY, i] + swayed, velocity
        shear += forces[sways[i]]
        equations.shear[i] = shear


@inlined
def _move_foundation(state: State, rule: Rule, equations: _Equations, acceleration: float) -> None:
    base, before = state.base, state.base[VELOCITY, SLIDING]
    for way in (SLIDING, ROCKING):
        moved = equations.moved[equations.matrix.size + way]
        base[SWAY, way], base[VELOCITY, way] = base[SWAY, way] + moved, 2 * moved / rule.dt - base[VELOCITY, way]
    felt = abs((base[VELOCITY, SLIDING] - before) / rule.dt + acceleration)
    base[PEAK_ACCELERATION, SLIDING] = max(base[PEAK_ACCELERATION, SLIDING], felt)


@inlined
def _status(model: Model, state: State, rule: Rule) -> int:
    """A building that tilts as far as a storey may drift has toppled."""
    status = COLLAPSED if abs(state.base[SWAY, ROCKING]) >= rule.collapse_drift else OK
    for i in range(len(model.sways)):
        drift = abs(_drift(model, state, i))
        if not drift < rule.collapse_drift:
            status = max(status, COLLAPSED if drift < np.inf else DIVERGED)
    return status


@inlined
def _read_gauges(model: Model, state: State, moved: Floats) -> None:
    springs, gauges = state.springs, state.gauges
    for s in range(len(model.terms)):
        now = springs[s, D] if s < len(springs) else gauges[NOW, s] + _deformation(model, moved, s)
        gauges[NOW, s] = now
        gauges[LARGEST, s], gauges[SMALLEST, s] = max(gauges[LARGEST, s], now), min(gauges[SMALLEST, s], now)


@inlined
def _weaken(model: Model, state: State, equations: _Equations) -> bool:
    """Returns whether any spring has lost strength."""
    springs, wear, has_lost = state.springs, state.wear, False
    for s in range(len(springs)):
        beyond = abs(springs[s, D]) - wear[LOSS_START, s]
        if beyond > 0:
            # The loss is from the force at its start, whatever the spring would harden by since.
            at_start = springs[s, YIELD_F] + springs[s, HARDENING] * (wear[LOSS_START, s] - springs[s, YIELD_D])
            kept = max(1 - beyond * wear[LOSS_RATE, s], wear[LEAST_STRENGTH, s])
            lost = wear[STRENGTH, s] - kept * at_start / (at_start + springs[s, HARDENING] * beyond)
            if lost > 0:
                wear[STRENGTH, s] -= lost
                _push(model, equations.forces, s, -lost * springs[s, F])
                _stiffen(model, equations.matrix.band, s, -lost * springs[s, SLOPE])
                equations.stiffness[s], has_lost = equations.stiffness[s] - lost * springs[s, SLOPE], True
    return has_lost
