"""What the reader of another program's file hands over."""

from typing import NamedTuple

import pandas as pd

FAULTS_SHOWN = 100

Row = tuple[int, list[str]]  # its number in the file, and its cells


class Imported(NamedTuple):
    tables: dict[str, pd.DataFrame]
    summary: list[str]
    lists: dict[str, list[str]]  # names, by what is to be said of them
