"""Getting to one station: by one leg if all goes well, and else by waiting and going round."""

import math
from collections.abc import Callable, Sequence

from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.floor.geometry import Point, Pose, wrap_angle
from khepera_driver.localisation.drivetrain import STILL, Velocity
from khepera_driver.localisation.localiser import Localiser
from khepera_driver.motion.obstacle_map import ObstacleMap
from khepera_driver.motion.path_following import ARRIVAL_TOLERANCE, PathFollower
from khepera_driver.motion.settings import Settings
from khepera_driver.size_and_limits import ROBOT_RADIUS

_MAX_APPROACHES = 5  # a leg that strays or ends wide is planned again from where it stopped
_MAX_DETOURS = 20  # an obstacle shows only a little of itself at a time
_RESTING_TOLERANCE = 1.25 * ARRIVAL_TOLERANCE  # the estimate of a robot at rest still wanders
_RESTING_TURN = math.radians(3)
# An echo this near the path stops the robot, as a corner may jut on between two sensors' beams.
_CORRIDOR = ROBOT_RADIUS + 0.022  # m
_WARY_RANGE = 0.13  # m from an echo, within which the robot slows down
_WARY_SPEED = 0.04  # m/s
_CLEAR_TIME = 0.5  # s without an echo before the robot drives on
_BLIND_TRAVEL = 0.02  # m that the robot may drive without an infrared reading
_UNSURE_WAIT = 3.0  # s for an external pose to come


class Leg:
    def __init__(
        self,
        goal: Pose,
        localiser: Localiser,
        obstacles: ObstacleMap,
        settings: Settings,
        on_path: Callable[[Sequence[Point], Pose], None],
        now: float,
    ) -> None:
        obstacles.keep(now - settings.obstacle_memory, now)
        self._goal = goal
        self._localiser = localiser
        self._obstacles = obstacles
        self._settings = settings
        self._on_path = on_path
        self._began = now
        self._follower: PathFollower | None = None
        self._approaches = 0
        self._detours = 0
        self._read_at = localiser.estimate.pose  # where the sensors were last read
        self._last_echo: Pose | None = None
        self._echoed_at = now  # when something was last seen in the way
        self._held_since: float | None = None
        self._unsure_since: float | None = None
        self._arrived_at: float | None = None
        self._obstacle: Point | None = None  # the last that the robot stopped for

    @property
    def held(self) -> bool:
        """Whether the robot is waiting for an obstacle to go."""
        return self._held_since is not None

    def halt(self) -> None:
        """The wheels were stopped, so they must speed up from rest."""
        if self._follower is not None:
            self._follower.halt()

    def steer(self, at_rest: bool, now: float, seconds: float) -> Velocity | None:
        """None once the robot rests at the goal."""
        pose = self._localiser.estimate.pose
        if self._too_unsure(now) or self._obstructed(pose, now):
            self.halt()
            return STILL
        if self._follower is not None:
            self._follower.note_velocity(self._localiser.odometry.velocity)
            wary = self._last_echo is not None and pose.distance_to(self._last_echo) < _WARY_RANGE
            velocity = self._follower.steer(pose, seconds, _WARY_SPEED if wary else math.inf)
            if velocity is not None:
                return velocity
            self._follower = None
        if not at_rest:
            return STILL
        if self._has_arrived(pose):
            return STILL if self._awaits_verdict(now) else None
        self._arrived_at = None
        if self._approaches == _MAX_APPROACHES:
            miss = 1000 * pose.distance_to(self._goal)
            raise RouteError(f"still {miss:.0f} mm away after {_MAX_APPROACHES} approaches")
        self._approaches += 1
        path = self._plan(pose, now)
        self._on_path(path, self._goal)
        self._follower = PathFollower(path, self._goal.heading, self._settings.limits)
        return STILL

    def _has_arrived(self, pose: Pose) -> bool:
        tolerance = ARRIVAL_TOLERANCE if self._approaches else _RESTING_TOLERANCE
        turn = abs(wrap_angle(pose.heading - self._goal.heading))
        return pose.distance_to(self._goal) <= tolerance and turn <= _RESTING_TURN

    def _awaits_verdict(self, now: float) -> bool:
        """A robot that is stuck with its wheels spinning "arrives" too, but a camera can tell."""
        if self._arrived_at is None:
            self._arrived_at = now
        return self._localiser.fixes.disputes(now) and abs(now - self._arrived_at) < _UNSURE_WAIT

    def _plan(self, pose: Pose, now: float) -> list[Point]:
        try:
            try:
                return self._obstacles.plan(pose.position, self._goal.position)
            except BlockedError:
                # What earlier legs saw may have gone, and only a look can tell.
                self._obstacles.keep(self._began, now)
                return self._obstacles.plan(pose.position, self._goal.position)
        except BlockedError as error:
            raise self._blocked(str(error)) from None

    def _blocked(self, reason: str) -> BlockedError:
        if self._obstacle is not None:
            reason += f" (seen at {self._obstacle[0]:.3f}, {self._obstacle[1]:.3f} m)"
        return BlockedError(f"the way is blocked: {reason}")

    def _too_unsure(self, now: float) -> bool:
        uncertainty, limit = self._localiser.estimate.uncertainty, self._settings.max_uncertainty
        if uncertainty <= limit:
            self._unsure_since = None
            return False
        if self._unsure_since is None:
            self._unsure_since = now
        if abs(now - self._unsure_since) > _UNSURE_WAIT:
            raise RouteError(
                f"too unsure of the pose to go on: it may be {1000 * uncertainty:.1f} mm off, and"
                f" max_uncertainty is {1000 * limit:g} mm; set the pose, and check the external"
                " pose or run `khepera calibrate`"
            )
        return True

    def _obstructed(self, pose: Pose, now: float) -> bool:
        if not self._settings.obstacle_detection:
            return False
        echoes = self._localiser.echoes
        if echoes is None:
            return self.held or pose.distance_to(self._read_at) > _BLIND_TRAVEL
        self._read_at = pose
        for echo in echoes:
            self._last_echo = echo
            if self._follower is not None and self._follower.nears(echo.position, _CORRIDOR):
                self._obstacle, self._echoed_at = echo.position, now
                if self._held_since is None:
                    self._held_since = now
        if self._held_since is not None or self._detours:
            self._obstacles.mark(echoes, now)
        return self._held_since is not None and self._keeps_waiting(self._held_since, now)

    def _keeps_waiting(self, since: float, now: float) -> bool:
        wait = _CLEAR_TIME if self._detours else self._settings.obstacle_wait
        if abs(now - self._echoed_at) >= _CLEAR_TIME:
            self._obstacles.keep(-math.inf, math.nextafter(since, -math.inf))
            self._held_since = None
        elif abs(now - since) >= wait and self._echoed_at == now:
            if self._detours == _MAX_DETOURS:
                raise self._blocked(f"{_MAX_DETOURS} detours did not lead round an obstacle")
            self._detours += 1
            self._approaches = 0
            self._follower = self._held_since = None
        return self.held
