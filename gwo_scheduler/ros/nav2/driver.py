"""Takes a route's steps, and has Nav2 do the driving."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from geometry_msgs.msg import Pose as PoseMessage

from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.ros.common.pose_messages import pose_message, read_pose
from gwo_scheduler.ros.nav2.commander import Commander, Task
from gwo_scheduler.ros.nav2.health import Health
from gwo_scheduler.vehicles.route import RouteListener, Step, Visit
from gwo_scheduler.vehicles.route_progress import RouteProgress
from gwo_scheduler.vehicles.vehicle import Vehicle
from gwo_scheduler.vehicles.wait_limit import WaitLimit

# In real seconds. The scheduler waits 2 for a stop to be confirmed.
_STOP_LIMIT = 1.5


@dataclass
class _Leg:
    task: Task
    silence: WaitLimit
    duration: WaitLimit
    aborted_at: float | None = None


class Nav2Driver(Vehicle):
    """Call `cycle` many times a second."""

    def __init__(
        self, commander: Commander, health: Health, floor: Floor, timeout: float, leg_timeout: float
    ) -> None:
        self.place = pose_message(floor.home)
        self._commander = commander
        self._health = health
        self._floor = floor
        self._timeout = timeout
        self._leg_timeout = leg_timeout
        self._route: RouteProgress | None = None
        self._leg: _Leg | None = None

    @property
    def pose(self) -> Pose:
        return read_pose(self.place)

    def start_route(self, visits: Sequence[Visit], listener: RouteListener) -> None:
        if self._route is not None:
            raise RouteError("another route is being driven; cancel it first")
        route = RouteProgress(visits, listener, self._floor)
        if self._health.fault is not None:
            raise RouteError(self._health.fault)
        self._route = route

    def release(self, event: str) -> None:
        if self._route is not None:
            self._route.released.add(event)

    def stop(self, reason: str) -> None:
        self._end_route(RouteError(reason))

    def located(self, place: PoseMessage) -> None:
        """The localiser's word. On a leg, Nav2's feedback is more recent."""
        if self._leg is None:
            self.place = place

    def planned(self, path: Sequence[Point]) -> None:
        if self._route is not None and self._leg is not None:
            self._route.listener.path_planned(path, self._leg.task.goal)

    def cycle(self, now: float) -> None:
        """At most one step begins in a cycle, so each has a stamp of its own."""
        self.heartbeats += self._health.alive
        route = self._route
        if route is None:
            return
        try:
            if self._health.fault is not None:
                raise RouteError(self._health.fault)
            if route.step_has_begun and self._step_is_over(route):
                route.end_step()
        except RouteError as error:
            self._end_route(error)
            return
        if route.finished:
            self._end_route(None)
        elif not route.step_has_begun:
            route.begin_step(now)

    def _step_is_over(self, route: RouteProgress) -> bool:
        if route.step is not Step.DRIVING:
            return not route.must_wait
        visit = route.visit
        if self._leg is None:
            task = self._commander.go_to(self._floor.stations[visit.station].pose)
            # Sending has a limit of its own, with a better message, so that comes first.
            self._leg = _Leg(task, WaitLimit(2 * self._timeout), WaitLimit(self._leg_timeout))
        try:
            return self._has_arrived(self._leg)
        except RouteError as error:
            raise type(error)(f"on the way to {visit.station}: {error}") from None

    def _has_arrived(self, leg: _Leg) -> bool:
        task = leg.task
        ended, place = task.ended.is_set(), task.place
        if place is not None:
            self.place = place.pose
        if not ended:
            self._watch(leg)
            return False
        if task.aborted and not self._outlived_abort(leg):
            return False
        if task.failure is not None:
            raise task.failure
        if place is None:  # it was there already
            self.place = pose_message(task.goal)
        self._leg = None
        return True

    def _watch(self, leg: _Leg) -> None:
        # A Nav2 that was restarted is alive, but has forgotten the goal.
        if leg.silence.expired(time.monotonic(), leg.task.reports):
            raise RouteError(f"Nav2 has sent no feedback for {leg.silence.seconds:g} s")
        if leg.duration.expired(time.monotonic()):
            raise BlockedError(f"Nav2 has not arrived after {self._leg_timeout:g} s")

    def _outlived_abort(self, leg: _Leg) -> bool:
        """Nav2 also aborts its goal as it shuts down, which says nothing about the way."""
        if leg.aborted_at is None:
            leg.aborted_at = time.monotonic()
        return self._health.active_at is not None and self._health.active_at > leg.aborted_at

    def _end_route(self, error: RouteError | None) -> None:
        route, self._route = self._route, None
        if route is None:
            return
        failure = None if error is None else str(error)
        if not self._halt():
            failure = f"{failure}; Nav2 has not confirmed that the robot stopped"
        route.end(failure, isinstance(error, BlockedError))

    def _halt(self) -> bool:
        """Waits, so that a route sent straight after a cancel starts from a robot at rest."""
        leg, self._leg = self._leg, None
        if leg is None:
            return True
        leg.task.cancelled.set()
        leg.task.ended.wait(_STOP_LIMIT)
        if leg.task.place is not None:
            self.place = leg.task.place.pose
        return leg.task.at_rest
