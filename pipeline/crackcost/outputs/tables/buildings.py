"""The result tables with a row per storey, event or scenario."""

from dataclasses import fields
from functools import partial
from itertools import compress
from statistics import NormalDist
from typing import Any

import numpy as np
import pyarrow as pa

from crackcost.case.columns import group_max, group_sum
from crackcost.case.sites import Site
from crackcost.case.tables import DIRECTIONS, ERAS, USES
from crackcost.chain.assessment import Assessment
from crackcost.chain.sampling import DRIVERS, Ranges
from crackcost.dynamics import STATUSES
from crackcost.groups import PERCENTILES
from crackcost.models import jbdpa, jma
from crackcost.models.arrays import Floats, Ints
from crackcost.outputs.tables.inspections import coverage_columns
from crackcost.outputs.tables.labels import Labels, coded, named
from crackcost.outputs.tables.members import crack_length_m, repaired_length_m
from crackcost.resources import config
from crackcost.results import SITES
from crackcost.settings import Settings
from crackcost.stages.bill.costs import BASES, scenario_totals
from crackcost.stages.bill.verdict import REASONS, VERDICTS
from crackcost.stages.response.states import event_max

_HISTORY_POINTS = 2000
_OF_LAST_STATE = ("rating", "visible_damage", "verdict", "engineer_decides", "residual_capacity_pct", "inventory")


def _rating(capacity_pct: Floats, collapsed: Floats) -> pa.Array:
    return named(jbdpa.rating(capacity_pct, collapsed, config("damage")["rating_limits_pct"]), jbdpa.RATINGS)


def percentile_columns(values: Floats | None) -> dict[str, Floats]:
    return (
        {} if values is None else {f"total_cost_p{level}": row for level, row in zip(PERCENTILES, values, strict=True)}
    )


def storeys_table(assessment: Assessment, labels: Labels, settings: Settings) -> pa.Table:
    case, storeys = assessment.case, assessment.storeys
    at, size = case.storey_state, len(case.storey_states)
    name_codes, names = coded(case.storeys.name)
    count = case.members.count[case.member_states.row]
    classes = jbdpa.CRUSHED + 1
    counts = (
        group_sum(at * classes + assessment.cracking.damage.damage_class, count, size * classes)
        .reshape(size, classes)
        .astype(int)
    )
    return pa.table(
        labels.of_storeys(np.arange(size))
        | {
            "storey_name": named(name_codes[case.storey_states.row], names),
            "peak_drift": storeys.peak_drift,
            "residual_drift": storeys.residual_drift,
            "peak_acceleration_g": storeys.peak_acceleration_g,
            "base_acceleration_g": storeys.base_acceleration_g,
            "residual_capacity_pct": assessment.residual_capacity_pct,
            "rating": _rating(
                assessment.residual_capacity_pct, storeys.own_peak_drift >= settings.analysis.collapse_drift
            ),
            "damage_class": ((counts > 0) * np.arange(classes)).max(axis=1),
            "crack_length_m": group_sum(at, crack_length_m(assessment), size),
            "direct_repair_cost": group_sum(at, assessment.billed.repairs.cost, size),
            **{f"members_class_{level}": counts[:, level].copy() for level in range(classes)},
        }
    )


def buildings_table(assessment: Assessment, labels: Labels, ranges: Ranges | None) -> pa.Table:
    case, costs, outlook = assessment.case, assessment.billed.costs, assessment.exposure.outlook
    events, size = case.events, len(case.events.event)
    buildings = case.buildings.take(events.building)
    source = np.where(events.survey_only, 2, np.isin(np.arange(size), [motion.event for motion in case.motions]))
    line = case.storey_states.row[assessment.worst_storey]
    return pa.table(
        labels.of_events(np.arange(size))
        | {
            "name": named(*coded(buildings.name)),
            "group": named(*coded(events.group)),
            "position": events.position,
            "repaired_before": events.repaired_before,
            "source": named(source, ("responses", "motions", "survey")),
            "status": named(assessment.status, STATUSES),
            "peak_drift": group_max(case.storey_states.event, assessment.storeys.peak_drift, size),
            "residual_drift": event_max(case.storey_states, np.abs(assessment.storeys.residual_drift)),
            "worst_storey": case.storeys.storey[line],
            "worst_direction": named(case.storeys.direction[line], DIRECTIONS),
            "residual_capacity_pct": assessment.worst_capacity_pct,
            "rating": named(assessment.rating, jbdpa.RATINGS),
            "visible_damage": named(assessment.visible_damage, jbdpa.RATINGS),
            "verdict": named(costs.verdict, VERDICTS),
            "verdict_reason": named(costs.reason, REASONS),
            "near_limit": named(assessment.near_limit, REASONS),
            "engineer_decides": assessment.engineer_decides,
            "cost_basis": named(costs.basis, BASES),
            **{column.name: getattr(costs.bill, column.name) for column in fields(costs.bill)},
            "total_cost_residual": assessment.at_rest.costs.bill.total_cost,
            "total_cost_unloading": assessment.at_unloading.costs.bill.total_cost,
            "total_cost_alone": assessment.total_cost_alone,
            "repair_cost": costs.repair_cost,
            **vars(costs.nonstructural),
            "replacement_cost": outlook.replacement_cost,
            "crack_length_m": group_sum(case.member_states.event, crack_length_m(assessment), size),
            "repaired_length_m": group_sum(
                case.member_states.event, repaired_length_m(assessment.billed, assessment.terms.bands), size
            ),
            "floor_area_m2": buildings.floor_area_m2,
            "priority": buildings.priority,
            "inventory": named(buildings.is_screening, ("given", "generated")),
            "use": named(buildings.use, USES),
            "year": buildings.year,
            "era": named(buildings.era + 1, ("", *ERAS)),
            "retrofitted": buildings.retrofitted,
            "latitude": buildings.latitude,
            "longitude": buildings.longitude,
            **percentile_columns(ranges.by_event if ranges else None),
            **({"replace_probability": ranges.replace_probability} if ranges else {}),
            "facility": named(*coded(buildings.facility)),
            "municipality": named(*coded(buildings.municipality)),
            **coverage_columns(assessment),
        }
    )


