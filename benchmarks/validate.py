"""Write docs/validation.md and its figure. Usage: validate.py PYTHON_WITH_OPENSEESPY PYTHON_WITH_OPENQUAKE [DATA]."""

import sys
from pathlib import Path

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import calibrate
import convergence
import crackcost
import experiments
import inspection_checks
import ledger_checks
import record_checks
import risk_checks
import site_checks
import soil_checks
import whole_frames
from crackcost.outputs.reports.building import CLASS_NAMES
from crackcost.resources import config

HERE = Path(__file__).parent
_DRIFTS = np.arange(1, 501) / 10_000
_COMMON = {"storey": 1, "fc_mpa": 24, "fy_mpa": 345}
_COLUMN = _COMMON | {
    "kind": "column",
    "width_mm": 600,
    "depth_mm": 600,
    "length_mm": 3000,
    "hoops": "4-D13@100",
    "axial_kn": 1200,
}
_BEAM = _COMMON | {"kind": "beam", "width_mm": 400, "depth_mm": 700, "length_mm": 6000, "hoops": "2-D13@150"}
_WALL = _COMMON | {
    "kind": "wall",
    "width_mm": 200,
    "length_mm": 3000,
    "hoops": "2-D10@200",
    "tension_bars": "8-D22",
}
_OURS = ["crackcost, structure", "crackcost, with non-structural parts"]
# The example school in other models, in per cent of its replacement cost, by drift in per cent.
_OTHERS = pd.DataFrame(
    {
        "FEMA P-58 in pelicun, structure": [0.8, 3.5, 12.7, 42.8, 71.0],
        "Hazus, structure": [0.05, 0.35, 1.2, 3.0, 5.8],
        "Hazus, all": [1.0, 3.7, 9.2, 20.7, 33.7],
    },
    index=[0.25, 0.5, 1, 2, 3],
)


