"""map.html, opened from a file in headless Chromium."""

import json

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.select import Select

import crackcost
from crackcost.outputs.maps import MAP, map_files
from crackcost.outputs.maps.symbols import RATING_COLOURS, SCALES
from outputs import chromium
from outputs.made_up_stock import ledger, results_of
from outputs.mapped_town import town

AWKWARD = [
    "</script><script>document.title = 'ran'</script>",
    "<!-- <script>",
    "<img src=x onerror=\"document.title = 'ran'\">",
    "quotes ' \" ` \\ &amp; {0} {{ 1 }} $&",
    "line\u2028and\u2029paragraph",
    "__proto__",
    "𠮷田 ＡＢＣ 小学校",
]


def three_figures(amount):
    return float(f"{amount:.3g}")


class Page:
    def __init__(self, browser, folder):
        self.browser, self.file = browser, folder / "map.html"

    def open(self, results, lang="en"):
        self.file.write_bytes(map_files(results, lang)[MAP])
        self.browser.get("about:blank")
        self.browser.get_log("performance")
        self.browser.get(self.file.as_uri())
        self.drawn()

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def script(self, text, *arguments):
        return self.browser.execute_script(text, *arguments)

    def drawn(self):
        self.browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def total(self):
        return float(self["total"].text.split()[0].replace(",", ""))

    def names(self):
        return self.script("return [...document.querySelectorAll('#list .name')].map(name => name.firstChild.data)")

    def place(self, building):
        """From the middle of the canvas, in pixels."""
        return self.script(
            "const [x, y] = map.placer()(shown.find(state => state.building.id === arguments[0]));"
            "return [Math.round(x - map.width / 2), Math.round(y - map.height / 2)]",
            building,
        )

    def colour(self, building):
        self.drawn()
        pixel = self.script(
            "return [...map.canvas.getContext('2d').getImageData("
            "map.width / 2 + arguments[0], map.height / 2 + arguments[1], 1, 1).data]",
            *self.place(building),
        )
        return "#" + bytes(pixel[:3]).hex()

    def click(self, building):
        ActionChains(self.browser).move_to_element_with_offset(self["map"], *self.place(building)).click().perform()

    def requests(self):
        events = [json.loads(entry["message"])["message"] for entry in self.browser.get_log("performance")]
        sent = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
        return [url for url in sent if not url.startswith(("data:", "chrome"))]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium.start(tmp_path_factory.mktemp("profile")) as driver:
        yield driver


@pytest.fixture
def page(browser, tmp_path):
    page = Page(browser, tmp_path)
    yield page
    assert browser.get_log("browser") == []
    assert page.requests() == [page.file.as_uri()]


def mean_costs(results, group="main", cost="total_cost_with_nonstructural_mean"):
    return results.groups[results.groups["group"] == group].set_index("building")[cost]


def test_names_stay_text(page):
    buildings = ledger(len(AWKWARD), building=AWKWARD, name=AWKWARD)
    results = results_of(buildings, groups=AWKWARD[:2], not_rc=[f"{AWKWARD[2]} hall"], faulty=[f"{AWKWARD[0]} annex"])
    results.run["study"] = AWKWARD[0]
    page.open(results)
    assert sorted(page.names()) == sorted(AWKWARD)
    for name, button in zip(page.names(), page["list"].find_elements("tag name", "button"), strict=True):
        button.click()
        assert page.script("return document.querySelector('#detail h3').textContent") == name
    assert page.browser.title == f"Damage map: {AWKWARD[0]}"
    assert page.script("return [document.scripts.length, document.images.length]") == [2, 0]
    assert [option.text for option in Select(page["case"]).options][1:] == AWKWARD[:2]
    assert f"{AWKWARD[2]} hall (S)" in page.script("return document.querySelector('footer').textContent")
    page["search"].send_keys("abc 小学校")
    assert page.names() == AWKWARD[-1:]


def test_the_totals_follow_the_filters(page):
    buildings = ledger(60)
    buildings.loc[:1, "latitude"] = np.nan
    results = results_of(buildings, groups=("main", "mild"), not_rc=["gym"], faulty=["typo", "slip"])
    page.open(results)
    assert page.total() == three_figures(mean_costs(results).sum())
    said = page.browser.find_element("tag name", "body").text
    for words in ("2 of them without", "2 faulty", "1 non-RC", "Screening estimates: 54", "not a safety inspection"):
        assert words in said

    Select(page["case"]).select_by_visible_text("mild")
    costs, wanted = mean_costs(results, "mild"), buildings
    for column, value in (("inventory", "generated"), ("era", "from_1982"), ("use", "school")):
        Select(page[column]).select_by_value(value)
        wanted = wanted[wanted[column] == value]
        assert sorted(page.names()) == sorted(wanted["name"])
        assert page.total() == three_figures(costs[wanted["building"]].sum())
    assert "A range is given for all buildings, or for one" in page["total-lines"].text or len(wanted) == 1
    Select(page["scale"]).select_by_value("rating")
    middle = results.scenarios.query("scenario == 'mild #3'").set_index("building")["rating"][wanted["building"]]
    page[f"rating-{middle.iloc[0]}"].click()
    assert page.total() == three_figures(costs[middle.index[middle != middle.iloc[0]]].sum())
    page["search"].send_keys("no such building")
    page["fit"].click()
    assert (page.total(), page.names()) == (0, [])


