"""The published experiments as inventories. The data are other people's, and are read from a folder."""

from pathlib import Path

import numpy as np
import pandas as pd

import crackcost
from crackcost.models import takeda
from crackcost.resources import INVENTORIES

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
ASSUMED_WALL = {"lw_mm": 2000, "tw_mm": 120, "fc_mpa": 30, "fy_mpa": 420, "rho_boundary": 0.022}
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


def read_cycles(data: Path) -> pd.DataFrame:
    """Every half cycle. One within 5 % of the largest drift so far repeats it, and is taken at that `level`.

    `is_repeat` marks those of 0.5 to 3 % whose first cycle still had 0.8 of the test's strength, or came before it.
    """
    cycles = pd.read_csv(data / "experiments" / "column_cycles.csv").merge(read_columns(data)[["test", "series"]])
    cycles = cycles.assign(first=cycles.index, level=cycles["peak_drift"], number=1, has_failed=False)
    for _, side in cycles.groupby(["test", "sense"]):
        first, number, strongest = side.index[0], 0, side["peak_force_kn"].idxmax()
        for at, drift in side["peak_drift"].items():
            if drift > 1.05 * side["peak_drift"][first]:
                first, number = at, 0
            if drift >= 0.95 * side["peak_drift"][first]:
                number += 1
                has_failed = first > strongest and side["peak_force_kn"][first] < 0.8 * side["peak_force_kn"][strongest]
                cycles.loc[at, ["first", "level", "number", "has_failed"]] = (
                    first,
                    side["peak_drift"][first],
                    number,
                    has_failed,
                )
    of_first = cycles.loc[cycles["first"]].set_index(cycles.index)
    return cycles.assign(
        ratio=cycles["peak_force_kn"] / of_first["peak_force_kn"],
        unloading_ratio=cycles["unloading_drift"] / of_first["unloading_drift"],
        is_repeat=(cycles["number"] > 1) & cycles["level"].between(0.005, 0.03) & ~cycles["has_failed"],
    )


def read_walls(data: Path) -> pd.DataFrame:
    """`growth` is the length over the same wall's at 0.75 %, for the walls whose maps enclose that drift."""
    maps = pd.read_csv(data / "experiments" / "wall_cracks.csv").sort_values(
        ["wall", "peak_drift_pct"], ignore_index=True
    )
    sizes = pd.read_csv(data / "experiments" / "wall_sizes.csv").drop(columns=["source", "specimen"])
    maps = maps.merge(sizes, how="left", on="wall")
    maps["peak_drift"] = maps["peak_drift_pct"] / 100
    for _, wall in maps.groupby("wall"):
        lengths = wall["crack_length_in_wall_lengths"]
        reference = np.interp(REFERENCE_DRIFT, wall["peak_drift"], lengths, left=np.nan, right=np.nan)
        maps.loc[wall.index, "growth"] = lengths / reference if len(wall) > 1 else np.nan
    return maps


def _bars(area_mm2: pd.Series, count: pd.Series) -> list[str]:
    return [f"{each:.0f}-D{np.sqrt(area / each * 4 / np.pi):.2f}" for area, each in zip(area_mm2, count, strict=True)]


def _walls(
    thickness_mm: pd.Series, length_mm: pd.Series, end_ratio: pd.Series, across: pd.Series, along: pd.Series
) -> pd.DataFrame:
    """Assumed: two curtains of bars 1/16 as thick as the wall, and six end bars in 0.15 of its length."""

    def curtains(ratio: pd.Series) -> list[str]:
        diameter_mm = thickness_mm / 16
        pitch_mm = 2 * np.pi / 4 * diameter_mm**2 / (thickness_mm * ratio.fillna(0.0025).clip(0.001))
        return [f"2-D{bar:.2f}@{max(pitch, 20):.0f}" for bar, pitch in zip(diameter_mm, pitch_mm, strict=True)]

    end_bars = _bars(end_ratio * 0.15 * length_mm * thickness_mm, 0 * length_mm + 6)
    sizes = {"storey": 1, "kind": "wall", "width_mm": thickness_mm, "depth_mm": length_mm, "faces": 1}
    return pd.DataFrame(sizes | {"tension_bars": end_bars, "hoops": curtains(across), "vertical_bars": curtains(along)})


