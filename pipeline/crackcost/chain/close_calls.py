"""Verdicts that a little more or less drift would change."""

from dataclasses import replace

import numpy as np

from crackcost.chain.course import Course
from crackcost.chain.pricing import crack, scattered
from crackcost.chain.terms import Terms
from crackcost.models.arrays import Ints
from crackcost.resources import config
from crackcost.stages.bill.verdict import REASONS, Losses

_BY_CLASSES = np.array([REASONS.index("columns_lost"), REASONS.index("capacity_lost")])


def near_limits(course: Course, terms: Terms) -> Ints:
    """By event. Damage classes come in steps, so their limits can be near without the figures showing it."""
    costs, share = course.billed.costs, terms.settings.verdict.near_limit_share
    is_damaged = Losses.of(course.cracking.standing).capacity_pct < config("damage")["rating_limits_pct"][1]
    events = np.flatnonzero(
        (costs.near_limit == 0) & np.where(costs.reason == 0, is_damaged, np.isin(costs.reason, _BY_CLASSES))
    )
    near = costs.near_limit.copy()
    if len(events):
        is_replaced = costs.reason[events] > 0
        exposure = replace(course.exposure.of_events(events), carries_damage=np.zeros(len(events), bool))
        factor = np.repeat(np.where(is_replaced, share, 1 / share), exposure.sizes)
        standing = crack(scattered(exposure, factor, np.ones(1), terms.model), terms).standing
        over = np.array(Losses.of(standing).over_limits(terms.settings))
        reason = np.where(is_replaced, costs.reason[events], _BY_CLASSES[over.argmax(axis=0)])
        near[events] = reason * ((over.max(axis=0) >= 1) != is_replaced)
    return near
