"""The soil under one direction of a building: its springs and dashpots, and the motion that it passes on."""

from dataclasses import dataclass, replace

import numpy as np

from crackcost.case.tables import Storeys
from crackcost.dynamics.fishbone import Foundation, SpringFrame
from crackcost.dynamics.shear_building import GRAVITY_MM_S2
from crackcost.models import foundation
from crackcost.models.arrays import Floats
from crackcost.resources import config

_TO_MM = np.array([1e-3, 1e3])  # of a sway's and a rocking's stiffness or dashpot, from m


@dataclass(frozen=True)
class Footing:
    """The plan, as so many equal blocks. Its sides are a block's, along the shaking and across it."""

    soil: foundation.Soil
    along_m: float
    across_m: float
    blocks: float  # not a whole number, so that a slightly longer building behaves much the same

    def input_motion(self, free_field_gal: Floats, dt_s: float) -> Floats:
        loss = config("soil")["input_loss"]
        crossing_s = min(max(self.along_m, self.across_m) / self.soil.velocity_ms, loss["longest_crossing_s"])
        return foundation.input_motion(free_field_gal, dt_s, crossing_s, loss["least_gain"])

    def under(self, frame: SpringFrame, overstrength: float) -> SpringFrame:
        """The frame on this footing. Its weights have been divided by `overstrength`, and so is the soil."""
        sizes, plan = config("soil")["foundation"], (self.soil, self.along_m, self.across_m)
        factor = _TO_MM * self.blocks / overstrength
        depth_m = sizes["embedment_share"] * frame.height_mm.sum() / 1000
        stiffness = factor * [foundation.sway_stiffness_kn_m(*plan), foundation.rocking_stiffness_knm(*plan, depth_m)]
        own_kn = sizes["mass_floors"] * frame.weight_kn[0]
        # The floors tilt with the foundation.
        rotary_kn_mm2 = (own_kn + frame.weight_kn.sum()) * (1000 * self.along_m) ** 2 / 12
        undamped = Foundation(np.array([own_kn, rotary_kn_mm2]) / GRAVITY_MM_S2, stiffness, np.zeros(2))
        omega = 2 * np.pi / frame.period_on_s(undamped)
        radiation = factor * [foundation.sway_dashpot_kns_m(*plan), foundation.rocking_dashpot_knms(*plan, omega)]
        in_the_soil = 2 * config("soil")["soil"]["damping_ratio"] / omega * stiffness
        return replace(frame, foundation=undamped._replace(dashpot=radiation + in_the_soil))


def footing_of(storeys: Storeys, row: int) -> Footing | None:
    """Under the building and direction of this row of `storeys`; None for a fixed base."""
    if np.isnan(storeys.vs30_ms[row]):
        return None
    usual, longest_m = config("soil")["soil"], config("soil")["foundation"]["longest_block_m"]
    soil = foundation.Soil(
        usual["velocity_share"] * float(storeys.vs30_ms[row]), usual["density_t_m3"], usual["poisson_ratio"]
    )
    plan_m = np.roll([storeys.plan_x_mm[row], storeys.plan_y_mm[row]], storeys.direction[row]) / 1000
    block_m = np.minimum(plan_m, longest_m)
    return Footing(soil, float(block_m[0]), float(block_m[1]), float(np.prod(plan_m / block_m)))
