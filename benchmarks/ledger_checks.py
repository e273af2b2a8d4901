"""Generated buildings against past earthquakes, and against the inventories that they stand for."""

import math
import shutil
import tempfile
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import crackcost
from crackcost.commands.importing import import_file
from crackcost.models import jma
from crackcost.models.jbdpa import RATINGS
from crackcost.resources import INVENTORIES, config
from fragility import CHECKING_SEED, SOME_DAMAGE, observed_shares, shaken, shares, stock_of_all_eras
from record_checks import real_records

CLASSES = {name: round(float(jma.pgv_of_intensity(jma.class_middle(name), 2005)), 1) for name in jma.CLASSES[5:]}
_ERA_NAMES = {"to_1971": "To 1971", "to_1981": "To 1981", "from_1982": "From 1982"}
_MODELS = ("v201_ss7_rc2f", "v13_asin_rc3f", "v13_rc3f_sjis_decl")
_YEAR = 2005  # none of the four says when it was built; all have the bars of today's rules
_YEARS = {"to_1971": 1968, "to_1981": 1977, "from_1982": 2000}
# Tokyo Kantei's set values for a dwelling (second-hand), at our 75 m² a dwelling
_SET_YEN_M2 = {"slight": 6000, "light": 20_000, "moderate": 33_000, "heavy": 120_000}
_EXAMPLES = {"shaking": {"least_runs": 40}}


def _per_cent(share: float) -> str:
    return f"{100 * share:.1f}"


class CheckingStock:
    """Other buildings than those that the overstrength was fitted to."""

    def __init__(self, size: int = 100) -> None:
        self.buildings = stock_of_all_eras(size, CHECKING_SEED)
        self.pgvs_cms = sorted([*CLASSES.values(), 70, 100, 130])
        self.results = shaken(self.buildings, self.pgvs_cms, 0)
        self.rated, self.seen = (shares(self.results, self.buildings, scale) for scale in ("rating", "visible_damage"))

    def periods(self) -> pd.DataFrame:
        table = self.results.shaking.drop_duplicates(["building", "direction"]).merge(self.buildings)
        storey_m = table["use"].map(lambda use: config("archetypes")["uses"][use]["storey_height_mm"] / 1000)
        table["per_m"] = table["period_s"] / (table["storeys"] * storey_m)
        medians = table.pivot_table("per_m", "direction", "use", "median", margins=True)
        return medians.drop("All").map("{:.4f}".format).rename_axis("Direction").reset_index()

    def heavy(self) -> pd.DataFrame:
        rows = []
        replaced = self.results.groups.query("group == '100'").merge(self.buildings).groupby("era")["replace_share"]
        for era, name in _ERA_NAMES.items():
            rated, seen = (table[table["era"] == era].query("pgv_cms == 100") for table in (self.rated, self.seen))
            observed, by_use = observed_shares(era, 100), rated.groupby("use")["heavy_or_worse"].mean()
            rows.append(
                {
                    "Built": name,
                    "By rating": _per_cent(rated["heavy_or_worse"].mean()),
                    "Visibly": _per_cent(seen["heavy_or_worse"].mean()),
                    "Published": " and ".join(map(_per_cent, observed)),
                    "Target": f"{_per_cent(min(observed) / 2)} to {_per_cent(2 * max(observed))}",
                    "By use": f"{100 * by_use.min():.0f} to {100 * by_use.max():.0f}",
                    "Collapsed": _per_cent(rated["collapse"].mean()),
                    "Replaced": _per_cent(replaced.mean()[era]),
                }
            )
        return pd.DataFrame(rows)

    def grades(self) -> pd.DataFrame:
        means = self.seen.groupby(["pgv_cms", "era"])[list(RATINGS)].mean()
        return pd.DataFrame(
            {"Intensity": name, "Built": _ERA_NAMES[era]}
            | {grade.capitalize(): _per_cent(share) for grade, share in means.loc[pgv_cms, era].items()}
            | {
                "Some damage": f"{100 * (1 - means.loc[pgv_cms, era]['none']):.0f}",
                "Saeki & Midorikawa": f"{100 * SOME_DAMAGE.cdf(jma.class_middle(name)):.0f}",
            }
            for name, pgv_cms in CLASSES.items()
            for era in _ERA_NAMES
        )

    def plot(self, path: Path) -> None:
        figure, pgvs_cms = Figure((11, 3.6), layout="constrained"), np.linspace(10, 175, 60)
        for axes, (era, name) in zip(figure.subplots(1, 3, sharey=True), _ERA_NAMES.items(), strict=True):
            observed = 100 * np.array([observed_shares(era, pgv) for pgv in pgvs_cms]).T
            axes.plot(pgvs_cms, observed[0], "k--", label="Murao & Yamazaki")
            axes.plot(pgvs_cms, observed[1], "k:", label="Cabinet Office")
            ours = self.rated[self.rated["era"] == era].groupby("pgv_cms")["heavy_or_worse"].mean()
            axes.plot(100 * ours, "o-", label="crackcost")
            axes.set(title=name, xlabel="PGV, cm/s")
        figure.axes[0].set(ylabel="Heavy damage or collapse, %")
        figure.axes[0].legend()
        figure.savefig(path, dpi=90)


