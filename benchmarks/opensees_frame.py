"""Push a three-bay frame with trilinear end hinges. Reads and prints JSON; needs openseespy."""

import json
import sys

import numpy as np
import openseespy.opensees as ops

BAYS = 3


def push(storeys: int, roof_drift: float, column: list[float], beam: list[float]) -> dict[str, list[float]]:
    """A member is [length, cracking shear, cracking drift, strength, yield drift], in mm and kN."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)

    def joint(level: int, line: int) -> int:
        return 10 * level + line + 1

    for level in range(storeys + 1):
        for line in range(BAYS + 1):
            ops.node(joint(level, line), line * beam[0], level * column[0])
            if level == 0:
                ops.fix(joint(level, line), 1, 1, 1)
    for tag, (length, cracking, cracking_drift, strength, yield_drift) in enumerate((column, beam), 1):
        points = [
            cracking * length / 2,
            cracking_drift,
            strength * length / 2,
            yield_drift,
            0.55 * strength * length,
            0.1,
        ]
        ops.uniaxialMaterial("Hysteretic", tag, *points, *(-value for value in points), 1.0, 1.0, 0.0, 0.0)
    ops.uniaxialMaterial("Elastic", 3, 1e7)
    hinges: dict[tuple[int, int], list[tuple[int, int]]] = {}
    tags = iter(range(1000, 10_000))
    for level in range(1, storeys + 1):
        spans = [(1, joint(level - 1, line), joint(level, line)) for line in range(BAYS + 1)]
        for material, *ends in spans + [(2, joint(level, line), joint(level, line + 1)) for line in range(BAYS)]:
            inner = [next(tags), next(tags)]
            for outer, node in zip(ends, inner, strict=True):
                ops.node(node, *ops.nodeCoord(outer))
                ops.element("zeroLength", node, outer, node, "-mat", 3, 3, material, "-dir", 1, 2, 3)
                hinges.setdefault((material, level), []).append((outer, node))
            # All but rigid: the hinges hold the member's whole backbone.
            ops.element("elasticBeamColumn", next(tags), *inner, 1e9, 25.0, 1e13, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for level in range(1, storeys + 1):
        ops.load(joint(level, 0), float(level), 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-5, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("DisplacementControl", joint(storeys, 0), 1, roof_drift * storeys * column[0] / 600)
    ops.analysis("Static")
    if ops.analyze(600):
        raise SystemExit("OpenSees did not converge")
    sway = [ops.nodeDisp(joint(level, 0), 1) for level in range(storeys + 1)]
    turned = {
        key: np.mean([abs(ops.nodeDisp(a, 3) - ops.nodeDisp(b, 3)) for a, b in pairs]) for key, pairs in hinges.items()
    }
    by_kind = {
        name: [turned[tag, level] for level in range(1, storeys + 1)] for tag, name in enumerate(("column", "beam"), 1)
    }
    return {"storey": (np.diff(sway) / column[0]).tolist(), **by_kind}


if __name__ == "__main__":
    print(json.dumps(push(**json.loads(sys.argv[1]))))
