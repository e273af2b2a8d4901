"""A plane frame in OpenSees, member by member, under one record. Usage: opensees_frame.py JOB.json; prints JSON.

Beams and columns are stiff bars between rigid joints, with a trilinear hinge at each end and their real axial
stiffness. A wall is a force-based element with trilinear laws for curvature and shear strain. Units are mm and kN.
A job of no bays is a fishbone: one column line, with a rotational spring for each floor's beams.
"""

import json
import sys
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

GRAVITY_MM_S2, CONCRETE_KN_MM2 = 9806.65, 25.0
_STIFF = 100  # a bar's bending stiffness over that of its hinges
_WALL = 50  # as a column line
_tags = count(100_000)


def node(floor: int, line: int) -> int:
    return 100 * floor + line + 1


def material(backbone: list[float], hardening: float, stiffer: float = 1) -> int:
    """From [cracking force, cracking deformation, yield force, yield deformation]."""
    crack_f, crack_d, yield_f, yield_d = backbone
    # What the stiff bar deforms is taken off its hinges.
    bar = (1 - 1 / stiffer) * crack_d / crack_f
    far_f = yield_f + hardening * crack_f / crack_d * 500 * yield_d
    points = [crack_f, crack_d - bar * crack_f, yield_f, yield_d - bar * yield_f, far_f, 501 * yield_d]
    # Hysteretic is not Takeda's spring. Its unloading is given the stiffness that Takeda's has at yield.
    beta = np.log(crack_f / crack_d * (crack_d + yield_d) / (crack_f + yield_f)) / np.log(yield_d / crack_d)
    ops.uniaxialMaterial("Hysteretic", tag := next(_tags), *points, *(-value for value in points), 1, 1, 0, 0, beta)
    return tag


def add_bar(ends: tuple[int, int], offset: tuple[float, float], member: dict, hardening: float) -> None:
    ops.geomTransf("Linear", frame := next(_tags), "-jntOffset", *offset, -offset[0], -offset[1])
    hinge = material(member["hinge"], hardening, _STIFF / (_STIFF - 1))
    inertia = _STIFF * member["hinge"][0] / member["hinge"][1] * member["length"] / (6 * CONCRETE_KN_MM2)
    ops.element("componentElement2d", next(_tags), *ends, member["area"], CONCRETE_KN_MM2, inertia, frame, hinge, hinge)


def add_wall(floor: int, wall: dict, hardening: float) -> None:
    ops.uniaxialMaterial("Elastic", axial := next(_tags), CONCRETE_KN_MM2 * wall["area"])
    laws = (axial, "P", material(wall["curvature"], hardening), "Mz", material(wall["shear"], hardening), "Vy")
    ops.section("Aggregator", section := next(_tags), *laws)
    ops.beamIntegration("Lobatto", section, section, 4)
    ops.geomTransf("Linear", section)
    ops.element(
        "forceBeamColumn", section, node(floor - 1, _WALL), node(floor, _WALL), section, section, "-iter", 50, 1e-9
    )


