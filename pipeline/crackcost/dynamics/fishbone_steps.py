"""The time steps of a frame of springs whose rotations have no mass.

The midpoint rule is implicit, so stiff walls do not shorten the step. Within a step the springs are followed from
corner to corner, which solves it exactly and without iteration. The banded matrix is factorised again only when a
spring's slope has changed.
"""

import numpy as np

from crackcost.dynamics import COLLAPSED, DIVERGED, OK
from crackcost.dynamics.compiling import compiled
from crackcost.dynamics.spring import END, HARDENING, HEADING, SLOPE, YIELD_D, YIELD_F, D, F, move, turn
from crackcost.models.arrays import Floats, Ints

# Rows of `wear`, by spring. Its force is STRENGTH times that of its Takeda spring.
STRENGTH, LOSS_START, LOSS_RATE, LEAST_STRENGTH = range(4)
# Rows of `floors`, and of `motion`, by storey
MASS, LEANING, HEIGHT = range(3)
SWAY, VELOCITY, PEAK_ACCELERATION = range(3)
# Rows of `gauges`, by spring and then by what is only measured
NOW, LARGEST, SMALLEST = range(3)
_SAME_SLOPE, _STILL = 1e-9, 1e-16
_SOLVES_PER_SPRING = 4


@compiled
def _stiffen(matrix: Floats, places: Ints, terms: Floats, spring: int, stiffness: float) -> None:
    """`matrix` is [column, rows below the diagonal]. A spring's places do not fall."""
    for a in range(4):
        for b in range(a, 4):
            product = stiffness * terms[spring, a] * terms[spring, b]
            if product != 0:
                matrix[places[spring, a], places[spring, b] - places[spring, a]] += product


@compiled
def _factorise(matrix: Floats, factors: Floats, size: int) -> None:
    """L D Lᵀ, with 1 / D on the diagonal. Both arrays have spare rows, so that no loop needs a bound of its own."""
    width = np.uint64(matrix.shape[1])
    one = np.uint64(1)
    for column in range(np.uint64(len(matrix))):
        for a in range(width):
            factors[column, a] = matrix[column, a]
    for column in range(np.uint64(size)):
        inverse = 1 / factors[column, 0]
        factors[column, 0] = inverse
        for a in range(one, width):
            ratio = factors[column, a] * inverse
            if ratio != 0:
                for b in range(a, width):
                    factors[column + a, b - a] -= ratio * factors[column, b]
                factors[column, a] = ratio


@compiled
def _solve(factors: Floats, load: Floats, change: Floats, size: int) -> None:
    width, count = np.uint64(factors.shape[1]), np.uint64(size)
    one = np.uint64(1)
    for row in range(count):
        change[row] = load[row]
    for row in range(count):
        value = change[row]
        for a in range(one, width):
            change[row + a] -= factors[row, a] * value
    for back in range(count):
        at = count - one - back
        value = change[at] * factors[at, 0]
        for a in range(one, width):
            value -= factors[at, width - a] * change[at + width - a]
        change[at] = value


@compiled
def _load(forces: Floats, places: Ints, terms: Floats, spring: int, force: float) -> None:
    for a in range(4):
        forces[places[spring, a]] += force * terms[spring, a]


@compiled
def _deformation(values: Floats, places: Ints, terms: Floats, spring: int) -> float:
    total = 0.0
    for a in range(4):
        total += terms[spring, a] * values[places[spring, a]]
    return total


