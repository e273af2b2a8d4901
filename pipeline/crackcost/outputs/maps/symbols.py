"""How a building and the shaking under it look on a map.

From light damage up the colours darken, so that their order shows without colour vision.
"""

import numpy as np
import pandas as pd

from crackcost.outputs.wording import Wording

RATING_COLOURS = {
    "none": "#ffffff",
    "slight": "#8ec3e6",
    "light": "#f7dd4a",
    "moderate": "#ee8a1d",
    "heavy": "#b81d2b",
    "collapse": "#2a0a40",
}
# In other hues, so that a chance is not taken for a rating.
_CHANCE_COLOURS = {
    "under_1": "#ffffff",
    "from_1": "#fcd0cb",
    "from_5": "#f788ad",
    "from_20": "#c51b8a",
    "from_50": "#49006a",
}
SCALES = {"chance_class": _CHANCE_COLOURS, "rating": RATING_COLOURS}  # by the column of the stock that chooses
# Muted, so that every mark stands out from them.
INTENSITY_TINTS = {
    "weak": "#e9f0ec",
    "4": "#dfebda",
    "5-": "#eef1cf",
    "5+": "#f5eab8",
    "6-": "#efd9a9",
    "6+": "#e0bd98",
    "7": "#c79f8d",
}
SEA, NO_DATA = "#d3e4f1", "#f1f3f5"
_LARGEST_SIZE, _SIZE_STEP = 2.8, 0.2  # over the smallest


def legend(scale: str, say: Wording) -> list[tuple[str, str]]:
    """Each label and colour, from the mildest."""
    label = say.term if scale == "rating" else lambda name: say(f"chance_{name}")
    return [(label(name), colour) for name, colour in SCALES[scale].items()]


def sizes(cost: pd.Series) -> pd.Series:
    """A mark's width. Its area grows evenly with the cost, from that of a mark that is just seen."""
    width = np.sqrt(1 + (_LARGEST_SIZE**2 - 1) * (cost / cost.max()).fillna(0))
    return ((width / _SIZE_STEP).round() * _SIZE_STEP).round(1)
