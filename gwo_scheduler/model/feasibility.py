"""The feasibility check. It reads names and times alone, and shares no code with the search."""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict
from itertools import pairwise
from typing import TypeVar

from gwo_scheduler.documents.arguments import require_type
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.part import Branch, Part
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip, measure

_Entry = TypeVar("_Entry", ScheduledOperation, Trip)


def check(
    cell: Cell,
    schedule: Schedule,
    *,
    driven: bool = False,
    unfinished: Collection[str] = (),
    timed: bool = True,
) -> list[str]:
    """Every rule that the schedule breaks, in words. An empty list means it is feasible.

    A `driven` schedule holds what really happened: its trips may take any time and its operations
    longer than planned, and both parts and robots may get to a station by several trips.
    `unfinished` parts need only have begun one plan, and may end anywhere. Unless `timed`,
    operations may take any time.
    """
    require_type("the cell", cell, Cell)
    require_type("the schedule", schedule, Schedule)
    if schedule.trips and cell.transport is None:
        return ["the schedule has trips, but the cell has no travel times"]
    faults = list(unknown_names(cell, schedule))
    if faults:
        return faults
    operations_of = _grouped(schedule.operations, "part")
    trips_of = _grouped(schedule.trips, "part")
    for part in cell.parts:
        done, finished = operations_of[part.name], part.name not in unfinished
        faults += _plan_faults(part, done, finished)
        faults += _option_faults(part, done, driven, timed)
        faults += _order_faults(part, done)
        if cell.transport:
            faults += _carriage_faults(cell, part, done, trips_of[part.name], driven, finished)
    for done in _grouped(schedule.operations, "machine").values():
        faults += _machine_faults(cell, done)
    if cell.transport:
        for trips in _grouped(schedule.trips, "robot").values():
            faults += _first_trip_faults(cell, trips[0])
            faults += _robot_faults(cell.transport, trips, driven, cell.carried is not None)
    return faults


def check_claims(cell: Cell, schedule: Schedule, claimed: Iterable[tuple[str, float]]) -> list[str]:
    """Faults in the metrics that a schedule's file states, given as (objective, value)."""
    values = asdict(measure(cell, schedule))
    return [
        f"{name} is stated as {value:.10g}, but the schedule gives {values[name]:.10g}"
        for name, value in dict.fromkeys(claimed)
        if _differs(value, values[name])
    ]


def _before(time: float, other: float) -> bool:
    """Earlier by more than rounding."""
    return time < other - 2e-6 - 1e-12 * abs(time)


def _differs(time: float, other: float) -> bool:
    return _before(time, other) or _before(other, time)


def _grouped(entries: Iterable[_Entry], by: str) -> defaultdict[str, list[_Entry]]:
    groups = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.end)):
        groups[getattr(entry, by)].append(entry)
    return groups


def _name(entry: ScheduledOperation | Trip) -> str:
    if isinstance(entry, ScheduledOperation):
        return f"{entry.part}'s operation {entry.operation}"
    load = "empty trip" if entry.part is None else f"trip with {entry.part}"
    return (
        f"{entry.robot}'s {load} from {entry.origin} to {entry.destination} at {entry.start:.10g}"
    )


def unknown_names(cell: Cell, schedule: Schedule) -> Iterator[str]:
    known = {part.name: {operation.name for operation in part.operations} for part in cell.parts}
    for done in schedule.operations:
        if done.operation not in known.get(done.part, ()):
            yield f"{_name(done)} is not in the cell"
        if done.machine not in cell.machines:
            yield f"{_name(done)} is on the unknown machine {done.machine}"
    robots = cell.transport.robot_names if cell.transport else ()
    for trip in schedule.trips:
        if trip.robot not in robots:
            yield f"{_name(trip)} needs a robot that the cell lacks: it has {len(robots)}"
        if trip.part is not None and trip.part not in known:
            yield f"{_name(trip)} carries an unknown part"
        if not {trip.origin, trip.destination} <= set(cell.stations):
            yield f"{_name(trip)} names an unknown station"
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *schedule.trips]
    for entry in entries:
        if not 0 <= entry.start <= entry.end < math.inf:
            yield f"{_name(entry)} has impossible times, from {entry.start} to {entry.end}"


