"""Dead reckoning from wheel travel, with the uncertainty that slip and wrong dimensions add."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.localisation.drivetrain import STILL, Drivetrain, Velocity

Matrix = NDArray[np.float64]

POSE = slice(0, 3)  # x, y and heading
DIMENSIONS = slice(3, 6)  # by what share pulse length, wheel ratio and separation in pulses are off


class DeadReckoning:
    """The prediction step of a Kalman filter. The state starts with POSE and DIMENSIONS.

    A wrong dimension errs the same way on every leg, so it is a state and not noise.
    """

    def __init__(self, drivetrain: Drivetrain, pose: Pose, more_errors: Sequence[float]) -> None:
        """`more_errors` are the standard deviations of any further states, which start at 0."""
        self._drivetrain = drivetrain
        self._dimension_errors = (
            drivetrain.pulse_length_error,
            drivetrain.wheel_ratio_error,
            drivetrain.wheel_separation_error,
        )
        self._spread: Matrix = np.diag(np.square([0, 0, 0, *self._dimension_errors, *more_errors]))
        self.pose = pose
        self.state = [0.0] * len(self._spread)  # its POSE part is unused: `pose` holds that

    @property
    def covariance(self) -> Matrix:
        """Of x, y and heading."""
        return self._spread[POSE, POSE].copy()

    def arc(self, left: float, right: float) -> tuple[float, float]:
        """As Drivetrain.arc, with the dimensions as they are estimated now."""
        scale, ratio, separation = self.state[DIMENSIONS]
        length, turn = self._drivetrain.arc(left * (1 - ratio / 2), right * (1 + ratio / 2))
        return length * (1 + scale), turn / (1 + separation)

    def advance(self, left: float, right: float) -> None:
        """Siegwart and Nourbakhsh's model of slip: a wheel's variance grows with its travel."""
        if left == right == 0:
            return
        before = self.pose
        length, turn = self.arc(left, right)
        self.pose = before.after_arc(length, turn)

        dx, dy = self.pose.x - before.x, self.pose.y - before.y
        direction = before.heading + turn / 2
        cos, sin = math.cos(direction) / 2, math.sin(direction) / 2
        per_metre = 1 / self._drivetrain.wheel_separation
        left_slip = self._drivetrain.wheel_slip * math.sqrt(abs(left))
        right_slip = self._drivetrain.wheel_slip * math.sqrt(abs(right))
        # For each of x, y and heading: its change by the pose, the dimensions and each slip.
        rows = []
        for by_pose, by_length, by_turn in (
            ((1.0, 0.0, -dy), cos, -dy / 2),
            ((0.0, 1.0, dx), sin, dx / 2),
            ((0.0, 0.0, 1.0), 0.0, 1.0),
        ):
            by_left, by_right = by_length - by_turn * per_metre, by_length + by_turn * per_metre
            by_scale = by_length * (left + right)
            by_ratio = (by_right * right - by_left * left) / 2
            by_slips = (by_left * left_slip, by_right * right_slip)
            rows.append((*by_pose, by_scale, by_ratio, -by_turn * turn, *by_slips))
        jacobian = np.array(rows)
        by_state, by_slip = jacobian[:, :6], jacobian[:, 6:]
        spread = self._spread
        moved = by_state.dot(spread[:6])
        moved[:, POSE] = moved[:, :6].dot(by_state.T) + by_slip.dot(by_slip.T)
        spread[POSE] = moved
        spread[:, POSE] = moved.T


class Odometry(DeadReckoning):
    """Motion in the `odom` frame, which starts at the robot and is never corrected."""

    def __init__(self, drivetrain: Drivetrain) -> None:
        super().__init__(drivetrain, Pose(), ())
        self.velocity = STILL
        self._seconds = math.inf

    @property
    def velocity_covariance(self) -> Matrix:
        # A wheel's speed is the difference of two counts, each with a uniform rounding error.
        wheel = (self._drivetrain.pulse_length / self._seconds) ** 2 / 6
        return np.diag([wheel / 2, 0, 2 * wheel / self._drivetrain.wheel_separation**2])

    def update(self, left: float, right: float, seconds: float) -> None:
        self.advance(left, right)
        if seconds > 0:
            length, turn = self.arc(left, right)
            self.velocity = Velocity(length / seconds, turn / seconds)
            self._seconds = seconds
