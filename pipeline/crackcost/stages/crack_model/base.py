"""What the stages ask of a crack model. Cracks are counted in lengths of their pattern's longest crack."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from crackcost.case.journal import Journal
from crackcost.case.tables import Members
from crackcost.models import takahashi_nakano
from crackcost.models.arrays import Flags, Floats
from crackcost.settings import CrackSettings
from crackcost.stages.structure.capacity import Capacity, Details, capacity_of
from crackcost.stages.structure.strength import SectionRules
from crackcost.stages.structure.surface import Surface


class LogScatter(NamedTuple):
    """What a model's own error adds to the samples."""

    unloading: float = 0.0
    crack_length: float = 0.0


class CrackModel(ABC):
    section_rules = SectionRules()
    widest_crack_taper = 0.0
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
    def shear_pattern(self, cracks: Floats) -> Floats:
        """The cracks of a member that has cracked in shear, from those that its spacing gives."""

    @abstractmethod
    def shear_onset(self, capacity: Capacity, peak_drift: Floats, given_shear_kn: Floats) -> Floats:
        """The factor on the shear pattern for a member that has not, or has only just, cracked."""

    @abstractmethod
    def shear_count(self, capacity: Capacity, cracks: Floats) -> Floats | float:
        """n_s, the number of widest cracks that the shear opening makes."""

    @abstractmethod
    def shear_width_bound(self, capacity: Capacity, peak_drift: Floats, shear_kn: Floats) -> Callable[[Floats], Floats]:
        """What holds a residual shear width, in mm, to the model's limit."""

    @abstractmethod
    def spalled_share(
        self, surface: Surface, peak_drift: Floats, lesser_share: Floats, is_class_iv: Callable[[], Flags]
    ) -> Floats:
        """The share of the faces that has lost its cover."""
