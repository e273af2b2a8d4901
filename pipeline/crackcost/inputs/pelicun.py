"""A pelicun file of demand samples to a responses table: each realisation becomes a scenario."""

import csv
import io
import math
import re
from collections import Counter
from typing import NamedTuple

import pandas as pd

from crackcost.errors import Fault, InputError
from crackcost.inputs import cells

_DEMAND = re.compile(r"(?:([^-]+)-)?([A-Za-z][\w.]*)-(\d{1,6})-(\d{1,6})")
_DRIFT_UNITS = {"": 1, "rad": 1, "unitless": 1, "ea": 1, "%": 0.01, "pct": 0.01, "percent": 0.01}
_DIRECTIONS = {1: "x", 2: "y"}


class Demand(NamedTuple):
    event: str
    kind: str
    storey: int
    direction: int


def read_demands(text: str, file: str) -> tuple[pd.DataFrame, list[str]]:
    """The table, and what the user should know about it."""
    delimiter = max(",;\t", key=text[:2000].count)
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        lines = []
    rows = [(number, [cell.strip() for cell in row]) for number, row in enumerate(lines, 1) if "".join(row).strip()]
    header = rows[0][1] if rows else []
    if "Family" in header or "Theta_0" in header:
        problem = "this is a distribution of demands, not a sample. Let pelicun draw one, and import that."
        raise InputError(Fault(file, problem))
    found = {at: match for at, name in enumerate(header) if (match := _DEMAND.fullmatch(name))}
    demands = {at: Demand(m[1] or "1", m[2].upper(), int(m[3]), int(m[4])) for at, m in found.items()}
    peaks = {at: d for at, d in demands.items() if d.kind == "PID" and d.storey and d.direction in _DIRECTIONS}
    if not peaks:
        raise InputError(
            Fault(
                file,
                "this is neither ST-Bridge nor pelicun demands with drifts such as PID-1-1. Check the file.",
            )
        )
    residuals = {d._replace(kind="PID"): at for at, d in demands.items() if d.kind == "RID"}
    used = {*peaks, *(residuals[d] for d in peaks.values() if d in residuals)}
    units = next((row for _, row in rows[1:] if row[0].lower() == "units"), [])
    flag = next((at for at, name in enumerate(header) if "ERROR" in name.upper()), None)
    faults: list[Fault] = []

    def drift(number: int, row: list[str], at: int) -> float:
        unit = units[at].lower() if at < len(units) else ""
        try:
            if unit not in _DRIFT_UNITS:
                raise cells.CellError(f"its unit is {unit}, but a drift is a ratio. Give rad.")
            if at in peaks and cells.is_nothing(row[at]):
                raise cells.CellError("the peak drift is missing. Give it, or remove the realisation.")
            value = math.nan if cells.is_nothing(row[at]) else cells.decimal(row[at], "," if delimiter == ";" else ".")
            if abs(value := value * _DRIFT_UNITS[unit]) > cells.LARGEST_DRIFT:
                raise cells.CellError("no building stands at this drift. If it is per cent, put % in the Units row.")
            return value
        except cells.CellError as error:
            faults.append(Fault(file, str(error), number, header[at], row[at]))
            return math.nan

    table, flagged, raised = [], [], 0
    samples = [(number, row) for number, row in rows[1:] if row is not units]
    for index, (number, row) in enumerate(samples):
        scenario = str(index) if 0 in demands else row[0] or str(index)
        if len(row) != len(header):
            faults.append(
                Fault(
                    file,
                    f"the row has {len(row)} cells and the header {len(header)}. Is the file cut off?",
                    number,
                )
            )
            continue
        if flag is not None and row[flag].lower() not in ("", "0", "0.0", "false"):
            flagged.append(scenario)
            continue
        for at, demand in peaks.items():
            peak = abs(drift(number, row, at))
            residual = drift(number, row, residuals[demand]) if demand in residuals else math.nan
            raised += abs(residual) > peak
            drifts = (max(peak, abs(residual)), residual)
            table.append((scenario, demand.event, _DIRECTIONS[demand.direction], demand.storey, *map(_written, drifts)))
    if faults or not table:
        raise InputError(faults[:100] or Fault(file, "the file has no usable realisation. Check it."))
    frame = pd.DataFrame(table, columns=["scenario", "event", "direction", "storey", "peak_drift", "residual_drift"])
    notes = [f"{len(samples) - len(flagged)} realisations became scenarios; direction 1 is x and 2 is y."]
    if flagged:
        notes.append(
            f"Skipped {len(flagged)} realisations that the ERROR column flags, as pelicun does: {', '.join(flagged)}."
        )
    if raised:
        notes.append(f"In {raised} cases the residual drift was above the peak, and the peak was raised to it.")
    if others := Counter(d.kind for at, d in demands.items() if at not in used):
        listed = ", ".join(f"{kind} ({count})" for kind, count in others.items())
        notes.append(f"Skipped columns that are no drift of one storey in one direction: {listed}.")
    if (frame["residual_drift"] == "").any():
        notes.append("Where there is no residual drift, it will be estimated.")
    return frame, notes


def _written(drift: float) -> str:
    if math.isnan(drift):
        return ""
    return f"{100 * drift:.10g}%" if abs(drift) >= cells.LARGEST_BARE_DRIFT else f"{drift:.12g}"
