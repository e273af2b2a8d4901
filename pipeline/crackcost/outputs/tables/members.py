"""The result tables with a row per member or finer."""

import numpy as np
import pyarrow as pa

from crackcost.case.member_kinds import KINDS
from crackcost.case.price_book import LEAST_CHARGE_AT, REBUILD_AT, TOP_UP_AT, PriceBook
from crackcost.case.tables import DIRECTIONS
from crackcost.chain.assessment import Assessment
from crackcost.chain.pricing import Priced
from crackcost.models.arrays import Floats, Ints
from crackcost.outputs import bases
from crackcost.outputs.tables.inspections import quantity_bases, what_was_measured
from crackcost.outputs.tables.labels import Labels, coded, named
from crackcost.outputs.tables.workings import section_workings, state_workings
from crackcost.resources import config
from crackcost.settings import Settings
from crackcost.stages.bill.costs import BASES
from crackcost.stages.cracks.bands import NO_WORK, Bands
from crackcost.stages.cracks.lengths import class_geometry
from crackcost.stages.cracks.observed import SOURCES

_ALLOWABLE = ("q_al_column_kn", "q_al_beam_kn", "q_as1_kn", "q_as2_column_kn", "q_as2_beam_kn")
_GEOMETRY = (
    *("width_mm", "depth_mm", "length_mm", "is_round", "end_depth_mm", "end_length_mm", "wing_length_mm"),
    *("boundary_depth_mm", "opening_length_mm", "opening_height_mm", "crack_angle_deg", "x_mm", "y_mm"),
)


def crack_length_m(assessment: Assessment) -> Floats:
    flexure, shear = assessment.billed.lengths
    return flexure.band_m.sum(axis=0) + shear.band_m.sum(axis=0)


def repaired_length_m(priced: Priced, bands: Bands) -> Floats:
    flexure, shear = (mode.band_m[bands.job != NO_WORK].sum(axis=0) for mode in priced.lengths)
    return flexure + shear


def _predictions(assessment: Assessment) -> dict[str, Floats]:
    """What the drifts alone would give, for the members that have both a drift and a measurement."""
    names = ("flexural_width_mm", "shear_width_mm", "repaired_length_m", "spalled_area_m2")
    states, observed = assessment.case.member_states, assessment.exposure.observed
    values = np.full((len(names), len(states)), np.nan)
    if assessment.predicted and observed:
        cracking, priced = assessment.predicted
        widths, length_m = cracking.widths, repaired_length_m(priced, assessment.terms.bands)
        has_both = observed.is_seen & ~observed.is_floor & ~assessment.case.events.survey_only[states.event]
        values = np.where(
            has_both, [widths.flexure.largest_mm, widths.shear.largest_mm, length_m, priced.repairs.spalled_m2], values
        )
    return {f"predicted_{name}": column for name, column in zip(names, values, strict=True)}


def sections_table(assessment: Assessment, labels: Labels) -> pa.Table:
    members, capacity, details = assessment.case.members, assessment.capacity, assessment.details
    never = capacity.shear_cracking_drift > capacity.backbone.yield_drift
    return pa.table(
        {
            "building": named(members.building, assessment.case.buildings.building),
            "member": labels.member(np.arange(len(members.member))),
            "direction": named(members.direction, DIRECTIONS),
            "storey": members.storey,
            "kind": named(members.kind, KINDS),
            **dict(
                zip(
                    ("cracking_shear_kn", "cracking_drift", "strength_kn", "yield_drift"),
                    capacity.backbone,
                    strict=True,
                )
            ),
            "flexural_strength_kn": np.where(capacity.bends, capacity.flexural_strength_kn, np.nan),
            "shear_strength_kn": details.shear_strength_kn,
            "shear_cracking_drift": np.where(never, np.nan, capacity.shear_cracking_drift),
            "strength_loss_drift": capacity.strength_loss_drift,
            "crushing_drift": capacity.crushing_drift,
            "shear_span_mm": details.shear_span_mm,
            "flexural_share": capacity.flexural_share,
            "neutral_axis_mm": details.neutral_axis_mm,
            **{name: shear_n / 1000 for name, shear_n in zip(_ALLOWABLE, details.allowable_n, strict=True)},
            "q_repair_limit_kn": details.repair_limit_kn,
            **{name: getattr(members, name) for name in _GEOMETRY},
            "grid": named(*coded(members.grid)),
            **section_workings(assessment),
            "portion": members.portion,
        }
    )


