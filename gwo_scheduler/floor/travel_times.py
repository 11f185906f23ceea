"""How long a robot takes to reach a station, worked out without driving.

A test compares the outcome with legs that are driven.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from gwo_scheduler.documents.errors import suggest
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose, bearing, wrap_angle
from gwo_scheduler.floor.polyline import Polyline, smooth_runs
from gwo_scheduler.floor.robot import Robot, Steering
from gwo_scheduler.floor.shortest_paths import PathFinder


class TravelTimes:
    """Seconds from rest to rest, to a tenth, with turning and docking but no gripping."""

    def __init__(self, floor: Floor, robot: Robot) -> None:
        self._stations = floor.stations
        self._limits, self._steering = robot.limits, robot.steering
        self._top_speed, self._top_turn_rate = _top_speeds(robot)
        self._path_finder = PathFinder(floor, robot.radius, robot.clearance)

    def seconds(self, start: Pose, station: str) -> float:
        """Raises RouteError for a station that is unknown or out of reach."""
        goal = self._stop(station)
        return self._along(self._path_finder.plan(start.position, goal.position), start, goal)

    def matrix(self, stations: Sequence[str]) -> dict[str, dict[str, float]]:
        """From, then to, with no diagonal. Raises RouteError as `seconds` does."""
        stops = {name: self._stop(name) for name in stations}
        times: dict[str, dict[str, float]] = {name: {} for name in stations}
        places = {name: stop.position for name, stop in stops.items()}
        for (first, second), path in self._path_finder.plan_between(places).items():
            times[first][second] = self._along(path, stops[first], stops[second])
            times[second][first] = self._along(path[::-1], stops[second], stops[first])
        return times

    def _stop(self, station: str) -> Pose:
        if station not in self._stations:
            raise RouteError(f"unknown station {station!r}; {suggest(station, self._stations)}")
        return self._stations[station].pose

    def _along(self, path: Sequence[Point], start: Pose, goal: Pose) -> float:
        steering = self._steering
        seconds, heading = steering.settling_time, start.heading
        if start.distance_to(goal) > steering.arrival_tolerance:
            for run in smooth_runs(path, steering):
                line = Polyline(run)
                seconds += self._turning(
                    bearing(run[0], line.point_at(steering.lookahead)) - heading
                )
                seconds += self._tracking(run, line)
                heading = bearing(line.point_at(line.length - steering.lookahead), run[-1])
        return round(seconds + self._turning(goal.heading - heading), 1)

    def _turning(self, angle: float) -> float:
        angle, top = abs(wrap_angle(angle)), self._top_turn_rate
        acceleration = self._limits.max_angular_acceleration
        return _seconds_to_rest(
            [angle], [top], top, acceleration, self._steering.heading_tolerance, self._steering
        )

    def _tracking(self, run: Sequence[Point], line: Polyline) -> float:
        lengths = [math.dist(*piece) for piece in pairwise(run)]
        bends = [self._speed_in_bend(line, along) for along in accumulate(lengths)]
        acceleration = self._limits.max_linear_acceleration
        return _seconds_to_rest(
            lengths,
            bends,
            self._top_speed,
            acceleration,
            self._steering.end_tolerance,
            self._steering,
        )

    def _speed_in_bend(self, line: Polyline, along: float) -> float:
        steering = self._steering
        behind, here, ahead = (
            line.point_at(along + way * steering.lookahead) for way in (-1, 0, 1)
        )
        bend = abs(wrap_angle(bearing(here, ahead) - bearing(behind, here)))
        radius = steering.lookahead / max(bend, 1e-9)
        limits = self._limits
        entering = math.sqrt(
            steering.curve_share * limits.max_angular_acceleration * steering.lookahead * radius
        )
        return min(
            entering, steering.curve_share * limits.max_angular_speed * radius, self._top_speed
        )


def _top_speeds(robot: Robot) -> tuple[float, float]:
    """Linear and angular, as whole steps of wheel speed make them."""
    limits, step = robot.limits, robot.steering.speed_step
    # A speed past its kind's range stands for a robot of another kind, whose steps we don't know.
    if not step or limits.max_linear_speed > robot.ranges["max_linear_speed"][1]:
        return limits.max_linear_speed, limits.max_angular_speed
    turn_step = 2 * step / robot.steering.wheel_separation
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
    steering: Steering,
) -> float:
    """From rest over these pieces, with the speed capped at the end of each."""
    if sum(lengths) <= tolerance:
        return 0.0
    braking = steering.braking_share * acceleration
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
    closing = steering.closing_time * max(
        0.0, math.log(fastest * steering.closing_time / tolerance) - 1
    )
    return seconds + closing + steering.stopping_time
