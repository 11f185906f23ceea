"""What the simulator saw of a run: the robot's true track, and how well it stopped."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point

STOP_TOLERANCE_MM = 25.0


@dataclass(frozen=True)
class Stop:
    station: str
    position: Point
    error_mm: float


@dataclass(frozen=True)
class Recording:
    """Leg n ends at stop n. A leg that was cut short has no stop."""

    legs: tuple[tuple[Point, ...], ...]
    stops: tuple[Stop, ...]
    collisions: int

    @property
    def faults(self) -> list[str]:
        faults = [
            f"the robot stopped {stop.error_mm:.1f} mm from {stop.station}"
            for stop in self.stops
            if stop.error_mm > STOP_TOLERANCE_MM
        ]
        return [*faults, f"collisions: {self.collisions}"] if self.collisions else faults


class Recorder:
    """Collects the latest route. Positions and steps may come out of step with each other."""

    def __init__(self) -> None:
        self.time = 0.0  # of the latest position
        self.collisions = 0  # since the simulator started
        self._earlier_collisions = 0
        self._times: list[float] = []
        self._points: list[Point] = []
        self._arrivals: dict[int, float] = {}  # by visit

    @property
    def caught_up(self) -> bool:
        """Whether the position at each arrival is known."""
        return self.time > max(self._arrivals.values(), default=0.0)

    def note_position(self, time: float, position: Point) -> None:
        self.time = time
        if [position] != self._points[-1:]:
            self._times.append(time)
            self._points.append(position)

    def begin_route(self, time: float) -> None:
        first = self._index_at(time)
        del self._times[:first], self._points[:first]
        self._arrivals.clear()
        self._earlier_collisions = self.collisions

    def note_rest(self, visit: int, time: float) -> None:
        self._arrivals.setdefault(visit, time)

    def recording(self, stations: Sequence[str], floor: Floor) -> Recording:
        """`stations` are those of the route's visits."""
        if not stations:
            return Recording((), (), 0)
        ends, stops = [], []
        for visit, station in enumerate(stations):
            if visit in self._arrivals:
                ends.append(self._index_at(self._arrivals[visit]))
                position = self._points[ends[-1]]
                error = math.dist(position, floor.stations[station].pose.position)
                stops.append(Stop(station, position, 1000 * error))
        cuts = pairwise([0, *ends, len(self._points)])
        legs = [tuple(self._points[first : last + 1]) for first, last in cuts]
        if len(legs[-1]) < 2:
            legs.pop()
        return Recording(tuple(legs), tuple(stops), self.collisions - self._earlier_collisions)

    def _index_at(self, time: float) -> int:
        return max(bisect_right(self._times, time) - 1, 0)
