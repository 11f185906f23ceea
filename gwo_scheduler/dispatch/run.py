"""One run: its machines and robot follow the plan, and an upset brings a new plan."""

import math
from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import replace

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.errors import RunError
from gwo_scheduler.dispatch.events.logged_shop import logged_lot
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.leg_times import LegTimes
from gwo_scheduler.dispatch.machine_control import MachineControl
from gwo_scheduler.dispatch.options import Incident, Options
from gwo_scheduler.dispatch.replanner import Replan, Replanner
from gwo_scheduler.dispatch.robot_control import RobotControl
from gwo_scheduler.dispatch.shop.lots import RunLots
from gwo_scheduler.dispatch.shop.orders import as_orders
from gwo_scheduler.dispatch.shop.room import Room
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.schedule import Trip
from gwo_scheduler.vehicles.vehicle import Vehicle

_RETRY_WAITS = (10.0, 20.0, 40.0)  # s after each blocking in a row; one more closes the way
_TRACK_PERIOD = 0.25  # s


class Run:
    """Its time starts, like the plan's, when the robot stands at its first station."""

    def __init__(
        self,
        history: RunHistory,
        cell: Cell,
        floor: Floor,
        vehicle: Vehicle,
        replan: Replan,
        options: Options,
        is_restart: bool,
    ) -> None:
        """`cell` has the parts that the run's own are copies of."""
        self.history, self.state = history, history.state
        self.time = self.state.time
        self._is_restart = is_restart
        self._cell, self._vehicle, self._options = cell, vehicle, options
        self._leg_times = LegTimes(cell, floor)
        self._lots, self._room = RunLots(cell, self.state), Room(self.state, cell)
        self.machines = MachineControl(history, cell, self._lots, self._room, options)
        self.robot_control = RobotControl(
            history, cell, vehicle, self.machines, self._room, self._leg_times
        )
        self._replanner = Replanner(
            history,
            self._lots,
            self._room,
            self.robot_control,
            vehicle,
            self._leg_times,
            replan,
            self._machines_to_avoid,
        )
        staged_until = -math.inf if self.state.clock_zero is None else self.time
        self._incidents = deque(each for each in options.incidents if each.time > staged_until)
        self._idle_since: float | None = None
        self._seen: tuple[float, float, float] | None = None
        self._look_at = 0.0

    @property
    def cell(self) -> Cell:
        """With this run's parts."""
        return self._lots().cell

    @property
    def is_replanning(self) -> bool:
        return self._replanner.is_searching

    @property
    def is_over(self) -> bool:
        """Whether all is done that can be, and no help is waited for."""
        if self._idle_since is None or self.robot_control.has_route:
            return False
        if not self.state.waiting:
            return all(incident.kind != "order" for incident in self._incidents)
        is_hopeless = not self._incidents and self._next_retry()[0] == math.inf
        waited = self.time - self._idle_since if self.state.down else math.inf
        return is_hopeless and waited >= self._options.repair_timeout

    @property
    def progress(self) -> float:
        state = self.state
        done = len(state.completed) + len(state.trips)
        ahead = len(state.running) + sum(map(len, state.due_on.values())) + state.legs - state.leg
        return done / max(1, done + ahead + state.robot.is_driving)

    def faults(self) -> list[str]:
        """The rules that the run has broken so far."""
        state, timed = self.state, not self._options.commanded
        cell, origin = self.cell, state.robot.origin or ""
        if state.robot.load and origin in cell.places:  # the record has that part there still
            cell = replace(cell, places={**cell.places, origin: cell.places[origin] + 1})
        return check(cell, state.driven, driven=True, unfinished=state.unfinished(), timed=timed)

    def begin(self, clock: float) -> None:
        """A run that is taken up again counts the time for which it was away."""
        if self._is_restart:
            zero = self.state.clock_zero
            if zero is not None:
                self.time = round(max(self.time, clock - zero), 6)
                self.history.add(ev.ClockSet(self.time, clock))
            self.history.add(ev.Restarted(self.time))
            self.robot_control.reclaim()
            if zero is not None:
                self._rehearse()  # those that it missed come before any machine's report

    def advance(self, clock: float) -> None:
        """Bring the run up to the cell's clock. Raises RunError."""
        state = self.state
        if state.clock_zero is not None:
            self.time = round(max(self.time, clock - state.clock_zero), 6)
            self._rehearse()
        self.robot_control.listen(self.time)
        if state.clock_zero is None and not state.robot.is_driving:
            self.history.add(ev.ClockSet(self.time, clock))
            self._rehearse()
        self._work_until(self.time)
        self._watch_delays()
        self._replanner.keep_planned(self.time)
        self._work_until(self.time)
        self.robot_control.steer(self.time, may_leave=not state.upsets)
        self._note_pose()
        is_idle = not (state.has_work or state.upsets or state.is_paused)
        if not is_idle or self._idle_since is None:
            self._idle_since = self.time if is_idle else None
        if self._is_deadlocked():
            self._break_deadlock()

    def lots_for(self, wanted: Sequence[str | Order]) -> tuple[Part, ...]:
        """What these parts or orders would add. Raises ValueError to refuse them."""
        return self._lots().further(as_orders(self._cell, wanted))

    def add_parts(self, wanted: Sequence[str | Order], time: float) -> None:
        for lot in self.lots_for(wanted):
            self.history.add(ev.PartAdded(time, lot.name, lot.product, logged_lot(lot)))

    def set_paused(self, paused: bool) -> None:
        if paused != self.state.is_paused:
            self.history.add((ev.Paused if paused else ev.Resumed)(self.time))

    def stop(self) -> None:
        self.robot_control.stop()
        self._replanner.stop()

    def _machines_to_avoid(self) -> Collection[str]:
        return self.state.down

    def _work_until(self, time: float) -> None:
        """Nothing starts during a search, so that the new plan fits what it finds."""
        state = self.state
        if state.clock_zero is not None:
            self.machines.advance(time, may_start=not (self.is_replanning or state.is_paused))

    def _rehearse(self) -> None:
        while self._incidents and self._incidents[0].time <= self.time:
            incident = self._incidents.popleft()
            if incident.time:  # one at the very start comes before any work
                self._work_until(incident.time)
            self._stage(incident)

    def _stage(self, incident: Incident) -> None:
        if incident.kind == "breakdown":
            self.machines.break_down(incident.name, incident.time, "a rehearsed breakdown")
        elif incident.kind == "repair":
            self.machines.repair(incident.name, incident.time)
        else:
            self.add_parts([incident.order or incident.name], incident.time)

    def _next_retry(self) -> tuple[float, str]:
        state = self.state
        retries = (
            (since + _RETRY_WAITS[state.blockings[station] - 1], station)
            for station, since in state.blocked.items()
            if state.blockings[station] <= len(_RETRY_WAITS)
        )
        return min(retries, default=(math.inf, ""))

    def _watch_delays(self) -> None:
        state, now = self.state, self.time
        retry_at, station = self._next_retry()
        if retry_at <= now:
            self.history.add(ev.WayReopened(now, station))
        if state.upsets or state.is_paused:
            return
        overrun = state.overrun + state.leg_overrun(now) + self.machines.overrun(now)
        if overrun > self._options.replan_margin:
            self.history.add(ev.FellBehind(now, round(overrun, 1)))

    def _break_deadlock(self) -> None:
        if self.state.is_makeshift or not self._cell.places:
            raise RunError("the plan is deadlocked: the robot and the machines wait for each other")
        self._replanner.make_do(self.time)

    def _note_pose(self) -> None:
        if self.state.clock_zero is None or self.time < self._look_at:
            return
        self._look_at = self.time + _TRACK_PERIOD
        if pose := self._vehicle.pose:
            seen = (round(pose.x, 3), round(pose.y, 3), round(pose.heading, 2))
            # At a station the estimate may wander for hours, which is not worth the space.
            is_under_way = self.robot_control.has_route and not self.robot_control.holds_robot
            if seen != self._seen and (self._seen is None or is_under_way):
                self._seen = seen
                self.history.add(ev.RobotSeen(self.time, *seen))

    def _is_deadlocked(self) -> bool:
        """A feasible plan can be, if steps that take no time are listed in a crossed order."""
        state = self.state
        is_awaited = state.down.keys() - self._machines_to_avoid()
        if state.upsets or is_awaited or state.robot.target or not state.has_work:
            return False
        errand = state.errands[0] if state.errands else None
        is_stuck = errand is None or (
            (errand.origin == state.robot.place or bool(state.robot.load))
            and not self._can_take(errand)
        )
        return is_stuck and self.machines.starved

    def _can_take(self, errand: Trip) -> bool:
        is_ready = self.state.robot.load or self.machines.ready_at(errand.part or "") < math.inf
        return bool(is_ready) and self._room.may_bring(errand)
