"""The machines of a run: when each starts and ends its operations."""

import math
from dataclasses import replace

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.set_ups import SetUps

_MOST_FAILURES = 3  # in a row, after which a machine counts as down


class MachineControl:
    """Each machine keeps the planned order, and starts once its next part is there."""

    def __init__(self, history: RunHistory, cell: Cell, options: Options) -> None:
        self._history, self._state = history, history.state
        self._cell, self._options = cell, options
        self._set_ups = SetUps(cell)
        self._releases = {part.name: part.release for part in cell.parts}

    @property
    def starved(self) -> bool:
        """Time alone will change nothing: no machine has a part that it may work on."""
        state = self._state
        return not state.running and all(self._next_start(m) == math.inf for m in state.due_on)

    def ready_at(self, part: str) -> float:
        """When the part may leave its station: never, while it has work to be done there."""
        state = self._state
        due = state.due_for[part]
        if state.is_in_work(part) or (due and due[0].machine == state.places[part]):
            return math.inf
        return self._free_at(part)

    def advance(self, now: float, may_start: bool) -> None:
        """Start and end all that is due. A timed operation keeps its times if this is late."""
        state = self._state
        while True:
            changes = [(self._deadline(work), m) for m, work in state.running.items()]
            if may_start:
                changes += [(self._next_start(machine), machine) for machine in state.due_on]
            time, machine = min(changes, default=(math.inf, ""))
            if time > now:
                return
            if machine not in state.running:
                self._start(machine, now if self._options.commanded else time)
            elif self._options.commanded:
                late = f"no report {self._options.machine_timeout:g} s after its operation was due"
                self.break_down(machine, now, late)
            else:
                self._history.add(ev.OperationDone(time, machine))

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
        if not self._options.commanded:
            return started.operation.end
        # A report that came while the scheduler was away gets the time to be repeated.
        return max(started.operation.end, self._state.restarted_at) + self._options.machine_timeout

    def _free_at(self, part: str) -> float:
        return max(self._state.free_at[part], self._releases[self._state.originals[part]])

    def _next_start(self, machine: str) -> float:
        state = self._state
        if not state.due_on[machine] or machine in state.running or machine in state.down:
            return math.inf
        planned = state.due_on[machine][0]
        is_here = state.places[planned.part] == machine and state.robot.load != planned.part
        if not is_here or state.due_for[planned.part][0] is not planned:
            return math.inf
        latest = state.latest_on.get(machine)
        set_up_at = latest.end + self._set_ups.time(latest, planned) if latest else 0.0
        return max(set_up_at, self._free_at(planned.part), state.held_until)

    def _start(self, machine: str, time: float) -> None:
        state = self._state
        planned, time = state.due_on[machine][0], round(time, 6)
        expected = replace(planned, start=time, end=round(time + planned.end - planned.start, 6))
        command = f"{state.began.run}-{state.starts + 1}"
        self._history.add(ev.OperationStarted(time, command, expected))
