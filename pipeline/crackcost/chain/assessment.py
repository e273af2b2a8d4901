"""The stages in order. Each step reads the results of those before it, and keeps its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Case
from crackcost.chain.close_calls import near_limits
from crackcost.chain.course import Course, Setup, course_with_repairs
from crackcost.chain.pricing import Cracking, Exposure, Priced, crack, price
from crackcost.chain.terms import Terms
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.bill.replacement import replacement_cost
from crackcost.stages.bill.verdict import engineer_decides
from crackcost.stages.cracks.inspection import observe
from crackcost.stages.cracks.standing import bearing_of
from crackcost.stages.cracks.visible import visible_damage
from crackcost.stages.notices import doubts, findings, shaken
from crackcost.stages.response.leans import with_leans_kept
from crackcost.stages.response.shaking import Shaker
from crackcost.stages.response.states import StoreyResponse
from crackcost.stages.structure.capacity import Capacity, Details
from crackcost.stages.structure.flanges import with_flanges
from crackcost.stages.structure.frames import Frames, frames_of
from crackcost.stages.structure.regularity import regularity_of
from crackcost.stages.structure.surface import Surface, surface_of
from crackcost.stages.structure.wall_spans import spanned_walls


class Assessment:
    """What the steps have found so far, in their order."""

    capacity: Capacity  # by member
    details: Details
    frames: Frames
    surface: Surface
    setup: Setup
    course: Course
    residual_capacity_pct: Floats
    worst_storey: Ints  # these five by event; this is a storey state
    worst_capacity_pct: Floats
    rating: Ints
    visible_damage: Ints
    engineer_decides: Flags
    near_limit: Ints
    at_rest: Priced
    at_unloading: Priced
    total_cost_alone: Floats
    total_cost_repaired: Floats
    predicted: tuple[Cracking, Priced] | None  # without the inspections, where there are any

    def __init__(self, case: Case, terms: Terms, journal: Journal) -> None:
        self.case, self.terms, self.journal = case, terms, journal

    @property
    def exposure(self) -> Exposure:
        return self.course.exposure

    @property
    def storeys(self) -> StoreyResponse:
        return self.course.storeys

    @property
    def cracking(self) -> Cracking:
        return self.course.cracking

    @property
    def billed(self) -> Priced:
        return self.course.billed

    @property
    def status(self) -> Ints:
        """By event. A given drift that is past collapse counts as one."""
        return np.maximum(self.course.status, self.exposure.outlook.collapsed(self.terms.settings))

    def with_case(self, case: Case, terms: Terms | None = None) -> "Assessment":
        """The same members and frames, under other events. What the steps note of those is not kept."""
        other = Assessment(case, terms or self.terms, Journal(self.journal.buildings))
        other.capacity, other.details, other.frames = self.capacity, self.details, self.frames
        return other


def join_walls(run: Assessment) -> None:
    run.case = replace(run.case, members=with_flanges(run.case.members, run.terms.model.section_rules, run.journal))


def size_members(run: Assessment) -> None:
    run.capacity, run.details = run.terms.model.capacity(run.case.members, run.journal)


def span_walls(run: Assessment) -> None:
    """A wall's strengths depend on its shear span, which the frame gives from a first estimate of them."""
    if run.terms.settings.analysis.frame_model == "fishbone":
        model = run.terms.model
        rows, walls = spanned_walls(run.case, run.capacity, run.details, model.section_rules)
        if len(rows):
            capacity, details = model.capacity(walls, Journal(run.journal.buildings))
            run.capacity, run.details = run.capacity.with_rows(rows, capacity), run.details.with_rows(rows, details)


def build_frames(run: Assessment) -> None:
    run.frames = frames_of(run.case, run.capacity, run.details, run.terms.settings.analysis, run.journal)


def set_up(run: Assessment) -> None:
    case, terms, rows = run.case, run.terms, run.case.member_states.row
    capacity, run.surface = run.capacity.take(rows), surface_of(case.members, run.capacity)
    run.setup = Setup(
        terms=terms,
        capacity=capacity,
        surface=run.surface.take(rows),
        bearing=bearing_of(case, run.capacity).take(rows),
        frames=run.frames,
        shaker=Shaker(case, run.frames, terms.settings.analysis, run.journal),
        inspection=observe(case, capacity, run.frames, terms.model, terms.settings.analysis, terms.bands, run.journal),
        replacement_cost=replacement_cost(case, terms.prices, run.journal)[case.events.building],
    )


def shake_buildings(run: Assessment) -> None:
    """Given storey drifts pass through as they are, but for a lean that an earlier event left."""
    case = with_leans_kept(run.case, run.journal)
    run.course = Course(case, run.setup, case.events.position == 0, True, run.terms.history_runs)
    run.course.shake()


def find_member_drifts(run: Assessment) -> None:
    run.course.find_member_drifts()


def carry_damage(run: Assessment) -> None:
    run.course.carry_damage()


def crack_members(run: Assessment) -> None:
    run.course.crack()


def price_repairs(run: Assessment) -> None:
    run.course.price()


def renew_replaced_buildings(run: Assessment) -> None:
    run.course.renew_replaced()


def rate_storeys(run: Assessment) -> None:
    states = run.case.storey_states
    in_building = np.arange(len(states)) - states.event_start[states.event]
    grid = run.cracking.standing.capacity_pct
    run.residual_capacity_pct = np.pad(grid, ((0, 0), (0, 1)), constant_values=np.nan)[
        states.event, np.minimum(in_building, grid.shape[1])
    ]


