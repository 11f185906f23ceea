"""The control cycle: counters in, pose updated, and wheel speeds out for a route or a command."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from khepera_driver.navigation.drivetrain import STILL, Drivetrain, Velocity
from khepera_driver.navigation.errors import BlockedError, RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Pose
from khepera_driver.navigation.infrared import Infrared
from khepera_driver.navigation.manoeuvres import Limits
from khepera_driver.navigation.odometry import DeadReckoning, Odometry
from khepera_driver.navigation.planner import Planner
from khepera_driver.navigation.route import Route, RouteClient, Visit
from khepera_driver.navigation.wheels import Wheels
from khepera_driver.protocol.errors import LinkError
from khepera_driver.protocol.khepera import Khepera

CONTROL_PERIOD = 0.05  # s

_LONGEST_RAMP = 2 * CONTROL_PERIOD  # a late cycle must not make the speed leap
# How well a robot is taken to be placed at home: standard deviations in m, m and rad.
_PLACING_ERROR = np.array([0.001, 0.001, math.radians(0.5)])


@dataclass(frozen=True)
class Settings:
    drivetrain: Drivetrain = field(default_factory=Drivetrain)
    limits: Limits = field(default_factory=Limits)
    infrared: Infrared = field(default_factory=Infrared)
    clearance: float = 0.03  # m
    cmd_vel_timeout: float = 0.5  # s


class Driver:
    """Call `cycle` every CONTROL_PERIOD, and `connect` now and then while `link_fault` is set."""

    def __init__(
        self, open_robot: Callable[[], Khepera], floor: Floor | None, settings: Settings
    ) -> None:
        self._settings = settings
        self._floor = floor
        self._planner = Planner(floor, settings.clearance) if floor else None
        self._wheels = Wheels(open_robot, settings.drivetrain)
        self._route: Route | None = None
        self._command = STILL
        self._command_time = 0.0
        self._cycle_time: float | None = None
        self.odometry = Odometry(settings.drivetrain)
        # The pose on the floor. Corrections belong here, never in the odometry (REP 105).
        self.estimate = DeadReckoning(
            settings.drivetrain, floor.home if floor else Pose(), np.diag(_PLACING_ERROR**2)
        )

    @property
    def link_fault(self) -> str | None:
        return self._wheels.fault

    def connect(self) -> None:
        """Try once, unless connected. A failure shows in `link_fault`."""
        if self.link_fault is not None:
            try:
                self._wheels.connect()
            except LinkError:
                return

    def command(self, velocity: Velocity, given_at: float) -> None:
        """Drive by hand until the timeout. Raises ValueError for a command that is refused."""
        if self._route is not None:
            raise ValueError("a route is being driven; cancel it first")
        if not (math.isfinite(velocity.linear) and math.isfinite(velocity.angular)):
            self.pause()
            raise ValueError("the velocity is not finite")
        if self.link_fault is None:
            self._command, self._command_time = velocity, given_at

    def start_route(self, visits: Sequence[Visit], client: RouteClient) -> None:
        """Raises RouteError for a route that is refused, and then never calls the client."""
        if self._route is not None:
            raise RouteError("another route is being driven; cancel it first")
        if self._floor is None or self._planner is None:
            raise RouteError("the driver has no floor; set its parameter `floor`")
        if not visits:
            raise RouteError("the route has no visits")
        self.pause()
        route = Route(visits, client, self._floor, self._planner, self._settings.limits)
        self.connect()
        if self.link_fault is not None:
            raise RouteError(f"no link to the robot: {self.link_fault}")
        self._route = route

    def cycle(self, now: float) -> bool:
        """Returns whether the pose was measured anew."""
        seconds = 0.0 if self._cycle_time is None else max(0.0, now - self._cycle_time)
        self._cycle_time = now
        if self.link_fault is not None:
            return False
        try:
            left, right = self._wheels.read_travel() or (0.0, 0.0)
            self.odometry.update(left, right, seconds)
            self.estimate.advance(left, right)
            velocity = self._wanted_velocity(now, min(seconds, _LONGEST_RAMP))
            self._wheels.drive(velocity, dither=self._route is None)
        except LinkError as error:
            self._end_route(f"lost the robot: {error}")
            return False
        except RouteError as error:
            self.pause()
            self._end_route(str(error), blocked=isinstance(error, BlockedError))
        except BaseException:
            self.close("the driver failed")
            raise
        if self._route is not None and self._route.finished:
            self._end_route(None)
        return True

    def pause(self) -> None:
        """Stop the wheels at once and forget any command. A route goes on at the next cycle."""
        self._command = STILL
        try:
            self._wheels.drive(STILL)
        except LinkError as error:
            self._end_route(f"lost the robot: {error}")

    def stop(self, reason: str) -> None:
        """Stop the wheels at once, and end any route with this reason."""
        self.pause()
        self._end_route(reason)

    def close(self, reason: str) -> None:
        try:
            self.stop(reason)
        finally:
            self._wheels.disconnect(reason)

    def _wanted_velocity(self, now: float, seconds: float) -> Velocity:
        if self._route is not None:
            return self._route.steer(self.estimate.pose, self._wheels.at_rest, now, seconds)
        # A clock that has jumped back must not keep a command alive.
        if abs(now - self._command_time) > self._settings.cmd_vel_timeout:
            self._command = STILL
        return self._command

    def _end_route(self, failure: str | None, blocked: bool = False) -> None:
        self._command = STILL
        route, self._route = self._route, None
        if route is not None:
            route.client.route_ended(route.visits_done, failure, blocked)
