"""How a rating, or a chance of damage, looks on a map.

From light damage up the colours darken and the marks grow, so that their order shows without colour vision.
"""

from typing import NamedTuple

from crackcost.outputs.wording import Wording


class Symbol(NamedTuple):
    colour: str
    size: float  # over that of the smallest


SYMBOLS = {
    "none": Symbol("#ffffff", 1.0),
    "slight": Symbol("#8ec3e6", 1.0),
    "light": Symbol("#f7dd4a", 1.15),
    "moderate": Symbol("#ee8a1d", 1.35),
    "heavy": Symbol("#b81d2b", 1.6),
    "collapse": Symbol("#2a0a40", 1.85),
}
# In other hues, so that a chance is not taken for a rating.
_OF_CHANCES = {
    "under_1": Symbol("#ffffff", 1.0),
    "from_1": Symbol("#fcd0cb", 1.1),
    "from_5": Symbol("#f788ad", 1.3),
    "from_20": Symbol("#c51b8a", 1.55),
    "from_50": Symbol("#49006a", 1.85),
}
SCALES = {"chance_class": _OF_CHANCES, "rating": SYMBOLS}  # by the column of the stock that chooses the symbol


def legend(scale: str, say: Wording) -> list[tuple[str, str]]:
    """Each symbol's label and colour, from the mildest."""
    label = say.term if scale == "rating" else lambda name: say(f"chance_{name}")
    return [(label(name), symbol.colour) for name, symbol in SCALES[scale].items()]
