"""Straight lines in plan, and stretches along them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats


class Span(NamedTuple):
    low: float
    high: float

    @property
    def size(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def within(self, other: "Span") -> "Span":
        """Of negative size where the two do not meet."""
        return Span(max(self.low, other.low), min(self.high, other.high))

    def without(self, others: Iterable["Span"]) -> list["Span"]:
        left, reached = [], self.low
        for other in sorted(others):
            left.append(Span(reached, min(other.low, self.high)))
            reached = max(reached, other.high)
        return [span for span in (*left, Span(reached, self.high)) if span.size > 0]


class Line:
    ON_MM = 10  # exporters round their coordinates

    def __init__(self, start: Floats, end: Floats) -> None:
        self.start, self.end = start[:2], end[:2]
        self.length_mm = float(np.linalg.norm(self.end - self.start))
        self.along = (self.end - self.start) / self.length_mm if self.length_mm else np.array([1.0, 0.0])
        self.across = np.array([-self.along[1], self.along[0]])
        self.axis = int(abs(self.along[1]) > abs(self.along[0]))
        self.skew_deg = float(np.degrees(np.arctan2(abs(self.along[1 - self.axis]), abs(self.along[self.axis]))))

    def ahead(self, point: Floats) -> float:
        return float((point[:2] - self.start) @ self.along)

    def aside(self, point: Floats) -> float:
        return float((point[:2] - self.start) @ self.across)

    def at(self, ahead_mm: float) -> Floats:
        return self.start + self.along * ahead_mm

    def indices_on(self, points: Floats) -> list[int]:
        ahead, aside = ((points[:, :2] - self.start) @ way for way in (self.along, self.across))
        off_mm = np.hypot(ahead - ahead.clip(0, self.length_mm), aside)
        return [int(at) for at in np.flatnonzero(off_mm <= self.ON_MM)]
