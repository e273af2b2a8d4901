"""A building's other scenarios and events, and what drives its range."""

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import (
    BLUE,
    Bar,
    BarChart,
    DataTable,
    segments,
    styled,
)
from crackcost.outputs.wording import Wording

_EVENTS_SHOWN = 24


def events_table(events: pd.DataFrame, say: Wording) -> DataTable:
    rows = [
        [
            *(
                event.scenario,
                common.event_label(event, say),
                say.term(event.rating),
                say.term(f"verdict_{event.verdict}"),
            ),
            *(
                say.per_cent(event.peak_drift),
                say.number(getattr(event, "repaired_length_m", event.crack_length_m)),
                say.amount(event.total_cost),
            ),
        ]
        for event in events.head(_EVENTS_SHOWN).itertuples()
    ]
    heads = styled("text", say("scenario"), say("event")) + styled("word", say("rating"), say("verdict"))
    heads += styled("number", say("peak_drift"), say("repaired_m"), say.in_currency("total"))
    return DataTable(heads, rows, more=common.more(len(events), len(rows), say))


def drivers_chart(drivers: pd.DataFrame, say: Wording) -> BarChart:
    ranked = drivers.sort_values("share", ascending=False).itertuples()
    return BarChart(
        [Bar(say.term(row.driver), segments([row.share], [BLUE], 1), say.per_cent(row.share, 0)) for row in ranked]
    )
