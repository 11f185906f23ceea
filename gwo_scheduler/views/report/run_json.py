"""A simulated run as JSON. docs/ros.md describes the format."""

from pathlib import Path

from gwo_scheduler.dispatch.events.run_summary import RunSummary
from gwo_scheduler.documents.files import write_whole
from gwo_scheduler.formats.schedules.schedule_json import json_text, result_to_dict
from gwo_scheduler.views.true_track import TrueTrack

FORMAT = 1


def save_run(summary: RunSummary, track: TrueTrack, file: Path) -> None:
    run = {
        "format": FORMAT,
        "success": summary.success,
        "message": summary.message,
        "planned": result_to_dict(summary.planned),
        "driven": result_to_dict(summary.driven),
        "unfinished": summary.unfinished,
        "events": [{"time": each.time, "text": each.text} for each in summary.notices],
        "stops": [
            {"station": stop.station, "error_mm": round(stop.error_mm, 2)} for stop in track.stops
        ],
        "collisions": track.collisions,
    }
    write_whole(file, json_text(run).encode())
