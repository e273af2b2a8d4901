"""Heavy damage of a generated stock against PGV, and the fit of each era's overstrength.

python benchmarks/fragility.py    prints the factors for config/archetypes.toml
"""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd

import crackcost
from crackcost.models import jma
from stock import ERA_YEARS, stock

# Collapse (全壊) of RC buildings, second-hand: the mean and standard deviation of ln PGV, and of the JMA intensity
MURAO_YAMAZAKI = {"to_1971": (5.12, 0.646), "to_1981": (5.33, 0.575), "from_1982": (6.00, 0.789)}
CABINET_OFFICE = {"to_1971": (6.93, 0.50), "to_1981": (7.05, 0.54), "from_1982": (7.50, 0.60)}
FITTED_AT_CMS = 100
FITTING_SEED, CHECKING_SEED = 0, 1
_TRIED = (3.0, 4.0, 5.0, 6.0)


def observed_shares(era, pgv_cms):
    intensity = jma.intensity_of_pgv(pgv_cms, 2005)
    return NormalDist(*MURAO_YAMAZAKI[era]).cdf(math.log(pgv_cms)), NormalDist(*CABINET_OFFICE[era]).cdf(intensity)


def shaken(buildings, pgvs_cms, jobs=1, **tables):
    """The `buildings` result, with the PGV and whether the damage is heavy."""
    earthquakes = pd.DataFrame({"scenario": list(map(str, pgvs_cms)), "pgv_cms": pgvs_cms})
    states = crackcost.assess(buildings=buildings, earthquakes=earthquakes, jobs=jobs, **tables).buildings
    return states.assign(pgv_cms=states["group"].astype(float), heavy=states["rating"].isin(["heavy", "collapse"]))


def fit(era, size=400):
    """The factor that gives the geometric mean of the two observed shares, from a line through the probits."""
    buildings, probit = stock(size, ERA_YEARS[era], FITTING_SEED), NormalDist().inv_cdf
    shares = [
        shaken(buildings, [FITTED_AT_CMS], 0, storeys=pd.DataFrame({"storey": [1], "overstrength": [factor]}))[
            "heavy"
        ].mean()
        for factor in _TRIED
    ]
    line = np.polyfit(list(map(probit, shares)), np.log(_TRIED), 1)
    return math.exp(np.polyval(line, probit(math.sqrt(math.prod(observed_shares(era, FITTED_AT_CMS))))))


if __name__ == "__main__":
    for name in ERA_YEARS:
        print(f"{name}: overstrength = {fit(name):.1f}")
