"""A plan for lots that stand in each other's way, which the search has none for.

It finishes one lot after the other, and carries whatever is in that one's way to a free place. One
free place anywhere is enough. Its times give only the order of its steps.
"""

import copy
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip

_STEP = 0.001  # s between steps, so that none is at the same time as another


def makeshift_plan(
    cell: Cell,
    parts: Sequence[Part],
    places: Mapping[str, str],
    carried: str | None,
    blocked: Collection[str],
    now: float,
) -> tuple[Schedule, dict[str, str]]:
    """Also gives the `parts` that there is no room for, each with the reason.

    `places` has every lot that stays at a station, also those that are not to be worked on.
    """
    floor = _Floor(cell, parts, dict(places), blocked, now)
    if carried and not floor.set_aside(carried):
        floor.has_robot = False
    stuck = {part.name: "" for part in sorted(parts, key=lambda p: not floor.is_limited(p.name))}
    count = math.inf
    while len(stuck) < count:
        count = len(stuck)
        for name in list(stuck):
            trial = floor.copy()
            try:
                trial.finish(name)
            except _Full as reason:
                stuck[name] = str(reason)
            else:
                floor = trial
                del stuck[name]
    # What was done of a lot that can't be finished stays planned, as it was done to make room.
    return Schedule(floor.operations, floor.trips), stuck


class _Full(Exception):
    """Its text says why, in words for users."""


class _Floor:
    def __init__(
        self,
        cell: Cell,
        parts: Sequence[Part],
        places: dict[str, str],
        blocked: Collection[str],
        now: float,
    ) -> None:
        assert cell.transport
        self._cell, self._transport = cell, cell.transport
        self._stations = [station for station in cell.stations if station not in blocked]
        self._left = {part.name: _course(part, places.get(part.name)) for part in parts}
        self._releases = {part.name: part.release for part in parts}
        self._places, self._time = places, now
        self.has_robot = True
        self.operations: tuple[ScheduledOperation, ...] = ()
        self.trips: tuple[Trip, ...] = ()

    def copy(self) -> "_Floor":
        other = copy.copy(self)
        other._places, other._left = dict(self._places), dict(self._left)
        return other

    def is_limited(self, lot: str) -> bool:
        return self._places.get(lot) in self._cell.places

    def finish(self, lot: str) -> None:
        self._work_in_place(lot)
        while self._left[lot]:
            ways = self._left[lot][0].options
            machine = min(ways, key=lambda way: (self._is_full(way.machine), way.time)).machine
            self._make_room(machine)
            self._bring(lot, machine)
            self._work_in_place(lot)
        depot = self._cell.depot
        if depot and self._transport.return_to_depot and self._places.get(lot) != depot:
            self._bring(lot, depot)

    def set_aside(self, lot: str) -> bool:
        free = [station for station in self._stations if not self._is_full(station)]
        if free:
            best = min(free, key=lambda name: (name != self._cell.depot, name in self._cell.places))
            self._carry(lot, best)
        return bool(free)

    def _is_full(self, station: str) -> bool:
        return len(self._lying_at(station)) >= self._cell.places.get(station, math.inf)

    def _lying_at(self, station: str) -> list[str]:
        return [lot for lot, place in self._places.items() if place == station]

    def _make_room(self, machine: str) -> None:
        if not self._is_full(machine):
            return
        lot = self._lying_at(machine)[0]
        self._work_in_place(lot)  # or it would wait for that work rather than leave
        if self._is_full(machine) and not (self.has_robot and self.set_aside(lot)):
            raise _Full(f"{machine} is full, and no other station has room for {lot}")

    def _bring(self, lot: str, station: str) -> None:
        if not self.has_robot:
            raise _Full("the robot holds a part that no station has room for")
        if lot in self._places:
            self._carry(lot, station)
        self._places[lot] = station

    def _carry(self, lot: str, station: str) -> None:
        origin, start = self._places.get(lot, ""), self._time + _STEP
        self._time = round(start + (self._transport.time(origin, station) if origin else 0.0), 6)
        self.trips += (Trip("R1", lot, origin, station, round(start, 6), self._time),)
        self._places[lot] = station

    def _work_in_place(self, lot: str) -> None:
        if lot not in self._left:
            return
        while self._left[lot] and (way := _way_at(self._left[lot][0], self._places.get(lot))):
            step, *self._left[lot] = self._left[lot]
            start = round(max(self._time + _STEP, self._releases[lot]), 6)
            self._time = round(start + way.time, 6)
            work = ScheduledOperation(
                lot, step.name, way.machine, way.tool, None, start, self._time
            )
            self.operations += (replace(work, tad=way.tads[0] if way.tads else None),)
        if not self._left[lot] and not self._transport.return_to_depot:
            self._places.pop(lot, None)


def _way_at(step: Operation, machine: str | None) -> Option | None:
    return next((way for way in step.options if way.machine == machine), None)


def _course(part: Part, place: str | None) -> list[Operation]:
    """One of its plans: if it can be, one that needs no other machine."""
    steps = {step.name: step for step in part.operations}

    def effort(names: list[str]) -> tuple[int, int]:
        return sum(_way_at(steps[name], place) is None for name in names), len(names)

    def chosen(branch: Branch) -> Iterator[str]:
        yield from branch.operations
        for choice in branch.choices:
            yield from min((list(chosen(arm)) for arm in choice), key=effort)

    names = set(chosen(part.network))
    return [steps[name] for name in part.predecessors() if name in names]
