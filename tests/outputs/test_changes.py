"""Each cause by itself, and several at once against the runs that lie between."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import crackcost
from crackcost.outputs.changes.causes import CAUSES, changes_table, side_of
from studies import COLUMN, assess, drift, run, write_study

STUDY = {
    "members": [COLUMN | {"building": name, "count": 30} for name in "AB"],
    "responses": [drift(0.008, building=name)[0] for name in "AB"],
}
CHANGES = {
    "shaking": {"responses": [drift(0.011, building="A")[0], STUDY["responses"][1]]},
    "inspection": {"survey": [{"building": "A", "member": "C1", "count": 5, "damage_class": 3}]},
    "inventory": {"members": [STUDY["members"][0] | {"count": 40}, STUDY["members"][1]]},
    "prices": {"prices": [{"method": "scaffold", "unit": "m2", "unit_price": 2500}]},
    "settings": {"settings": {"costs": {"tax_rate": 0.08}}},
}


def study(*causes):
    return assess(**STUDY | {name: rows for cause in causes for name, rows in CHANGES[cause].items()})


def changes(old, new):
    table = changes_table(side_of(old), side_of(new)).set_index("building")
    assert list(table[list(CAUSES)].sum(axis=1)) == list(table["difference"])
    return table


def total(results):
    return results.scenarios["total_cost"].sum()


@pytest.mark.parametrize("cause", CHANGES)
def test_one_cause_has_the_whole_difference(cause):
    old, new = study(), study(cause)
    table = changes(old, new)
    assert table[cause].sum() == pytest.approx(total(new) - total(old), abs=2)
    assert table[cause]["A"] != 0 and not table[list(set(CAUSES) - {cause})].any(axis=None)


def test_prices_and_tax_are_told_from_an_inspection():
    steps = [study(*("inspection", "settings", "prices")[:count]) for count in range(4)]
    table = changes(steps[0], steps[-1])
    between = pd.Series(map(total, steps)).diff()[1:]
    assert list(table[["inspection", "settings", "prices"]].sum()) == pytest.approx(list(between), rel=0.002)
    assert table["inspection"]["B"] == 0 and set(table["not_told_apart"]) == {""}


def test_causes_that_cannot_be_told_apart_are_named():
    assert list(changes(study(), study("shaking", "inventory"))["not_told_apart"]) == ["shaking", ""]


def test_a_building_that_is_added_or_gone_is_inventory():
    alone = assess(STUDY["members"][:1], STUDY["responses"][:1])
    cost = study().scenarios["total_cost"][1]
    assert [changes(*pair)["inventory"]["B"] for pair in ((alone, study()), (study(), alone))] == [
        round(cost),
        -round(cost),
    ]


def test_shaking_is_told_from_the_ledger_by_the_loss_curve():
    def school(area_m2, pgv_cms):
        ledger = pd.DataFrame([{"use": "school", "storeys": 3, "year": 1975, "floor_area_m2": area_m2}])
        return crackcost.assess(buildings=ledger, earthquakes=pd.DataFrame([{"pgv_cms": pgv_cms}]))

    old, between, new = school(3000, 70), school(3000, 90), school(3300, 90)
    shaken = between.groups["total_cost_mean"][0] - old.groups["total_cost_mean"][0]
    assert changes(old, new)["shaking"].iloc[0] == pytest.approx(shaken, rel=0.15)


def test_a_result_keeps_the_one_that_it_replaced(tmp_path):
    folder, out = write_study(tmp_path / "study", **STUDY), tmp_path / "out"
    run("assess", folder, "--out", out, "--no-report")
    assert "only one result" in run("changes", out, code=2)
    first = shutil.copytree(out, tmp_path / "first")
    write_study(folder, **CHANGES["inspection"])
    for _ in range(2):
        run("assess", folder, "--out", out, "--no-report")
    assert "Inspection: +" in run("changes", out)
    kept = (out / "changes.csv").read_bytes()
    run("changes", first, out)
    assert (out / "changes.csv").read_bytes() == kept and (out / "reports/changes.pdf").is_file()


@pytest.mark.filterwarnings("ignore::crackcost.MissingBuildingsWarning")
@pytest.mark.parametrize("kind", ["format_1/portfolio", "commit_19f22b4/inspection"])
def test_a_released_result_against_todays_differs_by_version_and_shipped_prices(kind):
    stored = Path(__file__).parents[1] / "released" / kind
    table = changes(crackcost.Results.open(stored / "results"), crackcost.assess(stored / "study"))
    assert table["version"].any() and not table[["shaking", "inspection", "inventory", "settings"]].any(axis=None)


@pytest.mark.parametrize("change", [{"shear_width_mm": 0.45}, {"residual_drift": 0.012}])
def test_prices_take_no_more_than_their_own_part(change, tmp_path):
    def saved(seen, price_index):
        survey = [{"member": "C1", "flexural_width_mm": 0.5, "shear_width_mm": 0.1} | seen]
        folder = write_study(tmp_path / "study", members=[COLUMN | {"count": 30}], survey=survey)
        return crackcost.assess(folder, settings={"costs": {"price_index": price_index}})

    old, between, new = saved({}, 1), saved(change, 1), saved(change, 1.1)
    table = changes(old, new)
    assert table["prices"].sum() == pytest.approx(total(new) - total(between), rel=0.01)
    assert table["inspection"].sum() > 0
