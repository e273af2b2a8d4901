"""Each site group's curves: its building's own, or those of the standard buildings that it lies between."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import arrays_of
from crackcost.case.journal import Journal
from crackcost.case.sites import Kind, Shock, SiteGroup
from crackcost.case.tables import Case
from crackcost.chain.assessment import Assessment, frame_case
from crackcost.chain.terms import Terms
from crackcost.curves.alike import standard_kinds
from crackcost.curves.curve import Curve
from crackcost.curves.ladder import HEAVY, curves_of
from crackcost.curves.paths import Path, Spread, spread_of
from crackcost.curves.runs import Subject
from crackcost.models.arrays import Flags
from crackcost.resources import config
from crackcost.settings import ScatterSettings

Standard = tuple[Kind, Path]


class Ingredient(NamedTuple):
    curve: Curve
    share: float = 1.0
    shift: float = 0.0  # of the building's position, to that on this curve
    size_factor: float = 1.0  # on its quantities


class Blend(NamedTuple):
    site: SiteGroup
    spread: Spread
    ingredients: list[Ingredient]  # the largest share first; none as yet for a building that needs its own curve


def _needs_curve(spread: Spread) -> bool:
    """Without any scatter, the runs of a group are exact."""
    return spread.log_std > 0 or spread.path.is_loss_curve


def standards_for(
    kind: Kind, shocks: tuple[Shock, ...], scatter: ScatterSettings, is_screening: bool
) -> list[Standard]:
    spread = spread_of(shocks, scatter, is_screening, is_shared=True)
    return [(each, spread.path) for each, _ in standard_kinds(kind)] if _needs_curve(spread) else []


def inspected_events(case: Case) -> Flags:
    inspected = np.zeros(len(case.events.position), bool)
    if case.survey:
        seen = np.logical_or.reduce([~np.isnan(column) for column in arrays_of(case.survey)])
        seen[case.crack_log.state if case.crack_log else []] = True
        inspected[case.member_states.event[seen]] = True
    return inspected


def shares_curves(case: Case) -> list[Kind | None]:
    """By building: its kind, unless it has been inspected."""
    inspected = set(case.events.building[inspected_events(case)].tolist())
    return [None if building in inspected else kind for building, kind in enumerate(case.kinds)]


def standard_curves(case: Case, standards: Sequence[Standard], terms: Terms) -> list[Curve]:
    """`case` has a building of each standard's kind."""
    subjects = [Subject(at, path, kind.overstrength) for at, (kind, path) in enumerate(standards)]
    framed = frame_case(case, terms, Journal(case.buildings.building))
    return curves_of(framed, subjects, config("curves")["alike"]["step_refinement"])


def standards_of(case: Case, scatter: ScatterSettings) -> list[Standard]:
    kinds = shares_curves(case)
    wanted = (
        standards_for(kind, site.shocks, scatter, case.buildings.is_screening[site.building])
        for site in case.site_groups
        if (kind := kinds[site.building])
    )
    return list(dict.fromkeys(standard for each in wanted for standard in each))


def blends_of(case: Case, scatter: ScatterSettings, curves: Mapping[Standard, Curve]) -> list[Blend]:
    kinds, blends = shares_curves(case), []
    capacities = {id(curve): _capacity(curve) for curve in curves.values()}
    for site in case.site_groups:
        kind = kinds[site.building]
        spread = spread_of(site.shocks, scatter, case.buildings.is_screening[site.building], kind is not None)
        if not _needs_curve(spread):
            continue
        ingredients = []
        if kind:
            near = [
                (curves[each, spread.path], share, kind.floor_m2 / each.floor_m2)
                for each, share in standard_kinds(kind)
            ]
            # Slid together before they are mixed, or their difference in strength would pass for scatter.
            between = sum(share * capacities[id(curve)] for curve, share, _ in near)
            ingredients = [
                Ingredient(curve, share, capacities[id(curve)] - between, size) for curve, share, size in near
            ]
        blends.append(Blend(site, spread, sorted(ingredients, key=lambda each: -each.share)))
    return blends


def _capacity(curve: Curve) -> float:
    """The position at which the damage becomes heavy, as a mean over the records."""
    runs = curve.runs
    heavy_from = np.where(runs.rating >= HEAVY, runs.position, runs.position.max())
    return float(np.minimum.reduceat(heavy_from, np.flatnonzero(np.diff(runs.trial, prepend=-1))).mean())


def with_own_curves(blends: Iterable[Blend], assessment: Assessment) -> list[Blend]:
    """Scenarios that differ only in how strong they are have one curve."""
    case, blends = assessment.case, list(blends)
    lacking = [at for at, blend in enumerate(blends) if not blend.ingredients]
    if not lacking:
        return blends
    motions = {(motion.event, motion.direction): motion for motion in case.motions}
    run_ends = np.append(np.flatnonzero(case.events.position == 0), len(case.events.position))
    subjects: dict[object, Subject] = {}
    keys = []
    for site, spread, _ in (blends[at] for at in lacking):
        first = int(site.first_events[0])
        events = range(first, run_ends[np.searchsorted(run_ends, first, "right")])
        directions = tuple(direction for direction in (0, 1) if (first, direction) in motions)
        keys.append((site.building, spread.path, events if case.survey else None))
        subject = Subject(
            site.building,
            spread.path,
            case.overstrength[site.building],
            directions,
            events,
            motions[first, directions[0]].origin,
        )
        subjects.setdefault(keys[-1], subject)
    framed = assessment.with_case(case, replace(assessment.terms, history_runs=0))
    curves = dict(zip(subjects, curves_of(framed, list(subjects.values())), strict=True))
    for at, key in zip(lacking, keys, strict=True):
        blends[at] = blends[at]._replace(ingredients=[Ingredient(curves[key])])
    return blends
