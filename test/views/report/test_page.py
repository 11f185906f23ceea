"""The run's page as a file, with no browser."""

import json
import math
import re
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from views.report import summaries

from gwo_scheduler.dispatch.events.run_summary import Downtime, Pause, TrackPoint
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.views.report.page import save_page
from khepera_driver.size_and_limits import KHEPERA


class Page(HTMLParser):
    def __init__(self, summary, folder, floor=None):
        super().__init__()
        self.tags, self.texts = [], []
        save_page(summary, floor, KHEPERA.radius, folder / "run.html")
        self.source = (folder / "run.html").read_text(encoding="utf-8")
        self.feed(self.source)
        self.data = json.loads(next(text for text in self.texts if text.startswith('{"')))
        self.text = "|".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, [name for name, _ in attributes]))

    def handle_data(self, data):
        self.texts += filter(None, [data.strip()])


def test_plan_and_run_are_compared(tmp_path):
    text = Page(summaries.breakdown(), tmp_path).text
    assert "Not finished|shaft is left|Unfinished parts (1)|shaft|: lathe is down" in text
    assert "Makespan|50.0 s|planned 40.0 s · +10.0 s (+25.0%)" in text
    assert "store|→|lathe|loaded|1|8.0 s|10.0 s|+2.0 s (+25.0%)" in text
    assert "mill|→|store|empty|1|–|5.0 s|–" in text
    assert "the run left work undone, and parts were added after the first plan" in text
    assert "gear|0.0 s|2|40.0 s|50.0 s|shaft|20.0 s|0|–|unfinished" in text


def test_a_pause_is_not_counted_as_driving(tmp_path):
    text = Page(replace(summaries.breakdown(), pauses=(Pause(2, 7),)), tmp_path).text
    assert "R1|40%|40%" in text
    assert "store|→|lathe" not in text
    assert "paused or had no scheduler for 5.0 s" in text


def test_interrupted_work_is_not_counted_as_busy(tmp_path):
    assert "lathe|20%|25%|mill|10%|35%|R1|50%|40%" in Page(summaries.breakdown(), tmp_path).text


@pytest.mark.parametrize("name", summaries.AWKWARD)
def test_names_add_no_markup(tmp_path, name):
    usual, awkward = summaries.breakdown(), summaries.breakdown(name, name + "2", name + "3", name)
    page = Page(awkward, tmp_path, summaries.floor_for(awkward))
    assert page.tags == Page(usual, tmp_path, summaries.floor_for(usual)).tags
    assert name in page.texts
    assert page.data["parts"] == [name, name + "2"]
    assert "<!--" not in page.source


def test_a_name_that_is_not_unicode_is_spelt_out(tmp_path):
    assert r"a\udcff\x00" in Page(summaries.breakdown("a\udcff\0"), tmp_path).texts


def test_the_page_refers_to_nothing_outside(tmp_path):
    summary = summaries.breakdown()
    source = Page(summary, tmp_path, summaries.floor_for(summary)).source
    assert re.findall(r"https?:|url\(|@import|\bsrc=|href=\"(?!data:)", source) == []


def test_a_part_with_no_depot_starts_at_its_first_station(tmp_path):
    summary = summaries.breakdown()
    driven = replace(summary.driven.schedule, trips=summary.driven.schedule.trips[1:2])
    summary = replace(summary, depot=None, driven=replace(summary.driven, schedule=driven))
    gear, shaft = Page(summary, tmp_path).data["places"]
    assert (gear[0], gear[-3:], shaft) == ([0, 0], [[35, -1], [45, 1], [45, 1]], [])


def test_endless_downtime_and_unknown_poses_are_cut(tmp_path):
    summary = replace(
        summaries.breakdown(),
        downtimes=(Downtime("mill", 48, math.inf),),
        track=(TrackPoint(0, math.nan, 0, 0), TrackPoint(1, 0.2, 0.3, math.pi / 2)),
    )
    data = Page(summary, tmp_path, summaries.floor_for(summary)).data
    assert data["down"] == [[], [[48, 50]], []]
    assert data["track"] == [[1, 200, -300, -90, 0]]


def test_a_page_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match=r"run\.html: can't be written"):
        save_page(summaries.empty(), None, KHEPERA.radius, tmp_path / "missing" / "run.html")
    assert not list(tmp_path.iterdir())


def test_the_page_needs_no_matplotlib():
    code = "import sys, gwo_scheduler.views.report.page; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
