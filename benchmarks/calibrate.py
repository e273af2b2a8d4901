"""Fit the calibrated model's coefficients, and write them to config/calibration.toml.

Usage: calibrate.py [DATA]. Each fit also returns its predictions for test series that were left out of it.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import experiments
from crackcost.dynamics import spring
from crackcost.models import calibrated, takeda
from crackcost.resources import CONFIG, config
from crackcost.stages.crack_model.calibrated import FAILURE_COEFFICIENTS

Predict = Callable[[np.ndarray], np.ndarray]
_SPALLING_DRIFTS = config("damage")["wall_spalling"].values()
_COLUMNS = "fitted by benchmarks/calibrate.py to column tests of the PEER Structural Performance Database"
_BEAMS = "fitted by benchmarks/calibrate.py to beam crack maps compiled by Davoudi et al."
_FAILURES = "fitted by benchmarks/calibrate.py to column tests of the ACI 369 database"
_WALLS = "fitted by benchmarks/calibrate.py to wall crack maps of Dolatshahi's group, Sharif University"


@contextmanager
def calibration(section: str, **terms: float) -> Iterator[None]:
    """The chain with other coefficients."""
    kept = dict(config("calibration")[section])
    config("calibration")[section].update(terms)
    try:
        yield
    finally:
        config("calibration")[section].update(kept)


def _fit(predict: Predict, measured: np.ndarray, start: list[float], rows: np.ndarray) -> np.ndarray:
    def loss(terms: np.ndarray) -> float:
        return float(np.abs(predict(terms) - measured)[rows].mean())

    return minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-4, "fatol": 1e-7}).x


def fit_and_leave_out(
    predict: Predict, measured: pd.Series, series: pd.Series, start: list[float], judge: Predict | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The terms from all series, and each point as predicted (by `judge`, if given) without its own series."""
    values, left_out = measured.to_numpy(), np.zeros(len(measured))
    for name in series.unique():
        own = (series == name).to_numpy()
        left_out[own] = (judge or predict)(_fit(predict, values, start, ~own))[own]
    return _fit(predict, values, start, np.ones(len(values), bool)), left_out


