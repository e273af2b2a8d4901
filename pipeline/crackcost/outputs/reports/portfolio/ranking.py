"""The buildings in the order in which money restores most."""

import numpy as np
import pandas as pd

from crackcost.budget import Budget
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import BLUE, DataTable, Plot, money_scale, styled
from crackcost.outputs.wording import Wording

_BUILDINGS_SHOWN = 50


def ranking(table: pd.DataFrame, say: Wording) -> DataTable:
    funding = "funded" in table
    shown = table.head(_BUILDINGS_SHOWN)
    rows = [
        [
            *(rank, common.building_label(row)),
            *(
                say.term(row.rating),
                say.term(f"verdict_{row.verdict}")
                + (f" ({say('replaced')} {say.per_cent(row.replace_share, 0)})" if 0 < row.replace_share < 1 else ""),
                say.per_cent(row.residual_capacity_pct // 1 / 100, 0),
            ),
            *(f"{row.priority:g}", say.number(row.benefit), say.amount(row.total_cost)),
            *([say("yes") if row.funded else ""] if funding else []),
        ]
        for rank, row in enumerate(shown.itertuples(), 1)
    ]
    heads = [("", "number"), (say("building"), "text"), *styled("word", say("rating"), say("verdict"))]
    heads += styled("number", say("capacity"), say("priority"), say("benefit"), say.in_currency("total"))
    return DataTable(heads + [(say("funded"), "word")] * funding, rows, more=common.more(len(table), len(rows), say))


def curve(table: pd.DataFrame, budget: Budget, say: Wording) -> Plot:
    cost, benefit = (np.append(0, table[column].cumsum()) for column in ("total_cost", "benefit"))
    unit = money_scale(cost[-1])
    label = common.money_axis("amount", unit, say)
    plot = Plot(500, 170, (0, cost[-1] / unit), (0, 100), label, f"{say('benefit')}, %")
    per_cent = 100 / (benefit[-1] or 1)
    plot.line(cost / unit, benefit * per_cent, BLUE)
    plot.dot(budget.spent / unit, budget.benefit * per_cent)
    return plot
