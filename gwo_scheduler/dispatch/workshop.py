"""The machines and the parts of a run. Times are seconds since its start."""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation

Announce = Callable[[float, str], None]  # takes an event's time and its description


class Workshop:
    """Each machine keeps the planned order, and takes the planned time once the part is there."""

    def __init__(self, cell: Cell, plan: Schedule, announce: Announce) -> None:
        self._cell = cell
        self._announce = announce
        self._due_on: defaultdict[str, deque[ScheduledOperation]] = defaultdict(deque)
        self._due_for: defaultdict[str, deque[ScheduledOperation]] = defaultdict(deque)
        for planned in plan.operations:
            self._due_on[planned.machine].append(planned)
            self._due_for[planned.part].append(planned)
        self._latest_on: dict[str, ScheduledOperation] = {}
        self._free_at = {part.name: part.release for part in cell.parts}
        self.running: dict[str, ScheduledOperation] = {}  # by machine
        self.completed: list[ScheduledOperation] = []
        # Each part's station, or None while the robot has it.
        self.places: dict[str, str | None] = {
            part: cell.depot or due[0].machine for part, due in self._due_for.items()
        }

    @property
    def finished(self) -> bool:
        return not any(self._due_on.values())

    @property
    def starved(self) -> bool:
        """Time alone will change nothing: no machine has a part that it may work on."""
        return not self.running and all(self._next_start(name) is None for name in self._due_on)

    def ready_at(self, part: str) -> float | None:
        """When the part may leave its station. None while it still has work to be done there."""
        due = self._due_for[part]
        return None if due and due[0].machine == self.places[part] else self._free_at[part]

    def take(self, part: str) -> None:
        self.places[part] = None

    def deliver(self, part: str, station: str, free_at: float) -> None:
        self.places[part] = station
        self._free_at[part] = free_at

    def advance(self, now: float) -> None:
        """Start and end all that is due. Each keeps its own time, however late this is called."""
        while True:
            time, machine = min(self._next_changes(), default=(float("inf"), ""))
            if time > now:
                return
            if machine in self.running:
                self._end(machine)
            else:
                self._start(machine, time)

    def _next_changes(self) -> list[tuple[float, str]]:
        changes = []
        for machine in self._due_on:
            running = self.running.get(machine)
            time = running.end if running else self._next_start(machine)
            if time is not None:
                changes.append((time, machine))
        return changes

    def _next_start(self, machine: str) -> float | None:
        if not self._due_on[machine]:
            return None
        planned = self._due_on[machine][0]
        is_here = self.places[planned.part] == machine
        if not is_here or self._due_for[planned.part][0] is not planned:
            return None
        latest = self._latest_on.get(machine)
        set_up_at = latest.end + self._changeover(latest, planned) if latest else 0.0
        return max(set_up_at, self._free_at[planned.part])

    def _changeover(self, earlier: ScheduledOperation, later: ScheduledOperation) -> float:
        new_tool = bool(earlier.tool and later.tool and earlier.tool != later.tool)
        new_tad = bool(earlier.tad and later.tad and earlier.tad != later.tad)
        return new_tool * self._cell.tool_change_time + new_tad * self._cell.setup_time

    def _start(self, machine: str, time: float) -> None:
        planned = self._due_on[machine][0]
        duration = planned.end - planned.start
        self.running[machine] = replace(planned, start=time, end=time + duration)
        self._announce(time, f"{machine} starts operation {planned.operation} of {planned.part}")

    def _end(self, machine: str) -> None:
        done = self._latest_on[machine] = self.running.pop(machine)
        self._due_on[machine].popleft()
        self._due_for[done.part].popleft()
        self._free_at[done.part] = done.end
        self.completed.append(done)
        if not self._due_for[done.part]:
            self._announce(done.end, f"{done.part} is finished on {machine}")
