"""The parameter `floor`, which every node that drives or simulates a robot has."""

from pathlib import Path

from rclpy.node import Node

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.floor_yaml import load_floor
from gwo_scheduler.ros.common.parameters import text_parameter


def floor_parameter(node: Node, radius: float) -> Floor | None:
    path = text_parameter(node, "floor", "", "Path of the floor's YAML file. Empty for none.")
    return load_floor(Path(path), radius) if path else None
