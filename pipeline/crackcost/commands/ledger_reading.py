"""What `crackcost check` says of a ledger."""

from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from crackcost.case.tables import USES
from crackcost.commands import console
from crackcost.commands.language import relay, say
from crackcost.inputs.study.understood import DOUBTS, Understood
from crackcost.messages import Message, about, few
from crackcost.outputs.notices import notices_in

_EXAMPLES, _VALUES = 3, 6
_WORDED = ("use", "structure", "system", "standard", "retrofitted", "retrofit_year")


def print_reading(ledger: Understood) -> None:
    print(say("reading_columns"))
    for column, readings in ledger.readings.items():
        if column in ledger.headers or readings:
            header = " ".join(ledger.headers.get(column, "").split()) or Message("reading_no_column")
            print(f"  {say('reading_column', header=header, column=column, reading=reading_of(column, readings))}")
    print(say("reading_counts"))
    for line in count_lines(ledger):
        print(f"  {relay(line)}")


def count_lines(ledger: Understood) -> list[Message]:
    def counted(counts: Counter[str]) -> list[Message]:
        return [
            Message("reading_count", label=_label(word), count=count) for word, count in counts.most_common() if count
        ]

    return [about(_label(topic), counted(counts)) for topic, counts in ledger.counts.items()]


def _label(word: str) -> Message:
    return Message("reading_use", use=word) if word in USES else Message(f"reading_of_{word or 'nothing'}")


def reading_of(column: str, readings: Counter[tuple[str, Any]]) -> Message | str:
    """Words are shown under what they were taken for. Of numbers, the least and the greatest show a wrong unit."""
    texts_of: dict[Any, list[str]] = defaultdict(list)
    for (text, value), _ in readings.most_common():
        if text:
            texts_of[value].append(" ".join(text.split()))
    without = texts_of.pop(None, [])
    values = list(texts_of)
    if values and not isinstance(values[0], str):
        values = list(dict.fromkeys([min(values), values[0], max(values)]))
    shown = [_example(column, texts_of[value], value) for value in values[:_VALUES]]
    if without:
        shown.append(Message("reading_example", texts=few(without), value=Message("reading_of_nothing")))
    if empty := sum(count for (text, _), count in readings.items() if not text):
        shown.append(Message("reading_empty", count=empty))
    return Message("clauses_in_brackets", clauses=shown) if shown else ""


def _example(column: str, texts: list[str], value: Any) -> Message:
    if column in _WORDED:
        return Message(
            "reading_example", texts=[*texts[:_EXAMPLES], *["…"] * (len(texts) > _EXAMPLES)], value=_label(value)
        )
    shown = value if isinstance(value, str) else f"{value:.8g}" if value < 1e6 else f"{value:,.0f}"
    return (
        Message("as_is", text=shown) if texts[0] == shown else Message("reading_example", texts=texts[0], value=shown)
    )


def print_doubts(ledger: Understood, notices: pd.DataFrame) -> pd.DataFrame:
    """The gravest kind first, and a few rows of each. Returns the other notices."""
    is_doubt = notices["code"].isin(DOUBTS) & notices["building"].isin(ledger.rows)
    print(say("reading_doubts", count=notices["building"][is_doubt].nunique()))
    for code in DOUBTS:
        alike = notices_in(notices[is_doubt & (notices["code"] == code)])
        for notice in alike[:_EXAMPLES]:
            file, row = ledger.rows[notice.building]
            place = [file, Message("in_row", row=row), notice.building]
            print(f"  {say('about', subject=place, text=notice.message)}")
        if others := [str(ledger.rows[notice.building][1]) for notice in alike[_EXAMPLES:]]:
            rows = [*others[: console.ROWS_PRINTED], *["…"] * (len(others) > console.ROWS_PRINTED)]
            print(f"    {say('reading_more_rows', count=len(others), rows=rows)}")
    return notices[~is_doubt]
