"""The robot of a run: which route it has, and when it may leave a station."""

from collections.abc import Sequence
from itertools import islice

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.errors import RunError
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.leg_times import LegTimes
from gwo_scheduler.dispatch.machine_control import MachineControl
from gwo_scheduler.dispatch.plan_as_route import visits_ahead
from gwo_scheduler.dispatch.shop.room import Room
from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.vehicles.route import RouteStatus, Visit
from gwo_scheduler.vehicles.vehicle import Vehicle


class RobotControl:
    """A route that no longer fits the plan is replaced at the next station."""

    def __init__(
        self,
        history: RunHistory,
        cell: Cell,
        vehicle: Vehicle,
        machines: MachineControl,
        room: Room,
        leg_times: LegTimes,
    ) -> None:
        assert cell.transport
        self._history, self._state = history, history.state
        self._vehicle, self._machines, self._leg_times = vehicle, machines, leg_times
        self._room = room
        gripping = robot_from(cell.robot).gripping_time
        self._loading_wait = max(0.0, cell.transport.loading_time - gripping)
        self._unloading = cell.transport.unloading_time
        self._visits: Sequence[Visit] = ()
        self._route: RouteStatus | None = None
        self._released = self._left = 0  # of the route's visits
        self._is_stopping = self._is_abandoning = self._is_reclaiming = False

    @property
    def has_route(self) -> bool:
        return self._route is not None and not self._route.ended

    @property
    def holds_robot(self) -> bool:
        """Whether it waits at a station for our word."""
        return self._route is not None and self._released < self._route.unloaded

    @property
    def is_settled(self) -> bool:
        """Whether the state tells where the robot will next be free."""
        return not (self._is_stopping or self._is_reclaiming)

    def reclaim(self) -> None:
        if self._vehicle.available:
            self._is_reclaiming = True
            self._take((), status := RouteStatus())
            self._vehicle.reclaim(status)

    def stop(self) -> None:
        if self.has_route and not self._is_stopping:
            self._is_stopping = True
            self._vehicle.stop("cancelled")

    def abandon_leg(self) -> None:
        """Stop in mid-leg. A robot that has arrived by then puts its load down as planned."""
        self._is_abandoning = True
        self.stop()

    def listen(self, now: float) -> None:
        """Turn the driver's news into events. Raises RunError for a route that failed."""
        route = self._route
        if route is None:
            return
        if route.left > self._released or route.reached > self._released + 1:
            raise RunError("the robot went on before it was released")
        if route.left > self._left:
            self._left = route.left
            if self._state.robot.is_leaving:
                self._history.add(ev.RobotLeft(now))
        robot = self._state.robot
        if route.reached > self._left and robot.is_driving:
            self._history.add(ev.RobotReached(now, self._visits[self._left].station, route.stamp))
        is_unloading = robot.load and robot.place and not robot.is_leaving
        if is_unloading and route.unloaded > self._left and now >= robot.since + self._unloading:
            self._history.add(ev.PartPutDown(now))
        if route.ended:
            self._conclude(route, now)

    def steer(self, now: float, may_leave: bool) -> None:
        state = self._state
        if not self.is_settled:
            return
        if state.is_paused:
            if state.robot.is_driving:
                self.stop()
        elif self.has_route:
            if self.holds_robot:
                self._release(now, may_leave)
        elif state.robot.target or (may_leave and state.errands):
            if state.robot.target is None and state.robot.place is None:
                errand = state.errands[0]
                if state.robot.load and not self._room.may_bring(errand):
                    return
                self.turn_to(errand.destination if state.robot.load else errand.origin, now)
            self._start_route(tuple(visits_ahead(state)))

    def turn_to(self, station: str, now: float) -> None:
        """Gives a robot in the middle of the floor its next leg."""
        seconds = self._leg_times.seconds(self._vehicle.pose, station)
        self._history.add(ev.RobotSent(now, station, self._state.robot.load, now, seconds, 0.0))

    def _start_route(self, visits: Sequence[Visit]) -> None:
        self._take(visits, status := RouteStatus())
        try:
            self._vehicle.start_route(visits, status)
        except RouteError as refusal:
            status.route_ended(0, str(refusal), isinstance(refusal, BlockedError))

    def _take(self, visits: Sequence[Visit], route: RouteStatus | None) -> None:
        self._visits, self._route = visits, route
        self._released = self._left = 0
        self._is_stopping = self._is_abandoning = False

    def _release(self, now: float, may_leave: bool) -> None:
        robot = self._state.robot
        if not robot.is_leaving:  # as it is when a restart repeats its last pick-up
            if robot.target or not may_leave:
                return
            here, *onward = islice(visits_ahead(self._state), 2)
            routed = self._visits[self._released : self._released + 2]
            if [_errand(visit) for visit in routed[1:]] != [_errand(visit) for visit in onward]:
                self.stop()
                return
            if onward and not self._send(here, onward[0].station, now):
                return
        self._vehicle.release(self._visits[self._released].wait_for)
        self._released += 1

    def _send(self, here: Visit, station: str, now: float) -> bool:
        since, part = now, here.pick_up or None
        if part:
            since = round(now - self._loading_wait, 6)
            if since < max(self._machines.ready_at(part), self._state.robot.since):
                return False
            if not self._room.may_bring(self._state.errands[0]):
                return False
        leg = self._leg_times.leg(here.station, station)
        self._history.add(ev.RobotSent(now, station, part, since, *leg))
        return True

    def _conclude(self, route: RouteStatus, now: float) -> None:
        robot = self._state.robot
        if self._is_reclaiming:
            self._is_reclaiming = False
            self._locate(now)
        elif route.blocked and route.left < len(self._visits):
            if robot.is_leaving:  # it can't get back to repeat a pick-up, so it had left
                self._history.add(ev.RobotLeft(now))
            station = self._visits[route.left].station
            self._history.add(ev.WayBlocked(now, station, route.failure or ""))
        elif route.failure is not None and not self._is_stopping:
            raise RunError(f"the driver ended the route: {route.failure}")
        elif self._is_abandoning and robot.is_driving:
            self._history.add(ev.LegAbandoned(now))
        self._take((), None)

    def _locate(self, now: float) -> None:
        """The log may end between our word to leave and the driver's answer.

        Picking up or putting down twice does no harm. So a robot nearer its origin goes back to
        pick up, and one nearer its target, which must have left, goes on to put down.
        """
        robot = self._state.robot
        if robot.is_leaving:
            ends = (robot.place, robot.target)
            nearest = next(s for s in self._leg_times.by_nearness(self._vehicle.pose) if s in ends)
            if nearest == robot.target:
                self._history.add(ev.RobotLeft(now))


def _errand(visit: Visit) -> tuple[str, str]:
    return visit.station, visit.put_down
