"""Checked input for some buildings: what `inputs` hands to `stages`.

Rows refer to rows of other tables by position. NaN stands for a value that was not given.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crackcost.case.columns import Columns, given_or, group_max, runs
from crackcost.case.member_kinds import have
from crackcost.case.sites import Kind, Site, SiteGroup
from crackcost.errors import Fault
from crackcost.models.arrays import Flags, Floats, Ints

Texts = NDArray[np.object_]

DIRECTIONS = ("x", "y")
BOTH_DIRECTIONS = 2
FINISHES = ("none", "paint", "tile")
USES = ("housing", "school", "office", "hospital", "other")
ERAS = ("to_1971", "to_1981", "from_1982")


class Bars(NamedTuple):
    """The main bars of one face: the outer layer, and all further layers together."""

    outer_count: Floats
    outer_diameter_mm: Floats
    inner_count: Floats
    inner_diameter_mm: Floats
    inner_layers: Floats
    area_mm2: Floats
    plain: Floats


class Mesh(NamedTuple):
    """Hoops, or one direction of a wall's bars."""

    legs: Floats
    diameter_mm: Floats
    bar_area_mm2: Floats
    pitch_mm: Floats
    plain: Floats

    @property
    def area_per_mm(self) -> Floats:
        return self.legs * self.bar_area_mm2 / self.pitch_mm


@dataclass(frozen=True)
class Buildings(Columns):
    building: Texts
    name: Texts
    facility: Texts  # the name without that of the block
    municipality: Texts
    use: Ints
    floor_area_m2: Floats
    replacement_cost: Floats
    priority: Floats
    is_generated: Flags  # its members and storeys, from its ledger row
    is_screening: Flags  # the same, or exported and not yet checked
    year: Floats
    era: Ints  # -1 where it is unknown
    retrofitted: Flags
    latitude: Floats
    longitude: Floats


@dataclass(frozen=True)
class Members(Columns):
    """A row per member and direction, sorted by building, storey and name, with the defaults filled in."""

    building: Ints
    member: Texts
    storey: Ints
    kind: Ints
    direction: Ints
    twin_step: Ints  # rows from here to the same column's other direction: 1, -1, or 0 for none
    count: Floats
    portion: Ints  # from 1, where an inspection has told a row's members apart; else 0
    is_round: Flags
    width_mm: Floats
    depth_mm: Floats
    length_mm: Floats
    shear_span_mm: Floats
    span_is_given: Flags
    structural: Flags  # carries the floors, and rates the building
    secondary: Flags  # a wall that does neither, but carries shear
    end_depth_mm: Floats
    end_length_mm: Floats
    boundary_width_mm: Floats
    boundary_depth_mm: Floats
    flange_length_mm: Floats  # NaN where it is not given
    opening_length_mm: Floats
    opening_height_mm: Floats
    wing_length_mm: Floats
    wing_thickness_mm: Floats
    slab_bars_mm2: Floats
    fc_mpa: Floats
    fy_mpa: Floats
    hoop_fy_mpa: Floats
    cover_mm: Floats
    tension_bars: Bars
    bundled: Flags
    total_bars: Floats
    hoops: Mesh
    vertical_bars: Mesh
    axial_kn: Floats
    gravity_shear_kn: Floats
    faces: Floats
    finish: Ints
    crack_angle_deg: Floats
    flexural_share: Floats
    neutral_axis_mm: Floats
    flexural_spacing_mm: Floats
    shear_spacing_mm: Floats
    cracked_fraction: Floats
    x_mm: Floats
    y_mm: Floats
    grid: Texts

    @property
    def is_vertical(self) -> Flags:
        return have("is_vertical", self.kind)

    @property
    def is_girder(self) -> Flags:
        return have("is_girder", self.kind)

    @property
    def is_in_frame(self) -> Flags:
        """It takes a part of its storey's drift."""
        return self.is_vertical | self.is_girder

    @property
    def carries_floor(self) -> Flags:
        return self.is_vertical & self.structural

    @property
    def carries_load(self) -> Flags:
        return self.structural | self.secondary

    @property
    def overall_depth_mm(self) -> Floats:
        return self.depth_mm + self.wing_length_mm

    @property
    def overall_end_depth_mm(self) -> Floats:
        return self.end_depth_mm + self.wing_length_mm

    @property
    def is_panel(self) -> Flags:
        return have("is_panel", self.kind)


