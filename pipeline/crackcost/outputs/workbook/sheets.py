"""Ruled tables that print on A4, and continue on a further sheet when one is full."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from crackcost.outputs.workbook.styles import Styles
from crackcost.outputs.workbook.words import Words

_HEAD_ROWS = 2
_LONGEST_TEXT, _LONGEST_FOOTER, _MOST_BREAKS = 32_767, 40, 1000
_LINE_PT, _PADDING_PT, _TALLEST_PT, _CHARACTER_PT = 13, 4, 409, 5.4
_A4, _PRINTED_WIDTH_PT, _PRINTED_HEIGHT_PT = 9, 770, 495  # landscape, inside the margins and with some to spare
_WRAPPED = ("text", "indented", "word")


class Formula(NamedTuple):
    text: str
    value: float  # shown by programs that do not recalculate


class Styled(NamedTuple):
    """A cell that differs from its column or its row."""

    content: Any
    kind: str = ""
    look: str = ""


class Column(NamedTuple):
    head: str
    width: float
    kind: str = "text"


def added(parts: Iterable[Formula]) -> Formula:
    parts = list(parts)
    return Formula("+".join(part.text for part in parts) or "0", math.fsum(part.value for part in parts))


@lru_cache(4096)
def height_pt(text: str, width: float) -> float:
    """Of a row that shows all this text. Excel does not fit a row to merged cells by itself."""
    lines = 0
    for line in text.split("\n"):
        length = sum(2 if unicodedata.east_asian_width(letter) in "WFA" else 1.05 for letter in line)
        # Wrapping leaves the end of each line empty.
        lines += 1 if length <= width - 1 else math.ceil(length / max(width - 4, width * 0.7))
    return min(lines * _LINE_PT + _PADDING_PT, _TALLEST_PT)


def write(sheet: Any, row: int, column: int, content: Any, style: Any) -> None:
    """Text is always written as text."""
    if type(content) is Formula:
        sheet.write_formula(row, column, content.text, style, content.value)
    elif isinstance(content, str) and content:
        # XlsxWriter takes text between these tags for its own markup.
        is_markup = content.startswith("<r>") and content.endswith("</r>")
        sheet.write_string(row, column, (" " * is_markup + content)[:_LONGEST_TEXT], style)
    elif content is None or content == "" or content != content:
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, content, style)


class _QuickSheet(Worksheet):
    """Spares XlsxWriter work that takes most of a large book's time. What it writes is the same."""

    def _prepare_formula(self, formula: str, *args: Any, **options: Any) -> str:
        """We use no function newer than Excel 2007, so there is none to search for."""
        return formula

    def _escape_attributes(self, attribute: Any) -> Any:
        """XlsxWriter tells a number by catching an exception, once for every cell."""
        return super()._escape_attributes(attribute) if isinstance(attribute, str) else attribute


