"""From a schedule to the model's variables, and back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, Trip
from gwo_scheduler.search.exact.rules.rule_model import twins
from gwo_scheduler.search.exact.rules.variables import Frame, Step, Variable

Values = list[tuple[Variable, int]]


def with_twins_in_order(cell: Cell, schedule: Schedule) -> Schedule:
    """The same schedule, with lots that are alike named in the order in which they finish."""
    ends: dict[str | None, float] = {entry.part: entry.end for entry in schedule.operations}
    ends |= {trip.part: trip.end for trip in schedule.trips if trip.destination == cell.depot}
    names: dict[str | None, str] = {}
    for group in twins(cell):
        names.update(zip(sorted(group, key=ends.__getitem__), group, strict=True))
    return Schedule(
        tuple(replace(entry, part=names[entry.part]) for entry in schedule.operations),
        tuple(replace(trip, part=names.get(trip.part)) for trip in schedule.trips),
    )


def values_of(frame: Frame, schedule: Schedule) -> tuple[Values, Values]:
    """The schedule's choices of ways and orders, and its times."""
    ticks, steps = frame.units.ticks, {(s.lot.name, s.operation): s for s in frame.steps}
    routings: defaultdict[str, list[Step]] = defaultdict(list)
    on_machine: defaultdict[str, list[Any]] = defaultdict(list)
    carried: defaultdict[str | None, list[Step]] = defaultdict(list)  # per lot
    places: dict[str, str | None] = {lot.name: frame.cell.depot for lot in frame.cell.parts}
    times: Values = []
    for entry in schedule.operations:
        step = steps[entry.part, entry.operation]
        routings[entry.part].append(step)
        on_machine[entry.machine].append(step.ways[frame.kind_of(entry)])
        times += [(step.start, ticks(entry.start)), (step.end, ticks(entry.end))]
        if places[entry.part] not in (None, entry.machine):
            carried[entry.part].append(step)
            if frame.cell.places and not frame.cell.transport:
                arrives = entry.start if entry.arrives is None else entry.arrives
                times.append((step.arrives, ticks(arrives)))
        places[entry.part] = entry.machine
    for (lot, operation), step in steps.items():
        if operation is None:
            routings[lot].append(step)
            carried[lot].append(step)
    routes: defaultdict[str, list[Step]] = defaultdict(list)
    for trip in schedule.trips:
        if trip.part is not None:
            routes[trip.robot].append(step := carried[trip.part].pop(0))
            times += [(step.departs, ticks(trip.start)), (step.arrives, ticks(trip.end))]
    chosen = {way for ways in on_machine.values() for way in ways}
    choices = [(w.chosen, int(w in chosen)) for step in frame.steps for w in step.ways.values()]
    orders: list[tuple[dict[Any, Variable], dict[str, Any]]] = [
        (frame.lot_arcs, routings),
        (frame.machine_arcs, on_machine),
        (frame.robot_arcs, routes),
    ]
    for arcs, lanes in orders:
        used = {pair for lane in lanes.values() for pair in pairwise([None, *lane, None])}
        choices += [(arc, int(pair in used)) for pair, arc in arcs.items()]
    return choices, times


def schedule_of(frame: Frame, values: Sequence[int]) -> Schedule:
    def time(variable: Variable) -> float:
        return frame.units.time(values[variable.index])

    tells_arrivals = bool(frame.cell.places) and not frame.cell.transport
    operations = [
        replace(
            way.entry,
            start=time(step.start),
            end=time(step.end),
            arrives=time(step.arrives) if tells_arrivals else None,
        )
        for step in sorted(frame.steps, key=lambda step: values[step.turn.index])
        for way in step.ways.values()
        if values[way.chosen.index]
    ]
    trips = sorted(_trips(frame, values), key=lambda pair: (pair[1].start, pair[1].end, pair[0]))
    return Schedule(
        tuple(sorted(operations, key=lambda entry: (entry.start, entry.end))),
        tuple(trip for _, trip in trips),
    )


def _trips(frame: Frame, values: Sequence[int]) -> Iterator[tuple[int, Trip]]:
    """Each with its turn. A robot sets off for its next load as soon as it is free."""
    transport, units = frame.cell.transport, frame.units
    arcs = [pair for pair, arc in frame.robot_arcs.items() if values[arc.index]]
    firsts = [later for earlier, later in arcs if later and not earlier]
    following = dict(arcs)
    for number, first in enumerate(sorted(firsts, key=lambda step: values[step.departs.index])):
        assert transport
        robot, place, free = transport.robot_names[number], transport.depot, 0
        step: Step | None = first
        while step:
            origin, station = next(leg for leg, on in step.legs.items() if values[on.index])
            assert origin
            turn, start, end = (
                values[v.index] for v in (step.trip_turn, step.departs, step.arrives)
            )
            if place and place != origin:
                there = free + units.ticks(transport.time(place, origin))
                yield turn, Trip(robot, None, place, origin, units.time(free), units.time(there))
            yield (
                turn,
                Trip(robot, step.lot.name, origin, station, units.time(start), units.time(end)),
            )
            step, place, free = following[step], station, end
