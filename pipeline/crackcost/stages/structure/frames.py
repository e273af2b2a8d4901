"""A case's frame models, chosen once."""

from typing import NamedTuple

from crackcost.case.journal import Journal
from crackcost.case.tables import Case
from crackcost.settings import AnalysisSettings
from crackcost.stages.structure.capacity import Capacity, Details
from crackcost.stages.structure.fishbone import Fishbone, fishbone_of
from crackcost.stages.structure.series_frame import SeriesFrame, series_frame_of


class Frames(NamedTuple):
    series: SeriesFrame  # always there: it has the storeys' own backbones, strengths and yield drifts
    fishbone: Fishbone | None  # None in the `shear` model


def frames_of(case: Case, capacity: Capacity, details: Details, settings: AnalysisSettings, journal: Journal) -> Frames:
    fishbone = fishbone_of(case, capacity, details) if settings.frame_model == "fishbone" else None
    return Frames(series_frame_of(case, capacity.backbone, settings, journal), fishbone)
