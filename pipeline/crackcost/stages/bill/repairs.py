"""The quantity of each job on each member, and its price."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from crackcost.case.repair_items import MEMBER_WORK
from crackcost.case.tables import FINISHES
from crackcost.models.arrays import Flags, Floats
from crackcost.resources import config
from crackcost.stages.cracks.damage import Damage
from crackcost.stages.structure.surface import Surface


class Rates(NamedTuple):
    """[job, state]; the jobs are those of PriceBook.item_of."""

    unit_price: Floats
    days_per_unit: Floats
    price_factor: Floats | None = None  # [job, sample, 1]


class Repairs(NamedTuple):
    quantities: dict[int, Floats]  # by job; a job that no member needs is left out
    cost: Floats
    worker_days: Floats
    top_up_days: Floats | float
    spalled_m2: Floats  # a column loaded both ways has half on each row


def repairs_of(
    crack_work_m: dict[int, Floats], damage: Damage, replace_all: Flags, surface: Surface, rates: Rates
) -> Repairs:
    """A crushed member is replaced in place of being repaired, but never priced below that repair.

    The difference is the top-up. Without it, a cheap replacement would make more damage cost less.
    """
    work = config("damage")["work"]
    top_up_job = len(rates.unit_price) - 1
    job = {name: top_up_job - len(MEMBER_WORK) + at for at, name in enumerate(MEMBER_WORK)}
    twin = np.arange(len(surface.twin_step)) + surface.twin_step
    has_twins = bool(surface.twin_step.any())

    def whole(values: Floats, join: np.ufunc) -> Floats:
        """For the whole member, from its one or two directions."""
        return join(values, values[..., twin] * (surface.twin_step != 0)) if has_twins else values

    crack_m = whole(reduce(np.add, crack_work_m.values()), np.add)
    spalled_m2 = whole(damage.spalled_m2, np.maximum)
    # Spalling is made good as a strip of that area would be.
    strip_m = crack_m + spalled_m2 * (1 / work["finish_strip_m"])
    repair = dict(crack_work_m)
    repair[job["patch"]] = spalled_m2 * surface.row_share
    repair |= _making_good(strip_m, surface, job)
    heavy = {
        job[name]: whole(share, np.maximum) * (amount * surface.row_share)
        for name, share, amount in (
            ("hinge_repair", damage.hinges, surface.hinges_m3),
            ("shoring", damage.shored, surface.count * surface.is_shored),
            ("ceiling_services", damage.opened_up, surface.ceiling_m2),
        )
        if isinstance(share, np.ndarray) and share.any()
    }
    repair |= heavy
    repair |= _site_work(repair, job, rates)
    quantities = {at: quantity for at, quantity in repair.items() if quantity.any()}
    cost, days = _totals(quantities, rates, crack_m)
    crushed = whole(damage.crushed, np.logical_or) | replace_all
    if not crushed.any():
        return Repairs(quantities, cost, days, 0.0, repair[job["patch"]])

    replacement = _making_good(surface.face_m2 / work["finish_strip_m"], surface, job)
    replacement[job["scaffold"]] = surface.elevation_m2 * surface.row_share
    replacement[job["replace_member"]] = surface.volume_m3 * surface.row_share
    replacement[job["shoring"]] = surface.count * surface.row_share * surface.is_shored
    replacement |= {at: quantity for at, quantity in heavy.items() if at == job["ceiling_services"]}
    replacement |= _site_work(replacement, job, rates)
    new_cost, new_days = _totals(replacement, rates, crack_m)
    top_up, top_up_days = (
        np.maximum(whole(old - new, np.add), 0) * surface.row_share * crushed
        for old, new in ((cost, new_cost), (days, new_days))
    )
    quantities = {
        at: np.where(crushed, replacement.get(at, 0), quantities.get(at, 0))
        for at in sorted({*quantities, *replacement})
    }
    quantities[top_up_job] = top_up
    cost, days = np.where(crushed, new_cost, cost) + top_up, np.where(crushed, new_days, days) + top_up_days
    return Repairs(quantities, cost, days, top_up_days, repair[job["patch"]])


def _making_good(strip_m: Floats, surface: Surface, job: dict[str, int]) -> dict[int, Floats]:
    """Finish and access for this length of strip, up to what the member has."""
    work = config("damage")["work"]
    finish_m = np.minimum(strip_m, surface.face_m2 / work["finish_strip_m"])
    painted, tiled = (surface.row_share * (surface.finish == FINISHES.index(name)) for name in ("paint", "tile"))
    quantities = {
        job["scaffold"]: np.minimum(strip_m * work["access_strip_m"], surface.elevation_m2) * surface.row_share
    }
    for name, share in (("finish_paint", painted), ("finish_tile", tiled * work["finish_strip_m"])):
        if share.any():
            quantities[job[name]] = finish_m * share
    return quantities


def _site_work(quantities: dict[int, Floats], job: dict[str, int], rates: Rates) -> dict[int, Floats]:
    """Where work is done is covered and cleaned, and what is broken out is carried away."""
    depth_m = {"patch": config("damage")["work"]["patch_depth_mm"] / 1000, "hinge_repair": 1, "replace_member": 1}
    broken_m3 = reduce(
        np.add, (quantities[job[name]] * each for name, each in depth_m.items() if job[name] in quantities)
    )
    area_m2 = quantities[job["scaffold"]]
    work = {job["protection"]: area_m2, job["cleaning"]: area_m2, job["disposal"]: broken_m3}
    return {at: quantity for at, quantity in work.items() if rates.unit_price[at].any()}


def _totals(quantities: dict[int, Floats], rates: Rates, like: Floats) -> tuple[Floats, Floats]:
    cost, days = np.zeros((2, *like.shape), like.dtype)
    for at in sorted(quantities):
        amount = quantities[at] * rates.unit_price[at]
        cost += amount if rates.price_factor is None else amount * rates.price_factor[at]
        days += quantities[at] * rates.days_per_unit[at]
    return cost, days
