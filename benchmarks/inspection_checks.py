"""Shake a building, hand its first storey's cracks back as an inspection, and compare the two bills."""

import pandas as pd

import crackcost
from crackcost.resources import INVENTORIES

PGVS_CMS = (30, 50, 80)
_LEDGER = {
    "School of 1975, 3 storeys": ("school", 3, 3000, 1975),
    "School of 1995, 4 storeys": ("school", 4, 4000, 1995),
    "Office of 1968, 5 storeys": ("office", 5, 3500, 1968),
    "Flats of 2005, 8 storeys": ("housing", 8, 4800, 2005),
}
_KEYS = ["scenario", "event"]


def _studies() -> dict[str, dict[str, pd.DataFrame]]:
    school = {name: pd.read_csv(INVENTORIES / "school" / f"{name}.csv") for name in ("members", "storeys")}
    columns = ["use", "storeys", "floor_area_m2", "year"]
    return {"The example school": school} | {
        name: {"buildings": pd.DataFrame([row], columns=columns)} for name, row in _LEDGER.items()
    }


def shaken_runs() -> list[tuple[str, dict[str, pd.DataFrame], crackcost.Results]]:
    """Each of the shipped records at each PGV, with no scatter."""
    earthquakes = pd.DataFrame({"scenario": PGVS_CMS, "pgv_cms": PGVS_CMS})
    settings = {"scatter": {"shaking": 0, "strength": 0}}
    return [
        (name, study, crackcost.assess(**study, earthquakes=earthquakes, settings=settings))
        for name, study in _studies().items()
    ]


def fed_back(name: str, study: dict[str, pd.DataFrame], shaken: crackcost.Results) -> pd.DataFrame:
    """A row for each run that leaves the building standing and in need of repair."""
    before = shaken.buildings[(shaken.buildings["verdict"] == "repair")].set_index("scenario")
    members = shaken.members[shaken.members["scenario"].isin(before.index)]
    seen = members[(members["storey"] == 1) & members["kind"].isin(["column", "wall"])]
    survey = seen[[*_KEYS, "member", "direction", "flexural_width_mm", "shear_width_mm", "damage_class"]]
    after = crackcost.assess(**study, survey=survey).buildings.set_index("scenario")
    costs = {"shaken": before["repair_cost"], "inspected": after["repair_cost"]}
    return pd.DataFrame(costs).assign(building=name, ratio=after["repair_cost"] / before["repair_cost"])


def first_storey_table() -> pd.DataFrame:
    ratios = pd.concat([fed_back(*run) for run in shaken_runs()])
    rows = [
        {
            "Building": name,
            "Runs": len(own),
            "Least": f"{own.min():.2f}",
            "Median": f"{own.median():.2f}",
            "Most": f"{own.max():.2f}",
            "Within 0.7 to 1.4": own.between(0.7, 1.4).sum(),
        }
        for name, own in ratios.groupby("building", sort=False)["ratio"]
    ]
    return pd.DataFrame(rows)


if __name__ == "__main__":
    print(first_storey_table().to_string(index=False))
