"""Notices on input that can be right, but is more often a slip that would change the cost."""

import numpy as np

from crackcost.case.columns import combine, group_max, group_sum
from crackcost.case.journal import Journal
from crackcost.case.member_kinds import COLUMN, WALL
from crackcost.case.price_book import PriceBook
from crackcost.case.tables import DIRECTIONS, Case
from crackcost.models import jbdpa
from crackcost.models.arrays import Floats
from crackcost.resources import config
from crackcost.stages.structure.capacity import Capacity


def note_members(case: Case, journal: Journal) -> None:
    members, storeys = case.members, case.storeys
    swapped = (members.is_girder | (members.kind == WALL)) & (members.width_mm > members.depth_mm)
    swapped |= ~members.is_panel & (members.depth_mm > members.length_mm)
    column_mm = group_max(case.member_storey, members.length_mm * (members.kind == COLUMN), len(storeys.storey))
    room_mm = np.fmax(storeys.height_mm, np.where(column_mm > 0, column_mm, np.nan))[case.member_storey]
    # A wall's length is its height: one that is too tall for the storey, but would fit on its side.
    too_tall = members.length_mm > config("limits")["doubtful"]["wall_over_storey"] * room_mm
    swapped |= (members.kind == WALL) & too_tall & (members.depth_mm <= room_mm)
    journal.notice("odd_proportions", members.building[swapped], members.member[swapped])
    upright = members.carries_floor
    pulled = upright & (members.axial_kn < 0)
    journal.notice("axial_tension", members.building[pulled], members.member[pulled])
    level = combine(members.building, members.storey)
    unheld = members.structural & ~np.isin(level, level[upright]) & np.isin(members.building, members.building[upright])
    journal.notice("beams_without_columns", members.building[unheld], members.storey[unheld].astype(str))
    tall = upright & (members.length_mm > storeys.height_mm[case.member_storey])
    journal.notice("taller_than_storey", members.building[tall], members.member[tall])
    high = storeys.height_mm > config("limits")["doubtful"]["height_over_length"] * case.longest_vertical_mm
    journal.notice("storey_too_high", storeys.building[high], storeys.storey[high].astype(str))


def note_weights(case: Case, storey_strength_kn: Floats, journal: Journal) -> None:
    """Weights in tonnes, or an inventory that lists a part of the members, show in the base shear coefficient."""
    storeys = case.storeys
    line = 2 * storeys.building + storeys.direction
    shaken = [2 * case.events.building[motion.event] + motion.direction for motion in case.motions]
    first = np.flatnonzero((storeys.storey == 1) & np.isin(line, shaken))
    weight_kn = group_sum(line, np.nan_to_num(storeys.weight_kn), 2 * len(case.buildings.building))
    coefficient = storey_strength_kn[first] / weight_kn[line[first]]
    least, most = config("limits")["doubtful"]["strength_over_weight"]
    odd = (coefficient < least) | (coefficient > most)
    labels = [f"{DIRECTIONS[storeys.direction[at]]} {value:.2g}" for at, value in zip(first, coefficient, strict=True)]
    journal.notice("odd_base_shear", storeys.building[first[odd]], np.array(labels, object)[odd])


def note_shears(case: Case, shear_kn: Floats, capacity: Capacity, journal: Journal) -> None:
    """By member state."""
    limit_kn = config("limits")["doubtful"]["shear_over_strength"] * capacity.backbone.yield_force
    rows = case.member_states.row[shear_kn - capacity.gravity_shear_kn > limit_kn]
    journal.notice("shear_above_strength", case.members.building[rows], case.members.member[rows])


def note_replacement_cost(case: Case, repair_cost: Floats, prices: PriceBook, journal: Journal) -> None:
    """A figure typed in 千円 or 万円 would make the building look cheap to replace, and become its total."""
    buildings = case.buildings
    usual = prices.rebuild_cost(buildings.floor_area_m2, buildings.use)
    dearest = group_max(case.events.building, repair_cost, len(usual))
    least = np.where(np.isnan(usual), dearest, config("limits")["doubtful"]["replacement_share"] * usual)
    low = np.flatnonzero(buildings.replacement_cost < least)
    amounts = [f"{amount:,.0f} {prices.currency}" for amount in buildings.replacement_cost[low]]
    journal.notice("replacement_cost_low", low, amounts)


def note_survey(case: Case, journal: Journal) -> None:
    if case.survey is None:
        return
    widest_mm = np.fmax(case.survey.flexural_width_mm, case.survey.shear_width_mm)
    by_width = jbdpa.damage_class(widest_mm, widest_mm > 0, np.zeros(1, bool), config("damage")["class_limits_mm"])
    rows = case.member_states.row[case.survey.damage_class < by_width]
    journal.notice("class_below_width", case.members.building[rows], case.members.member[rows])
