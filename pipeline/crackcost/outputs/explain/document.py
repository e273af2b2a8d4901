"""A calculation sheet as a PDF."""

from crackcost.outputs.explain.sheet import Sheet
from crackcost.outputs.reports.render import Document, render


def sheet_document(sheet: Sheet) -> Document:
    return render("explain.html", {"sheet": sheet})
