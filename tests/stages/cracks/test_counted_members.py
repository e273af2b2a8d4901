"""Inspections that tell a row's members apart, and what follows for those that nobody saw."""

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.resources import INVENTORIES
from studies import BEAM, CASES, COLUMN, assess, drift, storeys_of, up_to

TEN = COLUMN | {"count": 10}
CLASSES = [f"members_class_{level}" for level in range(6)]
WIDTHS = ["flexural_width_mm", "shear_width_mm"]


def crack_metres(results, **equal):
    repairs = results.repairs[results.repairs["method"].isin(["seal", "inject", "inject_wide"])]
    return repairs["quantity"][(repairs[list(equal)] == pd.Series(equal, dtype=object)).all(axis=1)].sum()


@pytest.mark.parametrize("direction", ["x", "xy"])
def test_members_are_counted_by_class_in_rows_or_in_columns(direction):
    counts = {0: 4, 2: 3, 3: 2, 4: 1}
    long = [{"member": "C1", "damage_class": level, "count": count} for level, count in counts.items()]
    wide = [{"member": "C1"} | {CLASSES[level]: count for level, count in counts.items()}]
    in_rows, in_columns = (assess([TEN | {"direction": direction}], survey=rows) for rows in (long, wide))
    for results in (in_rows, in_columns):
        assert list(results.storeys.loc[0, CLASSES]) == [4, 0, 3, 2, 1, 0]
        # JBDPA's factors of a ductile column: (4 × 1 + 3 × 0.75 + 2 × 0.5 + 0.1) / 10.
        assert results.buildings["residual_capacity_pct"][0] == pytest.approx(73.5)
        assert results.bill.set_index("method")["quantity"]["shoring"] == 1
    assert in_rows.buildings["total_cost"][0] == in_columns.buildings["total_cost"][0]


def test_a_row_in_portions_costs_what_rows_of_their_own_do():
    seen = [(3, 1.4), (7, 0.3)]
    in_one = assess([TEN], survey=[{"member": "C1", "count": n, "flexural_width_mm": mm} for n, mm in seen])
    apart = assess(
        [COLUMN | {"member": f"C{n}", "count": n} for n, _ in seen],
        survey=[{"member": f"C{n}", "flexural_width_mm": mm} for n, mm in seen],
    )
    assert in_one.buildings["direct_cost"][0] == pytest.approx(apart.buildings["direct_cost"][0])
    assert in_one.members[["member", "portion", "count"]].to_numpy().tolist() == [["C1", 1, 3], ["C1", 2, 7]]
    assert f"{in_one.members['direct_repair_cost'][1]:,.0f}" in str(in_one.explain("C1 #2"))


def test_each_inspection_may_count_otherwise_and_given_drifts_reach_every_portion():
    responses = [{"member": "C1", "event": event, "peak_drift": 0.004} for event in "ab"]
    survey = [{"member": "C1", "event": event, "count": n, "damage_class": 3} for event, n in (("a", 2), ("b", 5))]
    results = assess([TEN], responses, survey=survey)
    assert list(results.storeys["members_class_3"]) == [2, 5]
    assert set(results.members["peak_drift"]) == {0.004}
    assert list(results.buildings["inspected_share"]) == [0.2, 0.5]
    assert list(results.buildings["is_inspected"]) == [False, True]


@pytest.mark.parametrize(
    ("count", "metres", "code"),
    [(1, 2, "rest_of_logged_row"), (3, 6, "rest_of_logged_row"), (None, 20, "measured_times_count")],
)
def test_a_logged_crack_is_billed_for_the_members_that_have_it(count, metres, code):
    results = assess([TEN], crack_log=[{"member": "C1", "width_mm": 0.3, "length_m": 2, "count": count}])
    assert crack_metres(results) == crack_metres(results, basis="measured") == pytest.approx(metres)
    assert results.notices.set_index("code")["severity"][code] == ("warning" if count else "caution")


def test_cracks_at_different_places_are_on_different_members():
    log = [{"member": "C1", "width_mm": 1.5, "length_m": 1, "count": 1, "place": at} for at in ("X1", "X2", "X2")]
    results = assess([TEN], crack_log=log)
    assert (results.storeys["members_class_3"][0], crack_metres(results)) == (2, pytest.approx(3))


