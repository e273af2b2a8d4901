import pandas as pd
import pytest

import crackcost
from crackcost.commands.inventories import export_generated
from crackcost.outputs import reports
from crackcost.resources import config
from outputs.test_pages import pages
from studies import COLUMN, WALL, assess, drift, storeys_of, up_to, write_study

CODES = {"members_alone", "overstrength_stated", "overstrength_high", "no_secondary_walls", "fixed_base"}
BARE = {"members_alone", "no_secondary_walls", "fixed_base"}
MOTIONS = {"motions": [{"file": "crackcost:simulated_a.csv", "scale": 0.1}]}
LEDGER = [{"building": "B", "storeys": 1, "floor_area_m2": 300, "year": 1978}]


def told(results):
    return results.notices[results.notices["code"].isin(CODES)].set_index("code")["subjects"].to_dict()


def shaken(members=(COLUMN,), door=MOTIONS, buildings=None, **stated):
    return assess(list(members), storeys=storeys_of(1, weight_kn=1000, **stated), buildings=buildings, **door)


@pytest.mark.parametrize("door", [MOTIONS, {"earthquakes": [{"pgv_cms": 5}]}], ids=["motions", "earthquakes"])
def test_a_bare_inventory_is_told_what_it_lacks(door):
    found = told(shaken(door=door))
    assert set(found) == BARE
    assert float(found["members_alone"]) == config("archetypes")["real_building"]["overstrength"]


def test_given_drifts_need_none_of_it():
    assert told(assess([COLUMN], drift(0.01), storeys=storeys_of(1, overstrength=4.5))) == {}


@pytest.mark.parametrize(
    ("factor", "code"), [(1, "members_alone"), (2.3, "overstrength_stated"), (2.4, "overstrength_high")]
)
def test_a_stated_factor_is_said(factor, code):
    found = told(shaken(overstrength=factor))
    assert set(found) == BARE - {"members_alone"} | {code}
    assert factor == 1 or found[code] == str(factor)


def test_walls_and_soil_that_are_there_are_not_asked_for():
    asking = [{"floor_area_m2": 100, "secondary_wall_ratio": 0.006, "vs30_ms": 300}]
    assert set(told(shaken(buildings=asking))) == {"members_alone"}
    assert "no_secondary_walls" not in told(shaken([COLUMN, WALL | {"structural": "secondary"}]))
    assert "no_secondary_walls" in told(shaken([COLUMN, WALL | {"structural": "no"}]))


def test_a_ledger_row_and_its_export_are_told_only_of_a_high_factor(tmp_path):
    study = write_study(tmp_path, buildings=LEDGER, earthquakes=[{"pgv_cms": 5}])
    assert told(crackcost.assess(study)) == {}
    assert told(assess(None, buildings=LEDGER, storeys=storeys_of(1, overstrength=4.5), **MOTIONS)) == {
        "overstrength_high": "4.5"
    }
    export_generated(study, ["B"], None)
    assert told(crackcost.assess(study)) == {}
    write_study(study, members=pd.read_csv(study / "members.csv").drop(columns="caution"))
    assert set(told(crackcost.assess(study))) == {"overstrength_stated"}


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["listed members alone", "No secondary walls", "act as flanges", "base is fixed"]),
        ("ja", ["部材の耐力だけ", "二次壁は入力されていません", "フランジ", "基礎は固定"]),
    ],
)
def test_page_one_says_what_it_has(lang, words):
    results = shaken([WALL, WALL | {"member": "W2", "direction": "y"}])
    for document in (
        reports.building_report(results, "building", lang),
        reports.comparison_report(results, "building", lang, None),
    ):
        first = "".join(pages(document)[0].split())
        assert all(each.replace(" ", "") in first for each in words)


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("storeys", [3, 8, 12, 30])
def test_page_one_holds_its_answer_however_much_there_is_to_say(storeys, lang):
    members = up_to(storeys, COLUMN | {"count": 12}, WALL | {"count": 4})
    members = [each | {"caution": f"Doubt {at}. " * 30} for at, each in enumerate(members) if each["member"] != "1W1"]
    results = assess(members, storeys=storeys_of(storeys, weight_kn=3000, overstrength=4.5), **MOTIONS)
    first, *rest = pages(reports.building_report(results, "building", lang))
    assert "4.1" in first and ("Read the notices" if lang == "en" else "後掲の一覧") in first
    assert f"Doubt {len(members)}." in " ".join("".join(rest).split())
    assert all(len(page.splitlines()) > 4 for page in rest)
