"""The robot's slow, guarded moves during a calibration, and the log of what it read."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.shortest_paths import PathFinder
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.localisation.drivetrain import STILL, Drivetrain, Velocity
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.motion.driver import CONTROL_PERIOD
from khepera_driver.motion.path_following import PathFollower
from khepera_driver.motion.wheels import Wheels
from khepera_driver.size_and_limits import KHEPERA

CREEP = 0.024  # m/s

_LIMITS = replace(
    KHEPERA.limits, max_linear_speed=0.08, max_angular_speed=2.0, max_angular_acceleration=4.0
)
_SPIN = 1.2  # rad/s
_GUARD_DISTANCE = 0.022  # m from a sensor, at which a trip is given up
_FORWARD_SENSORS = range(6)
_STEADY_READINGS = 5
_SPARE_SECONDS = 5.0


class Clock(Protocol):
    """The module `time` is one."""

    def monotonic(self) -> float: ...
    def sleep(self, seconds: float, /) -> None: ...


class Sample(NamedTuple):
    time: float
    pulses: tuple[float, float]  # since the start
    readings: tuple[int, ...]


class SlowMoves:
    """It reckons its pose with `drivetrain`. That, `pose` and `infrared` are set after each fit."""

    def __init__(self, wheels: Wheels, clock: Clock, pose: Pose) -> None:
        """`wheels` must have the default drivetrain."""
        self._wheels = wheels
        self._clock = clock
        self._pulses = (0.0, 0.0)
        self._cycled_at = clock.monotonic()
        self._turned = 0.0
        self.pose = pose
        self.drivetrain = Drivetrain()
        self.infrared = Infrared()
        self.log: list[Sample] = []

    def signal(self, sensor: int) -> float:
        """By how much the latest reading is above the sensor's floor."""
        return self.log[-1].readings[sensor] - self.infrared.floors[sensor]

    def stand(self, readings: int = 1) -> None:
        """Come to rest, then log this many readings."""
        self._move(STILL, lambda: self._wheels.at_rest, 0.0)
        wanted = len(self.log) + readings
        self._move(STILL, lambda: len(self.log) >= wanted, 4 * readings * CONTROL_PERIOD)

    def spin(self, angle: float) -> None:
        begun = self._turned
        velocity = Velocity(0.0, math.copysign(_SPIN, angle))
        self._move(velocity, lambda: abs(self._turned - begun) >= abs(angle), abs(angle) / _SPIN)
        self.stand()

    def creep(self, distance: float, near_enough: Callable[[], bool] = lambda: False) -> None:
        """Straight on, or back, for this distance at most."""
        start = self.pose

        def arrived() -> bool:
            return self.pose.distance_to(start) >= abs(distance) or self._confirmed(near_enough)

        self._move(Velocity(math.copysign(CREEP, distance), 0.0), arrived, abs(distance) / CREEP)
        self.stand()

    def turn_to(self, heading: float) -> None:
        self._follow(PathFollower([self.pose.position] * 2, heading, _LIMITS))

    def go_to(self, goal: Pose, path_finder: PathFinder) -> None:
        self._follow(
            PathFollower(path_finder.plan(self.pose.position, goal.position), goal.heading, _LIMITS)
        )

    def _follow(self, leg: PathFollower) -> None:
        seconds = CONTROL_PERIOD
        while (velocity := leg.steer(self.pose, seconds)) is not None:
            if velocity.linear > 0 and self._confirmed(self._something_near):
                raise CalibrationError(
                    "something is in the way; clear the floor, and check that the robot starts at"
                    " home and that the floor file is right"
                )
            seconds = min(self._cycle(velocity), 2 * CONTROL_PERIOD)
        self.stand()

    def _something_near(self) -> bool:
        response = self.infrared.response(_GUARD_DISTANCE)
        return any(self.signal(s) > self.infrared.gains[s] * response for s in _FORWARD_SENSORS)

    def _confirmed(self, seen: Callable[[], bool]) -> bool:
        """Stop at the first sight, then look again, as a digit may have changed on the line."""
        if not seen():
            return False
        votes = []
        for _ in range(_STEADY_READINGS):
            self._cycle(STILL)
            votes.append(seen())
        return bool(np.median(votes))

    def _move(self, velocity: Velocity, done: Callable[[], bool], seconds: float) -> None:
        deadline = self._clock.monotonic() + 2 * seconds + _SPARE_SECONDS
        while not done():
            if self._clock.monotonic() > deadline:
                raise CalibrationError("the wheels don't do as they are told; are they blocked?")
            self._cycle(velocity)

    def _cycle(self, velocity: Velocity) -> float:
        """Returns the time that it took."""
        before = self._cycled_at
        self._wheels.drive(velocity)
        self._clock.sleep(max(0.0, before + CONTROL_PERIOD - self._clock.monotonic()))
        self._cycled_at = self._clock.monotonic()
        travel = self._wheels.read_travel()
        if self._wheels.take_lost_travel():
            raise CalibrationError("the robot's counters were lost; check its power and its cable")
        if travel is not None:
            self._reckon(*(distance / Drivetrain.pulse_length for distance in travel))
            if readings := self._wheels.read_proximity():
                self.log.append(Sample(self._cycled_at, self._pulses, readings))
        return self._cycled_at - before

    def _reckon(self, left: float, right: float) -> None:
        self._pulses = (self._pulses[0] + left, self._pulses[1] + right)
        length, turn = self.drivetrain.arc(*self.drivetrain.travel(left, right))
        self.pose = self.pose.after_arc(length, turn)
        self._turned += turn
