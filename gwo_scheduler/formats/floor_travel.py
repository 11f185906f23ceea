"""A cell's `robot`, and the travel times that follow from it and the floor.

The navigation code is imported late: it loads shapely and SciPy, which other cells never need.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.model.cell import Cell
from khepera_driver.documents.yaml_entry import Entry
from khepera_driver.navigation.errors import RouteError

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
    fields = entry.fields(optional=[*_RANGES, "gripper"])
    return {
        name: value.flag() if name == "gripper" else value.number(*_RANGES[name])
        for name, value in fields.items()
    }


def driver_limits(robot: Robot) -> dict[str, float]:
    """The part of `robot` that is parameters of the driver."""
    return {name: value for name, value in robot.items() if name in _RANGES}


def travel_times(cell: Cell, floor: "Floor") -> "TravelTimes":
    """The driving times of this cell's robot, from any pose."""
    return _travel_times(cell.robot, floor)


def floor_matrix(
    entry: Entry, path: Path, robot: Robot, stations: Sequence[str]
) -> dict[str, dict[str, float]]:
    """The matrix from the floor at `path`. Errors are placed at `entry`, which names that file."""
    from khepera_driver.navigation.floor_yaml import load_floor

    if not path.exists():
        raise entry.error(f"there is no file {path}")
    floor = load_floor(path)
    missing = [station for station in stations if station not in floor.stations]
    if missing:
        raise entry.error(f"{path} lacks {', '.join(missing)}, so it can't give the travel times")
    try:
        return _travel_times(robot, floor).matrix(stations)
    except RouteError as error:
        raise entry.error(f"no travel time {error}") from None


def _travel_times(robot: Robot, floor: "Floor") -> "TravelTimes":
    from khepera_driver.navigation.driver import Settings
    from khepera_driver.navigation.manoeuvres import Limits
    from khepera_driver.navigation.travel_times import TravelTimes

    limits = driver_limits(robot)
    clearance = limits.pop("clearance", Settings.clearance)
    return TravelTimes(floor, Limits(**limits), clearance)
