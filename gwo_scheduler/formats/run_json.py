"""A simulated run as JSON. docs/ros.md describes the format."""

import json
from pathlib import Path

from gwo_scheduler.dispatch.job import Outcome
from gwo_scheduler.dispatch.recording import Recording
from gwo_scheduler.formats.schedule_json import result_to_dict
from khepera_driver.documents.files import write_whole

FORMAT = 1


def save_run(outcome: Outcome, recording: Recording, file: Path) -> None:
    run = {
        "format": FORMAT,
        "success": outcome.success,
        "message": outcome.message,
        "planned": result_to_dict(outcome.planned) if outcome.planned else None,
        "driven": result_to_dict(outcome.driven) if outcome.driven else None,
        "stops": [
            {"station": stop.station, "error_mm": round(stop.error_mm, 2)}
            for stop in recording.stops
        ],
        "collisions": recording.collisions,
    }
    write_whole(file, (json.dumps(run, indent=1) + "\n").encode())
