"""The release's run log tells the same story."""

from release.page_text import report_on
from release.recorded import RELEASE, recorded


def test_the_report_has_the_same_events_and_figures(tmp_path):
    today = report_on(RELEASE / "run.jsonl", tmp_path / "page.html")
    for section, rows in recorded("meaning/run").items():
        assert [row for row in today[section] if row in rows] == rows
