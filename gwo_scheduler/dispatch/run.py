"""One plan being carried out: when the robot may leave a station, and what really happened."""

from dataclasses import replace
from typing import TypeVar

from gwo_scheduler.dispatch.visits import visits_of
from gwo_scheduler.dispatch.workshop import Announce, Workshop
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip

_Entry = TypeVar("_Entry", ScheduledOperation, Trip)


class RunError(Exception):
    """The run can't go on. The message is the reason, fit to show."""


class Run:
    """Its time starts, like the plan's, when the robot stands at its first station."""

    def __init__(self, cell: Cell, plan: Schedule, announce: Announce) -> None:
        self._plan = plan
        self._announce = announce
        self._loading = cell.transport.loading_time if cell.transport else 0.0
        self._unloading = cell.transport.unloading_time if cell.transport else 0.0
        self._started_at: float | None = None
        self._trips: list[Trip] = []
        self._trip_start = 0.0
        self._unloaded_at = 0.0
        self.cell = cell
        self.workshop = Workshop(cell, plan, announce)
        self.visits = visits_of(plan)
        self.time = 0.0
        self.abandoned = False
        # Counts of visits, each at most one behind the one before.
        self.reached = 0
        self.released = 0
        self.left = 0

    @property
    def leg(self) -> int:
        """0 is the approach to the first station, and n the plan's nth trip."""
        return min(self.left, len(self._plan.trips))

    @property
    def holds_robot(self) -> bool:
        return self.released < self.reached

    @property
    def finished(self) -> bool:
        return self.left == len(self.visits) and self.workshop.finished

    @property
    def progress(self) -> float:
        steps = len(self._plan.operations) + len(self._plan.trips)
        return (len(self.workshop.completed) + len(self._trips)) / steps if steps else 1.0

    def advance(self, now: float, reached: int, left: int) -> None:
        """Bring the run up to `now`, by when the robot has reached and left so many visits."""
        if self._started_at is None:
            if self.visits and not reached:
                return
            self._started_at = now
        self.time = max(self.time, now - self._started_at)
        if left > self.released or reached > self.released + 1:
            raise RunError("the robot went on before it was released")
        if self.reached:
            self.workshop.advance(self.time)
        if left > self.left:
            self._leave()
        if reached > self.reached:
            self._arrive()
        self.workshop.advance(self.time)
        if self.holds_robot and self._may_leave():
            self.released += 1
        if self._is_deadlocked():
            raise RunError("the plan is deadlocked: the robot and the machines wait for each other")

    def driven(self) -> Schedule:
        """The operations and trips completed so far, with the times that really passed."""
        operations = sorted(self.workshop.completed, key=lambda done: (done.start, done.end))
        return Schedule(tuple(map(_rounded, operations)), tuple(map(_rounded, self._trips)))

    def _arrive(self) -> None:
        visit = self.visits[self.reached]
        self._unloaded_at = self.time
        if visit.put_down:
            self._unloaded_at += self._unloading
            self.workshop.deliver(visit.put_down, visit.station, self._unloaded_at)
            self._announce(self.time, f"The robot puts {visit.put_down} down at {visit.station}")
        else:
            self._announce(self.time, f"The robot reaches {visit.station}")
        if self.reached:
            planned = self._plan.trips[self.reached - 1]
            self._trips.append(replace(planned, start=self._trip_start, end=self._unloaded_at))
        self.reached += 1

    def _may_leave(self) -> bool:
        part = self.visits[self.released].pick_up
        if not part:
            return self.time >= self._unloaded_at
        ready_at = self.workshop.ready_at(part)
        if ready_at is None:
            return False
        return self.time >= max(ready_at, self._unloaded_at) + self._loading

    def _leave(self) -> None:
        visit = self.visits[self.left]
        self.left += 1
        if self.left == len(self.visits):
            return
        way = f"from {visit.station} to {self.visits[self.left].station}"
        self._trip_start = self.time
        if visit.pick_up:
            self._trip_start -= self._loading
            self.workshop.take(visit.pick_up)
            self._announce(self.time, f"The robot carries {visit.pick_up} {way}")
        else:
            self._announce(self.time, f"The robot drives empty {way}")

    def _is_deadlocked(self) -> bool:
        """A feasible plan can be, if steps that take no time are listed in a crossed order."""
        if self.left == len(self.visits):
            return not self.workshop.finished and self.workshop.starved
        part = self.visits[self.released].pick_up if self.holds_robot else ""
        return bool(part) and self.workshop.ready_at(part) is None and self.workshop.starved


def _rounded(entry: _Entry) -> _Entry:
    return replace(entry, start=round(entry.start, 6), end=round(entry.end, 6))
