"""Takes a route's steps, and has Nav2 do the driving."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from geometry_msgs.msg import Pose as PoseMessage

from gwo_scheduler.dispatch.watchdog import Watchdog
from gwo_scheduler.ros.nav2_commander import Commander, Task
from gwo_scheduler.ros.nav2_health import Health
from khepera_driver.navigation.errors import BlockedError, RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point
from khepera_driver.navigation.route import RouteClient, Step, Visit, require_known_stations
from khepera_driver.ros.messages import pose_message

# In real seconds. The scheduler waits 2 for a stop to be confirmed.
_STOP_LIMIT = 1.5


@dataclass
class _Leg:
    task: Task
    silence: Watchdog
    duration: Watchdog
    aborted_at: float | None = None


@dataclass
class _Route:
    visits: Sequence[Visit]
    client: RouteClient
    steps: deque[Step]
    visits_done: int = 0
    announced: bool = False


class Nav2Driver:
    """A RouteDriver. Call `cycle` many times a second."""

    def __init__(
        self, commander: Commander, health: Health, floor: Floor, timeout: float, leg_timeout: float
    ) -> None:
        self.place = pose_message(floor.home)
        self._commander = commander
        self._health = health
        self._floor = floor
        self._timeout = timeout
        self._leg_timeout = leg_timeout
        self._route: _Route | None = None
        self._leg: _Leg | None = None

    def start_route(self, visits: Sequence[Visit], client: RouteClient) -> None:
        if self._route is not None:
            raise RouteError("another route is being driven; cancel it first")
        if not visits:
            raise RouteError("the route has no visits")
        require_known_stations(visits, self._floor)
        if self._health.fault is not None:
            raise RouteError(self._health.fault)
        self._route = _Route(visits, client, deque(s for v in visits for s in v.steps()))

    def stop(self, reason: str) -> None:
        self._end_route(RouteError(reason))

    def located(self, place: PoseMessage) -> None:
        """The localiser's word. On a leg, Nav2's feedback is more recent."""
        if self._leg is None:
            self.place = place

    def planned(self, path: Sequence[Point]) -> None:
        if self._route is not None and self._leg is not None:
            self._route.client.path_planned(path, self._leg.task.goal)

    def cycle(self, now: float) -> None:
        """At most one step begins in a cycle, so each has a stamp of its own."""
        route = self._route
        if route is None:
            return
        try:
            if self._health.fault is not None:
                raise RouteError(self._health.fault)
            if route.announced and self._step_is_over(route):
                route.visits_done += route.steps.popleft() is Step.DONE
                route.announced = False
        except RouteError as error:
            self._end_route(error)
            return
        if not route.steps:
            self._end_route(None)
        elif not route.announced:
            route.announced = True
            route.client.step_began(route.visits_done, route.steps[0], now)

    def _step_is_over(self, route: _Route) -> bool:
        visit, step = route.visits[route.visits_done], route.steps[0]
        if step is not Step.DRIVING:
            return step is not Step.WAITING or visit.wait_for in route.client.events()
        if self._leg is None:
            task = self._commander.go_to(self._floor.stations[visit.station].pose)
            # Sending has a limit of its own, with a better message, so that comes first.
            self._leg = _Leg(task, Watchdog(2 * self._timeout), Watchdog(self._leg_timeout))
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
        if isinstance(task.failure, BlockedError) and not self._outlived_abort(leg):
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
        route.client.route_ended(route.visits_done, failure, isinstance(error, BlockedError))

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