def build(job: dict) -> list[int]:
    """Returns the column lines, the wall's last."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    height, span, bays, hardening = job["height"], job["span"], job["bays"], job["hardening"]
    lines = [*range(bays + 1), *[_WALL] * ("wall" in job["storeys"][0])]
    for floor in range(len(job["storeys"]) + 1):
        for line in lines:
            ops.node(node(floor, line), line * span, floor * height)
            if floor == 0:
                ops.fix(node(0, line), 1, 1, 1)
            elif line:
                ops.equalDOF(node(floor, 0), node(floor, line), 1)
    for floor, storey in enumerate(job["storeys"], 1):
        ops.mass(node(floor, 0), storey["weight"] / GRAVITY_MM_S2, 0, 0)
        column, beam = storey["column"], storey["beam"]
        for line in range(bays + 1):
            add_bar((node(floor - 1, line), node(floor, line)), (0, (height - column["length"]) / 2), column, hardening)
        for line in range(bays):
            add_bar((node(floor, line), node(floor, line + 1)), ((span - beam["length"]) / 2, 0), beam, hardening)
        if not bays:
            ops.node(held := node(floor, 1), 0, floor * height)
            ops.fix(held, 1, 1, 1)
            spring = material(beam["hinge"], hardening)
            ops.element("zeroLength", next(_tags), held, node(floor, 0), "-mat", spring, "-dir", 3, "-doRayleigh", 1)
        if "wall" in storey:
            add_wall(floor, storey["wall"], hardening)
    return lines


def prepare(job: dict) -> float:
    """Returns the first period."""
    # Not Transformation, which misplaces the tied nodes after a step that failed.
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    omega = ops.eigen(1)[0] ** 0.5
    ops.rayleigh(0.0, 2 * job["damping"] / omega, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", job["dt"], "-values", *job["ground"], "-factor", 10.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.test("NormDispIncr", 1e-4, 12)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return 2 * np.pi / omega


def advance(until_s: float, step_s: float) -> None:
    """Damping on the tangent jumps with it, which can keep Newton from settling; such a step is taken in parts."""
    while (steps := round((until_s - ops.getTime()) / step_s)) > 0 and ops.analyze(steps, step_s):
        ops.algorithm("Linear")
        if ops.analyze(10, step_s / 10):
            raise SystemExit("OpenSees did not converge")
        ops.algorithm("Newton")


def drifts(job: dict, lines: list[int], motion: np.ndarray) -> dict[str, np.ndarray]:
    """[time, storey, member or end], from the nodes' [time, floor, line, sway | rise | rotation]."""
    height, span, frame = job["height"], job["span"], job["bays"] + 1
    sway, rise, turn = np.diff(motion[:, :, :1, 0], axis=1), motion[:, 1:, :frame, 1], -motion[:, :, :frame, 2]
    column_mm, beam_mm = (np.array([[each[kind]["length"]] for each in job["storeys"]]) for kind in ("column", "beam"))
    chord = (sway - (height - column_mm) / 2 * (turn[:, 1:] + turn[:, :-1])) / column_mm
    left, right = turn[:, 1:, :-1], turn[:, 1:, 1:]
    slope = (-np.diff(rise, axis=2) - (span - beam_mm) / 2 * (left + right)) / beam_mm
    found = {
        "storey": sway[..., None] / height,
        "column": np.stack([chord - turn[:, :-1], chord - turn[:, 1:]], axis=-1),
        "beam": np.stack([left - slope, right - slope], axis=-1),
    }
    if _WALL in lines:
        found["wall"] = (sway / height + motion[:, :-1, -1:, 2])[..., None]
    return found


def run(job: dict) -> dict:
    """Each member's peak, and what is left at rest, at the end that turns most."""
    lines = build(job)
    nodes = [node(floor, line) for floor in range(len(job["storeys"]) + 1) for line in lines]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "motion.txt")
        ops.recorder("Node", "-file", str(file), "-precision", 9, "-node", *nodes, "-dof", 1, 2, 3, "disp")
        period_s = prepare(job)
        advance(len(job["ground"]) * job["dt"] + max(5, 10 * period_s), job["step"])
        ops.wipe()
        motion = np.loadtxt(file).reshape(-1, len(job["storeys"]) + 1, len(lines), 3)
    found = {"period": period_s}
    for kind, history in drifts(job, lines, motion).items():
        peaks = np.abs(history).max(axis=0)
        rest = history[-round(4 * period_s / job["step"]) :].mean(axis=0)
        rest = np.take_along_axis(rest, peaks.argmax(axis=-1)[..., None], axis=-1)[..., 0]
        found[kind] = {"peak": peaks.max(axis=-1).tolist(), "residual": rest.tolist()}
    return found


def timed(job: dict) -> dict:
    """Without recorders, and from building the model to the end of the record's rest."""
    start = time.process_time()
    build(job)
    advance(len(job["ground"]) * job["dt"] + max(5, 10 * prepare(job)), job["step"])
    seconds = time.process_time() - start
    return {"seconds": seconds, "residual": ops.nodeDisp(node(len(job["storeys"]), 0), 1)}


if __name__ == "__main__":
    wanted = json.loads(Path(sys.argv[1]).read_text())
    ops.logFile(str(Path(sys.argv[1]).with_suffix(".log")), "-noEcho")
    print(json.dumps((timed if wanted.get("timed") else run)(wanted)))
