"""The run's page in a real Chromium."""

import os
import shutil
from dataclasses import replace

import pytest
from views.report import summaries

from gwo_scheduler.views.report.page import save_page
from gwo_scheduler.views.style import part_colours
from khepera_driver.size_and_limits import KHEPERA
from support import wait_until

webdriver = pytest.importorskip("selenium.webdriver")
CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --window-size=1400,1300"
)


class Reader:
    def __init__(self, browser, path):
        self.browser, self.path = browser, path

    def open(self, summary, has_floor=True):
        save_page(
            summary, summaries.floor_for(summary) if has_floor else None, KHEPERA.radius, self.path
        )
        self.browser.get(self.path.as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def slide_to(self, time):
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        self.browser.execute_script(script, self.find("#time"), time)

    def press(self, keys):
        self.find("body").send_keys(keys)

    @property
    def time(self):
        return float(self.find("#time").get_property("value"))


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in (*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium won't start as root otherwise
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as started:
        yield started


@pytest.fixture
def reader(browser, tmp_path):
    yield Reader(browser, tmp_path / "run.html")
    assert browser.get_log("browser") == []


def test_the_slider_moves_parts_machines_and_robot(reader):
    reader.open(summaries.breakdown())
    # Lathe, mill, store and robot: each one's state, then the parts there.
    for time, states, held in [
        (5.25, ["idle", "idle", "depot", "to lathe"], ["", "", "", "gear"]),
        (12, ["op. turn", "idle", "depot", "idle"], ["gear", "", "", ""]),
        (21, ["down", "idle", "depot", "idle"], ["gear", "", "shaft", ""]),
        (46, ["idle", "op. slot", "depot", "to store"], ["", "gear", "shaft", ""]),
    ]:
        reader.slide_to(time)
        assert reader.texts("#stations .state") == states
        assert reader.texts("#stations .held") == held
        assert reader.texts("#floor .held") == [held[2], *held[:2]]
    reader.slide_to(5.25)
    assert reader.find("#robot").get_attribute("transform") == "translate(357.5 -300) rotate(0)"


def test_a_gap_in_the_track_is_shown_and_not_guessed(reader):
    reader.open(summaries.breakdown())
    reader.slide_to(20)
    assert not reader.find("#unseen").is_displayed()
    reader.slide_to(43)
    assert reader.find("#unseen").is_displayed()
    assert reader.find("#robot").get_attribute("transform").startswith("translate(650 -300)")
    reader.open(replace(summaries.breakdown(), track=()))
    assert reader.find("#unseen").is_displayed()
    assert not reader.find("#robot .body").is_displayed()


def test_keys_clicks_and_play_move_the_time(reader):
    keys = webdriver.Keys
    reader.open(summaries.breakdown())
    for pressed, time in [(keys.RIGHT, 1), (keys.SHIFT + keys.RIGHT, 11), ("nn", 35), ("p", 15)]:
        reader.press(pressed)
        assert reader.time == time
    assert reader.texts("#events .now span") == ["lathe is down"]
    reader.find("#driven .down").click()
    assert reader.time == pytest.approx(20, abs=0.1)
    reader.find("#events li:last-child").click()
    assert reader.time == 35
    reader.slide_to(49)
    reader.press(" ")
    wait_until(lambda: reader.time == 50 and reader.find("#play").text == "Play", "the end")


@pytest.mark.parametrize("zoom", ["1", "5"])
def test_both_charts_and_the_cursor_share_the_axis(reader, zoom):
    reader.open(summaries.breakdown())
    reader.find(f"#zoom [value='{zoom}']").click()
    reader.slide_to(40)
    planned = reader.find("#planned .bar[title*=slot]").rect
    tick = reader.browser.find_element("xpath", "//*[@class='row axis']//span[.='40']").rect
    assert planned["x"] + planned["width"] == pytest.approx(tick["x"], abs=2)
    assert reader.find("#cursor").rect["x"] == pytest.approx(tick["x"], abs=2)
    driven = reader.find("#driven .loaded:nth-child(2)").rect
    assert driven["x"] + driven["width"] / 2 == pytest.approx(tick["x"], abs=2)


def test_parts_have_the_colours_of_the_pictures(reader):
    reader.open(summaries.breakdown())
    red, green, blue = bytes.fromhex(part_colours(["gear"])["gear"][1:])
    colour = reader.find("#driven .completed").value_of_css_property("background-color")
    assert colour == f"rgba({red}, {green}, {blue}, 1)"
    reader.find("#legend button").click()
    assert reader.find("#driven .completed").value_of_css_property("opacity") == "1"
    assert reader.find("#driven .empty").value_of_css_property("opacity") != "1"


@pytest.mark.parametrize("name", summaries.AWKWARD)
def test_names_stay_text(reader, name):
    reader.open(summaries.breakdown(name, "shaft", name + "3", name))
    reader.slide_to(16)
    assert reader.browser.title == f"cell {name}: run report"
    assert reader.texts("#legend button")[0] == reader.texts("#stations .held")[0] == name
    assert reader.texts("#events .now span") == reader.texts("#floor .held title") == [name]
    assert reader.texts("#stations b")[0] == name + "3"


def test_an_empty_run_opens(reader):
    reader.open(summaries.empty(), has_floor=False)
    reader.find("#play").click()
    wait_until(lambda: reader.find("#play").text == "Play", "the end")
    assert reader.find("#clock").text == "0.0 / 0.0 s"


def test_many_parts_and_long_names_do_not_widen_the_page(reader):
    reader.open(summaries.crowded())
    assert len(reader.texts("#driven .completed")) == 200
    assert reader.texts("#floor .held text") == ["+196"]
    page = reader.find("html")
    assert page.get_property("scrollWidth") == page.get_property("clientWidth")
