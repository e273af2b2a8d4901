"""From `init --survey` back to a study: as tables, and through the form in headless Chromium."""

import json
import time

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from outputs import chromium
from studies import COLUMN, run, text_of, write_study

AWKWARD = "</script><img src=x onerror=\"document.title='ran'\">"
CRACK = {"member": "C1", "width_mm": 0.3, "length_m": 2, "count": 1}


def two_schools(folder):
    members = [COLUMN | {"count": 8}, COLUMN | {"member": "=C2", "count": 16, "length_mm": 1300}]
    return write_study(
        folder,
        members=[row | {"building": building} for building in "12" for row in members],
        buildings=[{"building": "1", "name": "North School"}, {"building": "2", "name": AWKWARD}],
    )


@pytest.fixture
def study(tmp_path):
    return two_schools(tmp_path / "study")


def test_a_new_sheet_describes_its_rows_and_its_crack_log_counts_one(study):
    run("init", study, "--survey")
    survey, log = (pd.read_csv(study / f"{name}.csv") for name in ("survey", "crack_log"))
    assert survey["description"][0] == "Storey 1, short column: 600 × 600 mm, 1,300 mm clear; 16 of them"
    assert set(log["count"]) == {1}
    survey.assign(members_class_1=[16, 8, 16, 8]).to_csv(study / "survey.csv", index=False)
    results = crackcost.assess(study)
    assert list(results.storeys["members_class_1"]) == [24, 24]
    assert not {"ignored_column", "empty_table"} & set(results.notices["code"])


def test_sheets_for_further_buildings_join_by_name_or_id(study):
    run("init", study, "--survey", "--xlsx", "--building", "North School")
    run("init", study, "--survey", "--building", "2")
    first = pd.read_excel(study / "survey.xlsx", engine="openpyxl")
    first.assign(building="north　school", member=["'=C2", "C1"], damage_class=2).to_excel(
        study / "survey.xlsx", index=False
    )
    pd.read_csv(study / "survey-2.csv").assign(damage_class=1).to_csv(study / "survey-2.csv", index=False)
    assert crackcost.assess(study).storeys.set_index("building")["damage_class"].to_dict() == {"1": 2, "2": 1}


def test_a_sheet_that_was_saved_twice_is_not_billed_twice(study):
    rows = [CRACK | {"building": building} for building in "12"]
    write_study(study, **{"crack_log-north": rows, "crack_log-north (1)": rows})
    with pytest.raises(InputError, match=r"crack_log-north.csv, row 2.*another sheet too: crack_log-north \(1\).csv"):
        crackcost.assess(study)


def test_an_old_copy_beside_a_sheet_is_still_passed_over(study):
    rows = [{"building": building, "member": "C1", "damage_class": 1} for building in "12"]
    assert "ignored_file" in set(crackcost.assess(write_study(study, survey=rows, survey_old=rows)).notices["code"])


def test_a_name_that_two_buildings_have_is_refused(study):
    write_study(
        study, buildings=[{"building": each, "name": "Hall"} for each in "12"], crack_log=[CRACK | {"building": "Hall"}]
    )
    with pytest.raises(InputError, match=r"several buildings have this name.*1, 2"):
        crackcost.assess(study)


def saved(folder, count):
    for _ in range(200):
        if len(files := sorted(folder.glob("*.csv"))) == count:
            return files
        time.sleep(0.05)
    raise AssertionError("nothing was saved")


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_form_keeps_what_was_typed_and_saves_rows_that_are_read_back(study, tmp_path, lang):
    run("init", study, "--survey", "--form", "--lang", lang)
    (form,), (printed,) = study.glob("*.html"), study.glob("*.pdf")
    assert "North School" in text_of(printed.read_bytes())
    with chromium.start(tmp_path / "profile") as browser:
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
        phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)

        def found(selector, at=0):
            element = browser.find_elements("css selector", selector)[at]
            browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
            return element

        def type_in(at=0, **cells):
            for name, text in cells.items():
                found(f"[name={name}]", at).send_keys(text)

        browser.get_log("performance")
        browser.get(form.as_uri())
        type_in(members_class_0="１２", members_class_2="4", shear_width_mm="0.5", photo='=P1,"2"')
        found(".add").click()
        type_in(width_mm="0.5", length_m="1.2")
        found("option", 1).click()
        type_in(1, members_class_1="9x")
        assert found("[name=members_class_1]", 1).get_attribute("aria-invalid") == "true"
        found("[name=members_class_1]", 1).clear()
        type_in(1, members_class_1="8")
        browser.refresh()
        assert found("[name=length_m]").get_attribute("value") == "1.2"
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
        for count, table in enumerate(("survey", "crack_log"), 1):
            found(f"#{table}").click()
            files = saved(tmp_path, count)
        events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
        asked = {each["params"]["request"]["url"] for each in events if each["method"] == "Network.requestWillBeSent"}
        assert not any(url.startswith("http") for url in asked)
        assert browser.title != "ran" and browser.get_log("browser") == []
    for file in files:
        file.rename(study / file.name)
    results = crackcost.assess(study)
    seen = results.inspections.fillna({"length_m": 0})[["building", "member", "members", "length_m", "photo"]]
    assert seen.to_numpy().tolist() == [["1", "=C2", 16, 0, '=P1,"2"'], ["1", "=C2", 1, 1.2, ""], ["2", "C1", 8, 0, ""]]


def test_a_new_sheet_may_lie_beside_rows_that_name_no_earthquake(study):
    earthquakes = [{"scenario": "quake", "event": "main", "intensity": "5+"}]
    write_study(study, earthquakes=earthquakes, survey=[{"building": "1", "member": "=C2", "damage_class": 2}])
    write_study(study, members=[COLUMN | {"member": "=C2", "building": building} for building in "12"])
    write_study(study, buildings=[{"building": building, "floor_area_m2": 40} for building in "12"])
    before = crackcost.assess(study)
    run("init", study, "--survey", "--building", "1")
    pd.testing.assert_frame_equal(crackcost.assess(study).groups, before.groups)