def members_table(assessment: Assessment, labels: Labels, settings: Settings) -> pa.Table:
    row, members = assessment.case.member_states.row, assessment.case.members
    exposure, widths = assessment.exposure, assessment.cracking.widths
    capacity, response, flexure, shear = exposure.capacity, exposure.response, widths.flexure, widths.shear
    assert flexure.peak_mm is not None and shear.peak_mm is not None
    # Before yield the steel stress sets the width under load; after it, the rotation does.
    bending_kn = widths.shear_kn - capacity.gravity_shear_kn * (1 - 1 / (6 * capacity.span_over_length))
    under_load_mm = assessment.details.steel.take(row).width_mm(bending_kn, settings.cracks) * (flexure.cracks > 0)
    rotated_mm = flexure.peak_mm * (response.peak_drift > capacity.backbone.yield_drift)
    source = np.zeros(len(row), int) if exposure.observed is None else exposure.observed.source
    pattern_mm = flexure.cracks * capacity.flexural_crack_mm + shear.cracks * capacity.shear_crack_mm
    return pa.table(
        labels.of_members()
        | {
            "storey": members.storey[row],
            "kind": named(members.kind[row], KINDS),
            "count": members.count[row].astype(int),
            "structural": members.carries_load[row],
            "secondary": members.secondary[row],
            "source": named(source, SOURCES),
            "peak_drift": response.peak_drift,
            "lesser_end_drift": response.peak_drift * response.lesser_share,
            "unloading_drift": response.unloading_drift,
            "residual_drift": response.residual_drift,
            "strength_kn": capacity.backbone.yield_force,
            "failure_mode": named(capacity.fails_in_shear, ("flexure", "shear")),
            "peak_shear_kn": widths.shear_kn,
            "shear_ratio": widths.shear_kn / capacity.damage_control_kn,
            "flexural_spacing_mm": capacity.flexural_spacing_mm,
            "shear_spacing_mm": capacity.shear_spacing_mm,
            "flexural_width_mm": flexure.largest_mm,
            "shear_width_mm": shear.largest_mm,
            "peak_flexural_width_mm": np.maximum(np.maximum(under_load_mm, rotated_mm), flexure.largest_mm),
            "peak_shear_width_mm": np.maximum(shear.peak_mm, shear.largest_mm),
            "shear_width_model": named(np.broadcast_to(widths.by_regression, row.shape), ("geometric", "regression")),
            "damage_class": assessment.cracking.damage.damage_class.astype(int),
            "crack_length_m": crack_length_m(assessment),
            "repaired_length_m": repaired_length_m(assessment.billed, assessment.terms.bands),
            "pattern_length_m": pattern_mm / 1000,
            "spalled_area_m2": assessment.billed.repairs.spalled_m2,
            "direct_repair_cost": assessment.billed.repairs.cost,
            **what_was_measured(exposure.observed, len(row)),
            **_predictions(assessment),
            **state_workings(assessment),
            "portion": members.portion[row],
        }
    )


def cracks_table(assessment: Assessment, labels: Labels, prices: PriceBook) -> tuple[pa.Table, dict[int, Floats]]:
    """The table, and the litres of resin that would fill the billed cracks, by job and state."""
    widths, surface = assessment.cracking.widths, assessment.exposure.surface
    bands = assessment.terms.bands
    rest, unloading = assessment.at_rest.lengths, assessment.at_unloading.lengths
    shapes = [
        class_geometry(pattern.largest_mm, lengths, bands.limits_mm)
        for pattern, lengths in zip((widths.flexure, widths.shear), rest, strict=True)
    ]
    exists = np.vstack([shape.exists for shape in shapes]).T
    kept = slice(None) if exists.all() else exists.ravel()

    def rows(by_mode: list[Floats], dtype: type = float) -> Floats:
        """[mode][class, state] as rows, state by state."""
        columns: Floats = np.empty(exists.shape, dtype)
        columns[:, : len(by_mode[0])], columns[:, len(by_mode[0]) :] = by_mode[0].T, by_mode[1].T
        return columns.ravel()[kept]

    numbers = [np.arange(1, len(shape.exists) + 1)[:, None] for shape in shapes]
    methods, names = coded([*(item.method for item in prices.items), "none"])
    method_of = np.where((bands.job == NO_WORK)[:, None], methods[-1], methods[prices.item_of[bands.job]])
    table = pa.table(
        labels.of_members(exists.sum(axis=1))
        | {
            "mode": named(rows([0 * numbers[0], 0 * numbers[1] + 1], np.int32), ("flexure", "shear")),
            "width_class": rows(numbers, np.int32),
            "width_mm": rows([shape.width_mm for shape in shapes]),
            "width_from_mm": rows([shape.from_mm for shape in shapes]),
            "width_to_mm": rows([shape.to_mm for shape in shapes]),
            "cracks": rows([mode.cracks for mode in rest]),
            "cracks_unloading": rows([mode.cracks for mode in unloading]),
            "length_m": rows([mode.length_m for mode in rest]),
            "length_unloading_m": rows([mode.length_m for mode in unloading]),
            "method": named(rows([method_of[shape.band, surface.kind] for shape in shapes], np.int32), names),
            "portion": np.repeat(
                assessment.case.members.portion[assessment.case.member_states.row], exists.sum(axis=1)
            ),
        }
    )
    section_mm_m = np.zeros((len(bands), len(surface.kind)))
    for shape, lengths in zip(shapes, assessment.billed.lengths, strict=True):
        for band, width_mm, length_m in zip(shape.band, shape.width_mm, lengths.length_m, strict=True):
            for at in np.unique(band):
                section_mm_m[at] += width_mm * length_m * (band == at)
    return table, bands.by_job(section_mm_m * (surface.resin_depth_mm * config("damage")["work"]["resin_waste"] / 1000))