def _plan_faults(part: Part, done: list[ScheduledOperation], finished: bool) -> Iterator[str]:
    names: set[str] = set()
    for entry in done:
        if entry.operation in names:
            yield f"{_name(entry)} is done more than once"
        names.add(entry.operation)
    due = set(names)  # of an unfinished part: what can't be left for later
    if not finished:
        for name, predecessors in reversed(part.predecessors().items()):
            if name in due:
                due.update(predecessors)

    def faults(branch: Branch) -> Iterator[str]:
        for name in branch.operations:
            if name not in names and (finished or name in due):
                yield f"{part.name}'s operation {name} is missing"
        for choice in branch.choices:
            begun = [option for option in choice if names.intersection(option.every_operation())]
            if len(begun) > 1:
                mixed = [min(names.intersection(option.every_operation())) for option in begun]
                yield f"{part.name}'s operations {' and '.join(mixed)} are on alternative branches"
            elif begun:
                yield from faults(begun[0])
            elif all(any(faults(option)) for option in choice):
                firsts = [next(option.every_operation()) for option in choice]
                yield f"{part.name} lacks a branch: that of operation {' or '.join(firsts)}"

    yield from faults(part.network)


def _option_faults(
    part: Part, done: list[ScheduledOperation], driven: bool, timed: bool
) -> Iterator[str]:
    options = {operation.name: operation.options for operation in part.operations}
    for entry in done:
        times = [
            option.time
            for option in options[entry.operation]
            if (option.machine, option.tool) == (entry.machine, entry.tool)
            and entry.tad in (option.tads or (None,))
        ]
        wrong = _before if driven else _differs
        if not times:
            yield (
                f"{_name(entry)} can't be done on {entry.machine}"
                f" with tool {entry.tool or 'none'} and TAD {entry.tad or 'none'}"
            )
        elif timed and all(wrong(entry.end, entry.start + time) for time in times):
            yield f"{_name(entry)} takes {times[0]:.10g}, not {entry.end - entry.start:.10g}"


def _order_faults(part: Part, done: list[ScheduledOperation]) -> Iterator[str]:
    if done and _before(done[0].start, part.release):
        yield f"{_name(done[0])} starts before the part's release at {part.release:.10g}"
    for earlier, later in pairwise(done):
        if _before(later.start, earlier.end):
            yield f"{_name(later)} starts before its operation {earlier.operation} ends"
    place = {entry.operation: index for index, entry in enumerate(done)}
    latest: dict[str, int] = {}  # the last place among an operation and all that precede it
    for name, predecessors in part.predecessors().items():
        needed = max((latest[predecessor] for predecessor in predecessors), default=-1)
        if name in place and place[name] < needed:
            yield f"{part.name}'s operation {name} must follow operation {done[needed].operation}"
        latest[name] = max(needed, place.get(name, -1))


def _carriage_faults(
    cell: Cell,
    part: Part,
    done: list[ScheduledOperation],
    trips: list[Trip],
    driven: bool,
    finished: bool,
) -> Iterator[str]:
    """The part's trips must lead from each stay to the next, in the time between them."""
    place, ready, in_grip = cell.place_of(part.name), part.release, part.name == cell.carried
    remaining = deque(trips)
    for station, needed, leaves in _stays(cell, part, done, trips, driven, finished):
        may_stray = driven or station is None
        while True:
            must_move = in_grip or (None not in (place, station) and place != station)
            if not (must_move or (may_stray and remaining and _before(remaining[0].start, leaves))):
                break
            trip = remaining.popleft() if remaining else None
            if trip and may_stray and place not in (None, trip.origin):
                yield f"{_name(trip)} starts while the part is at {place}"
                return
            if not trip or not (may_stray or (trip.origin, trip.destination) == (place, station)):
                goal = station or "a station"
                yield f"{part.name} is not carried from {place} to {goal} after {ready:.10g}"
                return
            if _before(trip.start, ready):
                yield f"{_name(trip)} leaves before the part is ready at {ready:.10g}"
            if _before(needed, trip.end):
                yield f"{_name(trip)} arrives after the next operation starts at {needed:.10g}"
            place, ready, in_grip = trip.destination, trip.end, False
        place, ready = station, leaves
    for trip in remaining:
        yield f"{_name(trip)} leads to no operation"