@compiled
def integrate(
    springs: Floats,
    wear: Floats,
    places: Ints,
    terms: Floats,
    sways: Ints,
    floors: Floats,
    motion: Floats,
    gauges: Floats,
    bandwidth: int,
    ground: Floats,
    substeps: int,
    dt: float,
    damping_s: float,
    drag: float,
    collapse_drift: float,
    history: Floats,
    every: int,
) -> tuple[int, int]:
    """In mm, kN and s. Returns the status and the number of steps.

    Gauge `i` deforms by `terms[i]` times the unknowns at `places[i]`; the first gauges are the springs. `sways` are
    the places of the floors' sways. A dashpot on the tangent stiffness gives `damping_s` times the rate of each
    spring's force. `drag` is damping on the mass, per second.
    """
    count, storeys, size = len(springs), len(sways), int(sways[-1]) + 1
    matrix, factors = np.zeros((size + bandwidth, bandwidth + 1)), np.zeros((size + bandwidth, bandwidth + 1))
    forces, load, change, total = np.zeros((4, size + bandwidth))
    rates, stiffness, inertia, above = np.zeros(count), np.zeros(count), np.zeros(storeys), np.zeros(storeys)
    weight = 0.5 + damping_s / dt  # of a step's change of force, in its equilibrium
    for i in range(storeys):
        # Half of the step's P-Δ is taken with the inertia, to keep the rule centred.
        inertia[i] = floors[MASS, i] * (2 / dt**2 + drag / dt) / weight
        matrix[sways[i], 0] += inertia[i] - floors[LEANING, i] / (2 * weight)
        if i:
            matrix[sways[i - 1], 0] -= floors[LEANING, i] / (2 * weight)
            matrix[sways[i - 1], sways[i] - sways[i - 1]] += floors[LEANING, i] / (2 * weight)
    for s in range(count):
        if springs[s, HEADING] == 0:
            turn(springs[s], 1.0)
        stiffness[s] = wear[STRENGTH, s] * springs[s, SLOPE]
        _stiffen(matrix, places, terms, s, stiffness[s])
        _load(forces, places, terms, s, wear[STRENGTH, s] * springs[s, F])
    is_stale, steps, written = True, 0, 0
    for sample in range(len(ground) - 1):
        rise = (ground[sample + 1] - ground[sample]) / substeps
        for substep in range(substeps):
            acceleration, leaning_above = ground[sample] + rise * (substep + 0.5), 0.0
            for row in range(size):
                load[row], total[row] = -forces[row], 0.0
            for i in range(storeys - 1, -1, -1):
                leaning = floors[LEANING, i] * (motion[SWAY, i] - motion[SWAY, i - 1] if i else motion[SWAY, 0])
                pushed = floors[MASS, i] * (2 * motion[VELOCITY, i] / dt - acceleration) + leaning - leaning_above
                load[sways[i]], leaning_above = (pushed - forces[sways[i]]) / weight, leaning

            left, solves = 1.0, 0  # the share of the load that is still to be applied
            while left > 0:
                if is_stale:
                    _factorise(matrix, factors, size)
                if is_stale or solves == 0:
                    _solve(factors, load, change, size)
                    for s in range(count):
                        rates[s] = _deformation(change, places, terms, s)
                    is_stale, solves = False, solves + 1
                if solves > _SOLVES_PER_SPRING * count:
                    # Springs that keep turning back are moved anyway. The next step takes up what that unbalances.
                    for s in range(count):
                        expected = springs[s, F] + springs[s, SLOPE] * left * rates[s]
                        move(springs[s], springs[s, D] + left * rates[s])
                        _load(forces, places, terms, s, wear[STRENGTH, s] * (springs[s, F] - expected))
                        _stiffen(matrix, places, terms, s, wear[STRENGTH, s] * springs[s, SLOPE] - stiffness[s])
                        stiffness[s] = wear[STRENGTH, s] * springs[s, SLOPE]
                    for row in range(size):
                        total[row] += left * change[row]
                    is_stale = True
                    break
                share, nearest = left, -1
                for s in range(count):
                    rate = rates[s]
                    if abs(rate) <= _STILL:
                        continue
                    if rate * springs[s, HEADING] < 0 or springs[s, D] == springs[s, END]:
                        turn(springs[s], 1.0 if rate > 0 else -1.0)
                        gain = wear[STRENGTH, s] * springs[s, SLOPE] - stiffness[s]
                        if abs(gain) > _SAME_SLOPE * stiffness[s]:
                            _stiffen(matrix, places, terms, s, gain)
                            stiffness[s], is_stale = stiffness[s] + gain, True
                    room = (springs[s, END] - springs[s, D]) * springs[s, HEADING]
                    if room < share * abs(rate):
                        share, nearest = max(room, 0.0) / abs(rate), s
                if is_stale:
                    continue
                for s in range(count):
                    springs[s, D] += share * rates[s]
                    springs[s, F] += share * rates[s] * springs[s, SLOPE]
                if nearest >= 0:
                    springs[nearest, D] = springs[nearest, END]
                for row in range(size):
                    total[row] += share * change[row]
                left = left - share if nearest >= 0 else 0.0

            # The step's own equation says what the springs' forces have become.
            for row in range(size):
                forces[row] += load[row]
            status, leaning_above, shear = OK, 0.0, 0.0
            for i in range(storeys - 1, -1, -1):
                moved = total[sways[i]]
                leaning = floors[LEANING, i] * (moved - total[sways[i - 1]] if i else moved) / (2 * weight)
                forces[sways[i]] -= inertia[i] * moved - leaning + leaning_above
                velocity, leaning_above = 2 * moved / dt - motion[VELOCITY, i], leaning
                felt = abs((velocity - motion[VELOCITY, i]) / dt + acceleration)
                motion[PEAK_ACCELERATION, i] = max(motion[PEAK_ACCELERATION, i], felt)
                motion[SWAY, i], motion[VELOCITY, i] = motion[SWAY, i] + moved, velocity
                shear += forces[sways[i]]
                above[i] = shear
            for i in range(storeys):
                drift = (motion[SWAY, i] - motion[SWAY, i - 1] if i else motion[SWAY, 0]) / floors[HEIGHT, i]
                if not abs(drift) < collapse_drift:
                    status = max(status, COLLAPSED if abs(drift) < np.inf else DIVERGED)
                if written < len(history) and steps == written * every:
                    history[written, 0, i], history[written, 1, i] = drift, above[i]
            if status == DIVERGED:
                return status, steps
            written += steps == written * every
            for s in range(len(terms)):
                now = springs[s, D] if s < count else gauges[NOW, s] + _deformation(total, places, terms, s)
                gauges[NOW, s] = now
                gauges[LARGEST, s], gauges[SMALLEST, s] = max(gauges[LARGEST, s], now), min(gauges[SMALLEST, s], now)
            for s in range(count):
                beyond = abs(springs[s, D]) - wear[LOSS_START, s]
                if beyond > 0:
                    # The loss is from the force at its start, whatever the spring would harden by since.
                    at_start = springs[s, YIELD_F] + springs[s, HARDENING] * (wear[LOSS_START, s] - springs[s, YIELD_D])
                    kept = max(1 - beyond * wear[LOSS_RATE, s], wear[LEAST_STRENGTH, s])
                    lost = wear[STRENGTH, s] - kept * at_start / (at_start + springs[s, HARDENING] * beyond)
                    if lost > 0:
                        wear[STRENGTH, s] -= lost
                        _load(forces, places, terms, s, -lost * springs[s, F])
                        _stiffen(matrix, places, terms, s, -lost * springs[s, SLOPE])
                        stiffness[s], is_stale = stiffness[s] - lost * springs[s, SLOPE], True
            steps += 1
            if status != OK:
                return status, steps
    return OK, steps
