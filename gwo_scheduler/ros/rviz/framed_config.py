"""config/cell.rviz, fitted to one floor. RViz takes a camera's distance only from its file."""

import yaml

from gwo_scheduler.documents.bundled import config_folder
from gwo_scheduler.documents.files import read_text
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.ros.rviz.viewpoint import DEFAULT_CAMERA, camera_for


def framed_config(floor: Floor | None) -> str:
    camera = camera_for(floor) if floor else DEFAULT_CAMERA
    config = yaml.safe_load(read_text(config_folder() / "cell.rviz"))
    manager = config["Visualization Manager"]
    manager["Views"]["Current"] |= {
        "Target Frame": "<Fixed Frame>",
        "Focal Point": {"X": camera.x, "Y": camera.y, "Z": 0},
        "Distance": camera.distance,
        "Near Clip Distance": camera.distance / 50,
    }
    for display in manager["Displays"]:
        if "Line Width" in display:
            # A width is in metres, so the file itself asks for hairlines, which suit any floor.
            display["Line Style"] = "Billboards"
            display["Line Width"] *= camera.scale
            display["Offset"]["Z"] *= camera.scale
    return yaml.safe_dump(config, sort_keys=False)
