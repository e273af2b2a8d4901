"""A frame of springs in one direction, shaken by one record and then left to come to rest."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crackcost.dynamics import OK, STATUSES, spring
from crackcost.dynamics import fishbone_steps as stepping
from crackcost.dynamics.shear_building import GRAVITY_MM_S2, Analysis, Shaking
from crackcost.models import takeda
from crackcost.models.arrays import Floats, Ints

STEPS_PER_PERIOD = 100
_SHORTEST_PERIOD_S = 0.25  # a stiffer frame mostly follows the ground, and needs no shorter steps
_REST_S, _REST_PERIODS = 5.0, 10
_SETTLING_ROUNDS, _SETTLED_DRIFT = 40, 1e-8
_MOST_SPRING_STEPS = 3e9
_LEAST_HARDENING = 1e-4  # of the initial stiffness, so that a joint of yielded springs has one answer


class StrengthLoss(NamedTuple):
    """By spring: its force falls in a straight line with its largest deformation, down to a share of it."""

    start: Floats
    rate: Floats
    least_share: Floats


@dataclass(frozen=True)
class SpringFrame:
    """The unknowns are rotations and each floor's sway in mm, storey by storey, a sway being its storey's last.

    A gauge's deformation is its four `terms` times the unknowns at its `places`, which do not fall. The first
    gauges are the springs, with forces in kN mm; the last are the storey drifts, lowest first.
    """

    height_mm: Floats
    weight_kn: Floats
    sways: Ints
    places: Ints
    terms: Floats
    backbone: takeda.Backbone
    post_yield_ratio: Floats
    strength_loss: StrengthLoss
    cycle_wear: tuple[float, float] = (0, 1)  # the springs' CYCLE_SHIFT and CYCLE_EXPONENT

    def softened(self, stiffness_share: Floats) -> "SpringFrame":
        """With each spring's stiffness times this share, up to yield."""
        backbone = self.backbone._replace(
            cracking_drift=self.backbone.cracking_drift / stiffness_share,
            yield_drift=self.backbone.yield_drift / stiffness_share,
        )
        loss = self.strength_loss._replace(start=np.maximum(self.strength_loss.start, backbone.yield_drift))
        return replace(self, backbone=backbone, strength_loss=loss)

    @cached_property
    def periods_s(self) -> Floats:
        """On the initial stiffness, longest first."""
        count = len(self.post_yield_ratio)
        deformation = np.zeros((count, self.sways[-1] + 1))
        np.add.at(deformation, (np.arange(count)[:, None], self.places[:count]), self.terms[:count])
        stiffness = deformation.T * (self.backbone.cracking_force / self.backbone.cracking_drift) @ deformation
        flexibility = np.linalg.inv(stiffness)[np.ix_(self.sways, self.sways)]
        root_mass = np.sqrt(self.weight_kn / GRAVITY_MM_S2)
        return 2 * np.pi * np.sqrt(np.linalg.eigvalsh(root_mass[:, None] * flexibility * root_mass).clip(0))[::-1]

    @cached_property
    def bandwidth(self) -> int:
        return int(
            max(np.ptp(self.places[: len(self.post_yield_ratio)], axis=1).max(), np.diff(self.sways).max(initial=0))
        )

    @cached_property
    def undamaged(self) -> "FrameState":
        crack_f, crack_d, yield_f, yield_d = self.backbone
        hardening = takeda.post_yield_stiffness(self.backbone, np.maximum(self.post_yield_ratio, _LEAST_HARDENING))
        springs = spring.new_springs(crack_d, crack_f, yield_d, yield_f, hardening * crack_d / crack_f)
        springs[:, [spring.CYCLE_SHIFT, spring.CYCLE_EXPONENT]] = self.cycle_wear
        return FrameState(springs, np.array([np.ones(len(springs)), *self.strength_loss]), np.zeros(len(self.terms)))


class FrameState(NamedTuple):
    springs: Floats
    wear: Floats
    deformation: Floats  # by gauge


class FrameShaking(NamedTuple):
    storeys: Shaking
    state: FrameState
    peak_deformation: Floats  # by gauge


def shake(
    frame: SpringFrame,
    acceleration_gal: Floats,
    dt_s: float,
    analysis: Analysis,
    state: FrameState | None = None,
    keep_history: bool = False,
) -> FrameShaking:
    """`state` is that of an earlier shaking, or None for the undamaged frame."""
    height, period_s, storeys = frame.height_mm, float(frame.periods_s[0]), len(frame.height_mm)
    substeps = math.ceil(
        math.ceil(dt_s / max(period_s, _SHORTEST_PERIOD_S) * STEPS_PER_PERIOD - 1e-9) * analysis.refinement
    )
    rest_points = math.ceil(max(_REST_S, _REST_PERIODS * period_s) / dt_s)
    steps = (len(acceleration_gal) + rest_points - 1) * substeps
    if steps * len(frame.post_yield_ratio) > _MOST_SPRING_STEPS or rest_points > 1e7:
        raise ValueError(
            f"the building's period is {period_s:.2g} s, which would take {steps:,} steps. "
            "Check the storey weights and the members' sizes, and their units."
        )
    springs, wear, start = (values.copy() for values in state or frame.undamaged)
    gauges, motion = np.array([start] * 3), np.zeros((3, storeys))
    motion[stepping.SWAY] = np.cumsum(start[-storeys:] * height)
    leaning = np.cumsum(frame.weight_kn[::-1])[::-1] / height * analysis.p_delta
    floors = np.array([frame.weight_kn / GRAVITY_MM_S2, leaning, height])
    system = (springs, wear, frame.places, frame.terms, frame.sways, floors, motion, gauges, frame.bandwidth)
    every = math.ceil(steps / analysis.history_points)
    history = np.zeros((math.ceil(steps / every) * keep_history, 2, storeys))
    omega = 2 * np.pi / period_s
    damping_s, limit = 2 * analysis.damping_ratio / omega, analysis.collapse_drift
    ground = np.concatenate([10.0 * acceleration_gal, np.zeros(rest_points)])
    status, steps = stepping.integrate(
        *system, ground, substeps, dt_s / substeps, damping_s, 0.0, limit, history, every
    )
    history = history[: math.ceil(steps / every)]
    # What still swings after the rest is damped out, so that the offset is static however light the damping.
    for _ in range(_SETTLING_ROUNDS):
        if status != OK:
            break
        before = gauges[stepping.NOW].copy()
        status, more = stepping.integrate(
            *system, np.zeros(41), 1, period_s / 8, damping_s, omega, limit, history[:0], 1
        )
        steps += more
        if np.abs(gauges[stepping.NOW] - before).max() < _SETTLED_DRIFT:
            break
    now, largest, smallest = gauges
    of_storeys = Shaking(
        *(STATUSES[status], largest[-storeys:], smallest[-storeys:], now[-storeys:], springs, steps),
        (np.arange(len(history)) * every + 1) * dt_s / substeps,
        history[:, 0],
        history[:, 1],
        motion[stepping.PEAK_ACCELERATION] / GRAVITY_MM_S2,
    )
    return FrameShaking(of_storeys, FrameState(springs, wear, now), np.maximum(largest, -smallest))
