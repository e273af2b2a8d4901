"""From a building's direct cost to its total, for a repair or a replacement."""

from dataclasses import dataclass, fields

import numpy as np

from crackcost.case.columns import Columns
from crackcost.models import mlit
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.settings import CostSettings, Settings
from crackcost.stages.bill.verdict import Losses, Outlook, reasons_to_replace

BASES = ("repair", "replacement", "members")
_SMALLEST_CREW = 4


@dataclass(frozen=True)
class Bill(Columns):
    direct_cost: Floats
    temporary_works_rate: Floats
    temporary_works_cost: Floats
    site_management_rate: Floats
    site_management_cost: Floats
    general_overhead_rate: Floats
    general_overhead_cost: Floats
    overhead_cost: Floats
    tax: Floats
    total_cost: Floats
    worker_days: Floats
    duration_months: Floats


@dataclass(frozen=True)
class NonStructural:
    """All-in, and NaN where unknown. A replacement includes these parts, so it has none beside it."""

    nonstructural_drift_cost: Floats
    nonstructural_acceleration_cost: Floats
    total_cost_with_nonstructural: Floats
    repair_cost_with_nonstructural: Floats  # whatever the verdict


@dataclass(frozen=True)
class Costs:
    bill: Bill  # of the replacement, where there is one
    least_charge: Floats  # what it adds to the direct cost of a repair
    repair_cost: Floats
    nonstructural: NonStructural
    verdict: Ints
    reason: Ints
    near_limit: Ints  # the reason that comes nearest to changing the verdict, if any is near
    basis: Ints


def duration_months(worker_days: Floats, costs: CostSettings) -> Floats:
    if costs.duration_months:
        return np.full_like(worker_days, costs.duration_months)
    crew = costs.crew_size or np.maximum(np.sqrt(worker_days), _SMALLEST_CREW)
    return costs.setup_months + worker_days / crew / costs.working_days_per_month


def bill_of(direct: Floats, worker_days: Floats, costs: CostSettings, minor_units: int) -> Bill:
    def rounded_down(base: Floats, rate: Floats | float) -> Floats:
        return np.floor(np.round(base * rate * minor_units, 4)) / minor_units

    def flat(rate: float) -> Floats:
        return np.full_like(direct, rate)

    is_flat = costs.overheads == "flat"
    months = duration_months(worker_days, costs)
    temporary_rate = flat(costs.temporary_works_rate) if is_flat else mlit.temporary_works_rate(direct, months)
    temporary = rounded_down(direct, temporary_rate)
    site_rate = flat(costs.site_management_rate) if is_flat else mlit.site_management_rate(direct + temporary, months)
    site = rounded_down(direct + temporary, site_rate)
    prime = direct + temporary + site
    general_rate = flat(costs.general_overhead_rate) if is_flat else mlit.general_overhead_rate(prime)
    general = rounded_down(prime, general_rate)
    tax = rounded_down(prime + general, costs.tax_rate)
    return Bill(
        *(direct, temporary_rate, temporary, site_rate, site, general_rate, general),
        *(temporary + site + general, tax, prime + general + tax, worker_days, months * (direct > 0)),
    )


def costs_of(
    direct: Floats, worker_days: Floats, outlook: Outlook, losses: Losses, settings: Settings, minor_units: int
) -> Costs:
    charged = np.maximum(direct, (settings.costs.least_direct_cost or 0) * (direct > 0))
    repair = bill_of(charged, worker_days, settings.costs, minor_units)
    by_drift, by_acceleration = (
        np.round(share * outlook.replacement_cost * minor_units) / minor_units for share in outlook.floors.loss_shares()
    )
    # Ceilings and services that fall say nothing against the structure, so their loss has no part in the verdict.
    from_drift = repair.total_cost + np.nan_to_num(by_drift)
    reason, near_limit = reasons_to_replace(outlook, losses, from_drift, settings)
    all_repairs = from_drift + np.nan_to_num(by_acceleration)
    replaced = (reason > 0) & ~np.isnan(outlook.replacement_cost)
    instead = {"direct_cost": outlook.replacement_cost, "total_cost": outlook.replacement_cost}
    instead |= dict.fromkeys(("worker_days", "duration_months"), np.array(np.nan))
    bill = Bill(*(np.where(replaced, instead.get(f.name, 0), getattr(repair, f.name)) for f in fields(Bill)))
    return Costs(
        bill=bill,
        least_charge=charged - direct,
        repair_cost=repair.total_cost,
        nonstructural=NonStructural(
            np.where(replaced, 0, by_drift),
            np.where(replaced, 0, by_acceleration),
            np.where(replaced, outlook.replacement_cost, all_repairs),
            all_repairs,
        ),
        verdict=np.where(reason > 0, 2, direct > 0),
        reason=reason,
        near_limit=near_limit,
        basis=np.where(replaced, 1, 2 * outlook.collapsed(settings)),
    )


def scenario_totals(total: Floats, position: Ints, repaired_before: Flags) -> Floats:
    """By scenario: the last state, plus each state that was repaired on the way."""
    paid = np.append(((position == 0) | repaired_before)[1:], True)
    return np.add.reduceat(total * paid, np.flatnonzero(position == 0), axis=-1)
