"""How long the driver takes to reach a station, worked out without driving."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from khepera_driver.documents.errors import suggest
from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point, Pose, bearing, wrap_angle
from khepera_driver.navigation.leg import ARRIVAL_TOLERANCE, smooth_runs
from khepera_driver.navigation.manoeuvres import (
    BRAKING_SHARE,
    CURVE_SHARE,
    END_TOLERANCE,
    HEADING_TOLERANCE,
    MIN_LOOKAHEAD,
    Limits,
)
from khepera_driver.navigation.planner import Planner
from khepera_driver.navigation.polyline import Polyline

# How Leg, Turn and Track move. A test compares the outcome with legs that are driven.
_APPROACH_TIME = 0.135  # s: the controller's 0.2, less the lag of the motors and half a cycle
_STOPPING = 0.05  # s: the cycle that ends each manoeuvre
_SETTLING = 0.3  # s: a cycle each to begin and to plan, and four to be seen at rest
_FASTEST_KHEPERA = 0.2  # m/s


class TravelTimes:
    """Seconds from rest to rest, to a tenth, with turning and docking but no gripping."""

    def __init__(self, floor: Floor, limits: Limits, clearance: float) -> None:
        self._stations = floor.stations
        self._limits = limits
        self._top_speed, self._top_turn_rate = _top_speeds(limits)
        self._planner = Planner(floor, clearance)

    def seconds(self, start: Pose, station: str) -> float:
        """Raises RouteError for a station that is unknown or out of reach."""
        goal = self._stop(station)
        return self._along(self._planner.plan(start.position, goal.position), start, goal)

    def matrix(self, stations: Sequence[str]) -> dict[str, dict[str, float]]:
        """From, then to, with no diagonal. Raises RouteError as `seconds` does."""
        stops = {name: self._stop(name) for name in stations}
        times: dict[str, dict[str, float]] = {name: {} for name in stations}
        places = {name: stop.position for name, stop in stops.items()}
        for (first, second), path in self._planner.plan_between(places).items():
            times[first][second] = self._along(path, stops[first], stops[second])
            times[second][first] = self._along(path[::-1], stops[second], stops[first])
        return times

    def _stop(self, station: str) -> Pose:
        if station not in self._stations:
            raise RouteError(f"unknown station {station!r}; {suggest(station, self._stations)}")
        return self._stations[station].pose

    def _along(self, path: Sequence[Point], start: Pose, goal: Pose) -> float:
        seconds, heading = _SETTLING, start.heading
        if start.distance_to(goal) > ARRIVAL_TOLERANCE:
            for run in smooth_runs(path):
                line = Polyline(run)
                seconds += self._turning(bearing(run[0], line.point_at(MIN_LOOKAHEAD)) - heading)
                seconds += self._tracking(run, line)
                heading = bearing(line.point_at(line.length - MIN_LOOKAHEAD), run[-1])
        return round(seconds + self._turning(goal.heading - heading), 1)

    def _turning(self, angle: float) -> float:
        angle, top = abs(wrap_angle(angle)), self._top_turn_rate
        acceleration = self._limits.max_angular_acceleration
        return _seconds_to_rest([angle], [top], top, acceleration, HEADING_TOLERANCE)

    def _tracking(self, run: Sequence[Point], line: Polyline) -> float:
        lengths = [math.dist(*piece) for piece in pairwise(run)]
        bends = [self._speed_in_bend(line, along) for along in accumulate(lengths)]
        acceleration = self._limits.max_linear_acceleration
        return _seconds_to_rest(lengths, bends, self._top_speed, acceleration, END_TOLERANCE)

    def _speed_in_bend(self, line: Polyline, along: float) -> float:
        behind, here, ahead = (line.point_at(along + way * MIN_LOOKAHEAD) for way in (-1, 0, 1))
        bend = abs(wrap_angle(bearing(here, ahead) - bearing(behind, here)))
        radius = MIN_LOOKAHEAD / max(bend, 1e-9)
        limits = self._limits
        entering = math.sqrt(CURVE_SHARE * limits.max_angular_acceleration * MIN_LOOKAHEAD * radius)
        return min(entering, CURVE_SHARE * limits.max_angular_speed * radius, self._top_speed)


def _top_speeds(limits: Limits) -> tuple[float, float]:
    """Linear and angular, as the firmware's whole steps of wheel speed make them."""
    if limits.max_linear_speed > _FASTEST_KHEPERA:
        return limits.max_linear_speed, limits.max_angular_speed
    step = Drivetrain().speed_unit
    turn_step = 2 * step / Drivetrain.wheel_separation
    # Steering keeps one wheel a little faster than the other.
    wheels = [max(1, round(limits.max_linear_speed / step + steer)) for steer in (-0.1, 0.1)]
    turn_steps = round(limits.max_angular_speed / turn_step)
    return step * sum(wheels) / 2, turn_step * turn_steps or limits.max_angular_speed


def _seconds_to_rest(
    lengths: Sequence[float],
    caps: Sequence[float],
    top: float,
    acceleration: float,
    tolerance: float,
) -> float:
    """From rest over these pieces, with the speed capped at the end of each."""
    if sum(lengths) <= tolerance:
        return 0.0
    braking = BRAKING_SHARE * acceleration
    speeds = [0.0, *caps[:-1], 0.0]
    for index, length in enumerate(lengths):
        reached = math.sqrt(speeds[index] ** 2 + 2 * acceleration * length)
        speeds[index + 1] = min(speeds[index + 1], reached)
    for index, length in reversed(list(enumerate(lengths))):
        speeds[index] = min(speeds[index], math.sqrt(speeds[index + 1] ** 2 + 2 * braking * length))
    seconds = fastest = 0.0
    for length, (first, last) in zip(lengths, pairwise(speeds), strict=True):
        ramps = length + first**2 / (2 * acceleration) + last**2 / (2 * braking)
        per_square = 1 / (2 * acceleration) + 1 / (2 * braking)
        peak = min(top, math.sqrt(ramps / per_square))
        cruise = ramps - per_square * peak**2
        seconds += (peak - first) / acceleration + cruise / peak + (peak - last) / braking
        fastest = max(fastest, peak)
    # The last bit closes exponentially, so braking begins sooner and ends later.
    closing = _APPROACH_TIME * max(0.0, math.log(fastest * _APPROACH_TIME / tolerance) - 1)
    return seconds + closing + _STOPPING
