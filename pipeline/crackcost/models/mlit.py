"""Overhead rates for renovation work (MLIT, 公共建築工事共通費積算基準, March 2026).

Amounts are in JPY and rates are fractions, rounded to 0.01 %. Outside its range a rate is held at the edge.
"""

import numpy as np

from crackcost.models.arrays import Floats

RANGE_THOUSAND_JPY = (3_000, 1_000_000)
GENERAL_RANGE_THOUSAND_JPY = (3_000, 3_000_000)
# Constant, factor on ln amount, factor on ln months
TEMPORARY_WORKS = (3.962, -0.315, 0.531)
SITE_MANAGEMENT = (7.079, -0.538, 0.773)
# Constant, factor on log10 amount
GENERAL = (32.597, -3.591)


def _as_rate(per_cent: Floats) -> Floats:
    return np.floor(per_cent * 100 + 0.5) / 10_000


def _rate(terms: tuple[float, float, float], amount_jpy: Floats, months: Floats) -> Floats:
    thousands = np.clip(amount_jpy / 1000, *RANGE_THOUSAND_JPY)
    return _as_rate(np.exp(terms[0] + terms[1] * np.log(thousands) + terms[2] * np.log(months)))


def temporary_works_rate(direct_jpy: Floats, months: Floats) -> Floats:
    """共通仮設費率 Kr, on the direct cost."""
    return _rate(TEMPORARY_WORKS, direct_jpy, months)


def site_management_rate(net_jpy: Floats, months: Floats) -> Floats:
    """現場管理費率 Jo, on the direct cost plus temporary works."""
    return _rate(SITE_MANAGEMENT, net_jpy, months)


def general_overhead_rate(prime_jpy: Floats) -> Floats:
    """一般管理費等率 Gp, on all the above."""
    thousands = np.clip(prime_jpy / 1000, *GENERAL_RANGE_THOUSAND_JPY)
    return _as_rate(GENERAL[0] + GENERAL[1] * np.log10(thousands))