def _grid(floor_m2: float, uses: tuple[str, ...], storeys: tuple[int, ...], **cells: object) -> pd.DataFrame:
    rows = [
        {"building": f"{use} {count} {era}", "use": use, "storeys": count, "era": era, "year": year} | cells
        for use in uses
        for count in storeys
        for era, year in _YEARS.items()
    ]
    return pd.DataFrame(rows).assign(floor_area_m2=lambda table: floor_m2 * table["storeys"])


def by_height(data: Path) -> pd.DataFrame:
    """Heavy damage of flats and offices at 100 cm/s, beside the two published models by height."""
    buildings = _grid(320, ("housing", "office"), (2, 4, 5, 6, 8, 10, 12, 14))
    rated = shares(shaken(buildings, [100], 0), buildings, "rating")
    office = pd.read_csv(data / "damage" / "cabinet_office_2025_rc.csv")
    miyakoshi = pd.read_csv(data / "damage" / "miyakoshi_rc_pgv.csv")
    rows = []
    for at, (era, name) in enumerate(_ERA_NAMES.items()):
        for low, high, of_office, of_miyakoshi in (
            (1, 4, "1-6", "1-4"),
            (5, 6, "1-6", "5-6"),
            (7, 10, "7-10", "7+"),
            (11, 15, "11-15", "7+"),
        ):
            curve = office[(office["era"] == office["era"].unique()[at]) & (office["storeys"] == of_office)]
            law = miyakoshi[
                (miyakoshi["era"] == miyakoshi["era"].unique()[at]) & (miyakoshi["storeys"] == of_miyakoshi)
            ]
            published = np.interp(jma.intensity_of_pgv(100, 2005), curve["intensity"], curve["collapse_pct"])
            ours = rated[(rated["era"] == era) & rated["storeys"].between(low, high)]["heavy_or_worse"].mean()
            by_pgv = NormalDist(*law[["collapse_ln_median", "collapse_ln_std"]].iloc[0]).cdf(math.log(100))
            figures = {"crackcost": 100 * ours, "Cabinet Office": published, "Miyakoshi et al.": 100 * by_pgv}
            rows.append(
                {"Built": name, "Storeys": f"{low} to {high}"} | {key: f"{value:.0f}" for key, value in figures.items()}
            )
    return pd.DataFrame(rows)


def under_real_records(data: Path) -> pd.DataFrame:
    """Heavy damage at 100 cm/s of the same few buildings, under the default set and under real components."""
    buildings = pd.concat([_grid(800, ("school",), (3, 4)), _grid(320, ("housing", "office"), (4, 7))])
    columns = {}
    with tempfile.TemporaryDirectory() as scratch:
        for at, record in enumerate(real_records(data)):
            rows = {"time_s": np.arange(record.points) * record.dt_s, "acceleration_gal": record.acceleration_gal}
            pd.DataFrame(rows).to_csv(Path(scratch) / f"{at}.csv", index=False)
        for name, records in (("The default set", None), ("Real records", scratch)):
            rated = shares(shaken(buildings, [100], 0, records), buildings, "rating")
            columns[name] = rated.groupby("era")["heavy_or_worse"].mean()[list(_ERA_NAMES)].map(_per_cent)
    return pd.DataFrame(columns).rename(_ERA_NAMES).T.rename_axis("Shaken by").reset_index()


def by_is() -> pd.DataFrame:
    """Four-storey schools of 1968 at 100 cm/s."""
    rows = {"Is 0.3": {"is_index": 0.3}, "Is 0.45": {"is_index": 0.45}, "Is 0.6": {"is_index": 0.6}}
    rows |= {"Is 0.9": {"is_index": 0.9}, "No Is": {}, "Retrofitted": {"retrofitted": "yes"}}
    school = {"use": "school", "storeys": 4, "floor_area_m2": 3200, "year": 1968, "era": "to_1971"}
    buildings = pd.DataFrame(school | cells | {"building": name} for name, cells in rows.items())
    rated = shares(shaken(buildings, [100], 0), buildings, "rating").set_index("building")
    table = {
        "Moderate or worse": rated["moderate"] + rated["heavy_or_worse"],
        "Heavy or worse": rated["heavy_or_worse"],
    }
    return (100 * pd.DataFrame(table)).map("{:.0f}".format).T.rename_axis("Per cent").reset_index()