def _stays(
    cell: Cell,
    part: Part,
    done: list[ScheduledOperation],
    trips: list[Trip],
    driven: bool,
    finished: bool,
) -> Iterator[tuple[str | None, float, float]]:
    """Where the part must be, from when and until when. None stands for any station."""
    yield from ((entry.machine, entry.start, entry.end) for entry in done)
    if not finished:
        yield None, math.inf, math.inf
    elif cell.transport and cell.depot is not None:
        has_nowhere_else = part.name == cell.carried and not done
        # It may have been on its way to optional work that was then given up.
        was_sent_back = driven and trips and trips[-1].destination == cell.depot
        if cell.transport.return_to_depot or has_nowhere_else or was_sent_back:
            yield cell.depot, math.inf, math.inf


def _machine_faults(cell: Cell, done: list[ScheduledOperation]) -> Iterator[str]:
    machine, earlier = done[0].machine, None
    free = cell.start.machine_free.get(machine, 0.0) if cell.start else 0.0
    tool, tad = cell.start.set_ups.get(machine, (None, None)) if cell.start else (None, None)
    for later in done:
        changeover = 0.0
        if tool and later.tool and tool != later.tool:
            changeover += cell.tool_change_time
        if tad and later.tad and tad != later.tad:
            changeover += cell.setup_time
        if earlier and _before(later.start, free):
            yield f"{_name(earlier)} and {_name(later)} overlap on {machine}"
        elif _before(later.start, free):
            yield f"{_name(later)} starts before {machine} is free at {free:.10g}"
        elif _before(later.start, free + changeover):
            yield f"{machine} needs {changeover:.10g} to change over before {_name(later)}"
        earlier, free, tool, tad = later, later.end, later.tool, later.tad


def _first_trip_faults(cell: Cell, trip: Trip) -> Iterator[str]:
    place = cell.start.robot_place if cell.start else cell.depot
    if place not in (None, trip.origin):
        yield f"{_name(trip)} is the robot's first, and must start at {place}"
    if cell.carried not in (None, trip.part):
        yield f"{_name(trip)} is the robot's first, but it holds {cell.carried}"
    if cell.start and _before(trip.start, cell.start.robot_free):
        yield f"{_name(trip)} starts before the robot is free at {cell.start.robot_free:.10g}"


def _robot_faults(
    transport: Transport, trips: list[Trip], driven: bool, starts_loaded: bool
) -> Iterator[str]:
    for index, trip in enumerate(trips):
        time = transport.time(trip.origin, trip.destination)
        if trip.part is not None:
            time += transport.unloading_time
            time += 0.0 if starts_loaded and index == 0 else transport.loading_time
        if not driven and _differs(trip.end, trip.start + time):
            yield f"{_name(trip)} takes {time:.10g}, not {trip.end - trip.start:.10g}"
    for earlier, later in pairwise(trips):
        if _before(later.start, earlier.end):
            yield f"{_name(later)} starts before the robot's previous trip ends"
        if later.origin != earlier.destination:
            yield f"{_name(later)} starts while the robot is at {earlier.destination}"
        if earlier.part is None and later.part is None and not driven:
            yield f"{_name(later)} follows an empty trip: a robot goes straight to its pick-up"
