"""The grades of a generated stock against PGV, and the fit of its one overstrength.

python benchmarks/fragility.py    prints the factor for config/archetypes.toml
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
SOME_DAMAGE = NormalDist(5.472, 0.584)  # by intensity, in RC and steel buildings (Saeki & Midorikawa; second-hand)
FITTED_AT_CMS = 100
FITTING_SEED, CHECKING_SEED = 0, 1
_TRIED = (1.4, 1.9)


def observed_shares(era, pgv_cms):
    intensity = jma.intensity_of_pgv(pgv_cms, 2005)
    return NormalDist(*MURAO_YAMAZAKI[era]).cdf(math.log(pgv_cms)), NormalDist(*CABINET_OFFICE[era]).cdf(intensity)


def stock_of_all_eras(size, seed):
    """So many buildings of each era."""
    eras = [stock(size, years, seed).assign(era=era) for era, years in ERA_YEARS.items()]
    return pd.concat(eras, ignore_index=True).assign(building=lambda table: table["era"] + " " + table["building"])


def shaken(buildings, pgvs_cms, jobs=1, records=None, **tables):
    """The results, each PGV being the group of its name."""
    earthquakes = pd.DataFrame({"scenario": list(map(str, pgvs_cms)), "pgv_cms": pgvs_cms, "records": records})
    return crackcost.assess(buildings=buildings.drop(columns="era"), earthquakes=earthquakes, jobs=jobs, **tables)


def shares(results, buildings, scale):
    """A row per building and PGV, with its ledger row and a column per grade."""
    grades = results.grades[results.grades["scale"] == scale]
    table = grades.pivot_table("share", ["building", "group"], "grade", sort=False).reset_index().merge(buildings)
    return table.assign(pgv_cms=table["group"].astype(float), heavy_or_worse=table["heavy"] + table["collapse"])


def fit(size=100):
    """The factor at which the eras' probits of heavy damage miss those of the observed shares by nothing on average.

    An era's observed share is the geometric mean of the two published ones.
    """
    buildings, probit = stock_of_all_eras(size, FITTING_SEED), NormalDist().inv_cdf
    misses = []
    for factor in _TRIED:
        results = shaken(buildings, [FITTED_AT_CMS], 0, storeys=pd.DataFrame({"storey": [1], "overstrength": [factor]}))
        heavy = shares(results, buildings, "rating").groupby("era")["heavy_or_worse"].mean()
        observed = {era: math.sqrt(math.prod(observed_shares(era, FITTED_AT_CMS))) for era in ERA_YEARS}
        misses.append(np.mean([probit(heavy[era]) - probit(observed[era]) for era in ERA_YEARS]))
        print(f"at {factor}: {(100 * heavy).round(1).to_dict()}")
    return math.exp(np.polyval(np.polyfit(misses, np.log(_TRIED), 1), 0))


if __name__ == "__main__":
    print(f"overstrength = {fit():.1f}")
