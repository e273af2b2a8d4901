"""The defaults that stood in for empty cells, in words."""

import pandas as pd

from crackcost.outputs.plain_words import column_name, default_value, source_text
from crackcost.outputs.reports.figures import (
    DataTable,
    styled,
)
from crackcost.outputs.wording import Wording


def defaults_table(defaults: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            column_name(column, say.lang),
            say.listed(map(say.term, dict.fromkeys(group["kind"]))),
            *(default_value(column, value, say.lang), source_text(source, say.lang), group["cases"].sum()),
        ]
        for (column, value, source), group in defaults.groupby(["column", "value", "source"], sort=False)
    ]
    heads = [*styled("text", *map(say, ("column", "kind", "value", "source"))), (say("cases"), "number")]
    return DataTable(heads, rows, widths_pct=(22, 16, 30, 26, 6))
