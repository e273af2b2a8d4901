"""What a sheet's XML says beyond its values: formats, formulas without a value, and what is hidden or struck out."""

import io
import re
from dataclasses import dataclass, field

from lxml import etree

_PER_CENT_FORMATS = ("9", "10")  # built in
_LITERAL = r'"[^"]*"|\\.'
# Text that a format puts around a number, and without which the number would mean something else.
_PREFIX = re.compile(r"1\s*[/／]|B|地下|PH")
_SUFFIX = re.compile(
    r"[%％‰]|mrad|[cm]?m|in|ft|[kM]?N|tf?|kips?|psi|ksi|kgf/cm[2²]|[千万億]円?|百万円|坪|gal|g|未満|以[上下]"
)


@dataclass(frozen=True)
class Style:
    prefix: str = ""
    suffix: str = ""
    factor: int = 1
    is_struck: bool = False

    def shown(self, number: float) -> str:
        return f"{self.prefix}{number * self.factor:.15g}{self.suffix}"


@dataclass
class Markup:
    """Rows and columns count from 0."""

    formatted: dict[tuple[int, int], Style] = field(default_factory=dict)
    without_value: list[tuple[int, int]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)
    cells: int = 0
    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)


def read_styles(root: etree._Element) -> list[Style]:
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    codes = dict.fromkeys(_PER_CENT_FORMATS, "0%") | codes
    struck = {
        str(at)
        for at, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))
    }
    return [
        Style(*_around_number(codes.get(each.get("numFmtId"), "")), each.get("fontId") in struck)
        for each in root.iterfind("{*}cellXfs/{*}xf")
    ]


def _around_number(code: str) -> tuple[str, str, int]:
    code = re.sub(r"\[[^\]]*\]|[_*].", "", code.partition(";")[0])
    bare = re.sub(_LITERAL, lambda found: " " * len(found[0]), code)
    if "%" in bare:
        return "", "%", 100
    digits = re.search(r"General|[#0?][#0?,.]*", bare)
    # A comma after the digits shows thousands, so the cell itself holds the whole amount.
    if not digits or digits[0].endswith(","):
        return "", "", 1
    before, after = (re.sub(r'["\\]', "", part).strip() for part in (code[: digits.start()], code[digits.end() :]))
    return before if _PREFIX.fullmatch(before) else "", after if _SUFFIX.fullmatch(after) else "", 1


def read_markup(content: bytes, styles: list[Style], doubt_zeros: bool) -> Markup:
    """`doubt_zeros` is for a workbook that a program wrote: it stores 0 for each formula, for Excel to calculate."""
    markup, row = Markup(), -1
    by_number = {str(at): style for at, style in enumerate(styles) if style != Style()}
    for _, element in etree.iterparse(io.BytesIO(content), tag="{*}row", resolve_entities=False):
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            markup.hidden_rows.append(row)
        for cell in element:
            column = _column_of(cell.get("r", ""), column + 1)
            if not len(cell):
                continue
            markup.cells += 1
            markup.lowest = max(markup.lowest, (row, column))
            if column > markup.rightmost[1]:
                markup.rightmost = (row, column)
            if cell.get("t") == "e" or (cell[0].tag.endswith("}f") and _lacks_value(cell, doubt_zeros)):
                markup.without_value.append((row, column))
            if style := by_number.get(cell.get("s")):
                if style.prefix or style.suffix:
                    markup.formatted[row, column] = style
                if style.is_struck:
                    markup.struck_rows.add(row)
        element.clear()
    return markup


def _lacks_value(cell: etree._Element, doubt_zeros: bool) -> bool:
    stored = cell.findtext("{*}v") or ""
    return (doubt_zeros and stored == "0") or (not stored and cell.get("t") not in ("str", "inlineStr"))


def _column_of(reference: str, otherwise: int) -> int:
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1 if number else otherwise
