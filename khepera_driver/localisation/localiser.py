"""Where the robot is and what is around it, from the wheels, the infrared and external poses."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import shapely

from gwo_scheduler.floor.floor import ENDLESS_PLANE, Floor
from gwo_scheduler.floor.geometry import Pose
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.external_pose import ExternalFixes, checked_covariance
from khepera_driver.localisation.infrared import SENSORS, Infrared
from khepera_driver.localisation.infrared_correction import SIGHT, InfraredCorrection
from khepera_driver.localisation.odometry import Matrix, Odometry
from khepera_driver.localisation.pose_filter import PoseFilter
from khepera_driver.localisation.walls import Wall, Walls, cast
from khepera_driver.size_and_limits import ROBOT_RADIUS

# Standard deviations in m, m and rad: of a robot that was put at home, and of a click in RViz.
_PLACING_ERROR = np.array([0.001, 0.001, math.radians(0.5)])
_POINTING_ERROR = np.array([0.008, 0.008, math.radians(2)])
_ECHO_SLACK = 0.012  # m from a mapped wall, within which an echo is taken for that wall's
_MOST_ECHO_SLACK = 0.025  # m, however unsure the pose is


class Localiser:
    def __init__(
        self, floor: Floor | None, drivetrain: Drivetrain, infrared: Infrared, use_walls: bool
    ) -> None:
        self._drivetrain = drivetrain
        self._infrared = infrared
        self._area = floor.open_area() if floor else ENDLESS_PLANE
        self._walls = Walls(self._area, ROBOT_RADIUS + SIGHT)
        self._near: Sequence[Wall] = ()
        self._readings: Sequence[int] | None = None
        self._last_travel = (0.0, 0.0)
        # Where a beam met something that is not in the floor file. None without a reading.
        self.echoes: list[Pose] | None = None
        self.odometry = Odometry(drivetrain)
        # Corrections belong here, never in the odometry (REP 105).
        self.estimate = PoseFilter(drivetrain, infrared)
        self.estimate.place(floor.home if floor else Pose(), np.diag(_PLACING_ERROR**2))
        self.fixes = ExternalFixes(self.estimate, self._is_possible)
        self.correction = InfraredCorrection(self.estimate, infrared, use_walls)

    def set_pose(self, pose: Pose, covariance: Matrix | None) -> None:
        """Raises ValueError for a pose that makes no sense."""
        if not all(map(math.isfinite, (*pose.position, pose.heading))):
            raise ValueError("the pose is not finite")
        if not self._is_possible(pose):
            raise ValueError("the pose is off the table or inside an obstacle")
        errors = _POINTING_ERROR
        if covariance is not None and checked_covariance(covariance).any():
            # RViz states half a metre, which suits a building and not a table.
            errors = np.clip(np.sqrt(np.abs(covariance.diagonal())), _PLACING_ERROR, errors)
        self.estimate.place(pose, np.diag(errors**2))
        self.fixes.forget()

    def move(self, left: float, right: float, seconds: float, now: float) -> None:
        self._last_travel = (left, right) if left or right else self._last_travel
        self.odometry.update(left, right, seconds)
        self.estimate.advance(left, right)
        self.correction.roll((abs(left) + abs(right)) / 2)
        self.fixes.update(*self.estimate.arc(left, right), now)

    def allow_for(self, lost_travel: float) -> None:
        """A wheel may have rolled this far uncounted, most likely as the two last rolled."""
        left, right = self._last_travel
        faster = max(abs(left), abs(right))
        likely = (left / faster, right / faster) if faster else (1.0, 1.0)
        heading = self.estimate.pose.heading
        for share, wheels in ((0.6, likely), (0.05, (-1.0, 1.0))):
            length, turn = self._drivetrain.arc(*(share * lost_travel * wheel for wheel in wheels))
            move = np.array([length * math.cos(heading), length * math.sin(heading), turn])
            self.estimate.widen(np.outer(move, move))
        self.fixes.forget()

    def sense(self, read: Callable[[], Sequence[int] | None]) -> None:
        """`read` gives the infrared readings, or None if it can't."""
        was_clear = not self.echoes
        self._readings = readings = read()
        if readings is None:
            self.echoes = None
            return
        self._near = self._walls.near(*self.estimate.pose.position)
        self.correction.update(readings, self._near, self.odometry.velocity)
        self.echoes = self._unmapped_echoes(readings)
        # Something new may be a changed digit. Asking again is quicker than waiting a cycle.
        if self.echoes and was_clear and (again := read()):
            self._readings = [min(pair) for pair in zip(readings, again, strict=True)]
            self.echoes = self._unmapped_echoes(self._readings)

    def ranges(self) -> tuple[float, ...] | None:
        if self._readings is None:
            return None
        return tuple(self._range(sensor, self._readings[sensor]) for sensor in range(SENSORS))

    def _unmapped_echoes(self, readings: Sequence[int]) -> list[Pose]:
        echoes = []
        for sensor, reading in enumerate(readings):
            if self.correction.sees_something(sensor, reading):
                pose = self.correction.pose_at_reading(self.odometry.velocity)
                eye = pose.compose(self._infrared.mount(sensor))
                distance = self._range(sensor, reading)
                if distance < math.inf and not self._is_mapped(eye, distance):
                    echoes.append(eye.after_arc(distance, 0.0))
        return echoes

    def _is_possible(self, pose: Pose) -> bool:
        return bool(shapely.contains_xy(self._area, pose.x, pose.y))

    def _range(self, sensor: int, reading: int) -> float:
        signal = self.correction.signal(sensor, reading)
        return self._infrared.distance_at(signal / self.correction.gain(sensor))

    def _is_mapped(self, eye: Pose, distance: float) -> bool:
        if cast(self._near, eye.x, eye.y, eye.heading, distance):
            return True
        echo = eye.after_arc(distance, 0.0)
        slack = min(_ECHO_SLACK + self.estimate.uncertainty, _MOST_ECHO_SLACK)
        return any(wall.distance(echo.x, echo.y) < slack for wall in self._near)
