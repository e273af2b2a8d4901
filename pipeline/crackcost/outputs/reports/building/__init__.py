"""The report on one building."""

from crackcost.outputs.reports.building.report import building_report
from crackcost.outputs.reports.figures import CLASS_NAMES

__all__ = ["CLASS_NAMES", "building_report"]