def fit_unloading(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """As shares of the peak drift."""
    points = experiments.read_unloading(data)
    peak = points["peak_drift"].to_numpy()
    members = experiments.assess_each(experiments.column_members(points), peak, "published")
    backbone = takeda.Backbone(
        *members[["cracking_shear_kn", "cracking_drift", "strength_kn", "yield_drift"]].to_numpy().T
    )
    measured = points["unloading_drift"] / peak
    terms, left_out = fit_and_leave_out(
        lambda terms: calibrated.unloading_drift(backbone, peak, *terms) / peak,
        measured,
        points["series"],
        [1.2, 0.8],
    )
    return terms, points.assign(measured=measured, published=members["unloading_drift"] / peak, calibrated=left_out)


def fit_growth(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """The curve alone is fitted, so that no assumed section enters it. It is judged through the whole chain."""
    maps = experiments.read_walls(data).dropna(subset="growth")
    peak, reference = maps["peak_drift"].to_numpy(), np.full(len(maps), experiments.REFERENCE_DRIFT)

    def chain(terms: np.ndarray) -> np.ndarray:
        with calibration("growth", drift_scale=terms[0] / 100):
            walls = experiments.wall_members(maps)
            lengths = [experiments.assess_each(walls, drift)["crack_length_m"] for drift in (peak, reference)]
        return (lengths[0] / lengths[1]).to_numpy()

    def curve(terms: np.ndarray) -> np.ndarray:
        return calibrated.growth(peak, terms[0] / 100) / calibrated.growth(reference, terms[0] / 100)

    terms, left_out = fit_and_leave_out(curve, maps["growth"], maps["source"], [0.4], judge=chain)
    return terms / 100, maps.assign(calibrated=left_out)


def fit_spalling(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """The maps are too few to place the ramp, so only its height is fitted: to the total area, which is billed."""
    maps = experiments.read_walls(data)
    ramp = calibrated.spalled_share(maps["peak_drift"], *_SPALLING_DRIFTS, 1)

    def height(rows: pd.Series) -> float:
        return maps["spalled_share"][rows & (ramp > 0)].sum() / ramp[rows].sum()

    left_out = ramp * maps["source"].map(lambda series: height(maps["source"] != series))
    return np.array([height(ramp > 0)]), maps.assign(calibrated=left_out)


def fit_beam_cracks(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """To the maps above a quarter of the strength. `calibrated` is given for all, each without its own beam."""
    maps, members = experiments.read_beams(data)
    states = []
    for shear_share in (0, 1):
        with calibration("beam_cracks", depth_exponent=0, new_shear_share=shear_share):
            states.append(experiments.assess_each(members, maps["peak_drift"]))
    flexural_m, shear_m = states[0]["pattern_length_m"], states[1]["pattern_length_m"] - states[0]["pattern_length_m"]
    moment_share = states[0]["peak_shear_kn"] / states[0]["flexural_strength_kn"]
    is_fitted = maps["load_share"] > 0.25

    def length_m(terms: np.ndarray) -> np.ndarray:
        return (flexural_m * calibrated.crack_depth_share(moment_share, terms[0]) + terms[1] * shear_m).to_numpy()

    def log_length(terms: np.ndarray) -> np.ndarray:
        return np.log(np.where(is_fitted, length_m(terms).clip(1e-3), maps["crack_length_m"]))

    terms, left_out = fit_and_leave_out(
        log_length, np.log(maps["crack_length_m"]), maps["beam"], [0.7, 0.7], judge=length_m
    )
    return terms, maps.assign(calibrated=left_out, ratio=left_out / maps["crack_length_m"], is_fitted=is_fitted)


def fit_failure(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """Least squares on the logarithm."""
    tests = experiments.read_failures(data)
    sections = experiments.assess_each(experiments.column_members(tests), np.zeros(len(tests)))
    hoop_ratio = (
        tests["hoop_legs"] * np.pi / 4 * tests["hoop_diameter_mm"] ** 2 / tests["hoop_pitch_mm"] / tests["width_mm"]
    )
    terms = calibrated.failure_terms(
        sections["shear_strength_kn"] / sections["flexural_strength_kn"],
        1000 * tests["axial_kn"] / (tests["width_mm"] * tests["depth_mm"] * tests["fc_mpa"]),
        hoop_ratio * tests["hoop_fy_mpa"] / tests["fc_mpa"],
        config("calibration")["smoothing"]["brittle_strength_ratios"][0],
    )

    def fitted(rows: pd.Series) -> np.ndarray:
        return np.linalg.lstsq(terms[rows], np.log(tests["strength_loss_drift"][rows]))[0]

    left_out = np.zeros(len(tests))
    for series in tests["series"].unique():
        own = tests["series"] == series
        with calibration("failure", **dict(zip(FAILURE_COEFFICIENTS, fitted(~own), strict=True))):
            left_out[own] = experiments.assess_each(experiments.column_members(tests[own]), np.zeros(own.sum()))[
                "strength_loss_drift"
            ]
    tests = tests.assign(
        calibrated=left_out, ratio=left_out / tests["strength_loss_drift"], mode=sections["failure_mode"]
    )
    return fitted(tests["series"].notna()), tests


def fit_cycles(data: Path) -> tuple[np.ndarray, pd.DataFrame]:
    """The spring is taken along each test's path. Forces are over that of the first cycle to the same drift."""
    cycles, tests = experiments.read_cycles(data), experiments.read_columns(data)
    sections = experiments.assess_each(experiments.column_members(tests), np.zeros(len(tests)))
    yield_drift = sections["yield_drift"] * config("calibration")["unloading"]["yield_drift_factor"]
    points = (sections["cracking_drift"], sections["cracking_shear_kn"], yield_drift, sections["strength_kn"])
    fresh = spring.new_springs(*(each.to_numpy() for each in points), np.zeros(len(tests)))
    path = list(
        zip(pd.Index(tests["test"]).get_indexer(cycles["test"]), cycles["sense"] * cycles["level"], strict=True)
    )
    repeats = cycles[cycles["is_repeat"]]

    def ratios(terms: tuple[float, float]) -> np.ndarray:
        springs, forces = fresh.copy(), np.zeros(len(path))
        springs[:, [spring.CYCLE_SHIFT, spring.CYCLE_EXPONENT]] = terms
        for at, (test, drift) in enumerate(path):
            spring.move(springs[test], drift)
            forces[at] = springs[test, spring.F]
        return forces[repeats.index] / forces[repeats["first"]]

    # A spring's rules switch, so the terms are taken from a grid.
    grid = list(product(np.arange(0.02, 0.121, 0.005), (2, 4, 8, 12, 16, 24, 32, 48)))
    predicted = np.array([ratios(terms) for terms in grid])
    errors, left_out = np.abs(predicted - repeats["ratio"].to_numpy()), np.zeros(len(repeats))
    for series in repeats["series"].unique():
        own = (repeats["series"] == series).to_numpy()
        left_out[own] = predicted[errors[:, ~own].sum(axis=1).argmin(), own]
    return np.array(grid[errors.sum(axis=1).argmin()]), repeats.assign(calibrated=left_out)


def _log_std(measured: pd.Series, predicted: pd.Series) -> float:
    """From the quartiles, since a few measurements are next to zero."""
    low, high = np.log((measured / predicted).quantile([0.25, 0.75]))
    return (high - low) / 1.349


def write_config(data: Path) -> None:
    (unloading, columns), (growth, _), (spalling, _), (beams, maps), (failure, tests) = (
        fit(data) for fit in (fit_unloading, fit_growth, fit_spalling, fit_beam_cracks, fit_failure)
    )
    shift, exponent = fit_cycles(data)[0]
    of_failure = ("ln of rad", "on ln(Qsu / Qmu)", "on N / (b D Fc)", "on ln(p_w f_wy / Fc)")
    scatter = "log standard deviation, on series left out"
    sections = {
        "unloading": (
            _COLUMNS,
            ("yield_drift_factor", unloading[0], "factor"),
            ("kept_share", unloading[1], "factor"),
            ("log_std", _log_std(columns["measured"], columns["calibrated"]), scatter),
        ),
        "growth": (
            _WALLS,
            ("drift_scale", growth[0], "rad"),
        ),
        "spalling": (_WALLS, ("share", spalling[0], "of the face")),
        "beam_cracks": (
            _BEAMS,
            ("depth_exponent", beams[0], "on M / Mu, for the depth of flexural cracks"),
            ("new_shear_share", beams[1], "of the shear pattern, which continues no flexural crack"),
            ("log_std", np.log(maps.query("is_fitted")["ratio"]).std(), "log standard deviation, on beams left out"),
        ),
        "failure": (
            _FAILURES,
            *zip(FAILURE_COEFFICIENTS, failure, of_failure, strict=True),
            ("log_std", np.log(tests["ratio"]).std(), scatter),
        ),
        "cycles": (
            _COLUMNS,
            ("shift", shift, "of the peak, by which a half cycle to it moves the aim of reloading"),
            ("exponent", exponent, "on a smaller half cycle's share of the peak"),
        ),
    }
    path, text = CONFIG / "calibration.toml", "# Coefficients of the calibrated model.\n\n"
    for section, (source, *entries) in sections.items():
        lines = [
            f'{key} = {{ value = {value:.3g}, unit = "{unit}", source = "{source}" }}\n' for key, value, unit in entries
        ]
        text += f"[{section}]\n{''.join(lines)}\n"
    path.write_text(text + "[smoothing]" + path.read_text().partition("[smoothing]")[2])


if __name__ == "__main__":
    write_config(Path(sys.argv[1]) if sys.argv[1:] else experiments.DATA)
