"""A calculation sheet as a PDF."""

from crackcost.outputs.explain.sheet import Sheet
from crackcost.outputs.reports.render import Document, Page, render


def sheet_page(sheet: Sheet) -> Page:
    return Page("explain.html", {"sheet": sheet})


def sheet_document(sheet: Sheet) -> Document:
    return render(*sheet_page(sheet))
