from pathlib import Path

import pytest

import crackcost
from released.totals import changes_under_the_same_version, read_totals, shipped_studies, totals_of

PINNED = {file.parent.name: read_totals(file) for file in sorted(Path(__file__).parent.glob("*/totals.json"))}


@pytest.mark.parametrize("name", PINNED)
def test_the_shipped_totals_change_only_with_the_version(name):
    assert changes_under_the_same_version(PINNED[name]) == [], "raise the number in version.py"


def test_no_version_is_pinned_twice_and_none_is_later_than_todays():
    def numbers(version):
        return tuple(map(int, version.split(".")[:3]))

    pinned = [numbers(release["version"]) for release in PINNED.values()]
    assert len(set(pinned)) == len(pinned) and max(pinned) <= numbers(crackcost.__version__)


def test_every_pinned_study_is_still_shipped():
    assert {study for release in PINNED.values() for study in release["totals"]} <= set(shipped_studies())


def test_the_guard_names_a_changed_total_under_a_pinned_number(monkeypatch):
    def changes(totals):
        return changes_under_the_same_version({"version": "0.1.0", "totals": {"starter": totals}})

    today = totals_of("starter")["quake"]
    assert changes({"quake": 5 * today}) == []
    monkeypatch.setattr(crackcost, "__version__", "0.1.0")
    assert changes({"quake": today}) == []
    assert changes({"quake": 1.001 * today}) == [f"starter, quake: {1.001 * today:,.0f} became {today:,.0f}"]
    assert changes({"quake": today, "gone": 1}) == ["starter, gone: 1 became nan"]
    assert changes({}) == [f"starter, quake: nan became {today:,.0f}"]