@dataclass(frozen=True)
class Storeys(Columns):
    """A row per storey and direction that has members or a drift, sorted by building."""

    building: Ints
    storey: Ints
    direction: Ints
    name: Texts  # empty unless the building has a basement, a floor G or a penthouse
    height_mm: Floats
    weight_kn: Floats
    cracking_shear_kn: Floats
    cracking_drift: Floats
    yield_shear_kn: Floats
    yield_drift: Floats
    post_yield_ratio: Floats
    overstrength: Floats  # of the whole building when it is shaken, over that of its members
    vs30_ms: Floats  # these three are the building's too, and NaN for one on a fixed base
    plan_x_mm: Floats
    plan_y_mm: Floats


@dataclass(frozen=True)
class Events(Columns):
    """A row per building, scenario and event; a scenario's events stand together, in order."""

    building: Ints
    group: Texts  # empty for a scenario of none
    scenario: Texts
    event: Texts
    position: Ints  # in the scenario, from 0
    repaired_before: Flags
    survey_only: Flags

    @property
    def carries_damage(self) -> Flags:
        return (self.position > 0) & ~self.repaired_before

    @property
    def is_paid(self) -> Flags:
        """The state after it is repaired: it is its scenario's last, or the next event finds a repaired building."""
        return np.append(~self.carries_damage[1:], True)

    def labels(self, which: Ints) -> list[str]:
        return [f"{self.scenario[at]} / {self.event[at]}" for at in which.tolist()]


@dataclass(frozen=True)
class States:
    """Every event paired with every row (member or storey) of its building."""

    event: Ints
    row: Ints
    event_start: Ints
    shift: Ints  # by event: state = shift[event] + row
    previous: Ints  # the state whose damage this one takes over, or -1
    position: Ints

    @classmethod
    def of(cls, events: Events, row_building: Ints) -> States:
        first = np.searchsorted(row_building, events.building)
        sizes = np.searchsorted(row_building, events.building, side="right") - first
        event = np.repeat(np.arange(len(sizes)), sizes)
        start = np.cumsum(sizes) - sizes
        previous = np.where(events.carries_damage[event], np.arange(len(event)) - sizes[event], -1)
        return cls(event, runs(first, sizes), start, start - first, previous, events.position[event])

    def __len__(self) -> int:
        return len(self.event)

    def index(self, event: Ints, row: Ints) -> Ints:
        return self.shift[event] + row

    @cached_property
    def steps(self) -> list[tuple[Ints, Ints]]:
        """(states, the states before them) for each later event in turn, to carry damage forward."""
        later = np.flatnonzero(self.previous >= 0)
        later = later[np.argsort(self.position[later], kind="stable")]
        groups = np.split(later, np.flatnonzero(np.diff(self.position[later])) + 1)
        return [(group, self.previous[group]) for group in groups if len(group)]


@dataclass(frozen=True)
class Drifts(Columns):
    """What one event did, by state."""

    peak_drift: Floats
    residual_drift: Floats
    unloading_drift: Floats
    peak_shear_kn: Floats
    peak_acceleration_g: Floats  # of the floor above a storey
    lesser_drift: Floats  # of the end of a column that turns less; NaN where the ends are alike
    base_acceleration_g: Floats  # of the floor that a storey stands on

    @classmethod
    def empty(cls, size: int) -> Drifts:
        return cls(*np.full((len(fields(cls)), size), np.nan))


@dataclass(frozen=True)
class Survey(Columns):
    """What was seen, by member state."""

    flexural_width_mm: Floats
    shear_width_mm: Floats
    damage_class: Floats
    residual_drift: Floats
    crack_length_m: Floats  # of one member; half on each row of a column measured as a whole
    spalled_area_m2: Floats  # of one whole member
    taken_as_uncracked: Floats  # 1 for the members of a logged row on which no crack is logged


