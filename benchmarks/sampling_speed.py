"""200 members and 10,000 samples, against pelicun on 200 component blocks and 10,000 realisations.

Usage: sampling_speed.py PYTHON_WITH_PELICUN. Both sides are timed from tables in memory to totals.
"""

import sys
import time

from measure import measure

SAMPLES, STOREYS, BLOCKS = 10_000, 5, 200


def ours() -> float:
    from city import city_tables
    from crackcost import assess

    tables = city_tables(1, events=1)
    start = time.perf_counter()
    assess(tables, samples=SAMPLES)
    return time.perf_counter() - start


def rival() -> float:
    import pandas as pd
    from pelicun.assessment import Assessment

    places = [(str(storey), direction) for storey in range(1, STOREYS + 1) for direction in "12"]
    demands = pd.DataFrame(
        {"Units": "rad", "Family": "lognormal", "Theta_0": 0.015, "Theta_1": 0.4},
        index=pd.MultiIndex.from_tuples([("PID", *place) for place in places]),
    )
    each, frame = BLOCKS // len(places), "B.10.41.001a"
    components = pd.DataFrame(
        {"Units": "ea", "Location": f"1--{STOREYS}", "Direction": "1,2", "Theta_0": each, "Blocks": each},
        index=[frame],
    )
    start = time.perf_counter()
    study = Assessment({"PrintLog": False, "Seed": 1})
    study.stories = STOREYS
    study.demand.load_model({"marginals": demands})
    study.demand.generate_sample({"SampleSize": SAMPLES})
    study.asset.load_cmp_model({"marginals": components})
    study.asset.generate_cmp_sample()
    study.damage.load_model_parameters([_fragility(frame)], {frame})
    study.damage.calculate()
    study.loss.decision_variables = ("Cost",)
    study.loss.add_loss_map(pd.DataFrame({"Repair": [frame]}, index=[frame]))
    study.loss.load_model_parameters([_consequences(frame)])
    study.loss.calculate()
    study.loss.aggregate_losses(future=True)
    return time.perf_counter() - start


def _fragility(name: str) -> object:
    import pandas as pd

    row = {
        "Incomplete": 0,
        "Demand-Type": "Peak Interstory Drift Ratio",
        "Demand-Unit": "unitless",
        "Demand-Offset": 0,
        "Demand-Directional": 1,
    }
    for state, median in enumerate((0.02, 0.0275, 0.05), 1):
        row |= {f"LS{state}-Family": "lognormal", f"LS{state}-Theta_0": median, f"LS{state}-Theta_1": 0.4}
    return pd.DataFrame([row], index=[name])


def _consequences(name: str) -> object:
    import pandas as pd

    row = {"Incomplete": 0, "Quantity-Unit": "1 EA", "DV-Unit": "USD_2011"}
    for state, cost in enumerate((20_000, 30_000, 40_000), 1):
        row |= {f"DS{state}-Family": "lognormal", f"DS{state}-Theta_0": cost, f"DS{state}-Theta_1": 0.3}
    return pd.DataFrame([row], index=[f"{name}-Cost"])


if __name__ == "__main__":
    if sys.argv[1] in ("ours", "rival"):
        print({"ours": ours, "rival": rival}[sys.argv[1]]())
    else:
        sides = ((sys.executable, "ours"), (sys.argv[1], "rival"))
        runs = [
            min((measure(python, __file__, side) for _ in range(3)), key=lambda run: float(run.output))
            for python, side in sides
        ]
        for name, run in zip(("crackcost", "pelicun"), runs, strict=True):
            print(f"{name}: {float(run.output):.2f} s, whole process {run.seconds:.2f} s, {run.megabytes:.0f} MB")
        print(
            f"{float(runs[1].output) / float(runs[0].output):.1f} times as fast, "
            f"in {runs[0].megabytes / runs[1].megabytes:.2f} of the memory"
        )