def repairs_tables(
    assessment: Assessment, labels: Labels, prices: PriceBook, resin_l: dict[int, Floats]
) -> tuple[pa.Table, pa.Table]:
    """`repairs`, by member and item, and `bill`, by item."""
    states, surface = assessment.case.member_states, assessment.exposure.surface
    repairs, costs = assessment.billed.repairs, assessment.billed.costs
    items, everyone = len(prices.items), np.arange(len(states))
    # A column's two directions are billed on the first of its rows.
    first = everyone + np.minimum(surface.twin_step, 0)
    quantity: Floats = np.zeros(len(states) * items)
    for job, values in repairs.quantities.items():
        np.add.at(quantity, first * items + prices.item_of[job][surface.kind], values)
    rebuilt = costs.basis == BASES.index("replacement")
    quantity = quantity.reshape(-1, items)
    quantity[states.event_start, LEAST_CHARGE_AT] = costs.least_charge
    quantity[rebuilt[states.event]] = 0
    quantity[states.event_start[rebuilt], REBUILD_AT] = costs.bill.direct_cost[rebuilt]
    state, item = np.nonzero(quantity > 0)
    is_of_building, row = np.isin(item - items, (LEAST_CHARGE_AT, REBUILD_AT)), states.row[state]
    keys = labels.of_events(states.event[state]) | {"member": labels.member(np.where(is_of_building, -1, row))}
    basis = quantity_bases(assessment, state, item, is_of_building)
    more = {"basis": named(basis, bases.BASES), "portion": assessment.case.members.portion[row] * ~is_of_building}
    by_member = pa.table(keys | _priced(item, quantity[state, item], prices) | more)

    totals = np.add.reduceat(quantity, states.event_start, axis=0)
    days, resin = totals * prices.days_per_unit, np.zeros_like(totals)
    days[:, TOP_UP_AT] = np.add.reduceat(np.broadcast_to(repairs.top_up_days, everyone.shape), states.event_start)
    days[:, REBUILD_AT] = np.nan
    takes_resin = np.array([each.resin for each in prices.items])
    for band in repairs.quantities.keys() & resin_l.keys():
        filled = prices.item_of[band][surface.kind]
        litres = resin_l[band] * takes_resin[filled] * (repairs.quantities[band] > 0)
        resin += np.bincount(states.event * items + filled, litres, totals.size).reshape(totals.shape)
    event, item = np.nonzero(totals > 0)
    columns = {
        "item": item,
        **_priced(item, totals[event, item], prices),
        "worker_days": days[event, item],
        "resin_l": resin[event, item],
    }
    return by_member, pa.table(labels.of_events(event) | columns)


def _priced(item: Ints, quantity: Floats, prices: PriceBook) -> dict[str, object]:
    """A lump sum is one unit at its amount."""
    methods, units = (coded([getattr(each, name) for each in prices.items]) for name in ("method", "unit"))
    unit_price = prices.unit_prices[item]
    lump = np.array([each.unit == "sum" for each in prices.items])[item]
    return {
        "method": named(methods[0][item], methods[1]),
        "quantity": np.where(lump, 1, quantity),
        "unit": named(units[0][item], units[1]),
        "unit_price": np.where(lump, quantity, unit_price),
        "cost": quantity * unit_price,
    }
