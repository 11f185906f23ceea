"""Whether a machine has a place for one more lot.

Lots take a machine's places in the planned order, each once a place is really free. So no drift
can overfill a machine, or give away a place that the plan needs first.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import takewhile

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import ScheduledOperation, Trip

_ROUNDING = 2e-6  # s


class Room:
    def __init__(self, state: State, cell: Cell) -> None:
        assert cell.transport
        self._state, self._places = state, cell.places
        self._is_fetched_back = cell.transport.return_to_depot

    def holders(self, station: str) -> list[str]:
        """The lots that lie there, or are being brought."""
        state, robot = self._state, self._state.robot
        lying = [part for part, at in state.places.items() if at == station and self._stays(part)]
        return [*lying, robot.load] if robot.load and robot.target == station else lying

    def free(self, station: str) -> float:
        if station not in self._places:
            return math.inf
        return self._places[station] - len(self.holders(station))

    def may_bring(self, errand: Trip, planned: Iterable[ScheduledOperation] | None = None) -> bool:
        """`planned` is the destination's work, if not that of the plan in force."""
        if errand.destination not in self._places:
            return True
        planned = self._state.due_on[errand.destination] if planned is None else planned
        earlier = takewhile(lambda work: _comes_first(work, errand), planned)
        return self.free(errand.destination) > 0 and not self._has_entry(list(earlier))

    def entry_time(self, work: ScheduledOperation) -> float:
        """From when a lot that starts at its first machine may take its place there."""
        state = self._state
        if work.machine not in self._places or not self._has_entry([work]):
            return 0.0
        earlier = takewhile(lambda errand: not _comes_first(work, errand), state.errands)
        if self.free(work.machine) < 1 or any(e.destination == work.machine for e in earlier):
            return math.inf
        return state.fetched_at.get(work.machine, 0.0)

    def _has_entry(self, planned: Sequence[ScheduledOperation]) -> bool:
        state = self._state
        if state.began.depot:
            return False
        return any(work.part not in state.touched for work in planned)

    def _stays(self, part: str) -> bool:
        """A finished lot that is not carried back has left."""
        state = self._state
        has_work = part in state.waiting or bool(state.due_for[part]) or state.is_in_work(part)
        return part in state.touched and (has_work or self._is_fetched_back)


def _comes_first(work: ScheduledOperation, errand: Trip) -> bool:
    return work.start < errand.end - _ROUNDING or work.end <= errand.end + _ROUNDING
