"""A run's report as one HTML page that needs no network. Only its replay needs JavaScript."""

import base64
import hashlib
import json
from pathlib import Path
from string import Template

from gwo_scheduler.model.story import Story
from gwo_scheduler.plots import page_charts, page_replay, page_summary
from gwo_scheduler.plots.markup import join
from gwo_scheduler.plots.page_index import Index
from khepera_driver.documents.files import write_whole
from khepera_driver.navigation.floor import Floor


def save_page(story: Story, floor: Floor | None, path: Path) -> None:
    """Writes the page whole or not at all. A path that can't be written raises InputError."""
    index = Index(story)
    script = _asset("page.js")
    data = json.dumps(page_replay.data(story, floor, index), separators=(",", ":"))
    page = Template(_asset("page.html")).substitute(
        cell=join([story.cell]),
        outcome=page_summary.outcome(story, index),
        figures=page_summary.figures(story),
        utilisation=page_summary.utilisation(story, index),
        travel=page_summary.travel(story),
        parts=page_summary.parts(story, index),
        events=page_summary.events(story),
        charts=page_charts.charts(story, index),
        legend=page_charts.legend(index),
        floor=page_replay.floor_drawing(floor),
        stations=page_replay.station_list(index),
        data=data.replace("<", "\\u003c"),
        style=_asset("page.css") + page_charts.part_styles(index),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_whole(path, page.encode())


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
