"""What the stages ask of a crack model. Cracks are counted in lengths of their pattern's longest crack."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crackcost.case.journal import Journal
from crackcost.case.tables import Members
from crackcost.models import jbdpa, takahashi_nakano
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config
from crackcost.settings import CrackSettings
from crackcost.stages.structure.capacity import Capacity, Details, capacity_of
from crackcost.stages.structure.strength import SectionRules


class LogScatter(NamedTuple):
    """What a model's own error adds to the samples."""

    unloading: float = 0.0
    crack_length: float = 0.0
    failure_drift: float = 0.0


class Ruin(NamedTuple):
    """Damage beyond cracks, as shares of the member."""

    spalled: Floats  # of the area that can spall
    hinges: Floats | float = 0.0  # of the hinges, to be recast with new bars
    shored: Floats | float = 0.0
    opened_up: Floats | float = 0.0  # of the ceiling around it
    class_iv_ratio: Floats | float = 0.0  # 1 where class IV begins


class Grading(NamedTuple):
    """Of a row of alike members."""

    damage_class: Ints  # of the worst of them
    capacity_share: Floats  # their mean factor on the strength


def graded_exactly(capacity: Capacity, classes: Ints) -> Grading:
    """Every member of a row in its class."""
    damage = config("damage")
    factors = np.array(damage["ductile_capacity"] + damage["brittle_capacity"], capacity.length_mm.dtype)
    return Grading(classes, factors[classes + np.int8(jbdpa.CRUSHED + 1) * capacity.fails_in_shear])


class CrackModel(ABC):
    section_rules = SectionRules()
    widest_crack_taper = 0.0
    bills_gravity_cracks = True
    widths_follow_eq_6 = True  # so that a survey can be read backwards by it alone
    repairs_hinges = False
    releases_shrinkage = False  # into the cracks of a secondary wall
    cracks_close_again = True  # when a later event leaves less residual drift
    log_scatter = LogScatter()

    def __init__(self, settings: CrackSettings) -> None:
        self.settings = settings

    @property
    def largest_over_mean(self) -> tuple[float, float]:
        """For flexural and for shear cracks."""
        return takahashi_nakano.LARGEST_OVER_MEAN, takahashi_nakano.LARGEST_OVER_MEAN * self.settings.kappa_w

    def capacity(self, members: Members, journal: Journal) -> tuple[Capacity, Details]:
        return capacity_of(members, self.settings, self.section_rules, journal)

    @abstractmethod
    def unloading_drift(self, capacity: Capacity, peak_drift: Floats) -> Floats:
        """R0, the drift left on unloading from the peak."""

    @abstractmethod
    def formed_share(self, peak_drift: Floats) -> Floats | float:
        """The share of a full pattern that has formed."""

    @abstractmethod
    def flexural_cracks(
        self, capacity: Capacity, peak_drift: Floats, force_kn: Floats, formed: Floats | float
    ) -> Floats: ...

    @abstractmethod
    def shear_pattern(self, capacity: Capacity, formed: Floats | float) -> Floats:
        """The cracks of a member that has cracked in shear, of which this share has formed."""

    @abstractmethod
    def shear_onset(self, capacity: Capacity, peak_drift: Floats, given_shear_kn: Floats) -> Floats:
        """The factor on the shear pattern for a member that has not, or has only just, cracked."""

    def widths_per_drift_mm(self, capacity: Capacity, peak_drift: Floats, onset: Floats) -> tuple[Floats, Floats]:
        """The largest flexural and shear widths, per unit of drift left: eq. 6."""
        share, settings = capacity.flexural_share, self.settings
        return (
            takahashi_nakano.flexural_width_mm(share, capacity.flexural_crack_mm, settings.n_f),
            takahashi_nakano.shear_width_mm(1 - share, capacity.length_mm, capacity.cos_angle, settings.n_s),
        )

    @abstractmethod
    def open_share(self, capacity: Capacity, peak_drift: Floats) -> Floats | float:
        """Of the widths on unloading, the least that stays open at rest."""

    @abstractmethod
    def shear_width_bound(self, capacity: Capacity, peak_drift: Floats, shear_kn: Floats) -> Callable[[Floats], Floats]:
        """What holds a residual shear width, in mm, to the model's limit."""

    @abstractmethod
    def grading(self, capacity: Capacity, drift: Floats, widest_mm: Floats, by_width: Ints) -> Grading:
        """At this drift, for members that their widths alone would put in these classes."""

    @abstractmethod
    def ruin(self, capacity: Capacity, drift: Floats, lesser_share: Floats, widest_mm: Floats) -> Ruin: ...

    @abstractmethod
    def seen_ruin(self, capacity: Capacity, drift: Floats, lesser_share: Floats, classes: Ints) -> Ruin:
        """For members that were seen to be in these classes, which imply this drift."""
