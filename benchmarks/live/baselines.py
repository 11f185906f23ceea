"""Two ways to run a cell without replanning it."""

import heapq
from collections.abc import Collection
from functools import partial

from benchmarks.live.scheduler import Planner
from gwo_scheduler.dispatch.remaining_work import RemainingWork
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Option, Part
from gwo_scheduler.model.remaining_part import remaining_part
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation, Trip, measure


class OldOrder(Planner):
    """Keeps the plan's order, and only fits new parts into it."""

    iterations = 0
    delay = 0.0


class WaitingRun(Run):
    """Goes with OldOrder: a machine that is down is waited for."""

    def _machines_to_avoid(self) -> Collection[str]:
        return ()


class FirstComeFirstServed(Planner):
    """The part that has waited longest goes next, to the working machine that finishes it first.

    The rule is played ahead from each upset. It knows no changeovers and no return to the depot.
    """

    delay = 0.0

    def search(self, remaining: RemainingWork, objective: str, seed: int) -> Result:
        schedule = _Dispatcher(remaining.cell).play()
        return Result(schedule, objective, measure(remaining.cell, schedule))


class _Dispatcher:
    def __init__(self, cell: Cell) -> None:
        assert cell.start and cell.transport
        self._cell, self._transport = cell, cell.transport
        self._robot_place, self._robot_free = cell.start.robot_place, cell.start.robot_free
        self._machine_free = dict(cell.start.machine_free)
        self._operations: list[ScheduledOperation] = []
        self._trips: list[Trip] = []

    def play(self) -> Schedule:
        cell = self._cell
        queue = [
            (part.name != cell.carried, part.release, number, part, cell.place_of(part.name) or "")
            for number, part in enumerate(cell.parts)
        ]
        heapq.heapify(queue)
        while queue:
            _, ready, number, part, place = heapq.heappop(queue)
            if ways := _next_steps(part):
                end_of = partial(self._end, place, ready)
                name, option = min(ways, key=lambda way: end_of(way[1]))
                end = self._serve(part.name, name, place, ready, option)
                rest = remaining_part(part, [name], ())
                heapq.heappush(queue, (True, end, number, rest, option.machine))
        operations = sorted(self._operations, key=lambda work: work.start)
        return Schedule(tuple(operations), tuple(self._trips))

    def _arrival(self, place: str, ready: float, machine: str) -> float:
        transport = self._transport
        if place == machine:
            return ready
        fetched = max(ready, self._robot_free + transport.time(self._robot_place, place))
        handling = transport.loading_time + transport.unloading_time
        return fetched + handling + transport.time(place, machine)

    def _end(self, place: str, ready: float, option: Option) -> float:
        arrival = self._arrival(place, ready, option.machine)
        return max(arrival, self._machine_free.get(option.machine, 0.0)) + option.time

    def _serve(self, part: str, operation: str, place: str, ready: float, option: Option) -> float:
        machine, end = option.machine, self._end(place, ready, option)
        if place != machine:
            arrival = self._arrival(place, ready, machine)
            self._trips.append(Trip("R1", part, place, machine, self._robot_free, arrival))
            self._robot_place, self._robot_free = machine, arrival
        self._machine_free[machine] = end
        self._operations.append(
            ScheduledOperation(part, operation, machine, option.tool, None, end - option.time, end)
        )
        return end


def _next_steps(part: Part) -> list[tuple[str, Option]]:
    before = part.predecessors()
    firsts = (operation for operation in part.operations if not before[operation.name])
    return [(operation.name, option) for operation in firsts for option in operation.options]
