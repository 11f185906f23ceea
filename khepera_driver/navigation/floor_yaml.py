"""Only a public import path: gwo_scheduler.floor.floor_yaml, for a Khepera."""

from pathlib import Path

from gwo_scheduler.floor import floor_yaml
from gwo_scheduler.floor.floor import Floor
from khepera_driver.size_and_limits import ROBOT_RADIUS


def load_floor(path: Path) -> Floor:
    return floor_yaml.load_floor(path, ROBOT_RADIUS)
