"""The damage of the whole building, by storey and by crack width."""

from typing import Any

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    BLUE,
    CLASS_COLOURS,
    CLASS_NAMES,
    PALE_BLUE,
    Bar,
    BarChart,
    segments,
)
from crackcost.outputs.wording import Wording
from crackcost.results import Results


def capacity_text(per_cent: float, say: Wording) -> str:
    """Rounded down, so that it never seems to reach the next rating."""
    return say.per_cent(per_cent // 1 / 100, 0)


def by_storey(storeys: pd.DataFrame, names: dict[int, str], say: Wording) -> dict[str, Any]:
    boxes = {}
    for row in storeys.to_dict("records"):
        counts = [row[f"members_class_{level}"] for level in range(len(CLASS_NAMES))]
        label = f"{say.term(row['rating'])}  {capacity_text(row['residual_capacity_pct'], say)}"
        boxes[row["storey"], row["direction"]] = {
            "rating": row["rating"],
            "label": label if sum(counts) else say("no_members"),
            "facts": say.per_cent(row["peak_drift"]),
            "segments": segments(counts, CLASS_COLOURS, sum(counts)),
        }
    directions = sorted(set(storeys["direction"]))
    levels = sorted(set(storeys["storey"]), reverse=True)
    return {
        "directions": [say("along", direction) for direction in directions],
        "storeys": [
            (names.get(level, level), [boxes.get((level, direction)) for direction in directions]) for level in levels
        ],
        "class_legend": list(zip(CLASS_NAMES, CLASS_COLOURS, strict=True)),
    }


def by_width(results: Results, cracks: pd.DataFrame, say: Wording) -> BarChart:
    states = [common.length_by_band_m(results, cracks, column) for column in ("length_m", "length_unloading_m")]
    longest = max(lengths.max() for lengths in states)
    bars = [
        Bar(
            label if colour == BLUE else "",
            segments([lengths[at]], [colour], longest),
            f"{say.number(lengths[at], 1)} m",
        )
        for at, label in enumerate(common.band_labels(results, say))
        for lengths, colour in zip(states, (BLUE, PALE_BLUE), strict=True)
    ]
    return BarChart(bars, [(say("at_rest"), BLUE), (say("at_unloading"), PALE_BLUE)])