def wall_members(maps: pd.DataFrame) -> pd.DataFrame:
    """One face of a cantilever wall: of its real size where that is known, and else of an assumed one."""
    thickness_mm, length_mm, fc_mpa = (maps[name].fillna(ASSUMED_WALL[name]) for name in ("tw_mm", "lw_mm", "fc_mpa"))
    end_ratio = maps["rho_boundary"].fillna(ASSUMED_WALL["rho_boundary"])
    return _walls(thickness_mm, length_mm, end_ratio, maps["rho_h_pct"] / 100, maps["rho_v_pct"] / 100).assign(
        length_mm=length_mm * maps["height_to_length"],
        fc_mpa=fc_mpa,
        fy_mpa=maps["fyb_mpa"].fillna(ASSUMED_WALL["fy_mpa"]),
        hoop_fy_mpa=maps["fyw_mpa"].fillna(ASSUMED_WALL["fy_mpa"]),
        axial_kn=maps["axial_kn"].fillna(maps["axial_ratio"].fillna(0) * thickness_mm * length_mm * fc_mpa / 1000),
    )


def wall_unloading(data: Path, model: str = "calibrated") -> pd.DataFrame:
    """`measured` and `predicted` are shares of the peak. Nothing is fitted to these."""
    points = pd.read_csv(data / "experiments" / "wall_unloading.csv")
    web = points["web_ratio"]
    walls = _walls(
        points["thickness_mm"], points["wall_length_mm"], points["boundary_ratio"].fillna(web), web, web
    ).assign(
        length_mm=points["height_mm"],
        fy_mpa=points["boundary_fy_mpa"],
        hoop_fy_mpa=points["web_fy_mpa"].where(points["web_fy_mpa"] > 0, points["boundary_fy_mpa"]),
        **points[["fc_mpa", "axial_kn"]],
    )
    predicted = assess_each(walls, points["peak_drift"], model)["unloading_drift"]
    return points.assign(
        measured=points["unloading_drift"] / points["peak_drift"], predicted=predicted / points["peak_drift"]
    )


def read_beams(data: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The maps, each with the drift at which its backbone gives its shear; and the members.

    A test is a member of twice its shear span. Assumed: a main bar every 100 mm, and stirrups of two legs at 400 MPa.
    """
    maps = pd.read_csv(data / "experiments" / "beam_cracks.csv")
    count = (maps["width_mm"] / 100).round().clip(2)
    bar_mm = np.sqrt(maps["bar_area_mm2"] / count * 4 / np.pi)
    stirrup_mm = np.sqrt(maps["pw_fwy_mpa"] / 400 * maps["width_mm"] * maps["stirrup_pitch_mm"] * 2 / np.pi)
    members = maps[["width_mm", "depth_mm", "fc_mpa", "fy_mpa"]].assign(
        **{"storey": 1, "kind": "beam", "hoop_fy_mpa": 400, "length_mm": 2 * maps["shear_span_mm"]},
        cover_mm=(maps["depth_mm"] - maps["d_mm"] - stirrup_mm - bar_mm / 2).clip(5),
        tension_bars=_bars(maps["bar_area_mm2"], count),
        hoops=[f"2-D{bar:.2f}@{pitch:g}" for bar, pitch in zip(stirrup_mm, maps["stirrup_pitch_mm"], strict=True)],
    )
    sections = assess_each(members, np.zeros(len(maps)))
    backbone = takeda.Backbone(
        *sections[["cracking_shear_kn", "cracking_drift", "strength_kn", "yield_drift"]].to_numpy().T
    )
    drift = takeda.drift_at(backbone, np.minimum(maps["shear_kn"], sections["strength_kn"]))
    return maps.assign(peak_drift=drift, load_share=maps["shear_kn"] / sections["strength_kn"]), members


def school_curve(drifts: list[float]) -> pd.DataFrame:
    """The example school's `buildings` table, at the same drift in every storey and both directions."""
    tables = {name: pd.read_csv(INVENTORIES / "school" / f"{name}.csv") for name in ("members", "storeys", "buildings")}
    rows = [
        {"scenario": at, "storey": storey, "direction": "xy", "peak_drift": drift}
        for at, drift in enumerate(drifts)
        for storey in tables["storeys"]["storey"]
    ]
    return crackcost.assess(tables | {"responses": pd.DataFrame(rows)}).buildings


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
