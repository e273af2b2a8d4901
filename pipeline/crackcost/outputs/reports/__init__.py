"""The three reports. Each takes a result and returns a document; none writes a file."""

from crackcost.outputs.reports.building import building_report
from crackcost.outputs.reports.comparison import comparison_report, comparison_table
from crackcost.outputs.reports.portfolio import portfolio_report

__all__ = ["building_report", "comparison_report", "comparison_table", "portfolio_report"]
