"""Each part is carried where it must be, by robots that can make those trips."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.checker.entries import before, differs, name_of
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.schedule import ScheduledOperation, Trip


def carriage_faults(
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
            if not (must_move or (may_stray and remaining and before(remaining[0].start, leaves))):
                break
            trip = remaining.popleft() if remaining else None
            if trip and may_stray and place not in (None, trip.origin):
                yield f"{name_of(trip)} starts while the part is at {place}"
                return
            if not trip or not (may_stray or (trip.origin, trip.destination) == (place, station)):
                goal = station or "a station"
                yield f"{part.name} is not carried from {place} to {goal} after {ready:.10g}"
                return
            if before(trip.start, ready):
                yield f"{name_of(trip)} leaves before the part is ready at {ready:.10g}"
            if before(needed, trip.end):
                yield f"{name_of(trip)} arrives after the next operation starts at {needed:.10g}"
            place, ready, in_grip = trip.destination, trip.end, False
        place, ready = station, leaves
    for trip in remaining:
        yield f"{name_of(trip)} leads to no operation"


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


def first_trip_faults(cell: Cell, trip: Trip) -> Iterator[str]:
    place = cell.start.robot_place if cell.start else cell.depot
    if place not in (None, trip.origin):
        yield f"{name_of(trip)} is the robot's first, and must start at {place}"
    if cell.carried not in (None, trip.part):
        yield f"{name_of(trip)} is the robot's first, but it holds {cell.carried}"
    if cell.start and before(trip.start, cell.start.robot_free):
        yield f"{name_of(trip)} starts before the robot is free at {cell.start.robot_free:.10g}"


def robot_faults(
    transport: Transport, trips: list[Trip], driven: bool, starts_loaded: bool
) -> Iterator[str]:
    for index, trip in enumerate(trips):
        time = transport.time(trip.origin, trip.destination)
        if trip.part is not None:
            time += transport.unloading_time
            time += 0.0 if starts_loaded and index == 0 else transport.loading_time
        if not driven and differs(trip.end, trip.start + time):
            yield f"{name_of(trip)} takes {time:.10g}, not {trip.end - trip.start:.10g}"
    for earlier, later in pairwise(trips):
        if before(later.start, earlier.end):
            yield f"{name_of(later)} starts before the robot's previous trip ends"
        if later.origin != earlier.destination:
            yield f"{name_of(later)} starts while the robot is at {earlier.destination}"
        if earlier.part is None and later.part is None and not driven:
            yield f"{name_of(later)} follows an empty trip: a robot goes straight to its pick-up"
