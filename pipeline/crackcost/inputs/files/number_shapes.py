"""What the way numbers are written gives away: a last one cut short, or first ones that are a header."""

import re

import numpy as np

from crackcost.models.arrays import Floats

_JUMP = 3  # times the largest of the rest
_LEADING_LINES = 4
_ENOUGH_FIELDS = 8
_ENOUGH_POINTS = 200


def _shape(field: str) -> str:
    """What follows the whole part, which a fixed format keeps alike: -1.25e+03 gives .00e-00."""
    return re.sub(r"\d", "0", field.lstrip("+-0123456789").lower()).replace("+", "-")


def is_cut_short(last_fields: list[str], values: Floats) -> bool:
    """For a file that ends without a line break. 1.2e-05 cut to 1.2 would be the peak of the history."""
    *others, last = map(_shape, last_fields)
    if len(others) < _ENOUGH_FIELDS or not values[-1]:
        return False
    if len(set(others)) == 1 and last != others[0] and others[0].startswith(last):
        return True
    return bool(abs(values[-1]) > _JUMP * np.abs(values[:-1]).max())


def numeric_heading_lines(first_fields: list[str], values: Floats) -> int:
    """How many first lines of a single column do not belong to it: a factor, a step, a count."""
    rest = set(map(_shape, first_fields[_LEADING_LINES:]))
    odd = [0]
    if len(first_fields) >= _LEADING_LINES + _ENOUGH_FIELDS and len(rest) == 1:
        leading = enumerate(first_fields[:_LEADING_LINES])
        odd += [at + 1 for at, field in leading if values[at] and _shape(field) not in rest]
    if len(values) > _ENOUGH_POINTS:
        # Kinks, not steps: a smooth history moves as far in one step as a header line lies off.
        kinks = np.abs(np.diff(values, 2))
        largest = np.median(np.sort(kinks[_LEADING_LINES:])[-20:])
        odd += (np.flatnonzero(kinks[:_LEADING_LINES] > _JUMP * largest) + 1).tolist()
    return max(odd)
