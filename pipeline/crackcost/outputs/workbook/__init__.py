"""estimate.xlsx: a 内訳書 whose amounts and totals are live formulas. docs/workbook.md describes its sheets."""

from crackcost.outputs.workbook.assemble import EXCEL_ROWS, estimate_workbook

WORKBOOK = "estimate.xlsx"

__all__ = ["EXCEL_ROWS", "WORKBOOK", "estimate_workbook"]
