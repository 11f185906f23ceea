"""Gives a run a new plan after each upset."""

from collections.abc import Callable, Collection
from functools import partial

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.leg_times import LegTimes
from gwo_scheduler.dispatch.remaining_work import (
    RemainingWork,
    makeshift,
    parts_left,
    remaining_work,
)
from gwo_scheduler.dispatch.robot_control import RobotControl
from gwo_scheduler.dispatch.search_thread import Search
from gwo_scheduler.dispatch.shop.lots import RunLots
from gwo_scheduler.dispatch.shop.room import Room
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.remaining_part import Unfinishable
from gwo_scheduler.model.schedule import Schedule
from gwo_scheduler.vehicles.vehicle import Vehicle

Replan = Callable[[RemainingWork, str, int], Search]  # also takes the objective and a seed


class Replanner:
    def __init__(
        self,
        history: RunHistory,
        lots: RunLots,
        room: Room,
        robot_control: RobotControl,
        vehicle: Vehicle,
        leg_times: LegTimes,
        replan: Replan,
        machines_to_avoid: Callable[[], Collection[str]],
    ) -> None:
        self._history, self._state = history, history.state
        self._lots, self._room = lots, room
        self._robot_control, self._vehicle, self._leg_times = robot_control, vehicle, leg_times
        self._replan, self._machines_to_avoid = replan, machines_to_avoid
        self._search: tuple[Search, RemainingWork, int] | None = None
        self._now = 0.0

    @property
    def is_searching(self) -> bool:
        return self._search is not None

    def stop(self) -> None:
        if self._search:
            self._search[0].stop()

    def keep_planned(self, now: float) -> None:
        state, robot, self._now = self._state, self._state.robot, now
        if self._search and self._search[2] != len(state.upsets):
            self._search[0].stop()
            self._search = None
        if state.upsets and not self._search and self._robot_control.is_settled:
            is_in_vain = robot.load and robot.target in self._machines_to_avoid()
            if is_in_vain and not (robot.is_bound or robot.knows_it_is_down):
                if robot.is_driving and self._robot_control.has_route:
                    self._robot_control.abandon_leg()
                elif robot.is_driving:
                    self._history.add(ev.LegAbandoned(self._now))
            else:
                self._begin_search()
        if self._search and self._search[0].result.done():
            search, remaining, _ = self._search
            self._search = None
            self._take_result(search, remaining)

    def _parts_left(self) -> tuple[list[Part], dict[str, str]]:
        return parts_left(self._state, self._lots().plannable_cell, self._machines_to_avoid())

    def _begin_search(self) -> None:
        state, robot, cell = self._state, self._state.robot, self._lots().cell
        parts, waiting = self._parts_left()
        if robot.load and not robot.target and all(part.name != robot.load for part in parts):
            if not self._park() and parts:
                self.make_do(self._now)
                return
            parts, waiting = self._parts_left()
        if not parts:
            self._adopt(Schedule((), ()), waiting)
            return
        seconds_to = partial(self._leg_times.seconds, self._vehicle.pose)
        try:
            remaining = remaining_work(state, cell, parts, waiting, self._now, seconds_to)
        except Unfinishable:
            self.make_do(self._now)
            return
        is_due = not state.began.keeps_objective and cell.has_due_dates
        objective = "tardiness" if is_due else state.began.plan.objective
        search = self._replan(remaining, objective, state.began.seed)
        self._search = (search, remaining, len(state.upsets))

    def _take_result(self, search: Search, remaining: RemainingWork) -> None:
        """A robot doesn't wait with a load: it puts that down, and the search begins again."""
        is_carrying = remaining.cell.carried is not None
        try:
            result = search.result.result()
        except InputError:
            if not self._lots().cell.places:
                raise
            if not (is_carrying and self._park()):
                self.make_do(self._now)
            return
        plan = remaining.in_run_time(result.schedule)
        if is_carrying and plan.trips:
            first = plan.trips[0]
            work = (each for each in plan.operations if each.machine == first.destination)
            if not self._room.may_bring(first, work) and self._park():
                return
        self._adopt(plan, remaining.waiting, result.seconds)

    def _park(self) -> bool:
        """A carried part that has to wait goes to the nearest station that works and has room.

        Where it can, it keeps off the few places that others need.
        """
        state, limited = self._state, self._lots().cell.places
        stations = self._leg_times.by_nearness(self._vehicle.pose)
        free = [
            name for name in stations if name not in state.blocked and self._room.free(name) > 0
        ]
        if free:
            best = min(free, key=lambda name: (name in limited, name in state.down))
            self._robot_control.turn_to(best, self._now)
        return bool(free)

    def make_do(self, now: float) -> None:
        """Adopts a plan that needs no search, for lots that are in each other's way."""
        self._now = now
        plan, waiting = makeshift(self._state, self._lots().cell, *self._parts_left(), self._now)
        self._adopt(plan, waiting, is_makeshift=True)

    def _adopt(
        self, plan: Schedule, waiting: dict[str, str], took: float = 0.0, is_makeshift: bool = False
    ) -> None:
        reason = " and ".join(dict.fromkeys(self._state.upsets)) or "the last one had no room"
        self._history.add(
            ev.Replanned(self._now, reason, plan, waiting, round(took, 4), is_makeshift)
        )
