"""Driving one planned path, from rest to rest."""

import math
from collections import deque
from collections.abc import Iterator, Sequence

from khepera_driver.navigation.drivetrain import STILL, Velocity
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.geometry import Point, Pose, bearing, wrap_angle
from khepera_driver.navigation.manoeuvres import Limits, Track, Turn

ARRIVAL_TOLERANCE = 0.004  # m

_SHARP_CORNER = math.radians(30)  # the robot stops and turns on the spot at anything sharper
_SHORTEST_TRACK = 0.003  # m
_MAX_OFFSET = 0.015  # m
_SHORTFALL = Velocity(0.05, 1.5)  # more than the motors' lag accounts for
_SPARE_SECONDS = 10.0


class Leg:
    def __init__(self, path: Sequence[Point], final_heading: float, limits: Limits) -> None:
        self._limits = limits
        self._manoeuvres: deque[Turn | Track] = deque()
        if math.dist(path[0], path[-1]) > ARRIVAL_TOLERANCE:
            for run in smooth_runs(path):
                track = Track(run, limits)
                self._manoeuvres += [Turn(track.first_heading, limits), track]
        self._manoeuvres.append(Turn(final_heading, limits))
        self._seconds_left = sum(2 * m.nominal_seconds + _SPARE_SECONDS for m in self._manoeuvres)
        self._velocity = STILL

    def note_velocity(self, measured: Velocity) -> None:
        """If the wheels were stopped, as for a fault on the line, speed up from where they are."""
        wanted = self._velocity
        linear = abs(wanted.linear - measured.linear) > _SHORTFALL.linear
        if linear or abs(wanted.angular - measured.angular) > _SHORTFALL.angular:
            self._velocity = measured

    def halt(self) -> None:
        self._velocity = STILL

    def nears(self, point: Point, reach: float) -> bool:
        """As Track.nears. Turning on the spot brings a round robot no nearer to anything."""
        manoeuvre = self._manoeuvres[0] if self._manoeuvres else None
        return isinstance(manoeuvre, Track) and manoeuvre.nears(point, reach)

    def steer(self, pose: Pose, seconds: float, top_speed: float = math.inf) -> Velocity | None:
        """The velocity for the next `seconds`, or None to stop: at the end, or if off the path."""
        self._seconds_left -= seconds * min(top_speed / self._limits.max_linear_speed, 1.0)
        if self._seconds_left < 0:
            raise RouteError("the robot did not arrive in time; are its wheels blocked?")
        while self._manoeuvres:
            manoeuvre = self._manoeuvres[0]
            wanted = manoeuvre.steer(pose, self._velocity)
            if isinstance(manoeuvre, Track) and manoeuvre.offset > _MAX_OFFSET:
                self._manoeuvres.clear()
                break
            if wanted is None and self._velocity == STILL:
                self._manoeuvres.popleft()
                continue
            if wanted is not None and wanted.linear > top_speed:
                wanted = Velocity(top_speed, wanted.angular)
            self._velocity = self._limits.ramp(self._velocity, wanted or STILL, seconds)
            return self._velocity
        return None


def smooth_runs(path: Sequence[Point]) -> Iterator[Sequence[Point]]:
    """The path, cut at its sharp corners."""
    first = 0
    for index in range(1, len(path)):
        if index == len(path) - 1 or _is_sharp(*path[index - 1 : index + 2]):
            if math.dist(path[first], path[index]) > _SHORTEST_TRACK:
                yield path[first : index + 1]
            first = index


def _is_sharp(before: Point, corner: Point, after: Point) -> bool:
    return abs(wrap_angle(bearing(corner, after) - bearing(before, corner))) > _SHARP_CORNER
