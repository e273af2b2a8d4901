from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.batch import plan as planning
from crackcost.budget import candidates
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs import reports
from crackcost.resources import INVENTORIES
from studies import COLUMN, assert_same_tables, assess, drift, run, text_of, write_study

LEANS = {"a": 0, "b": 0.001, "c": 0.002, "d": 0.012}
RESPONSES = [
    row for name, lean in LEANS.items() for row in drift(0.013, scenario=name, residual_drift=lean, group="set")
]
RESPONSES += drift(0.004, scenario="lone")
BUILDINGS = [{"building": name, "replacement_cost": 4e7} for name in "AB"]


@pytest.fixture(scope="module")
def grouped():
    return assess([COLUMN], RESPONSES, buildings=BUILDINGS)


def test_a_groups_mean_range_and_shares(grouped):
    totals = grouped.scenarios.query("building == 'A' and group == 'set'")["total_cost"].to_numpy()
    row = grouped.groups.iloc[0]
    assert list(grouped.groups["building"]) == ["A", "B"]
    assert list(row[["group", "scenarios", "replace_share"]]) == ["set", 4, 0.25]
    assert [row["total_cost_mean"], row["total_cost_p90"]] == pytest.approx(
        [totals.mean(), totals[2] + 0.7 * (4e7 - totals[2])]
    )


def test_grades_are_shares_of_the_last_states():
    classes = {"a": (1, 1), "b": (1, 3), "c": (1, 3), "d": (2, 4)}
    members = [COLUMN, COLUMN | {"member": "C2", "count": 19}]
    survey = [
        {"scenario": name, "event": event, "member": member, "damage_class": level if member == "C1" else 0}
        for name, levels in classes.items()
        for event, level in enumerate(levels)
        for member in ("C1", "C2")
    ]
    responses = [row for name in classes for event in (0, 1) for row in drift(0, scenario=name, event=event, group="g")]
    shares = assess(members, responses, survey=survey).grades.set_index(["scale", "grade"])["share"]
    assert list(shares["visible_damage"].items()) == list(zip(RATINGS, [0, 0.25, 0, 0.5, 0.25, 0], strict=True))
    # One column of twenty cannot take more than 5 % of the storey's capacity.
    assert list(shares["rating"]) == [0, 1, 0, 0, 0, 0]


def test_a_result_stored_without_visible_damage_has_the_grades_of_its_ratings(grouped):
    tables = {name: table for name, table in grouped.stored_tables() if name != "grades"}
    run_of_release = grouped.run | {"crackcost_version": "0.1.0"}
    old = crackcost.Results(run_of_release, tables | {"scenarios": tables["scenarios"].drop_columns("visible_damage")})
    expected = grouped.grades.query("scale == 'rating'").reset_index(drop=True)
    assert len(expected) == 12
    pd.testing.assert_frame_equal(old.grades, expected)
    assert list(old.table("grades", ["B"], ["building"])["building"]) == ["B"] * 6


def test_without_groups_there_are_no_grades():
    stored = crackcost.Results.open(Path(__file__).parent / "released/format_1/responses/results")
    for grades in (stored.grades, assess([COLUMN], drift(0.01)).grades):
        assert (list(grades), len(grades)) == (["building", "group", "scale", "grade", "share"], 0)


def test_the_budget_takes_a_groups_mean_and_not_its_worst(grouped):
    assert list(candidates(grouped)["total_cost"]) == pytest.approx(list(grouped.groups["total_cost_mean"]))
    assert list(candidates(grouped, "set")["scenarios"]) == [4, 4]
    assert list(candidates(grouped, "d")["total_cost"]) == [4e7, 4e7]


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_report_speaks_of_the_group(grouped, lang):
    group = grouped.groups.iloc[0]
    documents = (reports.building_report(grouped, "A", lang), reports.comparison_report(grouped, "A", lang, "lone"))
    for document, buildings in (*((each, 1) for each in documents), (reports.portfolio_report(grouped, lang), 2)):
        to_budget = float(f"{buildings * group['total_cost_with_nonstructural_mean']:.3g}")
        text = text_of(document.content)
        assert (f"{to_budget:,.0f}" if lang == "en" else f"{to_budget / 1e4:,.0f}万円") in text[:600]
        assert f"{buildings * group['total_cost_mean']:,.0f}" in text


def test_no_case_leaves_a_chart_in_silence():
    responses = [row for at in range(11) for row in drift(0.002 + at / 1000, scenario=f"case {at}")]
    text = text_of(reports.comparison_report(assess([COLUMN], responses), "building", "en", None).content)
    assert '"case 10" costs most' in text
    assert "(3): case 1, case 2, case 3" in " ".join(text.split())


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (drift(0.01, event=1, group="one") + drift(0.01, event=2, group="two"), "row 2, column group.*another group"),
        (drift(0.01, scenario="s", group="lone") + drift(0.01, scenario="lone"), "outside the group has this name"),
        (drift(0.01, scenario=1, group="Kobe") + drift(0.01, scenario=2, group="kobe"), "also written 'Kobe'"),
    ],
)
def test_a_group_that_is_in_doubt_is_refused(rows, problem):
    with pytest.raises(InputError, match=problem):
        assess([COLUMN], rows)


def test_many_scenarios_of_one_building_are_cut_into_parts(monkeypatch):
    responses = [
        row
        for at in range(9)
        for event in (1, 2)
        for row in drift(0.002 * event + at / 1000, scenario=at, event=event, group="set")
    ]
    members = [COLUMN | {"axial_kn": -100}]
    whole = assess(members, responses)
    monkeypatch.setattr(planning, "_RUNS_PER_PART", 4)
    assert (
        len(
            planning.plan({"members": pd.DataFrame(members), "responses": pd.DataFrame(responses)}, None, 0, 0, None)[2]
        )
        == 5
    )
    cut = assess(members, responses)
    assert_same_tables(cut, whole, but=("defaults", "notices"))
    assert cut.notices.groupby("code")["cases"].sum().equals(whole.notices.groupby("code")["cases"].sum())
    assert cut.defaults.groupby("column")["cases"].sum().equals(whole.defaults.groupby("column")["cases"].sum())


def test_the_example_compares_one_two_and_three_earthquakes():
    means = crackcost.assess(INVENTORIES / "repeated").groups.set_index("group")["total_cost_mean"]
    assert (np.diff(means[["one", "two", "three", "three repaired between"]]) > 0).all()


def test_a_user_without_records_gets_a_set(tmp_path):
    study = write_study(tmp_path / "study", members=[COLUMN], storeys=[{"storey": 1, "weight_kn": 1200}])
    run("init", study, "--motions")
    assert "group 50 cm/s: a mean of" in run("assess", study, "--out", tmp_path / "out", "--no-report")
    run("compare", tmp_path / "out", "--baseline", "50 cm/s")
    assert pd.read_csv(tmp_path / "out" / "groups.csv")["scenarios"][0] == 12
    assert "already there" in run("init", study, "--motions", code=2)
