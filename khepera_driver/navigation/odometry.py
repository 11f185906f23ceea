"""Dead reckoning from wheel travel, with the uncertainty that slip adds."""

import math

import numpy as np
from numpy.typing import NDArray

from khepera_driver.navigation.drivetrain import STILL, Drivetrain, Velocity
from khepera_driver.navigation.geometry import Pose


class DeadReckoning:
    """A pose and its covariance in x, y and heading: the prediction step of a Kalman filter."""

    def __init__(self, drivetrain: Drivetrain, pose: Pose, covariance: NDArray[np.float64]) -> None:
        self._drivetrain = drivetrain
        self.pose = pose
        self.covariance = covariance

    def advance(self, left: float, right: float) -> None:
        """Siegwart and Nourbakhsh's error model: each wheel's variance grows with its travel."""
        if left == right == 0:
            return
        before = self.pose
        length, turn = self._drivetrain.arc(left, right)
        self.pose = before.after_arc(length, turn)

        dx, dy = self.pose.x - before.x, self.pose.y - before.y
        by_pose = np.array([[1, 0, -dy], [0, 1, dx], [0, 0, 1]])
        direction = before.heading + turn / 2
        by_length = np.array([math.cos(direction), math.sin(direction), 0])
        by_turn = np.array([-dy / 2, dx / 2, 1]) / self._drivetrain.wheel_separation
        by_wheels = np.array([by_length / 2 - by_turn, by_length / 2 + by_turn])
        slip = self._drivetrain.wheel_slip**2 * np.diag([abs(left), abs(right)])
        self.covariance = by_pose @ self.covariance @ by_pose.T + by_wheels.T @ slip @ by_wheels


class Odometry(DeadReckoning):
    """Motion in the `odom` frame, which starts at the robot and is never corrected."""

    def __init__(self, drivetrain: Drivetrain) -> None:
        super().__init__(drivetrain, Pose(), np.zeros((3, 3)))
        self.velocity = STILL
        self.velocity_covariance = np.zeros((3, 3))

    def update(self, left: float, right: float, seconds: float) -> None:
        self.advance(left, right)
        if seconds <= 0:
            return
        length, turn = self._drivetrain.arc(left, right)
        self.velocity = Velocity(length / seconds, turn / seconds)
        # A wheel's speed is the difference of two counts, each with a uniform rounding error.
        wheel = (self._drivetrain.pulse_length / seconds) ** 2 / 6
        turning = 2 * wheel / self._drivetrain.wheel_separation**2
        self.velocity_covariance = np.diag([wheel / 2, 0, turning])
