"""Hazard curves, and what is integrated over them. Earthquakes come as a Poisson process."""

import math
from typing import NamedTuple

import numpy as np

from crackcost.models.arrays import Floats

_SAME_RATE = 0.01  # in the logarithm: 10 % in 50 years is the 475-year shaking


class Hazard(NamedTuple):
    """How often a year each PGV is exceeded. The PGVs rise; the rates are above 0, and do not rise."""

    pgv_cms: Floats
    annual_rate: Floats

    def amplified(self, factor: float) -> "Hazard":
        return self._replace(pgv_cms=self.pgv_cms * factor)

    def rate_at(self, pgv_cms: Floats) -> Floats:
        """On straight lines in the logarithms. Nothing is added below the curve, and nothing exceeds its end."""
        return np.exp(np.interp(np.log(pgv_cms), np.log(self.pgv_cms), np.log(self.annual_rate), right=-np.inf))

    def pgv_at(self, annual_rate: Floats) -> Floats:
        """0 for a rate that the curve does not begin with, and NaN for one that it does not come down to."""
        rates, pgvs = np.log(self.annual_rate[::-1]), np.log(self.pgv_cms[::-1])
        wanted = np.log(annual_rate)
        within = wanted.clip(rates[0], rates[-1])
        wanted = np.where(np.abs(wanted - within) < _SAME_RATE, within, wanted)
        return np.exp(np.interp(wanted, rates, pgvs, left=np.nan, right=-np.inf))


def rate_of_probability(probability: Floats, years: Floats | float) -> Floats:
    """−ln(1 − p) / T."""
    return -np.log1p(-probability) / years


def probability_of_rate(annual_rate: Floats, years: float) -> Floats:
    """Of at least one such event in that time."""
    return -np.expm1(-annual_rate * years)


def present_years(years: float, discount_rate: float) -> float:
    """What 1 a year is worth today: (1 − e^(−r t)) / r."""
    return -math.expm1(-discount_rate * years) / discount_rate if discount_rate else years


def between_levels(values: Floats, steps: int) -> Floats:
    """At the middles of so many steps from each level to the next, along the last axis; then at the last level.

    On a straight line in the logarithm, unless one end is 0.
    """
    low, high, share = values[..., :-1, None], values[..., 1:, None], (np.arange(steps) + 0.5) / steps
    with np.errstate(divide="ignore", invalid="ignore"):
        inner = np.where(low * high > 0, low * (high / low) ** share, low + (high - low) * share)
    return np.concatenate([inner.reshape(*values.shape[:-1], -1), values[..., -1:]], axis=-1)


def annual_mean(values: Floats, rates: Floats) -> Floats:
    """∫ value |d rate|, along the last axis. The PGVs of the values are equally spaced in the logarithm.

    `rates` are at those PGVs, and at the same number of steps between each two. Stronger shaking has the last value.
    """
    steps = (rates.shape[-1] - 1) // (values.shape[-1] - 1)
    return np.asarray((between_levels(values, steps) * -np.diff(rates, append=0)).sum(axis=-1))
