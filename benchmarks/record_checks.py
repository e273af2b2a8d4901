"""The simulated records against real ones, all scaled to one PGV. Usage: record_checks.py [DATA]."""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal
from scipy.stats import gmean

from crackcost.dynamics.shear_building import GRAVITY_MM_S2, Analysis, ShearBuilding, shake
from crackcost.inputs.records import Record, read_record
from crackcost.models.arrays import Floats
from crackcost.models.jma import instrumental_intensity
from crackcost.resources import INVENTORIES, config

PGV_CMS = 50
GAL_PER_G = GRAVITY_MM_S2 / 10
# Every distinct strong horizontal component of the data: file, unit and component
_REAL = (
    ("RSN6_IMPVALL.I_I-ELC180.AT2", None, None),
    ("KOCAELI_YPT150_ngaw2.AT2", None, None),
    ("Kocaeli_YPT330_twocol.dat", None, None),
    ("KOCAELI_DZC180_old.AT2", None, None),
    ("Q4149CF2.csv", None, "NS"),
    ("Q4149CF2.csv", None, "EW"),
    ("JMA_Kobe_NS.txt", "gal", None),
    ("CE36456.V2", None, "1"),
    ("CE36456.V2", None, "3"),
)
_EARLIER = ("a", "b", "near_fault", "soft_soil", "stiff_soil")
_TABLE_PERIODS_S = (0.1, 0.3, 0.5, 1, 2, 3)
# Initial period in s, and yield strength over weight
OSCILLATORS = tuple(product((0.15, 0.2, 0.3, 0.4, 0.6, 0.8), (0.3, 0.5, 0.8, 1.2)))
_DAMPING = 0.05
_CRACKING_SHARE, _YIELD_STIFFNESS_SHARE, _POST_YIELD_RATIO = 1 / 3, 0.3, 0.01  # usual for RC storeys (ours)
_HEIGHT_MM = 1e5  # so tall that it never counts as collapsed


def real_records(data: Path) -> list[Record]:
    return [read_record(data / "motions" / file, unit, component) for file, unit, component in _REAL]


def default_records() -> list[Record]:
    return [read_record(INVENTORIES / "motions" / file) for file in config("records")["default_set"]]


def earlier_records() -> list[Record]:
    """The default set of release 0.1."""
    return [read_record(INVENTORIES / "motions" / f"simulated_{name}.csv") for name in _EARLIER]


def scaled_gal(record: Record, pgv_cms: float = PGV_CMS) -> Floats:
    return record.acceleration_gal * pgv_cms / record.pgv_cms


def spectrum_g(record: Record, periods_s: tuple[float, ...]) -> Floats:
    """Pseudo-acceleration at 5 % damping, stepped in time: the generator works in frequency, so this checks it."""
    ground_g, peaks = scaled_gal(record) / GAL_PER_G, []
    # As in a building's analysis, the ground's acceleration is straight between the points.
    ground_g = np.interp(np.arange(4 * record.points) / 4, np.arange(record.points), ground_g)
    for omega in 2 * np.pi / np.array(periods_s):
        oscillator = ([omega**2], [1, 2 * _DAMPING * omega, omega**2])
        numerator, denominator, _ = signal.cont2discrete(oscillator, record.dt_s / 4, "foh")
        peaks.append(np.abs(signal.lfilter(numerator[0], denominator, ground_g)).max())
    return np.array(peaks)


def oscillator_peaks_mm(record: Record, pgv_cms: float) -> Floats:
    """Of each of `OSCILLATORS`: one storey with the Takeda spring of the shear model."""
    ground_gal, peaks = scaled_gal(record, pgv_cms), []
    for period_s, strength in OSCILLATORS:
        elastic_drift = strength * GRAVITY_MM_S2 * (period_s / 2 / np.pi) ** 2 / _HEIGHT_MM
        cracking = _CRACKING_SHARE * strength, _CRACKING_SHARE * elastic_drift
        storey = _HEIGHT_MM, 1, *cracking, strength, elastic_drift / _YIELD_STIFFNESS_SHARE, _POST_YIELD_RATIO
        building = ShearBuilding(*np.array(storey)[:, None])
        peaks.append(shake(building, ground_gal, record.dt_s, Analysis(_DAMPING, False, 1)).peak_drift[0] * _HEIGHT_MM)
    return np.array(peaks)


def intensity(record: Record) -> float:
    """Of this component alone."""
    return instrumental_intensity([scaled_gal(record)], record.dt_s)


def strong_duration_s(record: Record) -> float:
    """From 5 to 95 % of the integral of the squared acceleration."""
    energy = np.cumsum(record.acceleration_gal**2)
    start, end = np.searchsorted(energy / energy[-1], [0.05, 0.95])
    return float((end - start) * record.dt_s)


def spectra_table(data: Path) -> pd.DataFrame:
    """Geometric means of each set, as text; at 50 cm/s unless a row says otherwise."""
    sets = {"Set of 0.1": earlier_records(), "Default set": default_records(), "Real": real_records(data)}
    columns = {name: _figures(records) for name, records in sets.items()}
    for pgv_cms in (50, 100):
        peaks_mm = {name: gmean([oscillator_peaks_mm(each, pgv_cms) for each in sets[name]]) for name in sets}
        for name, column in columns.items():
            ratios = peaks_mm[name] / peaks_mm["Real"]
            column[f"Peak of {len(OSCILLATORS)} oscillators at {pgv_cms} cm/s, mm"] = f"{gmean(peaks_mm[name]):.1f}"
            column[f"… each over real, at {pgv_cms} cm/s"] = (
                "1" if name == "Real" else f"{ratios.min():.2f} to {ratios.max():.2f}"
            )
    return pd.DataFrame(columns).rename_axis(f"At {PGV_CMS} cm/s")


def _figures(records: list[Record]) -> dict[str, str]:
    spectra_g = np.array([spectrum_g(record, _TABLE_PERIODS_S) for record in records])
    means_g = dict(zip(_TABLE_PERIODS_S, gmean(spectra_g), strict=True))
    return {
        "Components": str(len(records)),
        "PGA, g": f"{gmean([np.abs(scaled_gal(record)).max() for record in records]) / GAL_PER_G:.2f}",
        **{f"Sa at {period_s:g} s, g": f"{mean_g:.2f}" for period_s, mean_g in means_g.items()},
        "Scatter of ln Sa": f"{np.log(spectra_g).std(axis=0, ddof=1).mean():.2f}",
        "Duration (5 to 95 %), s": f"{gmean(list(map(strong_duration_s, records))):.1f}",
        "Intensity of one component": f"{np.mean(list(map(intensity, records))):.2f}",
    }


if __name__ == "__main__":
    print(spectra_table(Path(sys.argv[1] if sys.argv[1:] else "../shared/data")).to_string())
