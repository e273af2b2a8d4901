"""Steps per second on one core, against OpenSeesPy. Usage: dynamics_speed.py PYTHON_WITH_OPENSEESPY."""

import sys
import time
from pathlib import Path

import numpy as np

from measure import measure

RECORD = Path(__file__).parents[1] / "inventories" / "motions" / "simulated_a.csv"
DT_S, HEIGHT_MM, WEIGHT_KN, YIELD_DRIFT, DAMPING = 0.02, 3500.0, 3000.0, 1 / 150, 0.05
GROUND_GAL = np.loadtxt(RECORD, delimiter=",", skiprows=2)[:, 1]


def yield_shears_kn(storeys: int) -> np.ndarray:
    return 0.3 * WEIGHT_KN * np.sqrt(storeys * np.arange(storeys, 0, -1))


def ours(storeys: int) -> tuple[float, float, float]:
    """Steps per second, the step, and the first period."""
    from crackcost.dynamics.shear_building import Analysis, ShearBuilding, periods_s, shake

    ones, shears = np.ones(storeys), yield_shears_kn(storeys)
    building = ShearBuilding(
        HEIGHT_MM * ones,
        WEIGHT_KN * ones,
        shears / 3,
        YIELD_DRIFT / 10 * ones,
        shears,
        YIELD_DRIFT * ones,
        0.01 * ones,
    )
    analysis = Analysis(DAMPING, p_delta=False, collapse_drift=0.2, history_points=10**9)
    step_s = shake(building, GROUND_GAL, DT_S, analysis, keep_history=True).time_s[1]
    start = time.process_time()
    steps = sum(shake(building, GROUND_GAL, DT_S, analysis).steps for _ in range(20))
    return steps / (time.process_time() - start), step_s, periods_s(building)[0]


def rival(storeys: int, step_s: float, period_s: float) -> float:
    import openseespy.opensees as ops

    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    yield_mm = YIELD_DRIFT * HEIGHT_MM
    for storey, shear in enumerate(yield_shears_kn(storeys).tolist(), 1):
        ops.node(storey, 0.0, "-mass", WEIGHT_KN / 9806.65)
        points = [shear / 3, yield_mm / 10, shear, yield_mm, shear * (1 + 29 / 30), 30 * yield_mm]
        ops.uniaxialMaterial("Hysteretic", storey, *points, *(-value for value in points), 1.0, 1.0, 0.0, 0.0, 0.4)
        ops.element("zeroLength", storey, storey - 1, storey, "-mat", storey, "-dir", 1, "-doRayleigh", 1)
    ops.timeSeries("Path", 1, "-dt", DT_S, "-values", *(10 * GROUND_GAL).tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(0.0, 0.0, 0.0, DAMPING * period_s / np.pi)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    steps, start = int(len(GROUND_GAL) * DT_S / step_s), time.process_time()
    if ops.analyze(steps, step_s):
        raise SystemExit("OpenSees did not converge")
    return steps / (time.process_time() - start)


if __name__ == "__main__":
    if sys.argv[1] == "rival":
        print(rival(int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4])))
    else:
        for count in (1, 10):
            rate, *step_and_period = ours(count)
            theirs = max(
                float(measure(sys.argv[1], __file__, "rival", count, *step_and_period).output) for _ in range(3)
            )
            print(f"{count} storeys: {rate:,.0f} steps/s against {theirs:,.0f}: {rate / theirs:.0f} times")