def table(heads: list[str], rows: list[list[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [heads, ["---"] * len(heads), *rows])


def strength(data: Path) -> tuple[str, pd.DataFrame]:
    tests = experiments.read_columns(data)
    members = experiments.assess_each(experiments.column_members(tests), np.full(len(tests), 0.01))
    tests = tests.assign(predicted=members["strength_kn"], ratio=tests["peak_force_kn"] / members["strength_kn"])
    rows = [
        [name, len(part), f"{part['ratio'].median():.2f}", f"{np.log(part['ratio']).std():.3f}",
         (members["failure_mode"][part.index] == "shear").sum()]
        for name, part in [("All", tests), *tests.groupby("failure")]
    ]  # fmt: skip
    return table(
        [
            "Recorded failure",
            "Tests",
            "Median measured / predicted",
            "Log scatter",
            "Predicted to fail in shear",
        ],
        rows,
    ), tests


def unloading(points: pd.DataFrame) -> str:
    rows = [
        [
            model,
            f"{(points[model] - points['measured']).abs().mean():.3f}",
            f"{(points[model] / points['measured']).median():.2f}",
        ]
        for model in ("published", "calibrated")
    ]
    return table(["Model", "Mean error, of the peak", "Median predicted / measured"], rows)


def growth(maps: pd.DataFrame) -> str:
    rows = [
        [
            name,
            len(part),
            f"{(1 - part['growth']).abs().mean():.2f}",
            f"{(part['calibrated'] - part['growth']).abs().mean():.2f}",
        ]
        for name, part in [*maps.groupby("source"), ("All", maps)]
    ]
    return table(["Series left out", "Maps", "Mean error, published", "Mean error, calibrated"], rows)


def _spread(ratio: pd.Series) -> list[object]:
    return [len(ratio), f"{ratio.median():.2f}", f"{np.log(ratio.clip(0.01)).std():.2f}"]


def absolute_length(maps: pd.DataFrame) -> str:
    maps = maps.dropna(subset="lw_mm")
    measured_m = maps["crack_length_in_wall_lengths"] * maps["lw_mm"] / 1000
    published, calibrated = (
        experiments.assess_each(experiments.wall_members(maps), maps["peak_drift"], model)["crack_length_m"]
        / measured_m
        for model in ("published", "calibrated")
    )
    names = maps["source"].str.strip() + np.where(maps["aspect_disagrees"], " (size in doubt)", "")
    groups = [*maps.groupby(names), ("All", maps)]
    rows = [[name, *_spread(calibrated[part.index]), f"{published[part.index].median():.2f}"] for name, part in groups]
    return table(["Series", "Maps", "Median predicted / measured", "Log scatter", "Median, published"], rows)


def beam_lengths(maps: pd.DataFrame) -> str:
    loads = pd.cut(
        maps["load_share"],
        [0, 0.25, 0.5, 0.75, 1, np.inf],
        labels=["To 0.25 (not fitted)", "To 0.5", "To 0.75", "To 1", "Beyond"],
    )
    groups = [*maps.groupby(loads, observed=True), ("All above 0.25", maps.query("is_fitted"))]
    return table(
        ["Load over strength", "Maps", "Median predicted / measured", "Log scatter"],
        [[name, *_spread(part["ratio"])] for name, part in groups],
    )


def failures(tests: pd.DataFrame) -> str:
    short = tests.query("mode == 'shear' and shear_span_mm <= 1.5 * depth_mm")
    axial = tests.dropna(subset="axial_failure_drift")
    crushing = config("damage")["failure"]["crushing_factor"] * axial["calibrated"]
    groups = [
        ("All", tests),
        *((f"Predicted to fail in {mode}", part) for mode, part in tests.groupby("mode")),
        ("Of those, a/D up to 1.5", short),
    ]
    rows = [[name, *_spread(part["ratio"])] for name, part in groups]
    rows.append(["Crushing drift, against axial failure", *_spread(crushing / axial["axial_failure_drift"])])
    return table(["Columns", "Tests", "Median predicted / measured", "Log scatter"], rows)


def repeated_cycles(data: Path) -> str:
    repeats = calibrate.fit_cycles(data)[1]
    numbers = repeats["number"].clip(upper=4).map({2: "Second", 3: "Third", 4: "Later"})
    rows = [
        [
            name,
            len(part),
            *(f"{part[column].median():.2f}" for column in ("ratio", "calibrated")),
            *(f"{(part['ratio'] - predicted).abs().mean():.3f}" for predicted in (part["calibrated"], 1)),
            f"{part['unloading_ratio'].median():.2f}",
        ]
        for name, part in [*repeats.groupby(numbers, sort=False), ("All", repeats)]
    ]
    heads = ["Cycle", "Number", "Force, measured", "Predicted", "Mean error", "With no loss", "Drift on unloading"]
    return table(heads, rows)


def wall_unloading(data: Path) -> str:
    points = experiments.wall_unloading(data)
    rows = [
        [
            name,
            len(part),
            f"{(part['predicted'] - part['measured']).abs().mean():.3f}",
            f"{(part['predicted'] / part['measured']).median():.2f}",
        ]
        for name, part in (("From 0.25 %", points.query("peak_drift >= 0.0025")), ("All", points))
    ]
    return table(["Peaks", "Number", "Mean error, of the peak", "Median predicted / measured"], rows)


def school_table(curve: pd.DataFrame) -> str:
    states = curve.loc[_OTHERS.index]
    rows = [
        [name, *(f"{value:.2g}" if value < 10 else f"{value:.0f}" for value in values)]
        for name, values in states[_OURS].join(_OTHERS).items()
    ]
    rows += [[name.capitalize(), *states[name]] for name in ("rating", "verdict")]
    return table(["Drift", *(f"{drift:g} %" for drift in states.index)], rows)


def school_curve() -> pd.DataFrame:
    drifts_pct = np.unique([0.1, 0.15, 0.35, 0.75, 1.5, 2.5, *_OTHERS.index])
    curve = experiments.school_curve(list(drifts_pct / 100)).set_index(drifts_pct)
    shares = 100 * curve[["repair_cost", "repair_cost_with_nonstructural"]].div(curve["replacement_cost"], axis=0)
    return curve.join(shares.set_axis(_OURS, axis=1))


def thresholds() -> str:
    typical = {
        "Column 600 × 600 × 3000": (_COLUMN | {"tension_bars": "4-D25"}, "1.5 mm at 2.0 %; spalls at 2.75 %"),
        "Beam 400 × 700 × 6000": (_BEAM | {"tension_bars": "4-D25"}, "the same"),
        "Squat wall 200 × 6000 × 3000": (
            _WALL | {"depth_mm": 6000},
            "1 to 3 mm at 0.55 %; crushes at 1.09 %",
        ),
        "Slender wall 200 × 2000 × 3000": (_WALL | {"depth_mm": 2000, "shear_span_mm": 6000}, "none given"),
    }
    rows = []
    for name, (member, fema) in typical.items():
        for model in ("published", "calibrated"):
            states = experiments.assess_each(pd.DataFrame([member] * len(_DRIFTS)), _DRIFTS, model)
            widest = states[["flexural_width_mm", "shear_width_mm"]].max(axis=1)
            reached = (widest >= 1, widest >= 1.5, states["spalled_area_m2"] > 0)
            rows.append(
                [
                    name,
                    model,
                    *(f"{100 * _DRIFTS[at][0]:.2f} %" if at.any() else "> 5 %" for at in reached),
                    fema,
                ]
            )
    return table(["Member", "Model", "1 mm", "1.5 mm", "Spalling", "FEMA P-58 medians"], rows)


def frame_table(frame: pd.DataFrame) -> str:
    return table(list(frame.columns), frame.to_numpy().tolist())


def short_columns(data: Path) -> dict[str, str]:
    tests = experiments.read_failures(data)
    found = {
        model: experiments.assess_each(experiments.column_members(tests), np.zeros(len(tests)), model)
        for model in ("published", "calibrated")
    }
    short = (tests["shear_span_mm"] <= 1.5 * tests["depth_mm"]) & (found["calibrated"]["failure_mode"] == "shear")
    drifts = {model: each["yield_drift"] for model, each in found.items()} | {"measured": tests["drift_at_peak"]}
    return {name: f"{100 * values[short].median():.2f} %" for name, values in drifts.items()} | {"tests": short.sum()}


def imperial_county(data: Path) -> tuple[str, str]:
    """Its damage under the measured drifts, and its drifts under the ground record."""
    studies = data.parent / "cases" / "structure"
    damage, drifts = [], [["Measured", "2.01", "0.93", "0.58"]]
    for model, frame in (("calibrated", "fishbone"), ("published", "fishbone"), ("calibrated", "shear")):
        settings, name = {"cracks": {"model": model}, "analysis": {"frame_model": frame}}, f"{model}, {frame}"
        results = crackcost.assess(studies / "imperial-county-measured", settings=settings)
        members, building = results.members, results.buildings.iloc[0]
        parts = ("kind == 'column' and storey == 1", "kind == 'column' and storey > 1", "kind == 'beam'")
        classes = [CLASS_NAMES[members.query(part)["damage_class"].max()] for part in parts]
        damage.append([name, *classes, building["rating"], building["verdict"]])
        peak = 100 * crackcost.assess(studies / "imperial-county-shaken", settings=settings).storeys["peak_drift"]
        drifts.append([name, *(f"{part.mean():.2f}" for part in (peak[:1], peak[1:3], peak[3:]))])
    return (
        table(["Models", "First-storey columns", "Other columns", "Beams", "Rating", "Verdict"], damage),
        table(["Peak drift, %", "Storey 1", "Storeys 2 and 3", "Storeys 4 to 6"], drifts),
    )


def wall_girders() -> str:
    specimens, rows = experiments.wall_girder_specimens(), []
    for at, drift, measured in ((0, 333, "≤ 0.05"), (0, 100, "0.80"), (1, 200, "≤ 0.05"), (1, 100, "0.15")):
        states = [
            experiments.assess_each(specimens.iloc[[at]], [1 / drift], m).iloc[0] for m in ("published", "calibrated")
        ]
        widths = [f"{state['shear_width_mm']:.2f}" for state in states]
        rows.append(
            [
                ("Slit", "Opening")[at],
                f"{states[0]['flexural_strength_kn']:.0f}",
                f"1/{drift}",
                measured,
                *widths,
            ]
        )
    return table(["Specimen", "Eq. 1, kN", "Drift", "Measured, mm", "Published", "Calibrated"], rows)


def plot(tests: pd.DataFrame, points: pd.DataFrame, maps: pd.DataFrame, spalled: pd.DataFrame) -> None:
    figure = Figure((9, 6.5), layout="constrained")
    axes = figure.subplots(2, 2).ravel()
    axes[0].plot(tests["predicted"], tests["peak_force_kn"], ".", [0, 700], [0, 700], "k")
    axes[0].set(xlabel="Predicted strength, kN", ylabel="Measured, kN", title="Column strength")
    for model in ("published", "calibrated"):
        axes[1].plot(points[model], points["measured"], ".", markersize=3, label=model)
    axes[1].plot([0, 0.8], [0, 0.8], "k")
    axes[1].set(xlabel="Predicted, of the peak", ylabel="Measured", title="Drift on unloading")
    for at, frame, column, title in (
        (2, maps, "growth", "Wall crack length, of that at 0.75 %"),
        (3, spalled, "spalled_share", "Spalled share of the face"),
    ):
        axes[at].plot(frame["peak_drift_pct"], frame[column], "k.", label="measured")
        axes[at].plot(frame["peak_drift_pct"], frame["calibrated"], "x", color="C1", markersize=4, label="calibrated")
        axes[at].set(xlabel="Peak drift, %", title=title)
    for each in axes[1:]:
        each.legend()
    figure.savefig(HERE.parent / "docs" / "validation.png", dpi=90)


def plot_fits(beams: pd.DataFrame, failed: pd.DataFrame, curve: pd.DataFrame) -> None:
    figure = Figure((11, 3.8), layout="constrained")
    axes = figure.subplots(1, 3)
    for each, measured, predicted, title in (
        (axes[0], beams["crack_length_m"], beams["calibrated"], "Beam crack length, m"),
        (
            axes[1],
            100 * failed["strength_loss_drift"],
            100 * failed["calibrated"],
            "Drift at a 20 % loss of strength, %",
        ),
    ):
        each.loglog(predicted, measured, ".", *[[measured.min(), measured.max()]] * 2, "k")
        each.set(xlabel="Predicted", ylabel="Measured", title=title)
    for name, values in (*curve[_OURS].items(), *_OTHERS.items()):
        axes[2].loglog(values, "-" if name in _OURS else "o--", label=name, markersize=3)
    axes[2].set(xlabel="Storey drift, %", title="The school's repair, % of replacement")
    axes[2].legend(fontsize=7)
    figure.savefig(HERE.parent / "docs" / "validation_fits.png", dpi=90)


def shaking_tables(rival_python: str, data: Path) -> dict[str, str]:
    stock = ledger_checks.CheckingStock()
    stock.plot(HERE.parent / "docs" / "validation_stock.png")
    tables = {
        "spectra": record_checks.spectra_table(data).reset_index(),
        "stations": site_checks.stations_table(data),
        "first_storey": inspection_checks.first_storey_table(),
        "soil": soil_checks.soil_table(rival_python, data),
        "input_loss": soil_checks.input_loss_table(data),
        "periods": stock.periods(),
        "heavy": stock.heavy(),
        "grades": stock.grades(),
        "by_height": ledger_checks.by_height(data),
        "real_records": ledger_checks.under_real_records(data),
        "by_is": ledger_checks.by_is(),
        "housing_costs": ledger_checks.housing_costs(),
        "ledger_rows": ledger_checks.against_ledger_rows(data).reset_index(),
        "convergence": convergence.convergence_table(),
        "sharing": convergence.sharing_table(),
    }
    return {name: frame_table(each) for name, each in tables.items()}


def main(rival_python: str, openquake_python: str, data: Path) -> None:
    points, maps, spalled = (
        fit(data)[1] for fit in (calibrate.fit_unloading, calibrate.fit_growth, calibrate.fit_spalling)
    )
    strength_table, tests = strength(data)
    plot(tests, points, maps, spalled)
    beams, failed, curve = calibrate.fit_beam_cracks(data)[1], calibrate.fit_failure(data)[1], school_curve()
    plot_fits(beams, failed, curve)
    page = jinja2.Template((HERE / "validation.md.jinja").read_text(), keep_trailing_newline=True).render(
        strength=strength_table,
        points=len(points),
        series=points["series"].nunique(),
        unloading=unloading(points),
        growth=growth(maps),
        spalling_error=f"{(spalled['calibrated'] - spalled['spalled_share']).abs().mean():.3f}",
        absolute_length=absolute_length(spalled),
        beam_lengths=beam_lengths(beams),
        failures=failures(failed),
        repeated_cycles=repeated_cycles(data),
        wall_unloading=wall_unloading(data),
        school=school_table(curve),
        thresholds=thresholds(),
        whole_frames=frame_table(whole_frames.summary(whole_frames.compare_all(rival_python, data))),
        short=short_columns(data),
        imperial_county=imperial_county(data),
        wall_girders=wall_girders(),
        closed_form=risk_checks.closed_form(),
        openquake=frame_table(risk_checks.openquake_table(openquake_python)),
        ages=frame_table(risk_checks.ages_table()),
        **shaking_tables(rival_python, data),
    )
    (HERE.parent / "docs" / "validation.md").write_text(page)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]) if sys.argv[3:] else experiments.DATA)
