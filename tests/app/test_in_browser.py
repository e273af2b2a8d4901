"""A user's way through the app, in headless Chromium."""

import io
import json

import openpyxl
import pandas as pd
import pytest
from selenium.webdriver.support.select import Select

import crackcost
from app.served import Server, User, until
from crackcost.outputs.wording import Wording
from crackcost.resources import INVENTORIES
from studies import COLUMN, drift, run, text_of, write_study

TOWN = {file.name: file.read_bytes() for file in (INVENTORIES / "town").glob("*.csv")}
AWKWARD = "</td><img src=x onerror=\"document.title='ran'\">&at=.."
LEDGER = """name,use,structure,storeys,year,gross (坪),floor_area_m2
North,school,RC,three,1975,605,100
South,school,RC,3,,605,100
"""


@pytest.fixture
def user(tmp_path):
    with User(tmp_path) as own:
        yield own
        asked = [json.loads(each["message"])["message"] for each in own.browser.get_log("performance")]
        addresses = [
            each["params"]["request"]["url"] for each in asked if each["method"] == "Network.requestWillBeSent"
        ]
        assert not [each for each in addresses if each.startswith("http") and not each.startswith("http://127.0.0.1:")]
        assert not [each for each in own.browser.get_log("browser") if each["source"] != "network"]


def test_from_dropping_the_towns_files_to_a_downloaded_pdf(user, tmp_path):
    dropped = {name: content for name, content in TOWN.items() if name != "earthquakes.csv"}
    with Server(tmp_path / "studies", "ja") as server:
        user.browser.get(server.address)
        assert "token" not in user.browser.current_url
        user.fill("name", "見本町")
        user.drop(dropped)
        assert user["#verdict .lead"].text == "42 棟を計算できます。"
        assert "intensities.csv" in user["#earthquakes"].text
        user.press("計算する")

        study = server.folder / "見本町"
        total = Wording("ja", "JPY").about(
            crackcost.Results.open(study / "results").group_totals["total_cost_with_nonstructural_mean"][0]
        )
        assert user[".answer .figure"].text == total
        assert total in text_of(user.download("#download-portfolio-pdf").read_bytes())
        assert all((study / name).read_bytes() == content for name, content in dropped.items())

        user.press("建物一覧")
        assert user["#total"].text == f"42 棟の予算計上額 {total}"
        with user.next_page():
            Select(user["select[name=use]"]).select_by_value("hospital")
        user.press("建築年")
        assert user.texts("#buildings .name") == ["※ 町立病院 2", "※ 町立病院 1"]
        assert len(pd.read_csv(user.download(".verdict a"))) == 2

        user.press("地図")
        user.browser.switch_to.frame(user["#map-frame"])
        assert user["#total"].text == total
        user["#list button"].click()
        name = user["#detail h3"].text
        user["#detail a"].click()
        user.browser.switch_to.default_content()
        assert user[".paper h1"].text == name
        user["#calculations summary"].click()
        user.press("1C1")
        assert "1C1" in text_of(user.download("#download-calculation-pdf").read_bytes())

        user.press("予算計画")
        user.fill("limit", "たくさん")
        user.press("建物を選ぶ")
        assert user["#problems"].text.startswith("予算額、値「たくさん」")
        user.fill("limit", "5000万")
        user.press("建物を選ぶ")
        plan = pd.read_csv(user.download("#download-budget-csv"))
        assert 0 < plan["total_cost"][plan["funded"]].sum() <= 5e7

        user.press("申請書案")
        user.fill("school", "港小学校")
        user.fill("overhead_rate", "15%")
        user.press("案を作成")
        assert user[".paper h1"].text == "港小学校"
        assert openpyxl.load_workbook(user.download("#download-claim-xlsx")).sheetnames

        user.press("書類")
        assert {"budget.csv", "claim.xlsx", "reports/portfolio.pdf"} <= set(user.texts("#written a"))
        user.press("English")
        assert user.texts("nav [aria-current]") == ["Documents"]


def test_a_faulty_ledger_is_corrected_on_the_page_and_stays_as_it_came(user, tmp_path):
    with Server(tmp_path / "studies") as server:
        user.browser.get(server.address)
        user.fill("name", "schools")
        user.drop({"our list.csv": LEDGER.encode()})
        assert user["#verdict .lead"].text == "Next, say how hard it shook."
        user.fill("intensity", "6-")
        user.press("Set")
        assert "row 2, column storeys, value 'three'" in user[".faults"].text

        Select(user["select[aria-label='gross (坪)']"]).select_by_value("floor_area_m2")
        user.press("Apply these meanings")
        with user.next_page():
            user[".faults a"].click()
        user["[aria-invalid]"].clear()
        user["[aria-invalid]"].send_keys("3")
        user.press("Save")
        assert not user.texts(".faults") and user[".doubts"].text.startswith("South")
        user.press("Run")
        assert "2 correction(s) were applied" in user[".paper"].text

        study = server.folder / "schools"
        assert (study / "our list.csv").read_text(encoding="utf-8") == LEDGER
        in_app = crackcost.Results.open(study / "results")
        assert set(in_app.buildings["floor_area_m2"].round()) == {2000}  # 605 坪 × 400 / 121
        pd.testing.assert_frame_equal(crackcost.assess(study).groups, in_app.groups)

        user.press("Input")
        Select(user["select[name=how]"]).select_by_value("case")
        user.fill("intensity", "5+")
        user.press("Set")
        user.press("Total")
        assert "has changed since" in user[".outdated"].text
        user.press("Input")
        user.press("Run")
        user.press("Comparison")
        assert user.texts(".totals td:first-child") == ["the earthquake", "Intensity 5+"]
        assert "Intensity 5+" in text_of(user.download("#download-comparison-pdf").read_bytes())


def test_an_inspection_comes_back_and_users_text_stays_text(user, tmp_path):
    (tmp_path / "studies").mkdir()
    members = [COLUMN | {"building": name, "member": AWKWARD, "count": 10} for name in (AWKWARD, "B")]
    study = write_study(tmp_path / "studies" / "a&b #1", members=members, responses=drift(0.004))
    run("assess", study, "--out", study / "results", "--no-report")
    with Server(tmp_path / "studies") as server:
        user.browser.get(server.address)
        user.press("a&b #1")
        user.press("Buildings")
        assert AWKWARD in user.texts("#buildings .name")
        for selector in ("#buildings .name a", "#calculations a"):
            with user.next_page():
                user.browser.execute_script("arguments[0].click()", user[selector])
            assert user[".paper h1"].text == AWKWARD and not user.texts("img")

        user.press("Inspection")
        book = openpyxl.load_workbook(sheet := user.download("#sheet-xlsx"))
        headers = [cell.value for cell in book["survey"][1]]
        book["survey"].cell(2, headers.index("members_class_3") + 1, 10)
        book.save(filled := io.BytesIO())
        user.drop({sheet.name: filled.getvalue()})
        user.press("Run")
        user.press("What changed")
        changes = pd.read_csv(user.download("#download-changes-csv")).set_index("building")
        assert changes["inspection"][AWKWARD] > 0 == changes["difference"]["B"]
        assert not user.texts("img")


def test_the_example_starts_with_one_click_and_can_be_cancelled(user, tmp_path):
    with Server(tmp_path / "studies") as server:
        user.browser.get(server.address)
        user["button.main"].click()
        until(lambda: "Loss curves" in user["#stage"].text)
        user.press("Cancel")
        assert user[".outdated"].text.startswith("Cancelled")
        assert not (server.folder / "example-town" / "results" / "run.json").exists()
