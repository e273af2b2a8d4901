"""A result's notices as its documents give them. Their severity decides their place."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from crackcost.case.journal import WHOLE_STUDY
from crackcost.messages import SEVERITIES, Message, sentences
from crackcost.outputs.plain_words import without_folders
from crackcost.outputs.released_text import recognised
from crackcost.outputs.wording import Wording, some
from crackcost.results import Results

_OF_SENTENCES = (
    "record_note",
    "scenario_note",
    "no_place",
    "caution",
    "like_column_unread",
    "corrected",
    "correction_unused",
)  # the subjects of any other notice are names
_SENTENCES_LISTED = 3
_CAUTIONS_SHOWN, _LONGEST_CAUTION = 4, 400


class StoredNotice(NamedTuple):
    building: str
    code: str
    cases: int
    subjects: str

    @property
    def message(self) -> Message:
        message = Message(self.code, cases=self.cases, subjects=self.subjects)
        # That a telegram is a drill needs no preamble about reading records.
        return sentences([self.subjects]) if self.code == "record_note" and message.severity == "caution" else message

    def text(self, lang: str) -> str:
        """For a reader who has no business with the user's folders."""
        subjects = self.subjects.worded(lang) if isinstance(self.subjects, Message) else self.subjects
        subjects = without_folders(subjects, lang)
        return subjects if self.message.code == "sentences" else self._replace(subjects=subjects).message.worded(lang)


def notices_in(table: pd.DataFrame) -> list[StoredNotice]:
    """Of rows of `notices`, the most severe first."""
    values = table["values"] if "values" in table else [""] * len(table)
    notices = [
        StoredNotice(building, code, cases, _subjects(code, subjects, stored))
        for building, code, cases, subjects, stored in zip(
            table["building"], table["code"], table["cases"], table["subjects"], values, strict=True
        )
    ]
    return sorted(notices, key=lambda notice: -SEVERITIES.index(notice.message.severity))


def _subjects(code: str, text: str, values_json: str) -> str:
    if values_json:
        return Message.from_json("listed", values_json)
    return recognised(text) if code in _OF_SENTENCES else text


def notices_of(results: Results, building: str | None = None) -> list[StoredNotice]:
    """Those of one building and of the whole study, or else all."""
    return notices_in(results.notices if building is None else results.table("notices", [WHOLE_STUDY, building]))


def bearing_on_figures(notices: Iterable[StoredNotice]) -> list[StoredNotice]:
    return [notice for notice in notices if notice.message.severity != "note"]


def merged_lines(notices: Sequence[StoredNotice], lang: str) -> list[str]:
    """Each kind of notice once for each severity, with the buildings that it concerns."""
    first_places = {code: at for at, code in reversed(list(enumerate(notice.code for notice in notices)))}
    lines = []
    for _, same_severity in groupby(notices, lambda notice: notice.message.severity):
        by_code = sorted(same_severity, key=lambda notice: first_places[notice.code])
        for code, rows in groupby(by_code, lambda notice: notice.code):
            alike = list(rows)
            names = list(dict.fromkeys(notice.building for notice in alike if notice.building))
            cases = sum(notice.cases for notice in alike)
            text = StoredNotice("", code, cases, _merged_subjects(code, alike)).text(lang)
            lines.append(f"[{some(names)}] {text}" if names else text)
    return lines


def _merged_subjects(code: str, alike: list[StoredNotice]) -> str:
    """Lists of names are merged. Sentences are kept whole."""
    subjects = list(dict.fromkeys(notice.subjects for notice in alike))
    if code in _OF_SENTENCES:
        return sentences([*subjects[:_SENTENCES_LISTED], "…" if len(subjects) > _SENTENCES_LISTED else ""])
    return some([name for name in dict.fromkeys(", ".join(subjects).split(", ")) if name != "…"])


def leading_cautions(results: Results, say: Wording, building: str | None = None) -> list[str]:
    """What every document says before any figure: of the whole study first, and then of its buildings."""
    cautions = [notice for notice in notices_of(results, building) if notice.message.severity == "caution"]
    cautions.sort(key=lambda notice: (notice.building != WHOLE_STUDY, notice.code == "caution"))
    is_one = building is not None or results.run["buildings"] == 1
    lines = [notice.text(say.lang) for notice in cautions] if is_one else merged_lines(cautions, say.lang)
    shown = [
        text if len(text) <= _LONGEST_CAUTION else text[:_LONGEST_CAUTION] + "…" for text in lines[:_CAUTIONS_SHOWN]
    ]
    if len(lines) > len(shown):
        shown[-1] += say("sentence_gap") + say("more_cautions", f"{len(lines) - len(shown):,}")
    return shown