def test_the_five_cracks():
    as_it_came = crackcost.assess(CASES / "documents/five-cracks")
    assert as_it_came.notices.set_index("code")["severity"]["measured_times_count"] == "caution"
    assert (as_it_came.bill.query("unit == 'each'")["quantity"] % 1 == 0).all()


def test_the_worst_of_a_long_row_puts_no_other_beyond_class_iii():
    few, most = (assess([TEN], survey=[{"member": "C1", "count": n, "damage_class": 5}]).storeys for n in (1, 6))
    assert [few.loc[0, CLASSES[3]], few.loc[0, CLASSES[5]], most.loc[0, CLASSES[5]]] == [9, 1, 10]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ([{"count": 6, "damage_class": 1}, {"count": 5, "damage_class": 2}], "makes 11 members, but .* has 10"),
        ([{"members_class_1": 6, "members_class_2": 5}], "row 1, column count.*makes 11"),
        ([{"count": 2, "damage_class": 1}, {"damage_class": 2}], "row 2.*Give each row its count"),
        ([{"members_class_3": 2, "damage_class": 1}], "not the worst"),
        ([{"members_class_3": 2, "count": 3, "crack_length_m": 4}], "from 1 to the number in that class"),
        ([{"count": 1.5, "damage_class": 1}], "whole number"),
        ([{"members_class_2": "some"}], "members_class_2, value 'some'"),
    ],
)
def test_counts_that_cannot_be_are_refused(rows, problem):
    with pytest.raises(InputError, match=problem):
        assess([TEN], survey=[{"member": "C1"} | row for row in rows])


def test_an_inspector_may_count_more_than_were_generated():
    school = [{"use": "school", "storeys": 2, "floor_area_m2": 900, "year": 1990}]
    results = assess(None, buildings=school, survey=[{"member": "1C1", "members_class_1": 40}])
    assert set(results.members.query("member == '1C1'")["count"]) == {40}
    assert "more_members_counted" in set(results.notices["code"])


def test_every_quantity_has_its_basis():
    members = [COLUMN, COLUMN | {"member": "C2"}, BEAM]
    survey = [{"member": "C1", "flexural_width_mm": 0.6, "crack_length_m": 7}, {"member": "C2", "damage_class": 2}]
    bases = assess(members, drift(0.01), survey=survey).repairs.set_index(["member", "method"])["basis"]
    assert [bases["C1", "inject"], bases["C1", "scaffold"], bases["C2", "inject"]] == ["measured", *["estimated"] * 2]
    assert set(bases["G1"]) == {"computed"}
    assert set(assess(members, survey=survey).repairs.query("member == 'G1'")["basis"]) == {"estimated"}


def test_a_shaken_schools_first_storey_gives_its_whole_bill_again():
    study = CASES / "documents/first-storey-survey"
    school = {name: pd.read_csv(study / f"{name}.csv") for name in ("members", "storeys", "buildings")}
    motion = {"direction": "xy", "file": INVENTORIES / "motions/simulated_a.csv", "target_pgv_cms": 50}
    shaken = crackcost.assess(**school, motions=pd.DataFrame([motion]).astype({"file": str}))
    assert 0.7 < crackcost.assess(study).buildings["total_cost"][0] / shaken.buildings["total_cost"][0] < 1.4


@pytest.mark.parametrize("frame_model", ["fishbone", "shear"])
def test_upper_storeys_follow_from_the_frame(frame_model):
    def widths_mm(seen_mm):
        survey = [{"member": "1C1", "flexural_width_mm": seen_mm}]
        settings = {"analysis": {"frame_model": frame_model}}
        members = assess(up_to(4, TEN), None, settings, survey=survey, storeys=storeys_of(4, height_mm=3600)).members
        return members[WIDTHS].max(axis=1)

    none, light, wide = map(widths_mm, (0, 0.3, 1.5))
    assert not none.any()
    assert wide.is_monotonic_decreasing and wide[3] < 0.2 * wide[0]
    assert (light <= wide).all() and light[1] < wide[1]


