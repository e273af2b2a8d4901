"""What the reader of another program's file hands over."""

from typing import NamedTuple

import pandas as pd


class Imported(NamedTuple):
    tables: dict[str, pd.DataFrame]
    summary: list[str]
    lists: dict[str, list[str]]  # names, by what is to be said of them
