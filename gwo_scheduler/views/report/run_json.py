"""A simulated run as JSON. docs/ros.md describes the format."""

from pathlib import Path

from gwo_scheduler.dispatch.recording import Recording
from gwo_scheduler.formats.schedule_json import json_text, result_to_dict
from gwo_scheduler.model.story import Story
from khepera_driver.documents.files import write_whole

FORMAT = 1


def save_run(story: Story, recording: Recording, file: Path) -> None:
    run = {
        "format": FORMAT,
        "success": story.success,
        "message": story.message,
        "planned": result_to_dict(story.planned),
        "driven": result_to_dict(story.driven),
        "unfinished": story.unfinished,
        "events": [{"time": each.time, "text": each.text} for each in story.happenings],
        "stops": [
            {"station": stop.station, "error_mm": round(stop.error_mm, 2)}
            for stop in recording.stops
        ],
        "collisions": recording.collisions,
    }
    write_whole(file, json_text(run).encode())
