"""The rough rule of config/ranges.toml against the P10 and P90 of samples, as factors on the total."""

import warnings

import pandas as pd

import crackcost
from crackcost.outputs.figures import case_figures, stock_figures
from crackcost.outputs.ranges import rough_ranges
from crackcost.resources import INVENTORIES

STUDIES, SAMPLES = ("school", "portfolio", "starter", "sequences", "repeated", "town"), 300

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    runs = {name: crackcost.assess(INVENTORIES / name, samples=SAMPLES) for name in STUDIES}
    states = pd.concat([results.buildings for results in runs.values()], ignore_index=True).query("total_cost > 0")
    ends = rough_ranges(states).assign(p10=states["total_cost_p10"], p90=states["total_cost_p90"])
    factors = ends.div(states["total_cost"], axis=0)
    kinds = [states["cost_basis"], states["inventory"], (states["source"] == "survey").rename("inspected")]
    kinds = factors.groupby([*kinds, (states["near_limit"] != "").rename("close")], observed=True)
    spread = {"p10_lower_quartile": kinds["p10"].quantile(0.25), "p90_upper_quartile": kinds["p90"].quantile(0.75)}
    print(kinds.median().assign(states=kinds.size(), **spread).round(2).to_string())

    plain, sampled = crackcost.assess(INVENTORIES / "portfolio"), runs["portfolio"].portfolio.iloc[0]
    rough = stock_figures(plain, case_figures(plain)).cost_range
    ends = [each / sampled["total_cost"] for each in (*rough[:2], sampled["total_cost_p10"], sampled["total_cost_p90"])]
    print("The portfolio's sum: rough {:.2f} to {:.2f}, sampled {:.2f} to {:.2f}".format(*ends))
