"""The control cycle: sensors in, pose updated, and wheel speeds out for a route or a command."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.vehicles.route import RouteListener, Visit
from gwo_scheduler.vehicles.route_progress import RouteProgress
from gwo_scheduler.vehicles.vehicle import Vehicle
from khepera_driver.localisation.drivetrain import STILL, Velocity
from khepera_driver.localisation.external_pose import ExternalPose
from khepera_driver.localisation.localiser import Localiser
from khepera_driver.localisation.odometry import Matrix
from khepera_driver.motion.obstacle_map import ObstacleMap
from khepera_driver.motion.route_steps import RouteSteps
from khepera_driver.motion.settings import Settings
from khepera_driver.motion.wheels import LinkHealth, Wheels
from khepera_driver.protocol.errors import LinkError
from khepera_driver.protocol.khepera import Khepera

CONTROL_PERIOD = 0.05  # s

_LONGEST_RAMP = 2 * CONTROL_PERIOD  # a late cycle must not make the speed leap
_LONGEST_COAST = 2.5 * CONTROL_PERIOD  # for which the wheels run on with no trusted counters
_EMERGENCY = "the emergency stop is engaged"


@dataclass(frozen=True)
class Health:
    """The driver's state in brief, for diagnostics."""

    emergency_stopped: bool
    uncertainty: float  # m: the longer half axis of the position's 95% ellipse
    too_unsure: bool  # to drive a route
    waiting_for_obstacle: bool
    wall_readings_accepted: int
    wall_readings_rejected: int
    external_poses_accepted: int
    external_poses_rejected: int
    external_pose_age: float | None  # s since one was last accepted, if ever
    external_pose_problem: str | None  # why the latest was rejected, if it was
    relocations: int  # how often external poses have overruled the filter


