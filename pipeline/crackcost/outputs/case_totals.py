"""The total of each case over all its buildings, with the repairs paid on the way."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from crackcost.outputs.figures import StockFigures, stock_figures
from crackcost.results import Results


class CaseTotal(NamedTuple):
    case: str
    is_group: bool
    buildings: pd.DataFrame  # its rows of case_figures
    sums: StockFigures


def case_totals(results: Results, figures: pd.DataFrame) -> Iterator[CaseTotal]:
    """Groups first. Each is worked out when it is asked for, since a study may have thousands of cases."""
    for case, own in figures.sort_values("group", key=lambda names: names == "", kind="stable").groupby(
        "case", sort=False
    ):
        yield CaseTotal(str(case), bool((own["group"] != "").any()), own, stock_figures(results, own))
