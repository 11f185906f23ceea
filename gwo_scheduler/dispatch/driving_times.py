"""Driving times for a robot that may stand anywhere on the floor."""

from gwo_scheduler.formats.floor_travel import travel_times
from gwo_scheduler.model.cell import Cell
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Pose


class Distances:
    def __init__(self, cell: Cell, floor: Floor) -> None:
        assert cell.transport
        self._transport = cell.transport
        self._home = floor.home
        self._stops = {name: floor.stations[name].pose for name in cell.stations}
        self._on_floor = travel_times(cell, floor)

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