def rate_buildings(run: Assessment) -> None:
    """By the storey with the least capacity left. In a collapse that is the one that gave way, whatever the cracks."""
    states, has_fallen = run.case.storey_states, run.status > 0
    capacity_pct = np.nan_to_num(run.residual_capacity_pct, nan=101) * ~has_fallen[states.event]
    run.worst_storey = np.lexsort((-run.storeys.peak_drift, capacity_pct, states.event))[states.event_start]
    run.worst_capacity_pct = np.where(has_fallen, 0, run.residual_capacity_pct[run.worst_storey])
    run.rating = jbdpa.rating(run.worst_capacity_pct, has_fallen, config("damage")["rating_limits_pct"])
    run.engineer_decides = engineer_decides(run.worst_capacity_pct, has_fallen, run.terms.settings)
    classes, widths = run.cracking.damage.damage_class, run.cracking.widths
    run.visible_damage = visible_damage(run.case, classes, widths, run.exposure.observed, has_fallen)


def find_close_calls(run: Assessment) -> None:
    run.near_limit = near_limits(run.course, run.terms)


def price_both_bases(run: Assessment) -> None:
    other = price(run.exposure, run.cracking, not run.terms.bills_at_unloading, run.terms)
    run.at_rest, run.at_unloading = (other, run.billed) if run.terms.bills_at_unloading else (run.billed, other)


def price_events_apart(run: Assessment) -> None:
    """Each later event, had it struck a new building; and had the building been repaired before it."""
    run.total_cost_alone = run.total_cost_repaired = run.billed.costs.bill.total_cost
    case, is_first = run.case, run.case.events.position == 0
    if is_first.all():
        return
    # Given drifts are the same whatever the building has been through, unless a lean was kept.
    as_given = not case.motions and np.array_equal(
        run.course.effects.drifts.peak_drift, case.storey_drifts.peak_drift, equal_nan=True
    )
    drifts = run.course.member_drifts if as_given and np.isnan(case.member_drifts.peak_drift).all() else None
    alone = course_with_repairs(case, run.setup, np.ones_like(is_first), drifts)
    repaired = course_with_repairs(case, run.setup, is_first) if case.motions else alone
    run.total_cost_alone, run.total_cost_repaired = (each.billed.costs.bill.total_cost for each in (alone, repaired))


def predict_what_was_inspected(run: Assessment) -> None:
    run.predicted = None
    if run.setup.inspection and not run.case.events.survey_only.all():
        unseen = replace(run.exposure, observed=None)
        cracking = crack(unseen, run.terms)
        run.predicted = cracking, price(unseen, cracking, run.terms.bills_at_unloading, run.terms)


def note_findings(run: Assessment) -> None:
    case, journal, capacity_pct = run.case, run.journal, run.residual_capacity_pct
    findings.note_estimated_residuals(case, run.course.member_drifts, run.terms.settings.cracks.residual_share, journal)
    findings.note_acceleration_defaults(case, run.course.effects.drifts, run.setup.replacement_cost, journal)
    findings.note_unloaded_directions(case, run.course.member_drifts, journal)
    findings.note_empty_storeys(case, run.course.effects.drifts.peak_drift, journal)
    findings.note_unpriced_base_hinges(case, run.storeys.own_peak_drift, run.frames.series.base_hinge_drift, journal)
    if not case.buildings.is_generated.any():
        findings.note_held_columns(case, run.frames.fishbone, run.course.member_drifts, journal)
        findings.note_irregular_storeys(case, regularity_of(case, run.details, run.frames.series.backbone), journal)
    findings.note_joints(case, run.setup.capacity, run.cracking.damage.damage_class, journal)
    shaken.note_shaken_buildings(case, journal)
    findings.note_mixed_backbones(case, run.frames.fishbone, journal)
    findings.note_verdicts(case, run.status, run.billed.costs, run.setup.replacement_cost, capacity_pct, journal)
    if not run.terms.model.cracks_close_again:
        findings.note_falling_bills(case, run.billed.costs, journal)
    findings.note_extrapolated_widths(case, run.cracking.widths, journal)


def note_doubts(run: Assessment) -> None:
    case, journal = run.case, run.journal
    if not case.buildings.is_generated.any():
        doubts.note_members(case, journal)
        doubts.note_weights(case, run.frames.series.backbone.yield_force, journal)
    doubts.note_shears(case, run.course.member_drifts.peak_shear_kn, run.setup.capacity, journal)
    doubts.note_replacement_cost(case, run.billed.costs.repair_cost, run.terms.prices, journal)
    doubts.note_survey(case, journal)


Step = Callable[[Assessment], None]
STEPS: tuple[Step, ...] = (
    join_walls,
    size_members,
    span_walls,
    build_frames,
    set_up,
    shake_buildings,
    find_member_drifts,
    carry_damage,
    crack_members,
    price_repairs,
    renew_replaced_buildings,
    rate_storeys,
    rate_buildings,
    find_close_calls,
    price_both_bases,
    price_events_apart,
    predict_what_was_inspected,
    note_findings,
    note_doubts,
)


def assess_case(case: Case, terms: Terms, journal: Journal, steps: Sequence[Step] = STEPS) -> Assessment:
    run = Assessment(case, terms, journal)
    for step in steps:
        step(run)
    return run


def frame_case(case: Case, terms: Terms, journal: Journal) -> Assessment:
    """As far as no event bears on it."""
    return assess_case(case, terms, journal, STEPS[: STEPS.index(set_up)])
