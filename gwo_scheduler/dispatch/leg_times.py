"""Driving times for a robot that may stand anywhere on the floor."""

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.travel_times import TravelTimes
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell


class LegTimes:
    def __init__(self, cell: Cell, floor: Floor) -> None:
        assert cell.transport
        self._transport = cell.transport
        self._home = floor.home
        self._stops = {name: floor.stations[name].pose for name in cell.stations}
        self._on_floor = TravelTimes(floor, robot_from(cell.robot))

    def leg(self, origin: str, station: str) -> tuple[float, float]:
        """The plan's seconds, and by how many the floor is slower."""
        planned = self._transport.time(origin, station)
        return planned, max(0.0, self.seconds(self._stops[origin], station) - planned)

    def seconds(self, pose: Pose | None, station: str) -> float:
        pose = pose or self._home
        try:
            return self._on_floor.seconds(pose, station)
        except RouteError:  # a Nav2 robot may go where the floor file has no way
            return self._transport.time(self.by_nearness(pose)[0], station)

    def by_nearness(self, pose: Pose | None) -> list[str]:
        """The stations, as the crow flies."""
        here = pose or self._home
        return sorted(self._stops, key=lambda name: here.distance_to(self._stops[name]))
