"""An old plan, mended to fit the cell as it now stands. It keeps its order; new work goes last."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gwo_scheduler.model.schedule import ScheduledOperation, Trip
from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.from_cell import Encoding
from gwo_scheduler.search.arrays.network import Network
from gwo_scheduler.search.arrays.rules.genes import genes_for_steps
from gwo_scheduler.search.arrays.task_list import listed


class _Turn(NamedTuple):
    """When a task came in the old plan."""

    time: float
    position: int


_FIRST, _LAST = _Turn(-math.inf, 0), _Turn(math.inf, 0)


def repair(
    encoding: Encoding,
    operations: Sequence[ScheduledOperation],
    trips: Sequence[Trip],
    fresh_routings: list[list[int]],
) -> Records:
    """The task list, or genes. A part that the old plan lacks takes one of `fresh_routings`."""
    old: defaultdict[str | None, _OldPart] = defaultdict(_OldPart)
    time = -math.inf
    for position, entry in enumerate(operations):
        time = max(time, entry.start)
        old[entry.part].operations[entry.operation] = (_Turn(time, position), entry)
    for position, trip in enumerate(trips):
        old[trip.part].trips.append((_Turn(trip.start, position), trip))

    steps: list[tuple[_Turn, int, bool]] = []
    for index, part in enumerate(encoding.parts):
        routing = old[part.name].routing(encoding, index) or fresh_routings[index]
        own = list(old[part.name].steps(encoding, routing))
        if part.name == encoding.cell.carried:
            own[0] = (_FIRST, routing[0], True)
        steps += own
    steps.sort(key=lambda step: step[0])
    if encoding.rules:
        return genes_for_steps(encoding.shop, encoding.rules, [step[1:] for step in steps])
    return listed(encoding.shop, np.array([step[1:] for step in steps], np.int64))


class _OldPart:
    """What the old plan did with one part."""

    def __init__(self) -> None:
        self.operations: dict[str | None, tuple[_Turn, ScheduledOperation]] = {}
        self.trips: list[tuple[_Turn, Trip]] = []

    def routing(self, encoding: Encoding, part: int) -> list[int]:
        """The options of the plan most like the old one. Empty if nothing of that is left."""
        shop, network = encoding.shop, Network(encoding.shop, part)
        firsts = shop.operations["first_option"][network.first : network.first + network.count]
        kept = {
            operation: self.operations[name]
            for operation, option in enumerate(firsts.tolist(), network.first)
            if (name := encoding.option_names[option].operation) in self.operations
        }
        if not kept:
            return []
        _, plan = network.lightest_plan(favoured=kept)
        order = network.in_order(plan, sorted(kept.keys() & plan, key=lambda each: kept[each][0]))
        routing, place = [], int(shop.starts["place"][part])
        for operation in order:
            entry = kept[operation][1] if operation in kept else None
            routing.append(_closest_option(encoding, operation, entry, place))
            place = int(shop.options["station"][routing[-1]])
        return routing

    def steps(self, encoding: Encoding, routing: list[int]) -> Iterator[tuple[_Turn, int, bool]]:
        """Each option's trip and then its operation, as (turn, option, whether it is the trip)."""
        names = [encoding.option_names[option].operation for option in routing]
        latest, ready = _FIRST, None
        for index, (option, name) in enumerate(zip(routing, names, strict=True)):
            # A new operation comes just before the next old one.
            known = (self.operations[each] for each in names[index:] if each in self.operations)
            turn, entry = next(known, (_LAST, None))
            if entry is not None:
                fetches = [at for at, trip in self.trips if trip.end <= entry.start + 1e-6]
            elif name is None:
                fetches = [ready] if ready else []
                fetches += [
                    at for at, trip in self.trips if trip.destination == encoding.cell.depot
                ]
            else:
                fetches = []
            is_usable = fetches and fetches[-1].time >= latest.time
            latest = max(latest, fetches[-1] if is_usable else turn)
            yield latest, option, True
            latest = max(latest, turn)
            yield latest, option, False
            ready = _Turn(entry.end, 0) if entry else None


def _closest_option(
    encoding: Encoding, operation: int, old: ScheduledOperation | None, place: int
) -> int:
    """The old machine and set-up where they are still allowed, or else the quickest from here."""
    cell, shop = encoding.cell, encoding.shop
    tools_matter = cell.tool_change_time or encoding.rules
    tads_matter = cell.setup_time or encoding.rules

    def distance(option: int) -> tuple[bool, bool, bool, int]:
        time, _, station, *_ = shop.options[option].tolist()
        name = encoding.option_names[option]
        moved = old is None or cell.stations[station - 1] != old.machine
        return (
            moved,
            bool(old and not moved and tools_matter and name.tool != old.tool),
            bool(old and not moved and tads_matter and name.tad != old.tad),
            time + int(shop.changeover[place, station]),
        )

    _, _, first, end = shop.operations[operation].tolist()
    return min(range(first, end), key=distance)
