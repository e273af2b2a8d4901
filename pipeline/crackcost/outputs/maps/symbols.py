"""How a rating looks on a map.

From light damage up the colours darken and the marks grow, so that their order shows without colour vision.
"""

from typing import NamedTuple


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
