"""An invented stock of ledger buildings, with the mix of uses and sizes that we assume for a Japanese city."""

import numpy as np
import pandas as pd

ERA_YEARS = {"to_1971": (1955, 1971), "to_1981": (1972, 1981), "from_1982": (1982, 2020)}
# Share of the stock, least and most storeys, and the median area of a floor in m²
USES = {
    "school": (0.35, 2, 4, 750),
    "housing": (0.35, 3, 8, 400),
    "office": (0.15, 2, 8, 600),
    "hospital": (0.05, 3, 7, 1200),
    "other": (0.10, 1, 4, 500),
}


def stock(size, years=(1955, 2020), seed=0):
    random = np.random.default_rng(seed)
    use = random.choice(list(USES), size, p=[each[0] for each in USES.values()])
    _, least, most, floor_m2 = np.array([USES[name] for name in use]).T
    storeys = random.integers(least, most + 1)
    return pd.DataFrame(
        {
            "building": [f"B{at:05}" for at in range(size)],
            "use": use,
            "storeys": storeys,
            "floor_area_m2": (storeys * floor_m2 * random.lognormal(0, 0.4, size)).round(),
            "year": random.integers(years[0], years[1] + 1, size),
        }
    )


def with_assessments(buildings, seed=0):
    """Of the buildings from before 1982, schools and half of the rest have an Is. Most weak schools are retrofitted.

    Is is lognormal about 0.5, with two decimals as ledgers have it. Half of the retrofits give the new Is.
    """
    random, size = np.random.default_rng([seed, 1]), len(buildings)
    is_old, is_school = buildings["year"] <= 1981, buildings["use"] == "school"
    assessed = is_old & (random.random(size) < np.where(is_school, 1, 0.5))
    is_index = random.lognormal(np.log(0.5), 0.35, size)
    retrofitted = assessed & (is_index < 0.7) & (random.random(size) < np.where(is_school, 0.95, 0.5))
    is_index = np.where(retrofitted & (random.random(size) < 0.5), random.uniform(0.7, 0.95, size), is_index)
    return buildings.assign(
        is_index=np.where(assessed, is_index.round(2), np.nan), retrofitted=np.where(retrofitted, "済", "")
    )
