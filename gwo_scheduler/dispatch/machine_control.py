"""The machines of a run: when each is set up, and starts and ends its operations."""

import math
from dataclasses import replace

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.shop.lots import RunLots
from gwo_scheduler.dispatch.shop.opening_hours import end_of, first_opening
from gwo_scheduler.dispatch.shop.room import Room
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import ScheduledOperation

_MOST_FAILURES = 3  # in a row, after which a machine counts as down
_TIGHT = 60.0  # s; work that leaves less of its machine's longest opening can't wait for a step


class MachineControl:
    """Each machine keeps the planned order. It is set up at once, and starts when it can."""

    def __init__(
        self, history: RunHistory, cell: Cell, lots: RunLots, room: Room, options: Options
    ) -> None:
        self._history, self._state = history, history.state
        self._cell, self._lots, self._room, self._options = cell, lots, room, options
        self._now = 0.0
        self._postponed: set[tuple[str, str]] = set()

    @property
    def starved(self) -> bool:
        """Time alone will change nothing: no machine has a part that it may work on."""
        state = self._state
        return not state.running and all(self._next_step(m) == math.inf for m in state.due_on)

    def ready_at(self, part: str) -> float:
        """When the part may leave its station: never, while it has work to be done there."""
        state = self._state
        due = state.due_for[part]
        if state.is_in_work(part) or (due and due[0].machine == state.places[part]):
            return math.inf
        return self._free_at(part)

    def advance(self, now: float, may_start: bool) -> None:
        """Start and end all that is due. A timed operation keeps its times if this is late."""
        state, self._now = self._state, now
        while True:
            changes = [(self._deadline(work), m) for m, work in state.running.items()]
            if may_start:
                changes += [(self._next_step(machine), machine) for machine in state.due_on]
            time, machine = min(changes, default=(math.inf, ""))
            if time > now:
                return
            if machine not in state.running:
                self._begin(state.due_on[machine][0], round(time, 6))
            elif self._options.commanded:
                late = f"no report {self._options.machine_timeout:g} s after its operation was due"
                self.break_down(machine, now, late)
            else:
                self._history.add(ev.OperationDone(time, machine))

    def overrun(self, now: float) -> float:
        """Since the plan: of the operations under way, and those that just missed an opening."""
        state, seconds = self._state, 0.0
        for machine, started in state.running.items():
            due = max(started.operation.end, state.planned_at)
            seconds += self._cell.calendar(machine).open_time(due, now)
        for machine in self._cell.calendars:
            if state.due_on[machine] and machine not in state.running:
                seconds += self._postponement(state.due_on[machine][0], now)
        return seconds

    def finish(self, machine: str, command: str, now: float) -> None:
        if self._is_running(machine, command):
            self._history.add(ev.OperationDone(now, machine))

    def fail(self, machine: str, command: str, now: float) -> None:
        if self._is_running(machine, command):
            self._history.add(ev.OperationInterrupted(now, machine))
            if self._state.failures[machine] >= _MOST_FAILURES:
                self.break_down(machine, now, f"{_MOST_FAILURES} operations failed in a row")

    def break_down(self, machine: str, now: float, cause: str) -> None:
        if machine in self._state.running:
            self._history.add(ev.OperationInterrupted(now, machine))
        if machine not in self._state.down:
            self._history.add(ev.MachineDown(now, machine, cause))

    def repair(self, machine: str, now: float) -> None:
        if machine in self._state.down:
            self._history.add(ev.MachineUp(now, machine))

    def _is_running(self, machine: str, command: str) -> bool:
        started = self._state.running.get(machine)
        return self._options.commanded and started is not None and started.id == command

    def _deadline(self, started: ev.OperationStarted) -> float:
        work = started.operation
        if not self._options.commanded:
            return work.end
        # A report that came while the scheduler was away gets the time to be repeated.
        due = max(work.end, self._state.restarted_at)
        return end_of(self._cell.calendar(work.machine), due, self._options.machine_timeout)

    def _free_at(self, part: str) -> float:
        return max(self._state.free_at[part], self._lots().releases[part])

    def _next_step(self, machine: str) -> float:
        """When its next set-up or operation can begin."""
        state = self._state
        if not state.due_on[machine] or machine in state.running or machine in state.down:
            return math.inf
        planned, calendar = state.due_on[machine][0], self._cell.calendar(machine)
        latest = state.latest_on.get(machine)
        free = max(latest.end if latest else 0.0, state.held_until)
        told_at = self._now if self._options.commanded else 0.0  # a command can't be backdated
        if self._set_up_time(planned):
            return first_opening(calendar, max(free, told_at))
        ready = max(free, state.set_up_at.get(machine, 0.0), self._lot_ready_at(planned))
        unbroken = 0.0 if self._cell.pausing else self._work_time(planned)
        if unbroken <= calendar.longest_opening - _TIGHT:
            ready = max(ready, told_at)
        return first_opening(calendar, ready, unbroken)

    def _lot_ready_at(self, planned: ScheduledOperation) -> float:
        state = self._state
        is_here = state.places[planned.part] == planned.machine and state.robot.load != planned.part
        if not is_here or state.due_for[planned.part][0] is not planned:
            return math.inf
        return max(self._free_at(planned.part), self._room.entry_time(planned))

    def _set_up_time(self, planned: ScheduledOperation) -> float:
        """0 once that set-up has begun.

        After one that was given up, the machine may be in any state that it was to be in since its
        last operation. So it takes the longest of the times from those.
        """
        state, machine = self._state, planned.machine
        tried = state.prepared[machine]
        if machine in state.set_up_at and self._needs(tried[-1]) == self._needs(planned):
            return 0.0
        set_ups = self._lots().set_ups
        return max(set_ups.time(each, planned) for each in (state.latest_on.get(machine), *tried))

    def _needs(self, work: ScheduledOperation) -> tuple[str | None, ...]:
        return self._state.originals[work.part], work.operation, work.tool, work.tad

    def _work_time(self, planned: ScheduledOperation) -> float:
        if self._cell.pausing and planned.machine in self._cell.calendars:
            return self._lots().set_ups.way(planned).time
        return planned.end - planned.start

    def _postponement(self, planned: ScheduledOperation, now: float) -> float:
        """Each operation's counts once, in case the next plan expects the same of it."""
        key, start = (planned.part, planned.operation), self._next_step(planned.machine)
        calendar, due = self._cell.calendar(planned.machine), max(planned.start, now)
        if (
            key in self._postponed
            or start == math.inf
            or start - due <= self._options.replan_margin
        ):
            return 0.0
        if not any(calendar.closed_between(due, start)):
            return 0.0
        self._postponed.add(key)
        return start - due

    def _begin(self, planned: ScheduledOperation, time: float) -> None:
        state, calendar = self._state, self._cell.calendar(planned.machine)
        begun = replace(planned, start=time, arrives=None)
        if seconds := self._set_up_time(planned):
            command = f"{state.began.run}-set-up-{len(state.set_ups) + 1}"
            begun = replace(begun, end=end_of(calendar, time, seconds))
            self._history.add(ev.SetUpStarted(time, command, begun))
        else:
            begun = replace(begun, end=end_of(calendar, time, self._work_time(planned)))
            command = f"{state.began.run}-{state.starts + 1}"
            self._history.add(ev.OperationStarted(time, command, begun))