def test_every_building_at_a_point_is_reached_by_a_click_and_the_keys(page):
    buildings = ledger(4, latitude=[37.0, 37.0, 37.0, 37.1], longitude=[140.0, 140.0, 140.0, 140.1], level=[0, 6, 2, 0])
    results = results_of(buildings)
    page.open(results, "ja")
    right, down = page.place("B3")
    assert right > 0 > down  # north-east
    assert page.colour("B0") == SCALES["chance_class"]["from_50"]  # the worst is on top
    page.click("B0")
    assert page.names() == list(buildings["name"][[1, 2, 0]])
    assert "簡易推計" not in page["detail"].text and "大破以上の確率\n100 %" in page["detail"].text
    assert f"{mean_costs(results)['B1'] / 1e8:.2f}億円" in page["detail"].text
    page["list"].find_element("tag name", "button").send_keys(Keys.DOWN)
    assert all(
        words in page["detail"].text
        for words in ("B2", "簡易推計", "6弱", f"{mean_costs(results, cost='total_cost_mean')['B2'] / 1e4:.0f}万円")
    )
    ActionChains(page.browser).send_keys(Keys.TAB, Keys.ENTER).perform()
    assert "B0" in page["detail"].text
    page["back"].click()
    assert len(page.names()) == 4


def test_ten_thousand_buildings_are_moved_zoomed_and_found(page):
    results = results_of(ledger(10_000))
    page.open(results)
    assert page.file.stat().st_size < 2.5e6
    assert page.total() == three_figures(mean_costs(results).sum())
    assert len(page.names()) == 100
    page["more"].click()
    assert len(page.names()) == 200

    before = np.array(page.place("B9999"))
    ActionChains(page.browser).drag_and_drop_by_offset(page["map"], 40, -30).perform()
    assert page.place("B9999") == pytest.approx(before + np.array([40, -30]), abs=1)
    assert not page["detail"].is_displayed()  # a drag is no click
    page["map"].send_keys(Keys.RIGHT)
    assert page.place("B9999") == pytest.approx(before + np.array([-40, -30]), abs=1)
    page["fit"].click()
    origin = ScrollOrigin.from_element(page["map"], *before.tolist())
    scale = page.script("return map.scale")
    ActionChains(page.browser).scroll_from_origin(origin, 0, -500).perform()
    page.drawn()
    assert page.script("return map.scale") > 2 * scale
    assert page.place("B9999") == pytest.approx(before, abs=6)
    page.click("B9999")
    assert "第9999小学校 校舎" in page.names()


def test_one_building_makes_a_map(page):
    page.open(results_of(ledger(1, level=8)))
    assert page.colour("B0") == RATING_COLOURS["collapse"]
    page.click("B0")
    assert "Collapse · Replace" in page["detail"].text


def test_an_expected_cost_stands_beside_its_chances_and_the_reports_range(page):
    results = results_of(ledger(2, level=[0, -9]), weights=[18, 0, 0, 0, 0, 0, 0, 0, 2])
    page.open(results)
    total = results.group_totals.iloc[0].filter(like="with_nonstructural_p")
    assert (
        f"{three_figures(total.iloc[0]):,.0f} JPY to {three_figures(total.iloc[-1]):,.0f} JPY"
        in page["total-lines"].text
    )
    assert [page.colour(name) for name in ("B0", "B1")] == [
        SCALES["chance_class"][name] for name in ("from_5", "under_1")
    ]
    page.click("B0")
    said, own = page["detail"].text, results.groups.iloc[0]
    assert "Chance of replacement\n10 %" in said and "small chance of replacement" in said
    assert f"to {three_figures(own['total_cost_with_nonstructural_p90']):,.0f} JPY" in said
    assert "Damage rating" not in said and "No repair" not in said
    page["chance_class-from_5"].click()
    assert page.total() == three_figures(mean_costs(results)["B1"])


def test_the_ground_is_tinted_and_names_come_with_the_zoom(page, tmp_path):
    page.open(crackcost.assess(town(tmp_path)))
    assert page["tints"].text.split() == ["Intensity", "5-5+6-6+"]
    assert {"Harbour 6+", "Hill school", "<Old town>"} <= set(page.script("return map.names"))
    page.open(results_of(ledger(3000)))
    assert not page.script("return map.names")
    page.script("[map.x, map.y] = [shown[0].x, shown[0].y]; map.zoom(64)")
    page.drawn()
    assert page.script("return map.names")


def test_the_tiles_are_off_and_would_be_those_of_the_view(page):
    page.open(results_of(ledger(1, latitude=35.6812, longitude=139.7671)))
    assert not page["use-tiles"].is_selected() and page.script("return tiles.images.size") == 0
    # Tokyo Station, by the usual formulas for level 15. Nothing is fetched.
    middle = page.script(
        "map.scale = 256 * 2 ** 15 / 360; const [x, y] = [map.width / 2, map.height / 2];"
        "return tiles.covering(map).find(([, left, top, size]) => x - left < size && y - top < size)[0]"
    )
    assert middle.endswith("/15/29105/12903.png")


def test_on_a_phone_the_map_has_most_of_the_screen(page):
    metrics = {"width": 390, "height": 760, "deviceScaleFactor": 1, "mobile": True}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        page.open(results_of(ledger(30)))
        top, foot = page.script("const box = map.canvas.getBoundingClientRect(); return [box.top, box.bottom]")
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert min(foot, 760) - top > 0.7 * 760