@dataclass(frozen=True)
class Book:
    """What all sheets share."""

    file: Any
    say: Words
    styles: Styles
    rows_per_sheet: int
    subject: str
    mark: str  # at the foot of every page

    def add_sheet(self, name: str, widths: Sequence[float], landscape: bool = False) -> Any:
        sheet = self.file.add_worksheet(name, _QuickSheet)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        sheet.set_paper(_A4)
        if landscape:
            sheet.set_landscape()
        sheet.set_margins(0.5, 0.5, 0.55, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.center_horizontally()
        sheet.hide_gridlines(2)
        subject = "".join(filter(str.isprintable, self.subject.replace("\u3000", " ")))
        subject = subject[:_LONGEST_FOOTER] + "…" * (len(subject) > _LONGEST_FOOTER)
        # & starts a code in a footer, and XlsxWriter reads &[ as one even when it is doubled.
        subject = subject.replace("&[", "& [").replace("&", "&&")
        sheet.set_footer(f"&L&8 {subject}&C&8&P / &N&R&8 {self.mark}")
        return sheet


class Table:
    """`aside` are working columns to the right of what is printed; `above` are cells over their heads."""

    def __init__(
        self,
        book: Book,
        key: str,
        columns: Sequence[Column],
        aside: Sequence[Column] = (),
        above: Sequence[Any] = (),
    ) -> None:
        self._book, self._key, self._above = book, key, above
        self._columns, self._printed = [*columns, *aside], len(columns)
        self._width = sum(column.width for column in columns)
        self._page_pt = _PRINTED_HEIGHT_PT * max(1, self._width * _CHARACTER_PT / _PRINTED_WIDTH_PT)
        self._styles: dict[str, list[Any]] = {}
        self._full: list[tuple[Any, int]] = []  # each earlier sheet, with its last row
        self._open()

    def _open(self) -> None:
        say, styles = self._book.say, self._book.styles
        name = say(f"sheet_{self._key}") + (f" {len(self._full) + 1}" if self._full else "")
        self.sheet = self._book.add_sheet(name, [column.width for column in self._columns], landscape=True)
        self.sheet.freeze_panes(_HEAD_ROWS, 0)
        self.sheet.repeat_rows(0, _HEAD_ROWS - 1)
        self.sheet.set_row(0, 26)
        write(self.sheet, 0, 0, say(f"title_{self._key}", say.currency), styles("line", "title"))
        for at, cell in enumerate(self._above, self._printed):
            write(self.sheet, 0, at, cell.content, styles(cell.kind, "aside"))
        heads_pt = max(height_pt(column.head, column.width) for column in self._columns)
        self.sheet.set_row(1, heads_pt)
        for at, column in enumerate(self._columns):
            write(self.sheet, 1, at, column.head, styles("word", "head" if at < self._printed else "aside"))
        self.row, self._heads_pt, self._filled_pt = _HEAD_ROWS, 26 + heads_pt, 26 + heads_pt
        self._breaks: list[int] = []

    def close(self) -> None:
        if self.row == _HEAD_ROWS:
            self.note(self._book.say("nothing"))
        self.sheet.print_area(0, 0, self.row - 1, self._printed - 1)
        self.sheet.set_h_pagebreaks(self._breaks[:_MOST_BREAKS])

    def next_row(self) -> int:
        """The number of the row that is added next, for formulas that refer to their own row."""
        if self.row >= self._book.rows_per_sheet:
            self.close()
            self._full.append((self.sheet, self.row))
            self._open()
        return self.row + 1

    def keep_together(self, rows: int) -> None:
        """Start a new page, unless this many rows still fit on this one."""
        self._make_room(rows * (_LINE_PT + _PADDING_PT))

    def _make_room(self, needed_pt: float) -> None:
        if self._filled_pt + needed_pt > self._page_pt and self._filled_pt > self._heads_pt:
            self._breaks.append(self.row)
            self._filled_pt = self._heads_pt

    def _advance(self, row_pt: float) -> None:
        self.sheet.set_row(self.row, row_pt)
        self._filled_pt += row_pt
        self.row += 1

    def add(self, cells: Sequence[Any], look: str = "") -> None:
        self.next_row()
        styles, row_pt = self._book.styles, float(_LINE_PT + _PADDING_PT)
        if look not in self._styles:
            looks = [look] * self._printed + ["aside"] * (len(self._columns) - self._printed)
            self._styles[look] = [styles(column.kind, each) for column, each in zip(self._columns, looks, strict=True)]
        cells = [*cells, *[None] * (self._printed - len(cells))]
        for at, (content, column, style) in enumerate(zip(cells, self._columns, self._styles[look], strict=False)):
            if type(content) is Styled:
                style, content = styles(content.kind or column.kind, content.look or look), content.content
            elif content is None and at >= self._printed:
                continue
            is_long = isinstance(content, str) and (2 * len(content) > column.width - 2 or "\n" in content)
            if is_long and column.kind in _WRAPPED:
                row_pt = max(row_pt, height_pt(content, column.width - 1))
            write(self.sheet, self.row, at, content, style)
        self._make_room(row_pt)
        self._advance(row_pt)

    def heading(self, text: str) -> None:
        self.keep_together(3)
        self._across(text, "heading")

    def note(self, text: str) -> None:
        """It starts no page, since it would be alone there."""
        self._across(text, "bare")

    def alert(self, text: str) -> None:
        self._across(text, "alert")

    def _across(self, text: str, look: str) -> None:
        self.next_row()
        style = self._book.styles("text", look)
        self.sheet.merge_range(self.row, 0, self.row, self._printed - 1, "", style)
        write(self.sheet, self.row, 0, text, style)
        self._advance(height_pt(text, self._width))

    def cell(self, column: int, value: float) -> Formula:
        """A reference to the row that was added last."""
        return Formula(f"'{self.sheet.name}'!${xl_col_to_name(column)}${self.row}", value)

    def mark(self) -> tuple[int, int]:
        """Where the next row goes."""
        row = self.next_row()
        return len(self._full), row

    def _spans(self, since: tuple[int, int]) -> list[tuple[Any, int, int]]:
        """Each sheet from a mark to the last row, with its first and last row."""
        sheets = [*self._full, (self.sheet, self.row)][since[0] :]
        spans = [(sheet, _HEAD_ROWS + 1 if at else since[1], last) for at, (sheet, last) in enumerate(sheets)]
        return [(sheet, first, last) for sheet, first, last in spans if last >= first]

    def ranges(self, column: int, since: tuple[int, int]) -> list[str]:
        letter = xl_col_to_name(column)
        return [f"'{sheet.name}'!${letter}${first}:${letter}${last}" for sheet, first, last in self._spans(since)]

    def validate(self, column: int, since: tuple[int, int], rule: dict[str, Any]) -> None:
        for sheet, first, last in self._spans(since):
            sheet.data_validation(first - 1, column, last - 1, column, rule)

    def sum(self, column: int, since: tuple[int, int], value: float) -> Formula:
        return Formula("+".join(f"SUM({cells})" for cells in self.ranges(column, since)) or "0", value)
