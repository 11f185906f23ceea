"""A cell's `robot`, and the travel times that follow from it and the floor.

The navigation code is imported late: it loads shapely and SciPy, which other cells never need.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from gwo_scheduler.model.cell import Cell
from khepera_driver.documents.errors import Faults
from khepera_driver.documents.yaml_entry import Entry

if TYPE_CHECKING:
    from khepera_driver.navigation.floor import Floor
    from khepera_driver.navigation.travel_times import TravelTimes

Robot = Mapping[str, float | bool]

# Wider than what the Khepera's driver accepts, as Nav2 robots run cells too.
_RANGES = {
    "max_linear_speed": (0.01, 10.0),
    "max_linear_acceleration": (0.01, 20.0),
    "max_angular_speed": (0.05, 20.0),
    "max_angular_acceleration": (0.05, 100.0),
    "clearance": (0.01, 5.0),
}


def read_robot(entry: Entry | None) -> Robot:
    """Only what the cell gives, so that the driver's defaults hold for the rest."""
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


def driver_limits(robot: Robot) -> dict[str, float]:
    """The part of `robot` that is parameters of the driver."""
    return {name: value for name, value in robot.items() if name in _RANGES}


def beyond_a_khepera(robot: Robot) -> str | None:
    """The first limit that only a robot driven through Nav2 can have."""
    from khepera_driver.navigation.settings import ROUTE_RANGES

    for name, value in driver_limits(robot).items():
        least, most = ROUTE_RANGES[name]
        if not least <= value <= most:
            return f"robot.{name} is {value:g}, and a Khepera takes {least:g} to {most:g}"
    return None


def clearance_of(robot: Robot) -> float:
    from khepera_driver.navigation.settings import Settings

    return robot.get("clearance", Settings.clearance)


def travel_times(cell: Cell, floor: "Floor") -> "TravelTimes":
    """The driving times of this cell's robot, from any pose."""
    return robot_travel_times(cell.robot, floor)


def robot_travel_times(robot: Robot, floor: "Floor") -> "TravelTimes":
    from khepera_driver.navigation.manoeuvres import Limits
    from khepera_driver.navigation.travel_times import TravelTimes

    limits = {name: value for name, value in driver_limits(robot).items() if name != "clearance"}
    return TravelTimes(floor, Limits(**limits), clearance_of(robot))
