"""The report on all the buildings of a study, with or without a budget."""

from crackcost.outputs.reports.portfolio.report import portfolio_report

__all__ = ["portfolio_report"]
