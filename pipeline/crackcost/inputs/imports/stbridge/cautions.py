"""What the import doubted, as the `caution` cells that reports show."""

import pandas as pd

from crackcost.inputs.imports.stbridge.elements import Model
from crackcost.inputs.imports.stbridge.sections import Cells

_OTHER_STRUCTURE = ("steel ", "columns of", "girders of", "walls of", "braces", "isolators")
_LOST = ("without a section", "without a usable", "with an unusable", "without a clear panel", "do not reach")


def with_cautions(members: pd.DataFrame, rows: list[Cells], model: Model) -> pd.DataFrame:
    """Doubts about the whole model go on the rows that have none of their own, so that each is said once."""
    own = [" ".join(row["cautions"]) for row in rows]
    general = " ".join(dict.fromkeys([*_left_out(model), *model.doubts]))
    if all(own):
        own = [f"{general} {text}".strip() for text in own]
    return members.assign(caution=[text or general or None for text in own])


def _left_out(model: Model) -> list[str]:
    counts = {reason: f"{len(names)} {reason.removesuffix(', not RC')}" for reason, names in model.skipped.items()}
    sentences = []
    if other := [count for reason, count in counts.items() if reason.startswith(_OTHER_STRUCTURE)]:
        sentences.append(
            f"The model also has {', '.join(other)}, which the import left out. "
            "The rating and the cost are those of the RC members alone, and may not describe the building."
        )
    if lost := [count for reason, count in counts.items() if any(words in reason for words in _LOST)]:
        sentences.append(f"The import left out {', '.join(lost)}: see import-notes.txt.")
    return sentences
