"""A plane frame in OpenSees, member by member, under one record. Usage: opensees_frame.py JOB.json; prints JSON.

Beams and columns are stiff bars between rigid joints, with a trilinear hinge at each end and their real axial
stiffness. A wall is a force-based element with trilinear laws for curvature and shear strain. Units are mm and kN.
A job of no bays is a fishbone: one column line, with a rotational spring for each floor's beams.
With `soil`, the lowest storey stands on one node, by rigid arms, and that node on springs and dashpots.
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
_FOUNDATION, _GROUND = 98, 99  # nodes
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


def place_mm(job: dict, line: int) -> float:
    """From the middle, where the wall stands too: only the floors tie it to the frame."""
    return 0.0 if line == _WALL else (line - job["bays"] / 2) * job["span"]


def add_bar(
    ends: tuple[int, int], offset: tuple[float, float], member: dict, hardening: float, arm_mm: float = 0
) -> None:
    ops.geomTransf("Linear", frame := next(_tags), "-jntOffset", offset[0] + arm_mm, offset[1], -offset[0], -offset[1])
    hinge = material(member["hinge"], hardening, _STIFF / (_STIFF - 1))
    inertia = _STIFF * member["hinge"][0] / member["hinge"][1] * member["length"] / (6 * CONCRETE_KN_MM2)
    ops.element("componentElement2d", next(_tags), *ends, member["area"], CONCRETE_KN_MM2, inertia, frame, hinge, hinge)


def add_wall(ends: tuple[int, int], wall: dict, hardening: float) -> None:
    ops.uniaxialMaterial("Elastic", axial := next(_tags), CONCRETE_KN_MM2 * wall["area"])
    laws = (axial, "P", material(wall["curvature"], hardening), "Mz", material(wall["shear"], hardening), "Vy")
    ops.section("Aggregator", section := next(_tags), *laws)
    ops.beamIntegration("Lobatto", section, section, 4)
    ops.geomTransf("Linear", section)
    ops.element("forceBeamColumn", section, *ends, section, section, "-iter", 50, 1e-9)


def add_soil(soil: dict) -> None:
    """Each entry is a pair, for sway and rocking."""
    for tag, held in ((_GROUND, (1, 1, 1)), (_FOUNDATION, (0, 1, 0))):
        ops.node(tag, 0, 0)
        ops.fix(tag, *held)
    ops.mass(_FOUNDATION, soil["mass"][0], 0, soil["mass"][1])
    laws = next(_tags), next(_tags)
    for law, stiffness, dashpot in zip(laws, soil["stiffness"], soil["dashpot"], strict=True):
        ops.uniaxialMaterial("Elastic", law, stiffness, dashpot)
    ops.element("zeroLength", next(_tags), _GROUND, _FOUNDATION, "-mat", *laws, "-dir", 1, 3)


def build(job: dict) -> list[int]:
    """Returns the column lines, the wall's last."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    height, span, bays, hardening = job["height"], job["span"], job["bays"], job["hardening"]
    lines = [*range(bays + 1), *[_WALL] * ("wall" in job["storeys"][0])]
    for floor in range(len(job["storeys"]) + 1):
        for line in lines:
            ops.node(node(floor, line), place_mm(job, line), floor * height)
            if floor == 0:
                ops.fix(node(0, line), 1, 1, 1)
            elif line:
                ops.equalDOF(node(floor, 0), node(floor, line), 1)
    if job["soil"]:
        add_soil(job["soil"])
    for floor, storey in enumerate(job["storeys"], 1):
        ops.mass(node(floor, 0), storey["weight"] / GRAVITY_MM_S2, 0, 0)
        column, beam = storey["column"], storey["beam"]
        on_soil = floor == 1 and job["soil"]
        ends = {line: (_FOUNDATION if on_soil else node(floor - 1, line), node(floor, line)) for line in lines}
        for line in range(bays + 1):
            arm_mm = place_mm(job, line) if on_soil else 0
            add_bar(ends[line], (0, (height - column["length"]) / 2), column, hardening, arm_mm)
        for line in range(bays):
            add_bar((node(floor, line), node(floor, line + 1)), ((span - beam["length"]) / 2, 0), beam, hardening)
        if not bays:
            ops.node(held := node(floor, 1), 0, floor * height)
            ops.fix(held, 1, 1, 0 if job["soil"] else 1)
            if job["soil"]:
                ops.equalDOF(_FOUNDATION, held, 3)
            spring = material(beam["hinge"], hardening)
            ops.element("zeroLength", next(_tags), held, node(floor, 0), "-mat", spring, "-dir", 3, "-doRayleigh", 1)
        if "wall" in storey:
            add_wall(ends[_WALL], storey["wall"], hardening)
    return lines


