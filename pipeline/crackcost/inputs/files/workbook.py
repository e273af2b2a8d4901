"""A workbook's sheets to grids: merged cells filled, numbers and dates as text."""

import datetime
import io
import re
import zipfile
from typing import Any

from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.grid import Grid, HeaderRule, text_columns
from crackcost.resources import config

# A cell that shows an error, or holds a formula that was never calculated. calamine reads both as empty.
_BROKEN_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>|(?![^>]* t="str")[^>/]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


class Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            megabytes = sum(part.file_size for part in self._archive.infolist()) / 1e6
            limit = config("limits")["workbook_megabytes"]
            if megabytes > limit:
                problem = f"the workbook unpacks to {megabytes:,.0f} MB and the limit is {limit:,} MB. Use CSV."
                raise InputError(Fault(file, problem))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (zipfile.BadZipFile, CalamineError):
            raise self._unreadable() from None
        self.sheets: list[str] = self._book.sheet_names

    def _unreadable(self) -> InputError:
        problem = "this cannot be opened as a workbook. Save it again as .xlsx, without a password."
        return InputError(Fault(self.file, problem))

    def has_header(self, header: HeaderRule, sheet: str) -> bool:
        return header.find(self._rows(sheet))[0] > 1

    def grid(self, header: HeaderRule, sheet: str) -> Grid | None:
        """The grid under the header, or None for an empty sheet."""
        file = f"{self.file} [{sheet}]"
        rows = self._rows(sheet)
        if not any(cell.strip() for row in rows for cell in row):
            return None
        named, at = header.find(rows)
        if not named:
            raise header.missing_error(file)
        return Grid(file, rows[at], text_columns(rows[at + 1 :], len(rows[at])), at + 2)

    def _rows(self, name: str) -> list[list[str]]:
        try:
            sheet = self._book.get_sheet_by_name(name)
            values = sheet.to_python(skip_empty_area=False) if sheet.height else []
            broken = self._broken_cells(name)
        except (CalamineError, zipfile.BadZipFile, etree.XMLSyntaxError):
            raise self._unreadable() from None
        rows = [[_text(value) for value in row] for row in values]
        for row, column in broken:
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = "formula without a value"
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
            for cells in rows[top : bottom + 1]:
                for column in range(left, min(right + 1, len(cells))):
                    cells[column] = rows[top][left]
        return rows

    def _broken_cells(self, sheet: str) -> list[tuple[int, int]]:
        parser = etree.XMLParser(resolve_entities=False)
        try:
            book, links = (
                etree.fromstring(self._archive.read(part), parser)
                for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
            )
            link = book.xpath("string(//*[local-name()='sheet'][@name=$name]/@*[local-name()='id'])", name=sheet)
            target = links.xpath("string(//*[@Id=$link]/@Target)", link=link)
            content = self._archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        except KeyError:
            return []
        return [
            (int(row) - 1, sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1)
            for letters, row in _BROKEN_CELL.findall(content)
        ]


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
