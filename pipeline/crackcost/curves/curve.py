"""What the runs along a path did to a building: all that is needed to price a building of any size like it."""

import json
import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from crackcost.case.columns import Columns, arrays_of
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.models.jbdpa import RATINGS

HEAVY = RATINGS.index("heavy")
STOREY_DEMANDS = ("peak_drift", "residual_drift", "peak_acceleration_g", "base_acceleration_g")


@dataclass(frozen=True)
class Runs(Columns):
    """Sorted by trial and position. Grades and capacity are those after the last event."""

    trial: Ints
    position: Floats
    capacity_pct: Floats
    rating: Ints
    visible_damage: Ints
    engineer_decides: Flags
    log_likelihood: Floats  # of what was inspected, had this run been what happened


@dataclass(frozen=True)
class Bills(Columns):
    """The states of the runs that are paid for, before overheads and the verdict, which depend on a building's size."""

    run: Ints
    as_planned: Flags  # paid in the scenario as it stands
    if_repaired: Flags  # paid if the building is repaired after every event
    direct_cost: Floats
    worker_days: Floats
    quantity: Floats  # [state, item]
    failed: Flags
    peak_drift: Floats
    residual_drift: Floats
    drift_loss_share: Floats
    acceleration_loss_share: Floats
    capacity_pct: Floats
    crushed_share: Floats


@dataclass(frozen=True)
class Motions(Columns):
    """By run, for its first event."""

    demands: Floats  # [run, STOREY_DEMANDS, row of the building's storeys]
    status: Ints  # [run, direction]
    period_s: Floats  # likewise


@dataclass(frozen=True)
class Curve:
    runs: Runs
    bills: Bills
    motions: Motions
    is_index: float = math.nan  # of a standard building's members, if they were sized for one

    @cached_property
    def capacity(self) -> float:
        """The position at which the damage becomes heavy, as a mean over the records."""
        runs = self.runs
        heavy_from = np.where(runs.rating >= HEAVY, runs.position, runs.position.max())
        return float(np.minimum.reduceat(heavy_from, np.flatnonzero(np.diff(runs.trial, prepend=-1))).mean())

    def to_bytes(self) -> bytes:
        """A line that lists the arrays' types and shapes, and then their bytes. numpy's own files are slow to open."""
        columns = arrays_of(self)
        heading = json.dumps([self.is_index, [(column.dtype.str, column.shape) for column in columns]])
        return b"".join([heading.encode(), b"\n", *(column.tobytes() for column in columns)])

    @classmethod
    def from_bytes(cls, content: bytes) -> "Curve":
        heading, _, body = content.partition(b"\n")
        (is_index, layout), columns, offset = json.loads(heading), [], 0
        for dtype, shape in layout:
            columns.append(np.frombuffer(body, dtype, math.prod(shape), offset).reshape(shape).copy())
            offset += columns[-1].nbytes
        rest = iter(columns)
        runs, bills, motions = ([next(rest) for _ in fields(table)] for table in (Runs, Bills, Motions))
        return cls(Runs(*runs), Bills(*bills), Motions(*motions), is_index)
