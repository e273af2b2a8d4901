"""Generated buildings against past earthquakes, and against the inventories that they stand for."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import crackcost
from crackcost.commands.importing import import_file
from crackcost.resources import INVENTORIES, config
from fragility import CHECKING_SEED, observed_shares, shaken
from stock import ERA_YEARS, stock

PGVS_CMS = (15, 40, 70, 100, 150)
_ERA_NAMES = {"to_1971": "To 1971", "to_1981": "To 1981", "from_1982": "From 1982"}
_MODELS = ("v201_ss7_rc2f", "v13_asin_rc3f", "v13_rc3f_sjis_decl")
_YEAR = 2005  # none of the four says when it was built; all have the bars of today's rules


def fragility(size: int = 200) -> pd.DataFrame:
    """On another stock than the one that the overstrengths were fitted to."""
    states = [shaken(stock(size, years, CHECKING_SEED), PGVS_CMS, 0) for years in ERA_YEARS.values()]
    return pd.concat(states).assign(replaced=lambda table: table["verdict"] == "replace")


def fragility_table(states: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for era, name in _ERA_NAMES.items():
        own = states[states["era"] == era]
        heavy, at_100 = own.groupby("pgv_cms")["heavy"].mean(), own[own["pgv_cms"] == 100]
        by_use = at_100.groupby("use")["heavy"].mean()
        rows[name] = {
            "Overstrength": f"{config('archetypes')['eras'][era]['overstrength']:g}",
            **{f"{pgv} cm/s": f"{100 * heavy[pgv]:.1f}" for pgv in PGVS_CMS},
            "Observed at 100": " and ".join(f"{100 * share:.1f}" for share in observed_shares(era, 100)),
            "By use at 100": f"{100 * by_use.min():.0f} to {100 * by_use.max():.0f}",
            "Replaced at 100": f"{100 * at_100['replaced'].mean():.1f}",
        }
    return pd.DataFrame(rows).T.rename_axis("Built")


def plot_fragility(states: pd.DataFrame, path: Path) -> None:
    figure, pgvs_cms = Figure((11, 3.6), layout="constrained"), np.linspace(10, 160, 60)
    for axes, (era, name) in zip(figure.subplots(1, 3, sharey=True), _ERA_NAMES.items(), strict=True):
        observed = 100 * np.array([observed_shares(era, pgv) for pgv in pgvs_cms]).T
        axes.plot(pgvs_cms, observed[0], "k--", label="Murao & Yamazaki")
        axes.plot(pgvs_cms, observed[1], "k:", label="Cabinet Office")
        axes.plot(100 * states[states["era"] == era].groupby("pgv_cms")["heavy"].mean(), "o-", label="crackcost")
        axes.set(title=name, xlabel="PGV, cm/s")
    figure.axes[0].set(ylabel="Heavy damage or collapse, %")
    figure.axes[0].legend()
    figure.savefig(path, dpi=90)


def _figures(results: crackcost.Results, weight_kn: float) -> dict[str, str]:
    first = results.sections.merge(results.members[["member", "direction", "count", "structural"]].drop_duplicates())
    first = first[(first["storey"] == 1) & first["structural"] & first["kind"].isin(["column", "wall"])]
    strength = (first["strength_kn"] * first["count"]).groupby(first["direction"]).sum() / weight_kn
    groups = results.groups.set_index("group")
    return {
        "Strength / weight, x and y": " / ".join(f"{value:.2f}" for value in strength),
        "At 0.5 % drift": f"{groups['total_cost_mean']['drift'] / 1e6:.1f}",
        **{f"{name} cm/s, bare": _cost(row) for name, row in groups.drop("drift").iterrows()},
    }


def _cost(group: pd.Series) -> str:
    return f"{group['total_cost_mean'] / 1e6:.1f} ({100 * group['heavy_share']:.0f} %)"


def against_ledger_rows(data: Path) -> pd.DataFrame:
    """Each building as given and as generated: at one drift, shaken as a bare frame, and with its overstrength."""
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(INVENTORIES / "school", Path(scratch) / "school")
        for name in _MODELS:
            import_file(data / "stbridge" / f"{name}.stb", Path(scratch) / name)
        for name in ("school", *_MODELS):
            given = {table: pd.read_csv(Path(scratch) / name / f"{table}.csv") for table in ("members", "storeys")}
            given = {table: frame.drop(columns="building", errors="ignore") for table, frame in given.items()}
            own = pd.read_csv(Path(scratch) / name / "buildings.csv").iloc[0]
            count, area_m2, use = len(given["storeys"]), own["floor_area_m2"], "school" if name == "school" else "other"
            common = {
                "buildings": pd.DataFrame([{"storeys": count, "floor_area_m2": area_m2, "use": use, "year": _YEAR}]),
                "earthquakes": pd.DataFrame({"scenario": ["50", "100"], "pgv_cms": [50, 100]}),
                "responses": pd.DataFrame({"storey": range(1, count + 1)}).assign(
                    group="drift", scenario="0.5 %", direction="xy", peak_drift=0.005
                ),
                "settings": {"shaking": {"least_runs": 20}},
            }
            usual_kn = area_m2 * config("archetypes")["uses"][use]["weight_kn_m2"]
            for label, tables, weight_kn in (
                (f"{name}, {count} storeys, {area_m2:,.0f} m²", given, given["storeys"]["weight_kn"].sum()),
                ("… its ledger row", {"storeys": pd.DataFrame({"storey": [1]})}, usual_kn),
            ):
                bare = crackcost.assess(common | tables | {"storeys": tables["storeys"].assign(overstrength=1)})
                usual = crackcost.assess(common | tables).groups.set_index("group").loc["100"]
                rows[name, label] = _figures(bare, weight_kn) | {"100 cm/s, with overstrength": _cost(usual)}
    return pd.DataFrame(rows).T.droplevel(0).rename_axis("Building")
