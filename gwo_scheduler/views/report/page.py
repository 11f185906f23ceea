"""A run's report as one HTML page that needs no network. Only its replay needs JavaScript."""

import base64
import hashlib
import json
from pathlib import Path
from string import Template

from gwo_scheduler.dispatch.events.run_summary import RunSummary
from gwo_scheduler.documents.files import write_whole
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.views.report import gantt, replay, rules, totals
from gwo_scheduler.views.report.index import Index
from gwo_scheduler.views.report.markup import join


def save_page(summary: RunSummary, floor: Floor | None, robot_radius: float, path: Path) -> None:
    """Writes the page whole or not at all. A path that can't be written raises InputError."""
    index = Index(summary)
    script = _asset("page.js")
    data = json.dumps(replay.data(summary, floor, index), separators=(",", ":"))
    page = Template(_asset("page.html")).substitute(
        cell=join([summary.cell]),
        outcome=totals.outcome(summary, index),
        figures=totals.figures(summary),
        utilisation=totals.utilisation(summary, index),
        travel=totals.travel(summary),
        parts=totals.parts(summary, index),
        events=totals.events(summary),
        charts=gantt.charts(summary, index),
        orders=rules.orders(summary),
        chart_key=rules.key(summary, index.span),
        share_key=totals.utilisation_key(summary, index),
        legend=gantt.legend(index),
        floor=replay.floor_drawing(floor, robot_radius),
        stations=replay.station_list(index),
        data=data.replace("<", "\\u003c"),
        style=_asset("page.css") + gantt.part_styles(index),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_whole(path, page.encode())


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
