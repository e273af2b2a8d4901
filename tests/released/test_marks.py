from pathlib import Path

import pytest

from released.marks import LEDGER_COLUMNS, generated_marks, read_marks

FILES = sorted(Path(__file__).parent.glob("*/marks.csv"))


def test_every_mark_of_the_first_generator_is_pinned():
    table = read_marks(Path(__file__).with_name("commit_19f22b4") / "marks.csv").drop(columns=LEDGER_COLUMNS)
    assert list(table) == ["C1", "C2", "C3", "C4", "G1", "G2", "NW", "W1", "W2"]
    assert (table != "").sum().min() >= 10


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.parent.name)
def test_a_released_mark_keeps_its_kind_direction_and_count_on_every_storey(file):
    changes = []
    for line, row in enumerate(read_marks(file).to_dict("records"), 2):
        released = {mark: meaning for mark, meaning in row.items() if mark not in LEDGER_COLUMNS and meaning}
        changes += [
            f"line {line}: {storey}{mark} was {meaning}, and is {today.get(mark, 'gone')}"
            for storey, today in generated_marks(row).items()
            for mark, meaning in released.items()
            if today.get(mark) != meaning
        ]
    assert changes == []
