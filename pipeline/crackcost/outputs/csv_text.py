"""CSV that opens safely in a spreadsheet."""

import re

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEGATIVE = re.compile(r"-[\d.]+(e-?\d+)?%?")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with a mark, for Excel. Text that would start a formula gets an apostrophe, which we read past."""

    def as_text(cell: object) -> object:
        is_formula = isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) and not _NEGATIVE.fullmatch(cell)
        return f"'{cell}" if is_formula else cell

    texts = [name for name, column in frame.items() if not pd.api.types.is_numeric_dtype(column)]
    safe = frame.assign(**{name: frame[name].map(as_text) for name in texts})
    return str(safe.to_csv(index=False, lineterminator="\n")).encode("utf-8-sig", errors="replace")
