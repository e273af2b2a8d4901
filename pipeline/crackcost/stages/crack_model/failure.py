"""The calibrated model's damage classes, and its damage beyond cracks. Both change smoothly with the drift."""

import numpy as np

from crackcost.models import calibrated, jbdpa, mechanics
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config
from crackcost.stages.crack_model.base import Grading, Ruin
from crackcost.stages.structure.capacity import Capacity


def _spalling_drifts(capacity: Capacity) -> tuple[Floats, Floats]:
    """Where it starts, and where it is complete."""
    wall, factor = config("damage")["wall_spalling"], config("damage")["failure"]["spalling_factor"]
    return (
        np.where(capacity.is_panel, wall["start_drift"], factor * capacity.strength_loss_drift),
        np.where(capacity.is_panel, wall["full_drift"], capacity.crushing_drift),
    )


def _least_class_iv_drift(capacity: Capacity) -> Floats:
    factor = config("damage")["failure"]["spalling_factor"]
    return np.maximum(_spalling_drifts(capacity)[0], factor * capacity.strength_loss_drift)


def class_iv_ratio(capacity: Capacity, drift: Floats, widest_mm: Floats) -> Floats:
    """1 where class IV begins: at a wide crack once spalling has begun, or at the loss of a fifth of the strength."""
    # The root spreads the recasting over class III. A width can move by 3 % for 1 % of an input, and a cost far more.
    by_width = np.sqrt(widest_mm * (1 / config("damage")["class_limits_mm"][-1]))
    return np.maximum(
        np.minimum(by_width, drift / _least_class_iv_drift(capacity)), drift / capacity.strength_loss_drift
    )


def ruin(capacity: Capacity, drift: Floats, lesser_share: Floats, iv_ratio: Floats) -> Ruin:
    """A member in class IV is shored and has its worse end recast. The other end is as far on as it has turned."""
    start, full = _spalling_drifts(capacity)
    factors = config("damage")["failure"]["hinge_repair_factors"]

    def at_end(share: Floats | float) -> tuple[Floats, Floats]:
        return mechanics.ramp(share * drift, start, full), calibrated.hinge_repair_share(share * iv_ratio, factors)

    spalled, hinges = worse = at_end(1.0)
    if (lesser_share < 1).any():
        spalled, hinges = ((one + other) / 2 for one, other in zip(worse, at_end(lesser_share), strict=True))
    return Ruin(spalled, hinges, worse[1], np.maximum(*worse), iv_ratio)


def grading(capacity: Capacity, drift: Floats, widest_mm: Floats, by_width: Ints) -> Grading:
    """A row's members do not enter a class all at once: the first do at its limit, and all by its typical width."""
    damage, rating = config("damage"), config("damage")["rating"]
    limits_mm = (damage["narrowest_found_mm"], *damage["class_limits_mm"])
    i, ii, iii, iv = (
        mechanics.ramp(widest_mm, limit_mm, typical_mm)
        for limit_mm, typical_mm in zip(limits_mm, damage["class_widths_mm"][1:], strict=False)
    )
    frame_iii_drift = rating["frame_class_iii_factor"] * capacity.strength_loss_drift
    over_iii = drift / np.where(capacity.is_panel, rating["panel_class_iii_drift"], frame_iii_drift)
    over_iv, over_loss = drift / _least_class_iv_drift(capacity), drift / capacity.strength_loss_drift
    past_iii, past_iv, past_loss = (
        mechanics.ramp(over, 1, rating["drift_spread"]) for over in (over_iii, over_iv, over_loss)
    )
    crushed = drift >= capacity.crushing_drift
    # The shares in class I or worse, II or worse, and so on
    reached = [i, ii, np.minimum(iii, past_iii), np.maximum(np.minimum(iv, past_iv), past_loss), crushed]
    for at in reversed(range(len(reached) - 1)):
        reached[at] = np.maximum(reached[at], reached[at + 1])

    brittle = mechanics.ramp(capacity.brittle_share, *rating["brittle_shares"])
    losses = zip(*(np.diff(damage[name]).tolist() for name in ("ductile_capacity", "brittle_capacity")), strict=True)
    capacity_share = np.ones_like(i)
    for share, (if_ductile, if_brittle) in zip(reached, losses, strict=True):
        capacity_share += share * (if_ductile + brittle * (if_brittle - if_ductile))
    most_by_width = np.int8(jbdpa.SPALLED - 2) + ((over_iii > 1) | ~capacity.is_panel) + (over_iv > 1)
    least = np.int8(jbdpa.SPALLED) * (over_loss >= 1) + crushed
    return Grading(np.maximum(np.minimum(by_width, most_by_width), least), np.maximum(capacity_share, 0))