def test_no_unseen_member_is_guessed_wider_than_the_one_seen_below_it():
    members = crackcost.assess(CASES / "documents/survey-extrapolated").members
    members = members.assign(widest_mm=members[WIDTHS].max(axis=1), series=members["member"].str[1:])
    below = members.query("storey == 1 and source == 'inspected'").groupby(["series", "direction"])["widest_mm"].max()
    above = members.query("storey > 1 and source == 'estimated'").groupby(["series", "direction"])["widest_mm"].max()
    assert len(over := (above - below).dropna()) >= 4 and (over < 0).all()


def test_a_building_does_not_depend_on_those_beside_it():
    low, tall = ([row | {"building": name} for row in up_to(n, TEN, BEAM)] for name, n in (("low", 2), ("tall", 6)))
    survey = [{"building": name, "member": "1C1", "flexural_width_mm": 0.7} for name in ("low", "tall")]
    alone, together = assess(low, survey=survey[:1]), assess(low + tall, survey=survey)
    assert alone.buildings["direct_cost"][0] == together.buildings["direct_cost"][0]


def cost(results, event=-1):
    return results.buildings["total_cost"].iloc[event]


def test_a_hairline_where_little_deforms_gives_no_row_a_crack_beyond_class_ii():
    school = {name: pd.read_csv(INVENTORIES / "school" / f"{name}.csv") for name in ("members", "storeys")}
    hairline = pd.DataFrame([{"member": "4C1", "direction": "y", "count": 1, "damage_class": 1}])
    results = crackcost.assess(**school, survey=hairline)
    assert results.members["damage_class"].max() == 2 and results.buildings["rating"][0] != "heavy"


def test_a_logged_hairline_does_not_stand_for_the_worst_member_unless_it_is_at_its_place():
    survey = [{"member": "C1", "members_class_1": 9, "members_class_3": 1, "shear_width_mm": 1.8, "place": "X1"}]
    log = {"member": "C1", "width_mm": 0.1, "length_m": 1, "count": 1}
    elsewhere, there = (assess([TEN], survey=survey, crack_log=[log | {"place": at}]) for at in ("X5", "X1"))
    assert crack_metres(elsewhere, portion=1) == crack_metres(assess([TEN], survey=survey), portion=1) > 1
    assert "log_narrower_than_survey" not in set(elsewhere.notices["code"])
    assert there.notices.set_index("code")["severity"]["log_narrower_than_survey"] == "caution"


def test_more_places_than_members_share_them():
    log = [{"member": "C1", "width_mm": 2.5, "length_m": 1, "count": 1, "place": f"X{at}"} for at in range(11)]
    assert assess([TEN], crack_log=log).storeys["members_class_4"][0] == 10


def test_members_that_are_not_seen_again_change_only_as_the_others_have():
    def seen_again(width_mm):
        first = {"event": "a", "members_class_0": 7, "members_class_3": 3, "flexural_width_mm": 1.2}
        survey = [first, {"event": "b", "count": 3, "flexural_width_mm": width_mm}]
        return assess([TEN], survey=[row | {"member": "C1"} for row in survey])

    same, wider = seen_again(1.2), seen_again(1.6)
    assert cost(same) == pytest.approx(cost(same, 0), rel=0.05)
    # A quarter of the 1.6 mm is new.
    assert wider.members["flexural_width_mm"].iloc[-1] == pytest.approx(0.4)


def test_cracks_logged_at_other_places_after_an_aftershock_add_up():
    log = [
        {"member": "C1", "event": event, "place": place, "width_mm": 0.5, "length_m": length_m, "count": 1}
        for event, place, length_m in (("a", "X1", 2), ("b", "X2", 3))
    ]
    assert crack_metres(assess([TEN], crack_log=log), event="b", basis="measured") == pytest.approx(5)


def test_a_count_that_no_such_building_could_have_is_refused():
    school = [{"use": "school", "storeys": 3, "floor_area_m2": 3100, "year": 1977}]
    with pytest.raises(InputError, match="makes 260 members"):
        assess(None, buildings=school, survey=[{"member": "1C1", "members_class_0": 260}])


def test_the_least_charge_of_an_inspected_building_is_not_called_computed():
    repairs = assess([TEN], crack_log=[{"member": "C1", "width_mm": 0.3, "length_m": 0.3, "count": 1}]).repairs
    assert repairs.set_index("method")["basis"]["least_charge"] == "estimated"