def housing_costs() -> pd.DataFrame:
    """The mean of the examples that show each grade, from 5+ to 6+."""
    buildings = _grid(320, ("housing",), (3, 4, 5, 6, 7, 8))
    states = shaken(buildings, [CLASSES[name] for name in ("5+", "6-", "6+")], 0, settings=_EXAMPLES).buildings
    costs = [
        "total_cost",
        "nonstructural_drift_cost",
        "nonstructural_acceleration_cost",
        "total_cost_with_nonstructural",
    ]
    by_grade = states[costs].div(states["floor_area_m2"], axis=0).groupby(states["visible_damage"])
    means, names = by_grade.mean(), ("Structure and walls", "Hazus, drift", "Hazus, acceleration", "All")
    return pd.DataFrame(
        {"Grade": grade, "Runs": by_grade.size()[grade]}
        | {name: f"{round(value, -2):,.0f}" for name, value in zip(names, means.loc[grade], strict=True)}
        | {"Set value": f"{set_value:,}", "Ratio": f"{means[costs[-1]][grade] / set_value:.1f}"}
        for grade, set_value in _SET_YEN_M2.items()
    )


def _figures(results: crackcost.Results, weight_kn: float) -> dict[str, str]:
    first = results.members.drop_duplicates(["member", "direction"])
    first = first[(first["storey"] == 1) & first["structural"] & first["kind"].isin(["column", "wall"])]
    strength = (first["strength_kn"] * first["count"]).groupby(first["direction"]).sum() / weight_kn
    groups = results.groups.set_index("group")
    return {
        "Strength / weight, x and y": " / ".join(f"{value:.2f}" for value in strength),
        "At 0.5 % drift": f"{groups['total_cost_mean']['drift'] / 1e6:.1f}",
        **{f"{name} cm/s": _cost(row) for name, row in groups.drop("drift").iterrows()},
    }


def _cost(group: pd.Series) -> str:
    return f"{group['total_cost_mean'] / 1e6:.1f} ({100 * group['heavy_share']:.0f} %)"


def against_ledger_rows(data: Path) -> pd.DataFrame:
    """Each building as listed, with what a ledger row assumes, and as its ledger row."""
    rows, usual = {}, config("archetypes")["real_building"]
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(INVENTORIES / "school", Path(scratch) / "school")
        for name in _MODELS:
            import_file(data / "stbridge" / f"{name}.stb", Path(scratch) / name)
        for name in ("school", *_MODELS):
            given = {table: pd.read_csv(Path(scratch) / name / f"{table}.csv") for table in ("members", "storeys")}
            given = {table: frame.drop(columns="building", errors="ignore") for table, frame in given.items()}
            own = pd.read_csv(Path(scratch) / name / "buildings.csv").iloc[0]
            count, area_m2, use = len(given["storeys"]), own["floor_area_m2"], "school" if name == "school" else "other"
            ledger = pd.DataFrame([{"storeys": count, "floor_area_m2": area_m2, "use": use, "year": _YEAR}])
            common = {
                "buildings": ledger,
                "earthquakes": pd.DataFrame({"scenario": ["50", "100"], "pgv_cms": [50, 100]}),
                "responses": pd.DataFrame({"storey": range(1, count + 1)}).assign(
                    group="drift", scenario="0.5 %", direction="xy", peak_drift=0.005
                ),
            }
            as_usual = {
                "buildings": ledger.assign(secondary_wall_ratio=0.006, vs30_ms=usual["vs30_ms"]),
                "storeys": given["storeys"].assign(overstrength=usual["overstrength"]),
            }
            own_kn = given["storeys"]["weight_kn"].sum()
            for label, tables, weight_kn in (
                (f"{name}, {count} storeys, {area_m2:,.0f} m²", given, own_kn),
                ("… with walls, soil and the factor", given | as_usual, own_kn),
                ("… its ledger row", {}, area_m2 * config("archetypes")["uses"][use]["weight_kn_m2"]),
            ):
                rows[name, label] = _figures(crackcost.assess(common | tables), weight_kn)
    return pd.DataFrame(rows).T.droplevel(0).rename_axis("Building")