class Driver(Vehicle):
    """Call `cycle` every CONTROL_PERIOD, and `connect` now and then while `link_fault` is set."""

    def __init__(
        self, open_robot: Callable[[], Khepera], floor: Floor | None, settings: Settings
    ) -> None:
        self._settings = settings
        self._obstacles = ObstacleMap(floor, settings.clearance) if floor else None
        self._wheels = Wheels(open_robot, settings.drivetrain, settings.gripper)
        self._localiser = Localiser(
            floor, settings.drivetrain, settings.infrared, settings.infrared_localisation
        )
        self._route: RouteSteps | None = None
        self._command = STILL
        self._command_time = 0.0
        self._measured_at: float | None = None
        self.emergency_stopped = False
        self.odometry = self._localiser.odometry
        self.estimate = self._localiser.estimate

    @property
    def pose(self) -> Pose:
        return self.estimate.pose

    @property
    def ranges(self) -> tuple[float, ...] | None:
        """From each infrared sensor in m, and infinite for nothing. None without a reading."""
        return self._localiser.ranges() if self.link_fault is None else None

    def health(self, now: float) -> Health:
        fixes, correction = self._localiser.fixes, self._localiser.correction
        leg = self._route.leg if self._route else None
        return Health(
            emergency_stopped=self.emergency_stopped,
            uncertainty=self.estimate.uncertainty,
            too_unsure=self.estimate.uncertainty > self._settings.max_uncertainty,
            waiting_for_obstacle=leg is not None and leg.held,
            wall_readings_accepted=correction.accepted,
            wall_readings_rejected=correction.rejected,
            external_poses_accepted=fixes.accepted,
            external_poses_rejected=fixes.rejected,
            external_pose_age=None if fixes.accepted_at is None else now - fixes.accepted_at,
            external_pose_problem=fixes.problem,
            relocations=fixes.overruled,
        )

    def observe_pose(self, fix: ExternalPose) -> None:
        """The next cycle takes it up, or rejects it. Raises ValueError if it makes no sense."""
        self._localiser.fixes.add(fix)

    def set_pose(self, pose: Pose, covariance: Matrix | None = None) -> None:
        """Say where the robot is. A route goes on from there. Raises ValueError for nonsense."""
        self._localiser.set_pose(pose, covariance)

    def emergency_stop(self) -> bool:
        """Stop, end any route, and refuse to move until `release_emergency_stop`.

        Returns whether the robot has acknowledged the stop.
        """
        self.emergency_stopped = True
        self.stop(_EMERGENCY)
        return self._wheels.speeds_acknowledged

    def release_emergency_stop(self) -> None:
        """Nothing that was under way before goes on."""
        self.emergency_stopped = False

    @property
    def link_fault(self) -> str | None:
        return self._wheels.fault

    @property
    def link_health(self) -> LinkHealth:
        return self._wheels.health

    @property
    def has_gripper(self) -> bool:
        return self._wheels.has_gripper

    def connect(self) -> None:
        """Try once, unless connected. A failure shows in `link_fault`."""
        if self.link_fault is not None:
            try:
                self._wheels.connect()
            except LinkError:
                return

    def command(self, velocity: Velocity, given_at: float) -> None:
        """Drive by hand until the timeout. Raises ValueError for a command that is refused."""
        if self.emergency_stopped:
            raise ValueError(_EMERGENCY)
        if self._route is not None:
            raise ValueError("a route is being driven; cancel it first")
        if not (math.isfinite(velocity.linear) and math.isfinite(velocity.angular)):
            self.pause()
            raise ValueError("the velocity is not finite")
        if self.link_fault is None:
            self._command, self._command_time = velocity, given_at

    def start_route(self, visits: Sequence[Visit], listener: RouteListener) -> None:
        if self.emergency_stopped:
            raise RouteError(_EMERGENCY)
        if self._route is not None:
            raise RouteError("another route is being driven; cancel it first")
        if self._obstacles is None:
            raise RouteError("the driver has no floor; set its parameter `floor`")
        self.pause()
        progress = RouteProgress(visits, listener, self._obstacles.floor)
        route = RouteSteps(progress, self._obstacles, self._localiser, self._settings)
        self.connect()
        if self.link_fault is not None:
            raise RouteError(f"no link to the robot: {self.link_fault}")
        self._route = route

    def release(self, event: str) -> None:
        if self._route is not None:
            self._route.progress.released.add(event)

    def cycle(self, now: float) -> bool:
        """Returns whether the pose was measured anew."""
        if self.link_fault is not None:
            return False
        measured = True
        try:
            measured = self._measure_and_drive(now)
        except LinkError as error:
            self._end_route(f"lost the robot: {error}")
            return False
        except RouteError as error:
            self.pause()
            self._end_route(str(error), blocked=isinstance(error, BlockedError))
        except BaseException:
            self.close("the driver failed")
            raise
        if self._route is not None and self._route.progress.finished:
            self._end_route(None)
        self.heartbeats += measured
        return measured

    def pause(self) -> None:
        """Stop the wheels at once and forget any command. A route goes on at the next cycle."""
        self._command = STILL
        try:
            self._halt()
        except LinkError as error:
            self._end_route(f"lost the robot: {error}")

    def stop(self, reason: str) -> None:
        self.pause()
        self._end_route(reason)

    def close(self, reason: str) -> None:
        try:
            self.stop(reason)
        finally:
            self._wheels.disconnect(reason)

    def _measure_and_drive(self, now: float) -> bool:
        seconds = 0.0 if self._measured_at is None else max(0.0, now - self._measured_at)
        travel = self._wheels.read_travel()
        if lost := self._wheels.take_lost_travel():
            self._localiser.allow_for(lost)
        if travel is None:
            if not 0 < seconds <= _LONGEST_COAST:
                self._halt()
            return False
        self._measured_at = now
        self._localiser.move(*travel, seconds, now)
        self._localiser.sense(self._wheels.read_proximity)
        velocity = self._wanted_velocity(now, min(seconds, _LONGEST_RAMP))
        self._wheels.drive(velocity, dither=self._route is None)
        return True

    def _halt(self) -> None:
        if self._route is not None and self._route.leg is not None:
            self._route.leg.halt()
        self._wheels.drive(STILL)

    def _wanted_velocity(self, now: float, seconds: float) -> Velocity:
        if self._route is not None:
            return self._route.steer(self._wheels, now, seconds)
        # A clock that has jumped back must not keep a command alive.
        if abs(now - self._command_time) > self._settings.cmd_vel_timeout:
            self._command = STILL
        return self._command

    def _end_route(self, failure: str | None, blocked: bool = False) -> None:
        self._command = STILL
        route, self._route = self._route, None
        if route is not None:
            self._wheels.abandon_handling()
            route.progress.end(failure, blocked)