@dataclass(frozen=True)
class CrackLog(Columns):
    """A row per measured crack of one member; a column measured as a whole has half of it on each of its rows."""

    state: Ints
    width_mm: Floats
    length_m: Floats
    in_shear: Floats  # 1, 0, or NaN


class Sighting(NamedTuple):
    """A row of the survey or of the crack log, kept for the documents."""

    event: int
    table: str
    member: str
    storey: int
    direction: str
    members: int
    damage_class: float
    width_mm: float
    length_m: float
    spalled_area_m2: float
    place: str
    photo: str
    note: str


class LookedUp(NamedTuple):
    """Of a run that is read off a loss curve. Its storeys' drifts are among the case's given ones."""

    period_s: float
    status: int


class Motion(NamedTuple):
    """A record for one event and direction. `origin` is its row, for faults that only the analysis finds."""

    event: int
    direction: int
    file: str
    acceleration_gal: Floats
    dt_s: float
    factor: float  # with the polarity; to be scaled further if there is a target ductility
    target_ductility: float | None
    origin: Fault
    overstrength: float = 1.0
    looked_up: LookedUp | None = None


@dataclass(frozen=True)
class History:
    """A response history that came as input, kept for the comparison report."""

    storey_state: int
    time_s: Floats
    drift: Floats
    shear_kn: Floats | None = None


@dataclass(frozen=True)
class Case:
    buildings: Buildings
    members: Members
    storeys: Storeys
    member_storey: Ints  # each member's row in `storeys`
    events: Events
    member_states: States
    storey_states: States
    member_drifts: Drifts
    storey_drifts: Drifts
    survey: Survey | None  # there, if empty, whenever a crack log is
    crack_log: CrackLog | None
    sightings: list[Sighting]
    motions: list[Motion]
    histories: list[History]
    sites: list[tuple[int, Site]]  # with the building
    site_groups: list[SiteGroup]
    kinds: list[Kind | None]  # by building: of one that is just what its ledger row generates

    @classmethod
    def before_events(cls, buildings: Buildings, members: Members, storeys: Storeys, member_storey: Ints) -> Case:
        numbers, texts, flags = np.zeros(0, int), np.zeros(0, object), np.zeros(0, bool)
        events = Events(numbers, texts, texts, texts, numbers, flags, flags)
        states, drifts = States.of(events, numbers), Drifts.empty(0)
        return cls(
            buildings=buildings,
            members=members,
            storeys=storeys,
            member_storey=member_storey,
            events=events,
            member_states=states,
            storey_states=states,
            member_drifts=drifts,
            storey_drifts=drifts,
            survey=None,
            crack_log=None,
            sightings=[],
            motions=[],
            histories=[],
            sites=[],
            site_groups=[],
            kinds=[None] * len(buildings.building),
        )

    def with_events(self, events: Events) -> Case:
        """The same buildings under these events, of which nothing is known yet."""
        member_states, storey_states = (
            States.of(events, self.members.building),
            States.of(events, self.storeys.building),
        )
        return replace(
            Case.before_events(self.buildings, self.members, self.storeys, self.member_storey),
            events=events,
            member_states=member_states,
            storey_states=storey_states,
            member_drifts=Drifts.empty(len(member_states)),
            storey_drifts=Drifts.empty(len(storey_states)),
        )

    @cached_property
    def longest_vertical_mm(self) -> Floats:
        """By storey: its longest column or wall, or NaN."""
        vertical = self.members.carries_floor
        size = len(self.storeys.storey)
        return group_max(self.member_storey[vertical], self.members.length_mm[vertical], size, np.nan)

    @cached_property
    def storey_heights_mm(self) -> Floats:
        """Without a storey height, the longest column or wall stands for it."""
        return given_or(self.storeys.height_mm, self.longest_vertical_mm)

    @cached_property
    def overstrength(self) -> Floats:
        """By building; 1 unless it states one."""
        return given_or(
            group_max(self.storeys.building, self.storeys.overstrength, len(self.buildings.building), np.nan), 1
        )

    @cached_property
    def storey_state(self) -> Ints:
        """For each member state, the state of its storey."""
        return self.storey_states.index(self.member_states.event, self.member_storey[self.member_states.row])
