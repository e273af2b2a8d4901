"""The time steps of a shear building."""

from crackcost.dynamics import COLLAPSED, DIVERGED, OK
from crackcost.dynamics.compiling import compiled
from crackcost.dynamics.spring import END, HEADING, SLOPE, D, F, move
from crackcost.models.arrays import Floats


@compiled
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

    `motion` is [displacement, velocity, largest, smallest storey displacement, largest acceleration][storey], and
    `storeys` is [1 / mass, P / height, displacement at collapse][storey]. A dashpot on the tangent
    stiffness gives `damping_s` times the rate of the spring's force. `drag` is damping on the mass, per second.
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
                motion[4, i] = max(motion[4, i], abs(above - shear) * storeys[0, i])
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
