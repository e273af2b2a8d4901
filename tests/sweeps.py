"""One member at one drift after another, each a scenario."""

import numpy as np

from studies import assess, drift

_SHORT_OF_COLLAPSE = 0.059


def sweep(member, peaks):
    return assess([member], [row for at, peak in enumerate(peaks) for row in drift(peak, scenario=at)])


def up_to_crushing(member, steps):
    crushing = sweep(member, [0]).sections["crushing_drift"][0]
    return sweep(member, np.linspace(0, min(0.999 * crushing, _SHORT_OF_COLLAPSE), steps + 1))


def has_no_jump(values):
    """A jump would be as large in single steps as in steps of four."""
    return np.abs(np.diff(values)).max() < 0.3 * np.abs(values[4:] - values[:-4]).max()
