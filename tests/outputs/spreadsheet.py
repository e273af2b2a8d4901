"""A workbook as it is written, and as LibreOffice computes it."""

import io
import shutil
import subprocess

import openpyxl
import pytest

from crackcost.outputs.workbook import estimate_workbook


def opened(results, lang="en", cached=True, **options):
    return openpyxl.load_workbook(io.BytesIO(estimate_workbook(results, lang, **options)), data_only=cached)


def cover(book):
    rows = ([cell for cell in row if cell is not None] for row in book.worksheets[0].iter_rows(values_only=True))
    return {row[0]: row[-1] for row in rows if row}


def on_cover(book, start):
    return next((amount for label, amount in cover(book).items() if label.startswith(start)), None)


def billed(book):
    return on_cover(book, "Total, with tax")


def total(book):
    """As the result tables have it."""
    return on_cover(book, "The estimate, before rounding") or billed(book)


def column(book, name, head):
    """Of the rows that have figures."""
    at = [cell.value for cell in book[name][2]].index(head)
    return [row[at] for row in rows_of(book, name) if any(isinstance(cell, int | float) for cell in row)]


def all_recalculated(books, folder):
    """By name. LibreOffice is slow to start, so it is given them all at once."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    files = {name: folder / f"{at}.xlsx" for at, name in enumerate(books)}
    for name, book in books.items():
        book.save(files[name])  # without the cached values
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(["soffice", *options, "--outdir", folder / "out", *files.values()], check=True, capture_output=True)
    return {name: openpyxl.load_workbook(folder / "out" / file.name, data_only=True) for name, file in files.items()}


def recalculated(book, folder):
    return all_recalculated({"": book}, folder)[""]


def rows_of(book, name, values_only=True):
    """Below the title and the heads, on this sheet and on those that continue it."""
    sheets = [sheet for sheet in book if sheet.title.rstrip(" 0123456789") == name]
    return [row for sheet in sheets for row in sheet.iter_rows(min_row=3, values_only=values_only)]