def first_frequency(job: dict) -> tuple[float, list[int]]:
    """Builds the model. Returns its column lines too."""
    lines = build(job)
    # Not Transformation, which misplaces the tied nodes after a step that failed.
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    return ops.eigen(1)[0] ** 0.5, lines


def prepare(job: dict) -> tuple[float, list[int]]:
    """Returns the first period, and the column lines. The frame's damping is set on a fixed base."""
    fixed_omega, lines = first_frequency(job | {"soil": None})
    omega = first_frequency(job)[0] if job["soil"] else fixed_omega
    ops.rayleigh(0.0, 2 * job["damping"] / fixed_omega, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", job["dt"], "-values", *job["ground"], "-factor", 10.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.test("NormDispIncr", 1e-4, 12)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return 2 * np.pi / omega, lines


def advance(until_s: float, step_s: float) -> None:
    """Damping on the tangent jumps with it, which can keep Newton from settling; such a step is taken in parts."""
    while (steps := round((until_s - ops.getTime()) / step_s)) > 0 and ops.analyze(steps, step_s):
        ops.algorithm("Linear")
        if ops.analyze(10, step_s / 10):
            raise SystemExit("OpenSees did not converge")
        ops.algorithm("Newton")


def from_the_foundation(job: dict, lines: list[int], motion: np.ndarray, base: np.ndarray) -> None:
    """Takes the foundation's rigid motion, [time, sway | rise | rotation], off that of the floors above it."""
    sway, turn = base[:, 0, None, None], base[:, 2, None, None]
    motion[:, 1:, :, 0] -= sway - turn * job["height"] * np.arange(1, motion.shape[1])[:, None]
    motion[:, 1:, :, 1] -= turn * np.array([place_mm(job, line) for line in lines])
    motion[:, 1:, :, 2] -= turn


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
    period_s, lines = prepare(job)
    nodes = [node(floor, line) for floor in range(len(job["storeys"]) + 1) for line in lines]
    base = [_FOUNDATION] if job["soil"] else []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "motion.txt")
        ops.recorder("Node", "-file", str(file), "-precision", 9, "-node", *nodes, *base, "-dof", 1, 2, 3, "disp")
        advance(len(job["ground"]) * job["dt"] + max(5, 10 * period_s), job["step"])
        ops.wipe()
        recorded = np.loadtxt(file)
    motion = recorded[:, : 3 * len(nodes)].reshape(-1, len(job["storeys"]) + 1, len(lines), 3)
    if base:
        from_the_foundation(job, lines, motion, recorded[:, -3:])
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
    period_s, _ = prepare(job)
    advance(len(job["ground"]) * job["dt"] + max(5, 10 * period_s), job["step"])
    seconds = time.process_time() - start
    return {"seconds": seconds, "residual": ops.nodeDisp(node(len(job["storeys"]), 0), 1)}


if __name__ == "__main__":
    wanted = json.loads(Path(sys.argv[1]).read_text())
    ops.logFile(str(Path(sys.argv[1]).with_suffix(".log")), "-noEcho")
    print(json.dumps((timed if wanted.get("timed") else run)(wanted)))
