"""A workbook as LibreOffice computes it."""

import shutil
import subprocess

import openpyxl
import pytest


def recalculated(book, folder):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book.save(folder / "in.xlsx")  # without the cached values
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        ["soffice", *options, "--outdir", folder / "out", folder / "in.xlsx"], check=True, capture_output=True
    )
    return openpyxl.load_workbook(folder / "out" / "in.xlsx", data_only=True)
