"""The extended Kalman filter: its state, and how a measurement corrects it."""

import math

import numpy as np

from gwo_scheduler.floor.geometry import Pose, wrap_angle
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import SENSORS, Infrared
from khepera_driver.localisation.odometry import DIMENSIONS, POSE, DeadReckoning, Matrix

# After the pose and the wheels' dimensions comes all that biases an infrared reading. Were these
# noise, a thousand readings of one wall would seem to fix the pose to a hair.
LATENCY = 6  # s from the reading of the counters to that of the sensors
FLOORS = 7  # for each sensor, in counts
GAINS = FLOORS + SENSORS  # likewise, as a log
ANGLES = GAINS + SENSORS  # likewise, in rad
BRIGHTNESSES = ANGLES + SENSORS  # as a log, for each of the walls that were last seen
WALLS_KEPT = 32
SIZE = BRIGHTNESSES + WALLS_KEPT

_LATENCY_ERROR = 0.015  # s
_ANGLE_ERROR = math.radians(2)
_RADIUS_95 = math.sqrt(5.991)  # standard deviations, in two dimensions


class PoseFilter(DeadReckoning):
    """The pose on the floor. States other than the pose are offsets from the settings."""

    def __init__(self, drivetrain: Drivetrain, infrared: Infrared) -> None:
        errors = [_LATENCY_ERROR]
        for error in (infrared.floor_error, infrared.gain_error, _ANGLE_ERROR):
            errors += [error] * SENSORS
        super().__init__(drivetrain, Pose(), errors + [0.0] * WALLS_KEPT)

    @property
    def uncertainty(self) -> float:
        """The longer half axis of the position's 95% ellipse, in m."""
        xx, xy, yy = self.variance(0), self._spread.item(0, 1), self.variance(1)
        return _RADIUS_95 * math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy))

    def variance(self, index: int) -> float:
        return self._spread.item(index, index)

    def place(self, pose: Pose, covariance: Matrix) -> None:
        """Start afresh from this pose. What was learnt of the wheels is kept, but doubted."""
        self.pose = pose
        self._spread[:6] = 0
        self._spread[:, :6] = 0
        self._spread[POSE, POSE] = covariance
        self._spread[DIMENSIONS, DIMENSIONS] = np.diag(np.square(self._dimension_errors))

    def widen(self, covariance: Matrix) -> None:
        """Allow for an unknown move of the robot."""
        self._spread[POSE, POSE] += covariance

    def drift(self, index: int, variance: float) -> None:
        """Allow for an unknown change of one state."""
        self._spread[index, index] += variance

    def renew(self, index: int, variance: float) -> None:
        """Forget all about one state."""
        self.state[index] = 0.0
        self._spread[index] = 0
        self._spread[:, index] = 0
        self._spread[index, index] = variance

    def expected_spread(self, jacobian: Matrix, noise: Matrix) -> Matrix:
        """The covariance of a measurement's innovation."""
        spread: Matrix = jacobian.dot(self._spread).dot(jacobian.T) + noise
        return spread

    def correct(self, jacobian: Matrix, innovation: Matrix, noise: Matrix) -> None:
        cross = jacobian.dot(self._spread)
        gain = np.linalg.solve(cross.dot(jacobian.T) + noise, cross).T
        spread = self._spread - gain.dot(cross)
        self._spread = (spread + spread.T) * 0.5
        step = gain.dot(innovation)
        x, y, turn = step[POSE].tolist()
        self.pose = Pose(self.pose.x + x, self.pose.y + y, wrap_angle(self.pose.heading + turn))
        step[POSE] = 0
        self.state = (step + self.state).tolist()
