"""Driving one planned path, from rest to rest."""

import math
from collections import deque
from collections.abc import Sequence

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.floor.polyline import smooth_runs
from gwo_scheduler.floor.robot import Limits
from khepera_driver.localisation.drivetrain import STILL, Velocity
from khepera_driver.motion.manoeuvres import Pursuit, Turn, ramp
from khepera_driver.size_and_limits import KHEPERA

ARRIVAL_TOLERANCE = KHEPERA.steering.arrival_tolerance

_MAX_OFFSET = 0.015  # m
_SHORTFALL = Velocity(0.05, 1.5)  # more than the motors' lag accounts for
_SPARE_SECONDS = 10.0


class PathFollower:
    def __init__(self, path: Sequence[Point], final_heading: float, limits: Limits) -> None:
        self._limits = limits
        self._manoeuvres: deque[Turn | Pursuit] = deque()
        if math.dist(path[0], path[-1]) > ARRIVAL_TOLERANCE:
            for run in smooth_runs(path, KHEPERA.steering):
                pursuit = Pursuit(run, limits)
                self._manoeuvres += [Turn(pursuit.first_heading, limits), pursuit]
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
        """As Pursuit.nears. Turning on the spot brings a round robot no nearer to anything."""
        manoeuvre = self._manoeuvres[0] if self._manoeuvres else None
        return isinstance(manoeuvre, Pursuit) and manoeuvre.nears(point, reach)

    def steer(self, pose: Pose, seconds: float, top_speed: float = math.inf) -> Velocity | None:
        """The velocity for the next `seconds`, or None to stop: at the end, or if off the path."""
        self._seconds_left -= seconds * min(top_speed / self._limits.max_linear_speed, 1.0)
        if self._seconds_left < 0:
            raise RouteError("the robot did not arrive in time; are its wheels blocked?")
        while self._manoeuvres:
            manoeuvre = self._manoeuvres[0]
            wanted = manoeuvre.steer(pose, self._velocity, seconds)
            if isinstance(manoeuvre, Pursuit) and manoeuvre.offset > _MAX_OFFSET:
                self._manoeuvres.clear()
                break
            if wanted is None and self._velocity == STILL:
                self._manoeuvres.popleft()
                continue
            if wanted is not None and wanted.linear > top_speed:
                wanted = Velocity(top_speed, wanted.angular)
            self._velocity = ramp(self._limits, self._velocity, wanted or STILL, seconds)
            return self._velocity
        return None
