"""No machine holds more lots than it has places."""

import heapq
import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from gwo_scheduler.documents.errors import listed
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.entries import before, grouped, name_of
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.schedule import ScheduledOperation, Trip

_Hold = tuple[str, float, float]  # a station, from when and until when
_ROUNDING = 2e-6


def arrival_faults(cell: Cell, part: Part, done: list[ScheduledOperation]) -> Iterator[str]:
    place, ready = cell.place_of(part.name), part.release
    for entry in done:
        stays = place == entry.machine
        if entry.arrives is not None and not stays and before(entry.arrives, ready):
            yield f"{name_of(entry)} arrives before the part is ready at {ready:.10g}"
        if entry.arrives is not None and before(entry.start, entry.arrives):
            yield f"{name_of(entry)} starts before the part arrives at {entry.arrives:.10g}"
        place, ready = entry.machine, entry.end


def place_faults(
    cell: Cell,
    operations_of: Mapping[str, list[ScheduledOperation]],
    trips_of: Mapping[str, list[Trip]],
    unfinished: Collection[str],
    trips_in_order: Sequence[Trip],
) -> Iterator[str]:
    holds: defaultdict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for machine, times in cell.start.places_held.items() if cell.start else ():
        holds[machine] += [(0.0, until, "another lot") for until in times]
    for part in cell.parts:
        done, trips = operations_of.get(part.name, []), trips_of.get(part.name, [])
        for station, since, until in _holds(cell, part, done, trips, part.name not in unfinished):
            if not before(until, since):
                holds[station].append((since, until, part.name))
    for machine, places in cell.places.items():
        present: list[tuple[float, str]] = []
        for since, until, name in sorted(holds[machine], key=_turn):
            while present and not before(since, present[0][0]):
                heapq.heappop(present)
            heapq.heappush(present, (until, name))
            if len(present) > places:
                room = f"{places} place{'s' * (places != 1)}"
                names = listed(sorted(name for _, name in present))
                yield f"{machine} has {room}, but at {since:.10g} holds {names}"
                break
    if not cell.exchanges:
        yield from _exchange_faults(cell, holds, trips_in_order)


def _exchange_faults(
    cell: Cell, holds: Mapping[str, list[tuple[float, float, str]]], trips: Sequence[Trip]
) -> Iterator[str]:
    """A robot that puts one lot down and lifts another at once needs a place for both."""
    deliveries: defaultdict[tuple[str, float], dict[str, Trip]] = defaultdict(dict)
    for robot, own in grouped(trips, "robot").items():
        for one, other in pairwise(own):
            is_exchange = None not in (one.part, other.part) and one.part != other.part
            if is_exchange and one.destination in cell.places and not before(one.end, other.start):
                deliveries[one.destination, one.end][robot] = one
    arrivals = {name: sorted(hold[0] for hold in stays) for name, stays in holds.items()}
    departures = {name: sorted(hold[1] for hold in stays) for name, stays in holds.items()}
    for (machine, time), by_robot in deliveries.items():
        came = bisect(arrivals[machine], time - _ROUNDING)
        staying = came - bisect(departures[machine], time + _ROUNDING)
        if staying + len(by_robot) >= cell.places[machine]:
            trip = next(iter(by_robot.values()))
            yield f"{name_of(trip)} ends at {machine}, which is full, before it has lifted a lot"


def _turn(hold: tuple[float, float, str]) -> float:
    """A lot that leaves at once needs a place too, but may go before those that come with it."""
    since, until, _ = hold
    return since + _ROUNDING if before(since, until) else since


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
