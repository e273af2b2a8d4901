"""Fit the calibrated model's coefficients, and write them to config/calibration.toml.

Usage: calibrate.py [DATA]. Each fit also returns its predictions for test series that were left out of it.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import experiments
from crackcost.models import calibrated, takeda
from crackcost.resources import CONFIG, config

Predict = Callable[[np.ndarray], np.ndarray]
_SPALLING_DRIFTS = config("damage")["wall_spalling"].values()
_COLUMNS = "fitted by benchmarks/calibrate.py to column tests of the PEER Structural Performance Database"
_WALLS = "fitted by benchmarks/calibrate.py to wall crack maps of Dolatshahi's group, Sharif University"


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
        growth = config("calibration")["growth"]
        kept, growth["drift_scale"] = growth["drift_scale"], terms[0] / 100
        walls = experiments.wall_members(maps)
        lengths = [experiments.assess_each(walls, drift)["crack_length_m"] for drift in (peak, reference)]
        growth["drift_scale"] = kept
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


def _log_std(measured: pd.Series, predicted: pd.Series) -> float:
    """From the quartiles, since a few measurements are next to zero."""
    low, high = np.log((measured / predicted).quantile([0.25, 0.75]))
    return (high - low) / 1.349


def write_config(data: Path) -> None:
    (unloading, columns), (growth, walls), (spalling, _) = (
        fit_unloading(data),
        fit_growth(data),
        fit_spalling(data),
    )
    walls = walls[walls["peak_drift"] != experiments.REFERENCE_DRIFT]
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
            ("log_std", _log_std(walls["growth"], walls["calibrated"]), scatter),
        ),
        "spalling": (_WALLS, ("share", spalling[0], "of the face")),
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
