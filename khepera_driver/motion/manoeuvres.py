"""The two ways the robot moves along a leg: turning on the spot, and tracking a smooth line."""

import math
from collections.abc import Sequence

import numpy as np

from gwo_scheduler.floor.geometry import Point, Pose, bearing, wrap_angle
from gwo_scheduler.floor.polyline import Polyline
from gwo_scheduler.floor.robot import Limits
from khepera_driver.localisation.drivetrain import Velocity
from khepera_driver.size_and_limits import KHEPERA

_STEERING = KHEPERA.steering
_APPROACH_TIME = 0.205  # s: the last bit closes exponentially, so a late cycle does no harm
_APPROACH_CYCLES = 4  # and in no fewer than these, as on a slow line
_OVERSHOOT_TOLERANCE = 0.04  # rad: on a slow line, one cycle can step across the tolerance
_LOOKAHEAD_TIME = 0.3  # s
_PROFILE_SPACING = 0.005  # m
_HORIZON = 0.1  # m of the line ahead, in which the robot and obstacles are looked for


def ramp(limits: Limits, present: Velocity, wanted: Velocity, seconds: float) -> Velocity:
    """As near to `wanted` as the accelerations allow in this time."""
    linear = limits.max_linear_acceleration * seconds
    angular = limits.max_angular_acceleration * seconds
    return Velocity(
        min(max(wanted.linear, present.linear - linear), present.linear + linear),
        min(max(wanted.angular, present.angular - angular), present.angular + angular),
    )


class Turn:
    def __init__(self, heading: float, limits: Limits) -> None:
        self._heading = heading
        self._limits = limits
        self._error = 0.0
        self.nominal_seconds = math.pi / limits.max_angular_speed

    def steer(self, pose: Pose, present: Velocity, seconds: float) -> Velocity | None:
        """The velocity wanted for the next `seconds`, or None at the end."""
        error = wrap_angle(self._heading - pose.heading)
        overshot = error * self._error < 0
        if abs(error) < (_OVERSHOOT_TOLERANCE if overshot else _STEERING.heading_tolerance):
            return None
        self._error = error
        speed = _approach_speed(abs(error), self._limits.max_angular_acceleration, seconds)
        return Velocity(0.0, math.copysign(min(speed, self._limits.max_angular_speed), error))


class Pursuit:
    """Pure pursuit (Coulter, 1992), slowing ahead of curves and of the end."""

    def __init__(self, points: Sequence[Point], limits: Limits) -> None:
        self._limits = limits
        self._line = Polyline(points)
        self._progress = 0.0
        self._speeds = self._speed_profile()
        self.nominal_seconds = sum(_PROFILE_SPACING / speed for speed in self._speeds)
        self.first_heading = bearing(points[0], self._line.point_at(_STEERING.lookahead))
        self.offset = 0.0  # how far the robot was from the line when it was last steered

    def nears(self, point: Point, reach: float) -> bool:
        """Whether driving on would soon bring the robot's centre within reach of a point."""
        last = min(self._progress + _HORIZON, self._line.length)
        along, distance = self._line.nearest(point, self._progress, last)
        return distance < reach and along > self._progress + _STEERING.end_tolerance

    def steer(self, pose: Pose, present: Velocity, seconds: float) -> Velocity | None:
        """The velocity wanted for the next `seconds`, or None at the end."""
        limits = self._limits
        stretch = (self._progress - _STEERING.lookahead, self._progress + _HORIZON)
        self._progress, self.offset = self._line.nearest(pose.position, *stretch)
        remaining = self._line.length - self._progress
        if remaining < _STEERING.end_tolerance:
            return None
        lookahead = max(_STEERING.lookahead, _LOOKAHEAD_TIME * present.linear)
        aim = self._line.point_at(self._progress + lookahead)
        angle = bearing(pose.position, aim) - pose.heading
        curvature = 2 * math.sin(angle) / math.dist(pose.position, aim)
        share, mark = math.modf(self._progress / _PROFILE_SPACING)
        speed = min(
            (1 - share) * self._speeds[int(mark)] + share * self._speeds[int(mark) + 1],
            _approach_speed(remaining, limits.max_linear_acceleration, seconds),
            limits.max_angular_speed / max(abs(curvature), 1e-9),
        )
        # Steering for the speed that the ramp has reached keeps the curve's shape.
        return Velocity(speed, min(speed, present.linear) * curvature)

    def _speed_profile(self) -> list[float]:
        limits = self._limits
        marks = np.arange(0, self._line.length + 2 * _PROFILE_SPACING, _PROFILE_SPACING)
        behind, here, ahead = (
            np.array([complex(*self._line.point_at(mark)) for mark in (marks + shift).tolist()])
            for shift in (-_STEERING.lookahead, 0, _STEERING.lookahead)
        )
        bend = np.abs(np.angle((ahead - here) * np.conj(here - behind) + 1e-12))
        radius = _STEERING.lookahead / np.maximum(bend, 1e-9)
        # Entering a curve, the turn rate must build up within one lookahead.
        entering = np.sqrt(
            _STEERING.curve_share * limits.max_angular_acceleration * _STEERING.lookahead * radius
        )
        turning = _STEERING.curve_share * limits.max_angular_speed * radius
        speeds = np.minimum(np.minimum(entering, turning), limits.max_linear_speed)
        # v² = v_later² + 2as, for whichever later mark asks for the most braking.
        braking = 2 * _STEERING.braking_share * limits.max_linear_acceleration * marks
        squares = np.minimum.accumulate((speeds**2 + braking)[::-1])[::-1] - braking
        return [math.sqrt(square) for square in squares]


def _approach_speed(remaining: float, acceleration: float, cycle: float) -> float:
    """Solves remaining = v·t + v²/2a, for a reaction time t."""
    braking = _STEERING.braking_share * acceleration
    lag = braking * max(_APPROACH_TIME, _APPROACH_CYCLES * cycle)
    return math.sqrt(lag**2 + 2 * braking * remaining) - lag
