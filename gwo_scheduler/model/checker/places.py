"""No machine holds more lots than it has places."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from gwo_scheduler.documents.errors import listed
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.entries import before, name_of
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.schedule import ScheduledOperation, Trip

_Hold = tuple[str, float, float]  # a station, from when and until when


def arrival_faults(part: Part, done: list[ScheduledOperation]) -> Iterator[str]:
    ready = part.release
    for index, entry in enumerate(done):
        stays = index > 0 and done[index - 1].machine == entry.machine
        if entry.arrives is not None and not stays and before(entry.arrives, ready):
            yield f"{name_of(entry)} arrives before the part is ready at {ready:.10g}"
        if entry.arrives is not None and before(entry.start, entry.arrives):
            yield f"{name_of(entry)} starts before the part arrives at {entry.arrives:.10g}"
        ready = entry.end


def place_faults(
    cell: Cell,
    operations_of: Mapping[str, list[ScheduledOperation]],
    trips_of: Mapping[str, list[Trip]],
    unfinished: Collection[str],
) -> Iterator[str]:
    holds: defaultdict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for machine, times in cell.start.places_held.items() if cell.start else ():
        holds[machine] += [(0.0, until, "another lot") for until in times]
    for part in cell.parts:
        done, trips = operations_of.get(part.name, []), trips_of.get(part.name, [])
        for station, since, until in _holds(cell, part, done, trips, part.name not in unfinished):
            if station in cell.places and before(since, until):
                holds[station].append((since, until, part.name))
    for machine, stays in holds.items():
        present: list[tuple[float, str]] = []
        for since, until, name in sorted(stays):
            present = [*(each for each in present if before(since, each[0])), (until, name)]
            if len(present) > cell.places.get(machine, math.inf):
                names = listed(name for _, name in present)
                places = cell.places[machine]
                yield f"{machine} has {places} places, but at {since:.10g} holds {names}"
                break


def _holds(
    cell: Cell, part: Part, done: list[ScheduledOperation], trips: list[Trip], finished: bool
) -> Iterator[_Hold]:
    place, since = None if part.name == cell.carried else cell.place_of(part.name), 0.0
    # Each move, as when it leaves, where to, and when it is there.
    moves = [(trip.start, trip.destination, trip.end) for trip in trips]
    if cell.transport is None:
        stays = [later for earlier, later in pairwise(done) if earlier.machine != later.machine]
        moves = [(_arrival(entry), entry.machine, _arrival(entry)) for entry in done[:1] + stays]
    elif place is None and done and part.name != cell.carried:
        place, since = done[0].machine, _arrival(done[0])
    for leaves, destination, arrives in moves:
        if place is not None:
            yield place, since, leaves
        place, since = destination, arrives
    if place is not None:
        yield place, since, math.inf if not finished else done[-1].end if done else since


def _arrival(entry: ScheduledOperation) -> float:
    return entry.start if entry.arrives is None else entry.arrives
