"""How long the driver takes to reach a station, worked out without driving."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from khepera_driver.documents.errors import suggest
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point, Pose, bearing, wrap_angle
from khepera_driver.navigation.leg import ARRIVAL_TOLERANCE
from khepera_driver.navigation.manoeuvres import Limits
from khepera_driver.navigation.planner import Planner

_SHARP_CORNER = math.radians(30)
_BRAKING_SHARE = 0.7
_APPROACH_TIME = 0.2  # s
_HEADING_TOLERANCE = 0.01  # rad
_END_TOLERANCE = 0.0008  # m
_SETTLING = 0.3  # s


class TravelTimes:
    """Seconds from rest to rest, to a tenth, with turning and docking but no gripping."""

    def __init__(self, floor: Floor, limits: Limits, clearance: float) -> None:
        self._stations = floor.stations
        self._limits = limits
        self._planner = Planner(floor, clearance)

    def seconds(self, start: Pose, station: str) -> float:
        """Raises RouteError for a station that is unknown or out of reach."""
        goal = self._stop(station)
        return self._along(self._planner.plan(start.position, goal.position), start, goal)

    def matrix(self, stations: Sequence[str]) -> dict[str, dict[str, float]]:
        """From, then to, with no diagonal. Raises RouteError as `seconds` does."""
        stops = {name: self._stop(name) for name in stations}
        times: dict[str, dict[str, float]] = {name: {} for name in stations}
        for (first, here), (second, there) in combinations(stops.items(), 2):
            try:
                path = self._planner.plan(here.position, there.position)
            except RouteError as error:
                raise RouteError(f"from {first} to {second}: {error}") from None
            times[first][second] = self._along(path, here, there)
            times[second][first] = self._along(path[::-1], there, here)
        return times

    def _stop(self, station: str) -> Pose:
        if station not in self._stations:
            raise RouteError(f"unknown station {station!r}; {suggest(station, self._stations)}")
        return self._stations[station].pose

    def _along(self, path: Sequence[Point], start: Pose, goal: Pose) -> float:
        limits = self._limits
        seconds, heading = _SETTLING, start.heading
        if start.distance_to(goal) > ARRIVAL_TOLERANCE:
            for length, first, last in _runs(path):
                seconds += self._turning(first - heading) + _move_seconds(
                    length, limits.max_linear_speed, limits.max_linear_acceleration, _END_TOLERANCE
                )
                heading = last
        return round(seconds + self._turning(goal.heading - heading), 1)

    def _turning(self, angle: float) -> float:
        speed, acceleration = self._limits.max_angular_speed, self._limits.max_angular_acceleration
        return _move_seconds(abs(wrap_angle(angle)), speed, acceleration, _HEADING_TOLERANCE)


def _runs(path: Sequence[Point]) -> Iterator[tuple[float, float, float]]:
    """The length and the first and last heading of each stretch between sharp corners."""
    length, first = 0.0, bearing(path[0], path[1])
    last = first
    for here, there in pairwise(path):
        heading = bearing(here, there)
        if abs(wrap_angle(heading - last)) > _SHARP_CORNER:
            yield length, first, last
            length, first = 0.0, heading
        length, last = length + math.dist(here, there), heading
    yield length, first, last


def _move_seconds(distance: float, top: float, acceleration: float, tolerance: float) -> float:
    """Speeding up, cruising, then slowing so that what remains is v·t + v²/2b."""
    if distance <= tolerance:
        return 0.0
    braking = _BRAKING_SHARE * acceleration
    curve = 1 / (2 * acceleration) + 1 / (2 * braking)
    peak = (math.sqrt(_APPROACH_TIME**2 + 4 * curve * distance) - _APPROACH_TIME) / (2 * curve)
    peak = min(peak, top)
    cruise = distance - peak * _APPROACH_TIME - curve * peak**2
    closing = _APPROACH_TIME * max(0.0, math.log(peak * _APPROACH_TIME / tolerance))
    return peak / acceleration + cruise / peak + peak / braking + closing
