"""A cell's `robot`: what the file may give, and the whole robot that this stands for."""

from collections.abc import Mapping
from dataclasses import replace

from gwo_scheduler.documents.errors import Faults
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.floor.robot import Robot, robot_of_kind

RobotKeys = Mapping[str, float | bool]

_DEFAULT_KIND = "khepera"  # what format 1 means, of a cell, a floor and a run log
# Wider than the kind's own ranges, as Nav2 robots run cells too.
_RANGES = {
    "max_linear_speed": (0.01, 10.0),
    "max_linear_acceleration": (0.01, 20.0),
    "max_angular_speed": (0.05, 20.0),
    "max_angular_acceleration": (0.05, 100.0),
    "clearance": (0.01, 5.0),
}


def read_robot(entry: Entry | None) -> RobotKeys:
    """Only what the cell gives, so that the kind's defaults hold for the rest."""
    if entry is None:
        return {}
    if not entry.is_mapping:
        raise entry.error("expected a mapping such as {gripper: true}; did you mean 'robots'?")
    robot: dict[str, float | bool] = {}
    with Faults() as faults:
        for name, value in entry.fields((), [*_RANGES, "gripper"], faults).items():
            with faults.caught():
                robot[name] = value.flag() if name == "gripper" else value.number(*_RANGES[name])
    return robot


def default_robot() -> Robot:
    return robot_of_kind(_DEFAULT_KIND)


def robot_from(keys: RobotKeys) -> Robot:
    """Without a gripper, gripping takes no time."""
    robot = default_robot().with_settings(driver_settings(keys))
    return robot if keys.get("gripper") else replace(robot, gripping_time=0.0)


def driver_settings(keys: RobotKeys) -> dict[str, float]:
    """The keys that are parameters of the driver."""
    return {name: value for name, value in keys.items() if name in _RANGES}


def beyond_its_kind(keys: RobotKeys) -> str | None:
    """The first setting that only a robot driven through Nav2 can have."""
    robot = default_robot()
    for name, value in driver_settings(keys).items():
        least, most = robot.ranges[name]
        if not least <= value <= most:
            return f"robot.{name} is {value:g}, and a {robot.name} takes {least:g} to {most:g}"
    return None
