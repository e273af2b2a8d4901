"""One member's calculation sheet, from the values that its run stored."""

from crackcost.outputs.explain.compose import calculation_sheet
from crackcost.outputs.explain.sheet import Sheet

__all__ = ["Sheet", "calculation_sheet"]
