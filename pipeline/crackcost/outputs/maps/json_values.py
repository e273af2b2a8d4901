"""Columns as strict JSON, which has no NaN."""

import json
from typing import Any

import pandas as pd


def values(column: pd.Series, decimals: int | None = None) -> list[Any]:
    """None where a number is unknown or a text is empty. With no decimals, numbers are integers."""
    if decimals is not None:
        column = column.astype(float).round(decimals).astype(float if decimals else "Int64")
    is_unknown = column.isna().tolist()
    return [
        None if unknown or value == "" else value for value, unknown in zip(column.tolist(), is_unknown, strict=True)
    ]


def capacity_pct(column: pd.Series) -> list[int | None]:
    """Rounded down, so that it never seems to reach the next rating."""
    return values((column + 1e-9) // 1, 0)


def json_text(content: object) -> str:
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
