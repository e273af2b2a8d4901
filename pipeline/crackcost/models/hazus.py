"""Expected loss of non-structural parts (Hazus 5.1): lognormal damage states, each with a loss ratio."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from crackcost.models.arrays import Floats


def loss_ratio(demand: Floats, medians: Sequence[float] | Floats, log_std: float, state_losses: Floats) -> Floats:
    """`demand` is a drift or an acceleration, in the medians' unit. The states run along the medians and the losses."""
    log_demand = np.log(np.maximum(demand, 1e-30))
    total = np.zeros_like(log_demand)
    for median, added in zip(medians, np.diff(state_losses, axis=0, prepend=0), strict=True):
        total += added * ndtr((log_demand - np.log(median)) / log_std)
    return total
