"""The published experiments as inventories. The data are other people's, and are read from a folder."""

from pathlib import Path

import numpy as np
import pandas as pd

import crackcost

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# The wall maps have no scale and no section, so these are assumed.
WALL_LENGTH_MM, WALL_THICKNESS_MM, WALL_FC_MPA, WALL_FY_MPA = 2000, 120, 30, 420
REFERENCE_DRIFT = 0.0075


def read_columns(data: Path) -> pd.DataFrame:
    tests = pd.read_csv(data / "experiments" / "columns.csv")
    return tests.assign(series=tests["reference"].str.extract(r"^(.*?)(?:,? \d{4}|,|$)")[0])


def read_failures(data: Path) -> pd.DataFrame:
    tests = pd.read_csv(data / "experiments" / "column_failures.csv")
    steel_mm2 = tests["bar_ratio"] * tests["width_mm"] * tests["depth_mm"]
    return tests.assign(bars_total=(steel_mm2 / (np.pi / 4 * tests["bar_diameter_mm"] ** 2)).round())


def column_members(tests: pd.DataFrame) -> pd.DataFrame:
    as_given = ["width_mm", "depth_mm", "fc_mpa", "fy_mpa", "hoop_fy_mpa", "cover_mm", "axial_kn"]
    return tests[as_given].assign(
        member=tests["test"],
        storey=1,
        kind="column",
        length_mm=2 * tests["shear_span_mm"],
        total_bars=tests["bars_total"],
        tension_bars=[f"{t.bars_per_face}-D{t.bar_diameter_mm:.2f}" for t in tests.itertuples()],
        hoops=[f"{t.hoop_legs:g}-D{t.hoop_diameter_mm:.2f}@{t.hoop_pitch_mm:g}" for t in tests.itertuples()],
    )


def read_unloading(data: Path) -> pd.DataFrame:
    """With the test's series, for peaks of 0.5 to 3 %."""
    points = pd.read_csv(data / "experiments" / "column_unloading.csv").merge(read_columns(data))
    return points[points["peak_drift"].between(0.005, 0.03)].reset_index(drop=True)


def read_walls(data: Path) -> pd.DataFrame:
    """`growth` is the length over the same wall's at 0.75 %, for the walls whose maps enclose that drift."""
    maps = pd.read_csv(data / "experiments" / "wall_cracks.csv").sort_values(
        ["wall", "peak_drift_pct"], ignore_index=True
    )
    maps["peak_drift"] = maps["peak_drift_pct"] / 100
    for _, wall in maps.groupby("wall"):
        lengths = wall["crack_length_in_wall_lengths"]
        reference = np.interp(REFERENCE_DRIFT, wall["peak_drift"], lengths, left=np.nan, right=np.nan)
        maps.loc[wall.index, "growth"] = lengths / reference if len(wall) > 1 else np.nan
    return maps


def wall_members(maps: pd.DataFrame) -> pd.DataFrame:
    """One face of a cantilever wall, with two curtains of 8 mm bars at the reported ratios."""

    def curtains(per_cent: pd.Series) -> list[str]:
        pitch_mm = (2 * 50.27 / (WALL_THICKNESS_MM * per_cent.fillna(0.25).clip(0.1) / 100)).clip(20)
        return [f"2-D8.0@{pitch:.0f}" for pitch in pitch_mm]

    return pd.DataFrame(
        {
            "storey": 1,
            "kind": "wall",
            "width_mm": WALL_THICKNESS_MM,
            "depth_mm": WALL_LENGTH_MM,
            "length_mm": WALL_LENGTH_MM * maps["height_to_length"],
            "fc_mpa": WALL_FC_MPA,
            "fy_mpa": WALL_FY_MPA,
            "hoop_fy_mpa": WALL_FY_MPA,
            "tension_bars": "4-D16",
            "hoops": curtains(maps["rho_h_pct"]),
            "vertical_bars": curtains(maps["rho_v_pct"]),
            "axial_kn": maps["axial_ratio"].fillna(0) * WALL_THICKNESS_MM * WALL_LENGTH_MM * WALL_FC_MPA / 1000,
            "faces": 1,
        }
    )


def assess_each(members: pd.DataFrame, peak_drift: object, model: str = "calibrated") -> pd.DataFrame:
    """Each row at its own drift: the members table with the sections table beside it, in the same order."""
    names = [f"{at:06}" for at in range(len(members))]
    results = crackcost.assess(
        members=members.assign(member=names),
        responses=pd.DataFrame({"member": names, "peak_drift": np.asarray(peak_drift)}),
        settings={"cracks": {"model": model}},
    )
    return results.members.merge(results.sections).set_index(members.index)


def wall_girder_specimens() -> pd.DataFrame:
    """Matsunaga et al.'s two. The span and bars are lost: these give about their calculated 930 and 565 kN."""
    shared = {
        "storey": 1,
        "kind": "wall_girder",
        "width_mm": 195,
        "depth_mm": 2580,
        "length_mm": 6000,
        "fc_mpa": 30,
    }
    shared |= {"fy_mpa": 380, "hoops": "2-D10@150", "vertical_bars": "2-D10@150"}
    slit = {"end_depth_mm": 2180, "end_length_mm": 20, "tension_bars": "2-D25+2-D25+2-D25+2-D13"}
    opening = {"end_depth_mm": 1750, "end_length_mm": 680, "tension_bars": "2-D25+2-D25+2-D16"}
    return pd.DataFrame([shared | slit, shared | opening])
