"""The run that is drawn, a building's other scenarios and events, and what drives its range."""

import pandas as pd

from crackcost.outputs.plain_words import file_name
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
from crackcost.results import Results

_EVENTS_SHOWN = 24
_SIMULATED = "crackcost:simulated_"


def example_sentences(results: Results, scenario: pd.Series, say: Wording) -> list[str]:
    """Which run of a group is drawn, how it was shaken, and what it costs."""
    cost = say.about(scenario["total_cost"])
    if scenario.get("total_cost_with_nonstructural", 0) > scenario["total_cost"]:
        cost = say("with_nonstructural", cost, say.about(scenario["total_cost_with_nonstructural"]))
    sentences = [say("example_is", scenario["scenario"]), say("example_costs", cost)]
    shaking = results.table("shaking", [scenario["building"]], scenarios=[scenario["scenario"]])
    if len(shaking):
        strongest = shaking.loc[shaking["pga_gal"].idxmax()]
        key = "example_shaking" if shaking["event"].nunique() == 1 else "example_strongest"
        sentences.insert(1, say(key, _record_name(strongest["file"], say), say.number(strongest["pga_gal"])))
    return sentences


def _record_name(file: str, say: Wording) -> str:
    if file.startswith(_SIMULATED):
        return say("simulated_record", say.term(file.removeprefix(_SIMULATED).removesuffix(".csv")))
    return file_name(file, say.lang)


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
    heads += styled("number", say("peak_drift"), say("repaired_m"), say.in_currency("structure"))
    return DataTable(heads, rows, more=common.more(len(events), len(rows), say))


def drivers_chart(drivers: pd.DataFrame, say: Wording) -> BarChart:
    ranked = drivers.sort_values("share", ascending=False).itertuples()
    return BarChart(
        [Bar(say.term(row.driver), segments([row.share], [BLUE], 1), say.per_cent(row.share, 0)) for row in ranked]
    )
