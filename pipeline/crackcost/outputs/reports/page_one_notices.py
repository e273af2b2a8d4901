"""The notices that page one of a building's reports gives. The list further on has them all, in full."""

import pandas as pd

from crackcost.outputs.reports.common import shortened
from crackcost.outputs.wording import Wording, plain_notice

_ALERTS = ("overstrength_high", "soft_storey", "eccentric")
_OF_THE_MODEL = (
    *("members_alone", "overstrength_stated", "no_secondary_walls"),
    *("secondary_walls_added", "flanges_assumed", "fixed_base"),
)
_CAUTIONS_SHOWN, _LONGEST_CAUTION = 4, 400


def alerts(notices: pd.DataFrame, say: Wording) -> list[str]:
    """Of one building's rows of `notices`: what may make its figures far off, then what the study itself doubts."""
    ours, cautions = (
        [plain_notice(row.code, row.cases, row.subjects, say.lang) for row in rows.itertuples()]
        for rows in (notices[notices["code"].isin(_ALERTS)], notices[notices["code"] == "caution"])
    )
    shown = [shortened(text, _LONGEST_CAUTION) for text in cautions[:_CAUTIONS_SHOWN]]
    if len(cautions) > len(shown):
        shown[-1] += say("sentence_gap") + say("more_cautions", f"{len(cautions) - len(shown):,}")
    return ours + shown


def model_paragraph(notices: pd.DataFrame, say: Wording) -> list[str]:
    """What the building has, or lacks, beside its listed members; nothing if there is nothing to say."""
    subjects = dict(zip(notices["code"], notices["subjects"], strict=True))
    sentences = [say(f"model_{code}", subjects[code]) for code in _OF_THE_MODEL if code in subjects]
    return [say("sentence_gap").join(sentences)] if sentences else []
