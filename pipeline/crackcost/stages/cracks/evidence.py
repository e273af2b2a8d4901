"""How far a computed state lies from what the inspectors saw. The model and its terms are ours."""

import numpy as np

from crackcost.case.columns import combine, divide, group_sum
from crackcost.case.tables import Case
from crackcost.models import jbdpa
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.resources import config
from crackcost.stages.cracks.observed import INSPECTED, Observed
from crackcost.stages.cracks.widths import Widths
from crackcost.stages.structure.capacity import Capacity


def severity(widest_mm: Floats, damage_class: Floats) -> Floats:
    """The logarithm of the widest crack. A member that has failed counts with the typical width of its class."""
    typical_mm = np.array(config("damage")["class_widths_mm"])
    classes = np.nan_to_num(damage_class).astype(int)
    width_mm = np.clip(np.nan_to_num(widest_mm), typical_mm[classes] * (classes >= jbdpa.SPALLED), typical_mm[-1])
    return np.log(width_mm + config("damage")["narrowest_found_mm"])


def computed_severity(widths: Widths, drift: Floats, capacity: Capacity) -> Floats:
    failed = np.select(
        [drift >= capacity.crushing_drift, drift >= capacity.strength_loss_drift], [jbdpa.CRUSHED, jbdpa.SPALLED]
    )
    return severity(np.maximum(widths.flexure.largest_mm, widths.shear.largest_mm), failed)


def rows_of_states(case: Case) -> Ints:
    """By member state: one number for all the portions of a row, in one event and direction."""
    states, members = case.member_states, case.members
    return combine(states.event, members.member[states.row], members.direction[states.row])


def weights(case: Case, is_inspected: Flags) -> Floats:
    """By member state: the inverse of a variance. The members of a row share the model's error for that row."""
    log_std, row = config("inspection")["log_std"], rows_of_states(case)
    count = case.members.count[case.member_states.row] * is_inspected
    of_row = group_sum(row, count, len(row))[row]
    return divide(count, of_row * log_std["row"] ** 2 + log_std["member"] ** 2)


def speaks_of_structure(case: Case) -> Flags:
    """By member state. Walls that carry no shear, and joints, say nothing of the frame."""
    return (case.members.carries_load & case.members.is_in_frame)[case.member_states.row]


def log_likelihood(case: Case, observed: Observed, computed: Floats, has_fallen: Flags) -> Floats:
    """By event: of its own inspection, had the shaking left the `computed` severities. 0 without an inspection."""
    event, size = case.member_states.event, len(has_fallen)
    weight = weights(case, observed.source == INSPECTED) * speaks_of_structure(case) * ~case.events.survey_only[event]
    seen = severity(np.fmax(observed.flexural_width_mm, observed.shear_width_mm), observed.damage_class)
    computed = np.where(has_fallen[event], severity(np.zeros(1), np.array([jbdpa.CRUSHED])), computed)
    precision = group_sum(event, weight, size)
    misfit = divide(group_sum(event, weight * (computed - seen), size), precision)
    rules = config("inspection")
    # Whoever looked at a member of a fallen building would hardly have found nothing worse than class III.
    saw_no_failure = group_sum(event, weight * (seen >= severity(np.zeros(1), np.array([jbdpa.SPALLED]))), size) == 0
    overlooked = np.log(rules["overlooked_collapse"]) * (has_fallen & saw_no_failure & (precision > 0))
    squared = misfit**2 * precision / (1 + precision * rules["log_std"]["building"] ** 2)
    seen_members = group_sum(event, case.members.count[case.member_states.row] * (weight > 0), size)
    freedom = rules["degrees_of_freedom"] + seen_members
    return overlooked - (freedom + 1) / 2 * np.log1p(squared / freedom)
