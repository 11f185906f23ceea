"""What the simulator saw of a run: the robot's true track, and how well it stopped."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from gwo_scheduler.dispatch.events.kinds import RobotReached
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point

STOP_TOLERANCE_MM = 25.0


@dataclass(frozen=True)
class Stop:
    station: str
    position: Point
    error_mm: float


@dataclass(frozen=True)
class TrueTrack:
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


class TrackRecorder:
    """Collects the robot's true positions, by the cell's clock."""

    def __init__(self) -> None:
        self.time = 0.0  # of the latest position
        self.collisions = 0  # since the simulator started
        self._earlier_collisions = 0
        self._times: list[float] = []
        self._points: list[Point] = []
        self._run = ""
        self._last_taken = (0.0, 0)  # the time and the collisions then

    def note_position(self, time: float, position: Point) -> None:
        self.time = time
        if [position] != self._points[-1:]:
            self._times.append(time)
            self._points.append(position)

    def take(self, arrivals: Sequence[RobotReached], floor: Floor, run: str) -> TrueTrack:
        """The whole of a run, also of one that was resumed. `time` must be past its arrivals."""
        if run != self._run:
            self._run, (time, self._earlier_collisions) = run, self._last_taken
            first = self._index_at(time)
            del self._times[:first], self._points[:first]
        self._last_taken = (self.time, self.collisions)
        ends = [self._index_at(arrival.stamp) for arrival in arrivals]
        stops = []
        for arrival, end in zip(arrivals, ends, strict=True):
            position = self._points[end]
            error = math.dist(position, floor.stations[arrival.station].pose.position)
            stops.append(Stop(arrival.station, position, 1000 * error))
        cuts = pairwise([0, *ends, len(self._points)])
        legs = [tuple(self._points[first : last + 1]) for first, last in cuts]
        if len(legs[-1]) < 2:
            legs.pop()
        return TrueTrack(tuple(legs), tuple(stops), self.collisions - self._earlier_collisions)

    def _index_at(self, time: float) -> int:
        return max(bisect_right(self._times, time) - 1, 0)