def scenarios_table(assessment: Assessment, buildings: pa.Table, ranges: Ranges | None) -> pa.Table:
    events = assessment.case.events
    first = np.flatnonzero(events.position == 0)
    counts = np.diff(first, append=len(events.position))
    last = buildings.take(first + counts - 1)
    is_replaced = events.is_paid & (assessment.billed.costs.verdict == VERDICTS.index("replace"))
    totals = {
        name: scenario_totals(buildings[name].to_numpy(), events.position, events.repaired_before)
        for name in ("total_cost", "total_cost_residual", "total_cost_unloading", "total_cost_with_nonstructural")
    }
    return pa.table(
        {
            "building": last["building"],
            "scenario": last["scenario"],
            **totals,
            "group": named(*coded(events.group[first])),
            "replaced": np.logical_or.reduceat(is_replaced, first),
            "total_cost_repaired_between": np.add.reduceat(assessment.total_cost_repaired, first),
            "events": counts,
            "last_event": last["event"],
            **{name: last[name] for name in _OF_LAST_STATE},
            **percentile_columns(ranges.by_scenario if ranges else None),
            **({"replace_probability": last["replace_probability"]} if ranges else {}),
        }
    )


def drivers_table(scenarios: pa.Table, ranges: Ranges | None) -> pa.Table:
    shares = ranges.drivers if ranges else np.zeros((0, len(DRIVERS)))
    scenario, driver = np.divmod(np.arange(shares.size), len(DRIVERS))
    keys = scenarios.select(["building", "scenario"]).take(scenario)
    return keys.append_column("driver", named(driver, DRIVERS)).append_column("share", pa.array(shares.ravel()))


def shaking_table(assessment: Assessment, labels: Labels) -> pa.Table:
    runs = assessment.course.effects.runs
    return pa.table(
        labels.of_events(np.array([run.motion.event for run in runs], int))
        | {
            "direction": named(np.array([run.motion.direction for run in runs]), DIRECTIONS),
            "file": named(*coded([run.motion.file for run in runs])),
            "factor": np.array([run.factor for run in runs], float),
            "pga_gal": np.array([np.abs(run.factor * run.motion.acceleration_gal).max() for run in runs], float),
            "period_s": np.array([run.period_s for run in runs], float),
            "status": named(np.array([run.status for run in runs]), STATUSES),
        }
    )


def sites_table(assessment: Assessment) -> pa.Table:
    names, settings, sites = assessment.case.buildings.building, assessment.terms.settings, assessment.case.sites
    columns: dict[str, Any] = {name: [getattr(site, name) for _, site in sites] for name in Site._fields}
    pgv_cms, log_std = np.array(columns["pgv_cms"]), settings.scatter.shaking * np.array(columns.pop("scatter_factor"))
    of_pgv = partial(jma.intensity_of_pgv, relation=settings.shaking.intensity_relation)
    for level in (10, 90):
        columns[f"pgv_p{level}_cms"] = at_level = pgv_cms * np.exp(NormalDist().inv_cdf(level / 100) * log_std)
        columns[f"intensity_p{level}"] = np.array(columns["intensity"]) + of_pgv(at_level) - of_pgv(pgv_cms)
    return pa.Table.from_pydict({"building": [names[at] for at, _ in sites], **columns}, SITES)


def histories_table(assessment: Assessment, labels: Labels) -> pa.Table:
    case = assessment.case
    given = sorted(case.histories, key=lambda history: history.storey_state)
    event = case.storey_states.event[[history.storey_state for history in given]].astype(int)
    is_kept = event - np.searchsorted(case.events.building, case.events.building[event]) < assessment.terms.history_runs
    kept = [*compress(given, is_kept), *assessment.course.effects.histories]
    kept.sort(key=lambda history: history.storey_state)
    columns = [np.zeros((3, 0))]
    for history in kept:
        if history.shear_kn is None:
            points = _extremes(history.drift)
            columns.append(np.array([history.time_s[points], history.drift[points], np.full(len(points), np.nan)]))
        else:
            columns.append(np.array([history.time_s, history.drift, history.shear_kn]))
    states, sizes = (
        np.array([history.storey_state for history in kept], int),
        np.array([c.shape[1] for c in columns[1:]], int),
    )
    values = dict(zip(("time_s", "drift", "shear_kn"), np.hstack(columns), strict=True))
    return pa.table(labels.of_storeys(states, sizes) | values)


def _extremes(drift: Floats) -> Ints:
    """Enough points for a plot, with every peak among them."""
    width = -(-2 * len(drift) // _HISTORY_POINTS)
    windows = np.pad(drift, (0, -len(drift) % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(windows)) * width
    return np.unique([0, len(drift) - 1, *(starts + windows.argmin(axis=1)), *(starts + windows.argmax(axis=1))])
