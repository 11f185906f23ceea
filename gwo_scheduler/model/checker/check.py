"""`check`: every rule that a schedule breaks."""

import math
from collections.abc import Collection, Iterable, Iterator

from gwo_scheduler.documents.arguments import require_type
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.entries import differs, grouped, name_of
from gwo_scheduler.model.checker.machines import closure_faults, machine_faults
from gwo_scheduler.model.checker.parts import (
    matching_ways,
    option_faults,
    order_faults,
    plan_faults,
)
from gwo_scheduler.model.checker.places import arrival_faults, place_faults
from gwo_scheduler.model.checker.trips import carriage_faults, first_trip_faults, robot_faults
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip, measure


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
    operations_of = grouped(schedule.operations, "part")
    trips_of = grouped(schedule.trips, "part")
    ways = {}
    for part in cell.parts:
        done, finished = operations_of[part.name], part.name not in unfinished
        faults += plan_faults(part, done, finished)
        faults += arrival_faults(cell, part, done)
        faults += option_faults(cell, part, done, driven, timed)
        faults += order_faults(part, done)
        options = {operation.name: operation.options for operation in part.operations}
        for entry in done:
            if found := matching_ways(options[entry.operation], entry):
                ways[entry] = (part.product, found[0])
        if cell.transport:
            faults += carriage_faults(cell, part, done, trips_of[part.name], driven, finished)
    for done in grouped(schedule.operations, "machine").values():
        faults += machine_faults(cell, done, ways)
        faults += closure_faults(cell, done, driven, timed)
    if cell.places:
        faults += place_faults(cell, operations_of, trips_of, unfinished, schedule.trips)
    if cell.transport:
        for trips in grouped(schedule.trips, "robot").values():
            faults += first_trip_faults(cell, trips[0])
            faults += robot_faults(cell.transport, trips, driven, cell.carried is not None)
    return faults


def check_claims(cell: Cell, schedule: Schedule, claimed: Iterable[tuple[str, float]]) -> list[str]:
    """Faults in the metrics that a schedule's file states, given as (objective, value)."""
    values = {"tardiness": 0.0} | measure(cell, schedule).as_dict()
    return [
        f"{name} is stated as {value:.10g}, but the schedule gives {values[name]:.10g}"
        for name, value in dict.fromkeys(claimed)
        if differs(value, values[name])
    ]


def unknown_names(cell: Cell, schedule: Schedule) -> Iterator[str]:
    known = {part.name: {operation.name for operation in part.operations} for part in cell.parts}
    for done in schedule.operations:
        if done.operation not in known.get(done.part, ()):
            yield f"{name_of(done)} is not in the cell"
        if done.machine not in cell.machines:
            yield f"{name_of(done)} is on the unknown machine {done.machine}"
        if done.arrives is not None and not 0 <= done.arrives < math.inf:
            yield f"{name_of(done)} arrives at the impossible time {done.arrives}"
    robots = cell.transport.robot_names if cell.transport else ()
    for trip in schedule.trips:
        if trip.robot not in robots:
            yield f"{name_of(trip)} needs a robot that the cell lacks: it has {len(robots)}"
        if trip.part is not None and trip.part not in known:
            yield f"{name_of(trip)} carries an unknown part"
        if not {trip.origin, trip.destination} <= set(cell.stations):
            yield f"{name_of(trip)} names an unknown station"
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *schedule.trips]
    for entry in entries:
        if not 0 <= entry.start <= entry.end < math.inf:
            yield f"{name_of(entry)} has impossible times, from {entry.start} to {entry.end}"
